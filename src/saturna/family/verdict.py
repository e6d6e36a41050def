"""Whether a diagram is a stack under given rules, and if not, why."""

from dataclasses import dataclass

from saturna.diagram import Diagram, crossings, overfull_vertices
from saturna.sequence.chain import Chain

_NAMED = 8  # Offenders named in one reason.


@dataclass(frozen=True)
class Verdict:
    """What `Stacks.check` found. An invalid diagram has `reasons`, and is not saturated.

    `deficiency` is None if it is invalid or its sequence is too long to find the optimum, and
    `primary` is None unless it is an extended stack with a primary type.
    """

    reasons: tuple[str, ...] = ()
    saturated: bool = False
    deficiency: int | None = None
    primary: str | None = None

    @property
    def valid(self) -> bool:
        """The diagram is a stack under the family's rules, saturated or not."""
        return not self.reasons

    def __bool__(self) -> bool:
        raise TypeError("a verdict is neither true nor false: ask for .valid or .saturated")


def faults(
    diagram: Diagram, n: int, min_arc: int, extended: bool, chain: Chain | None
) -> tuple[str, ...]:
    """One sentence for each rule that the diagram breaks."""
    if diagram.n != n:
        return (f"it has {diagram.n:,} vertices, not {n:,}",)
    # The commonest slip is to judge an extended stack as a simple one.
    hint = " (as an extended stack they would not)"
    hint *= chain is None and diagram.is_extended()
    offenders = {
        "arcs cross (a pseudoknot)": [
            f"{i}-{j} x {k}-{l}" for (i, j), (k, l) in crossings(diagram)
        ],
        f"arcs are shorter than {min_arc}": [
            f"{i}-{j}" for i, j in diagram.arcs if j - i < min_arc
        ],
        f"vertices have too many arcs{hint}": [
            str(v) for v in overfull_vertices(diagram, extended)
        ],
    }
    if chain is not None:
        offenders[f"pairs are not among {','.join(chain.pairs)}"] = [
            f"{i}-{j} ({chain.letters[i - 1]}{chain.letters[j - 1]})"
            for i, j in diagram.arcs
            if not chain.can_pair(i, j)
        ]
    return tuple(f"{rule}: {_some(names)}" for rule, names in offenders.items() if names)


def _some(names: list[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" if len(names) > _NAMED else ""
    return ", ".join(names[:_NAMED]) + more

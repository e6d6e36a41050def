"""Step 0 of eSTF, its inverse, and where the primary component lies in the tree."""

from saturna.bijections.checks import stack_text
from saturna.diagram import TYPE_OF, Diagram, from_trusted_text
from saturna.errors import SaturnaError, brief

# deg 1, deg n, and whether 1 and n form an arc.
Terminals = tuple[int, int, bool]

_TERMINALS = {name: terminals for terminals, name in TYPE_OF.items()}
_DEGREES = {".": 0, "(": 1, ")": 1, "2": 2}


def split_terminals(stack: Diagram) -> Diagram:
    """Step 0 of eSTF: delete a terminal vertex of degree 0, and split one of degree 2 in two.

    The result is a simple stack on n + d vertices, where d = deg 1 + deg n - 2.

    >>> print(split_terminals(Diagram.parse("2(..)(.).).)(..(..)).")))
    (((..)(.).).)(..(..))
    """
    first, last = terminal_degrees(stack)
    return from_trusted_text("(" * first + str(stack)[1:-1] + ")" * last)


def terminal_degrees(stack: Diagram) -> tuple[int, int]:
    """The degrees of vertices 1 and n of an extended stack."""
    text = stack_text(stack, extended=True)
    if len(text) < 2:
        raise SaturnaError(f"eSTF needs two terminal vertices, and n is {len(text)}; use STF")
    return _DEGREES[text[0]], _DEGREES[text[-1]]


def join_terminals(split: Diagram, first: int, last: int) -> Diagram:
    """Undo Step 0, given the degrees of vertices 1 and n."""
    text = str(split)
    return from_trusted_text(".(2"[first] + text[first : len(text) - last] + ".)2"[last])


def terminals_of(primary: str | tuple[int, int], children: int) -> Terminals:
    """Read a primary type, or (deg 1, deg n) for a tree whose root has that many `children`."""
    if isinstance(primary, str) and primary in _TERMINALS:
        return _TERMINALS[primary]
    pair = isinstance(primary, tuple) and len(primary) == 2
    if not pair or not all(type(degree) is int and 0 <= degree <= 2 for degree in primary):
        raise SaturnaError(
            f"primary must be one of {' '.join(_TERMINALS)}, or the degrees of vertices 1 and n "
            f"such as (1, 0), not {brief(primary)}"
        )
    first, last = map(int, primary)
    return first, last, bool(first and last and children == 1)


def placements(terminals: Terminals) -> list[tuple[int, int, int]]:
    """(label, its parent's label, index 0 or -1 in that fiber) for each end of a primary arc.

    The arcs at vertex 1 are a chain of first children from the root, and those at n a chain of
    last children. Step 2 of eSTF labels them 2, 3, ... level by level; the root is 1.

    >>> placements((2, 1, False))
    [(2, 1, 0), (3, 1, -1), (4, 2, 0)]
    """
    *degrees, joined = terminals
    found = []
    label, parents = 1, [1, 1]
    for level in 1, 2:
        for side in 0, -1:
            if degrees[side] >= level:
                label += (level, side, joined) != (1, -1, True)
                found.append((label, parents[side], side))
                parents[side] = label
    return found

"""What reading a file gives: records, and errors that say where."""

from dataclasses import dataclass, field

from saturna.diagram import Diagram
from saturna.errors import SaturnaError, brief


@dataclass(frozen=True)
class Record:
    """One molecule: a name, a sequence or None, and any number of structures of its length.

    `source` and `line` (from 1) say where it starts, and take no part in equality.

    >>> Record("a\\tloop", "GAAAC", (Diagram.parse("(...)"),)).name
    'a loop'
    """

    name: str
    sequence: str | None = None
    structures: tuple[Diagram, ...] = ()
    source: str = field(default="", compare=False)
    line: int = field(default=0, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not isinstance(self.sequence, str | None):
            raise SaturnaError("the name and the sequence of a record must be text")
        if not isinstance(self.structures, tuple | list) or not all(
            isinstance(structure, Diagram) for structure in self.structures
        ):
            raise SaturnaError(f"structures must be a tuple of diagrams: {brief(self.structures)}")
        lengths = {structure.n for structure in self.structures}
        if self.sequence is not None:
            lengths.add(len(self.sequence))
        if len(lengths) > 1:
            raise SaturnaError(
                f"a record has one length, but {brief(self.name)} has {brief(sorted(lengths))}"
            )
        object.__setattr__(self, "name", " ".join(printable(self.name).split()))
        object.__setattr__(self, "structures", tuple(self.structures))


class FormatError(SaturnaError):
    """Input that cannot be read. `line` counts from 1, and is None if no one line is at fault.

    >>> print(FormatError("trna.ct", 7, "base 6 pairs with itself"))
    trna.ct:7: base 6 pairs with itself
    """

    def __init__(self, source: str, line: int | None, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source, self.line, self.cause = source, line, cause

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}:{self.line}"
        return printable(f"{place}: {self.cause}")


def printable(text: str) -> str:
    """`text` with a space for each tab, line break or other control character."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)

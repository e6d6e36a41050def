"""Stockholm alignments, with structures in the WUSS notation of Infernal."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from saturna.diagram import Diagram
from saturna.errors import brief
from saturna.formats.molecule import Draft, Item, attempt, molecule, structure_of
from saturna.formats.text import InputError, Line

_CONSENSUS, _FURTHER = "#=GC SS_cons", "#=GC SS_cons_"


@dataclass
class _Row:
    """One row of an alignment, in a piece from each block."""

    line: int
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)


def read_stockholm(lines: Iterable[Line]) -> Iterator[Item]:
    """One draft a sequence, with its own `#=GR SS` structure, or else the consensus."""
    rows: dict[str, _Row] = {}
    stray: InputError | None = None
    line = 0
    for line, text in lines:
        if text == "//" or (rows and text.startswith("# STOCKHOLM")):
            if text != "//":
                stray = InputError(line, "a new alignment starts before '//' has ended the last")
            yield from [stray] if stray else _alignment(line, rows)
            rows, stray = {}, None
        elif match := re.fullmatch(r"(#=GC SS_cons(?:_\S+)?|#=GR \S+ SS|[^#\s]\S*) (\S+)", text):
            rows.setdefault(match[1], _Row(line)).pieces.append(match[2])
        elif re.match(r"[^#]|#=GC SS_cons |#=GR \S+ SS ", text) and not stray:
            stray = InputError(line, f"expected a name and its aligned row, not {brief(text)}")
    if rows or stray:
        yield stray or InputError(line, "the alignment is cut short: it does not end in '//'")


def _alignment(end: int, rows: dict[str, _Row]) -> Iterator[Item]:
    names = [name for name in rows if not name.startswith("#")]
    if not names:
        yield InputError(end, "the alignment has no sequences")
        return
    widths = Counter(len(row.text) for label, row in rows.items() if _FURTHER not in label)
    width = max(widths, key=lambda each: (widths[each], each))
    consensus = attempt(_consensus, rows, width)
    if isinstance(consensus, InputError):
        yield consensus
        return
    for name in names:
        yield attempt(_draft, rows, name, width, consensus)


def _draft(rows: dict[str, _Row], name: str, width: int, consensus: list[Diagram]) -> Draft:
    columns = _columns(rows, name, width)
    structures = _structures(rows, f"#=GR {name} SS", width) or consensus
    return molecule(rows[name].line, name, columns, structures)


def _consensus(rows: dict[str, _Row], width: int) -> list[Diagram]:
    """R2R and R-scape put pseudoknots on further lines, such as SS_cons_1."""
    if not (found := _structures(rows, _CONSENSUS, width)):
        return []
    arcs = list(found[0].arcs)
    for label in rows:
        more = attempt(_structures, rows, label, width) if _FURTHER in label else []
        # They also hold alternatives to paired columns, and notes that are no structure.
        for layer in [] if isinstance(more, InputError) else more:
            paired = set[int]().union(*arcs)
            arcs += [arc for arc in layer.arcs if paired.isdisjoint(arc)]
    return [Diagram(width, arcs)]


def _structures(rows: dict[str, _Row], label: str, width: int) -> list[Diagram]:
    if label not in rows:
        return []
    text = _columns(rows, label, width)
    if text.isupper() and not re.search(r"[<(\[{]", text):
        return []  # The helices and sheets of a protein, which hold no pairs.
    if text.find(">") < text.find("<"):
        text = text.translate(str.maketrans("><", "<>"))  # Older files open a pair with '>'.
    return [structure_of(rows[label].line, text, wuss=True)]


def _columns(rows: dict[str, _Row], label: str, width: int) -> str:
    if len(text := rows[label].text) != width:
        cause = f"{brief(label)} has {len(text)} columns, but the alignment has {width}"
        raise InputError(rows[label].line, cause)
    return text

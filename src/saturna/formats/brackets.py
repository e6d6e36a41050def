"""Lines of dot-bracket: telling them from sequences, and joining those that were wrapped."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from saturna.diagram import Diagram
from saturna.errors import brief
from saturna.formats.molecule import NUMBER, TWO_STRANDS, attempt, structure_of
from saturna.formats.text import InputError

LOCAL = "local structures, as RNALfold writes them, cover only parts of a sequence and are not read"

_ARC_LIST = re.compile(r"[0-9]+ ?:(?:[ ,]*+[0-9]+-[0-9]+)*+")
_ENERGY = re.compile(r" [(\[{]? ?[-+]?[0-9]|[(\[{] ?[-+]?[0-9]+\.[0-9]")
_SYMBOLS = r".()\[\]{}<>"
_WORDS = re.compile(rf"\S+(?: [{_SYMBOLS}&]+(?!\S))*+")
_NOT_SYMBOLS = re.compile(rf"[^{_SYMBOLS}]+")
_USUAL_WIDTHS = (50, 60, 70, 80)


class Piece(NamedTuple):
    """A line of structure, and the energy or label after it."""

    line: int
    text: str
    note: str

    @property
    def is_arc_list(self) -> bool:
        return _ARC_LIST.match(self.text) is not None

    @property
    def is_local(self) -> bool:
        """RNALfold and RNALalifold put a position after the energy."""
        return re.match(rf"\( ?{NUMBER} ?\) (?:from )?[0-9]+(?!\S)", self.note) is not None


def split(line: int, text: str) -> Piece:
    """Take a line as structure, whatever it looks like."""
    if match := _ARC_LIST.match(text):
        note = text[match.end() :]
        has_energy = re.fullmatch(rf" \(? ?{NUMBER}\)?", note)
        return Piece(line, match[0], note.strip()) if has_energy else Piece(line, text, "")
    energy = _ENERGY.search(text, 1)
    words = _WORDS.match(text[: energy.start()] if energy else text)
    end = words.end() if words else 0
    return Piece(line, text[:end].replace(" ", ""), text[end:].strip())


def as_structure(line: int, text: str) -> Piece | None:
    """The line as structure, unless it looks more like a sequence or prose."""
    if text.partition(" ")[0].isalpha():
        return None
    piece = split(line, text)
    word = piece.text
    if not word.strip(".()") or piece.is_arc_list:
        return piece
    symbols = _NOT_SYMBOLS.sub("", word)
    if not symbols or re.fullmatch(NUMBER, word):
        return None
    # Letters may be pseudoknots, dots may be gaps, and a few brackets may be modified bases.
    if symbols.strip(".") and len(symbols) >= 0.3 * len(word):
        return piece
    if not any(map(str.isalpha, word)):
        return piece if symbols.strip(".") or word.strip("-._~") else None
    return piece if isinstance(attempt(parse, [piece]), Diagram) else None


def beside(line: int, text: str) -> Piece | None:
    """The structure that follows its sequence on the same line, if one does."""
    letters, _, rest = text.partition(" ")
    piece = as_structure(line, rest) if rest and letters.isalpha() else None
    return piece if piece and len(piece.text) == len(letters) else None


def parse(pieces: list[Piece]) -> Diagram:
    """The structure that these lines spell together."""
    line, text = pieces[0].line, "".join(piece.text for piece in pieces)
    if "&" in text:
        raise InputError(line, f"'&' joins {TWO_STRANDS}")
    if pieces[-1].is_local:
        raise InputError(line, LOCAL)
    if "+" in text:
        raise InputError(line, "'+' marks a G-quadruplex or a second strand; neither is read")
    # Without WUSS's other marks, a comma is RNAfold's sign for a weakly paired base.
    wuss = not pieces[0].is_arc_list and ("," not in text or re.search("[:_<]", text) is not None)
    return structure_of(line, text, wuss)


def of_length(pieces: list[Piece], n: int) -> Iterator[Diagram]:
    """The structures under a sequence of length `n`, each on one line or wrapped."""
    group: list[Piece] = []
    length = 0
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        group.append(piece)
        length += len(piece.text)
        goes_on = following and not piece.is_arc_list and length + len(following.text) <= n
        if goes_on:
            continue
        if length != n and not piece.is_arc_list and not piece.is_local and "&" not in piece.text:
            raise _mismatch(group[0], length, n)
        if (structure := parse(group)).n != n:
            raise _mismatch(piece, structure.n, n)
        yield structure
        group, length = [], 0


def continues(run: list[Piece], piece: Piece) -> bool:
    """Whether `piece` could be the next line of one wrapped structure."""
    last, width = run[-1], len(run[0].text)
    return not last.note and len(last.text) == width >= len(piece.text) and not last.is_arc_list


def unwrap(run: list[Piece], titled: bool = False) -> list[tuple[int, Diagram | InputError]]:
    """The structures of lines that could be one wrapped, with no sequence to give its length.

    They are one if they balance only together; and also if a shorter line follows lines of a
    usual width, and is all unpaired or they are `titled` as one molecule.
    """
    alone = [(piece.line, attempt(parse, [piece])) for piece in run]
    width, last = len(run[0].text), run[-1].text
    if any(isinstance(each, InputError) for _, each in alone):
        wrapped = len(last) < width or (width >= 40 and width % 10 == 0)
    else:
        wrapped = len(last) < width and width in _USUAL_WIDTHS and (titled or not last.strip("."))
    if wrapped and isinstance(whole := attempt(parse, run), Diagram):
        return [(run[0].line, whole)]
    return alone


def _mismatch(piece: Piece, length: int, n: int) -> InputError:
    cause = f"the structure {brief(piece.text)} has length {length}, but its sequence has {n}"
    return InputError(piece.line, cause)

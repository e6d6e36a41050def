"""FASTA, plain sequences and dot-bracket: a title, a sequence and structures, each optional."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from saturna.errors import brief
from saturna.formats import brackets, plain
from saturna.formats.brackets import Piece
from saturna.formats.molecule import (
    ENERGY,
    NO_SEQUENCE,
    Draft,
    Item,
    attempt,
    letters_of,
    molecule,
    name_in_comment,
    strands_in_comment,
)
from saturna.formats.text import InputError, Line

# Bare structures are held back for at most this many lines, in case they are one wrapped structure.
_LONGEST_WRAPPED = 20_000

# Comments, what ViennaRNA prints among its structures, and the frame of a GenBank block.
REMARK = re.compile(
    r"[#;]|(?:frequency of mfe|ensemble diversity|(?:minimum )?free energy|length =) "
    r"|(?:ORIGIN|//|@)$"
)


@dataclass
class _Block:
    """The lines of one record. Without a title, `name` is None."""

    line: int
    name: str | None = None
    in_comment: bool = False  # as bpRNA and RNA STRAND give the name
    has_energy: bool = False
    letters: list[Line] = field(default_factory=list)
    pieces: list[Piece] = field(default_factory=list)
    width: int = 0  # of the sequence lines
    filled: int = 0  # of the structure lines
    open_angles: int = 0
    closed: bool = False
    error: InputError | None = None

    def add_letters(self, line: int, text: str) -> None:
        self.letters.append((line, text))
        self.width += len(text if text.isalpha() else letters_of([(line, text)]))

    def add_piece(self, piece: Piece) -> None:
        if piece.note.startswith("[") and self.pieces and self.pieces[-1].note.startswith("("):
            return  # RNAfold -p follows its optimum with pair probabilities, as pseudo-brackets.
        self.pieces.append(piece)
        self.filled += self.width if piece.is_arc_list else len(piece.text)
        self.open_angles += piece.text.count("<") - piece.text.count(">")

    def add_remark(self, line: int, text: str) -> None:
        self.error = self.error or strands_in_comment(line, text)
        # On a terminal, RNAfold gives each energy a line of its own.
        if self.pieces and not self.pieces[-1].note:
            if text.startswith("minimum free energy"):
                self.pieces[-1] = self.pieces[-1]._replace(note=text)
            elif re.match("free energy of (the )?ensemble", text):  # So those were probabilities.
                self.filled -= len(self.pieces.pop().text)

    def is_remark(self, text: str) -> bool:
        """In RNA STRAND, a line of wrapped sequence may start with the modified base '#' or ';'."""
        if text[0] in "#;" and self.in_comment and self.letters and not self.pieces:
            fits = " " not in text and len(text) <= len(self.letters[-1][1])
            return not fits or 2 * sum(map(text.count, "ACGU")) < len(text)
        return REMARK.match(text) is not None

    def is_dotted(self, text: str) -> bool:
        """Whether a line fits under the sequence, with many dots and a letter that is no base."""
        fits = len(text) == self.width and 3 * text.count(".") > len(text)
        return fits and re.search("(?i)[^-.ACGUTNRYSWKMBDHV]", text) is not None

    def awaits(self, text: str) -> bool:
        """Whether a line could be more of a wrapped structure, though mostly letters."""
        word = text.split()[0]
        if self.pieces[-1].note:
            return False
        if self.width:
            return len(word) <= -self.filled % self.width
        return re.search(r"[.()]", word) is not None

    def is_title(self, text: str) -> bool:
        """A line of wrapped structure may start with '>' too."""
        if text[0] == ">" and self.open_angles > 0 and (self.awaits(text) or not self.letters):
            return brackets.as_structure(0, text) is None
        return text[0] == ">"

    def has_dotted_gaps(self) -> bool:
        """Whether the dots so far, taken for structure, are whole lines of alignment gaps."""
        if any(piece.note or piece.text.strip(".") for piece in reversed(self.pieces)):
            return False
        return not self.letters or any("." in text.split()[0] for _, text in self.letters[-99:])

    def take_dots_as_gaps(self) -> None:
        for piece in self.pieces:
            self.add_letters(piece.line, piece.text)
        self.pieces, self.filled = [], 0


def read_fasta(lines: Iterable[Line]) -> Iterator[Item]:
    """One draft a titled record; without titles, one a sequence or a bare structure."""
    last: Item | None = None
    for block in _blocks(lines):
        if block.name is None and not block.letters:
            for line, each in brackets.unwrap(block.pieces):
                yield each if isinstance(each, InputError) else Draft(line, "", None, [each])
        elif block.name is None and not block.pieces:
            yield from plain.untitled(block.letters)
        else:
            item = attempt(_draft, block)
            if isinstance(item, Draft) and isinstance(last, Draft):
                _inherit(item, last, block)
            yield (last := item)


def _blocks(lines: Iterable[Line]) -> Iterator[_Block]:
    block = _Block(0)
    for line, text in lines:
        is_empty = not block.letters and not block.pieces
        name = name_in_comment(text) if text[0] == "#" else None
        if block.is_title(text) or (name and (block.name is None or not is_empty)):
            if block.line and not (is_empty and block.in_comment):
                yield block
            block = _Block(line, name, in_comment=True) if name else _titled(line, text[1:].strip())
        elif not block.closed and not block.is_remark(text):
            piece = brackets.as_structure(line, text)
            if block.name is None and block.pieces and _starts_anew(block, text, piece):
                yield block
                block = _Block(0)
            block.line = block.line or line
            _add(block, line, text, piece)
        elif text == "//" and block.name is None and block.line:
            yield block
            block = _Block(0)
        elif not block.closed:
            block.add_remark(line, text)
    if block.line:
        yield block


def _titled(line: int, title: str) -> _Block:
    rest = ENERGY.sub("", title) if ENERGY.match(title) else title  # as from RNAstructure
    name = "".join(rest.removesuffix(NO_SEQUENCE).split()[:1])
    if rest.strip() == f"{name} {NO_SEQUENCE}".strip():
        name = rest.strip()
    return _Block(line, name, has_energy=rest != title)


def _starts_anew(block: _Block, text: str, piece: Piece | None) -> bool:
    if piece is None:
        return not block.awaits(text)
    if block.letters:
        return False
    return len(block.pieces) >= _LONGEST_WRAPPED or not brackets.continues(block.pieces, piece)


def _add(block: _Block, line: int, text: str, piece: Piece | None) -> None:
    if piece:
        block.add_piece(piece)
    elif not block.pieces:
        if not block.letters and (beside := brackets.beside(line, text)):
            block.add_letters(line, text.split()[0])
            block.add_piece(beside)
        elif block.is_dotted(text):
            block.add_piece(brackets.split(line, text))
        else:
            block.add_letters(line, text)
    elif block.has_dotted_gaps() and not block.in_comment:
        block.take_dots_as_gaps()
        block.add_letters(line, text)
    elif block.awaits(text):
        block.add_piece(brackets.split(line, text))
    else:
        # bpRNA goes on to name each base's loop, and to list the loops.
        block.closed = True
        if block.pieces[0].is_local:
            block.error = InputError(block.pieces[0].line, brackets.LOCAL)
        elif not (len(text) == block.width and re.fullmatch("[SHIBMEX]+", text)):
            block.error = InputError(line, f"expected a structure or a title, not {brief(text)}")


def _draft(block: _Block) -> Draft:
    if block.error:
        raise block.error
    name = block.name or ""
    if block.pieces and not block.letters:
        return _without_sequence(block)
    if 0 < block.filled < block.width and block.has_dotted_gaps():
        block.take_dots_as_gaps()
    if not block.pieces:
        return plain.titled(block.line, name, block.letters)
    letters = block.letters
    if block.name is None and len(letters) > 1 and not plain.is_sequence(letters[0][1]):
        # The length of the structure tells a title from a line with modified bases.
        rest = len(letters_of(letters[1:]))
        if rest and block.filled % rest == 0 and block.filled % block.width:
            name, letters = letters[0][1], letters[1:]
    columns = letters_of(letters)
    # It also tells whether digits at the end of a line are modified bases.
    verbatim = "".join(text for _, text in letters)
    if " " not in verbatim and block.filled % len(verbatim) == 0:
        columns = verbatim
    structures = list(brackets.of_length(block.pieces, len(columns)))
    return molecule(block.line, name, columns, structures)


def _without_sequence(block: _Block) -> Draft:
    runs: list[list[Piece]] = []
    for piece in block.pieces:
        if runs and brackets.continues(runs[-1], piece):
            runs[-1].append(piece)
        else:
            runs.append([piece])
    draft = Draft(block.line, block.name or "", None, [])
    for line, structure in (each for run in runs for each in brackets.unwrap(run, titled=True)):
        if isinstance(structure, InputError):
            raise structure
        if draft.structures and structure.n != (n := draft.structures[0].n):
            raise InputError(line, f"this structure has length {structure.n}, but the first {n}")
        draft.structures.append(structure)
    return draft


def _inherit(draft: Draft, last: Draft, block: _Block) -> None:
    """RNAstructure titles each structure of a molecule; CONTRAfold writes `>structure`."""
    draft.joins = block.has_energy and bool(draft.structures)
    follows = not block.letters and (last.structures or draft.name == "structure")
    if follows and last.sequence and draft.structures[0].n == len(last.sequence):
        draft.name, draft.sequence, draft.joins = last.name, last.sequence, True

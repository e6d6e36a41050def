"""Sequences that end in a mark: GenBank and EMBL entries in `//`, RNAstructure's SEQ in `1`."""

import re
from collections.abc import Iterable, Iterator

from saturna.errors import brief
from saturna.formats.molecule import Draft, Item, attempt, letters_of, molecule
from saturna.formats.text import InputError, Line

ENTRY_START = re.compile(r"(?:LOCUS|ID(?= .* (?:BP|AA)\.$)) ([^\s;]+)")
_SEQUENCE_START = re.compile(r"ORIGIN\b|SQ (?i:sequence)\b")
_LENGTH = re.compile(r" ([0-9]{1,12}) (?:bp|aa)\b", re.IGNORECASE)


def read_genbank(lines: Iterable[Line]) -> Iterator[Item]:
    """One draft an entry, or a pasted `ORIGIN` block."""
    first: Line | None = None
    body: list[Line] | None = None
    for line, text in lines:
        starts, opens = ENTRY_START.match(text), _SEQUENCE_START.match(text)
        # In the free text of an entry, a line may start with either keyword.
        is_next = starts and (body is not None or _LENGTH.search(text))
        if first and (text == "//" or is_next or (opens and _SEQUENCE_START.match(first[1]))):
            yield attempt(_entry, first, body)
            first = body = None
        if opens:
            first, body = first or (line, text), []
        elif body is not None:
            body.append((line, text))
        elif starts and first is None:
            first = line, text
    if first:
        yield attempt(_entry, first, body)


def _entry(first: Line, body: list[Line] | None) -> Draft:
    start, title = first
    for line, text in body or ():
        if not re.fullmatch(r"[-0-9A-Za-z *]+", text):
            raise InputError(line, f"expected numbered bases, not {brief(text)}")
    name = ENTRY_START.match(title)
    letters = re.sub("[0-9 ]", "", "".join(text for _, text in body or ()))
    draft = molecule(start, name[1] if name else "", letters)
    stated = _LENGTH.search(title)
    if stated and int(stated[1]) != len(letters):
        raise InputError(start, f"the entry gives {stated[1]} bases, but {len(letters)} follow")
    return draft


def read_seq(lines: Iterable[Line]) -> Iterator[Item]:
    """One draft for each run of `;` comments, a title, and a sequence that ends in 1."""
    comment = 0
    body: list[Line] = []
    for line, text in lines:
        if not text.startswith(";"):
            body.append((line, text))
            # A title may end in 1 too.
            if not text.endswith("1") or _is_title(body, comment):
                continue
        if body:
            yield attempt(_seq, body, comment)
        comment, body = line, []
    if body:
        yield attempt(_seq, body, comment)


def _is_title(body: list[Line], comment: int) -> bool:
    """Whether the one line so far is a title, rather than bases after a blank title."""
    line, text = body[0]
    return len(body) == 1 and (line == comment + 1 or not re.fullmatch("(?i)[ACGUT ]+1?", text))


def _seq(body: list[Line], comment: int) -> Draft:
    start, (end, last) = body[0][0], body[-1]
    title = body.pop(0)[1] if _is_title(body[:1], comment) else ""
    if not body:
        raise InputError(start, f"no sequence follows the title {brief(title)}")
    if not last.endswith("1"):
        raise InputError(end, "the sequence is cut short: in a SEQ file it must end in 1")
    return molecule(start, title, letters_of([*body[:-1], (end, last[:-1])]))

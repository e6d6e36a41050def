"""Sequences with no structure under them to vouch for their letters and their length."""

import re
from collections.abc import Iterator

from saturna.errors import brief
from saturna.formats.molecule import (
    NUMBER,
    PRIME,
    TWO_STRANDS,
    Draft,
    Item,
    attempt,
    letters_of,
    molecule,
)
from saturna.formats.text import InputError, Line

_WIDE = 40  # Narrower lines may as well be primers or microRNAs.


def is_sequence(text: str) -> bool:
    """Whether a line is a sequence rather than prose, with no title to vouch for it."""
    letters = letters_of([(0, text)]).removesuffix("1")
    if not re.fullmatch(r"[-._~]*[A-Za-z][-._~*&A-Za-z]*", letters):
        return False
    others = re.sub("[-._~&ACGUTN]", "", letters.upper())
    if not others or len(set(letters.upper())) <= 2:
        return True
    widths = [len(word) for word in text.split() if not re.fullmatch(NUMBER, word)]
    if len(set(widths[:-1])) > 1 or widths[-1] > widths[0]:
        return False
    if len(others) <= len(letters) / (5 if others.strip("RYSWKMBDHVX") else 2):
        return True
    in_tens = len(widths) == 1 or widths[0] == 10
    return in_tens and (letters.isupper() or (letters.islower() and len(letters) >= 20))


def titled(start: int, name: str, lines: list[Line]) -> Draft:
    """The one sequence that these lines hold."""
    for line, text in lines:
        if text.isalpha():
            continue
        if "&" in text:
            raise InputError(line, f"'&' joins {TWO_STRANDS}")
        symbols = re.sub(r"[-._~ \w]", "", letters_of([(line, text)]))
        if len(symbols) > 1 + len(text) / 5 or re.search(r"\(\(|\)\)|>", text) or _is_prose(text):
            raise InputError(line, f"expected a sequence, not {brief(text)}")
    # RNAstructure's closing 1 is often left in place.
    return molecule(start, name, letters_of(lines).removesuffix("1"))


def untitled(lines: list[Line]) -> Iterator[Item]:
    """Lines of letters alone: one wrapped sequence, or a sequence a line."""
    lines = [(line, text) for line, text in lines if not re.fullmatch(f"(?:{NUMBER} ?)++", text)]
    if not lines:
        return
    if (is_one := _is_one([text for _, text in lines])) is None:
        cause = "is this one wrapped sequence, or several? Put a '>name' line above each"
        yield InputError(lines[0][0], cause)
        return
    for group in [lines] if is_one else ([each] for each in lines):
        # The last line of a wrapped sequence is too short to judge by its letters.
        judged = group[:-1] if len(group) > 1 and group[-1][1].isalpha() else group
        if stray := next((each for each in judged if not is_sequence(each[1])), None):
            yield InputError(stray[0], f"expected a sequence, not {brief(stray[1])}")
        else:
            yield attempt(titled, group[0][0], "", group)


def _is_one(texts: list[str]) -> bool | None:
    """Whether lines are one sequence rather than one each, if that can be told."""
    if all(re.match(rf"{place}\.? \S\S|5{PRIME}", text) for place, text in enumerate(texts, 1)):
        return False  # A numbered list, or ends marked on every line.
    *full, last = widths = [len(text.removesuffix("1")) for text in texts]
    if not full or any(re.search("[0-9 ]", text.removesuffix("1")) for text in texts):
        return True
    width = widths[0]
    if len(set(full)) > 1 or last > width:
        return False
    if width % 10 == 0:
        return last < width or width >= _WIDE or None
    return (width >= _WIDE and len(full) > 1 and last < width) or None


def _is_prose(text: str) -> bool:
    """Words of uneven lengths, with many small letters that are no bases."""
    words = [word for word in text.split() if not word.isdigit()]
    uneven = len(set(map(len, words[:-1]))) > 1 or any(len(w) < len(words[-1]) for w in words)
    return uneven and 4 * len(re.findall("[bdefh-mo-svw-z]", text)) > len(text)

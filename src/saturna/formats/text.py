"""From bytes to tidy numbered lines: compression, encodings, white space and size limits."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

MAX_LINE_LENGTH = 20_000_000
MAX_RECORD_LINES = 3_000_000
MAX_RECORD_CHARACTERS = 250_000_000

Line = tuple[int, str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_OTHER_FILES = {
    b"BZh9": "compressed with bzip2; unpack it, or use gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it, or use gzip",
    b"PK\x03\x04": "a zip archive or an office document; save it as plain text",
    b"{\\rtf": "rich text; save it as plain text",
}
# What word processors and web pages leave in pasted text.
_TYPOGRAPHY = str.maketrans(
    {"\u2026": "...", "\u2212": "-", "\u2013": "-", "\u2011": "-"}
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
)


class InputError(Exception):
    """A cause and its line, before the name of the file is added."""

    def __init__(self, line: int | None, cause: str) -> None:
        self.line, self.cause = line, cause


class Lines:
    """The lines of a stream that are not blank, with single spaces between their words."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream = stream
        self.start_record()

    def start_record(self) -> None:
        """Count anew towards the limits on one record."""
        self._lines = self._characters = 0

    def __iter__(self) -> Iterator[Line]:
        number = 0
        try:
            readline = _decoded(self._stream).readline
            while line := readline(MAX_LINE_LENGTH + 1):
                number += 1
                self._check(number, line)
                if not line.isascii():
                    line = _recoded(line).translate(_TYPOGRAPHY)
                if "\x1b" in line:
                    line = re.sub(r"\x1b\[[0-9;]*m", "", line)  # ViennaRNA's terminal colours
                # Ctrl-Z ends a DOS file.
                if line := " ".join(line.replace("\x1a", "").split()):
                    yield number, line
        except EOFError:
            raise InputError(None, "the gzip data are cut short") from None
        except (gzip.BadGzipFile, zlib.error):
            raise InputError(None, "the gzip data are damaged") from None
        except UnicodeError:
            raise InputError(None, "the UTF-16 or UTF-32 text is damaged or cut short") from None
        except OSError as error:
            raise InputError(None, f"cannot read it: {error.strerror or error}") from None

    def _check(self, number: int, line: str) -> None:
        self._lines += 1
        self._characters += len(line)
        if "\0" in line:
            raise InputError(number, "these are binary data, not text")
        if len(line) > MAX_LINE_LENGTH and line[-1] != "\n":
            raise InputError(number, f"a line is past the limit of {MAX_LINE_LENGTH:,} characters")
        if self._lines > MAX_RECORD_LINES or self._characters > MAX_RECORD_CHARACTERS:
            limits = f"{MAX_RECORD_LINES:,} lines or {MAX_RECORD_CHARACTERS:,} characters"
            raise InputError(number, f"a record is past the limit of {limits}")


class _Peeked(io.RawIOBase):
    """A stream whose first bytes can be looked at, though it cannot seek. It is never closed."""

    def __init__(self, stream: Any) -> None:
        # Unlike `read`, `read1` hands over what a pipe has without waiting for more.
        self._read = getattr(stream, "read1", stream.read)
        self.head = b""
        while len(self.head) < 64 and (more := self._read(64)):
            if isinstance(more, str):
                raise InputError(None, "the stream must be opened in binary mode")
            self.head += more

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self.head = self.head[: len(buffer)], self.head[len(buffer) :]
        data = data or self._read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _decoded(stream: BinaryIO) -> io.TextIOWrapper:
    raw = _Peeked(stream)
    if raw.head.startswith(b"\x1f\x8b"):
        raw = _Peeked(gzip.GzipFile(fileobj=io.BufferedReader(raw)))
    for magic, kind in _OTHER_FILES.items():
        if raw.head.startswith(magic):
            raise InputError(None, f"the file is {kind}")
    encoding = _encoding(raw.head)
    errors = "surrogateescape" if encoding.startswith("utf-8") else "strict"
    return io.TextIOWrapper(io.BufferedReader(raw), encoding, errors)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # In UTF-16, every other byte of ASCII text is zero.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) <= len(head) / 32:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _recoded(line: str) -> str:
    """A line that is not UTF-8 is taken to be in Windows-1252."""
    data = line.encode(errors="surrogateescape")
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")

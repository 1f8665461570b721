"""From the bytes of a file to numbered lines of words, and errors that name their place."""

import bz2
import codecs
import gzip
import io
import itertools
import json
import lzma
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solver.errors import InputError

Line = tuple[int, list[str]]

COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz")
MOST_BYTES = 2**30
MOST_NESTING = 100
_CHUNK = _LONGEST_LINE = 2**24
_RUN = 2**19  # the most characters that are split into words at once
_COMMENT = re.compile(r'("[^"]*")|#.*')
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Where Windows-1252 has no letter the byte stays, so that different names stay different.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}


class LineError(InputError):
    def __init__(self, line: int, problem: str) -> None:
        super().__init__(f"line {line}: {problem}")


@contextmanager
def located(source: str) -> Iterator[None]:
    """Put the file's name before the message of any error inside."""
    try:
        yield
    except InputError as error:
        separator = "," if isinstance(error, LineError) else ":"
        raise InputError(f"{source}{separator} {error}") from None


def uncompressed(path: Path) -> Path:
    """The file's name without the ending that compression added."""
    return Path(path.stem) if path.suffix.lower() in COMPRESSED_ENDINGS else path


def read_bytes(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size)
        with path.open("rb") as file:
            return read_stream(file)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"cannot read the file: {reason}") from None


def read_stream(file: Any) -> bytes:
    parts = []
    while part := file.read(_CHUNK):
        parts.append(part)
        _check_size(sum(map(len, parts)))
    return b"".join(parts)


def text_of(data: bytes) -> str:
    """The text of a file: decompressed and decoded, with one kind of line end."""
    return decoded(data)[0]


def decoded(data: bytes) -> tuple[str, bool]:
    """The text of a file, and whether its encoding had to be guessed."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a spreadsheet or an archive; save the sheet as CSV, or unpack it")
    text, is_guessed = _decode(_decompress(data))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text, is_guessed


class Lines(Iterator[Line]):
    """The lines that hold words, numbered from 1. A `#` outside quotes starts a comment."""

    def __init__(self, text: str) -> None:
        self._text, self._position, self._number = text, 0, 0

    def __next__(self) -> Line:
        text = self._text
        while (start := self._position) < len(text):
            self._position = text.find("\n", start) + 1 or len(text)
            self._number += 1
            if self._position - start > _LONGEST_LINE:
                raise LineError(self._number, "the line is beyond the limit of 16 MB")
            line = text[start : self._position]
            if words := (_COMMENT.sub(r"\1", line) if "#" in line else line).split():
                return self._number, words
        raise StopIteration

    def take_until(self, end_of_run: re.Pattern[str]) -> Line | None:
        """The words of the next lines, up to the line break that the pattern matches.

        Searching for the first odd line needs no memory, whereas matching all the plain ones
        would keep a way back for each of them.
        """
        start = self._position
        match = end_of_run.search(self._text, start - 1, start + _RUN)
        if match is None or match.end() == start:
            return None
        run = self._text[start : match.end()]
        first = self._number + 1
        self._position = match.end()
        self._number += run.count("\n")
        return first, run.split()


def all_match(pattern: str, words: str, mark: str) -> bool:
    """Whether the pattern matches every word of a text in which `mark` follows each word."""
    first_odd_word = re.search(f"{mark}(?!(?:{pattern}){mark})", mark + words)
    return first_odd_word is not None and first_odd_word.start() == len(words) > 0


def check_nesting(text: str) -> None:
    """Refuse brackets and braces that are nested too deeply. Those in strings do not count."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    bare = re.sub(r'"[^"\n]*"?|[^"\[\]{}]+', "", unescaped)
    depths = itertools.accumulate(1 if mark in "[{" else -1 for mark in bare)
    if any(depth > MOST_NESTING for depth in depths):
        raise too_deep()


def too_deep() -> InputError:
    return InputError(f"the nesting is beyond the limit of {MOST_NESTING} levels")


def whole_number(word: str, line: int, what: str) -> int:
    if not (word.isascii() and word.isdigit()):
        raise LineError(line, f"{what} must be a whole number, not {quoted(word)}")
    if len(word) > 18:
        raise LineError(line, f"{what} is beyond the limit of 18 digits")
    return int(word)


def index_from_one(word: str, count: int, line: int, what: str) -> int:
    """The position, from 0, of the thing that the file numbers from 1 to `count`."""
    number = whole_number(word, line, f"a {what}")
    if not 1 <= number <= count:
        raise LineError(line, f"{what} {number} is out of range: the file announces 1 to {count}")
    return number - 1


def quoted(text: str) -> str:
    return repr(text if len(text) <= 40 else text[:40] + "...")


def unquoted(word: str) -> str:
    """A word in double quotes is read as a JSON string."""
    try:
        return json.loads(word).encode(errors="replace").decode() if word.startswith('"') else word
    except ValueError:
        return word.strip('"')


def listed(items: Sequence[str], conjunction: str, most: int = 6) -> str:
    """The items as a sentence lists them: "a, b or c"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else items[0]


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is beyond the limit of {MOST_BYTES // 2**20} MB")


def _decompress(data: bytes) -> bytes:
    """A large content is measured before it is kept, so that a bomb costs no memory."""
    for magic, opener in _OPENERS.items():
        if data.startswith(magic):
            try:
                with opener(io.BytesIO(data)) as file:
                    if len(start := file.read(_CHUNK)) < _CHUNK:
                        return start
                    while file.read(_CHUNK):
                        _check_size(file.tell())
                    file.seek(0)
                    return file.read()
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"the compressed file is damaged ({error})") from None
    return data


def _decode(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    is_guessed = False
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("latin-1").translate(_WINDOWS)
        is_guessed = True
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.removesuffix("\x1a"), is_guessed  # the end-of-file mark of DOS

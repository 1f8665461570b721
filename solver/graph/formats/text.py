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
LONGEST_LINE = 2**24
_CHUNK = 2**24  # bytes that are read at once
_MOST_DIGITS = 18
_LONGEST_QUOTATION = 40
_RUN = 2**19  # the most characters that are split into words at once
_STRING_OR_COMMENT = re.compile(r'("[^"]*")|#.*')
_ALL_BUT_BRACKETS = re.compile(r'"[^"\n]*"?|[^"\[\]{}]+')
_ZIP = b"PK\3\4"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_END_OF_FILE_IN_DOS = "\x1a"
# A compressed file is told by its first bytes.
_OPENERS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Where Windows-1252 has no letter the byte stays, so that different names stay different.
_WINDOWS = {byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 160)}


class LineError(InputError):
    """Something is wrong in one line of a file."""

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
    """Return the file's name without the ending that compression added."""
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
    """Read to the end, but stop as soon as the limit is passed."""
    parts = []
    size = 0
    while part := file.read(_CHUNK):
        parts.append(part)
        size += len(part)
        _check_size(size)
    return b"".join(parts)


def text_of(data: bytes) -> str:
    """Return the text of a file: decompressed and decoded, with one kind of line end."""
    return decoded(data)[0]


def decoded(data: bytes) -> tuple[str, bool]:
    """Return the text of a file, and whether its encoding had to be guessed."""
    if data.startswith((_ZIP, _OLD_EXCEL)):
        raise InputError("this is a spreadsheet or an archive; save the sheet as CSV, or unpack it")
    text, is_guessed = _decode(_decompress(data))
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text, is_guessed


class Lines(Iterator[Line]):
    """The lines that hold words, numbered from 1. A `#` outside quotes starts a comment."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._position = 0  # where the next line starts
        self._number = 0  # of the line that was read last

    def __next__(self) -> Line:
        while self._position < len(self._text):
            line = self._next_line()
            if "#" in line:
                line = _STRING_OR_COMMENT.sub(r"\1", line)  # this keeps only the strings
            words = line.split()
            if words:
                return self._number, words
        raise StopIteration

    def _next_line(self) -> str:
        start = self._position
        line_break = self._text.find("\n", start)
        self._position = len(self._text) if line_break < 0 else line_break + 1
        self._number += 1
        if self._position - start > LONGEST_LINE:
            raise too_long(self._number)
        return self._text[start : self._position]

    def take_until(self, end_of_run: re.Pattern[str]) -> Line | None:
        """Take the lines up to the break that the pattern matches: the first's number, all words.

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
    """Tell whether the pattern matches every word of a text in which `mark` follows each word."""
    if not words:
        return False
    # This finds the first mark that no matching word follows. At best, that is the last mark.
    odd_mark = re.search(f"{mark}(?!(?:{pattern}){mark})", mark + words)
    return odd_mark is not None and odd_mark.start() == len(words)


def check_nesting(text: str) -> None:
    """Refuse brackets and braces that are nested too deeply. Those in strings do not count."""
    unescaped = text.replace("\\\\", "").replace('\\"', "")
    brackets = _ALL_BUT_BRACKETS.sub("", unescaped)
    depths = itertools.accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > MOST_NESTING for depth in depths):
        raise too_deep()


def too_long(line: int) -> LineError:
    return LineError(line, f"the line is beyond the limit of {LONGEST_LINE // 2**20} MB")


def too_deep() -> InputError:
    return InputError(f"the nesting is beyond the limit of {MOST_NESTING} levels")


def whole_number(word: str, line: int, what: str) -> int:
    if not (word.isascii() and word.isdigit()):
        raise LineError(line, f"{what} must be a whole number, not {quoted(word)}")
    if len(word) > _MOST_DIGITS:
        raise LineError(line, f"{what} is beyond the limit of {_MOST_DIGITS} digits")
    return int(word)


def index_from_one(word: str, count: int, line: int, what: str) -> int:
    """Return the position, from 0, of the thing that the file numbers from 1 to `count`."""
    number = whole_number(word, line, f"a {what}")
    if not 1 <= number <= count:
        raise LineError(line, f"{what} {number} is out of range: the file announces 1 to {count}")
    return number - 1


def quoted(text: str) -> str:
    """Quote a piece of a file in a message. A long one is cut."""
    if len(text) > _LONGEST_QUOTATION:
        text = text[:_LONGEST_QUOTATION] + "..."
    return repr(text)


def unquoted(word: str) -> str:
    """A word in double quotes is read as a JSON string."""
    if not word.startswith('"'):
        return word
    try:
        return encodable(json.loads(word))
    except ValueError:
        return word.strip('"')


def encodable(text: str) -> str:
    """Replace the halves of surrogate pairs, which an escape can spell but UTF-8 cannot."""
    return text.encode(errors="replace").decode()


def listed(items: Sequence[str], conjunction: str, most: int = 6) -> str:
    """List the items as a sentence does: "a, b or c"."""
    if len(items) == 1:
        return items[0]
    if len(items) > most:
        shown = items[: most - 1]
        items = [*shown, f"{len(items) - len(shown)} more"]
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"the file is beyond the limit of {MOST_BYTES // 2**20} MB")


def _decompress(data: bytes) -> bytes:
    for first_bytes, opener in _OPENERS.items():
        if data.startswith(first_bytes):
            try:
                with opener(io.BytesIO(data)) as file:
                    return _measured_content(file)
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"the compressed file is damaged ({error})") from None
    return data


def _measured_content(file: io.BufferedIOBase) -> bytes:
    """A large content is measured before it is kept, so that a bomb costs no memory."""
    start = file.read(_CHUNK)
    if len(start) < _CHUNK:
        return start
    while file.read(_CHUNK):
        _check_size(file.tell())
    file.seek(0)
    return file.read()


def _decode(data: bytes) -> tuple[str, bool]:
    """Return the text, and whether it was no Unicode and had to be taken as Windows-1252."""
    is_guessed = False
    try:
        text = data.decode(_unicode_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("latin-1").translate(_WINDOWS)
        is_guessed = True
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.removesuffix(_END_OF_FILE_IN_DOS), is_guessed


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without its mark shows in the zero byte of its first character.
    if data[:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8-sig"

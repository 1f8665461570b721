"""From the bytes of a file to numbered lines of words, and errors that name their place."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from solver.errors import InputError

Line = tuple[int, list[str]]

COMPRESSED_ENDINGS = (".gz", ".bz2", ".xz")
MOST_BYTES = 2**30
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


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return _within_limit(file.read(MOST_BYTES + 1))
    except OSError as error:
        raise InputError(
            f"cannot read the file: {(error.strerror or str(error)).lower()}"
        ) from None


def lines_of(data: bytes) -> Iterator[Line]:
    """The lines that hold words, numbered from 1. A `#` outside quotes starts a comment."""
    text = _decode(_decompress(data))
    if not text.strip():
        raise InputError("the file is empty")
    for number, line in enumerate(io.StringIO(text, newline=None), start=1):
        if words := (_COMMENT.sub(r"\1", line) if "#" in line else line).split():
            yield number, words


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


def _within_limit(data: bytes) -> bytes:
    if len(data) > MOST_BYTES:
        raise InputError(f"the file is beyond the limit of {MOST_BYTES // 2**20} MB")
    return data


def _decompress(data: bytes) -> bytes:
    for magic, opener in _OPENERS.items():
        if data.startswith(magic):
            try:
                with opener(io.BytesIO(data)) as file:
                    return _within_limit(file.read(MOST_BYTES + 1))
            except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
                raise InputError(f"the compressed file is damaged ({error})") from None
    return data


def _decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:  # UTF-16 without its mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")  # only comments and names are not ASCII
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS

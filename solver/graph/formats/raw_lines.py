"""Lines for the formats in which `#` is no comment, or in which an empty line has a meaning."""

from collections.abc import Iterator

from solver.graph.formats.text import LineError
from solver.graph.weights import DECIMAL

LONGEST_LINE = 2**24


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield every line, without its end, after its number from 1."""
    start, number = 0, 0
    while start < len(text):
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        number += 1
        if end - start > LONGEST_LINE:
            raise LineError(number, f"the line is beyond the limit of {LONGEST_LINE >> 20} MB")
        yield number, text[start:end]
        start = end + 1


def is_decimal(word: str) -> bool:
    return len(word) <= 400 and DECIMAL.fullmatch(word) is not None

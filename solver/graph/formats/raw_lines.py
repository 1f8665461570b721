"""Lines for the formats in which `#` is no comment, or in which an empty line has a meaning."""

from collections.abc import Iterator

from solver.graph.formats.text import LONGEST_LINE, too_long
from solver.graph.weights import DECIMAL

_LONGEST_NUMBER = 400


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield every line, without its end, after its number from 1."""
    start = 0
    number = 0
    while start < len(text):
        end = text.find("\n", start)
        if end < 0:
            end = len(text)
        number += 1
        if end - start > LONGEST_LINE:
            raise too_long(number)
        yield number, text[start:end]
        start = end + 1


def is_decimal(word: str) -> bool:
    return len(word) <= _LONGEST_NUMBER and DECIMAL.fullmatch(word) is not None

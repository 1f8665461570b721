"""Splits a text in Graphviz's DOT language into names, keywords and punctuation."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from solver.graph.formats.text import LineError, quoted

NAME = "a name"
END = "the end of the file"
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_LETTER = r"A-Za-z_\x80-\U0010ffff"
_PIECE = re.compile(
    rf"""(?P<gap>\s+|//[^\n]*|\#[^\n]*)
    |(?P<mark>--|->|[{{}}\[\];,:=+])
    |(?P<word>[{_LETTER}][{_LETTER}0-9]*)
    |(?P<numeral>-?[0-9.](?:[eE][-+](?=[0-9])|[{_LETTER}0-9.]){{0,400}})
    |(?P<opener>"|<|/\*)""",
    re.VERBOSE,
)
_NUMERAL = re.compile(r"-?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_ESCAPE_OR_QUOTE = re.compile(r'\\.|"', re.DOTALL)
_ESCAPE = re.compile(r"\\.", re.DOTALL)
_MEANING_OF_ESCAPE = {'\\"': '"', "\\\n": ""}
_ANGLE = re.compile("[<>]")


class Token(NamedTuple):
    """`kind` is `NAME`, `END`, a keyword in lower case, or the punctuation itself."""

    kind: str
    text: str
    line: int
    is_html: bool = False  # a name between angle brackets


def tokens_of(text: str) -> Iterator[Token]:
    """Yield the tokens without the comments, and `END` last."""
    position = 0
    line = 1
    while position < len(text):
        piece = _PIECE.match(text, position)
        if piece is None:
            raise LineError(line, f"{quoted(text[position])} may stand only within double quotes")
        word = piece[0]
        end = piece.end()
        if piece.lastgroup == "mark":
            yield Token(word, word, line)
        elif piece.lastgroup == "word":
            yield Token(word.lower() if word.lower() in _KEYWORDS else NAME, word, line)
        elif piece.lastgroup == "numeral":
            if not _NUMERAL.fullmatch(word):
                raise LineError(line, f"{quoted(word)} is no number, so it needs double quotes")
            yield Token(NAME, word, line)
        elif word == '"':
            end = _end_of_string(text, end, line)
            yield Token(NAME, _unescaped(text[position + 1 : end - 1]), line)
        elif word == "<":
            end = _end_of_html(text, position, line)
            yield Token(NAME, text[position + 1 : end - 1], line, is_html=True)
        elif word == "/*":
            end = _end_of_comment(text, end, line)
        line += text.count("\n", position, end)
        position = end
    last_line = line - 1 if text.endswith("\n") else line
    yield Token(END, "", last_line)


def _end_of_string(text: str, start: int, line: int) -> int:
    for found in _ESCAPE_OR_QUOTE.finditer(text, start):
        if found[0] == '"':
            return found.end()
    raise LineError(line, "a quotation mark is never closed")


def _unescaped(string: str) -> str:
    return _ESCAPE.sub(lambda escape: _MEANING_OF_ESCAPE.get(escape[0], escape[0]), string)


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise LineError(line, "a '<' is never closed")


def _end_of_comment(text: str, start: int, line: int) -> int:
    closing = text.find("*/", start)
    if closing < 0:
        raise LineError(line, "a comment is never closed")
    return closing + 2

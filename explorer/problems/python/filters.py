"""Reads the text of the filter box, for a problem that is written as rules."""

import functools
import re
import shlex
from collections.abc import Callable, Hashable, Sequence
from decimal import Decimal

from explorer.problems.python.states import VertexStates
from explorer.problems.python.tables import PythonTables
from explorer.text.comparisons import OPERATORS
from solver.dp.python_engine import Row

Test = Callable[[Row], bool]

_VALUE_NAMES = "value|cost|count|weight"
_VALUE_TEST = re.compile(rf"(?:{_VALUE_NAMES})(<=|>=|<|>|=)(-?\d+\.?\d*)")
_SPACED_VALUE_TEST = re.compile(rf"\b({_VALUE_NAMES})\s*([<>=]+)\s*")


def row_test(tables: PythonTables, bag: Sequence[int], text: str) -> Test:
    """Return a test that a row over this bag passes if it fits every word of the filter."""
    tests = [_word_test(tables, bag, word) for word in _words(text)]
    return lambda row: all(test(row) for test in tests)


def _words(text: str) -> list[str]:
    """Split the filter at its spaces, except for those within double quotation marks."""
    lexer = shlex.shlex(_SPACED_VALUE_TEST.sub(r"\1\2", text), posix=True)
    lexer.whitespace_split = True
    lexer.quotes = '"'
    lexer.commenters = ""
    lexer.escape = ""
    try:
        return list(lexer)
    except ValueError:  # the closing mark has not been typed yet
        return _words(text + '"')


def _word_test(tables: PythonTables, bag: Sequence[int], word: str) -> Test:
    if word == "!":  # the rest is still to be typed
        return lambda row: True
    if word.startswith("!"):
        opposite = _word_test(tables, bag, word[1:])
        return lambda row: not opposite(row)
    value_test = _VALUE_TEST.fullmatch(word)
    if value_test:
        return _comparison(value_test[1], value_test[2])
    if isinstance(tables.states, VertexStates):
        return _vertex_test(tables, bag, word)
    return _chip_test(tables, bag, word)


def _comparison(sign: str, bound: str) -> Test:
    def test(row: Row) -> bool:
        # The float 0.1 is not the decimal 0.1, so a float is compared with a float.
        limit = float(bound) if isinstance(row.value, float) else Decimal(bound)
        return bool(OPERATORS[sign](row.value, limit))

    return test


def _vertex_test(tables: PythonTables, bag: Sequence[int], word: str) -> Test:
    """A word is a vertex with the start of a state, a state that any vertex has, or a vertex."""
    names = [str(tables.run.rules.graph.names[vertex]) for vertex in bag]
    state_name = tables.states.name
    for place, name in enumerate(names):
        if word.startswith(name + "="):
            return _state_test(tables, place, word.removeprefix(name + "="))
    if word in names:
        return _state_test(tables, names.index(word), tables.words.state_of_a_bare_name)
    return lambda row: any(state_name(own_state) == word for own_state in row.state)


def _state_test(tables: PythonTables, place: int, wanted: str) -> Test:
    """The start of a state's name will do, unless it is the whole name of another state."""
    is_whole = tables.states.is_name(wanted)

    @functools.cache
    def fits(own_state: Hashable) -> bool:
        name = tables.states.name(own_state)
        return name == wanted if is_whole else name.startswith(wanted)

    return lambda row: fits(row.state[place])


def _chip_test(tables: PythonTables, bag: Sequence[int], word: str) -> Test:
    """The word must occur in a chip, and not just as a part of a longer word or number."""
    pattern = re.compile(rf"(?<!\w){re.escape(word)}(?!\w)")
    return lambda row: any(
        pattern.search(chip.text) for chip in tables.states.chips(row.state, bag)
    )

"""Finds the titles of a table's columns, and reads what they say."""

import re
from collections.abc import Sequence

from solver.graph.formats.fields import (
    WEIGHT_TITLE,
    bare,
    is_titled_as_id,
    is_titled_as_time_stamp,
    words_of,
)
from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_layout import Row, is_numeric, width_of

SOURCE, TARGET, WEIGHT = range(3)

_FROM = "source|from|src|start|origin|tail|parent|von|u"
_TO = "target|to|dst|dest|destination|end|head|child|nach|v"
_END = "(node|vertex|end|city|point|id|v|n)"
_THING = "(node|vertex|bus|junction|station|stop|airport|protein|gene|user)(id|name)?"
# For each role, the patterns of its titles. A later pattern counts only if no earlier one fits.
_TITLES = {
    SOURCE: (
        rf"{_END}?({_FROM}){_END}?|{_END}[1a]|(node|vertex)i",
        rf"({_FROM}|init|f){_THING}|{_THING}({_FROM}|1|a)",
    ),
    TARGET: (
        rf"{_END}?({_TO}){_END}?|{_END}[2b]|(node|vertex)j",
        rf"({_TO}|term|t){_THING}|{_THING}({_TO}|2|b)",
    ),
    WEIGHT: ("weight", WEIGHT_TITLE),
}
_KONECT = re.compile(r"% ?(sym|asym|bip) +[a-z]+\s")
_KONECT_TITLES = ["from", "to", "weight", "timestamp"]
_REMARK_LEAD = re.compile(r"^[#%\s]*((columns|fields|format) ?:)?", re.IGNORECASE)
_UNIT_IN_BRACKETS = re.compile(r" ?\([^()]*\)| ?\[[^\[\]]*\]")
_PROSE_WORDS = {"the", "of", "by", "in", "on", "and", "with", "without", "no", "for", "is", "are"}
_WORDS_AGAINST_WEIGHTS = {
    *("time", "times", "timestamp", "timestamps", "temporal", "ts", "unixts", "epoch"),
    *("date", "dates", "year", "id", "ids", "index", "unweighted"),
}
_MOST_LINES_ABOVE_TITLES = 20


def named_roles(titles: Sequence[str]) -> dict[int, int]:
    """Find for each of SOURCE, TARGET and WEIGHT the one column that is titled so, if any."""
    bare_titles = [bare(title) for title in titles]
    roles: dict[int, int] = {}
    for role, patterns in _TITLES.items():
        for pattern in patterns:
            found = [c for c, title in enumerate(bare_titles) if re.fullmatch(pattern, title)]
            if len(found) == 1 and found[0] not in roles.values():
                roles[role] = found[0]
            if found:
                break
    # SocioPatterns titles its columns `t i j`. On their own, i and j are more likely an edge.
    has_i_and_j = len(titles) > 2 and "i" in bare_titles and "j" in bare_titles
    if has_i_and_j and SOURCE not in roles and TARGET not in roles:
        roles[SOURCE] = bare_titles.index("i")
        roles[TARGET] = bare_titles.index("j")
    return roles


def header_index(rows: list[Row]) -> int | None:
    """Find the row that holds the titles. No title is also a cell further down."""
    if _has_default_titles(rows):
        return 0
    width = width_of(rows)
    found = None
    for index, (_, titles) in enumerate(rows[:_MOST_LINES_ABOVE_TITLES]):
        below = rows[index + 1 :]
        if any(map(is_number, titles)):
            if len(titles) >= width:
                break
            continue
        cells_below = {cell for _, cells in below for cell in cells}
        is_new = cells_below.isdisjoint(filter(None, titles))
        is_over_numbers = len(titles) >= width and any(is_numeric(below, c) for c in range(width))
        is_named = len(titles) > 1 and len(named_roles(titles)) > 1
        if is_named and (is_new or is_over_numbers):
            return index
        if is_over_numbers and is_new:
            found = index
        elif is_over_numbers and width > 3 and not titles[0]:
            return index  # a matrix
    return found


def _has_default_titles(rows: list[Row]) -> bool:
    """pandas titles the columns 0, 1, 2 if it has no better names."""
    if len(rows) < 2 or len(rows[0][1]) < 2:
        return False
    titles = rows[0][1]
    numbers = [str(number) for number in range(len(titles))]
    is_indexed = titles == ["", *numbers[:-1]]
    return is_indexed or (titles == numbers and not is_numeric(rows[1:], 1))


def remarks_above(head: str, first_line: int) -> list[str]:
    above = head.split("\n")[: first_line - 1]
    return [line for line in above if line.lstrip().startswith(("#", "%"))]


def titles_in_remarks(remarks: Sequence[str], separator: str, rows: list[Row]) -> list[str]:
    """Return the titles that a remark above the rows gives, as SNAP's `# SRC DST UNIXTS` does."""
    width = width_of(rows)
    if remarks and is_konect(remarks[0] + "\n"):
        return _KONECT_TITLES[:width]
    for remark in reversed(remarks):
        text = _UNIT_IN_BRACKETS.sub("", _REMARK_LEAD.sub("", remark))
        has_tab_between_columns = text.count("\t") == width - 1  # nobody writes prose like that
        for marks in (re.escape(separator), "[,;]", r"\s"):
            titles = [title.strip() for title in re.split(marks, text) if title.strip()]
            if len(titles) != width or any(map(is_number, titles)):
                continue
            if has_tab_between_columns or _are_titles(titles):
                return titles
    return []


def _are_titles(words: list[str]) -> bool:
    """Tell titles from prose: they name the two ends, or a time stamp or an id beside those."""
    if named_roles(words).keys() >= {SOURCE, TARGET}:
        return True
    if len(words) < 3 or any(word.lower() in _PROSE_WORDS or " " in word for word in words):
        return False
    return any(map(is_titled_as_time_stamp, words)) or any(map(is_titled_as_id, words[2:]))


def word_against_weights(remarks: Sequence[str]) -> str | None:
    """Find a word in the remarks that suggests that the numbers beside the ends are no weights."""
    words = [word for remark in remarks for word in words_of(remark)]
    return next((word for word in words if word in _WORDS_AGAINST_WEIGHTS), None)


def is_konect(head: str) -> bool:
    return _KONECT.match(head) is not None


def is_bipartite_konect(head: str) -> bool:
    """KONECT numbers each side of a bipartite graph from 1, so a number means two vertices."""
    banner = _KONECT.match(head)
    return banner is not None and banner[1] == "bip"

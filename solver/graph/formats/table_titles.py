"""Finds the titles of a table's columns, and reads what they say."""

import re
from collections.abc import Sequence

from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_layout import Row, is_numeric, width_of
from solver.graph.formats.weight_choice import WEIGHT_TITLE, bare

SOURCE, TARGET, WEIGHT = range(3)

_FROM = "source|from|src|start|origin|tail|parent|von|u"
_TO = "target|to|dst|dest|destination|end|head|child|nach|v"
_END = "(node|vertex|end|city|point|id|v|n)"
_THING = "(node|vertex|bus|junction|station|stop|airport|protein|gene|user)(id|name)?"
# For each role, the patterns of its titles. A later pattern counts only if no earlier one fits.
_TITLES = {
    SOURCE: (
        rf"{_END}?({_FROM}){_END}?|{_END}[1a]",
        rf"({_FROM}|init|f){_THING}|{_THING}({_FROM}|1|a)",
    ),
    TARGET: (
        rf"{_END}?({_TO}){_END}?|{_END}[2b]",
        rf"({_TO}|term|t){_THING}|{_THING}({_TO}|2|b)",
    ),
    WEIGHT: ("weight", WEIGHT_TITLE),
}
_KONECT = re.compile(r"% ?(sym|asym|bip) +[a-z]+\s")
_KONECT_TITLES = ["from", "to", "weight", "timestamp"]


def named_roles(titles: Sequence[str]) -> dict[int, int]:
    """For each of SOURCE, TARGET and WEIGHT, the one column that is titled so, if there is one."""
    bare_titles = [bare(title) for title in titles]
    roles: dict[int, int] = {}
    for role, patterns in _TITLES.items():
        for pattern in patterns:
            found = [c for c, title in enumerate(bare_titles) if re.fullmatch(pattern, title)]
            if len(found) == 1 and found[0] not in roles.values():
                roles[role] = found[0]
            if found:
                break
    return roles


def header_index(rows: list[Row]) -> int | None:
    """Which row holds the titles. No title is also a cell further down."""
    if _has_default_titles(rows):
        return 0
    width, found = width_of(rows), None
    for index, (_, titles) in enumerate(rows[:20]):
        below = rows[index + 1 :]
        if any(map(is_number, titles)):
            if len(titles) >= width:
                break
            continue
        is_new = not set(filter(None, titles)) & {cell for _, cells in below for cell in cells}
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
    if len(rows) < 2 or len(titles := rows[0][1]) < 2:
        return False
    numbers = [str(number) for number in range(len(titles))]
    is_indexed = titles == ["", *numbers[:-1]]
    return is_indexed or (titles == numbers and not is_numeric(rows[1:], 1))


def titles_in_remarks(remarks: Sequence[str], separator: str, rows: list[Row]) -> list[str]:
    """The titles that a remark above the rows gives, as SNAP's `# SRC DST UNIXTS` does.

    To tell titles from prose, there must be one for each column, and two must name the ends.
    Between tabs nobody writes prose, so there any words will do.
    """
    width = width_of(rows)
    if remarks and _KONECT.match(remarks[0] + "\n"):
        return _KONECT_TITLES[:width]
    for remark in reversed(remarks):
        text = re.sub(r"(?i)^[#%\s]*((columns|fields|format) ?:)?", "", remark)
        for marks in (re.escape(separator), "[,;]", r"\s"):
            titles = [title.strip() for title in re.split(marks, text) if title.strip()]
            if len(titles) != width or any(map(is_number, titles)):
                continue
            if named_roles(titles).keys() >= {SOURCE, TARGET} or text.count("\t") == width - 1:
                return titles
    return []


def is_bipartite_konect(head: str) -> bool:
    """KONECT numbers each side of a bipartite graph from 1, so a number means two vertices."""
    banner = _KONECT.match(head)
    return banner is not None and banner[1] == "bip"

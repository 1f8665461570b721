"""Works out from a table's first lines what separates its cells."""

import re

from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_layout import Row, cells_in, is_numeric, width_of
from solver.graph.formats.table_titles import SOURCE, TARGET, named_roles

_SPACED_THOUSANDS = re.compile(r"\d{1,3}( \d{3})+([.,]\d+)?")  # such as 12 500


def guess_separator(tables: dict[str, list[Row]]) -> tuple[str, list[str]]:
    """Return the separator, and a note if it is a guess. `tables` has the rows that each gives.

    The first separator that splits the table is taken, unless a later one also gives it titles.
    """

    def merit(separator: str) -> tuple[bool, bool]:
        rows = tables[separator]
        is_titled = bool(rows) and len(named_roles(rows[0][1])) > 1
        return _splits(rows), separator != " " and is_titled

    separator = max(tables, key=merit)
    if separator == "," and _are_decimal_commas(tables[","], tables[" "]):
        return " ", []
    if separator == "\t" and _splits(tables["\t"]):
        return _tabs_or_spaces(tables["\t"], tables[" "])
    return separator, []


def _splits(rows: list[Row]) -> bool:
    """Tell whether most rows have several cells. The upper half may be headings, and is ignored."""
    lower_half = rows[len(rows) // 2 :]
    split_rows = sum(len(cells) > 1 for _, cells in lower_half)
    return split_rows > 0 and 2 * split_rows >= len(lower_half)


def _are_decimal_commas(by_commas: list[Row], by_spaces: list[Row]) -> bool:
    """Tell whether the rows are like `a b 1,5`."""
    if width_of(by_commas) != 2 or width_of(by_spaces) != 3:
        return False
    halves = [cells for _, cells in by_commas if len(cells) == 2]
    return all(len(left.split()) == 3 and right.isdigit() for left, right in halves)


def _tabs_or_spaces(by_tabs: list[Row], by_spaces: list[Row]) -> tuple[str, list[str]]:
    """Decide whether a space between tabs is part of a name, or separates cells as they do."""
    spaced = [cell for _, cells in by_tabs for cell in cells if " " in cell]
    has_titles = named_roles(by_tabs[0][1]).keys() >= {SOURCE, TARGET}
    has_spaced_vertex = any(" " in vertex for vertex in _in_both_end_columns(by_tabs))
    if not spaced or has_titles or has_spaced_vertex:
        return "\t", []

    as_spaces = " ", ["both spaces and tabs are taken to separate the columns"]
    if _has_several_numbers_in_a_cell(by_tabs):
        return as_spaces
    if len({len(cells) for _, cells in by_spaces}) > 1:
        return "\t", []
    if _has_edge_without_tabs(by_tabs):
        return as_spaces
    # Rows like `a b<tab>5` or `a<tab>b 5` may also be two names.
    if width_of(by_tabs) == 2 and width_of(by_spaces) == 3 and is_numeric(by_spaces, 2):
        if _in_both_end_columns(by_spaces):
            return as_spaces
        return "\t", [f"only tabs are taken to separate the columns, so {spaced[0]!r} is a name"]
    return "\t", []


def _in_both_end_columns(rows: list[Row]) -> set[str]:
    return set(cells_in(rows, 0)) & set(cells_in(rows, 1))


def _has_several_numbers_in_a_cell(by_tabs: list[Row]) -> bool:
    """Tell whether there are cells like `1 2`, while no name below the first row has a space."""
    has_numbers = False
    for index, (_, cells) in enumerate(by_tabs):
        for column, cell in enumerate(cells):
            is_large_weight = column >= 2 and _SPACED_THOUSANDS.fullmatch(cell)
            if " " not in cell or is_large_weight:
                continue
            if all(map(is_number, cell.split())):
                has_numbers = True
            elif index > 0 and len(cells) > 1:
                return False
    return has_numbers


def _has_edge_without_tabs(by_tabs: list[Row]) -> bool:
    """Tell whether a line without tabs mentions a vertex of the others, as no heading would."""
    vertices = {cell for _, cells in by_tabs if len(cells) > 1 for cell in cells[:2]}
    lines = [cells[0].split() for _, cells in by_tabs if len(cells) == 1]
    return any(not vertices.isdisjoint(words[:2]) for words in lines)

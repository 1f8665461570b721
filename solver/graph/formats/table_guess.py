"""Works out from a table's first lines what separates its cells, and where its edges begin."""

import re

from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_layout import (
    HEAD_LINES,
    SEPARATORS,
    Layout,
    Row,
    cells_in,
    is_numeric,
    rows_of,
    trimmed,
    width_of,
)
from solver.graph.formats.table_titles import header_index, named_roles, titles_in_remarks

MATRIX_MARKET = re.compile(r"\s*%%? ?MatrixMarket\b(.*)", re.IGNORECASE)


def guess_rows(head: str) -> tuple[Layout, list[Row]]:
    """A layout whose columns have no roles yet, and the rows of edges in `head`."""
    if banner := MATRIX_MARKET.match(head):
        return _matrix_market(head, banner[1].lower().split())
    tables = {separator: _filled_rows(head, separator) for separator in SEPARATORS}
    separator = _separator(tables)
    rows = tables[separator]
    if width_of(rows) < 2:
        return Layout(separator, 1, doubt=(1, "this is no format that Bagwise knows")), []
    header = header_index(rows)
    notes: list[str] = []
    if header is None:
        rows, notes = _without_captions(rows)
        above = head.split("\n")[: rows[0][0] - 1]
        remarks = [line for line in above if line.lstrip().startswith(("#", "%"))]
        titles = titles_in_remarks(remarks, separator, rows)
    else:
        titles = rows[header][1]
        if titles[0] == "//":  # it marks a remark, and titles nothing
            titles = titles[1:]
        rows = rows[header + 1 :]
        if not rows:
            return Layout(separator, 1, doubt=(1, "the table has titles, but no edges")), []
        row_names = [cells[0] for _, cells in rows[:3]]
        if len(titles) == width_of(rows) - 1 and row_names == ["1", "2", "3"][: len(rows)]:
            titles = ["", *titles]  # R gives its row names no title
            if len(titles) == 3:  # then the last column might also be a weight without a title
                notes.append("the first column is taken as the numbers of the rows; see --columns")
    return Layout(separator, rows[0][0], titles=tuple(titles), notes=tuple(notes)), rows


def _filled_rows(head: str, separator: str) -> list[Row]:
    """A remark counts only if each of its words titles a column, as numpy writes them."""
    rows: list[Row] = []
    for line, cells in rows_of(head, separator):
        is_remark = bool(cells) and cells[0].startswith(("#", "%"))
        if is_remark and not rows:
            words = [cell for cell in (cells[0].lstrip("#% "), *cells[1:]) if cell.strip()]
            if len(words) == len(named_roles(words)) > 1:
                rows.append((line, trimmed(words, separator)))
                continue
        cells = trimmed(cells, separator)
        is_prose = separator == " " or len(cells) < 2 or cells[0][1:2] == " "
        if cells and not (is_remark and is_prose):
            rows.append((line, cells))
    return rows


def _separator(tables: dict[str, list[Row]]) -> str:
    """The first separator that splits the table, unless a later one also gives it titles."""

    def merit(separator: str) -> tuple[bool, bool]:
        rows = tables[separator]
        is_titled = bool(rows) and len(named_roles(rows[0][1])) > 1
        return _splits(rows), separator != " " and is_titled

    separator = max(tables, key=merit)
    if separator == "," and width_of(tables[","]) == 2 and width_of(tables[" "]) == 3:
        halves = [cells for _, cells in tables[","] if len(cells) == 2]
        if all(len(left.split()) == 3 and right.isdigit() for left, right in halves):
            return " "  # those commas were decimal ones
    return separator


def _splits(rows: list[Row]) -> bool:
    tail = rows[len(rows) // 2 :]
    return 2 * sum(len(cells) > 1 for _, cells in tail) >= len(tail) > 0


def _without_captions(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """The rows from the first edge on, and a note if a skipped line looks like an edge too."""
    width = width_of(rows)
    notes = []
    while len(rows) > 1 and _is_caption(rows[0][1], rows[1:], width):
        line, cells = rows[0]
        if len(cells) == width == 2 and all(map(is_number, cells)):
            notes.append(
                f"line {line} is taken as the numbers of vertices and edges, not as an edge"
            )
        rows = rows[1:]
    return rows, notes


def _is_caption(cells: list[str], below: list[Row], width: int) -> bool:
    """Whether a line above the edges is a heading, or the counts of vertices and edges."""
    if sum(map(bool, cells)) == 1:
        return True
    if len(cells) == 2 and cells[1] == str(len(below)):
        vertices = {cell for _, own in below for cell in own}
        return width > 2 or cells[0] == str(len(vertices))
    return not any(map(is_number, cells[:2])) and is_numeric(below, 0) and is_numeric(below, 1)


def _matrix_market(head: str, banner: list[str]) -> tuple[Layout, list[Row]]:
    """The entries of a sparse matrix are edges. Above them, if at all, stands a line of sizes."""
    rows = [(line, trimmed(cells, " ")) for line, cells in rows_of(head, " ")]
    rows = [(line, cells) for line, cells in rows if cells and cells[0][:1] not in "#%"]
    if "array" in banner:
        return Layout(" ", 1, doubt=(1, "this is a dense matrix; list one edge on each line")), []
    doubt = None
    if rows and _is_size_line(rows, banner, is_whole_file=head.count("\n") < HEAD_LINES - 1):
        line, (height, width, _) = rows.pop(0)
        if height != width:
            doubt = line, f"a matrix of {height} by {width} is not square, so it is no graph"
    if not rows:
        return Layout(" ", 1, doubt=(1, "the table has no edges")), []
    titles = ["from", "to"] if "pattern" in banner else ["from", "to", "weight"]
    note = ""
    if "pattern" in banner and width_of(rows) > 2:
        note = "every edge weighs 1, because the matrix is a pattern; --weight 3 takes its values"
    used = [(line, cells[:2]) for line, cells in rows] if note else rows
    titles += [""] * (width_of(rows) - len(titles))
    return Layout(" ", rows[0][0], titles=tuple(titles), weight_note=note, doubt=doubt), used


def _is_size_line(rows: list[Row], banner: list[str], is_whole_file: bool) -> bool:
    """Whether the first row is `ROWS COLUMNS ENTRIES`, which some files lack or make a remark."""
    cells, below = rows[0][1], rows[1:]
    if len(cells) != 3 or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in cells):
        return False
    height, width, entries = map(int, cells)
    if height == width or ("pattern" in banner and width_of(below) <= 2):
        return True  # as an edge it would be a loop, or have a cell too many
    fits_count = entries == len(below) if is_whole_file else entries >= len(below)
    fits_size = all(
        cell.isdecimal() and len(cell) <= 18 and int(cell) <= size
        for column, size in enumerate((height, width))
        for cell in cells_in(below, column)
    )
    return "general" in banner and fits_count and fits_size

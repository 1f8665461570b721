"""Works out from a table's first lines where its edges begin, and what its titles are."""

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
from solver.graph.formats.table_separator import guess_separator
from solver.graph.formats.table_titles import (
    header_index,
    is_konect,
    named_roles,
    remarks_above,
    titles_in_remarks,
)

MATRIX_MARKET = re.compile(r"\s*%%? ?MatrixMarket\b(.*)", re.IGNORECASE)
_SIZE = re.compile("[0-9]{1,18}")


def guess_rows(head: str) -> tuple[Layout, list[Row]]:
    """Return a layout whose columns have no roles yet, and the rows of edges in `head`."""
    banner = MATRIX_MARKET.match(head)
    if banner:
        return _matrix_market(head, banner[1].lower().split())
    separators = [" "] if is_konect(head) else SEPARATORS  # KONECT mixes spaces and tabs freely
    tables = {separator: _filled_rows(head, separator) for separator in separators}
    separator, notes = guess_separator(tables)
    rows = tables[separator]
    if width_of(rows) < 2:
        return _refused(separator, "this is no format that Bagwise knows")
    header = header_index(rows)
    if header is None:
        rows, notes_on_captions = _without_captions(rows)
        notes += notes_on_captions
        titles = titles_in_remarks(remarks_above(head, rows[0][0]), separator, rows)
    else:
        titles = rows[header][1]
        if titles[0] == "//":  # it marks a remark, and titles nothing
            titles = titles[1:]
        rows = rows[header + 1 :]
        if not rows:
            return _refused(separator, "the table has titles, but no edges")
        if _has_untitled_row_names(titles, rows):
            titles = ["", *titles]
            if len(titles) == 3:  # then the last column might also be a weight without a title
                notes.append("the first column is taken as the numbers of the rows; see --columns")
    return Layout(separator, rows[0][0], titles=tuple(titles), notes=tuple(notes)), rows


def _refused(separator: str, problem: str) -> tuple[Layout, list[Row]]:
    return Layout(separator, 1, doubt=(1, problem)), []


def _has_untitled_row_names(titles: list[str], rows: list[Row]) -> bool:
    """R numbers the rows from 1, and gives that column no title."""
    first_cells = [cells[0] for _, cells in rows[:3]]
    return len(titles) == width_of(rows) - 1 and first_cells == ["1", "2", "3"][: len(rows)]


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


def _without_captions(rows: list[Row]) -> tuple[list[Row], list[str]]:
    """Return the rows from the first edge on, and a note if a skipped line looks like an edge."""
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
    """Tell whether a line above the edges is a heading, or the counts of vertices and edges."""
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
        return _refused(" ", "this is a dense matrix; list one edge on each line")
    doubt = None
    if rows and _is_size_line(rows, banner, is_whole_file=head.count("\n") < HEAD_LINES - 1):
        line, (height, width, _) = rows.pop(0)
        if height != width:
            doubt = line, f"a matrix of {height} by {width} is not square, so it is no graph"
    if not rows:
        return _refused(" ", "the table has no edges")

    column_count = width_of(rows)
    titles = ["from", "to"]
    note = ""
    if column_count <= 2:
        if "real" in banner or "integer" in banner:
            note = "every edge weighs 1, because the matrix lacks the values that it announces"
    elif "pattern" in banner:
        note = "every edge weighs 1, because the matrix is a pattern; --weight 3 takes its values"
        rows = [(line, cells[:2]) for line, cells in rows]
    else:
        titles.append("weight")
    titles += [""] * (column_count - len(titles))
    return Layout(" ", rows[0][0], titles=tuple(titles), weight_note=note, doubt=doubt), rows


def _is_size_line(rows: list[Row], banner: list[str], is_whole_file: bool) -> bool:
    """Tell whether the first row is `ROWS COLUMNS ENTRIES`, which some files lack."""
    cells = rows[0][1]
    below = rows[1:]
    if len(cells) != 3 or not all(map(_SIZE.fullmatch, cells)):
        return False
    height, width, entries = map(int, cells)
    if height == width:
        return True  # as an edge it would be a loop
    if width_of(below) == 2 or ("pattern" in banner and not below):
        return True  # as an edge it would have a cell too many
    fits_count = entries == len(below) if is_whole_file else entries >= len(below)
    fits_size = all(
        _SIZE.fullmatch(cell) and int(cell) <= size
        for column, size in enumerate((height, width))
        for cell in cells_in(below, column)
    )
    return "general" in banner and fits_count and fits_size

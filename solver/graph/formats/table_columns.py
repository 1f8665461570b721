"""Decides which columns of a table are an edge's ends, and which is its weight."""

import re
from collections.abc import Sequence
from dataclasses import replace

from solver.errors import InputError
from solver.graph.formats.choices import NO_CHOICES, Choices
from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_guess import guess_rows
from solver.graph.formats.table_layout import Layout, Row, cells_in, is_numeric, width_of
from solver.graph.formats.table_titles import SOURCE, TARGET, is_bipartite_konect, named_roles
from solver.graph.formats.text import listed, quoted
from solver.graph.formats.weight_choice import (
    Field,
    are_time_stamps,
    bare,
    choose_weight,
    is_titled_as_weight,
)

_NEVER_AN_END = r"|unnamed\d*|(edge)?(id|key|index|no|nr|label)|type|timeset"


def guess_layout(head: str, choices: Choices = NO_CHOICES) -> Layout:
    """The layout that the table's first lines and the user's choices give.

    What cannot be decided is not raised but left in `Layout.doubt`, so that it can be previewed.
    """
    if isinstance(choices.columns, Layout):
        return _with_chosen_weight(choices.columns, choices, None)
    layout, rows = guess_rows(head)
    width = max(len(layout.titles), width_of(rows))
    if choices.columns is not None:
        layout = _with_columns(layout, choices.columns, choices)
    elif layout.doubt is None:
        layout = _with_ends(layout, rows, width, choices)
        if is_bipartite_konect(head):
            layout = _in_doubt(
                layout,
                "this is a bipartite graph of KONECT, whose two sides use the same numbers; "
                "give the vertices of one side other names",
            )
        if layout.doubt is None and choices.weight is None:
            return _with_guessed_weight(layout, rows, width)
    return _with_chosen_weight(layout, choices, width)


def _in_doubt(layout: Layout, problem: str) -> Layout:
    return replace(layout, doubt=layout.doubt or (layout.first_line, problem))


def _column_named(layout: Layout, name: str | int) -> int | None:
    """A column by its title, with or without the `#` of a remark, or by its number from 1."""
    name = str(name).strip()
    if name and name in layout.titles:
        return layout.titles.index(name)
    titles = [title.lower().lstrip("#% ") for title in layout.titles]
    if (plain := name.lower().lstrip("#% ")) in titles:
        return titles.index(plain)
    return int(name) - 1 if re.fullmatch("[1-9][0-9]{0,5}", name) else None


def _no_such_column(layout: Layout, name: str | int) -> str:
    titles = [quoted(title) for title in layout.titles if title]
    known = f"its titles are {listed(titles, 'and', most=20)}" if titles else "it has no titles"
    return f"the table has no column {quoted(str(name))}; {known}, and columns count from 1"


def _with_columns(layout: Layout, names: Sequence[str | int], choices: Choices) -> Layout:
    """The layout with the ends, and perhaps the weight, that `--columns` names."""
    found = []
    for name in names:
        if (column := _column_named(layout, name)) is None:
            raise InputError(_no_such_column(layout, name))
        found.append(column)
    if len(found) not in (2, 3) or len(set(found)) < len(found):
        raise InputError("give two different columns for the ends, then perhaps the weight's")
    weight = found[2] if len(found) == 3 else None
    if choices.weight_name and weight not in (None, _column_named(layout, choices.weight_name)):
        raise InputError("--columns and --weight name different columns for the weight")
    return replace(
        layout, source=found[0], target=found[1], weight=weight, weight_note="", doubt=None
    )


def _with_chosen_weight(layout: Layout, choices: Choices, width: int | None) -> Layout:
    """The layout with the weight that `--weight` names, if it is given."""
    if choices.weight is None:
        return layout
    if choices.is_unweighted:
        return replace(layout, weight=None)
    column = _column_named(layout, choices.weight)
    if column is None or (width is not None and column >= width):
        return _in_doubt(layout, _no_such_column(layout, choices.weight))
    if column in (layout.source, layout.target):
        return _in_doubt(
            layout,
            f"the column {quoted(choices.weight)} holds an end of each edge, so it is no weight; "
            "name the ends with --columns",
        )
    return replace(layout, weight=column, weight_note="")


def _with_ends(layout: Layout, rows: list[Row], width: int, choices: Choices) -> Layout:
    if _is_matrix(layout.titles, rows, width):
        return _in_doubt(layout, "this is an adjacency matrix; list one edge on each line instead")
    roles = named_roles(layout.titles)
    if roles.keys() >= {SOURCE, TARGET}:
        return replace(layout, source=roles[SOURCE], target=roles[TARGET])

    weights = {column for column, title in enumerate(layout.titles) if is_titled_as_weight(title)}
    chosen = _column_named(layout, choices.weight_name) if choices.weight_name else None
    if chosen is not None and chosen < width:
        weights.add(chosen)
    free = [c for c in range(width) if c not in weights and cells_in(rows, c)]
    free = _without_bookkeeping(free, layout.titles, rows)
    ends = [column for column in free if not is_numeric(rows, column)]
    if len(ends) != 2:
        ends = [column for column in free if _could_be_names(cells_in(rows, column))]
        if len(ends) != 2:
            ends = free[:2]
        if len(ends) < 2 or len(free) > (2 if weights else 3):
            problem = "cannot tell which columns are an edge's ends; name them with --columns"
            return _in_doubt(layout, problem)
    layout = replace(layout, source=ends[0], target=ends[1])
    is_half_titled = SOURCE in roles or TARGET in roles
    if width > 2 and (ends != [0, 1] or is_half_titled):
        note = f"columns {ends[0] + 1} and {ends[1] + 1} are taken as the ends; see --columns"
        return replace(layout, notes=(*layout.notes, note))
    return layout


def _is_matrix(titles: Sequence[str], rows: list[Row], width: int) -> bool:
    if len(titles) > 2 and list(titles[1:]) == cells_in(rows, 0):
        return True
    table = [cells for _, cells in rows]
    is_symmetric = len(rows) == width > 2 and table == [cells_in(rows, c) for c in range(width)]
    return is_symmetric and all(cells[n] in ("0", "0.0") for n, cells in enumerate(table))


def _without_bookkeeping(columns: list[int], titles: Sequence[str], rows: list[Row]) -> list[int]:
    """Drop row numbers, ids and time stamps, as long as two columns remain for the ends."""
    kept = list(columns)
    for column in columns:
        if len(kept) <= 2:
            break
        if column < len(titles):
            is_dropped = bool(re.fullmatch(_NEVER_AN_END, bare(titles[column])))
        else:
            is_dropped = column == 0 and _counts_rows(rows, len(kept))
        if is_dropped or (column > 1 and are_time_stamps(cells_in(rows, column))):
            kept.remove(column)
    return kept


def _counts_rows(rows: list[Row], width: int) -> bool:
    """Whether the first of `width` columns without titles only numbers the rows."""
    from_zero = [str(number) for number in range(len(rows))]
    from_one = [str(number + 1) for number in range(len(rows))]
    first = cells_in(rows, 0)
    if width == 3:
        return first == from_zero and not is_numeric(rows, 1)
    return first in (from_zero, from_one)


def _could_be_names(cells: list[str]) -> bool:
    are_whole = all(re.fullmatch(r"-?\d+(\.0)?", cell) for cell in cells)
    return are_whole or not all(map(is_number, cells))


def _with_guessed_weight(layout: Layout, rows: list[Row], width: int) -> Layout:
    titles = layout.titles
    rest = [c for c in range(width) if c not in (layout.source, layout.target)]
    if rest[:1] == [0] and (not titles[0] if titles else _counts_rows(rows, width)):
        rest.remove(0)  # the index of pandas or R

    def has_title(column: int) -> bool:
        return column < len(titles) and bool(titles[column]) and not is_number(titles[column])

    # A column without a title goes by its number, which is also what --weight takes.
    columns = {c: Field(titles[c] if has_title(c) else str(c + 1), cells_in(rows, c)) for c in rest}
    choice = choose_weight(list(columns.values()), len(rows), "column")
    if choice.doubt:
        return _in_doubt(layout, choice.doubt)
    weight = next((column for column, field in columns.items() if field is choice.field), None)
    filled = [column for column in rest if columns[column].values]
    is_plain_list = len(filled) == 1 and not any(map(has_title, range(width)))
    if is_plain_list and not are_time_stamps(columns[filled[0]].values):
        return replace(layout, weight=filled[0])  # two ends and a weight need no guess
    return replace(layout, weight=weight, weight_note=layout.weight_note or choice.note)

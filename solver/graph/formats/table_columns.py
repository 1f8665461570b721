"""Gives a table's columns their roles, from the user's choices and from guesses."""

import re
from collections.abc import Sequence
from dataclasses import replace

from solver.errors import InputError
from solver.graph.formats.choices import NO_CHOICES, Choices
from solver.graph.formats.fields import Field, are_time_stamps
from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_ends import counts_rows, with_ends
from solver.graph.formats.table_guess import guess_rows
from solver.graph.formats.table_layout import Layout, Row, cells_in, width_of
from solver.graph.formats.table_titles import (
    is_bipartite_konect,
    remarks_above,
    word_against_weights,
)
from solver.graph.formats.text import listed, quoted
from solver.graph.formats.weight_choice import choose_weight

_FEWEST_RISING_ROWS = 10  # fewer weights could be in order by chance


def guess_layout(head: str, choices: Choices = NO_CHOICES) -> Layout:
    """Return the layout that the table's first lines and the user's choices give.

    What cannot be decided is not raised but left in `Layout.doubt`, so that it can be previewed.
    """
    if isinstance(choices.columns, Layout):
        return _with_chosen_weight(choices.columns, choices, None)
    layout, rows = guess_rows(head)
    width = max(len(layout.titles), width_of(rows))
    if choices.columns is not None:
        layout = _with_columns(layout, choices.columns, choices)
    elif layout.doubt is None:
        weight = _column_named(layout, choices.weight_name) if choices.weight_name else None
        layout = with_ends(layout, rows, width, weight, choices.weight is not None)
        if is_bipartite_konect(head):
            layout = layout.in_doubt(
                "this is a bipartite graph of KONECT, whose two sides use the same numbers; "
                "give the vertices of one side other names"
            )
        if layout.doubt is None and choices.weight is None:
            return _with_guessed_weight(layout, rows, width, remarks_above(head, layout.first_line))
    return _with_chosen_weight(layout, choices, width)


def _column_named(layout: Layout, name: str | int) -> int | None:
    """Find a column by its title, with or without the `#` of a remark, or by its number from 1."""
    name = str(name).strip()
    if name and name in layout.titles:
        return layout.titles.index(name)
    plain_titles = [title.lower().lstrip("#% ") for title in layout.titles]
    plain_name = name.lower().lstrip("#% ")
    if plain_name in plain_titles:
        return plain_titles.index(plain_name)
    return int(name) - 1 if re.fullmatch("[1-9][0-9]{0,5}", name) else None


def _no_such_column(layout: Layout, name: str | int) -> str:
    titles = [quoted(title) for title in layout.titles if title]
    known = f"its titles are {listed(titles, 'and', most=20)}" if titles else "it has no titles"
    return f"the table has no column {quoted(str(name))}; {known}, and columns count from 1"


def _with_columns(layout: Layout, names: Sequence[str | int], choices: Choices) -> Layout:
    """Return the layout with the ends, and perhaps the weight, that `--columns` names."""
    found = []
    for name in names:
        column = _column_named(layout, name)
        if column is None:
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
    """Return the layout with the weight that `--weight` names, if it is given."""
    if choices.weight is None:
        return layout
    if choices.is_unweighted:
        return replace(layout, weight=None)
    column = _column_named(layout, choices.weight)
    if column is None or (width is not None and column >= width):
        return layout.in_doubt(_no_such_column(layout, choices.weight))
    if column in (layout.source, layout.target):
        return layout.in_doubt(
            f"the column {quoted(choices.weight)} holds an end of each edge, so it is no weight; "
            "name the ends with --columns",
        )
    return replace(layout, weight=column, weight_note="")


def _with_guessed_weight(layout: Layout, rows: list[Row], width: int, remarks: list[str]) -> Layout:
    """Return the layout with the weight that the columns beside the ends suggest."""
    titles = layout.titles
    rest = [column for column in range(width) if column not in (layout.source, layout.target)]
    starts_with_index = not titles[0] if titles else counts_rows(rows, width)  # of pandas or R
    if starts_with_index and 0 in rest:
        rest.remove(0)

    def has_title(column: int) -> bool:
        return column < len(titles) and bool(titles[column]) and not is_number(titles[column])

    fields = {}
    for column in rest:
        # A column without a title goes by its number, which is also what --weight takes.
        name = titles[column] if has_title(column) else str(column + 1)
        fields[column] = Field(name, cells_in(rows, column))

    filled = [column for column in rest if fields[column].values]
    is_plain_list = len(filled) == 1 and not any(map(has_title, range(width)))
    if is_plain_list and not are_time_stamps(fields[filled[0]].values):
        note = _note_on_plain_list(fields[filled[0]], remarks)
        return replace(layout, weight=filled[0], weight_note=note)

    choice = choose_weight(list(fields.values()), len(rows), "column")
    if choice.doubt:
        return layout.in_doubt(choice.doubt)
    weight = next((column for column in rest if fields[column] is choice.field), None)
    return replace(layout, weight=weight, weight_note=layout.weight_note or choice.note)


def _note_on_plain_list(field: Field, remarks: list[str]) -> str:
    """Two ends and a weight are no guess, unless something hints at time stamps or ids."""
    word = word_against_weights(remarks)
    if word is not None:
        hint = f"a remark says {quoted(word)}"
    elif _rises(field.values):
        hint = "it rises from row to row, as time stamps and ids do"
    else:
        return ""
    return (
        f"column {field.name} is taken as the weight, although {hint}; "
        "to change that, give --weight none"
    )


def _rises(values: Sequence[str]) -> bool:
    if not all(re.fullmatch("[0-9]{1,18}", value) for value in values):
        return False
    numbers = [int(value) for value in values]
    return len(set(numbers)) >= _FEWEST_RISING_ROWS and numbers == sorted(numbers)

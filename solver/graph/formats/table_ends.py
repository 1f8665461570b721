"""Decides which two columns of a table are an edge's ends."""

import re
from collections.abc import Sequence
from dataclasses import replace

from solver.graph.formats.fields import (
    are_time_stamps,
    bare,
    is_titled_as_time_stamp,
    is_titled_as_weight,
)
from solver.graph.formats.numerals import is_number
from solver.graph.formats.table_layout import Layout, Row, cells_in, is_numeric
from solver.graph.formats.table_titles import SOURCE, TARGET, named_roles

_NEVER_AN_END = re.compile(r"|unnamed\d*|(edge)?(id|key|index|no|nr|label)|type|timeset")
_WHOLE_NUMBER = re.compile(r"-?\d+(\.0)?")
_SENSOR_INTERVAL = 20  # SocioPatterns records its contacts every 20 seconds
_FEWEST_CONTACTS = 5  # fewer rows could fit that interval by chance
_DIGITS_OF_A_TIME = 8


def with_ends(
    layout: Layout, rows: list[Row], width: int, weight: int | None, is_weight_settled: bool
) -> Layout:
    """Return the layout with its ends, or with a doubt.

    `weight` is the column that the user named as the weight. `is_weight_settled` says that they
    named one or asked for none.
    """
    if _is_matrix(layout.titles, rows, width):
        return layout.in_doubt("this is an adjacency matrix; list one edge on each line instead")
    roles = named_roles(layout.titles)
    if SOURCE in roles and TARGET in roles:
        return replace(layout, source=roles[SOURCE], target=roles[TARGET])
    weights = {column for column, title in enumerate(layout.titles) if is_titled_as_weight(title)}
    if weight is not None:
        weights.add(weight)
    if weights.isdisjoint([1, 2]) and _starts_with_times(rows, width):
        titles = layout.titles or ("time stamp", "from", "to", *[""] * (width - 3))
        return _with_note(replace(layout, source=1, target=2, titles=titles))

    free = [column for column in range(width) if column not in weights and cells_in(rows, column)]
    free = _without_bookkeeping(free, layout.titles, rows)
    ends = _likeliest_ends(free, rows)

    most_free = 2 if weights else 3  # the ends, and the weight if it is still to be found
    are_the_only_words = ends == [column for column in free if not is_numeric(rows, column)]
    is_evident = are_the_only_words or len(free) <= most_free
    # Lists without titles start with the ends, however many numbers follow.
    starts_with_ends = ends == [0, 1] and (is_weight_settled or _share_a_vertex(rows, 0, 1))
    if len(ends) < 2 or not (is_evident or (starts_with_ends and not layout.titles)):
        problem = "cannot tell which columns are an edge's ends; name them with --columns"
        return layout.in_doubt(problem)

    layout = replace(layout, source=ends[0], target=ends[1])
    is_half_titled = SOURCE in roles or TARGET in roles
    if width > 2 and (ends != [0, 1] or is_half_titled or not is_evident):
        return _with_note(layout)
    return layout


def _with_note(layout: Layout) -> Layout:
    columns = f"columns {layout.source + 1} and {layout.target + 1}"
    return replace(layout, notes=(*layout.notes, f"{columns} are taken as the ends; see --columns"))


def _likeliest_ends(free: list[int], rows: list[Row]) -> list[int]:
    """Take the two columns of words, or else the two without fractions, or else the first two."""
    of_words = [column for column in free if not is_numeric(rows, column)]
    if len(of_words) == 2:
        return of_words
    of_names = [column for column in free if _could_be_names(cells_in(rows, column))]
    if len(of_names) == 2:
        return of_names
    return free[:2]


def _could_be_names(cells: list[str]) -> bool:
    return all(map(_WHOLE_NUMBER.fullmatch, cells)) or not all(map(is_number, cells))


def _share_a_vertex(rows: list[Row], column: int, other: int) -> bool:
    return not set(cells_in(rows, column)).isdisjoint(cells_in(rows, other))


def _starts_with_times(rows: list[Row], width: int) -> bool:
    """Tell whether the rows are `TIME FROM TO`, as in the contact lists of SocioPatterns."""
    if width < 3 or not _could_be_names(cells_in(rows, 2)):
        return False
    times = cells_in(rows, 0)
    if are_time_stamps(times):
        # OpenStreetMap's ids look like Unix times, but then so do those in the second column.
        second = cells_in(rows, 1)
        has_long_ids = any(cell.isdigit() and len(cell) >= _DIGITS_OF_A_TIME for cell in second)
        return not has_long_ids and is_numeric(rows, 1) == is_numeric(rows, 2)
    if len(times) < _FEWEST_CONTACTS or not all(re.fullmatch("[0-9]{1,9}", own) for own in times):
        return False
    seconds = [int(time) for time in times]
    keeps_the_beat = all((second - seconds[0]) % _SENSOR_INTERVAL == 0 for second in seconds)
    rises = seconds == sorted(seconds) and seconds[0] < seconds[-1]
    has_ends_behind = _share_a_vertex(rows, 1, 2) and not _share_a_vertex(rows, 0, 1)
    return keeps_the_beat and rises and has_ends_behind


def _is_matrix(titles: Sequence[str], rows: list[Row], width: int) -> bool:
    """A matrix repeats its titles in its first column, or is symmetric around a line of zeros."""
    if len(titles) > 2 and list(titles[1:]) == cells_in(rows, 0):
        return True
    if width <= 2 or len(rows) != width:
        return False
    table = [cells for _, cells in rows]
    transposed = [cells_in(rows, column) for column in range(width)]
    return table == transposed and all(table[n][n] in ("0", "0.0") for n in range(width))


def _without_bookkeeping(columns: list[int], titles: Sequence[str], rows: list[Row]) -> list[int]:
    """Drop row numbers, ids and time stamps, as long as two columns remain for the ends."""
    kept = list(columns)
    for column in columns:
        if len(kept) <= 2:
            break
        if column < len(titles):
            title = titles[column]
            is_dropped = bool(_NEVER_AN_END.fullmatch(bare(title)))
            is_dropped = is_dropped or is_titled_as_time_stamp(title)
        else:
            is_dropped = column == 0 and counts_rows(rows, len(kept))
        if is_dropped or (column > 1 and are_time_stamps(cells_in(rows, column))):
            kept.remove(column)
    return kept


def counts_rows(rows: list[Row], width: int) -> bool:
    """Tell whether the first of `width` columns without titles only numbers the rows."""
    from_zero = [str(number) for number in range(len(rows))]
    from_one = [str(number + 1) for number in range(len(rows))]
    first = cells_in(rows, 0)
    if width == 3:
        return first == from_zero and not is_numeric(rows, 1)
    return first in (from_zero, from_one)

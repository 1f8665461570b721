"""Tells METIS, OR-Library and SIF from a table. None of them has a word that gives it away.

Each function weighs its format against the reading as a table. It is told whether the file has
the format's usual ending. An ordinary table is turned away after a look at its first lines.
"""

import re
from enum import Enum, auto
from itertools import islice, takewhile

from solver.errors import InputError
from solver.graph.formats import metis
from solver.graph.formats.raw_lines import is_decimal
from solver.graph.formats.sif import is_row_of_titles, sif_rows
from solver.graph.formats.text import Lines

_FIRST_ROWS = 300
_HEAD_LENGTH = 2**16
_LONE_NUMBER = re.compile(r"\n[ \t]*[0-9]+[ \t]*(\n|\Z)")
_CYTOSCAPE_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


class Fit(Enum):
    """How a format fits a file, compared with a table."""

    NO = auto()
    WORSE = auto()
    EQUAL = auto()
    BETTER = auto()
    ALONE = auto()  # the file is no table


def metis_fit(text: str, has_ending: bool) -> Fit:
    """A file that is no edge list and has METIS's shape is METIS, even with a fault in it.

    One that is also an edge list must pass every check of METIS's reader. By chance, only a tiny
    edge list does.
    """
    first_lines = islice(metis.metis_lines(_head(text)), _FIRST_ROWS)
    rows = [_before_remark(words) for _, words in first_lines if words]
    if not rows or not 2 <= len(rows[0]) <= 4 or not all(map(str.isdecimal, rows[0])):
        return Fit.NO
    if not has_ending and not all(is_decimal(word) for words in rows[:20] for word in words):
        return Fit.NO
    widths = {len(words) for words in rows[1:]}
    is_even = len(widths) == 1 and widths != {1} and len(rows[0]) in (2, *widths)
    is_sparse = len(rows[0]) == 2 and float(rows[0][1]) <= float(rows[0][0])
    if is_even and widths == {3} and is_sparse and not has_ending:
        return Fit.NO  # three neighbours for each vertex would make more edges than vertices
    heading = _heading_that_counts_the_lines(text)
    if widths and not is_even:
        return Fit.ALONE if heading or has_ending else Fit.NO
    as_table = Fit.WORSE if has_ending else Fit.NO
    if heading is None:
        return as_table
    # Two numbers above wider rows would have to be a table's counts of its vertices and rows.
    if len(rows[0]) == 2 and widths - {2}:
        row_count = sum(1 for _, words in metis.metis_lines(text) if words) - 1
        if heading.edge_count != row_count:
            return Fit.ALONE
    if not _is_sound_metis(text):
        return as_table
    is_tiny = heading.vertex_count <= 3 or heading.edge_count == 0
    return Fit.WORSE if is_tiny and not has_ending else Fit.BETTER


def _head(text: str) -> str:
    """The first whole lines."""
    return text if len(text) <= _HEAD_LENGTH else text[:_HEAD_LENGTH].rpartition("\n")[0]


def _before_remark(words: list[str]) -> list[str]:
    return list(takewhile(lambda word: not word.startswith("#"), words))


def _heading_that_counts_the_lines(text: str) -> metis.Heading | None:
    """METIS's heading, if as many lines follow it as it announces vertices."""
    lines = metis.metis_lines(text)
    try:
        heading = metis.read_heading(lines)
    except InputError:
        return None
    count = heading.vertex_count
    line_ends = text.count("\n")
    idle_lines = heading.line + text.count("%") + text.count("#") + _blank_lines_at_end(text)
    if not count <= line_ends <= count + idle_lines:
        return None  # which spares a long table the count line by line
    present = sum(1 for _ in islice(lines, count))
    if present < count - 1 or any(words for _, words in lines):  # the last line may be empty
        return None
    return heading


def _blank_lines_at_end(text: str) -> int:
    return text.count("\n", len(text.rstrip()))


def _is_sound_metis(text: str) -> bool:
    lines = metis.metis_lines(text)
    try:
        heading = metis.read_heading(lines)
        metis.read_edges(heading, lines, heading.has_edge_weights)
    except InputError:
        return False
    return True


def or_library_fit(text: str, has_ending: bool) -> Fit:
    """Two counts are followed by rows of three numbers, and then by a number that stands alone."""
    lines = Lines(text)
    heading = next(lines, (0, []))[1]
    if len(heading) != 2 or not all(map(str.isdigit, heading)):
        return Fit.NO
    if len(next(lines, (0, []))[1]) != 3 or not _LONE_NUMBER.search(text):
        return Fit.NO
    for edge_count, (_, words) in enumerate(lines, start=1):
        if len(words) == 1 and str(edge_count) == heading[1]:
            return Fit.ALONE
        if len(words) != 3:
            is_miscounted = len(words) == 1 and _heading_that_counts_the_lines(text) is None
            return Fit.ALONE if is_miscounted else Fit.NO
    return Fit.NO


def sif_fit(text: str, has_ending: bool) -> Fit:
    rows = [cells for _, cells in islice(sif_rows(_head(text)), _FIRST_ROWS)]
    if not rows or all(re.search("[,;|]", "".join(cells[:2])) for cells in rows):
        return Fit.NO
    if is_row_of_titles(rows[0]) and (len(rows[0]) > 3 or not has_ending):
        return Fit.NO
    if not has_ending and any(cell.startswith('"') for cells in rows for cell in cells):
        return Fit.NO  # only a table puts quotation marks round a cell
    interactions = [cells for cells in rows if len(cells) >= 3]
    has_pairs = any(len(cells) == 2 for cells in rows)
    if has_ending and not interactions:
        return Fit.WORSE if has_pairs else Fit.ALONE
    if has_ending:
        return _fit_of_named_sif(rows)
    if has_pairs or not interactions or _starts_with_titles(rows):
        return Fit.NO
    return _fit_of_unnamed_sif(interactions, _ends_in_weights(rows))


def _fit_of_named_sif(rows: list[list[str]]) -> Fit:
    """The ending is believed, unless the rows are names followed by a column of numbers."""
    if not _ends_in_weights(rows):
        return Fit.ALONE
    if all(len(cells) == 3 and cells[1] in _CYTOSCAPE_RELATIONS for cells in rows):
        return Fit.ALONE
    has_numbered_sources = any(_is_number(cells[0]) for cells in rows)
    return Fit.BETTER if has_numbered_sources and not _starts_with_titles(rows) else Fit.WORSE


def _fit_of_unnamed_sif(interactions: list[list[str]], ends_in_weights: bool) -> Fit:
    """In SIF the second column holds relations, which are not among the nodes on either side."""
    sources = {cells[0] for cells in interactions}
    relations = {cells[1] for cells in interactions}
    targets = {target for cells in interactions for target in cells[2:]}
    if any(map(_is_number, relations)) or not relations.isdisjoint(sources | targets):
        return Fit.NO
    if ends_in_weights and not all(map(str.isdigit, sources | targets)):
        return Fit.NO
    if relations <= _CYTOSCAPE_RELATIONS:
        return Fit.BETTER
    sides_share_nodes = not sources.isdisjoint(targets)
    if not ends_in_weights:
        return Fit.BETTER if sides_share_nodes else Fit.NO
    # As a table, `1 x 2` joins 1 and x with weight 2. Three things would be odd about that table.
    has_parallel_edges = len({tuple(cells[:2]) for cells in interactions}) < len(interactions)
    oddities = sum([sides_share_nodes, has_parallel_edges, len(relations) == 1])
    if oddities >= 2 and len(interactions) > 2:
        return Fit.EQUAL
    return Fit.WORSE if sides_share_nodes or oddities >= 2 else Fit.NO


def _ends_in_weights(rows: list[list[str]]) -> bool:
    """Tell if the rows are equally long and end in a number, but for a row of titles."""
    below_titles = rows[1:] or rows
    is_even = len({len(cells) for cells in rows}) == 1
    return is_even and all(_is_number(cells[-1]) for cells in below_titles)


def _is_number(cell: str) -> bool:
    return is_decimal(cell.replace(",", "."))


def _starts_with_titles(rows: list[list[str]]) -> bool:
    """Titles are words that no later row repeats."""
    below = {cell for cells in rows[1:] for cell in cells}
    are_words = len(rows[0]) > 1 and not any(map(_is_number, rows[0]))
    return are_words and bool(below) and below.isdisjoint(rows[0])

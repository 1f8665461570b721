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
# Pathway databases name their relations with verbs like these.
_RELATION_VERB = re.compile(
    r"(binds|activates|inhibits|interacts|regulates|represses|(de)?phosphorylates|catalyzes"
    r"|controls|reacts|in[-_]complex)([-_ ].*)?|activation|inhibition|binding|ppi",
    re.IGNORECASE,
)
_ROWS_CHECKED_FOR_NUMBERS = 20
_MOST_VERTICES_BY_CHANCE = 3  # an edge list that small may be sound METIS by accident


class Verdict(Enum):
    """It says whether a file is in the format in question, or is a table."""

    TABLE = auto()
    PROBABLY_TABLE = auto()  # it is read as a table, with a warning
    UNDECIDED = auto()  # it is refused
    PROBABLY_FORMAT = auto()  # it is read in the format, with a warning
    FORMAT = auto()


def judge_metis(text: str, has_ending: bool) -> Verdict:
    """Weigh METIS against a table.

    METIS has a heading of two to four counts, and then a row of neighbours for each vertex. Rows
    of different lengths make no table, so such a file is METIS even if it has a fault.
    """
    first_lines = islice(metis.metis_lines(_head(text)), _FIRST_ROWS)
    rows = [_before_remark(words) for _, words in first_lines if words]
    if not rows or not _could_be_metis_heading(rows[0]):
        return Verdict.TABLE
    first_words = (word for words in rows[:_ROWS_CHECKED_FOR_NUMBERS] for word in words)
    if not has_ending and not all(map(is_decimal, first_words)):
        return Verdict.TABLE
    if _could_be_edge_list(rows):
        return _judge_metis_shaped_like_a_table(text, rows, has_ending)
    if has_ending or _heading_that_counts_the_lines(text) is not None:
        return Verdict.FORMAT
    return Verdict.TABLE


def _could_be_metis_heading(words: list[str]) -> bool:
    return 2 <= len(words) <= 4 and all(map(str.isdecimal, words))


def _could_be_edge_list(rows: list[list[str]]) -> bool:
    """Tell whether all rows are equally long. The first may also be a table's two counts."""
    widths = {len(words) for words in rows[1:]}
    if not widths:
        return True
    if len(widths) > 1 or widths == {1}:
        return False
    return len(rows[0]) == 2 or len(rows[0]) in widths


def _judge_metis_shaped_like_a_table(text: str, rows: list[list[str]], has_ending: bool) -> Verdict:
    """Such a file is METIS only if its counts rule the table out, or if it has no fault at all."""
    first_row = rows[0]
    width = len(rows[-1])
    has_counts_above_wider_rows = len(first_row) == 2 and width > 2
    if has_counts_above_wider_rows and width == 3 and not has_ending:
        vertex_count, edge_count = map(float, first_row)
        if edge_count <= vertex_count:
            return Verdict.TABLE  # three neighbours for each vertex would make more edges

    as_table = Verdict.PROBABLY_TABLE if has_ending else Verdict.TABLE
    heading = _heading_that_counts_the_lines(text)
    if heading is None:
        return as_table
    if has_counts_above_wider_rows:
        row_count = sum(1 for _, words in metis.metis_lines(text) if words) - 1
        if heading.edge_count != row_count:
            return Verdict.FORMAT  # above a table, the second number would count the rows
    if not _is_sound_metis(text):
        return as_table
    is_tiny = heading.vertex_count <= _MOST_VERTICES_BY_CHANCE or heading.edge_count == 0
    if is_tiny and not has_ending:
        return Verdict.PROBABLY_TABLE
    return Verdict.PROBABLY_FORMAT


def _head(text: str) -> str:
    """Return the first whole lines."""
    return text if len(text) <= _HEAD_LENGTH else text[:_HEAD_LENGTH].rpartition("\n")[0]


def _before_remark(words: list[str]) -> list[str]:
    return list(takewhile(lambda word: not word.startswith("#"), words))


def _heading_that_counts_the_lines(text: str) -> metis.Heading | None:
    """Return METIS's heading, if as many lines follow it as it announces vertices."""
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


def judge_or_library(text: str, has_ending: bool) -> Verdict:
    """Two counts are followed by rows of three numbers, and then by a number that stands alone."""
    lines = Lines(text)
    heading = next(lines, (0, []))[1]
    if len(heading) != 2 or not all(map(str.isdigit, heading)):
        return Verdict.TABLE
    if len(next(lines, (0, []))[1]) != 3 or not _LONE_NUMBER.search(text):
        return Verdict.TABLE
    for edge_count, (_, words) in enumerate(lines, start=1):
        if len(words) == 1 and str(edge_count) == heading[1]:
            return Verdict.FORMAT
        if len(words) != 3:
            is_miscounted = len(words) == 1 and _heading_that_counts_the_lines(text) is None
            return Verdict.FORMAT if is_miscounted else Verdict.TABLE
    return Verdict.TABLE


def judge_sif(text: str, has_ending: bool) -> Verdict:
    """Weigh SIF, whose rows are a source, a relation and targets, against a table."""
    rows = [cells for _, cells in islice(sif_rows(_head(text)), _FIRST_ROWS)]
    if not rows or all(re.search("[,;|]", "".join(cells[:2])) for cells in rows):
        return Verdict.TABLE
    if is_row_of_titles(rows[0]) and (len(rows[0]) > 3 or not has_ending):
        return Verdict.TABLE
    if not has_ending and any(cell.startswith('"') for cells in rows for cell in cells):
        return Verdict.TABLE  # only a table puts quotation marks round a cell
    interactions = [cells for cells in rows if len(cells) >= 3]
    has_pairs = any(len(cells) == 2 for cells in rows)
    if has_ending and not interactions:
        return Verdict.PROBABLY_TABLE if has_pairs else Verdict.FORMAT
    if has_ending:
        return _judge_named_sif(rows)
    if has_pairs or not interactions:
        return Verdict.TABLE
    if _starts_with_titles(rows) and not _is_known_relation(interactions[0][1]):
        return Verdict.TABLE
    return _judge_unnamed_sif(interactions, _ends_in_weights(rows))


def _judge_named_sif(rows: list[list[str]]) -> Verdict:
    """The ending is believed, unless the rows are names followed by a column of numbers."""
    if not _ends_in_weights(rows):
        return Verdict.FORMAT
    if all(len(cells) == 3 and _is_known_relation(cells[1]) for cells in rows):
        return Verdict.FORMAT
    has_numbered_sources = any(_is_number(cells[0]) for cells in rows)
    if has_numbered_sources and not _starts_with_titles(rows):
        return Verdict.PROBABLY_FORMAT
    return Verdict.PROBABLY_TABLE


def _judge_unnamed_sif(interactions: list[list[str]], ends_in_weights: bool) -> Verdict:
    """In SIF the second column holds relations, which are not among the nodes on either side."""
    sources = {cells[0] for cells in interactions}
    relations = {cells[1] for cells in interactions}
    targets = {target for cells in interactions for target in cells[2:]}
    if any(map(_is_number, relations)) or not relations.isdisjoint(sources | targets):
        return Verdict.TABLE
    if ends_in_weights and not all(map(str.isdigit, sources | targets)):
        return Verdict.TABLE
    if all(map(_is_known_relation, relations)):
        return Verdict.PROBABLY_FORMAT
    sides_share_nodes = not sources.isdisjoint(targets)
    if not ends_in_weights:
        if sides_share_nodes:
            return Verdict.PROBABLY_FORMAT
        if any(map(_is_number, sources | targets)):
            return Verdict.TABLE  # with weights or numbered rows
        return Verdict.UNDECIDED  # `a likes b` has the same shape as `a b red`
    # As a table, `1 x 2` joins 1 and x with weight 2. Three things would be odd about that table.
    has_parallel_edges = len({tuple(cells[:2]) for cells in interactions}) < len(interactions)
    oddities = sum([sides_share_nodes, has_parallel_edges, len(relations) == 1])
    if oddities >= 2 and len(interactions) > 2:
        return Verdict.UNDECIDED
    return Verdict.PROBABLY_TABLE


def _is_known_relation(word: str) -> bool:
    return word in _CYTOSCAPE_RELATIONS or _RELATION_VERB.fullmatch(word) is not None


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

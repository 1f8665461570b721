"""CSV, TSV and edge lists: one edge on each line, laid out as a `Layout` says."""

import logging
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, count, islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.graph.formats.arcs import lone_arcs
from solver.graph.formats.choices import Choices, OnPreview, TableHead
from solver.graph.formats.dictionary_lists import has_dictionaries, with_weight_column
from solver.graph.formats.edges import check_size
from solver.graph.formats.numerals import is_number, plain_numbers
from solver.graph.formats.table_columns import guess_layout
from solver.graph.formats.table_layout import Layout, head_of, rows_of, trimmed
from solver.graph.formats.text import LineError, all_match, quoted
from solver.graph.formats.weight_choice import ADVICE
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData

_log = logging.getLogger("solver")
_BATCH = 200  # rows at a time: so few that the garbage collector never looks at them
# The first line of a directed graph from SNAP or KONECT, or of a matrix that is not symmetric.
_DIRECTED_BANNER = re.compile(r"# Directed |% ?asym |%%? ?MatrixMarket .*general", re.IGNORECASE)
_WHOLE_NUMBER = r" *(?:0|-?[1-9][0-9]{0,17})(?:\.0)? *"
_NUMPY_FLOAT = re.compile(r"\d\.\d{18}e\+0\d")  # numpy saves even whole numbers like that


def read_table(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    """Guess the layout, read the table by it, and then say what was guessed."""
    if has_dictionaries(text):
        return _read_dictionary_list(text, choices, on_preview)
    head = head_of(text)
    layout = guess_layout(head, choices)
    if on_preview is not None:
        on_preview(TableHead(head, layout))
    instance = parse_table(text, layout, is_ragged=choices.is_unweighted)
    for note in layout.notes:
        _log.warning("%s", note)
    if choices.needs_weights and layout.weight_note:
        _log.warning("%s", layout.weight_note)
    if not choices.undirected and _has_one_way_arcs(text, layout, instance.graph):
        _log.warning(
            "the file says that its edges are directed, but they are taken as undirected; "
            "--undirected confirms that"
        )
    return instance


def refused_head(text: str, problem: str) -> TableHead:
    """Return the preview of a text that is read as a table only if the user says so."""
    head = head_of(text)
    return TableHead(head, guess_layout(head).in_doubt(problem))


def _read_dictionary_list(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    text, attributes = with_weight_column(text, choices, on_preview)
    layout = guess_layout(head_of(text), Choices(choices.columns))
    if layout.weight_note and layout.weight is None:  # but the dictionaries have settled that
        layout = replace(layout, weight=2)
    instance = parse_table(text, layout)
    attributes.warn()
    return instance


def _has_one_way_arcs(text: str, layout: Layout, graph: Graph) -> bool:
    """A table has directions only if it says so, as Gephi's does in a column called Type."""
    has_type = "type" in map(str.lower, layout.titles)
    has_directed_type = has_type and re.search(r"\b[Dd]irected\b", text) is not None
    if not (has_directed_type or _DIRECTED_BANNER.match(text)):
        return False
    return len(lone_arcs(graph.ends, graph.weights.units)) > 0


def parse_table(text: str, layout: Layout, is_ragged: bool = False) -> InstanceData:
    """With `is_ragged`, some rows may end in a number that the first lacks: an unused weight."""
    if layout.doubt:
        raise LineError(*layout.doubt)
    check_size(0, text.count("\n") // 2)  # before anything is stored; empty rows may be half

    # Looking up a new spelling of a name gives it the next number.
    number_of: defaultdict[str, int] = defaultdict(count().__next__)
    ends = array("i")
    lines = array("i")
    weight_words: list[str] = []
    for own_lines, rows in _edge_rows(text, layout, is_ragged):
        ends.extend(map(number_of.__getitem__, _end_cells(rows, layout)))
        lines.extend(own_lines)
        if layout.weight is not None:
            weight_cells = map(itemgetter(layout.weight), rows)
            weight_words.extend(map(str.strip, weight_cells))
    if not lines:
        raise InputError("the table has no edges")
    if layout.weight is None:
        weight_words = ["1"] * len(lines)

    names, vertex_of_spelling = _vertices(list(number_of))
    check_size(len(names), len(lines))
    weights = _weight_column(weight_words, lines, layout).weights()
    pairs = vertex_of_spelling[np.array(ends)].reshape(-1, 2)
    graph = Graph(names, pairs, weights, np.zeros(len(names), np.bool_))
    return InstanceData(graph, lacks_terminals=True)


def _end_cells(rows: Sequence[list[str]], layout: Layout) -> Iterator[str]:
    """Yield the source and the target of each row in turn, without a loop in Python."""
    return chain.from_iterable(map(itemgetter(layout.source, layout.target), rows))


def _weight_column(words: list[str], lines: Sequence[int], layout: Layout) -> WeightColumn:
    def refusal(row: int, problem: str) -> InputError:
        return LineError(lines[row], problem)

    words = plain_numbers(
        words, refusal, layout.decimal_mark, favours_comma=layout.separator == ";"
    )
    column = WeightColumn()
    column.extend(words, lines.__getitem__, advice=f"; correct it, or {ADVICE}")
    return column


def _edge_rows(
    text: str, layout: Layout, is_ragged: bool
) -> Iterator[tuple[Sequence[int], Sequence[list[str]]]]:
    """Yield the lines and the cells of the edges, in batches.

    Only a batch with an odd row is looked at row by row.
    """
    least = layout.needed_columns
    usual_width = len(layout.titles)  # without titles, the first edge will tell
    may_have_remarks = "#" in text or "%" in text
    has_marked_names = may_have_remarks and _has_marked_names(text, layout.separator)

    def are_plain_edges(rows: Sequence[list[str]]) -> bool:
        if usual_width < least or set(map(len, rows)) != {usual_width}:
            return False
        if may_have_remarks and any(cells[0][:1] in "#%" for cells in rows):
            return False
        return all(_end_cells(rows, layout))

    waiting = rows_of(text, layout.separator)
    while batch := list(islice(waiting, _BATCH)):
        lines, rows = zip(*batch, strict=True)
        if lines[0] >= layout.first_line and are_plain_edges(rows):
            yield lines, rows
            continue
        for line, untrimmed in batch:
            cells = trimmed(untrimmed, layout.separator)
            if line < layout.first_line or not cells:
                continue
            if _is_remark(cells, line, layout, has_marked_names):
                continue
            if not usual_width:
                usual_width = len(cells)
            most = max(usual_width, least)
            if is_ragged and is_number(cells[-1]):
                most = max(most, least + 1)
            _check_row(cells, line, layout, least, most)
            yield [line], [cells]


def _has_marked_names(text: str, separator: str) -> bool:
    """Tell whether a name like `#7` stands after a separator, where no remark can start."""
    return separator != " " and re.search(rf"{re.escape(separator)} *#\w", text) is not None


def _is_remark(cells: list[str], line: int, layout: Layout, has_marked_names: bool) -> bool:
    """A row that starts with `#` or `%` is a remark, unless it has all that an edge needs."""
    if not cells[0].startswith(("#", "%")):
        return False
    if layout.separator == " " or len(cells) < layout.needed_columns:
        return True
    mark_stands_alone = cells[0][1:2] in ("", " ")
    lacks_weight = layout.weight is not None and not is_number(cells[layout.weight])
    if mark_stands_alone or lacks_weight:
        return True
    if has_marked_names:
        return False
    raise LineError(line, f"{quoted(cells[0])} may be a name or a remark; rename or delete it")


def _check_row(cells: list[str], line: int, layout: Layout, least: int, most: int) -> None:
    found = quoted(layout.separator.join(cells))
    if len(cells) < least or not (cells[layout.source] and cells[layout.target]):
        wanted = "two ends" if layout.weight is None else "two ends and a weight"
        raise LineError(line, f"expected {wanted}, not {found}")
    if len(cells) > most:
        raise LineError(line, f"{found} has {len(cells)} columns, but the table has {most}")


def _vertices(spellings: list[str]) -> tuple[Sequence[Hashable], NDArray[np.int32]]:
    """Return the vertices' names, and each spelling's vertex. Several may mean the same one."""
    vertex_of: dict[Hashable, int] = {}
    vertices = [vertex_of.setdefault(name, len(vertex_of)) for name in _names(spellings)]
    return tuple(vertex_of), np.array(vertices, np.int32)


def _names(spellings: list[str]) -> Sequence[Hashable]:
    """Return the name that each spelling stands for. If all are whole numbers, they become `int`s.

    pandas writes 7 as 7.0 in a column with a gap. For speed, the spellings are treated as one text.
    """
    joined = "\0".join(spellings)
    if all_match(_WHOLE_NUMBER, joined + "\0", "\0"):
        return list(map(int, joined.replace(".0", "").split("\0")))
    normalised = unicodedata.normalize("NFC", joined).split("\0")
    names = [" ".join(name.split()) for name in normalised]
    if all(_NUMPY_FLOAT.fullmatch(name) and float(name).is_integer() for name in names):
        return [int(float(name)) for name in names]
    if ".0" in joined:
        without_point = {f"{name}.0": name for name in names if name.isdigit()}
        return [without_point.get(name, name) for name in names]
    return names

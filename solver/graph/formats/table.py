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
from solver.graph.formats.edges import MOST_EDGES, check_size
from solver.graph.formats.numerals import is_number, plain_numbers
from solver.graph.formats.table_columns import guess_layout
from solver.graph.formats.table_layout import Layout, head_of, rows_of, trimmed
from solver.graph.formats.text import LineError, all_match, quoted
from solver.graph.formats.weight_choice import ADVICE
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData

_log = logging.getLogger("solver")
_BATCH = 200  # so few that the collector never looks at them
# The first line of a directed graph from SNAP or KONECT, or of a matrix that is not symmetric.
_DIRECTED_BANNER = re.compile(r"# Directed |% ?asym |%%? ?MatrixMarket .*general", re.IGNORECASE)
_WHOLE_NUMBER = r" *(?:0|-?[1-9][0-9]{0,17})(?:\.0)? *"


def read_table(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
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
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    ends_of = itemgetter(layout.source, layout.target)
    ends = array("i")
    lines = array("i")
    words: list[str] = []
    for own_lines, rows in _edge_rows(text, layout, is_ragged):
        ends.extend(map(numbers.__getitem__, chain.from_iterable(map(ends_of, rows))))
        lines.extend(own_lines)
        if layout.weight is not None:
            words += map(str.strip, map(itemgetter(layout.weight), rows))
    if not 0 < len(lines) <= MOST_EDGES:
        check_size(len(numbers), len(lines))
        raise InputError("the table has no edges")
    column = _weight_column(words or ["1"] * len(lines), lines, layout)
    names, renumbered = _names(list(numbers))
    check_size(len(names), len(lines))
    pairs = renumbered[np.array(ends)].reshape(-1, 2)
    graph = Graph(names, pairs, column.weights(), np.zeros(len(names), np.bool_))
    return InstanceData(graph, lacks_terminals=True)


def _weight_column(words: list[str], lines: Sequence[int], layout: Layout) -> WeightColumn:
    def refusal(row: int, problem: str) -> InputError:
        return LineError(lines[row], problem)

    words = plain_numbers(words, refusal, layout.decimal_mark, layout.separator == ";")
    column = WeightColumn()
    column.extend(words, lines.__getitem__, advice=f"; correct it, or {ADVICE}")
    return column


def _edge_rows(
    text: str, layout: Layout, is_ragged: bool
) -> Iterator[tuple[Sequence[int], Sequence[list[str]]]]:
    """Lines and their cells, in batches. Only a batch with an odd row is looked at row by row."""
    least = max(layout.source, layout.target, layout.weight or 0) + 1
    usual = len(layout.titles)
    has_marks = "#" in text or "%" in text
    has_marked_names = (
        layout.separator != " "
        and has_marks
        and bool(re.search(rf"\{layout.separator} *#\w", text))
    )
    waiting = rows_of(text, layout.separator)
    while batch := list(islice(waiting, _BATCH)):
        lines, rows = zip(*batch, strict=True)
        is_even = (
            lines[0] >= layout.first_line and set(map(len, rows)) == {usual} and usual >= least
        )
        if (
            is_even
            and all(chain.from_iterable(map(itemgetter(layout.source, layout.target), rows)))
            and not (has_marks and any(cells[0][:1] in "#%" for cells in rows))
        ):
            yield lines, rows
            continue
        for line, cells in batch:
            cells = trimmed(cells, layout.separator)
            if (
                line >= layout.first_line
                and cells
                and not _is_remark(cells, line, layout, has_marked_names)
            ):
                usual = usual or len(cells)
                most = max(usual, least + (is_ragged and is_number(cells[-1])))
                _check_row(cells, line, layout, least, most)
                yield [line], [cells]


def _is_remark(cells: list[str], line: int, layout: Layout, has_marked_names: bool) -> bool:
    if not cells[0].startswith(("#", "%")):
        return False
    is_too_short = len(cells) <= max(layout.source, layout.target, layout.weight or 0)
    if layout.separator == " " or is_too_short:
        return True
    if cells[0][1:2] in ("", " ") or not (layout.weight is None or is_number(cells[layout.weight])):
        return True
    if has_marked_names:
        return False
    raise LineError(line, f"{quoted(cells[0])} may be a name or a remark; rename or delete it")


def _check_row(cells: list[str], line: int, layout: Layout, least: int, most: int) -> None:
    found = quoted(layout.separator.join(cells))
    if len(cells) < least or not (cells[layout.source] and cells[layout.target]):
        wanted = "two ends" + (" and a weight" if layout.weight is not None else "")
        raise LineError(line, f"expected {wanted}, not {found}")
    if len(cells) > most:
        raise LineError(line, f"{found} has {len(cells)} columns, but the table has {most}")


def _names(spellings: list[str]) -> tuple[Sequence[Hashable], NDArray[np.int32]]:
    """The names, and each spelling's vertex. pandas writes 7 as 7.0 in a column with a gap."""
    joined = "\0".join(spellings) + "\0"
    names: list[Hashable]
    if all_match(_WHOLE_NUMBER, joined, "\0"):
        names = list(map(int, joined.replace(".0", "").split("\0")[:-1]))
    else:
        texts = unicodedata.normalize("NFC", joined).split("\0")[:-1]
        tidy = [" ".join(text.split()) for text in texts]
        if all(re.fullmatch(r"\d\.\d{18}e\+0\d", text) and float(text) % 1 == 0 for text in texts):
            names = [int(float(text)) for text in texts]  # as numpy saves them
        elif ".0\0" in joined:
            short = {f"{name}.0": name for name in tidy if name.isdigit()}
            names = [short.get(name, name) for name in tidy]
        else:
            names = list(tidy)
    numbers: dict[Hashable, int] = {}
    vertices = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int32)
    return tuple(numbers), vertices

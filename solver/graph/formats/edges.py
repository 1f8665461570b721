"""What the readers of numbered edges share: STP, PACE and DIMACS."""

import re
from array import array

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.graph.formats.arcs import directed, pair_arcs, row_kinds, warn_of_unequal_pairs
from solver.graph.formats.choices import NO_CHOICES, AttributeSummary, Choices, OnPreview
from solver.graph.formats.text import LineError, Lines, index_from_one, quoted, whole_number
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.weights import Weights

MOST_VERTICES = 20_000_000
MOST_EDGES = 50_000_000


def limited_count(word: str, line: int, what: str) -> int:
    """Read how many "vertices" or "edges" a file announces."""
    count = whole_number(word, line, f"the number of {what}")
    most = MOST_VERTICES if what == "vertices" else MOST_EDGES
    if count > most:
        raise LineError(line, f"{word} {what} are beyond the limit of {most:,}")
    return count


def check_size(vertices: int, edges: int) -> None:
    if vertices > MOST_VERTICES or edges > MOST_EDGES:
        raise InputError(
            f"the graph is beyond the limit of {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges"
        )


def distinct_edges(ends: NDArray[np.int32], units: NDArray[np.int64]) -> NDArray[np.intp]:
    """Return the first of each set of edges with the same ends and weight."""
    kinds = row_kinds(np.column_stack([np.sort(ends, axis=1), units]))
    _, firsts = np.unique(kinds, return_index=True)
    return np.sort(firsts)


def _end_of_run(mark: str, is_weighted: bool) -> re.Pattern[str]:
    """Return the pattern of a line break after which no plain line like `E 1 2 5` follows."""
    lead = rf"{mark}[ \t]+" if mark else ""
    ends = r"\d{1,9}[ \t]+\d{1,9}"
    weight = r"[ \t]+[\d.]+" if is_weighted else ""
    plain_line = rf"[ \t]*{lead}{ends}{weight}[ \t]*\n"
    return re.compile(rf"\n(?!{plain_line})", re.ASCII | re.IGNORECASE)


def _as_numbers(words: list[str]) -> NDArray[np.int32]:
    return np.fromstring(" ".join(words), np.int32, sep=" ")


class NumberedEdges:
    """Edges between vertices that the file numbers from 1. Their weights have no name."""

    def __init__(self, vertex_count: int, choices: Choices = NO_CHOICES) -> None:
        name = choices.weight_name
        if name is not None:
            raise InputError(
                f"this format's weights have no names, so there is no {quoted(name)}; "
                "leave --weight out, or give --weight none"
            )
        self._vertex_count = vertex_count
        self._choices = choices
        self._ends = array("i")
        self._lines = array("i")
        self._is_arc = bytearray()
        self._weights = WeightColumn()

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, u: str, v: str, weight: str, line: int, is_arc: bool = False) -> None:
        """Add one edge, given by the file's words."""
        self._ends.append(self._vertex(u, line))
        self._ends.append(self._vertex(v, line))
        if self._choices.is_unweighted:
            weight = "1"
        self._weights.extend([weight], lambda _: line)
        self._note_lines(range(line, line + 1), is_arc)

    def add_run(self, lines: Lines, mark: str, is_weighted: bool) -> None:
        """Take, many at a time, the plain lines that follow. `mark` is their letter, if any.

        Nearly all lines of a large file come this way, which is much faster than one by one.
        """
        end_of_run = _end_of_run(mark, is_weighted)
        source_column = 1 if mark else 0
        width = source_column + (3 if is_weighted else 2)
        while run := lines.take_until(end_of_run):
            first_line, words = run
            sources = words[source_column::width]
            targets = words[source_column + 1 :: width]
            if is_weighted and not self._choices.is_unweighted:
                weights = words[source_column + 2 :: width]
            else:
                weights = ["1"] * len(sources)
            self._add_columns(sources, targets, weights, first_line, is_arc=mark == "a")

    def _add_columns(
        self, sources: list[str], targets: list[str], weights: list[str], first: int, is_arc: bool
    ) -> None:
        """Add the edges of consecutive lines, of which `first` is the first."""
        ends = np.column_stack([_as_numbers(sources), _as_numbers(targets)])
        is_out_of_range = ((ends < 1) | (ends > self._vertex_count)).any(axis=1)
        if is_out_of_range.any():
            row = int(is_out_of_range.argmax())
            for word in (sources[row], targets[row]):
                self._vertex(word, first + row)  # this raises the error
        self._ends.frombytes((ends - 1).tobytes())
        self._weights.extend(weights, lambda row: first + row)
        self._note_lines(range(first, first + len(ends)), is_arc)

    def _vertex(self, word: str, line: int) -> int:
        return index_from_one(word, self._vertex_count, line, "vertex")

    def _note_lines(self, lines: range, is_arc: bool) -> None:
        self._lines.extend(lines)
        self._is_arc += bytes([is_arc]) * len(lines)
        check_size(0, len(self))

    def undirected(self, on_preview: OnPreview = None) -> tuple[NDArray[np.int32], Weights]:
        """Return the ends and the weights of the edges, in which two opposite arcs are one edge."""
        ends = np.array(self._ends, np.int32).reshape(-1, 2)
        pairing = pair_arcs(ends, self._weights, np.array(self._is_arc, np.bool_))
        if len(pairing.one_way):
            if on_preview is not None:
                on_preview(AttributeSummary((), None, has_one_way_arcs=True, edge_count=len(self)))
            if not self._choices.undirected:
                arc = pairing.one_way[0]
                source, target = ends[arc] + 1
                raise LineError(self._lines[arc], directed(source, target))
            warn_of_unequal_pairs(pairing, self._choices)
        return ends[pairing.stays], pairing.weights

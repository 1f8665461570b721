"""What the readers of numbered edges share: STP, PACE and DIMACS."""

import re
from array import array
from collections.abc import Iterable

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
    count = whole_number(word, line, f"the number of {what}")
    if count > (most := MOST_VERTICES if what == "vertices" else MOST_EDGES):
        raise LineError(line, f"{word} {what} are beyond the limit of {most:,}")
    return count


def check_size(vertices: int, edges: int) -> None:
    if vertices > MOST_VERTICES or edges > MOST_EDGES:
        raise InputError(
            f"the graph is beyond the limit of {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges"
        )


def distinct_edges(ends: NDArray[np.int32], units: NDArray[np.int64]) -> NDArray[np.intp]:
    """The first of each set of edges with the same ends and weight."""
    kinds = row_kinds(np.column_stack([np.sort(ends, axis=1), units]))
    return np.sort(np.unique(kinds, return_index=True)[1])


class NumberedEdges:
    """Edges between vertices that the file numbers from 1. Their weights have no name."""

    def __init__(self, vertex_count: int, choices: Choices = NO_CHOICES) -> None:
        if (name := choices.weight_name) is not None:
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
        self._ends.extend(index_from_one(w, self._vertex_count, line, "vertex") for w in (u, v))
        self._weights.extend(["1" if self._choices.is_unweighted else weight], lambda _: line)
        self._note([line], 1, is_arc)

    def add_run(self, lines: Lines, mark: str, is_weighted: bool) -> None:
        """Take, many at a time, the plain lines that follow. `mark` is their letter, if any."""
        lead = rf"{mark}[ \t]+" if mark else ""
        weight = r"[ \t]+[\d.]+" if is_weighted else ""
        plain_line = rf"[ \t]*{lead}\d{{1,9}}[ \t]+\d{{1,9}}{weight}[ \t]*\n"
        end_of_run = re.compile(rf"\n(?!{plain_line})", re.ASCII | re.IGNORECASE)
        width = 2 + bool(mark) + is_weighted
        while run := lines.take_until(end_of_run):
            first, words = run
            columns = [words[column::width] for column in range(bool(mark), width)]
            ends = np.column_stack(
                [np.fromstring(" ".join(column), np.int32, sep=" ") for column in columns[:2]]
            )
            for row in np.flatnonzero(((ends < 1) | (ends > self._vertex_count)).any(axis=1))[:1]:
                self.add(columns[0][row], columns[1][row], "1", first + row)  # which says why not
            self._ends.frombytes((ends - 1).tobytes())
            has_weights = is_weighted and not self._choices.is_unweighted
            self._weights.extend(columns[2] if has_weights else ["1"] * len(ends), first.__add__)
            self._note(range(first, first + len(ends)), len(ends), mark == "a")

    def _note(self, lines: Iterable[int], count: int, is_arc: bool) -> None:
        self._lines.extend(lines)
        self._is_arc += bytes([is_arc]) * count
        check_size(0, len(self))

    def undirected(self, on_preview: OnPreview = None) -> tuple[NDArray[np.int32], Weights]:
        """The ends and the weights of the edges, in which two opposite arcs are one edge."""
        ends = np.array(self._ends, np.int32).reshape(-1, 2)
        pairing = pair_arcs(ends, self._weights, np.array(self._is_arc, np.bool_))
        if len(pairing.one_way):
            if on_preview is not None:
                on_preview(AttributeSummary((), None, True, len(self)))
            if not self._choices.undirected:
                arc = pairing.one_way[0]
                raise LineError(self._lines[arc], directed(*(ends[arc] + 1)))
            warn_of_unequal_pairs(pairing, self._choices)
        return ends[pairing.stays], pairing.weights

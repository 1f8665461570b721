"""What the readers of numbered edges share: STP, PACE and DIMACS."""

import re
from array import array
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.formats.text import LineError, Lines, index_from_one, whole_number
from solver.formats.weight_column import WeightColumn
from solver.weights import Weights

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


def directed(u: object, v: object) -> str:
    return (
        f"the arc from {u} to {v} has no twin of equal weight, so this is a directed instance; "
        "Bagwise solves the undirected problem"
    )


def lone_arcs(ends: NDArray[np.int32], units: NDArray[np.int64]) -> NDArray[np.intp]:
    """The arcs that have no twin of equal weight."""
    arcs = np.column_stack([ends, units])
    kinds = _kinds(np.vstack([arcs, arcs[:, [1, 0, 2]]]))
    return np.flatnonzero(~np.isin(kinds[len(arcs) :], kinds[: len(arcs)]))


def distinct_edges(ends: NDArray[np.int32], units: NDArray[np.int64]) -> NDArray[np.intp]:
    """The first of each set of edges with the same ends and weight."""
    kinds = _kinds(np.column_stack([np.sort(ends, axis=1), units]))
    return np.sort(np.unique(kinds, return_index=True)[1])


def _kinds(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """A number for each row, which equal rows share."""
    order = np.lexsort((rows[:, 2], rows[:, 0] << 32 | rows[:, 1]))
    kinds = np.zeros(len(rows), np.int64)
    kinds[order[1:]] = np.diff(rows[order], axis=0).any(axis=1).cumsum()
    return kinds


class NumberedEdges:
    """Edges between vertices that the file numbers from 1."""

    def __init__(self, vertex_count: int) -> None:
        self._vertex_count = vertex_count
        self._ends, self._lines, self._is_arc = array("i"), array("i"), bytearray()
        self._weights = WeightColumn()

    def __len__(self) -> int:
        return len(self._lines)

    def add(self, u: str, v: str, weight: str, line: int, is_arc: bool = False) -> None:
        self._ends.extend(index_from_one(w, self._vertex_count, line, "vertex") for w in (u, v))
        self._weights.extend([weight], lambda _: line)
        self._note([line], 1, is_arc)

    def add_run(self, lines: Lines, mark: str, is_weighted: bool) -> None:
        """Take, many at a time, the plain lines that follow. `mark` is their letter, if any."""
        lead, weight = mark and rf"{mark}[ \t]++", r"[ \t]++[\d.]++" * is_weighted
        line = rf"[ \t]*+{lead}\d{{1,9}}+[ \t]++\d{{1,9}}+{weight}[ \t]*+\n"
        pattern = re.compile(f"(?:{line}){{1,30000}}+", re.ASCII | re.IGNORECASE)
        width = 2 + bool(mark) + is_weighted
        while run := lines.take(pattern):
            first, words = run
            columns = [words[column::width] for column in range(bool(mark), width)]
            ends = np.column_stack(
                [np.fromstring(" ".join(c), np.int32, sep=" ") for c in columns[:2]]
            )
            for row in np.flatnonzero(((ends < 1) | (ends > self._vertex_count)).any(axis=1))[:1]:
                self.add(columns[0][row], columns[1][row], "1", first + row)  # which says why not
            self._ends.frombytes((ends - 1).tobytes())
            self._weights.extend(columns[2] if is_weighted else ["1"] * len(ends), first.__add__)
            self._note(range(first, first + len(ends)), len(ends), mark == "a")

    def _note(self, lines: Iterable[int], count: int, is_arc: bool) -> None:
        self._lines.extend(lines)
        self._is_arc += bytes([is_arc]) * count
        check_size(0, len(self))

    def undirected(self) -> tuple[NDArray[np.int32], Weights]:
        """Two arcs of equal weight are one edge."""
        ends, weights = np.array(self._ends, np.int32).reshape(-1, 2), self._weights.weights()
        is_arc = np.array(self._is_arc, np.bool_)
        arcs = np.flatnonzero(is_arc)
        for arc in arcs[lone_arcs(ends[arcs], weights.units[arcs])][:1]:
            raise LineError(self._lines[arc], directed(*(ends[arc] + 1)))
        stays = ~is_arc | (ends[:, 0] < ends[:, 1])
        return ends[stays], weights.of(stays)

"""METIS's graph files, which Chaco, KaHIP and the tenth DIMACS challenge use too.

A heading `VERTICES EDGES [FMT [NCON]]` is followed by one line for each vertex, which lists its
neighbours. So each edge appears twice, and an isolated vertex has an empty line.
"""

import logging
import re
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.graph.formats.arcs import lone_arcs
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import check_size, limited_count
from solver.graph.formats.raw_lines import numbered_lines
from solver.graph.formats.text import Line, LineError, index_from_one, quoted, whole_number
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import Weights


class Heading(NamedTuple):
    """A vertex's line starts with its size and its weights, if the file has those."""

    line: int
    vertex_count: int
    edge_count: int
    has_vertex_sizes: bool
    weights_per_vertex: int
    has_edge_weights: bool

    @property
    def leading_numbers(self) -> int:
        sizes = 1 if self.has_vertex_sizes else 0
        return sizes + self.weights_per_vertex

    @property
    def numbers_per_neighbour(self) -> int:
        return 2 if self.has_edge_weights else 1


def read_metis(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    if choices.weight_name is not None:
        raise InputError(
            f"the weights of METIS have no names, so there is no {quoted(choices.weight_name)}; "
            "leave --weight out, or give --weight none"
        )
    lines = metis_lines(text)
    heading = read_heading(lines)
    is_weighted = heading.has_edge_weights and not choices.is_unweighted
    ends, weights = read_edges(heading, lines, is_weighted)
    if heading.leading_numbers and choices.needs_weights:
        logging.getLogger("solver").warning("the vertices' weights and sizes are not used")
    count = heading.vertex_count
    graph = Graph(range(1, count + 1), ends, weights, np.zeros(count, np.bool_))
    return InstanceData(graph, lacks_terminals=True)


def metis_lines(text: str) -> Iterator[Line]:
    """Yield the words of every line that is no comment, be it empty."""
    for line, content in numbered_lines(text):
        if not content.lstrip().startswith(("%", "#")):
            yield line, content.split()


def read_heading(lines: Iterator[Line]) -> Heading:
    """FMT's three digits say if there are vertex sizes, vertex weights and edge weights."""
    line, words = next(((line, words) for line, words in lines if words), (1, []))
    if not 2 <= len(words) <= 4:
        raise LineError(line, "expected METIS's heading 'VERTICES EDGES [FMT [NCON]]'")
    vertex_count = limited_count(words[0], line, "vertices")
    edge_count = limited_count(words[1], line, "edges")
    digits = words[2] if len(words) > 2 else "0"
    if not re.fullmatch("[01]{1,3}", digits):
        raise LineError(line, f"FMT must be up to three digits 0 or 1, not {quoted(digits)}")
    has_sizes, has_vertex_weights, has_edge_weights = (digit == "1" for digit in digits.zfill(3))
    announced = whole_number(words[3], line, "NCON") if len(words) > 3 else 0
    if announced and not has_vertex_weights:
        raise LineError(line, "NCON counts the weights of a vertex, but FMT says there are none")
    weights_per_vertex = announced or int(has_vertex_weights)
    return Heading(line, vertex_count, edge_count, has_sizes, weights_per_vertex, has_edge_weights)


def read_edges(
    heading: Heading, lines: Iterator[Line], is_weighted: bool
) -> tuple[NDArray[np.int32], Weights]:
    """Read the vertices' lines. Unless `is_weighted`, every edge weighs 1."""
    targets = array("i")
    degrees = array("i")  # of the vertices that have been read
    line_of_vertex = array("i")
    column = WeightColumn()
    for line, words in lines:
        if len(degrees) == heading.vertex_count:
            if words:
                problem = f"{heading.vertex_count} vertices are announced, but more lines follow"
                raise LineError(line, f"in METIS's format each line is a vertex; {problem}")
            continue
        neighbours = _neighbours(heading, words, line)
        if len(degrees) in neighbours:
            raise LineError(line, f"vertex {len(degrees) + 1} lists itself, which METIS forbids")
        if is_weighted:
            _add_weights(column, words[heading.leading_numbers + 1 :: 2], line)
        targets.extend(neighbours)
        degrees.append(len(neighbours))
        line_of_vertex.append(line)
        check_size(0, len(targets) // 2)
    # Editors drop the empty lines of the last vertices, so missing lines alone are no fault.
    may_lack_only_empty_lines = not heading.leading_numbers and max(targets, default=0) < len(
        degrees
    )
    if len(degrees) < heading.vertex_count and not may_lack_only_empty_lines:
        problem = f"{heading.vertex_count} vertices are announced, but {len(degrees)} lines follow"
        raise LineError(heading.line, f"in METIS's format each line is a vertex; {problem}")
    if not is_weighted:
        _add_weights(column, ["1"] * len(targets), heading.line)
    sources = np.repeat(np.arange(len(degrees), dtype=np.int32), degrees)
    arcs = np.column_stack([sources, np.array(targets, np.int32)])
    return _paired(heading, arcs, column.weights(), line_of_vertex)


def _paired(
    heading: Heading, arcs: NDArray[np.int32], weights: Weights, line_of_vertex: Sequence[int]
) -> tuple[NDArray[np.int32], Weights]:
    """Make one edge of each two arcs. Every arc must have its twin, and the count must be right."""
    lone = lone_arcs(arcs, weights.units)
    if len(lone):
        source, target = arcs[lone[0]] + 1
        alike = " with the same weight" if heading.has_edge_weights else ""
        problem = f"vertex {source} lists {target}, but {target} does not list {source}{alike}"
        raise LineError(line_of_vertex[source - 1], f"{problem}, as METIS's format requires")
    stays = arcs[:, 0] < arcs[:, 1]
    listed = int(stays.sum())
    if heading.edge_count not in (listed, 2 * listed):  # some programs count both directions
        problem = f"{heading.edge_count} edges are announced, but {listed} are listed"
        raise LineError(heading.line, problem)
    return arcs[stays], weights.of(stays)


def _add_weights(column: WeightColumn, words: list[str], line: int) -> None:
    if words:
        column.extend(words, lambda _: line)


def _neighbours(heading: Heading, words: list[str], line: int) -> list[int]:
    """Return the vertices, numbered from 0, that one line lists."""
    if len(words) < heading.leading_numbers:
        wanted = f"{heading.leading_numbers} numbers for the vertex's size and weights"
        raise LineError(line, f"expected {wanted}, as METIS's heading says")
    for word in words[: heading.leading_numbers]:
        whole_number(word, line, "a vertex's size or weight")
    entries = words[heading.leading_numbers :]
    if len(entries) % heading.numbers_per_neighbour:
        raise LineError(line, "expected a weight after each neighbour, as METIS's heading says")
    return [
        index_from_one(word, heading.vertex_count, line, "vertex")
        for word in entries[:: heading.numbers_per_neighbour]
    ]

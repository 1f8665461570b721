"""Graphs under a `p` line: PACE 2016 and 2017's `.gr`, and DIMACS's `.col` and road networks."""

import numpy as np

from solver.errors import InputError
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import NumberedEdges, distinct_edges, limited_count
from solver.graph.formats.text import Line, LineError, Lines, quoted
from solver.graph.instance import Graph, InstanceData


def read_dimacs(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    """An edge counts once, however often it is listed."""
    lines = Lines(text)
    start, heading = _heading(lines)
    _, variant, vertex_word, edge_word = heading
    vertex_count = limited_count(vertex_word, start, "vertices")
    announced = limited_count(edge_word, start, "edges")
    edges = NumberedEdges(vertex_count, choices)
    _read_edges(lines, edges)
    ends, weights = edges.undirected(on_preview)
    distinct = distinct_edges(ends, weights.units)

    right_counts = [len(edges), len(distinct)]
    if variant.lower() != "tw":
        right_counts.append(2 * len(distinct))  # some DIMACS files count both directions
    if announced not in right_counts:
        raise LineError(start, f"{announced} edges are announced, but {len(edges)} are listed")
    names = range(1, vertex_count + 1)
    graph = Graph(names, ends[distinct], weights.of(distinct), np.zeros(vertex_count, np.bool_))
    return InstanceData(graph, lacks_terminals=True)


def _heading(lines: Lines) -> Line:
    for line, words in lines:
        if words[0].lower() == "p":
            if len(words) != 4:
                raise LineError(line, "expected 'p FORMAT VERTICES EDGES'")
            return line, words
    raise InputError("found no line 'p FORMAT VERTICES EDGES'")


def _read_edges(lines: Lines, edges: NumberedEdges) -> None:
    """Each line is `[e | a] FROM TO [WEIGHT]`, where `a` marks an arc."""
    for line, words in lines:
        mark = words[0].lower()
        if mark in ("c", "n"):  # a comment, or a colouring problem's vertex weight
            continue
        if mark in ("e", "a"):
            numbers = words[1:]
        else:
            mark = ""
            numbers = words
        if len(numbers) not in (2, 3):
            raise LineError(line, f"expected an edge's two ends, not {quoted(' '.join(words))}")
        is_weighted = len(numbers) == 3
        weight = numbers[2] if is_weighted else "1"
        edges.add(numbers[0], numbers[1], weight, line, is_arc=mark == "a")
        edges.add_run(lines, mark, is_weighted)

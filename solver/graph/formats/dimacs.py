"""Graphs under a `p` line: PACE 2016 and 2017's `.gr`, and DIMACS's `.col` and road networks."""

import numpy as np

from solver.errors import InputError
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import NumberedEdges, distinct_edges, limited_count
from solver.graph.formats.text import LineError, Lines, quoted
from solver.graph.instance import Graph, InstanceData


def read_dimacs(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    lines = Lines(text)
    start, header = next((entry for entry in lines if entry[1][0].lower() == "p"), (0, []))
    if not header:
        raise InputError("found no line 'p FORMAT VERTICES EDGES'")
    if len(header) != 4:
        raise LineError(start, "expected 'p FORMAT VERTICES EDGES'")
    count = limited_count(header[2], start, "vertices")
    announced = limited_count(header[3], start, "edges")
    edges = NumberedEdges(count, choices)
    for line, words in lines:
        mark = words[0].lower()
        if mark in ("c", "n"):  # a comment, or a colouring problem's vertex weight
            continue
        mark = mark if mark in ("e", "a") else ""
        values = words[bool(mark) :]
        if len(values) not in (2, 3):
            raise LineError(line, f"expected an edge's two ends, not {quoted(' '.join(words))}")
        edges.add(values[0], values[1], [*values, "1"][2], line, is_arc=mark == "a")
        edges.add_run(lines, mark, len(values) == 3)
    ends, weights = edges.undirected(on_preview)
    distinct = distinct_edges(ends, weights.units)
    is_doubled = header[1].lower() != "tw" and announced == 2 * len(distinct)
    if announced not in (len(edges), len(distinct)) and not is_doubled:
        raise LineError(start, f"{announced} edges are announced, but {len(edges)} are listed")
    graph = Graph(range(1, count + 1), ends[distinct], weights.of(distinct), np.zeros(count, bool))
    return InstanceData(graph, lacks_terminals=True)

"""The Steiner instances of Beasley's OR-Library, such as `steinb1.txt`.

A file holds `VERTICES EDGES`, a line `FROM TO WEIGHT` for each edge, the number of terminals on a
line of its own, and then the terminals on as many lines as they need.
"""

import numpy as np
from numpy.typing import NDArray

from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import NumberedEdges, limited_count
from solver.graph.formats.text import Line, LineError, Lines, index_from_one, quoted, whole_number
from solver.graph.instance import Graph, InstanceData


def read_or_library(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    lines = Lines(text)
    start, heading = next(lines, (1, []))
    if len(heading) != 2:
        raise LineError(start, "expected OR-Library's heading 'VERTICES EDGES'")
    count = limited_count(heading[0], start, "vertices")
    announced = limited_count(heading[1], start, "edges")
    edges = NumberedEdges(count, choices)
    for line, words in lines:
        if len(words) == 1:
            break
        if len(words) != 3:
            raise LineError(line, f"expected 'FROM TO WEIGHT', not {quoted(' '.join(words))}")
        edges.add(words[0], words[1], words[2], line)
        edges.add_run(lines, mark="", is_weighted=True)
    else:
        raise LineError(start, "the number of terminals does not follow the edges")
    if len(edges) != announced:
        problem = f"{announced} edges are announced, but {len(edges)} are listed before line {line}"
        raise LineError(start, f"{problem}, where OR-Library's format has the number of terminals")
    is_terminal = _terminals((line, words), lines, count)
    ends, weights = edges.undirected()
    return InstanceData(Graph(range(1, count + 1), ends, weights, is_terminal))


def _terminals(heading: Line, lines: Lines, vertex_count: int) -> NDArray[np.bool_]:
    start, (word,) = heading
    announced = whole_number(word, start, "the number of terminals")
    is_terminal = np.zeros(vertex_count, np.bool_)
    listed = 0
    for line, words in lines:
        listed += len(words)
        if listed > announced:
            problem = f"more follows the {announced} terminals; a file may hold one instance only"
            raise LineError(line, problem)
        for word in words:
            is_terminal[index_from_one(word, vertex_count, line, "terminal")] = True
    if listed < announced:
        raise LineError(start, f"{announced} terminals are announced, but {listed} are listed")
    return is_terminal

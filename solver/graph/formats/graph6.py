"""nauty's graph6 and sparse6, which pack a graph into one line. Vertices are numbered from 0.

Each character holds six bits. networkx unpacks them, once the counts are known to be tame.
"""

import math
import re

import networkx as nx
from networkx.readwrite.graph6 import data_to_n

from solver.graph.formats.attributed import instance_of
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edges import limited_count
from solver.graph.formats.mixed_graph import check_edge_count, check_unlisted_vertices, second_graph
from solver.graph.formats.raw_lines import numbered_lines
from solver.graph.formats.text import LineError, quoted
from solver.graph.instance import InstanceData

_BITS_PER_CHARACTER = 6
_FIRST_CODE = 63  # the character "?" stands for six zeros


def read_graph6(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    line, packed = _only_line(text)
    is_sparse = packed.startswith(":")
    body = packed.removeprefix(":")
    stray = re.search("[^?-~]", body)
    if stray:
        raise LineError(line, f"{quoted(stray[0])} is no character of graph6 or sparse6")
    try:
        announced, edge_bits = data_to_n([ord(character) - _FIRST_CODE for character in body])
    except IndexError:
        raise LineError(line, "the line ends within the number of vertices") from None
    count = limited_count(str(announced), line, "vertices")
    if is_sparse:
        bits_per_edge = 1 + max(count - 1, 1).bit_length()  # a flag, and a vertex's number
        most_edges = _BITS_PER_CHARACTER * len(edge_bits) // bits_per_edge
        check_edge_count(most_edges, line)
        check_unlisted_vertices(count - 2 * most_edges, line)
        graph = nx.from_sparse6_bytes(packed.encode())
    else:
        pairs = count * (count - 1) // 2  # each has one bit
        needed = math.ceil(pairs / _BITS_PER_CHARACTER)
        if len(edge_bits) != needed:
            problem = f"{count} vertices need {needed} characters of edges, not {len(edge_bits)}"
            raise LineError(line, f"in graph6, {problem}")
        check_edge_count(sum(map(int.bit_count, edge_bits)), line)
        graph = nx.from_graph6_bytes(packed.encode())
    return instance_of(nx.MultiGraph(graph), choices, on_preview)


def _only_line(text: str) -> tuple[int, str]:
    """Return the line that holds the graph, without the heading that may precede it."""
    found = None
    for line, content in numbered_lines(text):
        packed = content.strip().removeprefix(">>graph6<<").removeprefix(">>sparse6<<")
        if packed and found:
            raise second_graph(line)
        if packed:
            found = line, packed
    if found is None:
        raise LineError(1, "no graph follows the heading")
    return found

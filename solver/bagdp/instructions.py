"""The instruction queue: a nice decomposition with colours in place of vertices.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.1. An engine runs the
queue on a stack of tables and never sees the graph.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.instance import Graph

Records = np.recarray[Any, Any]

LARGEST_BAG = 16

INSTRUCTION = np.dtype(
    [
        ("weight", np.int64),
        ("edge", np.int32),
        ("kind", np.int8),
        ("colour", np.int8),  # of the vertex, or of one end of the edge
        ("other", np.int8),  # the colour of the edge's other end
        ("terminal", np.bool_),
        ("closed", np.bool_),  # every terminal is forgotten here or below
    ],
    align=True,
)

FIGURES = np.dtype(
    [
        ("rows", np.int64),
        ("pairs", np.int64),
        ("nanoseconds", np.int64),
        # Candidate rows that were dropped, by reason:
        ("stranded", np.int64),  # a forgotten vertex was alone in its block
        ("duplicate", np.int64),  # another row has the same partition and is no dearer
        ("dependent", np.int64),  # table reduction found that cheaper rows represent it
    ]
)


@dataclass(frozen=True, eq=False)
class Queue:
    instructions: Records
    colours: int
    depth: int  # the most tables on the stack at one time
    cost_factor: int  # see `Weights.positive`


def instruction_queue(graph: Graph, nice: NiceDecomposition) -> Queue:
    instructions = np.zeros(len(nice), INSTRUCTION).view(np.recarray)
    instructions.kind = nice.kind

    on_vertex = (nice.kind == Kind.INTRODUCE) | (nice.kind == Kind.FORGET)
    vertices = nice.subject[on_vertex]
    instructions.colour[on_vertex] = nice.colour[vertices]
    instructions.terminal[on_vertex] = graph.is_terminal[vertices]

    on_edge = nice.kind == Kind.EDGE
    edges = nice.subject[on_edge]
    weights, cost_factor = graph.weights.positive()
    instructions.edge[on_edge] = edges
    instructions.weight[on_edge] = weights[edges]
    instructions.colour[on_edge], instructions.other[on_edge] = nice.colour[graph.ends[edges]].T

    forgotten = np.r_[0, np.cumsum(instructions.terminal & (nice.kind == Kind.FORGET))]
    instructions.closed = forgotten[1:] - forgotten[nice.first] == forgotten[-1]

    height = np.cumsum(nice.kind == Kind.LEAF) - np.cumsum(nice.kind == Kind.JOIN)
    return Queue(instructions, nice.decomposition.largest_bag, int(height.max()), cost_factor)

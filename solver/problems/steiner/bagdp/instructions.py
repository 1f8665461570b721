"""The instruction queue: a nice decomposition with slots in place of vertices.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.1. An engine runs the
queue on a stack of tables and never sees the graph.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind
from solver.decomposition.shape import Shape
from solver.dp.run import Records
from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bagdp import lookahead
from solver.problems.steiner.costs.model import SteinerJoincosts

PLENTY = 127  # of edges to come

INSTRUCTION = np.dtype(
    [
        ("weight", np.int64),
        ("first_feasible", np.int64),  # the subsets that may be used here; see `Queue.feasible`
        ("feasible_count", np.int32),  # 0 if any may
        ("edge", np.int32),
        ("slots", np.uint16),
        ("exhausted", np.uint16),  # the vertices that this is the last bag of
        ("required", np.uint16),  # if not 0, one of these vertices must be used
        ("kind", np.int8),
        ("slot", np.int8),  # of the vertex, or of one end of the edge
        ("other", np.int8),  # the slot of the edge's other end
        ("edges_left", np.int8),  # above the last join; otherwise PLENTY
        ("defers", np.bool_),  # table reduction is left to a step just above
        ("terminal", np.bool_),
        ("closed", np.bool_),  # every terminal is forgotten here or below
    ],
    align=True,
)


@dataclass(frozen=True, eq=False)
class Queue:
    instructions: Records
    feasible: NDArray[np.uint16]  # subsets of whole bags; a node may use what they have of its own
    weights: NDArray[np.int64]  # of the edges
    cost_factor: int  # see `Weights.positive`
    slots: int
    depth: int  # the most tables on the stack at one time


def instruction_queue(graph: Graph, shape: Shape, options: Options) -> Queue:
    nice = shape.nice
    instructions = np.zeros(len(nice), INSTRUCTION).view(np.recarray)
    instructions.kind, instructions.slots = nice.kind, nice.slots

    on_vertex = (nice.kind == Kind.INTRODUCE) | (nice.kind == Kind.FORGET)
    vertices = nice.subject[on_vertex]
    instructions.slot[on_vertex] = nice.slot[vertices]
    instructions.terminal[on_vertex] = graph.is_terminal[vertices]

    on_edge = nice.kind == Kind.EDGE
    edges = nice.subject[on_edge]
    weights, cost_factor = graph.weights.positive()
    instructions.edge[on_edge] = edges
    instructions.weight[on_edge] = weights[edges]
    instructions.slot[on_edge], instructions.other[on_edge] = nice.slot[graph.ends[edges]].T

    forgotten = np.r_[0, np.cumsum(instructions.terminal & (nice.kind == Kind.FORGET))]
    forgotten_below = forgotten[1:] - forgotten[nice.first]
    instructions.closed = forgotten_below == forgotten[-1]

    if options["table-reduction"] == "by-level":
        # An edge adds few dependent rows, so where a forget node follows soon, that sees to them.
        above, next_above = (np.roll(nice.kind, -distance) for distance in (1, 2))
        soon = (above == Kind.FORGET) | (above == Kind.EDGE) & (next_above == Kind.FORGET)
        instructions.defers = on_edge & soon

    edges_left = np.full(len(nice), PLENTY)
    if options["last-join"] and (last := lookahead.last_join(nice)):
        edges_left[last.node] = min(last.edges_above, PLENTY)
    instructions.edges_left = edges_left
    if options["last-bags"]:
        instructions.exhausted = lookahead.exhausted_vertices(graph, nice)
    if options["vertex-constraints"]:
        instructions.required = lookahead.constraints(graph, shape, forgotten_below)
    assert isinstance(shape.joincosts, SteinerJoincosts)
    feasible = shape.joincosts.feasible
    if options["infeasible-subsets"]:
        instructions.first_feasible = feasible.first[nice.home]
        instructions["feasible_count"] = feasible.counts[nice.home]

    height = np.cumsum(nice.kind == Kind.LEAF) - np.cumsum(nice.kind == Kind.JOIN)
    slots = nice.decomposition.largest_bag
    return Queue(instructions, feasible.subsets, weights, cost_factor, slots, int(height.max()))

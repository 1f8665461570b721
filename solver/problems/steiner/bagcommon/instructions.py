"""The instruction queue is a nice decomposition with slots in place of vertices.

A *slot* is a small number that a vertex shares with no other vertex of its bags. Each node of the
nice decomposition becomes one instruction, and children come before their parent. An engine runs
the queue on a stack of tables: an instruction pops its children's tables and pushes its own. The
instructions hold all that the engine needs, so it never sees the graph.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 4.1.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.shape import Shape
from solver.dp.run import Records
from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bagcommon import lookahead
from solver.problems.steiner.costs.model import SteinerJoincosts

PLENTY_OF_EDGES = 127  # So many edges could connect any bag, so they rule nothing out.

INSTRUCTION = np.dtype(
    [
        ("weight", np.int64),  # of the edge
        # These give the range of `Queue.feasible` that applies here. An empty one allows any set.
        ("first_feasible", np.int64),
        ("feasible_count", np.int32),
        ("edge", np.int32),  # the edge's number in the graph
        ("slots", np.uint16),  # the node's vertices, as a bit mask
        ("exhausted", np.uint16),  # the vertices whose last edge is accounted for at this node
        ("required", np.uint16),  # Unless this is 0, a row must use one of these vertices.
        ("kind", np.int8),  # a `Kind`
        ("slot", np.int8),  # of the vertex, or of one end of the edge
        ("other", np.int8),  # the slot of the edge's other end
        ("edges_left", np.int8),  # The last join has the edges above it, and others have plenty.
        ("defers", np.bool_),  # Table reduction is left to a node just above.
        ("terminal", np.bool_),  # The vertex is a terminal.
        ("closed", np.bool_),  # Every terminal is forgotten here or below.
    ],
    align=True,
)


@dataclass(frozen=True, eq=False)
class Queue:
    """A queue has one instruction for each node, and what the instructions refer to.

    `feasible` lists, bag by bag, the sets of vertices that some Steiner tree uses. A node holds a
    part of a bag, and may use whatever one of the bag's sets has of that part.
    """

    instructions: Records
    feasible: NDArray[np.uint16]
    weights: NDArray[np.int64]  # of the edges, all positive
    cost_factor: int  # Dividing by this gives a cost in the graph's units; see `Weights.positive`.
    slots: int  # how many slots there are
    depth: int  # the most tables on the stack at one time


def instruction_queue(graph: Graph, shape: Shape, options: Options) -> Queue:
    """Turn a nice decomposition into instructions, marked for the rules that the options choose."""
    nice = shape.nice
    weights, cost_factor = graph.weights.positive()
    instructions = _plain_instructions(graph, nice, weights)

    forgets_terminal = instructions.terminal & (nice.kind == Kind.FORGET)
    forgotten_before = np.r_[0, np.cumsum(forgets_terminal)]
    forgotten_below = forgotten_before[1:] - forgotten_before[nice.first]
    terminal_count = forgotten_before[-1]
    instructions.closed = forgotten_below == terminal_count

    if options["table-reduction"] == "by-level":
        instructions.defers = _edges_soon_followed_by_forget(nice)
    if options["last-join"]:
        last_join = lookahead.last_join(nice)
        if last_join is not None:
            instructions.edges_left[last_join.node] = min(last_join.edges_above, PLENTY_OF_EDGES)
    if options["last-bags"]:
        instructions.exhausted = lookahead.exhausted_vertices(graph, nice)
    if options["vertex-constraints"]:
        instructions.required = lookahead.required_separators(graph, shape, forgotten_below)
    assert isinstance(shape.joincosts, SteinerJoincosts)
    feasible = shape.joincosts.feasible
    if options["infeasible-subsets"]:
        instructions.first_feasible = feasible.first[nice.home]
        instructions.feasible_count = feasible.counts[nice.home]

    # A leaf makes the stack one table higher, and a join makes it one lower.
    heights = np.cumsum(nice.kind == Kind.LEAF) - np.cumsum(nice.kind == Kind.JOIN)
    return Queue(
        instructions=instructions,
        feasible=feasible.subsets,
        weights=weights,
        cost_factor=cost_factor,
        slots=nice.decomposition.largest_bag,
        depth=int(heights.max()),
    )


def _plain_instructions(
    graph: Graph, nice: NiceDecomposition, weights: NDArray[np.int64]
) -> Records:
    """Write down what each node does, with no pruning."""
    instructions = np.zeros(len(nice), INSTRUCTION).view(np.recarray)
    instructions.kind = nice.kind
    instructions.slots = nice.slots
    instructions.edges_left = PLENTY_OF_EDGES

    on_vertex = (nice.kind == Kind.INTRODUCE) | (nice.kind == Kind.FORGET)
    vertices = nice.subject[on_vertex]
    instructions.slot[on_vertex] = nice.slot[vertices]
    instructions.terminal[on_vertex] = graph.is_terminal[vertices]

    on_edge = nice.kind == Kind.EDGE
    edges = nice.subject[on_edge]
    end_slots = nice.slot[graph.ends[edges]]
    instructions.edge[on_edge] = edges
    instructions.weight[on_edge] = weights[edges]
    instructions.slot[on_edge] = end_slots[:, 0]
    instructions.other[on_edge] = end_slots[:, 1]
    return instructions


def _edges_soon_followed_by_forget(nice: NiceDecomposition) -> NDArray[np.bool_]:
    """Mark the edge nodes that have a forget node above them, with at most one edge between.

    An edge adds few rows that table reduction would drop, so the forget node can see to them.
    """
    next_kind = np.roll(nice.kind, -1)
    kind_after_next = np.roll(nice.kind, -2)
    forgets_next = next_kind == Kind.FORGET
    forgets_after_an_edge = (next_kind == Kind.EDGE) & (kind_after_next == Kind.FORGET)
    return (nice.kind == Kind.EDGE) & (forgets_next | forgets_after_an_edge)

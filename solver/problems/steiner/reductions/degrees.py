"""The degree tests look at one vertex and its edges.

- A *dead end* is a vertex that is no terminal and has at most one edge. It could only be a leaf,
  and a tree is cheaper without such a leaf. So it is removed.
- A vertex of *degree two* that is no terminal cannot be a leaf either, so a tree takes both its
  edges or neither. One edge with their total weight takes their place.
- A *leaf terminal* has only one edge, which every tree must take. So that edge is contracted.

These are among the classic tests that Polzin and Vahdati build on, in "Extending Reduction
Techniques for the Steiner Tree Problem".
"""

from solver.problems.steiner.network.editing import (
    add_bypass,
    begin_step,
    contract,
    has_spare_edges,
    remove_vertex,
)
from solver.problems.steiner.network.history import Test
from solver.problems.steiner.network.records import Network
from solver.runtime.jit import kernel, routine

# Kernels take the tests as plain numbers.
_DEAD_END = int(Test.DEAD_END)
_DEGREE_TWO = int(Test.DEGREE_TWO)
_LEAF_TERMINAL = int(Test.LEAF_TERMINAL)


@kernel
def test_degrees(net: Network) -> None:
    """Apply the degree tests until none succeeds, or only one terminal is left.

    Each success is followed up at a neighbour, so a whole chain goes in one pass.
    """
    steps_before = -1
    while steps_before != net.state[0].steps:
        steps_before = net.state[0].steps
        for start in range(len(net.vertices)):
            v = start
            while v >= 0 and net.state[0].terminals > 1 and not net.vertices[v].is_gone:
                v = _test_vertex(net, v)


@routine
def _test_vertex(net: Network, v: int) -> int:
    """Apply the test that fits a vertex, if any. Return the vertex to try next, or -1."""
    vertex = net.vertices[v]
    a = vertex.first_arc
    neighbour = net.arcs[a].head if a >= 0 else -1
    if vertex.is_terminal:
        if vertex.degree != 1:
            return -1
        begin_step(net, _LEAF_TERMINAL, v, neighbour, net.arcs[a].weight, 0)
        return contract(net, a)
    if vertex.degree > 2 or not has_spare_edges(net, 1):
        return -1
    if vertex.degree == 2:
        b = net.arcs[a].next
        both_weights = net.arcs[a].weight + net.arcs[b].weight
        begin_step(net, _DEGREE_TWO, v, -1, both_weights, 0)
        add_bypass(net, a, b, False)
    else:
        begin_step(net, _DEAD_END, v, -1, 0, 0)
    remove_vertex(net, v, neighbour)
    return neighbour

"""The tests that look at one vertex and its edges."""

from solver.problems.steiner.network.editing import (
    Network,
    add_bypass,
    begin_step,
    contract,
    has_spare_edges,
    remove_vertex,
)
from solver.problems.steiner.network.history import Test
from solver.runtime.jit import kernel, routine

_DEAD_END, _DEGREE_TWO, _LEAF = map(int, (Test.DEAD_END, Test.DEGREE_TWO, Test.LEAF_TERMINAL))


@kernel
def test_degrees(net: Network) -> None:
    """Each success is followed up at a neighbour, so that a chain goes in one pass."""
    before = -1
    while before != net.state[0].steps:
        before = net.state[0].steps
        for start in range(len(net.vertices)):
            v = start
            while v >= 0 and net.state[0].terminals > 1 and not net.vertices[v].is_gone:
                v = _test(net, v)


@routine
def _test(net: Network, v: int) -> int:
    vertex = net.vertices[v]
    a = vertex.first
    neighbour = net.arcs[a].to if a >= 0 else -1
    if vertex.is_terminal:
        if vertex.degree != 1:
            return -1
        begin_step(net, _LEAF, v, neighbour, net.arcs[a].weight, 0)
        return contract(net, a)
    if vertex.degree > 2 or not has_spare_edges(net, 1):
        return -1
    if vertex.degree == 2:
        b = net.arcs[a].next
        begin_step(net, _DEGREE_TWO, v, -1, net.arcs[a].weight + net.arcs[b].weight, 0)
        add_bypass(net, a, b, False)
    else:
        begin_step(net, _DEAD_END, v, -1, 0, 0)
    remove_vertex(net, v, neighbour)
    return neighbour

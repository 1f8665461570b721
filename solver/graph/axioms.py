"""The definition of a tree decomposition, as a check that says which axiom fails and where.

The bags must form a tree, and three axioms must hold. Every vertex is in some bag. Both ends of
every edge are together in some bag. The bags that hold any one vertex are connected in the tree.
"""

from solver.graph.components import Components
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import NO_PARENT, Rooted, TreeDecomposition


def decomposition_fault(graph: Graph, decomposition: TreeDecomposition) -> str | None:
    """Say why this is no tree decomposition of the graph, or return None if it is one."""
    components = Components(len(decomposition.bags))
    for a, b in decomposition.links:
        if not components.connect(a, b):
            return f"the bags do not form a tree: the link {a + 1}-{b + 1} closes a cycle"
    for bag in range(len(decomposition.bags)):
        if components.find(bag) != components.find(0):
            return f"the bags do not form a tree: no path leads from bag 1 to bag {bag + 1}"
    return _axiom_fault(graph, [set(bag) for bag in decomposition.bags], decomposition.rooted(0))


def _axiom_fault(graph: Graph, bags: list[set[int]], rooted: Rooted) -> str | None:
    """Look for each vertex's top: a bag that holds it, while the bag's parent does not.

    A vertex's bags are connected exactly if it has only one top.
    """
    names = graph.names
    top: dict[int, int] = {}
    for bag in rooted.order:
        parent = rooted.parent[bag]
        new_vertices = bags[bag] if parent == NO_PARENT else bags[bag] - bags[parent]
        for vertex in new_vertices:
            if vertex >= len(names):
                return f"bag {bag + 1} holds vertex {vertex + 1}, but the graph has {len(names)}"
            if vertex in top:
                return (
                    f"the connectedness axiom fails: vertex {names[vertex]} is in bags "
                    f"{top[vertex] + 1} and {bag + 1}, but not in bag {parent + 1} between them"
                )
            top[vertex] = bag
    for vertex, name in enumerate(names):
        if vertex not in top:
            return f"the vertex axiom fails: vertex {name} is in no bag"
    # Two subtrees meet exactly if one of them holds the other's top.
    for u, v in graph.ends.tolist():
        if u not in bags[top[v]] and v not in bags[top[u]]:
            return f"the edge axiom fails: no bag holds both ends of edge {names[u]}-{names[v]}"
    return None

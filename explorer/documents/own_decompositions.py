"""The user's own tree decompositions, and how they follow the edits of the graph."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from explorer.documents.document import Document
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Value


class Root(NamedTuple):
    """A value of the option `root`, and the vertices of the bag that it stood for, if known.

    Many changes renumber the bags. The vertices then find the root again.
    """

    choice: Value
    vertices: tuple[int, ...] | None = None

    def after_edit(self, before: Document, after: Document) -> "Root":
        """Return the same root, with its vertices as the edited graph numbers them."""
        if self.vertices is None:
            return self
        return Root(self.choice, before.vertices_in(after, self.vertices))


@dataclass(frozen=True)
class OwnDecomposition:
    """A decomposition that no option could find again, so the window keeps it.

    `value` is what the option `decomposition` is while this one is in use: `given`, or the path
    of a `.td` file. One that was built by hand has a path that is only its name.
    `tree` holds the graph's first `vertex_count` vertices. Any others were added since.
    """

    value: Value
    name: str
    tree: TreeDecomposition
    vertex_count: int
    root: Root | None = None  # as it was when the user last left this decomposition
    fault: str | None = None  # why it does not fit the graph since an edit
    is_built: bool = False  # by hand, so that no file has it

    def tree_for(self, graph: Graph) -> TreeDecomposition:
        """Return the user's bags, followed by one more for each vertex that was added since.

        That bag holds the vertex and its older neighbours, and hangs from the bag most like it.
        """
        tree = self.tree
        if self.vertex_count == graph.vertex_count:
            return tree
        neighbours = graph.neighbours()
        for vertex in range(self.vertex_count, graph.vertex_count):
            older = {other for other in neighbours[vertex] if other < vertex}
            link = (tree.closest_bag(older), len(tree.bags))
            tree = TreeDecomposition.of([*tree.bags, {vertex, *older}], [*tree.links, link])
        return tree

    def checked(self, graph: Graph) -> "OwnDecomposition":
        """Return the same decomposition, with a `fault` that is true of this graph."""
        tree = self.tree_for(graph)
        fault = decomposition_fault(graph, tree)
        if fault is not None and tree is not self.tree:
            fault = self._fault_of_added_vertex(graph, tree) or fault
        return replace(self, fault=fault)

    def after_edit(self, before: Document, after: Document) -> "OwnDecomposition":
        """Return the same bags for the edited graph. A deleted vertex leaves all its bags."""
        if before.has_edges_of(after):
            return self
        own = self
        if self.root is not None:
            own = replace(own, root=self.root.after_edit(before, after))
        if after.graph.vertex_count < before.graph.vertex_count:
            staying = [vertex for vertex in before.numbers_in(after) if vertex < self.vertex_count]
            own = replace(own, tree=self.tree.on(staying), vertex_count=len(staying))
        return own.checked(after.graph)

    def _fault_of_added_vertex(self, graph: Graph, tree: TreeDecomposition) -> str | None:
        """Word the fault without the added bags, which the user has never made."""
        first_added = len(self.tree.bags)
        for host, added in tree.links[len(self.tree.links) :]:
            vertex = self.vertex_count + added - first_added
            if not set(tree.bags[added]) <= {vertex, *tree.bags[host]}:
                return f"no bag holds all the neighbours of {graph.names[vertex]}"
        return None

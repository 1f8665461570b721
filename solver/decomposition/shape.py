"""The stages between a tree decomposition and the DP: restructuring, the root, the nice form."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.decomposition.cost_model import CostModel
from solver.decomposition.joincost import Joincosts
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.nice_form import nice_form
from solver.decomposition.restructure import restructure
from solver.decomposition.slots import Slotted, assign_slots
from solver.errors import InputError
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options, Value
from solver.runtime.supervisor import Supervisor


@dataclass(frozen=True, eq=False)
class Unrooted:
    """This is a restructured decomposition, with the predicted cost of each bag as its root."""

    slotted: Slotted
    joincosts: Joincosts


@dataclass(frozen=True, eq=False)
class Shape(Unrooted):
    """A shape has its root too, and so its nice decomposition."""

    nice: NiceDecomposition

    @property
    def joincost(self) -> float:
        return float(self.joincosts.by_root[self.nice.root])

    @property
    def predicted_seconds(self) -> float:
        return float(self.joincosts.seconds_by_root[self.nice.root])


def unrooted(
    graph: Graph,
    decomposition: TreeDecomposition,
    options: Options,
    costs: CostModel,
    supervisor: Supervisor,
) -> Unrooted:
    """Restructure a decomposition as the options say, and predict the cost of each root."""
    slotted = assign_slots(graph, restructure(decomposition, options))
    supervisor.check()
    return Unrooted(slotted, costs.joincosts(slotted, options, supervisor))


def rooted(graph: Graph, tree: Unrooted, options: Options, with_loops: bool = False) -> Shape:
    """Build the nice decomposition under the root that the options choose."""
    check_root(tree.slotted.decomposition, options["root"])
    bag = _root_bag(tree, options["root"])
    return Shape(
        tree.slotted, tree.joincosts, nice_form(graph, tree.slotted, bag, options, with_loops)
    )


def _root_bag(tree: Unrooted, root: Value) -> int:
    """Return the bag that a value of the option `root` stands for. The user counts from 1."""
    if isinstance(root, int):
        return root - 1
    return tree.joincosts.best_root if root == "best" else 0


def root_near(tree: Unrooted, root: Value, vertices: Sequence[int]) -> Value:
    """Keep `root` if it is a bag of exactly these vertices, or else return the bag most like it."""
    decomposition = tree.slotted.decomposition
    bag = _root_bag(tree, root)
    if bag < len(decomposition.bags) and decomposition.bags[bag] == tuple(vertices):
        return root
    return decomposition.closest_bag(vertices) + 1


def check_root(decomposition: TreeDecomposition, root: Value) -> None:
    """Raise `InputError` if the option `root` names a bag that is not there."""
    if isinstance(root, int) and root > len(decomposition.bags):
        raise InputError(
            f"the root cannot be bag {root}: the decomposition has {len(decomposition.bags)} bags"
        )

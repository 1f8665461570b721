"""What planning needs to know of a graph that a problem has shrunk."""

from dataclasses import replace
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.choose import is_users
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Value
from solver.runtime.supervisor import Supervisor


class Reduction(Protocol):
    """A reduction is a smaller graph, from whose optimum its problem can get the original's."""

    @property
    def graph(self) -> Graph: ...

    @property
    def vertices(self) -> NDArray[np.int64]:
        """For each vertex of the smaller graph, this is its number in the original."""

    def carry(self, given: TreeDecomposition, supervisor: Supervisor) -> TreeDecomposition | None:
        """Make a decomposition of the original fit the smaller graph, if that goes well."""


def reduced_instance(
    instance: InstanceData, reduction: Reduction, method: Value, supervisor: Supervisor
) -> tuple[InstanceData, Value]:
    """Return the instance that a reduction leaves, and the method to decompose it by.

    Its vertices keep their positions and their ids. The instance's decomposition is carried along,
    and then competes with fresh ones. If the method is the user's own, that must be a valid one.
    """
    given = instance.decomposition
    if is_users(method):
        method = "auto"
    elif given is not None and (method != "auto" or decomposition_fault(instance.graph, given)):
        given = None
    points = instance.coordinates
    aliases = instance.aliases
    smaller = replace(
        instance,
        graph=reduction.graph,
        coordinates=None if points is None else points[reduction.vertices],
        decomposition=given and reduction.carry(given, supervisor),
        aliases=aliases and tuple(aliases[vertex] for vertex in reduction.vertices.tolist()),
    )
    return smaller, method

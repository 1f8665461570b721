"""The functions that `solver` exports, and the instance that they take."""

from __future__ import annotations

import numbers
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from solver.decomposition.exact.narrowest import narrowest
from solver.dp import solving
from solver.dp.driver import Job
from solver.dp.problem import AnyProblem
from solver.dp.solution import Answer, Solution
from solver.errors import InputError
from solver.graph import formats
from solver.graph.instance import InstanceData, Weight
from solver.options import DEFAULT_PRESET
from solver.problems.registry import driver_for
from solver.runtime.supervisor import MOST_THREADS, Supervisor

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable instance. Get one from `solver.read` or `Instance.from_networkx`."""

    _data: InstanceData

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph,
        terminals: Iterable[Hashable] | None = None,
        weight: Weight = "weight",
        vertex_weight: str | None = None,
    ) -> Instance:
        """Make an instance of a networkx graph with any hashable labels.

        `weight` names an attribute, without which an edge weighs 1, or is a function of an
        edge's ends and attributes. `vertex_weight` names an attribute of the vertices, without
        which a vertex weighs 1. Only the Steiner tree problem needs `terminals`.
        """
        return cls(InstanceData.from_networkx(graph, terminals, weight, vertex_weight))

    def to_networkx(self) -> nx.MultiGraph:
        """Return the graph, with `weight` on its edges and `terminal` on its vertices.

        The vertices have a `weight` too, if they were given any.
        """
        return self._data.to_networkx()

    @property
    def name(self) -> str:
        return self._data.name

    @property
    def terminals(self) -> tuple[Any, ...]:
        """These are the terminals' labels."""
        return self._data.terminals

    def with_terminals(self, terminals: Iterable[Hashable]) -> Instance:
        """Return the same graph with these terminals, each given by its id or by its name.

        If a terminal is given by its name, the result calls all vertices by their names.
        """
        return Instance(self._data.with_terminals(terminals))

    def __repr__(self) -> str:
        return repr(self._data)


def read(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str | int] | None = None,
    weight: str | None = None,
    undirected: bool = False,
) -> Instance:
    """Read an instance in any format of the manual, plain or compressed.

    For a table, `columns` names the two ends and perhaps the weight, by title or number from 1.
    `weight` names the attribute or column that holds the weights; with "none" every edge weighs 1.
    `undirected` takes every arc of a directed graph as an edge.
    """
    return Instance(formats.read(path, columns=columns, weight=weight, undirected=undirected))


def solve(
    instance: Instance,
    *,
    problem: str | os.PathLike[str] | AnyProblem | None = None,
    preset: str = DEFAULT_PRESET,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    **options: Any,
) -> Solution:
    """Return an optimal solution, checked against the instance.

    `problem` is a built-in problem's name, a `Problem` or `VertexProblem`, or a `.py` file that
    defines one. The default is the Steiner tree problem.
    `options` are those of `bagwise options`, with `_` for `-`, and override the preset.
    `time_limit` is in seconds. `memory_limit` is in MB, for the whole process.
    The optimum is the same for any number of `threads`; the default is one for each core, up to 4.

    Raises `InputError` for a bad option, `NoSolutionError` if there is no solution, and
    `LimitError` if time or memory runs out or a bag is too large. Its `best` may hold a tree.
    """
    limits: dict[str, Any] = {
        "time_limit": time_limit,
        "memory_limit": memory_limit,
        "threads": threads,
    }
    return _answer(instance, problem, preset=preset, **limits, **options).solution


def _answer(
    instance: Instance,
    problem: object,
    /,
    *,
    preset: str = DEFAULT_PRESET,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    **options: Any,
) -> Answer:
    """Check the arguments of `solve`, and solve."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"solve takes an Instance, not a {type(instance).__name__}; "
            "make one with solver.read or Instance.from_networkx"
        )
    _check_limits(time_limit, memory_limit)
    if threads is not None and threads not in range(1, MOST_THREADS + 1):
        raise InputError(f"threads must be a number from 1 to {MOST_THREADS}, not {threads!r}")
    supervisor = Supervisor(time_limit, memory_limit, threads=threads and int(threads))
    driver = driver_for(problem, supervisor)
    resolved = driver.table.resolve(preset, options)
    return solving.solve(driver, instance._data, resolved, Job(supervisor))


def steiner_tree(
    G: nx.Graph,
    terminal_nodes: Iterable[Hashable],
    weight: Weight = "weight",
    method: str | None = None,
    **options: Any,
) -> nx.Graph:
    """Like networkx's `steiner_tree`, but exact. `options` are those of `solve`.

    Returns a new graph of the same class, with the attributes of its vertices and edges.
    `method` picks an approximation there, so an exact tree meets the promise of either.
    """
    if method not in (None, "kou", "mehlhorn"):
        raise InputError(f"unknown method {method!r}; leave it out")
    instance = Instance.from_networkx(G, weight=weight).with_terminals(terminal_nodes)
    answer = _answer(instance, None, **options)
    edges = list(G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True))
    tree = G.__class__()
    tree.graph.update(G.graph)
    tree.add_nodes_from(instance.terminals)
    tree.add_edges_from(edges[number] for number in answer.edges)
    for vertex, attributes in tree.nodes(data=True):
        attributes.update(G.nodes[vertex])
    return tree


def treewidth(
    G: nx.Graph, *, time_limit: float | None = None, memory_limit: float | None = None
) -> tuple[int, nx.Graph]:
    """Like networkx's `treewidth_min_degree`, but exact: the width, and a tree of frozensets.

    At a limit it returns the best so far. `tree.graph` has `is_proven` and `lower_bound`.
    """
    import networkx as nx

    _check_limits(time_limit, memory_limit)
    graph = InstanceData.from_networkx(G, [], None).graph
    standing, _ = narrowest(graph, Supervisor(time_limit, memory_limit))
    bags = [frozenset(graph.names[v] for v in bag) for bag in standing.decomposition.bags]
    tree = nx.Graph(lower_bound=standing.lower, is_proven=standing.is_proven)
    tree.add_nodes_from(bags)
    tree.add_edges_from((bags[a], bags[b]) for a, b in standing.decomposition.links)
    return standing.decomposition.largest_bag - 1, tree


def _check_limits(time_limit: object, memory_limit: object) -> None:
    for name, limit in (("time_limit", time_limit), ("memory_limit", memory_limit)):
        if limit is not None and not (isinstance(limit, numbers.Real) and float(limit) > 0):
            raise InputError(f"{name} must be a positive number, not {limit!r}")

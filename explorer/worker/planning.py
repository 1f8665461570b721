"""From a document and options to a `Plan`: reduce, decompose, root, and lay out."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from explorer.layout import trees
from explorer.worker.messages import Document, Known, Plan
from solver.decomposition import shape
from solver.decomposition.choose import decompose, is_users
from solver.decomposition.elimination import TooWide
from solver.decomposition.validate import decomposition_fault
from solver.dp.solution import require_connected_terminals
from solver.errors import NoTreeError
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import LARGEST_BAG, TreeDecomposition
from solver.options import Options, Value
from solver.problems.steiner.bagdp.run import too_wide
from solver.problems.steiner.compiling import prepare_named
from solver.problems.steiner.reductions.reduction import Reduction
from solver.runtime.supervisor import Progress, Stopwatch, Supervisor

_WIDEST_COMPARED = 101


class Planner:
    """It remembers the last reduction, which most changes of options leave as it is."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._reduced: tuple[object, Reduction] | None = None

    def plan(self, whole: Document, options: Options, known: Known) -> Plan:
        supervisor, stopwatch = self._supervisor, Stopwatch()
        tree, root_vertices = known.original, known.root_vertices
        instance, method = whole.instance, options["decomposition"]
        own_tree = None
        if is_users(method):
            supervisor.announce(Progress("decompose"))
            with stopwatch.timing("decompose"):
                own_tree = supervisor.supervise(lambda: self._own_tree(whole, options, known))
            instance, method = replace(instance, decomposition=own_tree), "given"
        obstacle = _disconnection(whole.graph)
        document, reduction, unreduced = whole, None, None
        if options["reductions"] != "none" and obstacle is None and whole.graph.vertex_count:
            from solver.problems.steiner.strategy.choosing import (
                reduced_instance,  # which loads numba
            )

            with stopwatch.timing("reduce"):
                reduction = self._reduce(whole.graph, str(options["reductions"]))
            unreduced = supervisor.supervise(lambda: self._forecast(instance, method, options))
            instance, adjusted = reduced_instance(
                instance, reduction, {**options, "decomposition": method}, supervisor
            )
            method = adjusted["decomposition"]
            document = _part_of(whole, instance, reduction)
            if root_vertices is not None:
                root_vertices = np.flatnonzero(np.isin(reduction.vertices, root_vertices)).tolist()
        graph = document.graph
        if options["reductions"] != "none" and tree and decomposition_fault(graph, tree):
            tree = None  # it was made for what the reductions left of another graph
        is_narrowest = method == "exact" and tree is None
        if is_narrowest:
            prepare_named(["exact"], supervisor)
        supervisor.announce(Progress("decompose"))
        with stopwatch.timing("decompose"):
            tree = tree or supervisor.supervise(lambda: decompose(instance, method, supervisor))
        with stopwatch.timing("search"):
            unrooted = supervisor.supervise(
                lambda: shape.unrooted(graph, tree, options, supervisor)
            )
            if root_vertices is not None:
                options = {
                    **options,
                    "root": shape.root_near(unrooted, options["root"], root_vertices),
                }
            shaped = shape.rooted(graph, unrooted, options)
        if obstacle is None and tree.largest_bag > LARGEST_BAG and options["engine"] == "treewidth":
            obstacle = too_wide(tree.largest_bag)
        supervisor.check()
        return Plan(
            whole=whole,
            document=document,
            reduction=reduction,
            unreduced=unreduced,
            options=options,
            original=tree,
            own_tree=own_tree,
            is_narrowest=is_narrowest,
            shape=shaped,
            bag_layout=trees.decomposition_layout(shaped.nice),
            nice_layout=trees.nice_layout(shaped.nice),
            joincosts=shaped.joincosts.by_node(shaped.nice),
            obstacle=obstacle,
            seconds=stopwatch.seconds,
        )

    def _own_tree(self, whole: Document, options: Options, known: Known) -> TreeDecomposition:
        """Return the user's bags. Their file is read only if the window does not have them."""
        if known.original is not None and options["reductions"] == "none":
            return known.original
        return known.own_tree or decompose(
            whole.instance, options["decomposition"], self._supervisor
        )

    def _reduce(self, graph: Graph, level: str) -> Reduction:
        from solver.problems.steiner.reductions.reducer import Reducer, tests_of

        supervisor, arrays = self._supervisor, (graph.ends, graph.weights.units, graph.is_terminal)
        key = (
            level,
            tuple(graph.names),
            graph.weights.places,
            graph.weights.kind,
            [a.tobytes() for a in arrays],
        )
        if self._reduced is None or self._reduced[0] != key:
            prepare_named(["reductions"], supervisor)
            supervisor.announce(Progress("reduce"))
            self._reduced = (
                key,
                supervisor.supervise(
                    lambda: Reducer(graph, supervisor).run(tests_of(level)).result()
                ),
            )
        return self._reduced[1]

    def _forecast(
        self, whole: InstanceData, method: Value, options: Options
    ) -> tuple[int, float] | None:
        """The width and the least joincost without reductions. `exact` would take too long."""
        with suppress(TooWide):
            tree = decompose(
                whole,
                "auto" if method == "exact" else method,
                self._supervisor,
                _WIDEST_COMPARED,
            )
            costs = shape.unrooted(whole.graph, tree, options, self._supervisor).joincosts.by_root
            return tree.largest_bag - 1, float(costs.min())
        return None


def _part_of(whole: Document, reduced: InstanceData, reduction: Reduction) -> Document:
    """Return the reduced graph, whose vertices keep their positions and their ids."""
    if (aliases := whole.instance.aliases) is not None:
        reduced = replace(
            reduced,
            aliases=tuple(aliases[vertex] for vertex in reduction.vertices.tolist()),
            aliases_are_ids=whole.instance.aliases_are_ids,
        )
    return Document(whole.source, reduced, whole.positions[reduction.vertices])


def _disconnection(graph: Graph) -> Exception | None:
    try:
        require_connected_terminals(graph)
    except NoTreeError as error:
        return error
    return None

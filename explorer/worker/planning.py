"""From a document and options to a `Plan`: reduce, decompose, root, and lay out."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from explorer.layout import trees
from explorer.worker.messages import Document, Plan
from solver.bagdp.run import too_wide
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.elimination import TooWide
from solver.decomposition.tree import LARGEST_BAG, TreeDecomposition
from solver.decomposition.validate import decomposition_fault
from solver.errors import NoTreeError
from solver.instance import Graph
from solver.kernels import prepare_named
from solver.limits import Progress, Stopwatch, Watch
from solver.options import Options
from solver.reductions.reduction import Reduction
from solver.solution import require_connected_terminals

_WIDEST_COMPARED = 101


class Planner:
    """It remembers the last reduction, which most changes of options leave as it is."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        self._reduced: tuple[object, Reduction] | None = None

    def plan(
        self,
        whole: Document,
        options: Options,
        known: TreeDecomposition | None,
        root_vertices: Sequence[int] | None,
    ) -> Plan:
        """`known` is the last decomposition, which may still apply. The root moves to the bag most
        like `root_vertices` of the whole graph, if those are given."""
        watch, stopwatch, document, method = (
            self._watch,
            Stopwatch(),
            whole,
            options["decomposition"],
        )
        obstacle, reduction = _disconnection(whole.graph), None
        if options["reductions"] != "none" and obstacle is None and whole.graph.vertex_count:
            from solver.strategy import reduced_instance  # which loads numba

            with stopwatch.timing("reduce"):
                reduction = self._reduce(whole.graph, str(options["reductions"]))
            instance, adjusted = reduced_instance(whole.instance, reduction, options, watch)
            document, method = (
                Document(whole.source, instance, whole.positions[reduction.vertices]),
                adjusted["decomposition"],
            )
            root_vertices = (
                root_vertices
                and np.flatnonzero(np.isin(reduction.vertices, root_vertices)).tolist()
            )
            known = None if known is None or decomposition_fault(document.graph, known) else known
        graph = document.graph
        if method == "exact" and known is None:
            prepare_named(["exact"], watch)
        watch.announce(Progress("decompose"))
        with stopwatch.timing("decompose"):
            tree = known or watch.supervise(lambda: decompose(document.instance, method, watch))
        with stopwatch.timing("search"):
            unrooted = watch.supervise(lambda: shape.unrooted(graph, tree, options, watch))
            if root_vertices is not None:
                options = {
                    **options,
                    "root": shape.root_near(unrooted, options["root"], root_vertices),
                }
            shaped = shape.rooted(graph, unrooted, options)
        if obstacle is None and tree.largest_bag > LARGEST_BAG and options["engine"] == "treewidth":
            obstacle = too_wide(tree.largest_bag)
        watch.check()
        return Plan(
            whole=whole,
            document=document,
            reduction=reduction,
            unreduced=watch.supervise(lambda: self._forecast(whole, options))
            if reduction
            else None,
            options=options,
            original=tree,
            is_narrowest=method == "exact" and known is None,
            shape=shaped,
            bag_layout=trees.decomposition_layout(shaped.nice),
            nice_layout=trees.nice_layout(shaped.nice),
            joincosts=shaped.joincosts.by_node(shaped.nice),
            obstacle=obstacle,
            seconds=stopwatch.seconds,
        )

    def _reduce(self, graph: Graph, level: str) -> Reduction:
        from solver.reductions.reducer import Reducer, tests_of

        watch, arrays = self._watch, (graph.ends, graph.weights.units, graph.is_terminal)
        key = (
            level,
            tuple(graph.names),
            graph.weights.places,
            graph.weights.kind,
            [a.tobytes() for a in arrays],
        )
        if self._reduced is None or self._reduced[0] != key:
            prepare_named(["reductions"], watch)
            watch.announce(Progress("reduce"))
            self._reduced = (
                key,
                watch.supervise(lambda: Reducer(graph, watch).run(tests_of(level)).result()),
            )
        return self._reduced[1]

    def _forecast(self, whole: Document, options: Options) -> tuple[int, float] | None:
        """The width and the least joincost without reductions. `exact` would take too long."""
        method = options["decomposition"]
        with suppress(TooWide):
            tree = decompose(
                whole.instance,
                "auto" if method == "exact" else method,
                self._watch,
                _WIDEST_COMPARED,
            )
            costs = shape.unrooted(whole.graph, tree, options, self._watch).joincosts.by_root
            return tree.largest_bag - 1, float(costs.min())
        return None


def _disconnection(graph: Graph) -> Exception | None:
    try:
        require_connected_terminals(graph)
    except NoTreeError as error:
        return error
    return None

"""What the worker can be asked to do. It remembers the last run, to hand out its tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import psutil

from explorer import sources
from explorer.layout import graphs, trees
from explorer.worker.messages import (
    PAGE_ROWS,
    Document,
    Forest,
    Launch,
    Limits,
    Page,
    Partial,
    Plan,
    Result,
    ShownRow,
)
from solver import pipeline
from solver.bagdp.interface import Row
from solver.bagdp.run import JoinGroups, Run, too_wide
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.tree import LARGEST_BAG, TreeDecomposition
from solver.errors import LimitError, NoTreeError, Stopped
from solver.instance import Graph, Instance
from solver.kernels import prepare_kernels
from solver.limits import MEGABYTE, Progress, Watch, usual_threads
from solver.options import Options
from solver.solution import Components, require_connected_terminals
from solver.weights import Number

_MOST_KEPT_BYTES = 1024 * MEGABYTE


class Service:
    def __init__(self, report: Callable[[object], None]) -> None:
        """`report` sends the window something ahead of a request's answer."""
        self.report = report
        self.watch = Watch(on_progress=self._progressed)
        self.is_cancelled = False
        self._reported: int | None = None  # while solving, the node up to which figures were sent
        self._solved: tuple[Graph, Run] | None = None

    def _progressed(self, progress: Progress) -> None:
        self.report(progress)
        if self._reported is not None and self._solved is not None:
            run = self._solved[1]
            start, self._reported = self._reported, run.done
            self.report(Partial(start, run.figures[start : self._reported + 1].copy()))

    def carry_on(self) -> None:
        """Go on with the same request after a limit has stopped one part of it."""
        self.watch.reset()
        if self.is_cancelled or self.watch.left_work_behind:
            raise Stopped

    def open(self, launch: Launch) -> Document:
        watch = self.watch
        watch.limit(launch.limits.seconds, launch.limits.megabytes)
        watch.announce(Progress("read"))
        instance = launch.instance or sources.load(launch.source, launch.terminals)
        watch.announce(Progress("layout"))
        positions = watch.supervise(lambda: graphs.positions(instance))
        return Document(launch.source, instance, positions)

    def plan(
        self,
        instance: Instance,
        options: Options,
        decomposition: TreeDecomposition | None,
        root_vertices: Sequence[int] | None,
        limits: Limits,
    ) -> Plan:
        """`decomposition` is the last one, if it still applies. The root moves to the bag most
        like `root_vertices`, if those are given."""
        watch, stopwatch, graph = self.watch, pipeline.Stopwatch(), instance._graph
        watch.limit(limits.seconds, limits.megabytes)
        watch.announce(Progress("decompose"))
        with stopwatch.timing("decompose"):
            tree = decomposition or watch.supervise(
                lambda: decompose(instance, options["decomposition"], watch)
            )
        with stopwatch.timing("search"):
            unrooted = watch.supervise(lambda: shape.unrooted(graph, tree, options, watch))
            if root_vertices is not None:
                root = unrooted.coloured.decomposition.closest_bag(root_vertices)
                options = {**options, "root": root + 1}
            shaped = shape.rooted(graph, unrooted, options)
        nice = shaped.nice
        watch.check()
        return Plan(
            options=options,
            original=tree,
            shape=shaped,
            bag_layout=trees.decomposition_layout(nice),
            nice_layout=trees.nice_layout(nice),
            joincosts=shaped.joincosts.by_node(nice),
            obstacle=_obstacle(graph, tree),
            seconds=stopwatch.seconds,
        )

    def solve(self, graph: Graph, plan: Plan, options: Options, limits: Limits) -> Result:
        self._solved = None
        watch, stopwatch = self.watch, pipeline.Stopwatch(dict(plan.seconds))
        watch.limit(limits.seconds, limits.megabytes)
        with stopwatch.timing("compile"):
            prepare_kernels(options, watch)
        watch.announce(Progress("search", 0.0))
        watch.threads = limits.threads or usual_threads()
        run = Run(graph, plan.shape, options, watch, _table_budget(limits))
        self._solved = graph, run
        result, self._reported = (
            Result(options, run.figures, 0, None, None, run.engine.bytes_per_row),
            0,
        )
        try:
            solution = watch.supervise(lambda: pipeline.search(graph, run, stopwatch))
        except (Stopped, LimitError) as failure:
            return replace(result, done=run.done, failure=failure)
        finally:
            self._reported = None
        return replace(result, done=run.done, solution=solution)

    def pages(self, wanted: Sequence[tuple[int, int]]) -> list[Page]:
        """For each node and first row, a page of that node's table."""
        return [Page(node, start, self._shown(node, start, PAGE_ROWS)) for node, start in wanted]

    def join_groups(self, node: int) -> JoinGroups:
        return self._run()[1].join_groups(node)

    def forest(self, node: int, index: int) -> Forest:
        graph, run = self._run()
        table = run.table(node)
        (row,), edges = self._shown(node, index, 1), table.forest(index)
        ends = graph.ends[edges].tolist()
        components = Components(graph.vertex_count, ends)
        by_block: dict[int, list[int]] = {components.find(block[0]): [] for block in row.blocks}
        finished: list[int] = []
        for edge, (u, _) in zip(edges, ends, strict=True):
            by_block.get(components.find(u), finished).append(edge)
        return Forest(list(by_block.values()), finished)

    def _run(self) -> tuple[Graph, Run]:
        if self._solved is None:
            raise Stopped
        return self._solved

    def _shown(self, node: int, start: int, count: int) -> list[ShownRow]:
        graph, run = self._run()
        table, vertices = run.table(node), run.nice.vertices(node)
        vertex_of = dict(zip(run.nice.colour[vertices].tolist(), vertices, strict=True))

        def number(cost: int) -> Number:
            return graph.weights.number(cost // run.queue.cost_factor)

        def shown(row: Row, encoding: str) -> ShownRow:
            blocks = (
                tuple(v for c, v in vertex_of.items() if block >> c & 1) for block in row.blocks
            )
            links = tuple(
                (vertex_of[a], vertex_of[b], number(weight)) for a, b, weight in row.links
            )
            return ShownRow(tuple(sorted(blocks)), number(row.cost), links, encoding)

        return list(
            map(shown, table.rows(start, start + count), table.encodings(start, start + count))
        )


def _obstacle(graph: Graph, decomposition: TreeDecomposition) -> Exception | None:
    try:
        require_connected_terminals(graph)
    except NoTreeError as error:
        return error
    return too_wide(decomposition.largest_bag) if decomposition.largest_bag > LARGEST_BAG else None


def _table_budget(limits: Limits) -> int:
    room = limits.megabytes * MEGABYTE if limits.megabytes else psutil.virtual_memory().available
    return int(min(_MOST_KEPT_BYTES, room / 8))

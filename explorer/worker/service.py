"""What the worker can be asked to do. It remembers the last run, to hand out its tables."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import psutil

from explorer import sources
from explorer.layout import graphs, trees
from explorer.worker import stories
from explorer.worker.messages import (
    Document,
    GroupStory,
    Launch,
    Lens,
    Limits,
    Page,
    Partial,
    Plan,
    Question,
    Result,
    ShownRow,
    Story,
    TablePreview,
)
from explorer.worker.reading import Reader
from explorer.workspace import Workspace
from solver import pipeline
from solver.bagdp import explain
from solver.bagdp.run import JoinGroups, Run, too_wide
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.tree import LARGEST_BAG, TreeDecomposition
from solver.errors import LimitError, NoTreeError, Stopped
from solver.instance import Graph
from solver.kernels import prepare_kernels
from solver.limits import MEGABYTE, Progress, Watch, usual_threads
from solver.options import Options
from solver.solution import require_connected_terminals

_MOST_KEPT_BYTES = 1024 * MEGABYTE


class Service:
    def __init__(self, report: Callable[[object], None]) -> None:
        """`report` sends the window something ahead of a request's answer."""
        self.report = report
        self.watch = Watch(on_progress=self._progressed)
        self.is_cancelled = False
        self._reported: int | None = None  # while solving, the node up to which figures were sent
        self._reader: Reader | None = None

    def _progressed(self, progress: Progress) -> None:
        self.report(progress)
        if self._reported is not None and self._reader is not None:
            run = self._reader.run
            start, self._reported = self._reported, run.done
            self.report(Partial(start, run.figures[start : self._reported + 1].copy()))

    def carry_on(self) -> None:
        """Go on with the same request after a limit has stopped one part of it."""
        self.watch.reset()
        if self.is_cancelled or self.watch.left_work_behind:
            raise Stopped

    def open(self, launch: Launch) -> Document | Workspace:
        watch = self.watch
        watch.limit(launch.limits.seconds, launch.limits.megabytes)
        watch.announce(Progress("read"))
        if launch.recipe is not None:
            from explorer.generators import generate  # networkx is slow to load

            instance = generate(*launch.recipe)
        else:
            loaded = launch.instance or sources.load_whole(
                launch.source,
                launch.terminals,
                launch.columns,
                lambda head, layout: self.report(TablePreview(launch, head, layout)),
            )
            if isinstance(loaded, Workspace):
                return loaded
            instance = loaded
        watch.announce(Progress("layout"))
        return Document(
            launch.source, instance, watch.supervise(lambda: graphs.positions(instance))
        )

    def plan(
        self,
        document: Document,
        options: Options,
        decomposition: TreeDecomposition | None,
        root_vertices: Sequence[int] | None,
        limits: Limits,
    ) -> Plan:
        """`decomposition` is the last one, if it still applies. The root moves to the bag most
        like `root_vertices`, if those are given."""
        watch, stopwatch, graph = self.watch, pipeline.Stopwatch(), document.graph
        watch.limit(limits.seconds, limits.megabytes)
        watch.announce(Progress("decompose"))
        with stopwatch.timing("decompose"):
            tree = decomposition or watch.supervise(
                lambda: decompose(document.instance, options["decomposition"], watch)
            )
        with stopwatch.timing("search"):
            unrooted = watch.supervise(lambda: shape.unrooted(graph, tree, options, watch))
            if root_vertices is not None:
                options = {
                    **options,
                    "root": shape.root_near(unrooted, options["root"], root_vertices),
                }
            shaped = shape.rooted(graph, unrooted, options)
        nice = shaped.nice
        watch.check()
        return Plan(
            document=document,
            options=options,
            original=tree,
            shape=shaped,
            bag_layout=trees.decomposition_layout(nice),
            nice_layout=trees.nice_layout(nice),
            joincosts=shaped.joincosts.by_node(nice),
            obstacle=_obstacle(graph, tree),
            seconds=stopwatch.seconds,
        )

    def solve(self, plan: Plan, options: Options, limits: Limits) -> Result:
        self._reader = None
        watch, stopwatch = self.watch, pipeline.Stopwatch(dict(plan.seconds))
        graph = plan.document.graph
        watch.limit(limits.seconds, limits.megabytes)
        with stopwatch.timing("compile"):
            prepare_kernels(options, watch)
        watch.announce(Progress("search", 0.0))
        watch.threads = limits.threads or usual_threads()
        run = Run(graph, plan.shape, options, watch, _table_budget(limits))
        self._reader = Reader(run, options)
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

    def pages(self, wanted: Sequence[tuple[int, int, Lens]]) -> list[Page]:
        return [self._read().page(*key) for key in wanted]

    def join_groups(self, node: int) -> JoinGroups:
        return self._read().run.join_groups(node)

    def story(self, node: int, row: ShownRow | int) -> Story:
        reader = self._read()
        return stories.story(reader, node, reader.row(node, row) if isinstance(row, int) else row)

    def ancestor(self, top: int, number: int, node: int) -> Story:
        return self.story(node, explain.ancestor(self._read().run, top, number, node))

    def group(self, node: int, vertices: frozenset[int] | None) -> GroupStory | None:
        return stories.group_story(self._read(), node, vertices)

    def questions(self, node: int) -> list[Question]:
        return stories.questions(self._read(), node)

    def _read(self) -> Reader:
        if self._reader is None:
            raise Stopped
        return self._reader


def _obstacle(graph: Graph, decomposition: TreeDecomposition) -> Exception | None:
    try:
        require_connected_terminals(graph)
    except NoTreeError as error:
        return error
    return too_wide(decomposition.largest_bag) if decomposition.largest_bag > LARGEST_BAG else None


def _table_budget(limits: Limits) -> int:
    room = limits.megabytes * MEGABYTE if limits.megabytes else psutil.virtual_memory().available
    return int(min(_MOST_KEPT_BYTES, room / 8))

"""One run of the bag DP: its figures for every node, and any of its tables on demand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.choose import too_wide
from solver.decomposition.nice import Kind
from solver.decomposition.shape import Shape
from solver.dp.run import Records
from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bagdp.figures import blank_figures
from solver.problems.steiner.bagdp.instructions import instruction_queue
from solver.problems.steiner.bagdp.interface import Engine, Event, Table
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.reference.engine import SetsEngine
from solver.runtime.supervisor import Progress, Supervisor

_SLOW_NANOSECONDS = 30_000_000


class JoinGroups(NamedTuple):
    """The groups that both children of a join have, with their sizes there and in its table."""

    used: NDArray[np.int64]
    left: NDArray[np.int64]
    right: NDArray[np.int64]
    pairs: NDArray[np.int64]
    rows: NDArray[np.int64]
    starts: NDArray[np.int64]  # (groups, 3): its first row in each of the tables, or -1


class Run:
    """With a `budget` in bytes, tables are kept along the way, so that the others are quick to
    recompute. Without one, memory holds only the tables that wait for a join."""

    def __init__(
        self, graph: Graph, shape: Shape, options: Options, supervisor: Supervisor, budget: int = 0
    ) -> None:
        self.graph, self.shape, self.nice = graph, shape, shape.nice
        self.has_partitions = options["representation"] != "connections"
        self._costs = SteinerCosts(graph)
        if self.nice.decomposition.largest_bag > self._costs.largest_bag:
            raise too_wide(self.nice.decomposition.largest_bag, self._costs)
        self.queue = instruction_queue(graph, shape, options)
        self.figures = blank_figures(len(self.nice))
        self.done = 0  # the nodes before this one have their figures
        self._supervisor = supervisor
        self._budget = budget
        self._kept: dict[int, Table] = {}
        self._kept_bytes = 0
        self._kept_pairs: dict[int, NDArray[np.int64]] = {}  # of the joins that are slow to redo
        self._spare_figures: Records | None = None
        self.engine: Engine
        if options["representation"] == "sets":
            self.engine = SetsEngine(self.queue, options, supervisor)
        else:
            from solver.problems.steiner.bagdp.kernel_engine import KernelEngine

            self.engine = KernelEngine(self.queue, options, supervisor)
        self.bytes_per_row = self.engine.bytes_per_row

    def solve(self) -> tuple[int, list[int]]:
        """The optimum, in the graph's units, and the edges of a tree that has it."""
        nice = self.nice
        bounds = self._costs.node_bounds(nice)
        work = np.cumsum(bounds.pairs * (nice.kind == Kind.JOIN) / 20 + bounds.rows)
        try:
            while self.done < len(nice):
                self._supervisor.check()
                self.done = self.engine.advance(self.done, len(nice), self.figures)
                self._supervisor.progress = Progress(
                    "search", float(work[self.done - 1] / work[-1])
                )
                if self._budget:
                    self._keep_stack(self.done)
        finally:
            self.done = self.engine.reached
            self.engine.pause()
        root = self.engine.table(0)
        return root.rows(0, 1)[0].cost // self.queue.cost_factor, root.forest(0)

    def table(self, node: int) -> Table:
        """A node's table, recomputed from the nearest kept ones. Not for use during `solve`."""
        if node in self._kept:
            return self._kept[node]
        stack: list[Table] = []
        for start, stop in self._missing_stretches(node):
            if start == stop:
                stack.append(self._kept[start])
                continue
            self._rerun(stack, start, stop)
            height = len(self._waiting(stop, int(self.nice.first[node])))
            stack = [self.engine.table(level) for level in range(height)]
        self._keep(node, stack[0])
        return stack[0]

    def join_groups(self, node: int) -> JoinGroups:
        """For the join in which a run ended, only what its children tell."""
        tables = [self.table(child) for child in self.nice.children(node)]
        used = np.intersect1d(tables[0].groups()[0], tables[1].groups()[0])
        pairs = np.zeros_like(used)
        if node < self.done:
            if node not in self._kept_pairs:
                self._rerun(tables, node, node + 1)
            pairs = self._kept_pairs.get(node, self.engine.pairs_by_group())[used]
            tables.append(self.table(node))
        sizes = np.zeros((3, 1 << self.queue.slots), dtype=np.int64)
        starts = sizes - 1
        for index, (masks, counts) in enumerate(table.groups() for table in tables):
            sizes[index, masks], starts[index, masks] = counts, np.cumsum(counts) - counts
        left, right, rows = sizes[:, used]
        return JoinGroups(used, left, right, pairs, rows, starts[:, used].T)

    def replay(self, node: int, stack: list[Table], like: tuple[Table, int] | None) -> list[Event]:
        self._supervisor.check()
        return self.engine.replay(node, stack, like)

    def _rerun(self, stack: list[Table], start: int, stop: int) -> None:
        if self._spare_figures is None:
            self._spare_figures = blank_figures(len(self.nice))
        self.engine.restore(stack)
        try:
            while start < stop:
                self._supervisor.check()
                start = self.engine.advance(start, stop, self._spare_figures)
        finally:
            self.engine.pause()

    def _missing_stretches(self, node: int) -> list[tuple[int, int]]:
        """The subtree in order, as ranges of nodes to run; `(n, n)` stands for a kept table."""
        stretches: list[tuple[int, int]] = []
        bottom, stop = int(self.nice.first[node]), node + 1
        for kept in sorted((n for n in self._kept if bottom <= n < node), reverse=True):
            if kept < stop:
                if kept + 1 < stop:
                    stretches.append((kept + 1, stop))
                stretches.append((kept, kept))
                stop = int(self.nice.first[kept])
        if bottom < stop:
            stretches.append((bottom, stop))
        return stretches[::-1]

    def _waiting(self, stop: int, bottom: int = 0) -> list[int]:
        """The nodes whose tables are on the stack after running from `bottom` up to `stop`."""
        nodes = []
        while stop > bottom:
            nodes.append(stop - 1)
            stop = int(self.nice.first[stop - 1])
        return nodes[::-1]

    def _keep_stack(self, stop: int) -> None:
        if self.figures.pairs[stop - 1] and self.figures.nanoseconds[stop - 1] > _SLOW_NANOSECONDS:
            self._kept_pairs[stop - 1] = self.engine.pairs_by_group()
        for level, node in enumerate(self._waiting(stop)):
            if node not in self._kept:
                self._keep(node, self.engine.table(level))

    def _keep(self, node: int, table: Table) -> None:
        self._kept[node] = table
        self._kept_bytes += table.size_in_bytes
        while self._kept_bytes > self._budget and len(self._kept) > 1:
            self._kept_bytes -= self._kept.pop(self._least_useful(node)).size_in_bytes

    def _least_useful(self, spared: int) -> int:
        """The kept table that saves the least time for its size."""
        nodes = np.array(sorted(self._kept))
        elapsed = np.r_[0, np.cumsum(self.figures.nanoseconds)]
        since = np.maximum(np.r_[0, nodes[:-1] + 1], self.nice.first[nodes])
        sizes = [self._kept[node].size_in_bytes + 1 for node in nodes.tolist()]
        worth = (elapsed[nodes + 1] - elapsed[since]) / sizes
        worth[nodes == spared] = np.inf
        return int(nodes[worth.argmin()])

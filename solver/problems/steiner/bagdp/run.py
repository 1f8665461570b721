"""A run of the bag DP solves one instance, and afterwards gives any of its tables on demand.

Nodes are numbered so that children come before their parent, and the subtree of a node is the
range from `nice.first[node]` to the node. An *engine* goes through them with a stack of tables.
The run chooses the engine, and keeps copies of some tables from which to compute the others again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.choose import too_wide
from solver.decomposition.nice import Kind
from solver.decomposition.shape import Shape
from solver.dp.run import Records
from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bagcommon.instructions import Queue, instruction_queue
from solver.problems.steiner.bagcommon.tables import Event, Table
from solver.problems.steiner.bagdp.figures import blank_figures
from solver.problems.steiner.bagdp.interface import Engine
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.reference.engine import SetsEngine
from solver.runtime.supervisor import Progress, Supervisor

_SLOW_NANOSECONDS = 30_000_000  # A join that takes longer is not run again just to count pairs.
_PAIRS_PER_ROW = 20  # For the progress, so many possible pairs count as much as one row.
_NO_ROW = -1


class JoinGroups(NamedTuple):
    """These are the groups that both children of a join have, with an entry for each in each array.

    A *group* is the rows that use the same vertices.
    """

    used: NDArray[np.int64]  # the slots of those vertices, as a bit mask
    left: NDArray[np.int64]  # its number of rows in the left child
    right: NDArray[np.int64]  # its number of rows in the right child
    pairs: NDArray[np.int64]  # how many pairs of those were merged
    rows: NDArray[np.int64]  # its number of rows in the join's table
    starts: NDArray[np.int64]  # (groups, 3): its first row in each of those three tables, or -1


def _new_engine(queue: Queue, options: Options, supervisor: Supervisor) -> Engine:
    if options["representation"] == "sets":
        return SetsEngine(queue, options, supervisor)
    from solver.problems.steiner.bagdp.kernel_engine import KernelEngine  # This loads numba.

    return KernelEngine(queue, options, supervisor)


class Run:
    """A run holds the figures of every node, and the tables that fit in its `budget` of bytes.

    With a budget, tables are kept along the way, so that the others are quick to compute again.
    Without one, memory holds only the tables that wait for a join.
    """

    def __init__(
        self, graph: Graph, shape: Shape, options: Options, supervisor: Supervisor, budget: int = 0
    ) -> None:
        self.graph = graph
        self.shape = shape
        self.nice = shape.nice
        self.has_partitions = options["representation"] != "connections"
        self._costs = SteinerCosts(graph)
        largest_bag = self.nice.decomposition.largest_bag
        if largest_bag > self._costs.largest_bag:
            raise too_wide(largest_bag, self._costs)
        self.queue = instruction_queue(graph, shape, options)
        self.figures = blank_figures(len(self.nice))
        self.done = 0  # The nodes before this one have their figures.
        self._supervisor = supervisor
        self._budget = budget
        self._kept: dict[int, Table] = {}  # by node
        self._kept_bytes = 0
        self._kept_pairs: dict[int, NDArray[np.int64]] = {}  # of the joins that are slow to redo
        self._spare_figures: Records | None = None  # Nodes that run again are counted here.
        self.engine = _new_engine(self.queue, options, supervisor)
        self.bytes_per_row = self.engine.bytes_per_row

    def solve(self) -> tuple[int, list[int]]:
        """Return the optimum, in the graph's units, and the edges of a tree that has it."""
        node_count = len(self.nice)
        work_up_to = self._cumulative_work()
        try:
            while self.done < node_count:
                self._supervisor.check()
                self.done = self.engine.advance(self.done, node_count, self.figures)
                share_done = float(work_up_to[self.done - 1] / work_up_to[-1])
                self._supervisor.progress = Progress("search", share_done)
                if self._budget:
                    self._keep_stack(self.done)
        finally:
            self.done = self.engine.reached
            self.engine.pause()
        # The root's bag is empty, so its table has just one row, which is the finished tree.
        root_table = self.engine.table(0)
        (row,) = root_table.rows(0, 1)
        return row.cost // self.queue.cost_factor, root_table.forest(0)

    def _cumulative_work(self) -> NDArray[np.float64]:
        """Estimate, for each node, the work of all nodes up to and including it."""
        bounds = self._costs.node_bounds(self.nice)
        pairs = np.where(self.nice.kind == Kind.JOIN, bounds.pairs, 0)
        return np.cumsum(pairs / _PAIRS_PER_ROW + bounds.rows)

    def table(self, node: int) -> Table:
        """Return a node's table, computed again from the nearest kept ones if need be.

        This replaces the engine's stack, so it must not be called during `solve`.
        """
        if node in self._kept:
            return self._kept[node]
        bottom = int(self.nice.first[node])
        stack: list[Table] = []
        for start, stop in self._missing_stretches(node):
            if start == stop:
                stack.append(self._kept[start])
                continue
            self._rerun(stack, start, stop)
            height = len(self._nodes_on_stack(stop, bottom))
            stack = [self.engine.table(level) for level in range(height)]
        self._keep(node, stack[0])
        return stack[0]

    def join_groups(self, node: int) -> JoinGroups:
        """Describe a join's groups. If the run ended in this join, they have no pairs or rows."""
        tables = [self.table(child) for child in self.nice.children(node)]
        left_masks, _ = tables[0].groups()
        right_masks, _ = tables[1].groups()
        used = np.intersect1d(left_masks, right_masks)
        pairs = np.zeros_like(used)
        if node < self.done:
            if node in self._kept_pairs:
                pairs = self._kept_pairs[node][used]
            else:
                self._rerun(tables, node, node + 1)
                pairs = self.engine.pairs_by_group()[used]
            tables.append(self.table(node))

        # These have a line for the left child, the right child and the join, indexed by used slots.
        sizes = np.zeros((3, 1 << self.queue.slots), dtype=np.int64)
        starts = np.full_like(sizes, _NO_ROW)
        for index, table in enumerate(tables):
            masks, counts = table.groups()
            sizes[index, masks] = counts
            starts[index, masks] = np.cumsum(counts) - counts
        left, right, rows = sizes[:, used]
        return JoinGroups(used, left, right, pairs, rows, starts[:, used].T)

    def replay(self, node: int, stack: list[Table], like: tuple[Table, int] | None) -> list[Event]:
        """Make one group of a node again and report what happens, as `Engine.replay` describes."""
        self._supervisor.check()
        return self.engine.replay(node, stack, like)

    def _rerun(self, stack: list[Table], start: int, stop: int) -> None:
        """Run the nodes from `start` up to `stop` on this stack, and leave the figures alone."""
        if self._spare_figures is None:
            self._spare_figures = blank_figures(len(self.nice))
        self.engine.restore(stack)
        node = start
        try:
            while node < stop:
                self._supervisor.check()
                node = self.engine.advance(node, stop, self._spare_figures)
        finally:
            self.engine.pause()

    def _missing_stretches(self, node: int) -> list[tuple[int, int]]:
        """Split a node's subtree, in order, into kept tables and stretches that have to be run.

        A pair (start, stop) is a range of nodes to run, and (n, n) is the kept table of node n.
        """
        bottom = int(self.nice.first[node])
        kept_below = [kept for kept in self._kept if bottom <= kept < node]
        stretches: list[tuple[int, int]] = []
        stop = node + 1  # The nodes from here on are accounted for.
        for kept in sorted(kept_below, reverse=True):
            if kept >= stop:  # It lies in the subtree of another kept table.
                continue
            if kept + 1 < stop:
                stretches.append((kept + 1, stop))
            stretches.append((kept, kept))
            stop = int(self.nice.first[kept])
        if bottom < stop:
            stretches.append((bottom, stop))
        stretches.reverse()
        return stretches

    def _nodes_on_stack(self, stop: int, bottom: int = 0) -> list[int]:
        """List the nodes whose tables are on the stack after a run from `bottom` up to `stop`."""
        nodes = []
        node = stop - 1
        while node >= bottom:
            nodes.append(node)
            node = int(self.nice.first[node]) - 1
        nodes.reverse()
        return nodes

    def _keep_stack(self, stop: int) -> None:
        """Keep the tables that are on the stack, now that the nodes before `stop` have run."""
        latest = stop - 1
        if self.figures.pairs[latest] and self.figures.nanoseconds[latest] > _SLOW_NANOSECONDS:
            self._kept_pairs[latest] = self.engine.pairs_by_group()
        for level, node in enumerate(self._nodes_on_stack(stop)):
            if node not in self._kept:
                self._keep(node, self.engine.table(level))

    def _keep(self, node: int, table: Table) -> None:
        """Keep this table, and give up others for as long as the budget is exceeded."""
        self._kept[node] = table
        self._kept_bytes += table.size_in_bytes
        while self._kept_bytes > self._budget and len(self._kept) > 1:
            given_up = self._kept.pop(self._least_useful(spared=node))
            self._kept_bytes -= given_up.size_in_bytes

    def _least_useful(self, spared: int) -> int:
        """Return the node, other than `spared`, whose kept table saves least time for its size."""
        nodes = np.array(sorted(self._kept))
        time_before = np.r_[0, np.cumsum(self.figures.nanoseconds)]
        # Without a table, its subtree would have to be run from just after the previous kept one.
        after_previous = np.r_[0, nodes[:-1] + 1]
        rerun_from = np.maximum(after_previous, self.nice.first[nodes])
        time_saved = time_before[nodes + 1] - time_before[rerun_from]
        sizes = np.array([self._kept[node].size_in_bytes for node in nodes.tolist()])
        usefulness = time_saved / (sizes + 1)  # An empty table must not divide by zero.
        usefulness[nodes == spared] = np.inf
        return int(nodes[usefulness.argmin()])

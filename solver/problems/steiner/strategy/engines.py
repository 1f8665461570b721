"""Solves one graph on the bag DP, or on the terminal DP."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from solver.decomposition import shape
from solver.decomposition.choose import GIVE_UP_ABOVE, decompose_for_dp, too_wide
from solver.decomposition.shape import Shape
from solver.dp.driver import Job, Plan
from solver.graph.instance import InstanceData
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.compiling import bag_dp_kernels
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.trees import Outcome
from solver.runtime import compiling
from solver.runtime.supervisor import Progress, Supervisor

if TYPE_CHECKING:
    from solver.problems.steiner.bounds.incumbent import Hint
    from solver.problems.steiner.terminaldp.search import Search

_OUT_OF_REACH = 40  # a bag at which decomposing gives up, if the terminal DP can take over
_WORK_PER_SECOND = 200_000_000  # of the terminal DP


class Engines:
    """These are the two engines, set up for one graph: the plan's own, or a part of it."""

    def __init__(
        self, instance: InstanceData, options: Options, job: Job, plan: Plan | None = None
    ) -> None:
        self.instance = instance
        self.options = options
        self.job = job
        self._plan = plan  # only if the graph is the plan's own

    @classmethod
    def of_plan(cls, plan: Plan, job: Job) -> "Engines":
        return cls(plan.instance, {**plan.options, "decomposition": plan.method}, job, plan)

    def by_bags(self) -> Outcome:
        """Decompose the graph, and run the bag DP."""
        supervisor = self.job.supervisor
        return self.run_bags(self.shape(supervisor), supervisor)

    def shape(self, supervisor: Supervisor) -> Shape:
        """Return the graph's nice decomposition, or raise `LimitError` if it is too wide."""
        graph = self.instance.graph
        costs = SteinerCosts(graph)
        stopwatch = self.job.stopwatch
        if self._plan is not None and self._plan.shape is not None:
            largest_bag = self._plan.shape.nice.decomposition.largest_bag
            if largest_bag > costs.largest_bag:
                raise too_wide(largest_bag, costs)
            self._load_bag_dp(supervisor)
            return self._plan.shape

        give_up_above = _OUT_OF_REACH if self.options["engine"] == "auto" else GIVE_UP_ABOVE
        method = self.options["decomposition"]
        supervisor.progress = Progress("decompose")
        with stopwatch.timing("decompose"):
            tree = decompose_for_dp(self.instance, method, costs, supervisor, give_up_above)
        self._load_bag_dp(supervisor)
        with stopwatch.timing("search"):
            unrooted = shape.unrooted(graph, tree, self.options, costs, supervisor)
            return shape.rooted(graph, unrooted, self.options)

    def _load_bag_dp(self, supervisor: Supervisor) -> None:
        with self.job.stopwatch.timing("compile"), supervisor.clock_paused():
            for kernels in bag_dp_kernels(self.options):
                compiling.load(kernels)

    def run_bags(self, shaped: Shape, supervisor: Supervisor) -> Outcome:
        """Run the bag DP on a nice decomposition of the graph."""
        budget = self.job.table_budget if self._plan else 0
        with self.job.stopwatch.timing("search"):
            run = Run(self.instance.graph, shaped, self.options, supervisor, budget)
            if self._plan:
                self.job.on_engine(run)
            units, edges = run.solve()
        decomposition = run.nice.decomposition
        return Outcome(
            units,
            edges,
            engine="treewidth",
            rows=int(run.figures.rows.sum()),
            pairs=int(run.figures.pairs.sum()),
            bags=len(decomposition.bags),
            largest_bag=decomposition.largest_bag,
            root=run.nice.root + 1,
            joincost=round(shaped.joincost),
        )

    def give_up(self) -> None:
        """Say that neither engine will solve this graph."""
        if self._plan:
            self.job.on_engine(None)

    def start_terminal_dp(self, hint: "Hint") -> "TerminalRun":
        """Set up the terminal DP. `hint` marks the vertices of a good tree, if one is known."""
        from solver.problems.steiner.terminaldp.search import Search  # which loads numba

        is_shown = self.job.is_shown and self._plan is not None
        graph = self.instance.graph
        search = Search(graph, self.options, self.job.supervisor, hint, keeps_pairs=is_shown)
        if self._plan:
            self.job.on_engine(search)
        return TerminalRun(search)


class TerminalRun:
    """A run of the terminal DP can be left off, and taken up again."""

    def __init__(self, search: "Search") -> None:
        self.search = search
        self._stretches: Iterator[None] = search.stretches()

    def ends_within(self, seconds: float = math.inf) -> bool:
        """Do about this much more work, and say whether the run has ended.

        The work is counted, and not read off a clock, so the answer is the same in every run.
        """
        most_work = self.search.work + seconds * _WORK_PER_SECOND
        return all(self.search.work <= most_work for _ in self._stretches)

    def outcome(self, reason: str = "") -> Outcome:
        """Return what a run that has ended found."""
        search = self.search
        return Outcome(
            units=search.best.upper // search.factor,
            edges=search.best.edges.tolist(),
            engine="terminals",
            reason=reason,
            rows=sum(search.states),
            pairs=search.pairs,
        )

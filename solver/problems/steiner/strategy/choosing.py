"""Reduces, splits, and chooses an engine for each part, by what is measured and predicted.

The plan has made the first reduction. What that leaves is split at its cut vertices, and each part
is reduced again, since splitting makes new terminals. Then a part gets a short trial of the
terminal DP. If that is not enough, it gets stronger reductions, and at last a race of both engines.
"""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from solver.decomposition.choose import is_users
from solver.decomposition.elimination import MinDegree, TooWide, eliminate
from solver.dp.driver import Job, Plan
from solver.dp.reduction import reduced_instance
from solver.graph.instance import Graph, InstanceData
from solver.options import Options
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.options import reduction_levels
from solver.problems.steiner.reductions.reducer import Reducer, tests_of
from solver.problems.steiner.reductions.reduction import SteinerReduction
from solver.problems.steiner.strategy.engines import Engines
from solver.problems.steiner.strategy.parts import Part, parts_of
from solver.problems.steiner.strategy.race import Race
from solver.problems.steiner.trees import BestTree, Outcome
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Supervisor

_TRIAL_SECONDS = 0.15  # of the terminal DP, before anything dearer is tried
_MOST_TRIED_TERMINALS = 400
# With fewer terminals than this, the trial is longer, by what stronger reductions would take.
_FEW_TERMINALS = 100
_STRONGLY_REDUCED_EDGES_PER_SECOND = 3000
_NARROW = 13  # with bags up to this size, the bag DP is quicker than stronger reductions
_LARGEST_WITHOUT_GIVEN_BAGS = 50  # a part with so few vertices is quick to decompose afresh
_WORTH_REDUCING_AGAIN = 0.9  # a part must have less than this share of the edges


class _LiveBest(NamedTuple):
    """This is the whole graph's incumbent while it still improves, with its weights' factor."""

    incumbent: Incumbent
    factor: int


def reduce_whole(graph: Graph, options: Options, job: Job) -> SteinerReduction:
    """Make the first reduction. Its best tree is what a limit leaves."""
    with job.stopwatch.timing("reduce"):
        reducer = Reducer(graph, job.supervisor)
        job.best = _LiveBest(reducer.best, reducer.bench.factor)
        reduction = reducer.run(tests_of(reduction_levels(options)[0])).result()
    job.best = reduction.best  # so that the reducer's arrays can go
    return reduction


def best_so_far(graph: Graph, job: Job) -> BestTree | None:
    """Return the best tree of a job that met a limit. If it has none yet, make a quick one."""
    if isinstance(job.best, BestTree):
        return job.best
    if isinstance(job.best, _LiveBest) and job.best.incumbent.upper < INFINITY:
        incumbent, factor = job.best
    elif len(graph.terminals) < 2 or job.supervisor.is_out_of_memory:
        return None
    else:
        bench = Workbench(graph, Supervisor())
        incumbent = Incumbent(bench)
        incumbent.refresh()
        factor = bench.factor
    return BestTree(incumbent.edges.tolist(), incumbent.lower // factor)


class Strategy:
    """In the methods, `levels` starts with the level that was used last, if there was any."""

    def __init__(self, plan: Plan, job: Job) -> None:
        self._plan = plan
        self._job = job

    def solve(self) -> Outcome:
        """Return an outcome for the plan's whole graph."""
        engines = Engines.of_plan(self._plan, self._job)
        reduction = self._plan.reduction
        if reduction is None:
            return self._split(engines, None, [])
        assert isinstance(reduction, SteinerReduction)
        self._job.best = reduction.best
        return self._finish_reduced(engines, reduction, reduction_levels(self._plan.options))

    def _reduce(self, engines: Engines, hint: Hint, levels: list[str]) -> Outcome:
        """Solve a graph by way of one more reduction, at the first of the levels."""
        job = self._job
        job.supervisor.progress = Progress("reduce")
        with job.stopwatch.timing("reduce"):
            reducer = Reducer(engines.instance.graph, job.supervisor, hint)
            reduction = reducer.run(tests_of(levels[0])).result()
        del reducer  # its arrays are large
        with job.stopwatch.timing("decompose"):
            smaller, method = reduced_instance(
                engines.instance, reduction, engines.options["decomposition"], job.supervisor
            )
        options = {**engines.options, "decomposition": method}
        return self._finish_reduced(Engines(smaller, options, job), reduction, levels)

    def _finish_reduced(
        self, engines: Engines, reduction: SteinerReduction, levels: list[str]
    ) -> Outcome:
        """Solve what a reduction has left, and lift the tree back to the graph before it."""
        if not reduction.is_solved:
            return reduction.lifted(self._split(engines, reduction.hint, levels))
        named = str(engines.options["engine"])
        engine = "reductions" if named == "auto" else named
        return reduction.lifted(Outcome(0, [], engine, "the reductions alone found the optimum"))

    def _split(self, engines: Engines, hint: Hint, levels: list[str]) -> Outcome:
        """Solve the parts between cut vertices one by one, if the options leave that open."""
        graph = engines.instance.graph
        options = engines.options
        is_about_whole = is_users(options["decomposition"]) or isinstance(options["root"], int)
        may_split = options["engine"] == "auto" and not is_about_whole
        parts = parts_of(graph) if may_split else []
        if len(parts) < 2:
            return self._choose(engines, hint, levels[1:])
        outcomes = [self._solve_part(engines, part, hint, levels) for part in parts]
        return _combined(graph, parts, outcomes)

    def _solve_part(self, whole: Engines, part: Part, hint: Hint, levels: list[str]) -> Outcome:
        if part.graph.edge_count == 1:
            return Outcome(int(part.graph.weights.units[0]), [0], "reductions", "a bridge")
        given = whole.instance.decomposition
        instance = InstanceData(part.graph)
        if given is not None and part.graph.vertex_count > _LARGEST_WITHOUT_GIVEN_BAGS:
            instance = replace(instance, decomposition=given.on(part.vertices.tolist()))
        engines = Engines(instance, whole.options, self._job)
        own_hint = None if hint is None else hint[part.vertices]
        is_much_smaller = (
            part.graph.edge_count < _WORTH_REDUCING_AGAIN * whole.instance.graph.edge_count
        )
        if levels and is_much_smaller:
            return self._reduce(engines, own_hint, levels)
        return self._choose(engines, own_hint, levels[1:])

    def _choose(self, engines: Engines, hint: Hint, stronger_levels: list[str]) -> Outcome:
        """Solve a graph that is not split any further."""
        graph = engines.instance.graph
        engine = engines.options["engine"]
        if engine == "treewidth":
            return engines.by_bags()
        with self._job.stopwatch.timing("search"):
            run = engines.start_terminal_dp(hint)
            if graph is self._plan.whole.graph:
                self._job.best = _LiveBest(run.search.best, run.search.factor)
            if engine == "terminals":
                run.ends_within()
                return run.outcome()
            count = len(graph.terminals)
            trial = _TRIAL_SECONDS
            if stronger_levels and count < _FEW_TERMINALS:
                trial += graph.edge_count / _STRONGLY_REDUCED_EDGES_PER_SECOND
            if count <= _MOST_TRIED_TERMINALS and run.ends_within(trial):
                return run.outcome(
                    f"the terminal DP, as a short trial sufficed for {count} terminals"
                )
        if stronger_levels and not _is_narrow(engines.instance, self._job.supervisor):
            engines.give_up()
            return self._reduce(engines, hint, stronger_levels)
        return Race(engines, run).run()


def _combined(graph: Graph, parts: list[Part], outcomes: list[Outcome]) -> Outcome:
    """Put the parts' trees together. The engine and the bags are those of the hardest part."""
    edges: list[int] = []
    for part, outcome in zip(parts, outcomes, strict=True):
        edges += part.edges[outcome.edges].tolist()
    hardness = [
        (outcome.rows, len(part.edges)) for part, outcome in zip(parts, outcomes, strict=True)
    ]
    hardest = outcomes[hardness.index(max(hardness))]
    return replace(
        hardest,
        units=sum(outcome.units for outcome in outcomes),
        edges=edges,
        reason=f"{len(parts)} parts between cut vertices; for the hardest, {hardest.reason}",
        rows=sum(outcome.rows for outcome in outcomes),
        pairs=sum(outcome.pairs for outcome in outcomes),
        remaining=graph.size(),
    )


def _is_narrow(instance: InstanceData, supervisor: Supervisor) -> bool:
    if instance.decomposition and instance.decomposition.largest_bag <= _NARROW:
        return True
    with suppress(TooWide):
        return eliminate(MinDegree(instance.graph), supervisor, _NARROW).largest_bag <= _NARROW
    return False

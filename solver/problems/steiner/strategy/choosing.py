"""Reduce, split, and choose an engine for each part, by what is measured and predicted."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from solver.decomposition.choose import decompose, is_users
from solver.decomposition.elimination import TooWide
from solver.decomposition.validate import decomposition_fault
from solver.dp.solution import Outcome, size_of
from solver.graph.instance import Graph, InstanceData
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.reductions.reducer import Reducer, tests_of
from solver.problems.steiner.reductions.reduction import Reduction
from solver.problems.steiner.strategy import engines
from solver.problems.steiner.strategy.parts import parts_of
from solver.problems.steiner.terminaldp.search import Search
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Stopwatch, Supervisor

_TRIAL_SECONDS = 0.15  # of the terminal DP, before anything dearer is tried
_MOST_TRIED_TERMINALS = 400
_NARROW = 13


def reduced_instance(
    instance: InstanceData, reduction: Reduction, options: Options, supervisor: Supervisor
) -> tuple[InstanceData, Options]:
    """The user's decomposition is carried along, and then competes with fresh ones."""
    given = instance.decomposition
    if is_users(options["decomposition"]):
        given = decompose(instance, options["decomposition"], supervisor)
        options = {**options, "decomposition": "auto"}
    elif given is not None and (
        options["decomposition"] != "auto" or decomposition_fault(instance.graph, given)
    ):
        given = None
    points = None if instance.coordinates is None else instance.coordinates[reduction.vertices]
    return InstanceData(
        reduction.graph, instance.name, points, given and reduction.carry(given, supervisor)
    ), options


class Strategy:
    def __init__(self, options: Options, supervisor: Supervisor, stopwatch: Stopwatch) -> None:
        self._options, self._supervisor, self._stopwatch = options, supervisor, stopwatch
        self._best: tuple[Incumbent, int] | None = None  # of the whole graph, with its factor

    def best_so_far(self, graph: Graph) -> tuple[list[int], int] | None:
        """A connected set of edges over the terminals, and a lower bound."""
        if self._best is None or self._best[0].upper == INFINITY:
            if len(graph.terminals) < 2 or self._supervisor.is_out_of_memory:
                return None
            bench = Workbench(
                graph, Supervisor()
            )  # the limit came before any tree, so make a quick one
            self._best = Incumbent(bench), bench.factor
            self._best[0].refresh()
        return self._best[0].edges.tolist(), self._best[0].lower // self._best[1]

    def solve(self, instance: InstanceData) -> Outcome:
        level = str(self._options["reductions"])
        if level == "none":
            return self._split(instance, self._options, None, [])
        levels = (
            ["extended", level]
            if level == "strong" and self._options["engine"] == "auto"
            else [level]
        )
        return self._reduce(instance, self._options, levels)

    def _reduce(
        self, instance: InstanceData, options: Options, levels: list[str], hint: Hint = None
    ) -> Outcome:
        """By the first of the levels. The others are for parts that remain hard."""
        graph = instance.graph
        self._supervisor.progress = Progress("reduce")
        with self._stopwatch.timing("reduce"):
            reducer = Reducer(graph, self._supervisor, hint)
            self._best = self._best or (reducer.best, reducer.bench.factor)
            reduction = reducer.run(tests_of(levels[0])).result()
        with self._stopwatch.timing("decompose"):
            smaller, options = reduced_instance(instance, reduction, options, self._supervisor)
        if reducer.is_solved:
            engine = "reductions" if options["engine"] == "auto" else str(options["engine"])
            outcome = Outcome(0, [], engine, "the reductions alone found the optimum")
        else:
            holders = reduction.history.holders("into", len(reduction.history.steps))
            hint = np.isin(reduction.vertices, holders[graph.ends[reducer.best.edges]])
            del reducer
            outcome = self._split(smaller, options, hint, levels[1:], levels[0])
        return reduction.lifted(outcome)

    def _split(
        self,
        instance: InstanceData,
        options: Options,
        hint: Hint,
        later: list[str],
        level: str = "",
    ) -> Outcome:
        graph = instance.graph
        is_pinned = is_users(options["decomposition"]) or isinstance(options["root"], int)
        parts = parts_of(graph) if options["engine"] == "auto" and not is_pinned else []
        if len(parts) < 2:
            return self._choose(instance, options, hint, later)
        outcomes, edges = [], list[int]()
        for part in parts:
            own = InstanceData(
                part.graph,
                decomposition=instance.decomposition
                and instance.decomposition.on(part.vertices.tolist())
                if part.graph.vertex_count > 50
                else None,
            )
            own_hint = None if hint is None else hint[part.vertices]
            if part.graph.edge_count == 1:
                outcomes.append(
                    Outcome(int(part.graph.weights.units[0]), [0], "reductions", "a bridge")
                )
            elif level and part.graph.edge_count < 0.9 * graph.edge_count:
                outcomes.append(self._reduce(own, options, [level, *later], own_hint))
            else:
                outcomes.append(self._choose(own, options, own_hint, later, is_whole=False))
            edges += part.edges[outcomes[-1].edges].tolist()
        hardest = max(
            zip(outcomes, parts, strict=True), key=lambda both: (both[0].rows, len(both[1].edges))
        )[0]
        units, rows, pairs = (
            sum(getattr(o, name) for o in outcomes) for name in ("units", "rows", "pairs")
        )
        reason = f"{len(parts)} parts between cut vertices; for the hardest, {hardest.reason}"
        return replace(
            hardest,
            units=units,
            edges=edges,
            reason=reason,
            rows=rows,
            pairs=pairs,
            remaining=size_of(graph),
        )

    def _choose(
        self,
        instance: InstanceData,
        options: Options,
        hint: Hint,
        later: list[str],
        is_whole: bool = True,
    ) -> Outcome:
        graph = instance.graph
        supervisor = self._supervisor
        stopwatch = self._stopwatch
        engine = options["engine"]
        if engine == "treewidth":
            shaped = engines.shape_for(instance, options, supervisor, stopwatch)
            with stopwatch.timing("search"):
                return engines.bag_outcome(Run(graph, shaped, options, supervisor))
        with stopwatch.timing("search"):
            search = Search(graph, options, supervisor, hint)
            self._best = self._best or ((search.best, search.factor) if is_whole else None)
            stretches, count = search.stretches(), len(graph.terminals)
            if engine == "terminals":
                engines.ends_within(search, stretches, math.inf)
                return engines.terminal_outcome(search)
            trial = _TRIAL_SECONDS + (graph.edge_count / 3000 if later and count < 100 else 0)
            if count <= _MOST_TRIED_TERMINALS and engines.ends_within(search, stretches, trial):
                reason = f"the terminal DP, as a short trial sufficed for {count} terminals"
                return engines.terminal_outcome(search, reason)
        if later and not is_narrow(instance, supervisor):
            return self._reduce(instance, options, later, hint)
        return engines.race(instance, search, stretches, options, supervisor, stopwatch)


def is_narrow(instance: InstanceData, supervisor: Supervisor) -> bool:
    """So narrow that the bag DP is quicker than stronger reductions."""
    if instance.decomposition and instance.decomposition.largest_bag <= _NARROW:
        return True
    with suppress(TooWide):
        return decompose(instance, "min-degree", supervisor, _NARROW).largest_bag <= _NARROW
    return False

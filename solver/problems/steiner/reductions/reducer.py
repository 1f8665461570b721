"""Runs the tests, cheap ones first, for as long as they pay.

Effort is counted in arcs looked at, never read off a clock, so the result is the same in every run.
"""

from collections.abc import Collection

import numpy as np

from solver.graph.instance import Graph
from solver.problems.steiner.bounds.dual_ascent import Ascent, duals_of
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.history import NEVER, Bounds, History, Test, originals
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.reductions.degrees import test_degrees
from solver.problems.steiner.reductions.expansion import Effort, new_probe, sweep
from solver.problems.steiner.reductions.reduction import SteinerReduction, reduction_of
from solver.problems.steiner.reductions.voronoi import (
    radii_bound,
    regions_of,
    test_links,
    test_voronoi_bounds,
)
from solver.problems.steiner.trees import BestTree
from solver.runtime.heap import Integers
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Supervisor

_LAST_TEST = {
    "classic": Test.DUAL_ASCENT,
    "extended": Test.VERTEX_EXPANSION,
    "strong": Test.EDGE_EXPANSION,
}
_EXPANSIONS = (
    Effort(Test.PATH_EXPANSION, 0, depth=0, nodes=24, patience=60, any_leaf=True),
    Effort(Test.VERTEX_EXPANSION, 6, depth=3, nodes=20, patience=600),
    Effort(Test.FULL_EXPANSION, 7, depth=4, nodes=24, patience=3000, any_leaf=True),
    Effort(Test.EDGE_EXPANSION, 0, depth=4, nodes=24, patience=2000, any_leaf=True),
)
_MOST_SWEEP_WORK = 300_000_000
_MOST_IDLE_WORK, _MOST_IDLE_ROUNDS = 150_000_000, 4
_WORTHWHILE = 0.97  # a round pays if it leaves less than this share of the edges


def tests_of(level: str) -> list[Test]:
    return [test for test in Test if test <= _LAST_TEST[level]]


class Reducer:
    """The graph's terminals must be connected."""

    def __init__(self, graph: Graph, supervisor: Supervisor, hint: Hint = None) -> None:
        self.graph, self.bench = graph, Workbench(graph, supervisor)
        self.best = Incumbent(self.bench)
        self._hint, self._bounds = hint, list[Bounds]()
        self._tests: Collection[Test] = ()
        self._is_nested = False

    @property
    def is_solved(self) -> bool:
        return bool(self.bench.state["terminals"] < 2) or self.best.is_optimal

    def run(self, tests: Collection[Test], rounds: int = 1000) -> "Reducer":
        """May be called again, with other tests."""
        self._tests = tests
        self._cheap_rounds()
        idle_rounds, idle_since, state = 0, int(self.bench.state["work"]), self.bench.state
        for _ in range(rounds):
            is_idle = (
                idle_rounds >= _MOST_IDLE_ROUNDS or state["work"] - idle_since > _MOST_IDLE_WORK
            )
            if self.is_solved or (idle_rounds and is_idle):
                break
            before = self.bench.edge_count
            self._dear_round(idle_rounds)
            self._cheap_rounds()
            idle_rounds += 1
            if self.bench.edge_count < _WORTHWHILE * before:
                idle_rounds, idle_since = 0, int(state["work"])
        if self.bench.state["terminals"] < 2:
            self.best.edges = originals(self.bench.net.edges, [])
            self.best.lower = self.best.upper = int(state["fixed"])
        self._note_bounds()
        return self

    def _cheap_rounds(self) -> None:
        bench, before = self.bench, INFINITY
        while bench.edge_count < _WORTHWHILE * before:
            before = bench.edge_count
            for test in (Test.NEAREST_VERTEX, Test.SHORT_LINK, Test.STEINER_DISTANCE):
                if self._degrees() and test in self._tests:
                    bench.pack()
                    regions = regions_of(bench.net, test == Test.STEINER_DISTANCE)
                    if test != Test.STEINER_DISTANCE:
                        exits = np.zeros((len(bench.net.vertices), 4), np.int64)
                        test_links(bench.net, regions, exits, test == Test.SHORT_LINK)
                    else:
                        probe = new_probe(bench.net, regions, duals_of(bench.net, []), INFINITY, 12)
                        sweep(bench.net, probe, Effort(test, 0), _MOST_SWEEP_WORK)
            if not self._degrees():
                return
            if not self._is_nested:
                bench.supervisor.progress = Progress(
                    "reduce", 1 - bench.edge_count / self.graph.edge_count
                )

    def _degrees(self) -> bool:
        """False once there is nothing left to do."""
        if Test.DEAD_END in self._tests and not self.is_solved:
            test_degrees(self.bench.net)
        return not self.is_solved

    def _dear_round(self, idle_rounds: int) -> None:
        """No vertices are contracted here, so the bounds hold throughout."""
        bench, best, tests = self.bench, self.best, self._tests
        best.refresh(self._hint if best.upper == INFINITY else None)
        self._note_bounds()
        ascents: list[Ascent] = []
        if Test.DUAL_ASCENT in tests:
            ascents = best.ascents(2 if self._is_nested else min(4 + 2 * idle_rounds, 8))
            if not (self._is_nested or best.is_optimal):
                best.recombine(self._best_within)
            self._note_bounds()
        if best.is_optimal:
            return
        net, regions = bench.net, regions_of(bench.net, True)
        if Test.VORONOI_BOUND in tests:
            test_voronoi_bounds(net, regions, radii_bound(net, regions), best.limit)
        duals = duals_of(net, ascents)
        if ascents:
            sweep(
                net,
                new_probe(net, regions, duals, best.limit, 0),
                Effort(Test.DUAL_ASCENT, 0),
                INFINITY,
            )
        efforts = [e for e in (Effort(Test.LOW_DEGREE, 5), *_EXPANSIONS) if e.test in tests]
        probe = new_probe(net, regions, duals, best.limit, 48 if len(efforts) > 1 else 20)
        before = bench.edge_count
        for effort in efforts:
            if effort.test >= Test.FULL_EXPANSION and bench.edge_count < 0.9 * before:
                break  # the cheaper ones still pay
            sweep(net, probe, effort, _MOST_SWEEP_WORK)

    def _best_within(self, union: Graph) -> Integers:
        nested = Reducer(union, self.bench.supervisor)
        nested._is_nested = True
        nested.run(self._tests, rounds=4)
        self.bench.state["work"] += nested.bench.state["work"]
        return nested.best.edges

    def _note_bounds(self) -> None:
        if self.best.upper < INFINITY:
            lower, upper = max(self.best.lower, int(self.bench.state["fixed"])), self.best.upper
            factor = self.bench.factor
            self._bounds.append(
                Bounds(int(self.bench.state["steps"]), lower // factor, upper // factor)
            )

    def result(self) -> SteinerReduction:
        """If the bounds have met, a last step fixes the best tree and deletes the rest."""
        net, state = self.bench.net, self.bench.state
        edges, fates = net.edges[: state["edges"]].copy(), net.fates.copy()
        steps = net.steps[: state["steps"]].copy()
        edges["is_contracted"] = edges["is_fixed"]
        is_terminal = np.zeros(len(fates), np.bool_)
        is_terminal[net.vertices["name"][net.vertices["is_terminal"]]] = True
        if self.is_solved:
            stays = np.flatnonzero(is_terminal)[:1]
            goes = np.setdiff1d(np.flatnonzero(fates["died"] == NEVER), stays)
            if len(goes) or (edges["died"] == NEVER).any():
                last = (Test.BOUNDS_MEET, -1, -1, self.best.upper, self.best.upper)
                steps = np.append(steps, np.array([last], steps.dtype))
                edges["died"][edges["died"] == NEVER] = fates["died"][goes] = len(steps)
            edges["is_fixed"] = False
            edges["is_fixed"][self.best.edges] = True
        history = History(edges, fates, steps, list(self._bounds), self.bench.factor)
        best = None
        if self.best.upper < INFINITY:
            best = BestTree(self.best.edges.tolist(), self.best.lower // self.bench.factor)
        return reduction_of(self.graph, history, is_terminal, self.is_solved, best)


def touch_every_kernel(graph: Graph) -> None:
    bench = Workbench(graph, Supervisor())
    best, net, regions = Incumbent(bench), bench.net, regions_of(bench.net, True)
    best.refresh()
    probe = new_probe(net, regions, duals_of(net, best.ascents(1)), best.limit, 2)
    sweep(net, probe, Effort(Test.DUAL_ASCENT, 0), INFINITY)
    test_voronoi_bounds(net, regions, 0, best.limit)
    test_links(net, regions, np.zeros((graph.vertex_count, 4), np.int64), True)
    test_degrees(net)

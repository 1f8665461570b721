"""The reducer runs the reduction tests, cheap ones first, for as long as they pay.

*Cheap rounds* have the tests that need no bounds. A *dear round* first finds a good tree and a
lower bound, and then runs the tests that use them. The two kinds take turns. Effort is counted as
*work*, in about arcs looked at, and never read off a clock. So the result is the same in every run.
"""

from collections.abc import Collection

import numpy as np

from solver.graph.instance import Graph
from solver.problems.steiner.bounds.dual_ascent import Ascent, Duals, duals_of
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.history import NEVER, Bounds, History, Test, originals
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.reductions.degrees import test_degrees
from solver.problems.steiner.reductions.expansion import Effort, sweep
from solver.problems.steiner.reductions.reduction import SteinerReduction, reduction_of
from solver.problems.steiner.reductions.regions import Regions, regions_of
from solver.problems.steiner.reductions.trial_tree import new_trial_tree
from solver.problems.steiner.reductions.voronoi import radii_bound, test_links, test_voronoi_bounds
from solver.problems.steiner.trees import BestTree
from solver.runtime.heap import Integers
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Supervisor

_LAST_TEST_OF_LEVEL = {
    "classic": Test.DUAL_ASCENT,
    "extended": Test.VERTEX_EXPANSION,
    "strong": Test.EDGE_EXPANSION,
}
_CHEAP_TESTS = (Test.NEAREST_VERTEX, Test.SHORT_LINK, Test.STEINER_DISTANCE)

# The four expansions are the variants in section 2.4 of Polzin and Vahdati's paper.
_DEAR_SWEEPS = (
    Effort(Test.LOW_DEGREE, most_degree=5),
    Effort(Test.PATH_EXPANSION, most_depth=0, most_nodes=24, most_arcs=60, any_leaf=True),
    Effort(Test.VERTEX_EXPANSION, most_degree=6, most_depth=3, most_nodes=20, most_arcs=600),
    Effort(
        Test.FULL_EXPANSION,
        most_degree=7,
        most_depth=4,
        most_nodes=24,
        most_arcs=3000,
        any_leaf=True,
    ),
    Effort(Test.EDGE_EXPANSION, most_depth=4, most_nodes=24, most_arcs=2000, any_leaf=True),
)
_MOST_SWEEP_WORK = 300_000_000

# A sweep knows the distances from each vertex to this many of its nearest.
_NEAREST_IN_CHEAP_ROUNDS = 12
_NEAREST_FOR_ONE_SWEEP = 20
_NEAREST_FOR_SEVERAL_SWEEPS = 48

_PAYING_SHARE = 0.97  # a round pays if it leaves less than this share of the edges; else it is idle
_MOST_IDLE_ROUNDS = 4
_MOST_IDLE_WORK = 150_000_000
_WELL_PAYING_SHARE = 0.9  # the two dearest sweeps wait while the others leave less than this

_FIRST_ASCENTS = 4  # in a dear round
_MORE_ASCENTS_PER_IDLE_ROUND = 2
_MOST_ASCENTS = 8
_NESTED_ASCENTS = 2
_NESTED_ROUNDS = 4


def tests_of(level: str) -> list[Test]:
    """List the tests of a level of the option `reductions`."""
    return [test for test in Test if test <= _LAST_TEST_OF_LEVEL[level]]


class Reducer:
    """A reducer shrinks one graph, whose terminals must be connected.

    `hint` marks the vertices of a good tree, if one is known. A reducer `is_nested` if it only
    looks for a good tree on behalf of another. It then tries less hard, and reports no progress.
    """

    def __init__(
        self, graph: Graph, supervisor: Supervisor, hint: Hint = None, is_nested: bool = False
    ) -> None:
        self.graph = graph
        self.bench = Workbench(graph, supervisor)
        self.best = Incumbent(self.bench)
        self._hint = hint
        self._is_nested = is_nested
        self._bounds: list[Bounds] = []
        self._tests: Collection[Test] = ()

    @property
    def is_solved(self) -> bool:
        return self._is_all_contracted or self.best.is_optimal

    @property
    def _is_all_contracted(self) -> bool:
        """With one terminal left, the contracted edges are an optimal tree."""
        return bool(self.bench.state["terminals"] < 2)

    def run(self, tests: Collection[Test], rounds: int = 1000) -> "Reducer":
        """Apply these tests, in at most `rounds` dear rounds, and return the reducer.

        It may be run again, with other tests.
        """
        bench = self.bench
        self._tests = tests
        self._cheap_rounds()
        idle_rounds = 0
        work_at_last_gain = bench.work
        for _ in range(rounds):
            idle_work = bench.work - work_at_last_gain
            if self.is_solved or idle_rounds >= _MOST_IDLE_ROUNDS or idle_work > _MOST_IDLE_WORK:
                break
            edges_before = bench.edge_count
            self._dear_round(idle_rounds)
            self._cheap_rounds()
            if bench.edge_count < _PAYING_SHARE * edges_before:
                idle_rounds = 0
                work_at_last_gain = bench.work
            else:
                idle_rounds += 1
        if self._is_all_contracted:
            self.best.edges = originals(bench.net.edges, [])
            self.best.lower = bench.fixed_weight
            self.best.upper = bench.fixed_weight
        self._note_bounds()
        return self

    def result(self) -> SteinerReduction:
        """Return the graph as it is now, with the history and the best tree known."""
        best = None
        if self.best.upper < INFINITY:
            best = BestTree(self.best.edges.tolist(), self.best.lower // self.bench.factor)
        is_terminal = np.zeros(self.graph.vertex_count, np.bool_)
        is_terminal[self.bench.net.vertices["original"][self.bench.terminals]] = True
        history = self._history(np.flatnonzero(is_terminal))
        return reduction_of(self.graph, history, is_terminal, self.is_solved, best)

    def _cheap_rounds(self) -> None:
        """Repeat the cheap tests while they pay, with the degree tests before and after each."""
        bench = self.bench
        edges_before = INFINITY
        while bench.edge_count < _PAYING_SHARE * edges_before:
            edges_before = bench.edge_count
            for test in _CHEAP_TESTS:
                self._test_degrees()
                if test in self._tests and not self.is_solved:
                    self._run_cheap_test(test)
            self._test_degrees()
            if self.is_solved:
                return
            if not self._is_nested:
                share_removed = 1 - bench.edge_count / self.graph.edge_count
                bench.supervisor.progress = Progress("reduce", share_removed)

    def _test_degrees(self) -> None:
        if Test.DEAD_END in self._tests and not self.is_solved:
            test_degrees(self.bench.net)

    def _run_cheap_test(self, test: Test) -> None:
        self.bench.pack()
        net = self.bench.net
        if test == Test.STEINER_DISTANCE:
            regions = regions_of(net, with_chain=True)
            no_duals = duals_of(net, [])
            tree = new_trial_tree(net, regions, no_duals, INFINITY, _NEAREST_IN_CHEAP_ROUNDS)
            sweep(net, tree, Effort(test), _MOST_SWEEP_WORK)
        else:
            regions = regions_of(net, with_chain=False)
            test_links(net, regions, by_region=test == Test.SHORT_LINK)

    def _dear_round(self, idle_rounds: int) -> None:
        """Improve the bounds, and run the tests that use them.

        None of these contracts an edge, so the regions and the ascents serve for the whole round.
        """
        best = self.best
        ascents = self._improve_bounds(idle_rounds)
        if best.is_optimal:
            return
        net = self.bench.net
        regions = regions_of(net, with_chain=True)
        if Test.VORONOI_BOUND in self._tests:
            test_voronoi_bounds(net, regions, radii_bound(net, regions), best.limit)
        duals = duals_of(net, ascents)
        if ascents:
            by_bounds_only = new_trial_tree(net, regions, duals, best.limit, nearest_count=0)
            sweep(net, by_bounds_only, Effort(Test.DUAL_ASCENT), most_work=INFINITY)
        self._dear_sweeps(regions, duals)

    def _improve_bounds(self, idle_rounds: int) -> list[Ascent]:
        """Look for a better tree and a better lower bound. Return the dual ascents, if any."""
        best = self.best
        has_tree = best.upper < INFINITY
        best.refresh(None if has_tree else self._hint)
        self._note_bounds()
        if Test.DUAL_ASCENT not in self._tests:
            return []
        if self._is_nested:
            ascents = best.ascents(_NESTED_ASCENTS)
        else:
            wanted = _FIRST_ASCENTS + _MORE_ASCENTS_PER_IDLE_ROUND * idle_rounds
            ascents = best.ascents(min(wanted, _MOST_ASCENTS))
            if not best.is_optimal:
                best.recombine(self._best_within)
        self._note_bounds()
        return ascents

    def _dear_sweeps(self, regions: Regions, duals: Duals) -> None:
        """Run the sweeps that use both distances and bounds. They share the distances."""
        bench = self.bench
        efforts = [effort for effort in _DEAR_SWEEPS if effort.test in self._tests]
        nearest_count = _NEAREST_FOR_SEVERAL_SWEEPS if len(efforts) > 1 else _NEAREST_FOR_ONE_SWEEP
        tree = new_trial_tree(bench.net, regions, duals, self.best.limit, nearest_count)
        edges_before = bench.edge_count
        for effort in efforts:
            is_among_dearest = effort.test >= Test.FULL_EXPANSION
            if is_among_dearest and bench.edge_count < _WELL_PAYING_SHARE * edges_before:
                break
            sweep(bench.net, tree, effort, _MOST_SWEEP_WORK)

    def _best_within(self, union: Graph) -> Integers:
        """Return the edges of a good tree in a small graph, which a nested reducer finds."""
        nested = Reducer(union, self.bench.supervisor, is_nested=True)
        nested.run(self._tests, _NESTED_ROUNDS)
        self.bench.state["work"] += nested.bench.work
        return nested.best.edges

    def _note_bounds(self) -> None:
        """Add the bounds to the history, in the graph's own units, once a tree is known."""
        if self.best.upper == INFINITY:
            return
        bench = self.bench
        lower = max(self.best.lower, bench.fixed_weight) // bench.factor
        upper = self.best.upper // bench.factor
        self._bounds.append(Bounds(bench.step_count, lower, upper))

    def _history(self, terminals: Integers) -> History:
        """Copy the history. `terminals` are those that are left, by their original numbers.

        If the graph is solved, a last step fixes the best tree and removes all but one terminal.
        """
        bench = self.bench
        edges = bench.net.edges[: bench.state["edges"]].copy()
        fates = bench.net.fates.copy()
        steps = bench.net.steps[: bench.step_count].copy()
        edges["is_contracted"] = edges["is_fixed"]
        if self.is_solved:
            edge_goes = edges["died"] == NEVER
            vertex_goes = fates["died"] == NEVER
            vertex_goes[terminals[:1]] = False
            if edge_goes.any() or vertex_goes.any():
                last_step = (Test.BOUNDS_MEET, -1, -1, self.best.upper, self.best.upper)
                steps = np.append(steps, np.array([last_step], steps.dtype))
                edges["died"][edge_goes] = len(steps)
                fates["died"][vertex_goes] = len(steps)
            edges["is_fixed"] = False
            edges["is_fixed"][self.best.edges] = True
        return History(edges, fates, steps, list(self._bounds), bench.factor)


def touch_every_kernel(graph: Graph) -> None:
    """Call each kernel of the reductions and the bounds on a small graph, so that all compile."""
    bench = Workbench(graph, Supervisor())
    net = bench.net
    regions = regions_of(net, with_chain=True)
    best = Incumbent(bench)
    best.refresh()
    duals = duals_of(net, best.ascents(1))
    tree = new_trial_tree(net, regions, duals, best.limit, nearest_count=2)
    sweep(net, tree, Effort(Test.DUAL_ASCENT), most_work=INFINITY)
    test_voronoi_bounds(net, regions, 0, best.limit)
    test_links(net, regions, by_region=True)
    test_degrees(net)

"""The reductions and the terminal DP against brute force, on graphs full of ties and zeros.

The heuristic shelters the rules here. `test_rule_soundness.py` tests them without it.
"""

import functools
import itertools
import random

import networkx as nx
import pytest

import solver
from solver.decomposition.elimination import MinDegree, eliminate
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import InstanceData
from solver.problems.steiner.reductions.reducer import Reducer
from solver.problems.steiner.trees import tree_fault
from solver.runtime.supervisor import Supervisor
from tests.graphs import (
    assert_is_steiner_tree,
    brute_force,
    grid,
    random_problem,
    solve,
    solved_run,
)
from tests.reduction_checks import RULES, quick_and_long

SWITCHES = ("separator_pruning", "subset_trie", "meet_in_the_middle", "bound_pruning")
on_random_graphs = quick_and_long(90, 420)


@functools.cache
def small(seeds):
    """Return the problems of these seeds that have a tree, each with its optimum."""
    problems = [random_problem(seed, 9) for seed in seeds]
    return [(g, t, best) for g, t in problems if (best := brute_force(g, t)) is not None]


def medium(seed):
    """Too large for brute force, and for the classic tests to finish."""
    chance = random.Random(seed)
    graph = (
        nx.grid_2d_graph(chance.randint(4, 6), chance.randint(6, 12))
        if seed % 3
        else nx.random_regular_graph(4, 20, seed)
    )
    weights = chance.choice([[1], [1, 2], [0, 3, 3, 3, 4], range(10, 14)])
    nx.set_edge_attributes(graph, {edge: chance.choice(weights) for edge in graph.edges}, "weight")
    return InstanceData.from_networkx(graph, chance.sample(sorted(graph), chance.randint(4, 14)))


@functools.cache
def larger(seeds):
    """Return a medium instance for one seed in thirty, each with the bag DP's optimum."""
    return [
        (one, solve(one, preset="tuned", decomposition="min-fill").value)
        for one in map(medium, range(seeds.start // 30, seeds.stop // 30))
    ]


@on_random_graphs
@pytest.mark.parametrize(
    "tests", [*([test] for test in RULES if test > 2), RULES[:3], RULES, RULES[9:]], ids=str
)
def test_reductions_keep_the_optimum_and_lift_back(seeds, tests):
    cases = [(InstanceData.from_networkx(g, t), best) for g, t, best in small(seeds)]
    cases += larger(seeds)
    for instance, best in cases:
        graph = instance.graph
        reduction = Reducer(graph, Supervisor()).run(tests, rounds=2).result()
        units, edges = 0, []
        if reduction.graph.edge_count:
            units, edges = solved_run(InstanceData(reduction.graph)).solve()
        assert units + reduction.fixed == best
        assert tree_fault(graph, reduction.lift(edges), best) is None
        assert all(b.lower <= best <= b.upper for b in reduction.history.bounds)


def test_a_decomposition_stays_valid_through_the_reductions():
    for instance, _ in larger(range(600)):
        given = eliminate(MinDegree(instance.graph), Supervisor())
        reduction = Reducer(instance.graph, Supervisor()).run(RULES[:6], rounds=0).result()
        carried = reduction.carry(given, Supervisor())
        assert decomposition_fault(reduction.graph, carried) is None
        assert carried.largest_bag <= given.largest_bag


@on_random_graphs
@pytest.mark.parametrize("switches", list(itertools.product([False, True], repeat=4)), ids=str)
def test_the_terminal_dp_agrees_with_brute_force_and_the_bag_dp(seeds, switches):
    options = dict(zip(SWITCHES, switches, strict=True), preset="classic", engine="terminals")
    for graph, terminals, best in small(seeds)[sum(switches) :: 9]:
        solution = solve(InstanceData.from_networkx(graph, terminals), **options)
        assert solution.value == best
        assert_is_steiner_tree(graph, terminals, solution)
    for instance, best in larger(seeds):
        if switches[0] or len(instance.terminals) < 10:
            assert solve(instance, **options).value == best


def test_the_terminal_dp_takes_more_than_64_terminals():
    instance = grid(3, 70, terminals=140)
    solution = solve(instance, preset="tuned", engine="terminals", bound_pruning=False)
    assert solution.value == solve(instance, preset="tuned").value and solution.rows > 140


@on_random_graphs
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("reductions", ["none", "strong"])
def test_auto_splits_chooses_and_says_why(seeds, reductions, threads):
    cases = [(InstanceData.from_networkx(g, t), best) for g, t, best in small(seeds)[::4]]
    cases += larger(seeds)
    solutions = [solve(one, reductions=reductions, threads=threads) for one, _ in cases]
    assert [solution.value for solution in solutions] == [best for _, best in cases]
    assert reductions != "none" or any("cut vertices" in s.reason for s in solutions)


@pytest.mark.parametrize("threads", [1, 2])
def test_the_bag_dp_wins_the_race_on_a_narrow_graph_of_many_terminals(threads):
    many = grid(6, 150, terminals=450, heaviest=1)
    raced = solve(many, reductions="none", bound_pruning=False, threads=threads)
    assert raced.engine == "treewidth" and "predict" in raced.reason


def test_a_limit_reports_the_best_tree_and_a_bound():
    cube = nx.hypercube_graph(7)
    terminals = [vertex for vertex in cube if sum(vertex) % 2]
    with pytest.raises(solver.LimitError, match="not proven optimal") as caught:
        solve(InstanceData.from_networkx(cube, terminals), engine="treewidth", reductions="classic")
    best = caught.value.best
    assert best.status == "limit" and 63 <= best.lower_bound < best.value == len(best.edges)

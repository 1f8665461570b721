"""Problems that were written from the manual alone are solved, checked and printed rightly."""

import random

import networkx as nx
import pytest

import solver
from solver.dp.answer_text import answer_lines
from solver.dp.checking import check_problem
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor
from tests import further_problems as further
from tests.student_problems import instance_of

BRUTE_FORCES = {
    further.TotalDominatingSet: further.lightest_total_dominating_set,
    further.EdgeCovers: further.number_of_edge_covers,
    further.DensestThree: further.weight_of_densest_three,
}
SEEDS = [range(8), pytest.param(range(8, 80), marks=pytest.mark.long)]


def weighted_graph(seed):
    """Make a random graph. That of an odd seed has a further component, which is one edge."""
    chance = random.Random(seed)
    graph = nx.gnm_random_graph(chance.randint(1, 7), chance.randint(2, 9), seed=seed)
    if seed % 2:
        graph.add_edge("a", "b")
    for attributes in [*graph.nodes.values(), *graph.edges.values()]:
        attributes["weight"] = chance.randint(0, 9)
    return graph


def value_or_none(instance, problem, root):
    try:
        return solver.solve(instance, problem=problem, preset="classic", root=root).value
    except solver.NoSolutionError:
        return None


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
@pytest.mark.parametrize("problem_class", BRUTE_FORCES)
def test_every_root_agrees_with_brute_force(problem_class, seeds):
    for seed in seeds:
        graph = weighted_graph(seed)
        instance = instance_of(graph)
        expected = BRUTE_FORCES[problem_class](graph)
        bags = solver.solve(instance, problem="independent-set", preset="classic").bags
        for root in range(1, bags + 1):
            assert value_or_none(instance, problem_class(), root) == expected, (seed, root)


@pytest.mark.long
@pytest.mark.parametrize("problem_class", BRUTE_FORCES)
def test_the_check_passes_without_a_remark(problem_class):
    report = check_problem(driver_for(problem_class()), Supervisor())
    assert report.has_passed, report.sentences
    assert len(report.sentences) == 3, report.sentences


def printed(problem, graph):
    solution = solver.solve(solver.Instance.from_networkx(graph), problem=problem)
    return list(answer_lines(driver_for(problem), solution))


def test_without_states_the_answer_lists_the_vertices():
    lines = printed(further.DensestThree(), nx.Graph(["ab", "bc", "ca", "cd"]))
    assert lines == ["VALUE 6", "a", "b", "c"]


def test_the_answer_and_the_window_spell_a_state_alike():
    problem = further.TotalDominatingSet()
    assert printed(problem, nx.Graph(["ab"])) == ["VALUE 2", "a\t(True, True)", "b\t(True, True)"]
    assert problem.describe((True, True)) == "(True, True)"
    assert problem.describe(("in", frozenset("ba"))) == "(in, {a, b})"

"""Problems that are written as rules give the answers of their definitions."""

import doctest
import random
import re
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import solver
from solver.decomposition.options import DECOMPOSITION_OPTIONS
from solver.dp.checking import check_problem
from solver.problems.independent_set import IndependentSet
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor
from tests import student_problems as student
from tests.student_problems import EXAMPLES, instance_of, random_graph

MANUAL = Path(__file__).parents[2] / "docs" / "own-problem.md"


def blocks_of_manual(language):
    return re.findall(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)


def names_of_manual():
    names = {"__name__": "manual"}
    exec("\n".join(blocks_of_manual("python")), names)
    return names


def number_of_perfect_matchings(graph):
    ends = ([v for edge in edges for v in set(edge)] for edges in student.subsets(graph.edges()))
    return sum(len(matched) == len(set(matched)) == len(graph) for matched in ends)


OF_MANUAL = {
    "DominatingSet": student.lightest_dominating_set,
    "PerfectMatchings": number_of_perfect_matchings,
    "ConnectedVertexCover": student.lightest_connected_vertex_cover,
}
DEFINED = {
    "independent set": ("independent-set", student.heaviest_independent_set),
    "template": (EXAMPLES / "template.py", student.lightest_vertex_cover),
    "matchings": (EXAMPLES / "count_matchings.py", student.number_of_matchings),
    "forest": (EXAMPLES / "induced_forest.py", student.heaviest_induced_forest),
    "dominating set": (student.DominatingSet(), student.lightest_dominating_set),
    "bag dominating set": (student.BagDominatingSet(), student.lightest_dominating_set),
    "count dominating sets": (student.CountDominatingSets(), student.number_of_dominating_sets),
}


def random_options(chance):
    shape = [option for option in DECOMPOSITION_OPTIONS if option.section == "Shape"]
    options = {option.name: chance.choice(option.values) for option in shape}
    return {**options, "decomposition": chance.choice(["min-degree", "min-fill"])}


def value_or_none(instance, problem, **options):
    try:
        return solver.solve(instance, problem=problem, **options).value
    except solver.NoSolutionError:
        return None


def assert_right_for_every_root(problem, definition, seeds):
    for seed in seeds:
        graph = random_graph(seed, is_simple=seed % 2 == 0)
        instance = instance_of(graph)
        options = random_options(random.Random(seed))
        expected = definition(graph)
        assert value_or_none(instance, problem) == expected, seed
        bags = solver.solve(instance, problem="independent-set", **options).bags
        for root in range(1, bags + 1):
            assert value_or_none(instance, problem, root=root, **options) == expected, (seed, root)


SEEDS = [range(12), pytest.param(range(12, 120), marks=pytest.mark.long)]


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
@pytest.mark.parametrize("name", DEFINED)
def test_a_problem_agrees_with_its_definition_for_every_root(name, seeds):
    assert_right_for_every_root(*DEFINED[name], seeds)


@pytest.mark.parametrize("seeds", SEEDS, ids=["few", "many"])
@pytest.mark.parametrize("name", OF_MANUAL)
def test_a_problem_of_the_manual_agrees_with_its_definition(name, seeds):
    assert_right_for_every_root(names_of_manual()[name](), OF_MANUAL[name], seeds)


@pytest.mark.long
@pytest.mark.parametrize("name", OF_MANUAL)
def test_a_problem_of_the_manual_passes_the_check(name):
    report = check_problem(driver_for(names_of_manual()[name]()), Supervisor())
    assert report.has_passed, report.sentences
    assert len(report.sentences) == 3  # so there is no remark


def test_the_sessions_of_the_manual_print_what_it_says():
    sessions = "\n".join(blocks_of_manual("pycon"))
    test = doctest.DocTestParser().get_doctest(sessions, names_of_manual(), "manual", None, 0)
    result = doctest.DocTestRunner().run(test)
    assert result.attempted > 10
    assert result.failed == 0


def test_the_manual_has_every_method():
    text = MANUAL.read_text(encoding="utf-8").partition("## Reference")[2]
    for name in {*dir(solver.Problem), *dir(solver.VertexProblem)}:
        assert name.startswith("_") or f"| `{name}" in text


def test_an_independent_set_is_independent_in_the_original_graph():
    for seed in range(30):
        graph = random_graph(seed)
        solution = solver.solve(instance_of(graph), problem="independent-set")
        assert student.is_independent(graph, solution.vertices)
        assert student.weight_of(graph, solution.vertices) == solution.value
        assert solution.assignment == {v: "in" if v in solution.vertices else "out" for v in graph}
        assert solution.edges == []


def test_an_answer_that_the_definition_disputes_is_never_returned():
    class Careless(IndependentSet):
        def edge(self, a, b, weight):
            yield a, b, 0

    with pytest.raises(solver.InputError, match="value 2, but value_of rejects it"):
        solver.solve(solver.Instance.from_networkx(nx.path_graph(2)), problem=Careless())


@pytest.mark.parametrize("name", DEFINED)
def test_the_empty_graph_has_the_empty_solution(name):
    problem, definition = DEFINED[name]
    assert value_or_none(instance_of(nx.Graph()), problem) == definition(nx.Graph())


@pytest.mark.parametrize("kind", [Decimal, float])
def test_weights_keep_their_type_and_the_root_does_not_change_the_last_digit(kind):
    graph = nx.empty_graph(4)
    for vertex, weight in enumerate(["0.1", "0.2", "0.3", "0.7"]):
        graph.nodes[vertex]["weight"] = kind(weight)
    values = {value_or_none(instance_of(graph), "independent-set", root=r) for r in range(1, 5)}
    (value,) = values
    assert type(value) is kind
    assert value == kind("1.3")


def test_a_count_of_any_size_is_exact_even_if_the_rules_yield_numpy_integers():
    class Labellings(solver.VertexProblem):
        goal = "count"

        def introduce(self, vertex):
            return [None]

        def edge(self, a, b, weight):
            return [(a, b, True)]

        def forget(self, state, weight):
            yield np.int64(10**18)

    assert value_or_none(instance_of_path(300), Labellings()) == 10**5400


def instance_of_path(size):
    return solver.Instance.from_networkx(nx.path_graph(size))


def test_an_infinite_cost_drops_the_row():
    class AsInABook(student.DominatingSet):
        def forget(self, state, weight):
            yield {"chosen": weight, "covered": 0, "waiting": float("inf")}[state]

    value = value_or_none(instance_of_path(6), AsInABook())
    assert (value, type(value)) == (2, int)


@pytest.mark.parametrize(("goal", "expected"), [("min", None), ("max", None), ("count", 0)])
def test_accept_decides_what_is_an_answer(goal, expected):
    class Refusing(student.BagDominatingSet):
        def accept(self, state):
            return False

    Refusing.goal = goal
    assert value_or_none(instance_of_path(3), Refusing()) == expected

"""Check my DP passes correct DPs, and catches and shrinks the classic mistakes."""

import pickle

import networkx as nx
import pytest

import solver
from solver.dp import solving
from solver.dp.checking import check, check_problem
from solver.dp.driver import Job
from solver.errors import ProblemError
from solver.graph.axioms import decomposition_fault
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor
from tests.further_problems import TotalDominatingSet
from tests.student_problems import (
    EXAMPLES,
    BagDominatingSet,
    CountDominatingSets,
    DominatingSet,
    is_dominating,
    is_independent,
    lightest_dominating_set,
    number_of_dominating_sets,
    weight_of,
)

long = pytest.mark.long


def checked(problem):
    return check_problem(driver_for(problem), Supervisor())


def text_of(report):
    return "\n".join(report.sentences)


def variant(base, *mixins, **members):
    return type("Student", (*mixins, base), members)()


# These are the ways in which a student might write value_of for dominating set.


class ByChosen:
    def value_of(self, graph, assignment):
        chosen = {v for v in graph if assignment[v] in ("chosen", True)}
        if not is_dominating(graph, chosen):
            return None
        return 1 if self.goal == "count" else weight_of(graph, chosen)


class Strict(ByChosen):
    def value_of(self, graph, assignment):
        return None if "waiting" in assignment.values() else super().value_of(graph, assignment)


class NeverExpectsWaiting:
    def value_of(self, graph, assignment):
        for v in graph:
            if assignment[v] == "covered" and all(assignment[u] != "chosen" for u in graph[v]):
                return None
        return weight_of(graph, [v for v in graph if assignment[v] == "chosen"])


class AlwaysTheWeight:
    def value_of(self, graph, assignment):
        chosen = {v for v in graph if assignment[v] == "chosen"}
        return weight_of(graph, chosen) if is_dominating(graph, chosen) else None


class TrueOrFalse:
    def value_of(self, graph, assignment):
        return is_dominating(graph, {v for v in graph if assignment[v] == "chosen"})


class ChangesTheGraph:
    def value_of(self, graph, assignment):
        chosen = [v for v in graph if assignment[v] == "chosen"]
        weight = weight_of(graph, chosen)
        graph.remove_nodes_from([u for v in chosen for u in (v, *graph[v])])
        return float("inf") if graph else weight


class WithStates:
    def state_of(self, state, vertex):
        chosen, waiting = state
        return "chosen" if vertex in chosen else "waiting" if vertex in waiting else "covered"


class CountsWithTwoWaysOut(CountDominatingSets):
    """It counts independent sets. A vertex outside the set may leave in either of two states."""

    def edge(self, a, b, weight):
        if not a == b == "chosen":
            yield from super().edge(a, b, weight)

    def forget(self, state, weight):
        yield 1

    def value_of(self, graph, assignment):
        return is_independent(graph, {v for v in graph if assignment[v] == "chosen"})


class RefundsAtJoin(BagDominatingSet):
    def introduce(self, state, vertex):
        for after, _ in super().introduce(state, vertex):
            yield after, int(vertex in after[0])

    def forget(self, state, vertex, weight):
        for after, _ in super().forget(state, vertex, weight):
            yield after, 0

    def join(self, left, right):
        for after, _ in super().join(left, right):
            yield after, -len(after[0])


CORRECT = {
    "strict": variant(DominatingSet, Strict),
    "count by chosen": variant(CountDominatingSets, ByChosen),
    "by chosen": variant(DominatingSet, ByChosen),
    "never expects waiting": variant(DominatingSet, NeverExpectsWaiting),
    "changes the graph": variant(DominatingSet, ChangesTheGraph),
    "count strictly": variant(CountDominatingSets, Strict),
    "count with weights": variant(CountDominatingSets, AlwaysTheWeight),
    "count with booleans": variant(CountDominatingSets, TrueOrFalse),
    "count with lookalikes": CountsWithTwoWaysOut(),
    "bag": variant(BagDominatingSet, ByChosen),
    "bag with states": variant(BagDominatingSet, WithStates, Strict),
    "independent set": "independent-set",
    **{path.name: path for path in sorted(EXAMPLES.glob("*.py"))},
}
QUICK = ("by chosen", "count by chosen")


@pytest.mark.parametrize(
    "name", [name if name in QUICK else pytest.param(name, marks=long) for name in CORRECT]
)
def test_a_correct_dp_passes_against_brute_force(name):
    report = checked(CORRECT[name])
    assert report.has_passed, text_of(report)
    assert "agreed with brute force" in text_of(report)
    assert ("Warning" in text_of(report)) == (name == "count with weights")
    if name == "by chosen":
        assert "only the DP's own states chosen and covered." in text_of(report)
    assert report.example is None


@long
@pytest.mark.parametrize("problem", [RefundsAtJoin(), DominatingSet()])
def test_without_value_of_the_report_says_what_was_not_checked(problem):
    report = checked(problem)
    assert report.has_passed, text_of(report)
    assert "not compared with brute force" in report.sentences[0]
    assert "unfinished vertex" in text_of(report)


# These are the mistakes.


def lets_waiting_go(self, state, weight):
    yield weight if state == "chosen" else 0


def drops_covered(self, state, weight):
    if state == "chosen":
        yield weight


def joins_one_way(self, a, b):
    if a == b != "covered" or (a, b) == ("covered", "waiting"):
        yield a


def joins_never_covered_twice(self, a, b):
    if a == b != "covered":
        yield a
    elif {a, b} == {"covered", "waiting"}:
        yield "covered"


def covers_one_way(self, a, b, weight):
    yield a, "covered" if (a, b) == ("chosen", "waiting") else b, 0


def counts_each_cover(self, a, b, weight):
    for after_a, after_b, _ in DominatingSet.edge(self, a, b, weight):
        yield after_a, after_b, 1


def counts_zero(self, a, b, weight):
    for after_a, after_b, _ in CountDominatingSets.edge(self, a, b, weight):
        yield after_a, after_b, 0


def counts_waiting(self, state, weight):
    yield 1


def counts_only_chosen(self, state, weight):
    if state == "chosen":
        yield 1


def charges_at_introduce(self, state, vertex):
    for after, _ in BagDominatingSet.introduce(self, state, vertex):
        yield after, int(vertex in after[0])


def charges_the_rest(self, state, vertex, weight):
    yield from BagDominatingSet.forget(self, state, vertex, weight - 1)


def charges_at_join(self, left, right):
    for after, _ in BagDominatingSet.join(self, left, right):
        yield after, len(after[0])


def bag_lets_waiting_go(self, state, vertex, weight):
    chosen, waiting = state
    yield (chosen - {vertex}, waiting - {vertex}), weight if vertex in chosen else 0


def bag_joins_equal_states(self, left, right):
    if left == right:
        yield left, 0


def bag_joins_anything(self, left, right):
    yield (left[0] & right[0], left[1] & right[1]), 0


def bag_covers_one_way(self, state, u, v, weight):
    chosen, waiting = state
    yield (chosen, waiting - {v} if u in chosen else waiting), 0


VERTEX, COUNT, BAG = DominatingSet, CountDominatingSets, BagDominatingSet
# For each: the correct class, the wrong methods, the smallest example's vertices, and a hint.
SEEN_WITHOUT_VALUE_OF = {
    "join one way": (VERTEX, {"join": joins_one_way}, 2, "do not yield the same"),
    "no join": (VERTEX, {"join": solver.VertexProblem.join}, 2, "has no join"),
    "join misses a case": (COUNT, {"join": joins_never_covered_twice}, 3, "covered with covered"),
    "edge one way": (VERTEX, {"edge": covers_one_way}, 2, "Look at edge"),
    "zero": (COUNT, {"edge": counts_zero}, 2, "yield 1 and not 0"),
    "weight on both sides": (
        BAG,
        {"introduce": charges_at_introduce, "forget": charges_the_rest},
        1,
        "Look at introduce",
    ),
    "weight at join": (BAG, {"join": charges_at_join}, 1, "it changes the value"),
    "bag join misses a case": (BAG, {"join": bag_joins_equal_states}, 2, "may miss a case"),
    "bag join too wide": (
        BAG,
        {"join": bag_joins_anything, "join_key": solver.Problem.join_key},
        1,
        "contradict",
    ),
    "key": (BAG, {"join_key": lambda self, state: state}, 2, "Look at join_key"),
    "bag edge one way": (BAG, {"edge": bag_covers_one_way}, 2, "Look at edge"),
}
SEEN_BY_VALUE_OF = {
    **SEEN_WITHOUT_VALUE_OF,
    "unfinished": (VERTEX, {"forget": lets_waiting_go}, 1, "go in the state waiting"),
    "forget drops": (VERTEX, {"forget": drops_covered}, 2, "never lets a vertex go"),
    "bag unfinished": (BAG, {"forget": bag_lets_waiting_go}, 1, "unfinished"),
    "counted twice": (
        COUNT,
        {"edge": counts_each_cover, "join": joins_never_covered_twice},
        3,
        "two ways",
    ),
    "count unfinished": (COUNT, {"forget": counts_waiting}, 1, "unfinished"),
    "count drops": (COUNT, {"forget": counts_only_chosen}, 2, "misses solutions"),
}


def answer_on_example(problem, report):
    driver = driver_for(problem)
    answer = solving.solve(driver, report.example, report.options, Job(Supervisor()))
    return answer.solution.value


def assert_caught(problem, vertices, hint):
    report = pickle.loads(pickle.dumps(checked(problem)))
    assert not report.has_passed
    assert hint in text_of(report), text_of(report)
    graph = report.example.graph
    assert graph.vertex_count == vertices, text_of(report)
    assert graph.vertex_weights.units.max() <= 3
    assert len(report.example.decomposition.bags) <= 3
    assert decomposition_fault(graph, report.example.decomposition) is None
    assert report.options["decomposition"] == "given"
    return report


@pytest.mark.parametrize("name", SEEN_WITHOUT_VALUE_OF)
def test_a_mistake_is_caught_without_value_of(name):
    base, methods, vertices, hint = SEEN_WITHOUT_VALUE_OF[name]
    assert_caught(variant(base, **methods), vertices, hint)


@pytest.mark.parametrize("name", SEEN_BY_VALUE_OF)
def test_a_mistake_is_caught_by_brute_force_and_its_example_goes_wrong_in_a_solve(name):
    base, methods, vertices, hint = SEEN_BY_VALUE_OF[name]
    report = assert_caught(variant(base, ByChosen, **methods), vertices, hint)
    definition = number_of_dominating_sets if base is COUNT else lightest_dominating_set
    truth = definition(report.example.graph.as_networkx())
    assert f"brute force finds {truth}." in text_of(report)
    assert answer_on_example(variant(base, **methods), report) != truth


def test_one_candidate_for_each_graph_is_no_comparison_with_brute_force():
    report = checked(variant(VERTEX, ByChosen, introduce=lambda self, vertex: ["chosen"]))
    assert "not compared with brute force" in report.sentences[0]
    assert "agreed with brute force" not in text_of(report)
    assert "only the DP's own state chosen." in text_of(report)
    assert "introduce leaves out a state" in text_of(report)


def test_a_join_is_not_blamed_for_pairs_that_it_rightly_refuses():
    def join(self, a, b):
        if a[0] == b[0]:
            yield a[0], a[1] and b[1]

    report = assert_caught(variant(TotalDominatingSet, join=join), 2, "the wrong state")
    assert "yields nothing" not in text_of(report)
    assert "(True, True)" in text_of(report)


def test_a_false_solution_is_caught_even_if_its_value_is_the_optimum():
    def state_of(self, state, vertex):
        return "covered" if vertex in state[0] else "chosen"  # these are the wrong way round

    def forget(self, state, vertex, weight):
        for after, _ in BAG.forget(self, state, vertex, weight):
            yield after, 0

    def value_of(self, graph, assignment):
        return None if ByChosen.value_of(self, graph, assignment) is None else 0

    problem = variant(BAG, state_of=state_of, forget=forget, value_of=value_of)
    assert_caught(problem, 1, "but not with a solution of that value")


def test_a_bag_with_states_gets_the_name_of_its_unfinished_state():
    problem = variant(BAG, WithStates, Strict, forget=bag_lets_waiting_go)
    assert_caught(problem, 1, "go in the state waiting")


@long
def test_one_answer_on_every_graph_is_called_suspicious():
    report = checked(variant(VERTEX, forget=lets_waiting_go))
    assert "found 0 on every graph" in text_of(report)


def test_an_error_comes_with_its_line_and_a_smallest_graph():
    def join(self, a, b):
        if a == "covered":
            raise KeyError(b)
        yield from DominatingSet.join(self, a, b)

    problem = variant(VERTEX, join=join)
    report = assert_caught(problem, 2, "join(a='covered', b=")
    assert (report.file, report.line) == (__file__, join.__code__.co_firstlineno + 2)
    with pytest.raises(ProblemError, match="KeyError"):
        answer_on_example(problem, report)


def test_errors_in_describe_and_value_of_are_found():
    assert_caught(variant(VERTEX, describe=lambda self, state: state + 1), 1, "describe(state=")
    assert_caught(variant(VERTEX, value_of=lambda self, g, a: a["x"]), 1, "KeyError: 'x'")


def test_an_endless_rule_fails_the_check(monkeypatch):
    def edge(self, a, b, weight):
        while a == b == "chosen":
            pass
        yield from DominatingSet.edge(self, a, b, weight)

    monkeypatch.setattr(check, "_PATIENCE_SECONDS", 0.3)
    assert_caught(variant(VERTEX, edge=edge), 2, "is its loop endless?")


@long
def test_a_dp_for_numbered_vertices_passes_with_a_remark():
    def introduce(self, vertex):
        return ["chosen", "waiting"] if vertex >= 0 else []

    report = checked(variant(VERTEX, introduce=introduce))
    assert report.has_passed
    assert "only if the vertices are numbers" in text_of(report)


@long
def test_a_dp_with_many_states_is_checked_on_fewer_graphs():
    class Colourings(solver.VertexProblem):
        goal = "count"

        def introduce(self, vertex):
            return range(12)

        def edge(self, a, b, weight):
            if a != b:
                yield a, b, 1

        def forget(self, state, weight):
            yield 1

        def value_of(self, graph, assignment):
            return all(assignment[u] != assignment[v] for u, v in nx.edges(graph))

    report = checked(Colourings())
    assert report.has_passed, text_of(report)
    assert "of up to 2 vertices" in text_of(report)


def test_steiner_tree_has_no_rules_to_check():
    with pytest.raises(solver.InputError, match="not written as rules"):
        checked("steiner-tree")

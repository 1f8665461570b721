"""The reader of the plain-Python engine's tables, against the engine's figures and the graph."""

import itertools
import pickle
import re
from pathlib import Path

import networkx as nx
import pytest

import solver
from explorer.messages.rows import NO, YES, Lens
from explorer.problems.python.reader import PythonReader
from explorer.problems.python.short_names import short_names
from explorer.problems.words import rule_words_for
from explorer.text.wording import value_text
from solver.decomposition.nice import Kind
from solver.dp.driver import Job
from solver.dp.solving import Known, carry_out, plan_solve
from solver.graph import formats
from solver.problems.independent_set import IndependentSet
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor

EXAMPLES = Path(__file__).parents[2] / "resources" / "problems"
GRAPH = nx.Graph(["ab", "ac", "bc", "bd", "cd", "be", "ce", "ef", "eg", "ah", "bh", "xy"])
DROPPED = Lens(shows_dropped=True)


class EvenSet(solver.Problem):
    """Its state is the parity of the vertices taken, and the odd row of the root is the best."""

    goal = "min"

    def leaf(self):
        yield 0, 0

    def introduce(self, state, vertex):
        yield state, 0

    def edge(self, state, u, v, weight):
        yield state, 0

    def forget(self, state, vertex, weight):
        yield state, 0
        yield 1 - state, -weight

    def join(self, left, right):
        yield (left + right) % 2, 0

    def accept(self, state):
        return state == 1


class Dominated(solver.VertexProblem):
    """Its states have long names, and its edges change states but never the value."""

    def introduce(self, vertex):
        return [("chosen", "waiting"), ("skipped", "waiting")]

    def edge(self, a, b, weight):
        new_a = (a[0], "dominated") if b[0] == "chosen" else a
        new_b = (b[0], "dominated") if a[0] == "chosen" else b
        yield new_a, new_b, 0

    def forget(self, state, weight):
        if state[1] == "dominated":
            yield weight if state[0] == "chosen" else 0

    def join(self, a, b):
        if a[0] == b[0]:
            yield min(a, b)


PROBLEMS = [
    "independent-set",
    EXAMPLES / "template.py",
    EXAMPLES / "count_matchings.py",
    EXAMPLES / "induced_forest.py",
    EvenSet(),
]


@pytest.fixture
def read(tmp_path):
    def reader_of(problem):
        path = tmp_path / "graph.edges"
        path.write_text("".join(f"{u} {v}\n" for u, v in GRAPH.edges))
        driver = driver_for(problem)
        engines = []
        job = Job(Supervisor(), is_shown=True, on_engine=engines.append)
        options = driver.table.resolve("classic")
        answer = carry_out(plan_solve(driver, formats.read(path), options, job, Known()), job)
        return PythonReader(engines[0], rule_words_for(driver)), answer.solution

    return reader_of


def listing(reader, node, lens):
    total = reader.page(node, 0, lens).total
    return [row for start in range(0, total, 64) for row in reader.page(node, start, lens).rows]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_row_and_loss_is_listed_and_its_arithmetic_holds(read, problem):
    reader, _ = read(problem)
    run = reader.run
    for node in range(len(run.nice)):
        figures = run.figures[node]
        rows = listing(reader, node, DROPPED)
        kept = [row for row in rows if row.number is not None]
        assert kept == listing(reader, node, Lens())
        assert [row.number for row in kept] == list(range(figures.rows))
        rejections = [r for r in rows if re.search("yields nothing|rejects|both in", r.reason)]
        assert len(rejections) == figures.rejected
        if run.rules.goal.counts:
            for row in kept:
                summands = [r.value for r in rows if r.is_summand and r.text == row.text]
                assert not summands or sum(summands) == row.value
        else:
            assert sum(r.reason.startswith(("beaten", "a tie")) for r in rows) == figures.duplicate
        for row in rows:
            explanation = reader.explanation(node, row)
            assert explanation.row == row and b"solver" not in pickle.dumps(explanation)
            if row.number is not None:
                sides = explanation.text.split(". ")[0].split(" = ")
                assert eval(sides[-2 if len(sides) > 3 else -1].replace("×", "*")) == row.value
        for question in reader.questions(node):
            row = question.explanation.row
            assert question.answer in (str(row.value), NO if row.reason else YES)


def test_each_row_of_independent_set_draws_a_heaviest_set_for_its_state(read):
    reader, _ = read("independent-set")
    run = reader.run
    names = run.rules.graph.names
    for node in range(len(run.nice)):
        forgotten = run.nice.below(node, Kind.FORGET).tolist()
        edges = run.rules.graph.ends[run.nice.below(node, Kind.EDGE)].tolist()
        for row in listing(reader, node, Lens()):
            marks = reader.explanation(node, row).marks
            chosen = {vertex for vertex, state in marks.states.items() if state == "in"}
            in_bag = chosen.difference(forgotten)
            for chip in row.chips:
                (vertex,) = chip.vertices
                assert chip.text == f"{names[vertex]}={marks.states[vertex]}"
                assert chip.colour == marks.fills[vertex]
            sizes = [
                size
                for size in range(len(forgotten) + 1)
                for extra in itertools.combinations(forgotten, size)
                if not any(in_bag.union(extra).issuperset(edge) for edge in edges)
            ]
            assert not any(chosen.issuperset(edge) for edge in edges)
            assert len(chosen - in_bag) == max(sizes) == row.value


def test_the_optimum_comes_first_at_the_root_and_a_refused_row_says_so(read):
    reader, solution = read(EvenSet())
    root = len(reader.run.nice) - 1
    best, refused = listing(reader, root, Lens())
    assert (best.value, best.reason) == (solution.value, "") == (-9, "")
    assert refused.value == -10 and "accept" in refused.reason
    assert len(reader.optimum_marks().rings) == 9
    for child, number in reader.explanation(root, best).sources:
        assert reader.ancestor(root, 0, child) == number


class WithSpaces(IndependentSet):
    def describe(self, state):
        return "left out" if state == "out" else state


@pytest.mark.parametrize(
    ("problem", "text", "fits"),
    [
        ("independent-set", "b !c", lambda row: "b=in" in row.text and "c=in" not in row.text),
        ("independent-set", "weight > 0 c=o", lambda row: row.value > 0 and "c=out" in row.text),
        (WithSpaces(), '"b=left out"', lambda row: "b=left out" in row.text),
        (EXAMPLES / "count_matchings.py", "!matched", lambda row: "matched" not in row.text),
        (EXAMPLES / "induced_forest.py", 'b !"c', lambda r: "b" in r.text and "c" not in r.text),
    ],
)
def test_the_filter(read, problem, text, fits):
    reader, _ = read(problem)
    found = 0
    for node in range(len(reader.run.nice)):
        rows = listing(reader, node, Lens(text))
        assert rows == list(filter(fits, listing(reader, node, Lens())))
        found += len(rows)
    assert found


def test_edge_weights_are_drawn_only_if_the_rule_mentions_them():
    class Cut(EvenSet):
        def edge(self, state, u, v, weight):
            return [(state, weight) for _ in range(1)]

    assert rule_words_for(driver_for(Cut())).shows_edge_weights
    assert not rule_words_for(driver_for(EvenSet())).shows_edge_weights


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["(True, False)", "(False, False)"], ["TF", "FF"]),
        (["in", "out"], ["in", "out"]),
        (["black", "blue", "red"], ["bla", "blu", "red"]),
        (["(1, 12)", "(11, 2)", "(-1, 12)"], ["1,12", "11,2", "-1,12"]),
        (["size < 2", "size > 2"], ["size < 2", "size > 2"]),
    ],
)
def test_short_names_tell_states_apart(names, short):
    assert list(short_names(names).values()) == short


def test_a_recurrence_shortens_long_states_and_the_legend_claims_no_chosen_edges(read):
    reader, _ = read(Dominated())
    node = int(reader.run.figures.pairs.argmax())
    row = reader.row(node, 0)
    short = ", ".join(chip.text for chip in row.shortened().chips)
    assert short != row.text and reader.explanation(node, row).text.startswith(f"this[{short}]")
    assert reader.optimum_marks().legend[-1].text == "changed a state"


def test_nothing_says_that_a_refused_row_stays(read):
    class Indifferent(EvenSet):
        def forget(self, state, vertex, weight):
            return [(0, 0), (1, 0), (0, 1)]

        def describe(self, state):
            return ["{}", str(state)]

    reader, _ = read(Indifferent())
    root = len(reader.run.nice) - 1
    refused = [row for row in listing(reader, root, DROPPED) if row.text == "{} | 0"]
    assert "a tie with a row that is no answer" in [row.reason for row in refused]
    staying = [one.explanation.row.text for one in reader.questions(root) if one.answer == YES]
    assert staying == ["{} | 1"]


def test_a_huge_count_is_rounded():
    assert value_text(10**23) == "1" + "0" * 23
    assert value_text(123456789 * 10**5000) == "≈1.23457×10^5008"

"""The Problem box, and how the options, the panels and the profiler follow it."""

import json
import pickle
import sys

import networkx as nx
import pytest

from explorer.messages.opening import Launch, Limits
from explorer.worker.service import Service
from solver.dp.answer_text import answer_json, answer_lines
from solver.dp.driver import Job
from solver.dp.solving import Known, solve
from solver.graph.instance import InstanceData
from solver.problems.registry import BUILT_IN, driver_for
from solver.runtime.supervisor import Supervisor
from tests.explorer.student_files import write_cover
from tests.explorer.test_profiler import open_panel, run_experiment
from tests.graphs import stp_of
from tests.student_problems import EXAMPLES, heaviest_independent_set

INDEPENDENT_SET = BUILT_IN["independent-set"]
STEINERS_OWN = ("group", "reduce", "subsets", "pick_terminals", "random_terminals")


def choose_file(user, path):
    user.session.choose_problem(driver_for(path))
    user.until(lambda: user.session.plan.driver is user.session.problem)
    return user.wait()


def test_switching_keeps_the_users_place_and_undoes_in_one_step(user):
    window, session = user.window, user.session
    session.change({"root": 3, "join": "sorted", "forget-sorting": True}, "")
    user.wait().press("J")
    user.press("Ctrl+5")
    options, step, bags = session.options, user.selection.step, session.plan.nice.decomposition
    steiner_runs = list(window.runs.all)

    user.choose(window.toolbar.problem, "Independent set")
    optimum = heaviest_independent_set(session.document.graph.as_networkx())
    assert user.wait().status.startswith(f"Optimum {optimum} ")
    assert session.options == {name: options[name] for name in INDEPENDENT_SET.table.options}
    assert (user.selection.step, session.plan.nice.decomposition) == (step, bags)
    assert not any(window.commands[name].isVisible() for name in STEINERS_OWN)
    user.press("Ctrl+7")
    assert window.panel_tabs.current == "step" and window.panel_tabs.tabs["group"].isHidden()
    assert "join" not in window.options.controls and window.options.presets.count() == 3
    assert [run.value for run in window.runs.all] == [str(optimum)]
    assert window.toolbar.measure.isVisible()  # the last thing in the toolbar

    user.press("Ctrl+Z")
    assert user.wait().status.startswith("Optimum 14 ") and session.options == options
    assert window.toolbar.problem.currentText() == "Steiner tree"
    assert all(window.commands[name].isVisible() for name in STEINERS_OWN)
    assert window.runs.all[:-1] == steiner_runs

    user.choose(window.toolbar.problem, "Independent set")
    user.wait().choose(window.toolbar.problem, "Steiner tree")
    assert user.wait().session.options == options


def test_terminals_are_asked_for_only_by_the_problem_that_needs_them(launch, tmp_path):
    path = tmp_path / "path.gr"
    path.write_text("p tw 5 4\n1 2\n2 3\n3 4\n4 5\n")
    user = launch(path)
    notice = user.window.notice
    user.click(notice.choices["Solve independent set instead"])
    assert user.wait().status.startswith("Optimum 3 ") and not notice.choices

    user.session.open(str(path))
    assert user.wait().status.startswith("Optimum 3 ") and not notice.choices
    user.choose(user.window.toolbar.problem, "Steiner tree")
    assert "No terminals yet" in user.wait().status and "Click some" in notice.choices
    user.press("Ctrl+Z")
    assert not user.wait().window.notice.isVisible()


def test_the_profiler_accounts_for_the_joins_of_a_count(launch):
    user = choose_file(launch("sample:two-hubs"), EXAMPLES / "count_matchings.py")
    assert user.status.startswith(f"Count {user.session.solution.value} ")
    user.press("L")
    open_panel(user, "joins")
    joins, figures = user.window.joins, user.session.result.figures[user.selection.step]
    assert "terminals" not in [column.title for column in joins.table.figures.columns]
    assert "terminal" not in joins.diagnosis.text()
    left = user.cells(joins.detail.funnel, "left")
    assert (left[1], left[-1]) == (figures.pairs, figures.rows)
    assert sum(user.cells(joins.detail.groups, "pairs")) == figures.pairs
    assert sum(user.cells(joins.detail.groups, "rows")) == figures.rows

    open_panel(user, "roots")
    run_experiment(user, user.window.roots.measure_button)
    measured = user.window.experiments.roots
    assert len(measured) == len(user.session.plan.nice.decomposition.bags)
    assert measured[user.session.plan.nice.root].pairs == user.session.solution.pairs
    user.choose(user.window.toolbar.problem, "Independent set")
    assert not user.wait().window.experiments.roots


@pytest.mark.long
def test_remedies_and_the_ablation_try_the_problems_own_options(launch):
    user = launch("sample:two-hubs")
    user.choose(user.window.toolbar.problem, "Independent set")
    open_panel(user.wait(), "joins")
    run_experiment(user, user.window.joins.help_button)
    assert {"As it is", "Preset tuned"} <= set(user.cells(user.window.joins.remedies, "change"))
    open_panel(user, "runs")
    run_experiment(user, user.window.run_list.ablation_button)
    trials = user.window.experiments.trials["ablation"]
    assert trials[0].totals.pairs == user.session.solution.pairs
    tried = {name for trial in trials for name in trial.remedy.changes if trial.totals}
    assert tried == set(INDEPENDENT_SET.table.options)


def test_a_dp_that_fails_keeps_its_tables_and_says_how_it_ended(user, tmp_path):
    path = tmp_path / "cover.py"
    endings = {
        "All tables are made, but the answer failed": {"charge": "2 * weight"},
        "There is no solution": {"allowed": "False"},
        "The problem's code failed in step": {"charge": "1 / 0"},
    }
    for ending, mistake in endings.items():
        write_cover(path, **mistake)
        choose_file(user, path)
        user.until(lambda ending=ending: ending in user.status)
        assert user.session.has_tables and user.session.result.done
        assert "Optimum" not in user.status
    assert user.session.undo_stack.count() == 1  # the file was only read again
    open_panel(user, "runs")
    notes = user.cells(user.window.run_list.table, "options")
    assert all("no answer" in note for note in notes) and "older code" in notes[-1]


@pytest.mark.long
def test_stop_ends_an_endless_rule_in_a_solve_and_in_an_experiment(user, tmp_path):
    path, looping = tmp_path / "cover.py", tmp_path / "looping"
    write_cover(path, introduce=f"while True: open({str(looping)!r}, 'w').close()")
    user.session.choose_problem(driver_for(path))
    user.until(looping.exists)
    user.press("Esc")
    assert "Stopped" in user.wait().status

    looping.unlink()
    open_panel(user, "roots")
    user.click(user.window.roots.measure_button)
    user.until(looping.exists)
    user.press("Esc")
    user.choose(user.window.toolbar.problem, "Independent set")
    run_experiment(user.wait(), user.window.roots.measure_button)
    assert len(user.window.experiments.roots) == len(user.session.plan.nice.decomposition.bags)


@pytest.mark.long
def test_a_count_with_thousands_of_digits_fits_the_status_bar(user, tmp_path):
    path = tmp_path / "labellings.py"
    path.write_text(
        "import solver\n"
        "class Labellings(solver.VertexProblem):\n"
        "    goal = 'count'\n"
        "    def introduce(self, vertex): return ['any']\n"
        "    def edge(self, a, b, weight): yield a, b, 1\n"
        "    def forget(self, state, weight): yield 10**600\n"
    )
    choose_file(user, path)
    assert user.status.startswith("Count 100000000000… (6,001 digits)")
    assert user.window.runs.all[-1].value == "1" + "0" * 6000


def test_an_answer_without_tables_is_not_shown_as_a_run_of_them(launch, tmp_path):
    half = nx.convert_node_labels_to_integers(nx.hypercube_graph(4))
    graph = nx.convert_node_labels_to_integers(nx.disjoint_union(half, half), 1)
    graph.add_edge(2, 18)
    terminals = [vertex for vertex in graph if ((vertex - 1) % 16).bit_count() % 2]
    (tmp_path / "two.stp").write_text(stp_of(InstanceData.from_networkx(graph, terminals)))
    user = launch(tmp_path / "two.stp")
    window = user.window
    window.runs.pin(window.runs.current)
    user.choose(window.options.presets, "auto")
    assert "2 parts between cut vertices" in user.wait().status and " 0 " not in user.status
    assert window.shading.colouring(user.session.plan).scale.label == "predicted pairs"
    open_panel(user, "joins")
    assert "found without these tables" in window.joins.diagnosis.text()
    open_panel(user, "runs")
    assert window.runs.current.totals.rows == user.session.solution.rows > 0
    assert "without these tables" in window.run_list.comparison.text()


@pytest.mark.parametrize(
    "states",
    [
        "enum.Enum('Side', 'IN OUT')",
        "enum.IntFlag('Side', 'IN OUT')",
        "enum.Enum('Side', {'IN': 'i', 'OUT': 'o'}, type=str)",
        "[(Weight(1), frozenset('ab')), None]",
    ],
)
def test_no_object_of_a_users_is_sent_to_the_window(tmp_path, states):
    path = tmp_path / "sides.py"
    path.write_text(
        "import enum, solver\n"
        "class Weight(int):\n"
        "    __add__ = __radd__ = lambda a, b: Weight(int(a) + int(b))\n"
        f"IN, OUT = {states}\n"
        "class Sides(solver.VertexProblem):\n"
        "    goal = 'max'\n"
        "    def introduce(self, vertex): return [IN, OUT]\n"
        "    def edge(self, a, b, weight): yield a, b, Weight(a != b)\n"
        "    def forget(self, state, weight): yield 0\n"
    )
    driver = driver_for(path)
    options = driver.table.resolve()
    service = Service(report=lambda _: None)
    document = service.open(Launch("sample:ladder", options))
    result = service.solve(
        service.plan(driver, document, options, Known(), Limits()), options, Limits()
    )
    users_module = type(driver.problem).__module__
    assert users_module in sys.modules and users_module.encode() not in pickle.dumps(result)

    received = pickle.loads(pickle.dumps(result)).solution
    direct = solve(driver, document.instance, options, Job(Supervisor())).solution
    assert list(answer_lines(driver, received)) == list(answer_lines(driver, direct))
    sent, printed = (json.loads(answer_json(solution)) for solution in (received, direct))
    assert {**sent, "seconds": None} == {**printed, "seconds": None}

"""The window when work is long, stopped, impossible or broken."""

import networkx as nx
import psutil
import pytest

from explorer.messages.opening import Limits
from solver.graph.instance import InstanceData
from solver.runtime import kernel_cache
from tests.graphs import TINY, grid, stp_of


@pytest.fixture
def dear(launch, tmp_path):
    """A window on an instance that takes minutes, and so is not solved unasked."""
    path = tmp_path / "dear.stp"
    path.write_text(stp_of(grid(11, 11)))
    user = launch()
    user.session.change({"table-reduction": "none"}, "")
    user.wait().session.open(str(path))
    return user.wait()


def start_solving(user):
    user.click(user.window.step.no_table.solve_button)
    user.until(lambda: (user.session.activity.fraction or 0) > 0)


def test_a_dear_solve_is_offered_and_stop_keeps_its_tables(dear):
    assert dear.session.result is None
    assert "may merge up to" in dear.window.step.no_table.reason.text()
    start_solving(dear)
    assert dear.window.status.progress.isVisible()
    dear.click(dear.window.toolbar.buttons["stop"])
    assert "Stopped in step" in dear.wait().status
    dear.press("Home")
    dear.press("Right")
    assert dear.wait().rows(dear.window.step.own)
    dear.press("End")
    assert "only earlier steps" in dear.window.step.no_table.reason.text()


def test_a_time_limit_is_reported(dear):
    dear.session.limits = Limits(seconds=0.2)
    dear.press("F5")
    assert "time limit of 0.2 s" in dear.wait().window.notice.label.text()


@pytest.mark.spawns
def test_a_killed_worker_is_replaced(dear):
    start_solving(dear)
    psutil.Process(dear.session.client.worker.pid).kill()
    assert "process ended" in dear.wait().window.notice.label.text()
    dear.session.open("sample:ladder")
    assert dear.wait().status.startswith("Optimum 17")
    assert not dear.window.notice.isVisible()


def test_stop_replaces_a_worker_that_does_not_answer(dear):
    start_solving(dear)
    stuck = psutil.Process(dear.session.client.worker.pid)
    stuck.suspend()
    dear.press("Esc")
    assert dear.wait().session.can_solve
    assert not stuck.is_running()


def test_only_the_last_of_many_quick_changes_shows(launch):
    user = launch("sample:tangle")
    for root in range(12):
        user.session.choose_root(root)
        user.qtbot.wait(root * 3)
    assert user.wait().session.result.solution.root == 12
    assert user.rows(user.window.step.own)[0][0] is not None


def test_a_file_does_not_inherit_a_samples_options(user, tmp_path):
    (tmp_path / "tiny.stp").write_text(TINY)
    user.double_click_item(user.bags, 0)
    user.wait().window.files.open(str(tmp_path / "tiny.stp"))
    user.session.choose_root(3)  # too late to cancel the opening
    assert user.wait().status.startswith("Optimum 7")
    assert user.session.preset == "tuned"


def test_a_td_file_is_read_again(user, tmp_path):
    path, everything = tmp_path / "own.td", " ".join(map(str, range(1, 11)))
    for bags, text in ((1, f"b 1 {everything}"), (2, f"b 1 {everything}\nb 2 1\n1 2")):
        path.write_text(f"s td {bags} 10 10\n{text}\n")
        user.window.files.open(str(path))
        assert len(user.wait().bags.points) == bags


def test_bad_input_leaves_what_was_open(user, tmp_path):
    (tmp_path / "bad.stp").write_text(TINY.replace("E 1 4 2", "E 1 4 -2"))
    user.window.files.open(str(tmp_path / "bad.stp"))
    assert "bad.stp, line 6" in user.wait().window.notice.label.text()
    (tmp_path / "bad.td").write_text("s td 1 2 10\nb 1 1 2\n")
    user.window.files.open(str(tmp_path / "bad.td"))
    assert "vertex c is in no bag" in user.wait().window.notice.label.text()
    assert user.window.toolbar.decomposition.currentText() == "min-degree"
    assert user.status.startswith("Optimum 14")
    assert "stale" not in user.status
    assert not user.session.undo_stack.count()
    assert user.rows(user.window.step.own)[0][0] is not None


@pytest.mark.parametrize(
    ("graph", "reason"),
    [
        (nx.complete_graph(range(1, 71)), "The largest bag has 70 vertices"),
        (nx.Graph([(1, 2), (3, 4)]), "no path joins the terminals 1 and 4"),
    ],
)
def test_what_cannot_be_solved_is_still_drawn(launch, tmp_path, graph, reason):
    path = tmp_path / "hopeless.stp"
    path.write_text(stp_of(InstanceData.from_networkx(graph, [1, 4])))
    user = launch(path)
    assert reason in user.window.step.no_table.reason.text()
    assert len(user.nice.points) > 8
    assert not user.window.commands["solve"].isEnabled()


@pytest.mark.long
@pytest.mark.spawns
def test_the_first_start_works_on_sets_until_the_kernels_are_compiled(
    launch, tmp_path, monkeypatch
):
    monkeypatch.setenv("BAGWISE_CACHE", str(tmp_path / "cold"))
    for remembered in (kernel_cache.folder, kernel_cache._marker):
        monkeypatch.setattr(kernel_cache, remembered.__name__, remembered.__wrapped__)
    user = launch()
    assert "sets engine while the kernels compile" in user.status
    user.press("Right")
    step, rows = user.wait().selection.step, user.rows(user.window.step.own)
    user.until(lambda: "Solved with union-find" in user.status)
    assert user.wait().selection.step == step
    assert sorted(user.rows(user.window.step.own)) == sorted(rows)


def test_closing_during_a_solve_leaves_no_process(dear):
    start_solving(dear)
    worker = psutil.Process(dear.session.client.worker.pid)
    assert dear.window.close() and not worker.is_running()


def test_options_toggled_rapidly_during_a_solve_end_on_the_last(dear):
    start_solving(dear)
    for turn in range(9):
        dear.session.change({"last-bags": turn % 2 == 0}, "toggle")
        dear.qtbot.wait(turn * 3)
    assert dear.wait().session.plan.options["last-bags"] is True
    assert dear.session.result is None and dear.session.can_solve

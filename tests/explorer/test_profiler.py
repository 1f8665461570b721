"""The Joins, Roots and Runs panels."""

import csv

import numpy as np
import psutil
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QFileDialog, QPushButton

from explorer.documents import sources
from explorer.look.theme import COST_LEVELS, LIGHT, blend
from explorer.model.shading import MEASURES
from solver.decomposition.nice import Kind
from tests.graphs import grid, solve, stp_of


@pytest.fixture
def tangle(launch):
    return launch("sample:tangle")


def open_panel(user, name):
    user.click(user.window.panel_tabs.tabs[name])
    user.wait()


def run_experiment(user, button):
    user.click(button)
    assert button.text().startswith("Stop (")
    user.until(lambda: user.window.experiments.running is None)
    user.wait()


def test_every_measure_colours_both_trees_with_numbers(tangle):
    shading, seen = tangle.window.shading, set()
    for measure in list(MEASURES)[:-1]:
        tangle.choose(tangle.window.toolbar.measure, measure)
        scale = tangle.bags.colouring.scale
        assert measure in scale.label
        assert any(character.isdigit() for character in scale.text(scale.most))
        assert tangle.pixels(tangle.bags, LIGHT.cost(COST_LEVELS - 1)) > 0
        seen.add(shading.colouring(tangle.session.plan).bags.values.tobytes())
    assert len(seen) == len(MEASURES) - 1


def test_the_joins_add_up_sort_filter_and_lead_everywhere(tangle):
    open_panel(tangle, "joins")
    panel, solution, nice = tangle.window.joins, tangle.session.solution, tangle.selection.nice
    table = panel.table
    assert sum(tangle.cells(table, "pairs")) == solution.pairs
    assert tangle.session.result.figures.rows.sum() == solution.rows
    assert tangle.cells(table, "time") == sorted(tangle.cells(table, "time"), reverse=True)
    assert "of the time" in panel.diagnosis.text() and "This one has" in panel.diagnosis.text()
    header = table.horizontalHeader()
    tangle.click(header.viewport(), QPoint(header.sectionViewportPosition(0) + 15, 5))
    assert tangle.cells(table, "step") == (np.flatnonzero(nice.kind == Kind.JOIN) + 1).tolist()
    tangle.click_cell(table, 2)
    assert tangle.nice.current() + 1 == tangle.cells(table, "step")[2]
    assert tangle.bags.current() + 1 == tangle.cells(table, "bag")[2]
    tangle.qtbot.keyClicks(panel.filter, "size >= 7 pairs>1k 9")
    steps = [step - 1 for step in tangle.wait().cells(table, "step")]
    pairs = tangle.session.result.figures.pairs
    assert steps == np.flatnonzero((nice.size >= 7) & (pairs > 1000) & nice.holding(8)).tolist()


@pytest.mark.parametrize("representation", ["union-find", "sets"])
def test_a_joins_detail_accounts_for_its_pairs_and_leads_to_rows(launch, representation):
    user = launch("sample:grid")
    user.session.change({"cycle-detection": True, "representation": representation}, "")
    user.wait().press("L")
    open_panel(user, "joins")
    detail, figures = user.window.joins.detail, user.session.result.figures[user.selection.step]
    left = user.cells(detail.funnel, "left")
    assert (left[0], left[-2], left[-1]) == (figures.possible, figures.rows, figures.rows)
    assert "after cycle detection" in user.cells(detail.funnel, "stage")
    assert sum(user.cells(detail.groups, "pairs")) == figures.pairs
    bars = [item.opts["height"].sum() for item in detail.sizes.plotItem.items]
    assert bars == [figures.possible, figures.pairs]
    for tab in (1, 2):
        user.click(detail.tabs.tabBar(), detail.tabs.tabBar().tabRect(tab).center())
        assert tab == 2 or user.pixels(detail.sizes, LIGHT.cost_ramp[1]) > 100
    names = user.cells(detail.groups, "also uses")[0].split()
    user.click_cell(detail.groups, 0)
    user.until(lambda: user.wait().selection.row is not None)
    assert user.window.panel_tabs.current == "step"
    used = {v + 1 for v in user.selection.row.row.group}
    assert used - set(user.session.document.instance.terminals) == set(map(int, names))


def test_what_would_help_ranks_measured_savings_and_applies_one(launch):
    user = launch("sample:circuit")
    open_panel(user, "joins")
    panel, pairs = user.window.joins, user.session.solution.pairs
    run_experiment(user, panel.help_button)
    changes, times = user.cells(panel.remedies, "change"), user.cells(panel.remedies, "time")
    assert times == sorted(times)
    assert {"Preset tuned", "Decomposition min-fill", "Join sorted", "As it is"} <= set(changes)
    assert any(change.startswith("Root ") for change in changes)
    share = user.cells(panel.remedies, "pairs ratio")[0]
    user.click_cell(panel.remedies, 0)
    assert user.wait().session.solution.pairs == pytest.approx(share * pairs)


def test_roots_are_predicted_measured_previewed_and_chosen(user):
    open_panel(user, "roots")
    panel, instance = user.window.roots, sources.load(sources.first_sample())
    assert user.bags.colouring.scale.label == "as root, predicted"
    run_experiment(user, panel.measure_button)
    assert user.bags.colouring.scale.label == "as root, measured"
    bags = user.cells(panel.table, "bag")
    expected = [solve(instance, preset="rank", root=bag) for bag in bags]
    assert user.cells(panel.table, "measured") == [solution.pairs for solution in expected]
    assert user.cells(panel.table, "predicted") == sorted(s.joincost for s in expected)
    assert user.pixels(panel.plot, LIGHT.selected) > 20
    user.qtbot.mouseMove(user.bags, user.bags.position_of(0).toPoint())
    user.until(lambda: "Bag 1 as the root would turn 3 links round" in panel.summary.text())
    assert user.pixels(user.bags, LIGHT.pointed) > 100
    user.click_cell(panel.table, 0, double=True)
    assert user.wait().session.solution.root == bags[0]
    assert len(user.window.experiments.roots) == len(bags)
    open_panel(user, "step")
    assert user.window.shading.measure == "pairs"


def test_runs_are_kept_compared_and_restored(tangle):
    open_panel(tangle, "runs")
    panel, first = tangle.window.run_list, tangle.session.solution
    tangle.click(panel.pin_button)
    tangle.click(tangle.window.options.controls["cycle-detection"], QPoint(8, 8))
    second = tangle.wait().session.solution
    assert "Run 2 against 1:</b> cycle detection on" in panel.comparison.text()
    assert sum(tangle.cells(panel.bags, "pairs")) == second.pairs - first.pairs
    tangle.choose(tangle.window.toolbar.measure, "vs baseline")
    assert tangle.pixels(tangle.bags, LIGHT.gain) > 0 == tangle.pixels(tangle.bags, LIGHT.loss)
    tangle.choose(tangle.window.toolbar.decomposition, "min-fill")
    assert "the bags differ" in tangle.wait().window.run_list.comparison.text()
    tangle.click_cell(panel.table, 2)
    tangle.click(panel.restore_button)
    assert (tangle.wait().session.solution.pairs, tangle.session.preset) == (first.pairs, "rank")
    assert tangle.cells(panel.table, "run") == [4, 3, 2, 1]


def test_an_ablation_toggles_each_option_and_exports(launch, tmp_path, monkeypatch):
    user = launch("sample:two-hubs")
    open_panel(user, "runs")
    panel = user.window.run_list
    run_experiment(user, panel.ablation_button)
    assert user.pixels(panel.ablation, blend(LIGHT.gain, LIGHT.paper, 0.45)) > 20
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "a.csv"), ""))
    user.click(panel.tabs.findChild(QPushButton))
    with (tmp_path / "a.csv").open(encoding="utf-8") as file:
        rows = {row["change"]: row for row in csv.DictReader(file)}
    instance = sources.load("sample:two-hubs")
    pairs = [solve(instance, preset="rank", last_bags=on).pairs for on in (False, True)]
    assert float(rows["Last bags on"]["pairs ratio"]) == pytest.approx(pairs[1] / pairs[0])
    assert len(rows) > 25


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_run_that_ends_early_keeps_its_profile_and_points_at_the_node(launch, tmp_path, ending):
    (tmp_path / "dear.stp").write_text(stp_of(grid(11, 11)))
    user = launch(tmp_path / "dear.stp")
    user.session.choose_preset("classic")
    open_panel(user, "joins")
    assert "predicted to merge" in user.window.joins.diagnosis.text()
    user.press("F5")
    user.until(lambda: user.session.partial and user.session.partial.figures.pairs.any())
    if ending == "stop":
        user.press("Esc")
    else:
        psutil.Process(user.session.client.worker.pid).kill()
    done = user.wait().session.result.done
    assert user.selection.step == done
    assert ending == "kill" or not user.session.result.figures.nanoseconds[done + 1 :].any()
    assert f"ended in step {done + 1:,}" in user.window.joins.diagnosis.text()
    assert np.nansum(user.cells(user.window.joins.table, "pairs")) > 0
    assert user.window.runs.all[-1].value is None


def test_an_instance_too_wide_to_solve_shows_its_predictions(launch, tmp_path):
    (tmp_path / "wide.stp").write_text(stp_of(grid(25, 25)))
    user = launch(tmp_path / "wide.stp")
    open_panel(user, "joins")
    assert user.session.plan.obstacle is not None
    assert user.cells(user.window.joins.table, "predicted")[0] > 1e12
    open_panel(user, "roots")
    assert "predicts" in user.window.roots.summary.text()
    assert not user.window.roots.measure_button.isEnabled()

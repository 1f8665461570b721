"""The reductions, the terminal DP and exact treewidth, in the window and on the command line."""

import json

import networkx as nx
import pytest

from explorer.documents import sources
from explorer.look.theme import LIGHT
from solver.graph import formats
from solver.graph.instance import InstanceData
from tests.explorer.test_cli import bagwise  # noqa: F401 (a fixture)
from tests.graphs import solve, stp_of

CUBE = nx.convert_node_labels_to_integers(nx.hypercube_graph(7), 1)
WIDE = stp_of(InstanceData.from_networkx(CUBE, [v for v in CUBE if (v - 1).bit_count() % 2]))


def test_the_reductions_replay_with_their_reasons(user, tmp_path, launch):
    panel = user.window.panels["reduce"]
    assert user.session.plan.reduction is None
    user.press("Ctrl+7")
    user.choose(panel.level, "classic")
    assert user.wait().session.solution.value == 14
    sizes, reasons = [], []
    while user.wait() and panel.next.isEnabled():
        sizes.append(user.selection.overlay.document.graph.edge_count)
        reasons.append(panel.reason.text())
        user.click(panel.next)
    assert sizes == sorted(sizes, reverse=True) and sizes[0] == 15
    assert any("its two edges become one" in reason for reason in reasons)
    assert (
        sum(user.cells(panel.tests, "edges removed")) == 15
        and "Width: 2 → 0" in panel.summary.text()
    )
    user.press("Ctrl+1")
    assert user.selection.overlay is None and user.pixels(user.wait().graph, LIGHT.optimum) > 200
    user.window.saving.save(tmp_path / "reduced.bagwise")
    user.press("E")
    assert user.wait().session.plan.reduction is None
    assert launch(tmp_path / "reduced.bagwise").session.plan.reduction is not None


def test_a_wide_instance_offers_the_remedies(launch, tmp_path):
    clique = nx.complete_graph(range(1, 31))
    (tmp_path / "wide.stp").write_text(stp_of(InstanceData.from_networkx(clique, [1, 2, 3])))
    user = launch(tmp_path / "wide.stp")
    for remedy in user.window.step.no_table.remedies.values():
        assert user.session.plan.obstacle is not None
        user.click(remedy)
        assert user.wait().status.startswith("Optimum 2")
        user.press("Ctrl+Z")
        user.session.open(str(tmp_path / "wide.stp"))
        user.wait()


def test_the_terminal_dp_is_stepped_through_and_joins_the_runs(user):
    panel = user.window.panels["subsets"]
    user.press("Ctrl+8")
    user.choose(panel.engine, "terminals")
    assert "15 subsets" in user.wait().status and "150 states" in user.status
    user.click(user.window.options.controls["separator-pruning"])
    user.wait().wait()
    user.click(panel.next)
    user.until(lambda: panel.caption.text().startswith("Subset 2 of"))
    overlay = user.selection.overlay
    assert overlay.ringed and overlay.faded and 0 in overlay.levels.values()
    runs = user.window.runs.all
    assert [run.value for run in runs] == ["14"] * 3 and runs[2].totals.rows < runs[1].totals.rows
    user.choose(panel.engine, "auto")
    assert "Solved by auto: the terminal DP, as a short trial sufficed" in user.wait().status


def test_minimise_width_proves_compares_and_shows_separators(launch):
    user = launch("sample:circuit")
    panel, value = user.window.width_panel, user.session.solution.value
    assert "optimal" not in user.status
    user.press("Ctrl+9")
    user.click(panel.button)
    user.until(lambda: not user.window.widths.is_running)
    assert "(optimal)" in user.wait().status and user.session.solution.value == value
    assert user.cells(panel.table, "method")[-1] == "exact"
    user.choose(panel.separators, panel.separators.itemText(1))
    assert len(user.wait().selection.overlay.ringed) > 1


def test_minimise_width_can_be_stopped(launch, tmp_path):
    (tmp_path / "cube.stp").write_text(WIDE)
    user = launch(tmp_path / "cube.stp")
    user.window.commands["minimise"].trigger()
    user.until(lambda: "treewidth is from" in user.window.width_panel.caption.text())
    user.press("Esc")
    assert "nothing more is proven" in user.wait().window.width_panel.caption.text()
    assert "optimal" not in user.status


@pytest.mark.parametrize("level", ["none", "classic", "extended"])
def test_what_reduce_prints_has_the_rest_of_the_optimum(bagwise, tmp_path, level):  # noqa: F811
    code, output, _ = bagwise(f"reduce sample:motherboard --reductions {level}")
    (tmp_path / "small.stp").write_text(output)
    fixed = int(output.split("Fixed ")[1].split()[0])
    rest = solve(formats.read(tmp_path / "small.stp")).value
    assert (code, fixed + rest) == (
        0,
        solve(sources.load("sample:motherboard"), preset="tuned").value,
    )
    assert "Edges 0\n" in bagwise("reduce tiny.stp")[1]


def test_a_limit_prints_the_best_so_far(bagwise, tmp_path):  # noqa: F811
    (tmp_path / "cube.stp").write_text(WIDE)
    code, output, errors = bagwise("solve cube.stp --engine treewidth --json")
    answer = json.loads(output)
    assert (code, answer["status"]) == (4, "limit") and "not proven optimal" in errors
    assert answer["lower_bound"] < answer["value"] == len(answer["edges"])
    code, output, errors = bagwise("decompose cube.stp --method exact --time-limit 0.5")
    assert code == 4 and output.startswith("c width") and "the lower bound is" in errors

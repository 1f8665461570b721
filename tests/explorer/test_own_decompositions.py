"""The user's own decomposition and root outlive every change that allows it."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog

from explorer.documents import edits, sources
from explorer.documents.document import Document
from explorer.documents.workspace_reader import parse_workspace
from explorer.documents.workspace_writer import workspace_text
from explorer.model.setup import Setup
from solver import InputError
from solver.graph.tree_decomposition import TreeDecomposition
from solver.problems.steiner.options import PRESETS, resolve

# A ring of six vertices, of treewidth 2, and wider bags than any heuristic would make for it.
RING = """SECTION Graph
Nodes 6
Edges 6
E 1 2 1
E 2 3 1
E 3 4 1
E 4 5 2
E 5 6 2
E 6 1 2
END
SECTION Terminals
Terminals 2
T 1
T 4
END
"""
TD = "s td 3 4 6\nb 1 1 2 3\nb 2 1 3 4 5\nb 3 1 5 6\n1 2\n2 3\n"
BAGS = ((0, 1, 2), (0, 2, 3, 4), (0, 4, 5))
ROOT = 2
FIXTURES = Path(__file__).parent / "workspaces"


@pytest.fixture
def owner(launch, tmp_path):
    """A user who has loaded their own bags and picked a root. The file is gone since."""
    (graph := tmp_path / "ring.stp").write_text(RING + "EOF\n")
    (path := tmp_path / "mine.td").write_text(TD)
    user = launch(graph)
    user.window.files.open(str(path))
    user.wait().session.choose_root(ROOT)
    user.wait()
    path.unlink()
    return user


def _has_own(user, bags=BAGS):
    plan = user.wait().session.plan
    shown = user.window.toolbar.decomposition.currentText()
    return (plan.original.bags, plan.nice.root, shown) == (bags, ROOT, "mine.td")


def _notice(user):
    notice = user.wait().window.notice
    return notice.label.text() if notice.isVisible() else ""


def _choose(user, name):
    user.choose(user.window.toolbar.decomposition, name)
    user.wait()


def _can_choose(user, name):
    box = user.window.toolbar.decomposition
    return box.model().item(box.findText(name)).isEnabled()


def _edit(user, edit, *arguments):
    user.session.edit(edit(user.session.document, *arguments), "edit")
    user.wait()


def _save(user, path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.press("Ctrl+S")
    return path


def test_presets_and_other_decompositions_leave_the_way_back(owner):
    for preset in PRESETS:
        owner.choose(owner.window.options.presets, preset)
        assert _has_own(owner) and owner.session.solution.value == 3
        assert owner.session.options["join"] == PRESETS[preset].options["join"]
        assert owner.window.options.presets.currentText() == preset
        assert ("does not reduce" in _notice(owner)) == (preset == "auto")
    _choose(owner, "min-fill")
    owner.session.choose_root(0)
    assert owner.wait().session.plan.original.largest_bag == 3
    _choose(owner, "mine.td")
    assert _has_own(owner)


def test_edits_keep_the_bags_while_they_fit_and_say_when_they_do_not(owner):
    owner.press("E")
    owner.click_item(owner.wait().graph, 0)
    owner.click_item(owner.graph, 3)
    assert _has_own(owner) and owner.session.solution.value == 1 and not _notice(owner)

    _edit(owner, edits.add_edge, 1, 5)
    assert "“mine.td” no longer fits, because no bag holds both ends of edge 2-6" in _notice(owner)
    assert owner.session.options["decomposition"] == "min-degree"
    assert not _can_choose(owner, "mine.td")
    owner.press("Ctrl+Z")
    assert _has_own(owner) and not _notice(owner)
    owner.press("Ctrl+Shift+Z")
    assert "no longer fits" in _notice(owner)
    _edit(owner, edits.delete_edge, 7)
    _choose(owner, "mine.td")
    assert _has_own(owner)

    _edit(owner, edits.add_vertex, [0, 0])
    assert _has_own(owner, (*BAGS, (6,)))
    _edit(owner, edits.add_edge, 6, 5)
    assert _has_own(owner, (*BAGS, (5, 6)))
    _edit(owner, edits.delete_vertex, 1)
    assert _has_own(owner, ((0, 1), (0, 1, 2, 3), (0, 3, 4), (4, 5))) and not _notice(owner)
    _edit(owner, edits.add_edge, 5, 1)
    assert "no bag holds all the neighbours of 7" in _notice(owner)

    stack = owner.session.undo_stack
    stack.setIndex(0)
    assert owner.wait().session.options["decomposition"] == "auto"
    stack.setIndex(2)
    assert _has_own(owner)


def test_minimising_the_width_offers_the_narrowest_and_does_not_impose_it(owner):
    owner.window.commands["minimise"].trigger()
    owner.until(lambda: not owner.window.widths.is_running)
    assert _has_own(owner) and "treewidth is 2. Your decomposition “mine.td”" in _notice(owner)
    assert owner.cells(owner.window.width_panel.table, "method")[0] == "mine.td"
    owner.click(owner.window.notice.choices["Use the narrowest"])
    assert owner.wait().session.plan.original.largest_bag == 3
    _choose(owner, "mine.td")
    assert _has_own(owner)


def test_reductions_say_that_the_bags_are_others_and_give_them_back(owner):
    owner.session.change({"reductions": "classic"}, "reduce")
    assert "not those of “mine.td”" in _notice(owner) and owner.session.solution.value == 3
    owner.session.change({"reductions": "none"}, "whole")
    assert _has_own(owner)


def test_a_file_is_read_again_on_request_and_a_bad_one_changes_nothing(owner, tmp_path):
    (path := tmp_path / "mine.td").write_text("s td 1 2 6\nb 1 1 2\n")
    owner.window.files.open(str(path))
    assert "in no bag" in _notice(owner) and _has_own(owner)
    assert owner.session.undo_stack.count() == 2
    path.write_text(TD.replace("b 1 1 2 3", "b 1 1 2 3 4"))
    owner.window.files.open(str(path))
    assert _has_own(owner, ((0, 1, 2, 3), *BAGS[1:]))

    (tmp_path / "other").mkdir()
    (namesake := tmp_path / "other" / "mine.td").write_text(TD)
    owner.window.files.open(str(namesake))
    names = [own.name for own in owner.wait().session.own_decompositions]
    assert names == ["mine.td", "mine.td (2)"]


def test_a_workspace_keeps_the_whole_list(owner, launch, tmp_path, monkeypatch):
    build, building = owner.window.build, owner.window.building
    owner.press("Ctrl+6")
    owner.click(build.own)
    owner.click_item(owner.graph, 3)
    _choose(owner, "min-fill")
    _edit(owner, edits.set_weight, 0, "1.5")
    assert [step.vertex for step in building.steps] == [3]
    owner.window.saving.discard_changes()
    owner.click(build.finish)
    owner.until(build.use.isEnabled)
    owner.click(build.use)
    built = owner.wait().session.plan.original
    assert owner.window.saving.has_changes
    _choose(owner, "min-degree")

    again = launch(_save(owner, tmp_path / "kept.bagwise", monkeypatch))
    assert not again.window.saving.has_changes
    _choose(again, "my order")
    assert again.session.plan.original == built
    _choose(again, "mine.td")
    again.session.choose_preset("rank")
    assert _has_own(again) and again.session.solution.value == 3.5


def test_a_released_workspace_keeps_the_decomposition_that_it_used(launch):
    user = launch(FIXTURES / "version-1-own-td.bagwise")
    assert _has_own(user)
    _choose(user, "min-fill")
    _choose(user, "mine.td")
    _edit(user, edits.add_edge, 0, 3)
    assert _has_own(user)


def test_a_workspace_with_a_list_and_ids_opens_whole():
    path = FIXTURES / "version-1-list-and-ids.bagwise"
    saved = sources.load_whole(str(path))
    (own,) = saved.own
    assert (own.name, own.tree.bags, own.root) == ("mine.td", BAGS, (ROOT + 1, BAGS[ROOT]))
    assert saved.document.name_of(saved.document.vertex_named("n1")) == "Birch"
    assert workspace_text(saved) == path.read_text()


def test_a_damaged_list_is_refused():
    members = json.loads((FIXTURES / "version-1-own-td.bagwise").read_text())
    entry = {"option": "given", "decomposition": 0, "vertices": 6, "root": -1, "root_vertices": []}
    with pytest.raises(InputError, match=r"own\[0\].root is not a root"):
        parse_workspace(json.dumps(members | {"own": [entry]}).encode(), "bad")


def test_a_saved_graph_takes_the_name_of_its_file(launch, tmp_path, monkeypatch):
    user = launch()
    user.press("Ctrl+N")
    _edit(user.wait(), edits.add_vertex, [0, 0])
    path = _save(user, tmp_path / "week 3.bagwise", monkeypatch)
    assert sources.load(str(path)).name == "week 3"
    user.press("Ctrl+Z")
    assert "week 3." in user.wait().window.options.about.toPlainText()

    (earlier := tmp_path / "old.bagwise").write_text(path.read_text().replace("week 3", "untitled"))
    user.window.saving.discard_changes()
    user.window.files.open(str(earlier))
    assert user.wait().session.name == "old"


def _fits(graph, tree):
    """The three axioms, straight from the definition."""
    bags = [set(bag) for bag in tree.bags]
    for vertex in range(graph.vertex_count):
        links = sum(vertex in bags[a] & bags[b] for a, b in tree.links)
        if links != sum(vertex in bag for bag in bags) - 1:
            return False
    return all(any({u, v} <= bag for bag in bags) for u, v in graph.ends.tolist())


@pytest.mark.parametrize("seed", range(40))
def test_after_any_edits_the_bags_in_use_fit_and_are_still_the_users(seed, tmp_path):
    (path := tmp_path / "ring.stp").write_text(RING + "EOF\n")
    given = TreeDecomposition(BAGS, ((0, 1), (1, 2)))
    instance = replace(sources.load(str(path)), decomposition=given)
    document = Document("", instance, [[0, 0]] * 6)
    setup = Setup.of_file(document, resolve("rank", {"decomposition": "given"}))
    chance, first_names = random.Random(seed), set(document.graph.names)
    for _ in range(12):
        graph = setup.document.graph
        moves = [(edits.add_vertex, [0, 0])]
        if graph.vertex_count > 1:
            moves.append((edits.delete_vertex, chance.randrange(graph.vertex_count)))
            moves += [(edits.add_edge, *chance.sample(range(graph.vertex_count), 2))] * 2
        if graph.edge_count:
            moves.append((edits.delete_edge, chance.randrange(graph.edge_count)))
        edit, *arguments = chance.choice(moves)
        setup = setup.edited(edit(setup.document, *arguments))

        graph, (own,) = setup.document.graph, setup.own
        first_names &= set(graph.names)
        tree = own.tree_for(graph)
        assert _fits(graph, tree) == (own.fault is None)
        assert setup.own_in_use is None or own.fault is None
        for bag, first in zip(tree.bags, BAGS, strict=False):
            assert {graph.names[v] for v in bag} == {v + 1 for v in first} & first_names

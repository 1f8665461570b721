"""The manual's links lead somewhere, and the tour tells the truth."""

import re

import pytest

from explorer.documents import sources
from solver.decomposition.nice import Kind
from solver.dp import solving
from solver.dp.driver import Job
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Supervisor
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors_of(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors_of(path), f"{target}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def solved(problem, preset, **options):
    driver, runs = driver_for(problem), []
    options = driver.table.resolve(preset, {"root": 4, **options})
    job = Job(Supervisor(), on_engine=runs.append)
    answer = solving.solve(driver, sources.load("sample:first-steps"), options, job)
    return answer.solution, runs[0]


def test_the_figures_of_the_tour():
    tour = " ".join((ROOT / "docs" / "tour.md").read_text(encoding="utf-8").split())
    solution, run = solved("independent-set", "classic")
    joins = [node for node in range(len(run.nice)) if run.nice.kind[node] == Kind.JOIN]
    tree, _ = solved("steiner-tree", "rank", representation="sets")
    for words in [
        f"{solution.bags} bags of {solution.largest_bag} vertices",
        f"merge {solution.joincost} pairs",
        f"makes {len(joins)} joins",
        f"All {len(run.nice)} tables together have {solution.rows} rows",
        f"one row, of value {solution.value}",
        "finds `{}`, `{}`, `{}`, `{}` and `{}` in the set".format(*solution.vertices),
        f"They have {tree.rows} rows, and the tree weighs {tree.value}",
    ]:
        assert words in tour
    assert [run.rules.graph.names[vertex] for vertex in run.nice.vertices(joins[0])] == list("bde")
    assert [len(run.tables[child]) for child in run.nice.children(joins[0])] == [8, 8]
    assert {row.state: row.value for row in run.tables[joins[0]]}["out", "out", "out"] == 2

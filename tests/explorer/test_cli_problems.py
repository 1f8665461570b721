"""`--problem` in each subcommand."""

import csv
import io
import itertools
import json
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from explorer.cli import main
from explorer.cli import window as window_command
from explorer.cli.example import Example, save_example
from explorer.documents import sources
from explorer.documents.problem_names import WaitingDriver
from explorer.system import display
from solver.decomposition.options import DECOMPOSITION_TABLE
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from tests.conftest import ROOT
from tests.explorer.student_files import write_cover

GRAPH = nx.relabel_nodes(nx.petersen_graph(), dict(enumerate("abcdefghij")))
LARGEST_INDEPENDENT = max(
    size
    for size in range(len(GRAPH))
    for chosen in itertools.combinations(GRAPH, size)
    if not GRAPH.subgraph(chosen).edges
)
SMALLEST_COVER = len(GRAPH) - LARGEST_INDEPENDENT


@pytest.fixture
def bagwise(capfd, tmp_path, monkeypatch, warm_workers):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(GRAPH, "g.edges", data=False)
    write_cover()

    def run(line):
        return main(line.split()), *capfd.readouterr()

    return run


def process(line):
    command = [sys.executable, "-m", "explorer", *line.split()]
    return subprocess.run(command, capture_output=True, text=True, check=False, timeout=120)


def save_triangle(problem):
    """Save a triangle as a workspace of that problem."""
    instance = InstanceData.from_networkx(nx.complete_graph("xyz"))
    tree = TreeDecomposition.of([{0, 1, 2}], [])
    instance = InstanceData(instance.graph, decomposition=tree, lacks_terminals=True)
    options = DECOMPOSITION_TABLE.resolve("classic", {"decomposition": "given"})
    save_example(Example(instance, options), problem, "", Path("w.bagwise"))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_solve_prints_an_independent_set(bagwise):
    code, output, errors = bagwise("solve g.edges --problem independent-set")
    value, *vertices = output.splitlines()
    assert (code, value, errors) == (0, f"VALUE {LARGEST_INDEPENDENT}", "")
    assert len(vertices) == LARGEST_INDEPENDENT
    assert not GRAPH.subgraph(vertices).edges
    answer = json.loads(bagwise("solve g.edges --problem independent-set --json")[1])
    assert (answer["problem"], answer["vertices"]) == ("independent-set", vertices)
    assert answer["assignment"].keys() == set(GRAPH)


def test_what_a_file_prints_stays_out_of_the_answer(bagwise):
    quiet = bagwise("solve g.edges --problem cover.py")[1]
    assert quiet.startswith(f"VALUE {SMALLEST_COVER}\n")
    write_cover(introduce="print('at', vertex)", on_loading="print('loading')")
    code, output, errors = bagwise("solve g.edges --problem cover.py:Cover")
    assert (code, output) == (0, quiet)
    assert "loading" in errors and "at a" in errors
    assert bagwise("decompose g.edges --problem cover.py")[1].startswith("s td")
    assert json.loads(bagwise("options --problem cover.py --json")[1])


def test_no_solution_exits_with_3(bagwise):
    write_cover(allowed="False")
    code, output, errors = bagwise("solve g.edges --problem cover.py --json")
    assert (code, json.loads(output)["status"]) == (3, "no-solution")
    assert "there is no solution" in errors


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve g.edges --problem clique", "choose from steiner-tree, independent-set"),
        ("solve g.edges --problem none.py", "none.py: cannot read"),
        ("solve g.edges --problem cover.py:Other", "cover.py:Cover"),
        ("solve g.edges --problem cover.py --terminals a,b", "--terminals means nothing to"),
        ("solve g.edges --problem cover.py --preset rank", "has no preset 'rank'"),
        ("solve g.edges --problem cover.py --no-last-join", "--no-last-join is not an option of"),
        ("decompose g.edges --problem independent-set --join plain", "--join is not an option"),
        ("reduce g.edges --problem independent-set", "independent-set has no reductions"),
        ("reduce g.edges --problem cover.py", "cover.py has no reductions"),
        ("render g.edges -o a.png --problem independent-set --terminals a", "means nothing"),
        ("sweep g.edges --problem independent-set --vary join=all", "--problem independent-set'"),
        ("sweep g.edges --problem independent-set --vary preset=rank", "unknown preset"),
        ("check none.py", "none.py: cannot read"),
        ("check", "name one problem"),
        ("check cover.py -o cover.py", "must end in .bagwise"),
    ],
)
def test_what_does_not_fit_the_problem_gets_one_line(bagwise, line, words):
    code, output, errors = bagwise(line)
    assert (code, output, errors.count("\n")) == (2, "", 1)
    assert words in errors


@pytest.mark.parametrize("place", ["introduce", "on_loading"])
def test_an_endless_loop_meets_the_time_limit(bagwise, place):
    write_cover(**{place: "while True: print('again')"})
    ended = process("solve g.edges --problem cover.py --time-limit 0.2 --json")
    assert (ended.returncode, json.loads(ended.stdout)["status"]) == (4, "limit")


def test_each_problem_lists_its_own_options(bagwise):
    assert bagwise("options") == bagwise("options --problem steiner-tree")
    entries = json.loads(bagwise("options --problem independent-set --json")[1])
    assert [entry["name"] for entry in entries] == list(DECOMPOSITION_TABLE.options)


def test_decompose_numbers_the_bags_as_solve_does(bagwise):
    flags = "sample:grid --problem independent-set"
    _, _, bags, largest, _ = bagwise(f"decompose {flags}")[1].splitlines()[0].split()
    answer = json.loads(bagwise(f"solve {flags} --root {bags} --json")[1])
    assert (answer["root"], answer["bags"], answer["largest_bag"]) == (
        int(bags),
        int(bags),
        int(largest),
    )


def test_the_summary_without_a_display_is_about_the_problem(bagwise, monkeypatch):
    monkeypatch.setattr(display, "missing_display", lambda: "there is no display")
    size, answer, _ = bagwise("g.edges --problem cover.py")[1].splitlines()
    assert size == "g.edges: 10 vertices, 15 edges"
    assert answer == f"Cover: optimum {SMALLEST_COVER}"
    assert bagwise("sample:ladder --problem independent-set")[0] == 0


def test_a_workspace_brings_its_built_in_problem(bagwise):
    save_triangle("independent-set")
    assert bagwise("solve w.bagwise")[1].startswith("VALUE 1\n")
    assert bagwise("solve w.bagwise --weight none")[1].startswith("VALUE 1\n")
    assert bagwise("solve w.bagwise --problem cover.py")[1].startswith("VALUE 2\n")
    rows = rows_of(bagwise("sweep w.bagwise sample:ladder --preset classic --jobs 1")[1])
    assert [row["problem"] for row in rows] == ["independent-set", "steiner-tree"]


def test_a_workspace_runs_its_file_only_if_that_is_named(bagwise):
    write_cover(on_loading="open('ran', 'w').close()")
    save_triangle("cover.py")
    for command in ("solve", "decompose", "sweep", "render -o a.png"):
        code, output, errors = bagwise(f"{command} w.bagwise")
        assert (code, output, errors.count("\n")) == (2, "", 1)
        assert "add --problem" in errors
    assert not Path("ran").exists()
    assert bagwise("solve w.bagwise --problem cover.py")[1].startswith("VALUE 2\n")


def test_the_window_is_handed_a_file_that_has_not_run(bagwise, monkeypatch):
    launches = []
    monkeypatch.setattr(display, "missing_display", lambda: None)
    monkeypatch.setattr(window_command, "_show", launches.append)
    write_cover(on_loading="open('ran', 'w').close()")
    save_triangle("cover.py")
    assert bagwise("g.edges --problem cover.py")[0] == bagwise("w.bagwise")[0] == 0
    assert all(isinstance(launch.problem, WaitingDriver) for launch in launches)
    assert [launch.problem.is_trusted for launch in launches] == [True, False]
    assert not Path("ran").exists()


@pytest.mark.long
def test_render_solves_a_students_file(bagwise):
    ended = process("render g.edges --problem cover.py -o a.sol")
    assert (ended.returncode, ended.stderr) == (0, "")
    assert Path("a.sol").read_text().startswith(f"VALUE {SMALLEST_COVER}\n")


# Sweeps


def test_a_sweep_tells_problems_apart_and_resumes(bagwise):
    write_cover("negative.py", charge="-weight", defined="-weight", introduce="print(vertex)")
    sweep = "sweep g.edges --jobs 1 -o out.csv --problem"
    bags = json.loads(bagwise("solve g.edges --problem cover.py --json")[1])["bags"]
    assert bagwise(f"{sweep} cover.py --vary root=all")[0] == 0
    assert bagwise(f"{sweep} negative.py --root 1")[:2] == (0, "")
    assert "1 already done" in bagwise(f"{sweep} cover.py --root 1")[2]
    rows = rows_of(Path("out.csv").read_text())
    found = [(row["problem"], row["value"], row["options.join"]) for row in rows]
    assert found == [("cover.py", str(SMALLEST_COVER), "")] * bags + [("negative.py", "-10", "")]


def test_a_released_csv_cannot_take_another_problem(bagwise):
    released = ROOT / "tests/released/sweep-version-1.csv"
    shutil.copy(released, "old.csv")
    code, _, errors = bagwise("sweep g.edges --problem independent-set -o old.csv")
    assert (code, Path("old.csv").read_bytes()) == (2, released.read_bytes())
    assert "no column for --problem" in errors


@pytest.mark.parametrize(
    ("mistake", "status"),
    [
        ("1 / 0", "failed"),
        ("os._exit(7)", "failed"),
        ("any(False for _ in itertools.count())", "limit"),
        pytest.param("sum(itertools.count())", "limit", marks=pytest.mark.long),
    ],
)
def test_a_mistake_in_a_file_costs_a_sweep_one_row(bagwise, mistake, status):
    write_cover(introduce=f"if vertex == 'bad': {mistake}")
    Path("bad.edges").write_text("bad worse\nworse worst\n")
    code, output, _ = bagwise("sweep bad.edges g.edges --problem cover.py --jobs 1 --time-limit 2")
    assert (code, [row["status"] for row in rows_of(output)]) == (0, [status, "optimal"])


# Check my DP


@pytest.mark.long
def test_a_sound_dp_passes_and_leaves_no_file(bagwise):
    code, output, _ = bagwise("check cover.py --json")
    verdict = json.loads(output)
    assert (code, verdict["status"], verdict["example"]) == (0, "passed", None)
    assert not list(Path().glob("*.bagwise"))


def test_a_failed_check_saves_its_example_and_replaces_nothing(bagwise):
    write_cover(allowed="True", on_loading="print('loading')")
    Path("cover-example.bagwise").write_text("mine")
    code, output, _ = bagwise("check cover.py")
    assert code == 1
    assert output.endswith("bagwise cover-example-2.bagwise --problem cover.py\n")
    assert Path("cover-example.bagwise").read_text() == "mine"

    code, output, _ = bagwise("check --problem cover.py --json")
    verdict = json.loads(output)
    assert (code, verdict["workspace"]) == (1, "cover-example-2.bagwise")
    saved = sources.load_whole(verdict["workspace"])
    assert saved.document.graph.edge_count == len(verdict["example"]["edges"]) == 1
    assert Path(saved.problem).samefile("cover.py")


def test_only_a_terminal_gets_the_example_in_a_window(bagwise, monkeypatch):
    launches = []
    monkeypatch.setattr(display, "missing_display", lambda: None)
    monkeypatch.setattr(window_command, "_show", launches.append)
    write_cover(introduce="1 / 0")
    bagwise("check cover.py")
    monkeypatch.setattr("explorer.cli.check._is_at_terminal", lambda: True)
    bagwise("check cover.py --no-window")
    assert not launches
    assert bagwise("check cover.py -o mine.bagwise")[0] == 1
    assert [launch.source for launch in launches] == ["mine.bagwise"]


def test_a_crash_fails_the_check(bagwise):
    write_cover(introduce="os._exit(0)")
    code, output, _ = bagwise("check cover.py")
    assert code == 1
    assert "crashed" in output

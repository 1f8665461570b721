"""What the releases promised to programs. Lists here may grow, and nothing in them may change.

The names are spelled out, and not taken from the code, so that renaming one fails a test.
"""

import csv
import inspect
import io
import json
import re
from pathlib import Path

import networkx as nx
import pytest

import solver
from explorer.cli import main
from tests.graphs import TINY

# For each function, its arguments by position, and then those by keyword only.
SIGNATURES = {
    "read": (["path"], ["columns"]),
    "solve": (["instance"], ["problem", "preset", "time_limit", "memory_limit", "threads"]),
    "steiner_tree": (["G", "terminal_nodes", "weight", "method"], []),
    "treewidth": (["G"], ["time_limit", "memory_limit"]),
    "Instance.from_networkx": (["graph", "terminals", "weight", "vertex_weight"], []),
    "Instance.with_terminals": (["self", "terminals"], []),
    "Instance.to_networkx": (["self"], []),
    "VertexProblem.introduce": (["self", "vertex"], []),
    "VertexProblem.edge": (["self", "a", "b", "weight"], []),
    "VertexProblem.forget": (["self", "state", "weight"], []),
    "VertexProblem.join": (["self", "a", "b"], []),
    "VertexProblem.describe": (["self", "state"], []),
    "VertexProblem.value_of": (["self", "graph", "assignment"], []),
    "VertexProblem.candidates": (["self", "graph"], []),
    "Problem.leaf": (["self"], []),
    "Problem.introduce": (["self", "state", "vertex"], []),
    "Problem.edge": (["self", "state", "u", "v", "weight"], []),
    "Problem.forget": (["self", "state", "vertex", "weight"], []),
    "Problem.join": (["self", "left", "right"], []),
    "Problem.join_key": (["self", "state"], []),
    "Problem.accept": (["self", "state"], []),
    "Problem.describe": (["self", "state"], []),
    "Problem.state_of": (["self", "state", "vertex"], []),
    "Problem.value_of": (["self", "graph", "assignment"], []),
    "Problem.candidates": (["self", "graph"], []),
}
DEFAULTS = {"preset": "auto", "weight": "weight"}  # every other default is None
EXCEPTIONS = {
    "InputError": ValueError,
    "NoTreeError": ValueError,
    "LimitError": RuntimeError,
    "NoSolutionError": ValueError,
}

PRESETS = ["classic", "rank", "thesis", "tuned", "auto"]
CHOICES = {
    "engine": ["treewidth", "terminals", "auto"],
    "reductions": ["none", "classic", "extended", "strong"],
    "decomposition": ["min-degree", "min-fill", "portfolio", "exact", "auto"],
    "root": ["first", "best"],
    "join-order": ["cascade", "balanced", "smallest-first"],
    "representation": ["union-find", "adjacency", "cutrow", "connections", "sets"],
    "table-reduction": ["none", "always", "large", "by-level"],
    "join": ["plain", "lattice", "bounded", "sorted"],
}
SWITCHES = [
    *["simplify", "forget-sorting", "join-minimization", "branch-relocation"],
    *["children-intersection", "edge-placement", "refinement", "last-bags", "vertex-constraints"],
    *["infeasible-subsets", "cycle-detection", "last-join", "separator-pruning", "subset-trie"],
    *["meet-in-the-middle", "bound-pruning"],
]
OPTION_FLAGS = [
    "--preset",
    *(f"--{name}" for name in [*CHOICES, *SWITCHES]),
    *(f"--no-{name}" for name in SWITCHES),
]
CONTROLS = ["--terminals", "--columns", "--time-limit", "--memory-limit", "--threads"]
CONTROLS += ["--problem"]
RENDER_FLAGS = ["-o", "--output", "--view", "--step", "--steps", "--dropped", "--size", "--theme"]
FLAGS = {
    "": ["--version", *CONTROLS, *OPTION_FLAGS],
    "solve": ["--json", *CONTROLS, *OPTION_FLAGS],
    "decompose": ["--method", *CONTROLS, *OPTION_FLAGS],
    "reduce": ["--reductions", *CONTROLS],
    "render": [*RENDER_FLAGS, *CONTROLS, *OPTION_FLAGS],
    "sweep": ["--vary", "-o", "--output", "--jobs", "--scheduler", *CONTROLS, *OPTION_FLAGS],
    "options": ["--json", "--problem"],
    "check": ["--json", "-o", "--output", "--no-window", "--time-limit", "--memory-limit"],
}
VIEWS = ["window", "graph", "decomposition", "nice", "table", "handout"]
SAMPLES = [
    *["first-steps", "ladder", "grid", "two-hubs", "finished-early", "free-edges", "tangle"],
    *["circuit", "motherboard"],
]

SOLUTION_TYPES = {
    **dict.fromkeys(["status", "engine", "reason"], str),
    **dict.fromkeys(["value", "lower_bound", "bags", "largest_bag", "root"], int),
    **dict.fromkeys(["rows", "pairs", "joincost"], int),
    **dict.fromkeys(["remaining", "seconds"], dict),
    "edges": list,
    "keys": type(None),
    "problem": str,
    "vertices": list,
    "assignment": dict,
}
STAGES = {"read", "compile", "reduce", "decompose", "search"}


@pytest.fixture
def bagwise(capsys, tmp_path, monkeypatch):
    """Runs a command line, and returns its exit code and its output."""
    monkeypatch.chdir(tmp_path)
    Path("tiny.stp").write_text(TINY)
    Path("apart.stp").write_text(TINY.replace("Nodes 4", "Nodes 5").replace("T 3", "T 5"))
    nx.write_edgelist(nx.complete_graph(18), "wide.edges", data=False)

    def run(line):
        try:
            code = main(line.split())
        except SystemExit as exit:
            code = exit.code
        return code, capsys.readouterr().out

    return run


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_takes_its_arguments(name):
    function = solver
    for part in name.split("."):
        function = getattr(function, part)
    parameters = inspect.signature(function).parameters
    by_position, by_keyword = SIGNATURES[name]
    positional = [p.name for p in parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
    assert name.split(".")[0] in solver.__all__
    assert positional[: len(by_position)] == by_position
    assert set(by_keyword) <= parameters.keys()
    for parameter in parameters.values():
        is_required = parameter.default is parameter.empty
        if parameter.name not in by_position + by_keyword:
            assert not is_required or parameter.kind == parameter.VAR_KEYWORD
        elif not is_required:
            assert parameter.default == DEFAULTS.get(parameter.name)


@pytest.mark.parametrize(("name", "base"), EXCEPTIONS.items())
def test_an_exception_keeps_its_base(name, base):
    assert name in solver.__all__
    assert issubclass(getattr(solver, name), base)


def test_an_instance_and_a_solution_keep_their_attributes(kernels):
    instance = solver.Instance.from_networkx(nx.path_graph("abc"), "ac")
    assert (instance.name, instance.terminals) == ("", ("a", "c"))
    assert instance.to_networkx().nodes["a"]["terminal"] is True
    assert instance.to_networkx().edges["a", "b", 0]["weight"] == 1
    solution = solver.solve(instance, preset="rank", table_reduction="none", root=1)
    assert isinstance(solution, solver.Solution)
    assert {key: type(getattr(solution, key)) for key in SOLUTION_TYPES} == SOLUTION_TYPES
    assert solver.LimitError().best is None


def test_a_solution_keeps_its_problem_its_vertices_and_its_assignment():
    instance = solver.Instance.from_networkx(nx.path_graph("abc"))
    solution = solver.solve(instance, problem="independent-set")
    assert (solution.problem, solution.vertices) == ("independent-set", ["a", "c"])
    assert solution.assignment == {"a": "in", "b": "out", "c": "in"}
    assert issubclass(solver.NoTreeError, solver.NoSolutionError)


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(bagwise, command):
    code, usage = bagwise(f"{command} --help")
    assert code == 0
    assert set(FLAGS[command]) <= set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", usage))


def test_the_presets_and_views_keep_their_names(bagwise):
    words = set(re.findall(r"\w+", bagwise("render --help")[1]))
    assert {*PRESETS, *VIEWS, "light", "dark"} <= words


def test_the_options_keep_their_names_and_values(bagwise):
    entries = json.loads(bagwise("options --json")[1])
    assert all(entry.keys() >= {"name", "values", "default", "about"} for entry in entries)
    listed = {entry["name"]: entry["values"] for entry in entries}
    for name, values in (CHOICES | dict.fromkeys(SWITCHES, (False, True))).items():
        assert set(values) <= set(listed[name])


@pytest.mark.parametrize("sample", SAMPLES)
def test_a_sample_keeps_its_name(bagwise, sample):
    code, output = bagwise(f"decompose sample:{sample} --method min-degree")
    assert (code, output[:5]) == (0, "s td ")


def test_an_answer_keeps_its_form(bagwise, kernels):
    assert bagwise("solve tiny.stp") == (0, "VALUE 7\n1 4\n2 4\n3 4\n")
    answer = json.loads(bagwise("solve tiny.stp --json")[1])
    assert (answer["format"], answer["status"], answer["value"]) == (1, "optimal", 7)
    assert {key: type(answer[key]) for key in SOLUTION_TYPES} == SOLUTION_TYPES
    assert answer["remaining"].keys() >= {"vertices", "edges", "terminals"}
    assert answer["seconds"].keys() >= STAGES


@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [("apart.stp", 3, "no-tree"), ("wide.edges --terminals 0,1 --preset rank", 4, "limit")],
)
def test_a_failure_keeps_its_exit_code_and_its_json(bagwise, kernels, arguments, code, status):
    found, output = bagwise(f"solve {arguments} --json")
    answer = json.loads(output)
    assert (found, answer["format"], answer["status"]) == (code, 1, status)
    assert answer["message"]


@pytest.mark.parametrize("line", ["solve missing.stp", "solve tiny.stp --no-such-flag", "solve"])
def test_bad_input_and_bad_usage_exit_with_2(bagwise, line):
    assert bagwise(line) == (2, "")


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (BrokenPipeError, 141)])
def test_an_interruption_keeps_its_exit_code(monkeypatch, capfd, error, code):
    def interrupt(*arguments, **keywords):
        raise error

    monkeypatch.setattr("builtins.print", lambda *words, file=None: file or interrupt())
    assert main(["options"]) == code


def test_a_sweep_keeps_its_columns(bagwise, kernels):
    with Path(__file__).with_name("sweep-version-1.csv").open(newline="") as file:
        released = next(csv.DictReader(file))
    code, output = bagwise("sweep sample:first-steps --preset rank --jobs 1")
    (row,) = csv.DictReader(io.StringIO(output))
    assert code == 0
    assert list(row)[: len(released)] == list(released)
    for column in released:
        assert row[column] == released[column] or column.startswith("seconds.")

"""The window's worker solves exactly as the command line does."""

import json
import random
import re

import networkx as nx
import pytest

from explorer.cli import main
from explorer.messages.opening import Launch, Limits
from explorer.worker.service import Service
from solver.dp.answer_text import answer_json
from solver.dp.solving import Known
from solver.errors import LimitError
from solver.graph.instance import InstanceData
from solver.problems.registry import BUILT_IN
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.strategy import choosing
from tests.graphs import stp_of

ONE_THREAD = Limits(threads=1)  # so that a race has the same winner every time


@pytest.fixture
def solve_both(capsys, kernels):
    """Solves a source both ways, checks that they agree, and returns the window's result."""

    def solve(source, problem="steiner-tree", preset="auto", **overrides):
        flags = ["--problem", problem, "--preset", preset, "--threads", "1", "--json"]
        for name, value in overrides.items():
            flags += [f"--{name}", value]
        assert main(["solve", str(source), *flags]) == 0
        printed = json.loads(capsys.readouterr().out)

        driver = BUILT_IN[problem]
        options = driver.table.resolve(preset, overrides)
        service = Service(report=lambda _: None)
        document = service.open(Launch(str(source), options, keeps_ids=True))
        plan = service.plan(driver, document, options, Known(), ONE_THREAD)
        result = service.solve(plan, options, ONE_THREAD)
        assert comparable(json.loads(answer_json(result.solution))) == comparable(printed)
        return result

    return solve


def comparable(answer):
    """The window draws even hopeless bags, so it knows their size where the other gave up."""
    hopeless_size = r"has (more than 40|4[1-9]|[5-9]\d) vertices"
    reason = re.sub(hopeless_size, "has very many vertices", answer["reason"])
    return {**answer, "seconds": None, "reason": reason}


def cube(dimension, terminal_count):
    """The reductions can do little with a hypercube whose terminals are never neighbours."""
    graph = nx.convert_node_labels_to_integers(nx.hypercube_graph(dimension), 1)
    odd = [vertex for vertex in graph if (vertex - 1).bit_count() % 2]
    return graph, random.Random(1).sample(odd, terminal_count)


@pytest.fixture
def file_of(tmp_path):
    def write(graph, terminals):
        path = tmp_path / "instance.stp"
        path.write_text(stp_of(InstanceData.from_networkx(graph, terminals)))
        return path

    return write


@pytest.fixture
def no_trial(monkeypatch):
    """Without the terminal DP's trial, a small instance goes the way of a hard one."""
    monkeypatch.setattr(choosing, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(choosing, "_FEW_TERMINALS", 0)


@pytest.mark.parametrize("problem", BUILT_IN)
@pytest.mark.parametrize("sample", ["first-steps", "free-edges", "grid"])
def test_under_every_preset(solve_both, problem, sample):
    for preset in BUILT_IN[problem].table.presets:
        result = solve_both(f"sample:{sample}", problem, preset)
        if preset != "auto":
            assert result.figures.rows.sum() == result.solution.rows
            assert result.figures.pairs.sum() == result.solution.pairs


def test_auto_splits_at_cut_vertices(solve_both, file_of):
    half, terminals = cube(4, 8)
    size = len(half)
    graph = nx.union(half, nx.relabel_nodes(half, lambda vertex: vertex + size))
    graph.add_edge(terminals[0], terminals[0] + size)
    result = solve_both(file_of(graph, terminals + [vertex + size for vertex in terminals]))
    assert "2 parts between cut vertices" in result.solution.reason
    assert result.is_without_tables and result.summary is None


def test_auto_reduces_further(solve_both, file_of, no_trial, monkeypatch):
    path = file_of(*cube(4, 8))
    assert solve_both(path).is_complete
    monkeypatch.setattr(choosing, "_NARROW", 0)
    result = solve_both(path)
    assert result.is_without_tables and result.summary is None


@pytest.mark.parametrize(("dimension", "terminal_count"), [(6, 9), (8, 6)])
def test_auto_goes_round_bags_that_are_too_wide(
    solve_both, file_of, no_trial, dimension, terminal_count
):
    result = solve_both(file_of(*cube(dimension, terminal_count)), reductions="none")
    assert "the bag DP takes at most" in result.solution.reason
    assert sum(result.summary.states) == result.solution.rows


def test_auto_recovers_from_a_bag_dp_that_fails(solve_both, file_of, no_trial, monkeypatch):
    path = file_of(*cube(4, 8))
    optimum = solve_both(path).solution.value

    def run_out_of_memory(run):
        raise LimitError("the machine's free memory ran out")

    monkeypatch.setattr(Run, "solve", run_out_of_memory)
    result = solve_both(path)
    assert (result.solution.value, result.solution.engine) == (optimum, "terminals")
    assert "memory ran out" in result.solution.reason
    assert result.failure is None and result.is_without_tables

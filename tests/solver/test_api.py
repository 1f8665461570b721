import gc
import subprocess
import sys
import threading
from decimal import Decimal

import networkx as nx
import numpy as np
import psutil
import pytest

import solver
from solver.problems.steiner.bagdp.arena import Arena
from tests.graphs import grid


def path_with(*weights):
    graph = nx.path_graph(len(weights) + 1)
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return solver.Instance.from_networkx(graph, [0, len(weights)])


def test_the_public_names():
    assert set(solver.__all__) >= {
        *["read", "solve", "steiner_tree", "treewidth", "Instance", "Solution"],
        *["InputError", "NoTreeError", "LimitError"],
    }
    assert issubclass(solver.InputError, ValueError)


def test_importing_loads_neither_numba_nor_networkx():
    code = "import solver, sys; sys.exit(any(m in sys.modules for m in ('numba', 'networkx')))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_steiner_tree_takes_any_labels_and_keeps_attributes():
    hub, ends = frozenset("hub"), [(0, 1), "b", 2.5]
    graph = nx.Graph()
    graph.add_edges_from(((hub, end) for end in ends), length=2, slot="red")
    nx.add_cycle(graph, ends, length=3.5)
    graph.nodes[hub]["size"] = 9
    tree = solver.steiner_tree(graph, ends, weight="length")
    assert set(tree[hub]) == set(ends)
    assert tree.nodes[hub] == {"size": 9}
    assert tree[hub]["b"] == {"length": 2, "slot": "red"}
    assert list(solver.steiner_tree(graph, ["b"])) == ["b"]


def test_steiner_tree_keeps_the_key_of_a_parallel_edge():
    graph = nx.MultiGraph([(1, 2, "slow", {"weight": 5}), (1, 2, "fast", {"weight": 1})])
    assert list(solver.steiner_tree(graph, [1, 2]).edges) == [(1, 2, "fast")]


@pytest.mark.parametrize(
    ("weights", "value"),
    [
        ((2**60, 1), 2**60 + 1),
        ((np.int32(2), np.uint8(3)), 5),
        ((Decimal("0.10"), 2), Decimal("2.1")),
        ((0.1, 0.2, np.float64(0.4)), 0.7),
        ((1e300, 1e-300), 1e300),
        ((0.0, 0.0), 0.0),
    ],
)
def test_the_value_has_the_type_of_the_weights(weights, value):
    found = solver.solve(path_with(*weights)).value
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize("weight", [-1, float("nan"), float("inf"), "3", None])
def test_a_bad_weight_names_its_edge(weight):
    with pytest.raises(solver.InputError, match="edge 1-2: the weight"):
        path_with(1, weight)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"preset": "fast"}, "unknown preset"),
        ({"table_reducton": "none"}, "did you mean 'table_reduction'"),
        ({"table_reduction": "some"}, "choose from none, always, large"),
        ({"root": 0}, "root cannot be 0"),
        ({"root": True}, "root cannot be True"),
        ({"root": 99}, "bag 99: the decomposition has"),
        ({"time_limit": -1}, "positive"),
        ({"threads": 0}, "threads must be"),
        ({"last_join": "yes"}, "last-join cannot be 'yes'"),
        ({"preset": "thesis", "representation": "connections"}, "join sorted cannot be combined"),
        ({"representation": "connections", "last_bags": True}, "last-bags cannot be combined"),
    ],
)
def test_a_bad_option(keywords, message):
    with pytest.raises(solver.InputError, match=message):
        solver.solve(path_with(1, 1), **keywords)


def test_a_bad_graph():
    with pytest.raises(solver.InputError, match="directed"):
        solver.steiner_tree(nx.DiGraph([(1, 2)]), [1, 2])
    with pytest.raises(solver.InputError, match="'zebra' is not a vertex"):
        solver.steiner_tree(nx.path_graph(3), [0, "zebra"])
    for graph, terminals in (({0: [1]}, [0]), (nx.path_graph(2), None), (nx.path_graph(2), [[0]])):
        with pytest.raises(solver.InputError):
            solver.steiner_tree(graph, terminals)
    with pytest.raises(solver.InputError, match="from_networkx"):
        solver.solve(nx.path_graph(3))
    with pytest.raises(solver.NoTreeError, match="terminals a and c"):
        solver.steiner_tree(nx.Graph(["ab", "cd"]), "ac")


def test_a_huge_float_never_costs_the_optimum_silently():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 100.0), (1, 2, 100.0), (0, 2, 500.0), (2, 3, 1e30)])
    with pytest.raises(solver.InputError, match="edge 2-3 weighs 1e"):
        solver.steiner_tree(graph, [0, 2])


def test_the_weight_can_be_a_function():
    tree = solver.steiner_tree(nx.cycle_graph(3), [0, 2], lambda u, v, _: (u - v) ** 2, "kou")
    assert sorted(map(sorted, tree.edges)) == [[0, 1], [1, 2]]


def test_an_empty_graph():
    assert solver.solve(solver.Instance.from_networkx(nx.Graph(), [])).value == 0


@pytest.mark.parametrize("representation", ["union-find", "sets"])
def test_the_time_limit_ends_the_work_too(representation):
    with pytest.raises(solver.LimitError, match=r"time limit of 0\.3 s"):
        solver.solve(
            solver.Instance(grid(11, 11)),
            preset="classic",
            representation=representation,
            time_limit=0.3,
        )
    for thread in threading.enumerate():
        if thread.name == "bagwise-work":
            thread.join(20)
            assert not thread.is_alive()


def test_a_solve_leaves_no_arena_and_no_thread_behind(kernels):
    gc.collect()
    gc.disable()
    try:
        threads, arenas = (
            threading.active_count(),
            sum(isinstance(o, Arena) for o in gc.get_objects()),
        )
        solver.solve(solver.Instance(grid(8, 8)), preset="tuned", threads=2)
        assert sum(isinstance(o, Arena) for o in gc.get_objects()) == arenas
        assert threading.active_count() <= threads + 1
    finally:
        gc.enable()


def test_the_memory_limit(kernels):
    limit = psutil.Process().memory_info().rss // 2**20 + 40
    with pytest.raises(solver.LimitError, match=f"memory limit of {limit} MB"):
        solver.solve(solver.Instance(grid(11, 11)), preset="classic", memory_limit=limit)


@pytest.mark.parametrize(("size", "words"), [(17, "17"), (120, "more than 100")])
def test_a_bag_too_large(size, words):
    with pytest.raises(solver.LimitError, match=f"has {words} vertices.*at most 16"):
        solver.steiner_tree(nx.complete_graph(size), range(size), preset="rank")

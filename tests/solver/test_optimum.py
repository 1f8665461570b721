"""The optimum against brute force, and against the known values of real instances."""

import csv
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.graph import formats
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.trees import tree_fault
from tests.graphs import assert_is_steiner_tree, brute_force, grid, problems, random_options, solve


@pytest.mark.parametrize("representation", ["union-find", "sets"])
@settings(max_examples=40)
@given(problems(), st.integers(0, 10**9))
def test_any_options_and_every_root_agree_with_brute_force(representation, problem, seed):
    check_every_root(representation, problem, seed)


@pytest.mark.long
@pytest.mark.parametrize("representation", OPTIONS["representation"].values)
@settings(max_examples=250)
@given(problems(), st.integers(0, 10**9))
def test_every_representation_agrees_with_brute_force_on_many_graphs(representation, problem, seed):
    check_every_root(representation, problem, seed)


def check_every_root(representation, problem, seed):
    options = random_options(seed, representation=representation)
    graph, terminals = problem
    instance, expected = InstanceData.from_networkx(*problem), brute_force(*problem)
    if expected is None:
        with pytest.raises(solver.NoTreeError):
            solve(instance, **options)
        return
    bags = solve(instance, **options).bags
    for root in [options["root"], *range(1, bags + 1)]:
        solution = solve(instance, **options | {"root": root})
        assert solution.value == expected
        assert_is_steiner_tree(graph, terminals, solution)


@pytest.mark.parametrize("representation", ["union-find", "adjacency", "connections"])
def test_a_bag_of_sixteen_uses_every_field_of_the_word(representation):
    graph = nx.MultiGraph(nx.cycle_graph(16))
    for u, v, attributes in graph.edges(data=True):
        attributes["weight"] = 1 + (7 * u + v) % 5
    instance = InstanceData.from_networkx(graph, range(1, 16))
    one_bag = TreeDecomposition.of([range(16)], [])
    solution = solve(
        replace(instance, decomposition=one_bag),
        decomposition="given",
        representation=representation,
    )
    assert (solution.largest_bag, solution.value) == (16, brute_force(graph, range(1, 16)))


def test_a_deep_tree_needs_no_recursion():
    instance = InstanceData.from_networkx(nx.path_graph(30_000), [0, 29_999])
    assert solve(instance, preset="rank").value == 29_999


@pytest.mark.long
@pytest.mark.parametrize("seed", range(12))
def test_all_options_agree_on_a_graph_too_large_for_brute_force(seed):
    instance = grid(5, 7, terminals=4 + 2 * seed, seed=seed, heaviest=2)
    expected = solve(instance, preset="classic").value
    for variant in range(10):
        name = ["union-find", "union-find", "adjacency", "cutrow", "connections"][variant % 5]
        options = random_options(100 * seed + variant, representation=name)
        assert solve(instance, **options).value == expected, options


@pytest.mark.parametrize(
    ("edges", "units", "fault"),
    [([0, 1, 2], 3, "cycle"), ([0], 1, "not connected"), ([0, 1], 5, "weigh 2")],
)
def test_the_check_refuses_what_is_not_the_claimed_tree(edges, units, fault):
    graph = InstanceData.from_networkx(nx.cycle_graph(3), [0, 1, 2]).graph
    assert fault in tree_fault(graph, edges, units)
    assert tree_fault(graph, [0, 1], 2) is None


@pytest.mark.long
def test_the_thesis_instances(shared):
    with (shared / "thesis" / "expected.csv").open() as index:
        for row in csv.DictReader(index):
            instance = formats.read(shared / "thesis" / row["file"])
            assert solve(instance).value == int(row["optimum"]), row["file"]

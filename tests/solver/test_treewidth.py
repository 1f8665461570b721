"""Exact treewidth against a DP over vertex subsets that shares no code with it."""

import random

import networkx as nx
import pytest

import solver
from solver.decomposition.exact.bits import adjacency_of
from solver.decomposition.exact.decide import bags_within
from solver.graph.instance import InstanceData
from solver.runtime.supervisor import Supervisor


def by_subsets(graph):
    """The least width for which some order eliminates everything."""
    for width in range(len(graph)):
        seen, waiting = set(), [(0, [sum(1 << w for w in graph[v]) for v in graph])]
        while waiting:
            gone, around = waiting.pop()
            if len(graph) - gone.bit_count() <= width + 1:
                return width
            for v, own in enumerate(around):
                if not gone >> v & 1 and own.bit_count() <= width and gone | 1 << v not in seen:
                    seen.add(gone | 1 << v)
                    filled = [
                        (bits | own) & ~(1 << v | 1 << w) if own >> w & 1 else bits
                        for w, bits in enumerate(around)
                    ]
                    waiting.append((gone | 1 << v, filled))
    return -1


def assert_decomposes(graph, width, tree):
    assert nx.is_tree(tree) and max(map(len, tree)) == width + 1
    assert all(any({u, v} <= bag for bag in tree) for u, v in graph.edges)
    assert all(nx.is_connected(tree.subgraph(bag for bag in tree if v in bag)) for v in graph)


@pytest.mark.parametrize("graphs", [200, pytest.param(2000, marks=pytest.mark.long)])
def test_random_graphs_agree_with_a_subset_dp(graphs):
    for seed in range(graphs):
        chance = random.Random(seed)
        count = chance.choice([chance.randint(0, 12), 10, 11, 12])
        graph = nx.gnp_random_graph(count, chance.choice([0.15, 0.3, 0.4, 0.5, 0.7, 1]), seed)
        width, tree = solver.treewidth(graph)
        assert width == by_subsets(graph), seed
        assert_decomposes(graph, width, tree)
        if count > 1 and nx.is_connected(graph):  # the search itself, which bounds often spare
            bits = adjacency_of(InstanceData.from_networkx(graph, []).graph)
            assert bags_within(bits, width - 1, Supervisor()) is None, seed
            assert max(map(int.bit_count, bags_within(bits, width, Supervisor()))) == width + 1, (
                seed
            )


def test_sets_of_several_words_and_any_labels():
    graph = nx.grid_2d_graph(5, 30)
    bits = adjacency_of(InstanceData.from_networkx(graph, []).graph)
    assert bags_within(bits, 4, Supervisor()) is None
    width, tree = solver.treewidth(graph)
    assert width == 5 and tree.graph == {"lower_bound": 5, "is_proven": True}
    assert_decomposes(graph, width, tree)


@pytest.mark.parametrize("limit", [{"time_limit": 0.3}, {"memory_limit": 1}])
def test_a_limit_gives_the_best_so_far(limit):
    graph = nx.random_regular_graph(6, 120, 1)
    width, tree = solver.treewidth(graph, **limit)
    assert not tree.graph["is_proven"] and tree.graph["lower_bound"] < width
    assert_decomposes(graph, width, tree)

"""Checks reduction rules against an exact method, without the shelter of a good heuristic.

The reductions never delete the best tree known. On a small graph the heuristic's tree is nearly
always optimal, and then no rule can lose the optimum, however wrong it is. So the checks here take
one of three incumbents:

- `bound` is no tree at all, only the promise of one that is a single unit dearer than the optimum.
  Nothing is sheltered, and the bound is as tight as it may be. So the rules that use it fire as
  often as they can, and one that is out by a unit loses the optimum.
- `poor` is a real tree, found at random, and never an optimal one.
- `heuristic` is the product's own. It shows whether the rules do shelter the best tree.
"""

import functools
import heapq
import importlib
import itertools
import random
from contextlib import ExitStack
from typing import NamedTuple
from unittest.mock import patch

import networkx as nx
import numpy as np
import pytest

from solver.graph.instance import Graph, InstanceData
from solver.problems.steiner.network.history import Test as Rule
from solver.problems.steiner.trees import tree_fault
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Supervisor

INCUMBENTS = ("bound", "poor", "heuristic")
RULES = [rule for rule in Rule if rule != Rule.BOUNDS_MEET]


def quick_and_long(quick, long):
    """Run a test on the `seeds` below `quick`, and as a long test on the rest below `long`."""
    seeds = [range(quick), pytest.param(range(quick, long), marks=pytest.mark.long)]
    return pytest.mark.parametrize("seeds", seeds, ids=["quick", "long"])


def dreyfus_wagner(graph):
    """Return an optimal tree's weight, its number of free edges, and its edges.

    This uses Python's integers and no code of the solver. It takes as few free edges as it can.
    """
    if len(graph.terminals) < 2:
        return 0, 0, []
    scale = graph.edge_count + 1
    around = [[] for _ in graph.names]
    units = graph.weights.units.tolist()
    for edge, (u, v) in enumerate(graph.ends.tolist()):
        cost = units[edge] * scale or 1
        around[u].append((v, cost, 1 << edge))
        around[v].append((u, cost, 1 << edge))

    root, *others = graph.terminals
    trees = {}  # for each subset of the others, and each vertex: a cost, and a bit for each edge
    for subset in range(1, 1 << len(others)):
        waiting = [(0, t, 0) for bit, t in enumerate(others) if subset == 1 << bit]
        for part in range(1, subset):
            if part & subset == part and part < subset - part:
                for v, (cost, bits) in trees[part].items():
                    other_cost, other_bits = trees[subset - part][v]
                    waiting.append((cost + other_cost, v, bits | other_bits))
        trees[subset] = _spread(around, waiting)
    cost, bits = trees[subset][root]
    return cost // scale, cost % scale, [e for e in range(graph.edge_count) if bits >> e & 1]


def _spread(around, waiting):
    heapq.heapify(waiting)
    settled = {}
    while waiting and len(settled) < len(around):
        cost, v, bits = heapq.heappop(waiting)
        if v not in settled:
            settled[v] = cost, bits
            for w, weight, bit in around[v]:
                if w not in settled:
                    heapq.heappush(waiting, (cost + weight, w, bits | bit))
    return settled


class Case(NamedTuple):
    seed: int
    graph: Graph
    optimum: int
    positive_optimum: int  # in the units of `Weights.positive`


def case_of(seed, graph, terminals):
    own = InstanceData.from_networkx(graph, terminals).graph
    optimum, free_edges, _ = dreyfus_wagner(own)
    factor = own.weights.units.tolist().count(0) + 1
    return Case(seed, own, optimum, optimum * factor + free_edges)


def tangled_problem(seed):
    """Return a small connected graph, with choices enough to keep each rule busy, and terminals."""
    chance = random.Random(seed)
    shape = chance.choice(["grid", "regular", "sparse", "sparse"])
    if shape == "grid":
        graph = nx.grid_2d_graph(chance.randint(3, 4), chance.randint(3, 5))
        graph = nx.convert_node_labels_to_integers(graph)
    elif shape == "regular":
        graph = nx.random_regular_graph(chance.randint(3, 4), chance.choice([8, 10, 14]), seed)
    else:
        count = chance.randint(6, 14)
        graph = nx.gnm_random_graph(count, chance.randint(count, 2 * count), seed)
    graph.add_edges_from(itertools.pairwise(map(min, list(nx.connected_components(graph)))))
    weights = chance.choice(
        [[1], [1, 2], [1, 2, 3], [2, 3, 4], [0, 0, 1], [0, 1, 2, 3], range(1, 10), range(10, 20)]
    )
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.choice(weights)
    return graph, chance.sample(sorted(graph), chance.choice([2, 3, 3, 4, 4, 5, 5, 6]))


@functools.cache
def tangled_case(seed):
    return case_of(seed, *tangled_problem(seed))


def reduce_with(incumbent, case, rules, load=importlib.import_module):
    """Run the rules for two rounds. `load` imports the reductions, or copies of them."""
    module = load("solver.problems.steiner.bounds.incumbent")
    reducer = load("solver.problems.steiner.reductions.reducer").Reducer(case.graph, Supervisor())
    good_tree = module.good_tree
    chance = np.random.default_rng(case.seed)

    def no_tree(net, root, costs, sweeps=0):
        return INFINITY, np.full(len(net.vertices), -1)

    def poor_tree(net, root, costs, sweeps=0):
        if costs is not None:
            costs = chance.integers(1, 100, len(costs))
        weight, entries = good_tree(net, root, costs, 0)
        is_optimal = weight + int(net.state["fixed"][0]) == case.positive_optimum
        return (INFINITY if is_optimal else weight), entries

    with ExitStack() as stack:

        def substitute(owner, name, value):
            stack.enter_context(patch.object(owner, name, value))

        # A whole ascent nearly always closes the gap here, and leaves the later rules nothing.
        substitute(module, "_MOST_ASCENT_WORK", chance.choice([30, 100, 300, 10**6]).item())
        if incumbent != "heuristic":
            substitute(module, "good_tree", no_tree if incumbent == "bound" else poor_tree)
            substitute(reducer.best, "recombine", lambda search: None)
        if incumbent == "bound":
            reducer.best.upper = case.positive_optimum + 1
            limit = property(lambda best: best.upper - int(reducer.bench.state["fixed"]))
            substitute(module.Incumbent, "limit", limit)
        return reducer.run(rules, rounds=2).result()


def check_rules(incumbent, case, rules, load=importlib.import_module):
    """Assert that the rules keep the optimum, and return those that changed the graph."""
    reduction = reduce_with(incumbent, case, rules, load)
    smaller = reduction.graph
    where = f"seed {case.seed}, with the incumbent {incumbent!r}"

    linked = nx.Graph(smaller.ends.tolist())
    linked.add_nodes_from(smaller.terminals)
    assert set(smaller.terminals) <= nx.node_connected_component(linked, smaller.terminals[0]), (
        where
    )
    units, _, edges = dreyfus_wagner(smaller)
    assert units + reduction.fixed == case.optimum, where
    assert tree_fault(case.graph, reduction.lift(edges), case.optimum) is None, where
    assert all(b.lower <= case.optimum <= b.upper for b in reduction.history.bounds), where

    weights = smaller.weights.units.tolist()
    assert (sum(weights) + 1) * (weights.count(0) + 1) <= 2**62, where
    return set(reduction.history.steps["test"].tolist())

import itertools
from collections import Counter
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from explorer.documents import sources
from solver.decomposition import portfolio
from solver.decomposition.elimination import MinFill
from solver.decomposition.nice import Kind
from solver.decomposition.restructure import restructure
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.problems.steiner.options import OPTIONS
from tests.graphs import decomposition_of, grid, problems, random_options, shape_of, solve

methods = st.sampled_from(OPTIONS["decomposition"].values)


def decomposed(problem, method="min-degree"):
    instance = InstanceData.from_networkx(*problem)
    return instance.graph, decomposition_of(instance, method)


@settings(max_examples=300)
@given(problems(20), methods, st.integers(0, 10**9))
def test_every_method_and_restructuring_meets_the_definition(problem, method, seed):
    graph, original = decomposed(problem, method)
    decomposition = restructure(original, random_options(seed))
    assert decomposition.largest_bag == original.largest_bag
    assert all(tuple(sorted(link)) in decomposition.links for link in decomposition.moved)
    tree = nx.empty_graph(len(decomposition.bags))
    tree.add_edges_from(decomposition.links)
    assert nx.is_tree(tree)
    for vertex in problem[0]:
        assert nx.is_connected(tree.subgraph(b for b in tree if vertex in decomposition.bags[b]))
    for u, v in problem[0].edges():
        assert any({u, v} <= set(bag) for bag in decomposition.bags)
    assert decomposition_fault(graph, decomposition) is None


@given(problems(14))
def test_min_fill_keeps_its_counts_up_to_date(problem):
    rule = MinFill(InstanceData.from_networkx(*problem).graph)
    count = len(rule.neighbours)
    for gone in range(count):
        for vertex in range(gone, count):
            pairs = itertools.combinations(rule.neighbours[vertex], 2)
            fill = sum(v not in rule.neighbours[u] for u, v in pairs)
            assert rule.score(vertex) // count == fill
        rule.eliminate(gone)


@pytest.mark.parametrize(
    ("bags", "links", "fault"),
    [
        ([[0, 1], [1, 2]], [(0, 1)], "vertex axiom fails: vertex d is in no bag"),
        ([[0, 1], [1, 2], [3]], [(0, 1), (1, 2)], "edge axiom fails: .* edge c-d"),
        ([[0, 1], [2, 3], [1, 2]], [(0, 1), (1, 2)], "b is in bags 1 and 3, but not in bag 2"),
        ([[0, 1], [1, 2], [2, 3]], [(0, 1)], "no path leads from bag 1 to bag 3"),
        ([[0, 1], [1, 2], [2, 3]], [(0, 1), (1, 2), (2, 0)], "3-1 closes a cycle"),
        ([[0, 1, 2, 3, 4]], [], "bag 1 holds vertex 5, but the graph has 4"),
    ],
)
def test_the_validator_names_the_axiom_and_the_place(bags, links, fault):
    instance = InstanceData.from_networkx(nx.path_graph("abcd"), "ad")
    instance = replace(instance, decomposition=TreeDecomposition.of(bags, links))
    with pytest.raises(solver.InputError, match=fault):
        solve(instance, decomposition="given")
    assert solve(instance, decomposition="auto").value == 3


@settings(max_examples=300)
@given(problems(14), st.integers(0, 10**9))
def test_the_nice_form_meets_the_definition(problem, seed):
    instance, options = InstanceData.from_networkx(*problem), random_options(seed)
    graph, decomposition = instance.graph, shape_of(instance, **options).nice.decomposition
    nice = shape_of(instance, **options | {"root": 1 + seed % len(decomposition.bags)}).nice
    for node in range(len(nice)):
        bag, subject = set(nice.vertices(node)), nice.subject[node]
        below = [set(nice.vertices(child)) for child in nice.children(node)]
        assert (
            below
            == {
                Kind.LEAF: [],
                Kind.INTRODUCE: [bag - {subject}],
                Kind.EDGE: [bag],
                Kind.FORGET: [bag | {subject}],
                Kind.JOIN: [bag, bag],
            }[nice.kind[node]]
        )
        assert len({nice.slot[vertex] for vertex in bag}) == len(bag) == nice.size[node]
        assert graph.is_terminal[sorted(bag)].sum() == nice.count_of(graph.is_terminal)[node]
        assert nice.kind[node] != Kind.EDGE or set(graph.ends[subject]) <= bag
        assert (nice.kind[node] != Kind.LEAF and node < len(nice) - 1) or not bag
        assert all(nice.parents()[child] == node for child in nice.children(node))
    top = len(nice) - 1
    assert sorted(nice.below(top, Kind.FORGET)) == list(range(graph.vertex_count))
    proper = [edge for edge, (u, v) in enumerate(graph.ends) if u != v]
    assert Counter(nice.below(top, Kind.EDGE).tolist()) == Counter(proper)
    assert nice.slot.max() < decomposition.largest_bag
    assert [tuple(nice.vertices(node)) for node in nice.top_node] == list(decomposition.bags)


def test_the_nice_form_of_a_very_wide_bag():
    instance = InstanceData.from_networkx(nx.complete_graph(70), [0])
    assert shape_of(instance, "thesis").nice.size.max() == 70
    nice = shape_of(instance).nice
    assert nice.vertices(nice.top_node[0]) == list(range(70))
    assert nice.holding(69).sum() == len(nice) - 71


def test_auto_chooses_by_predicted_cost_and_always_the_same():
    instance = sources.load("sample:motherboard")
    shapes = {m: shape_of(instance, "tuned", decomposition=m) for m in ("auto", "min-degree")}
    assert shapes["auto"].joincosts.least_seconds <= shapes["min-degree"].joincosts.least_seconds
    assert decomposition_of(instance, "auto") == decomposition_of(instance, "auto")


@pytest.mark.skipif(not portfolio.has_goatd(), reason="goatd has the further heuristics")
def test_auto_spends_effort_in_proportion_to_the_solve(monkeypatch):
    seeds, min_fill = [], portfolio.Goatd.min_fill
    monkeypatch.setattr(portfolio.Goatd, "min_fill", lambda g, s: seeds.append(s) or min_fill(g, s))
    decomposition_of(grid(3, 100), "auto")
    assert not seeds
    decomposition_of(grid(11, 14), "auto")
    assert len(seeds) > 5


def test_the_portfolio_works_without_goatd(monkeypatch, caplog):
    monkeypatch.setattr(portfolio, "has_goatd", lambda: False)
    instance = grid(4, 4)
    assert solve(instance, decomposition="portfolio").value == solve(instance).value
    assert "goatd is not installed" in caplog.text

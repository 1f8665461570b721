"""The kernels' tables against the `sets` engine's, and the memory that holds them."""

import random
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Instance, pipeline
from solver.bagdp import arena, kernel_engine
from solver.bagdp.run import Run
from solver.decomposition.choose import decompose
from solver.decomposition.nice import Kind
from solver.limits import Watch
from solver.options import resolve
from tests.graphs import grid, problems


def solved_run(instance, budget=0, preset="rank", **overrides):
    options, watch = resolve(preset, overrides), Watch()
    decomposition = decompose(instance, options["decomposition"], watch)
    nice = pipeline.shape(instance._graph, decomposition, options)
    run = Run(instance._graph, nice, options, watch, budget)
    run.solve()
    return run


def all_rows(run, node):
    table = run.table(node)
    return table.rows(0, len(table))


def without_ties(graph, terminals):
    graph = graph.subgraph(nx.node_connected_component(graph, 0)).copy()
    edges = list(graph.edges(data=True))
    random.Random(0).shuffle(edges)
    for power, (_, _, attributes) in enumerate(edges):
        attributes["weight"] = 2**power
    return Instance.from_networkx(graph, [vertex for vertex in terminals if vertex in graph])


@given(problems(), st.sampled_from(["none", "always", "large"]))
def test_both_engines_compute_the_same_tables_and_figures(problem, reduction):
    instance = without_ties(*problem)
    compiled = solved_run(instance, 10**9, table_reduction=reduction)
    plain = solved_run(instance, 10**9, table_reduction=reduction, representation="sets")
    for node in range(len(plain.nice)):
        assert all_rows(compiled, node) == all_rows(plain, node)
    for name in set(plain.figures.dtype.names) - {"nanoseconds"}:
        assert compiled.figures[name].tolist() == plain.figures[name].tolist(), name


@pytest.mark.parametrize("representation", ["union-find", "sets"])
def test_each_rows_forest_has_its_cost_and_its_blocks(representation):
    instance = grid(4, 4, terminals=3)
    run, graph = solved_run(instance, 10**9, representation=representation), instance._graph
    for node in range(len(run.nice)):
        vertex_of = {run.nice.colour[vertex]: vertex for vertex in run.nice.vertices(node)}
        assert len(run.table(node)) == run.figures.rows[node]
        for index, row in enumerate(all_rows(run, node)):
            edges = run.table(node).forest(index)
            assert graph.weights.units[edges].sum() == row.cost
            assert set(edges) <= set(run.nice.below(node, Kind.EDGE).tolist())
            forest = nx.Graph(graph.ends[edges].tolist())
            blocks = [{v for c, v in vertex_of.items() if b >> c & 1} for b in row.blocks]
            forest.add_nodes_from(set().union(*blocks))
            met = [part & set(vertex_of.values()) for part in nx.connected_components(forest)]
            assert not blocks or sorted(map(sorted, met)) == sorted(map(sorted, blocks))


def test_a_reduced_group_has_at_most_a_full_basis():
    run = solved_run(grid(6, 6), 10**9)
    node = int(run.figures.rows.argmax())
    sizes = Counter(sum(row.blocks) for row in all_rows(run, node))
    assert all(size <= 2 ** max(used.bit_count() - 1, 0) for used, size in sizes.items())
    assert run.figures.dependent.sum() > 0


@pytest.mark.parametrize("budget", [0, 20_000, 10**9])
def test_tiny_arrays_and_any_budget_give_the_same_tables(monkeypatch, budget):
    instance = grid(5, 5)
    roomy = solved_run(instance, 10**9)
    monkeypatch.setattr(arena, "FIRST_CAPACITY", 2)
    monkeypatch.setattr(kernel_engine, "SLICE_NANOSECONDS", 0)
    cramped = solved_run(instance, budget)
    assert cramped.figures.pairs.tolist() == roomy.figures.pairs.tolist()
    for node in random.Random(0).sample(range(len(roomy.nice)), 40):
        assert all_rows(cramped, node) == all_rows(roomy, node)
        last = len(roomy.table(node)) - 1
        assert sorted(cramped.table(node).forest(last)) == sorted(roomy.table(node).forest(last))
        assert cramped._kept_bytes <= budget or len(cramped._kept) == 1

"""The kernels' tables against the `sets` engine's, and the memory that holds them."""

import itertools
import random
from collections import Counter

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.decomposition.nice import Kind
from solver.graph.instance import InstanceData
from solver.problems.steiner.bagdp import arena, kernel_engine, representations
from solver.problems.steiner.options import OPTIONS, conflicts, resolve
from tests.graphs import all_rows, grid, problems, random_options, solved_run


def without_ties(graph, terminals):
    graph = graph.subgraph(nx.node_connected_component(graph, 0)).copy()
    edges = list(graph.edges(data=True))
    random.Random(0).shuffle(edges)
    for power, (_, _, attributes) in enumerate(edges):
        attributes["weight"] = 2**power
    return InstanceData.from_networkx(graph, [vertex for vertex in terminals if vertex in graph])


def figures_of(run, *besides):
    names = set(run.figures.dtype.names) - {"nanoseconds", *besides}
    return {name: run.figures[name].tolist() for name in names}


@pytest.mark.parametrize("representation", ["union-find", "adjacency", "cutrow"])
@given(problems(), st.integers(0, 10**9))
def test_the_kernels_compute_the_tables_and_figures_of_sets(representation, problem, seed):
    instance, options = without_ties(*problem), random_options(seed, join="plain")
    compiled = solved_run(instance, 10**9, **options | {"representation": representation})
    plain = solved_run(instance, 10**9, **options | {"representation": "sets"})
    for node in range(len(plain.nice)):
        assert all_rows(compiled, node) == all_rows(plain, node)
    # How soon a cycle is noticed depends on the representation.
    cyclic = ("pairs", "cyclic", "skipped_cycle", "skipped_last_join", "skipped_last_bag")
    besides = cyclic if options["cycle-detection"] else ()
    assert figures_of(compiled, *besides) == figures_of(plain, *besides)


@pytest.mark.parametrize("representation", OPTIONS["representation"].values)
@given(problems(), st.integers(0, 10**9))
def test_every_pair_is_accounted_for(representation, problem, seed):
    run = solved_run(without_ties(*problem), **random_options(seed, representation=representation))
    figures, joins = run.figures, run.nice.kind == Kind.JOIN
    skipped = sum(figures[name] for name in figures.dtype.names if name.startswith("skipped"))
    assert (figures.pairs + skipped == figures.possible).all()
    dropped = figures.cyclic + figures.duplicate + figures.refined + figures.dependent
    assert (figures.pairs == figures.rows + dropped)[joins].all()
    assert figures.skipped_bound.min() >= 0


@pytest.mark.long
@given(problems(), st.sampled_from(["none", "always"]))
def test_connection_rows_stand_for_the_rows_of_sets(problem, reduction):
    """Each ordinary row is matched by buying links, at no more cost; and no such row is made up."""
    instance = without_ties(*problem)
    plain = solved_run(instance, 10**9, "classic", representation="sets")
    linked = solved_run(
        instance, 10**9, "classic", representation="connections", table_reduction=reduction
    )
    for node in range(len(plain.nice)):
        spelled = {}
        for row in all_rows(linked, node):
            for bought in itertools.product([0, 1], repeat=len(row.links)):
                links = list(itertools.compress(row.links, bought))
                forest = nx.Graph([link[:2] for link in links])
                forest.add_nodes_from(block.bit_length() - 1 for block in row.blocks)
                parts = frozenset(
                    sum(1 << c for c in part) for part in nx.connected_components(forest)
                )
                cost = row.cost + sum(link[2] for link in links)
                spelled[parts] = min(cost, spelled.get(parts, cost))
        exact = {frozenset(row.blocks): row.cost for row in all_rows(plain, node)}
        assert all(exact[parts] <= cost for parts, cost in spelled.items())
        for parts, cost in exact.items():
            assert len(parts) > 1 or spelled[parts] == cost


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize("capacity", [2, 2**17])
def test_any_number_of_threads_gives_the_same_tree_and_figures(monkeypatch, threads, capacity):
    instance = grid(7, 12, heaviest=2)
    alone = solved_run(instance, preset="tuned")
    monkeypatch.setattr(arena, "FIRST_CAPACITY", capacity)
    monkeypatch.setattr(kernel_engine, "usable_cores", lambda: threads)
    monkeypatch.setattr(kernel_engine, "WORTH_WAKING", 0)
    monkeypatch.setattr(kernel_engine, "WORTH_SHARING", 0)
    for _ in range(10):  # on a busy machine, one thread may do it all
        together = solved_run(instance, preset="tuned", threads=threads)
        assert figures_of(together) == figures_of(alone)
        assert together.engine.table(0).forest(0) == alone.engine.table(0).forest(0)
        if any(scratch.bucket.shift for scratch in together.engine._scratches[1:]):
            return
    pytest.fail("no other thread ever took part")


@pytest.mark.parametrize("representation", ["union-find", "sets"])
def test_each_rows_forest_has_its_cost_and_its_blocks(representation):
    instance = grid(4, 4, terminals=3)
    run, graph = solved_run(instance, 10**9, representation=representation), instance.graph
    for node in range(len(run.nice)):
        vertex_of = {run.nice.slot[vertex]: vertex for vertex in run.nice.vertices(node)}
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


@pytest.mark.parametrize("representation", ["union-find", "cutrow", "connections"])
@pytest.mark.parametrize(("budget", "join"), [(0, "plain"), (20_000, "lattice"), (10**9, "sorted")])
def test_tiny_arrays_and_any_budget_give_the_same_tables(monkeypatch, budget, join, representation):
    instance = grid(6, 6)
    options = {"representation": representation, "join": join}
    options |= dict.fromkeys(conflicts(resolve("rank") | options), "plain")
    roomy = solved_run(instance, 10**9, **options)
    monkeypatch.setattr(representations, "FIRST_POOL_WORDS", 8)
    monkeypatch.setattr(arena, "FIRST_CAPACITY", 2)
    monkeypatch.setattr(kernel_engine, "SLICE_NANOSECONDS", 0)
    cramped = solved_run(instance, budget, **options)
    assert cramped.figures.pairs.tolist() == roomy.figures.pairs.tolist()
    for node in random.Random(0).sample(range(len(roomy.nice)), 40):
        assert all_rows(cramped, node) == all_rows(roomy, node)
        last = len(roomy.table(node)) - 1
        assert sorted(cramped.table(node).forest(last)) == sorted(roomy.table(node).forest(last))
        assert cramped._kept_bytes <= budget or len(cramped._kept) == 1

"""Each technique changes the rows or the pairs as van der Graaff's thesis says it should."""

import itertools
import math
from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.documents import sources
from solver.decomposition.nice import Kind
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.problems.steiner.costs.model import SteinerCosts
from solver.runtime import kernel_cache
from tests.graphs import all_rows, brute_force, grid, problems, random_options, shape_of, solved_run

both_engines = pytest.mark.parametrize("representation", ["union-find", "sets"])


def given_tree(edges, terminals, bags, links):
    graph = nx.Graph()
    graph.add_nodes_from(sorted(set("".join(bags))))
    graph.add_edges_from((u, v, {"weight": 1 + i % 3}) for i, (u, v) in enumerate(edges.split()))
    bags = [[list(graph).index(vertex) for vertex in bag] for bag in bags]
    instance = InstanceData.from_networkx(graph, terminals)
    return replace(instance, decomposition=TreeDecomposition.of(bags, links))


def totals(instance, **options):
    if instance.decomposition is not None:
        options["decomposition"] = "given"
    figures = solved_run(instance, **options).figures
    return Counter({name: int(figures[name].sum()) for name in figures.dtype.names})


def join_sizes(instance, **options):
    nice = shape_of(instance, decomposition="given", **options).nice
    return nice.size[nice.kind == Kind.JOIN].tolist()


@pytest.fixture(scope="module")
def mesh():
    return grid(5, 7, terminals=8, seed=3)


@pytest.fixture(scope="module")
def sparse():
    graph = nx.gnm_random_graph(40, 58, seed=2)
    graph = graph.subgraph(max(nx.connected_components(graph), key=len)).copy()
    nx.set_edge_attributes(graph, {(u, v): 1 + u * v % 7 for u, v in graph.edges}, "weight")
    return InstanceData.from_networkx(graph, sorted(graph)[::4])


HUB = given_tree(
    "ab bc cd de ax bx by cy ez dz",
    "xyz",
    ["dez", "abcde", "abx", "bcy"],
    [(0, 1), (1, 2), (1, 3)],
)


def test_simplify_removes_subsets_and_adds_intersections():
    instance = given_tree("ab bc ac cd", "ad", ["abc", "ab", "bc", "cd"], [(0, 1), (0, 2), (0, 3)])
    bags = shape_of(instance, decomposition="given", simplify=True).nice.decomposition
    assert (bags.bags, bags.added) == (((0, 1, 2), (2, 3), (2,)), range(2, 3))
    assert totals(instance, simplify=True)["pairs"] == 0 < totals(instance)["pairs"]


def test_forget_sorting_saves_rows():
    instance = given_tree("ab ac ad ae bc", "e", ["abcde"], [])
    assert totals(instance, forget_sorting=True)["rows"] < totals(instance)["rows"]


@pytest.mark.parametrize("switch", ["join_minimization", "children_intersection"])
def test_a_join_shrinks_to_what_its_branches_share(switch):
    assert (join_sizes(HUB), join_sizes(HUB, **{switch: True})) == ([5], [3])
    assert totals(HUB, **{switch: True})["pairs"] < totals(HUB)["pairs"]


def test_branch_relocation_moves_a_join_to_a_smaller_bag():
    bags, links = ["dez", "abcde", "abx", "ay"], [(0, 1), (1, 2), (1, 3)]
    instance = given_tree("ab bc cd de ax bx ay ez dz", "xyz", bags, links)
    moved = shape_of(instance, decomposition="given", branch_relocation=True).nice.decomposition
    assert moved.moved == ((3, 2),)
    assert totals(instance, branch_relocation=True)["pairs"] < totals(instance)["pairs"]


def test_edge_placement_puts_edges_at_smaller_nodes(mesh):
    late, placed = (shape_of(mesh, edge_placement=on).nice for on in (False, True))
    assert placed.size[placed.kind == Kind.EDGE].sum() < late.size[late.kind == Kind.EDGE].sum()
    assert totals(mesh, edge_placement=True)["rows"] < totals(mesh)["rows"]


def test_the_three_join_orders():
    bags, links = (
        ["abcd", "abcdw", "ax", "ay", "az", "vw"],
        [(0, 1), (0, 2), (0, 3), (0, 4), (1, 5)],
    )
    instance = given_tree("aw bw cw dw ax ay az vw", "vxyz", bags, links)
    orders = ("cascade", "balanced", "smallest-first")
    sizes = [sorted(join_sizes(instance, join_order=o, children_intersection=True)) for o in orders]
    assert sizes == [[4, 4, 4], [1, 4, 4], [1, 1, 4]]
    pairs = [totals(instance, join_order=order)["pairs"] for order in orders]
    assert pairs[0] > pairs[1] > pairs[2]


@both_engines
@pytest.mark.parametrize(
    ("switch", "counters", "saves"),
    [
        ("refinement", ["refined"], "rows"),
        ("last_bags", ["last_bag", "skipped_last_bag"], "rows"),
        ("cycle_detection", ["skipped_cycle", "cyclic"], "pairs"),
        ("vertex_constraints", ["constrained"], "rows"),
        ("infeasible_subsets", ["infeasible"], "rows"),
    ],
)
def test_a_rule_counts_what_it_removes(sparse, representation, switch, counters, saves):
    common = {"representation": representation, "edge_placement": True, "table_reduction": "none"}
    off, on = totals(sparse, **common), totals(sparse, **common, **{switch: True})
    assert on[saves] < off[saves]
    assert all(on[name] > 0 == off[name] for name in counters)


@both_engines
def test_with_no_edge_above_the_last_join_only_full_connections_are_tried(mesh, representation):
    options = {"representation": representation, "edge_placement": True, "cycle_detection": True}
    off, on = solved_run(mesh, **options), solved_run(mesh, 10**9, last_join=True, **options)
    last = np.flatnonzero(on.nice.kind == Kind.JOIN)[-1]
    assert on.figures.pairs[last] < off.figures.pairs[last]
    assert np.flatnonzero(on.figures.skipped_last_join).tolist() == [last]
    assert all(len(row.blocks) == 1 for row in all_rows(on, last))


@both_engines
@pytest.mark.parametrize("join", ["lattice", "bounded", "sorted"])
def test_a_clever_join_merges_fewer_pairs(mesh, representation, join):
    plain, clever = (totals(mesh, representation=representation, join=j) for j in ("plain", join))
    assert clever["pairs"] < plain["pairs"]
    assert clever["skipped_bound"] > 0 == plain["skipped_bound"]


def test_the_sorted_join_merges_the_fewest_and_stops_on_a_full_basis():
    instance = sources.load("sample:tangle")
    pairs = [totals(instance, join=join)["pairs"] for join in ("sorted", "bounded", "plain")]
    assert pairs == sorted(set(pairs))
    always, none = (totals(instance, join="sorted", table_reduction=r) for r in ("always", "none"))
    assert always["pairs"] < none["pairs"]


def test_table_reduction_saves_rows_and_pairs():
    instance = sources.load("sample:tangle")
    none, large, always, by_level = (
        totals(instance, table_reduction=when) for when in ("none", "large", "always", "by-level")
    )
    for name in ("rows", "pairs"):
        assert none[name] > large[name] > always[name]
    assert large["pairs"] > by_level["pairs"]


def test_by_level_keeps_at_most_a_binomial_of_rows_on_each_level():
    run = solved_run(sources.load("sample:tangle"), 10**9, table_reduction="by-level")
    for node in np.flatnonzero(run.nice.kind == Kind.JOIN):
        levels = Counter(
            (sum(row.blocks), len(row.blocks)) for row in all_rows(run, node) if row.blocks
        )
        assert all(n <= math.comb(u.bit_count() - 1, k - 1) for (u, k), n in levels.items())


@pytest.mark.long
def test_connection_rows_are_far_fewer(mesh):
    assert 1.5 * totals(mesh, representation="connections")["rows"] < totals(mesh)["rows"]


@given(problems(), st.integers(0, 10**9))
def test_feasible_subsets_are_those_that_some_tree_uses(problem, seed):
    graph, terminals = problem
    if brute_force(*problem) is None or not terminals:
        return
    options = random_options(seed) | {"infeasible-subsets": True}
    shape = shape_of(InstanceData.from_networkx(*problem), **options)
    others = [vertex for vertex in graph if vertex not in terminals]
    choices = (
        extra for size in range(len(others) + 1) for extra in itertools.combinations(others, size)
    )
    trees = [
        used for extra in choices if nx.is_connected(graph.subgraph(used := {*terminals, *extra}))
    ]
    feasible, slot = shape.joincosts.feasible, shape.nice.slot.tolist()
    for number, bag in enumerate(shape.nice.decomposition.bags):
        expected = {sum(1 << slot[vertex] for vertex in bag if vertex in used) for used in trees}
        found = set(feasible.subsets[feasible.first[number] :][: feasible.counts[number]].tolist())
        # The empty set passes wherever all terminals are on one side.
        assert not found or expected <= found <= expected | {0}


@pytest.mark.parametrize("narrow", [False, True])
def test_the_joincost_of_every_root_bounds_its_pairs_closely(narrow):
    instance = grid(5, 7, terminals=8, seed=3)
    options = {
        "table_reduction": "always",
        "children_intersection": narrow,
        "join_minimization": True,
    }
    best = shape_of(instance, root="best", **options)
    assert best.joincost == best.joincosts.by_root.min()
    for root, joincost in enumerate(best.joincosts.by_root, start=1):
        run = solved_run(instance, root=root, **options)
        by_node = SteinerCosts(run.graph).pairs_by_node(run.shape.joincosts, run.nice)
        assert by_node.sum() == pytest.approx(joincost)
        assert 0.7 * joincost <= run.figures.pairs.sum() <= joincost


def test_the_joincost_is_the_same_before_its_kernel_is_compiled(monkeypatch, kernels):
    instance = sources.load("sample:two-hubs")
    compiled = shape_of(instance, "thesis").joincosts
    monkeypatch.setattr(kernel_cache, "is_compiled", lambda name: False)
    assert shape_of(instance, "thesis").joincosts.by_root.tolist() == compiled.by_root.tolist()


def test_a_bag_with_thousands_of_neighbours():
    instance = InstanceData.from_networkx(nx.complete_bipartite_graph(3, 5000), range(3, 5003))
    for preset in ("rank", "thesis", "tuned"):
        assert solved_run(instance, preset=preset).engine.table(0).rows(0, 1)[0].cost == 5000

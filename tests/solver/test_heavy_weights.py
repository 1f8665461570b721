"""Every engine and reduction is exact for weights that total just under the limit of 2^62."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import solver
from solver.graph import formats, weights
from solver.graph.instance import InstanceData
from solver.problems.steiner.bounds import incumbent
from solver.problems.steiner.network.history import Test as Rule
from solver.problems.steiner.options import OPTIONS, resolve
from solver.problems.steiner.reductions.reducer import Reducer
from solver.runtime import sums
from solver.runtime.supervisor import Supervisor
from tests.graphs import assert_is_steiner_tree, brute_force, random_options, solve
from tests.interpreted import Interpreted
from tests.reduction_checks import (
    INCUMBENTS,
    RULES,
    case_of,
    check_rules,
    quick_and_long,
    tangled_problem,
)

SWITCHES = ("separator-pruning", "subset-trie", "meet-in-the-middle", "bound-pruning")


def filled(graph, chance):
    """Scale the weights up to the largest total that is accepted."""
    graph = nx.MultiGraph(graph)
    edges = [attributes for _, _, attributes in graph.edges(data=True)]
    edges[0]["weight"] = edges[0]["weight"] or 1
    paid = [edge for edge in edges if edge["weight"]]
    most = 2**62 // (len(edges) - len(paid) + 1) - 1
    scale = most // sum(edge["weight"] for edge in paid)
    noise = chance.choice([1, 3])  # which leaves ties, or breaks them in the very last digit
    for edge in paid:
        edge["weight"] = edge["weight"] * scale - chance.randrange(noise)
    chance.choice(paid)["weight"] += most - sum(edge["weight"] for edge in paid)
    return graph


def heavy_problem(seed):
    """Return a graph at the limit, and its terminals. Each shape stresses other sums."""
    chance = random.Random(seed)
    graph, terminals = tangled_problem(seed)
    shape = seed % 5
    if shape == 1:  # One edge has nearly all the weight.
        graph.edges[chance.choice(list(graph.edges))]["weight"] = 10**6
    elif shape == 2:  # A terminal is far off, so every path to it is nearly the total.
        nx.add_path(graph, [chance.choice(list(graph)), *range(100, 103)], weight=10**6)
        terminals = [*terminals[:4], 102]
        chance.shuffle(terminals)
    elif shape == 3:  # The tree is most of a long path, beside which run a few short cuts.
        graph = nx.path_graph(30)
        graph.add_edges_from((v, v + chance.randint(2, 3)) for v in chance.sample(range(27), 4))
        for _, _, attributes in graph.edges(data=True):
            attributes["weight"] = chance.randint(1, 4)
        terminals = [0, 29, *chance.sample(range(1, 29), chance.randint(0, 3))]
    elif shape == 4:  # The edges of one vertex have nearly all the weight, which bypasses share.
        for _, _, attributes in graph.edges(chance.choice(list(graph)), data=True):
            attributes["weight"] += 10**6
    return filled(graph, chance), terminals


def crowded_problem(seed):
    """Return a graph at the limit in which all but five vertices are terminals."""
    chance = random.Random(seed)
    graph = nx.grid_2d_graph(chance.randint(2, 3), 5)
    choices = chance.choice([[1], [0, 1, 2], range(1, 20), [1, 1, 1, 1000]])
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.choice(choices)
    return filled(graph, chance), chance.sample(sorted(graph), len(graph) - 5)


def solved_problems(seeds):
    for seed in seeds:
        graph, terminals = heavy_problem(seed)
        yield graph, terminals, case_of(seed, graph, terminals).optimum
        if seed % 3 == 0:
            graph, terminals = crowded_problem(seed)
            yield graph, terminals, brute_force(graph, terminals)


def test_the_problems_here_are_at_the_very_limit():
    assert weights.LARGEST_TOTAL == sums.INFINITY
    for seed in range(10):
        graph, terminals = heavy_problem(seed)
        max(graph.edges(data=True), key=lambda edge: edge[2]["weight"])[2]["weight"] += 1
        with pytest.raises(solver.InputError, match="too many digits"):
            InstanceData.from_networkx(graph, terminals)


@quick_and_long(10, 60)
def test_every_engine_is_exact_at_every_level_of_reductions(seeds):
    settings = list(itertools.product(OPTIONS["engine"].values, OPTIONS["reductions"].values))
    for graph, terminals, optimum in solved_problems(seeds):
        instance = InstanceData.from_networkx(graph, terminals)
        for engine, level in settings:
            solution = solve(instance, engine=engine, reductions=level)
            assert solution.value == optimum
            assert_is_steiner_tree(graph, terminals, solution)


@quick_and_long(10, 40)
def test_the_terminal_dp_is_exact_with_any_switches(seeds):
    for graph, terminals, optimum in solved_problems(seeds):
        instance = InstanceData.from_networkx(graph, terminals)
        for values in itertools.product([False, True], repeat=len(SWITCHES)):
            switches = dict(zip(SWITCHES, values, strict=True))
            solution = solve(instance, preset="classic", engine="terminals", **switches)
            assert solution.value == optimum


@pytest.mark.long
def test_the_bag_dp_is_exact_with_any_options():
    for seed, (graph, terminals, optimum) in enumerate(solved_problems(range(100))):
        options = random_options(seed, engine="treewidth", reductions="none")
        instance = InstanceData.from_networkx(graph, terminals)
        assert solve(instance, **options).value == optimum


@quick_and_long(15, 45)
def test_every_rule_fires_and_is_sound(seeds):
    cases = [case_of(seed, *heavy_problem(seed)) for seed in seeds]
    for rules in [RULES[:3], *([rule] for rule in RULES[3:])]:
        fired = set()
        for case, kind in itertools.product(cases, INCUMBENTS):
            fired |= check_rules(kind, case, rules)
        assert fired >= set(rules)


@quick_and_long(5, 15)
def test_no_sum_overflows(seeds):
    """An overflow may only weaken a rule, and so go unseen. The interpreted copies report it."""
    load = Interpreted()
    rule_sets = [RULES, RULES[3:6], RULES[6:8], [Rule.DUAL_ASCENT, Rule.FULL_EXPANSION]]
    with np.errstate(over="raise", invalid="raise"):
        for seed in seeds:
            case = case_of(seed, *heavy_problem(seed))
            for rules in rule_sets:
                check_rules(INCUMBENTS[seed % 3], case, rules, load)
            for preset in ("classic", "auto"):
                for halfway in (False, True):
                    options = resolve(preset, {"meet-in-the-middle": halfway})
                    hint = np.arange(case.graph.vertex_count) % 2 == 0
                    search = load("solver.problems.steiner.terminaldp.search").Search(
                        case.graph, options, Supervisor(), hint
                    )
                    list(search.stretches())
                    assert search.best.upper == case.positive_optimum


def test_the_heuristic_is_steered_by_costs_that_fit(monkeypatch):
    """These costs are multiplied as arrays, for which numpy reports no overflow."""
    offered = []
    good_tree = incumbent.good_tree

    def recording(net, root, costs, **keywords):
        offered.extend([] if costs is None else costs.tolist())
        return good_tree(net, root, costs, **keywords)

    monkeypatch.setattr(incumbent, "good_tree", recording)
    for seed in range(15):
        graph = InstanceData.from_networkx(*heavy_problem(seed)).graph
        nothing_hinted = np.zeros(graph.vertex_count, np.bool_)
        Reducer(graph, Supervisor(), nothing_hinted).run([Rule.DUAL_ASCENT])
    assert min(offered) > 0 and max(offered) <= sums.INFINITY


@pytest.mark.parametrize("level", ["none", "strong"])
@pytest.mark.parametrize("engine", OPTIONS["engine"].values)
def test_the_tree_may_be_the_whole_graph(engine, level):
    graph = nx.path_graph(300)
    nx.set_edge_attributes(graph, 1, "weight")
    instance = InstanceData.from_networkx(filled(graph, random.Random(0)), [0, 100, 200, 299])
    assert solve(instance, engine=engine, reductions=level).value == 2**62 - 1


def test_a_limit_still_reports_a_tree():
    cube = nx.hypercube_graph(7)
    nx.set_edge_attributes(cube, 1, "weight")
    cube = filled(cube, random.Random(0))
    terminals = [vertex for vertex in cube if sum(vertex) % 2]
    instance = InstanceData.from_networkx(cube, terminals)
    with pytest.raises(solver.LimitError, match="not proven optimal") as caught:
        solve(instance, engine="treewidth", reductions="classic")
    assert 0 < caught.value.best.lower_bound < caught.value.best.value
    assert_is_steiner_tree(cube, terminals, caught.value.best)


def test_a_step_never_quotes_infinity():
    instance = InstanceData.from_networkx(nx.path_graph(3), [0, 2])
    steps = Reducer(instance.graph, Supervisor()).run([Rule.SHORT_LINK]).result().history.steps
    assert steps[["value", "limit"]].tolist()[0] == (2, 2)


def read(path, *terminals):
    return formats.read(path).with_typed_terminals(terminals)


def decimal_file(folder, graph, places, most):
    """Give the graph random lengths, as whole numbers of the last place, and write it as CSV."""
    chance = random.Random(places)
    lines = ["from,to,length"]
    for u, v, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randrange(most * 10**places // 10, most * 10**places)
        lines.append(f"{u},{v},{Decimal(attributes['weight']).scaleb(-places)}")
    path = folder / "lengths.csv"
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize(("places", "most"), [(11, 30_000), (12, 3_000)])
def test_a_wide_graph_with_many_decimals_is_solved_exactly(tmp_path, places, most):
    graph = nx.complete_graph(25)
    path = decimal_file(tmp_path, graph, places, most)
    assert 2**56 < graph.size("weight") < 2**62
    solution = solve(read(path, "0", "1", "2"))
    assert solution.value == Decimal(case_of(0, graph, [0, 1, 2]).optimum).scaleb(-places)


@pytest.mark.parametrize(
    ("places", "most", "rungs"),
    [pytest.param(11, 999, 30_000, marks=pytest.mark.long), (12, 9_000, 2_000)],
)
def test_a_total_beyond_the_limit_is_rounded_by_under_a_billionth(tmp_path, places, most, rungs):
    graph = nx.convert_node_labels_to_integers(nx.circular_ladder_graph(rungs))
    path = decimal_file(tmp_path, graph, places, most)
    assert graph.size("weight") > 2**62
    instance = read(path, "0", "2")
    solution = solve(instance, engine="terminals", reductions="none", bound_pruning=False)
    exact = Fraction(nx.bidirectional_dijkstra(graph, 0, 2)[0], 10**places)
    assert abs(Fraction(solution.value) - exact) < exact / 10**9


def test_an_optimum_that_rounding_would_spoil_is_refused():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1 / 3), (1, 2, 1 / 7), (0, 2, 1e15)])
    with pytest.raises(solver.InputError, match=r"edge 0-2 weighs .* too few digits"):
        solver.steiner_tree(graph, [0, 2])


def test_the_found_file_with_twelve_decimals(shared):
    instance = read(shared / "found" / "twelve-decimals.csv", "1", "2", "3")
    assert solve(instance).value == Decimal("1095.90651280653")

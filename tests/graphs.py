"""Graphs for the tests, and a brute force that shares no code with the solver."""

import itertools
import random

import networkx as nx
from hypothesis import strategies as st

import solver
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.graph.instance import InstanceData
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.options import OPTIONS, conflicts, resolve
from solver.runtime.supervisor import Supervisor

TINY = """33D32945 STP File, STP Format Version 1.0
SECTION Graph
Nodes 4
Edges 5
E 1 2 5
E 1 4 2
E 2 4 2
E 3 4 3
E 2 3 6
END
SECTION Terminals
Terminals 3
T 1
T 2
T 3
END
EOF
"""


def brute_force(graph, terminals):
    """The cheapest spanning tree over every set of extra vertices, or None if there is none."""
    if len(terminals) < 2:
        return 0
    others = [vertex for vertex in graph if vertex not in terminals]
    edges = sorted(graph.edges(data="weight"), key=lambda edge: edge[2])
    totals = []
    for size in range(len(others) + 1):
        for extra in itertools.combinations(others, size):
            part = {vertex: vertex for vertex in (*terminals, *extra)}
            total = 0
            for u, v, weight in edges:
                if u in part and v in part and part[u] != part[v]:
                    old, new = part[u], part[v]
                    part = {vertex: new if p == old else p for vertex, p in part.items()}
                    total += weight
            if len(set(part.values())) == 1:
                totals.append(total)
    return min(totals, default=None)


def random_problem(seed, most_vertices=9):
    """Many ties and zeros; sometimes loops, parallel edges, stray parts, or hardly a terminal."""
    chance = random.Random(seed)
    count = chance.randint(1, most_vertices) if chance.random() < 0.3 else most_vertices
    weights = chance.choice([[1], [0, 1], [0, 0, 1, 2], [1, 2], [1, 2, 3], range(1, 30)])
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(count))
    for _ in range(chance.randint(count // 2, 3 * count)):
        graph.add_edge(*chance.choices(range(count), k=2), weight=chance.choice(weights))
    pool = sorted(nx.node_connected_component(graph, 0) if chance.random() < 0.9 else graph)
    size = chance.choice([0, 1, 2, 2, 3, 3, 4, 5, count])
    return graph, chance.sample(pool, min(size, len(pool)))


def problems(most_vertices=9):
    return st.integers(0, 10**9).map(lambda seed: random_problem(seed, most_vertices))


def random_options(seed, **fixed):
    """Any combination that can work."""
    chance = random.Random(seed)
    options = {name: chance.choice(option.values) for name, option in OPTIONS.items()}
    if chance.random() < 0.8:  # since reductions leave little of a small graph
        options |= {"engine": "treewidth", "reductions": "none"}
    options |= fixed
    return options | {name: OPTIONS[name].values[0] for name in conflicts(options)}


def solve(instance, **keywords):
    """Give the public `solve` one of the instances that the solver uses inside."""
    return solver.solve(solver.Instance(instance), **keywords)


def shape_of(instance, preset="rank", **overrides):
    options, graph = resolve(preset, overrides), instance.graph
    decomposition = decomposition_of(instance, options["decomposition"])
    unrooted = shape.unrooted(graph, decomposition, options, SteinerCosts(graph), Supervisor())
    return shape.rooted(graph, unrooted, options)


def decomposition_of(instance, method):
    return decompose(instance, method, SteinerCosts(instance.graph), Supervisor())


def solved_run(instance, budget=0, preset="rank", threads=1, **overrides):
    options, supervisor = resolve(preset, overrides), Supervisor(threads=threads)
    run = Run(instance.graph, shape_of(instance, preset, **overrides), options, supervisor, budget)
    run.solve()
    return run


def all_rows(run, node):
    table = run.table(node)
    return table.rows(0, len(table))


def grid(rows, columns, terminals=5, seed=0, heaviest=9):
    chance = random.Random(seed)
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns), first_label=1)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randint(1, heaviest)
    return InstanceData.from_networkx(graph, chance.sample(sorted(graph), terminals))


def stp_of(instance):
    graph = instance.to_networkx()
    edges = "".join(f"E {u} {v} {weight}\n" for u, v, weight in graph.edges(data="weight"))
    terminals = "".join(f"T {terminal}\n" for terminal in instance.terminals)
    return f"SECTION Graph\nNodes {len(graph)}\n{edges}END\nSECTION Terminals\n{terminals}END\n"


def assert_is_steiner_tree(graph, terminals, solution):
    tree = nx.MultiGraph(solution.edges)
    tree.add_nodes_from(terminals)
    assert not tree or nx.is_tree(tree)
    cheapest = [min(edge["weight"] for edge in graph[u][v].values()) for u, v in solution.edges]
    assert sum(cheapest) == solution.value

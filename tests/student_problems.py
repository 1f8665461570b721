"""Problems as a student would write them, and the definitions that say what their answers are."""

import itertools
import random
from pathlib import Path

import networkx as nx

import solver

EXAMPLES = Path(__file__).parents[1] / "resources" / "problems"


class DominatingSet(solver.VertexProblem):
    """The lightest set of vertices that every other vertex has a neighbour in."""

    goal = "min"

    def introduce(self, vertex):
        return ["chosen", "waiting"]

    def edge(self, a, b, weight):
        yield a, b, 0
        if a == "chosen" and b == "waiting":
            yield a, "covered", 0
        if b == "chosen" and a == "waiting":
            yield "covered", b, 0

    def forget(self, state, weight):
        if state != "waiting":
            yield weight if state == "chosen" else 0

    def join(self, a, b):
        if a == b != "covered":
            yield a
        elif {a, b} == {"covered", "waiting"}:
            yield "covered"


class CountDominatingSets(solver.VertexProblem):
    goal = "count"

    def introduce(self, vertex):
        return ["chosen", "waiting"]

    def edge(self, a, b, weight):
        if a == "chosen" and b == "waiting":
            b = "covered"
        if b == "chosen" and a == "waiting":
            a = "covered"
        yield a, b, 1

    def forget(self, state, weight):
        if state != "waiting":
            yield 1

    def join(self, a, b):
        if a == b:
            yield a
        elif "chosen" not in (a, b):
            yield "covered"


class BagDominatingSet(solver.Problem):
    """A state is the set of chosen vertices, and the set of waiting ones."""

    def leaf(self):
        yield (frozenset(), frozenset()), 0

    def introduce(self, state, vertex):
        chosen, waiting = state
        yield (chosen | {vertex}, waiting), 0
        yield (chosen, waiting | {vertex}), 0

    def edge(self, state, u, v, weight):
        chosen, waiting = state
        if u in chosen or v in chosen:
            waiting -= {u, v}
        yield (chosen, waiting), 0

    def forget(self, state, vertex, weight):
        chosen, waiting = state
        if vertex not in waiting:
            yield (chosen - {vertex}, waiting), weight if vertex in chosen else 0

    def join_key(self, state):
        return state[0]

    def join(self, left, right):
        if left[0] == right[0]:
            yield (left[0], left[1] & right[1]), 0


def random_graph(seed, is_simple=False):
    """Make a weighted graph that is often disconnected, and may have loops and parallel edges."""
    chance = random.Random(seed)
    labels = chance.sample([0, 1, 2, 3, "a", "b c", (1, 2), 9], chance.randint(0, 7))
    graph = nx.Graph() if is_simple else nx.MultiGraph()
    for label in labels:
        graph.add_node(label, weight=chance.randint(0, 9))
    for _ in range(chance.randint(0, 10) if labels else 0):
        u, v = chance.choices(labels, k=2)
        if u != v or not is_simple:
            graph.add_edge(u, v, weight=chance.randint(0, 9))
    return graph


def instance_of(graph):
    return solver.Instance.from_networkx(graph, vertex_weight="weight")


def subsets(items):
    items = list(items)
    for size in range(len(items) + 1):
        yield from itertools.combinations(items, size)


def weight_of(graph, vertices):
    return sum(graph.nodes[vertex]["weight"] for vertex in vertices)


def is_independent(graph, vertices):
    return not any(u in vertices and v in vertices for u, v in graph.edges())


def is_dominating(graph, vertices):
    return all(v in vertices or any(u in vertices for u in graph[v]) for v in graph)


def heaviest_independent_set(graph):
    return max(weight_of(graph, s) for s in subsets(graph) if is_independent(graph, s))


def lightest_vertex_cover(graph):
    return weight_of(graph, graph) - heaviest_independent_set(graph)


def lightest_dominating_set(graph):
    return min(weight_of(graph, s) for s in subsets(graph) if is_dominating(graph, s))


def number_of_dominating_sets(graph):
    return sum(is_dominating(graph, s) for s in subsets(graph))


def number_of_matchings(graph):
    return sum(
        all(set(a).isdisjoint(b) for a, b in itertools.combinations(edges, 2))
        for edges in subsets(graph.edges())
    )


def heaviest_induced_forest(graph):
    def is_forest(part):
        return part.number_of_edges() == len(part) - nx.number_connected_components(part)

    return max(weight_of(graph, s) for s in subsets(graph) if is_forest(graph.subgraph(s)))


def lightest_connected_vertex_cover(graph):
    """Return None if there is none. The empty set counts as connected."""
    covers = (s for s in subsets(graph) if is_independent(graph, set(graph) - set(s)))
    connected = (s for s in covers if not s or nx.is_connected(graph.subgraph(s)))
    return min((weight_of(graph, s) for s in connected), default=None)

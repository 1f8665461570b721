"""Three problems that use only what the manual says, each with its brute force."""

import itertools

import solver

SIZE = 3


class TotalDominatingSet(solver.VertexProblem):
    """A state is a pair: is the vertex chosen, and has it a chosen neighbour yet?"""

    goal = "min"

    def introduce(self, vertex):
        return [(True, False), (False, False)]

    def edge(self, a, b, weight):
        a_chosen, a_covered = a
        b_chosen, b_covered = b
        yield (a_chosen, a_covered or b_chosen), (b_chosen, b_covered or a_chosen), 0

    def forget(self, state, weight):
        chosen, covered = state
        if covered:
            yield weight if chosen else 0

    def join(self, a, b):
        if a[0] == b[0]:
            yield a[0], a[1] or b[1]

    def value_of(self, graph, assignment):
        chosen = {vertex for vertex in graph if assignment[vertex][0]}
        if any(chosen.isdisjoint(graph[vertex]) for vertex in graph):
            return None
        return sum(graph.nodes[vertex]["weight"] for vertex in chosen)


def lightest_total_dominating_set(graph):
    vertices = list(graph)
    weights = []
    for mask in range(2 ** len(vertices)):
        chosen = {vertex for i, vertex in enumerate(vertices) if mask >> i & 1}
        if all(chosen & set(graph[vertex]) for vertex in graph):
            weights.append(sum(graph.nodes[vertex]["weight"] for vertex in chosen))
    return min(weights, default=None)


def edge_sets(graph):
    edges = list(graph.edges())
    for size in range(len(edges) + 1):
        yield from itertools.combinations(edges, size)


class EdgeCovers(solver.VertexProblem):
    goal = "count"

    def introduce(self, vertex):
        return ["bare"]

    def edge(self, a, b, weight):
        yield a, b, 1
        yield "touched", "touched", 1

    def forget(self, state, weight):
        if state == "touched":
            yield 1

    def join(self, a, b):
        yield "touched" if "touched" in (a, b) else "bare"

    def candidates(self, graph):
        return edge_sets(graph)

    def value_of(self, graph, edges):
        ends = {vertex for edge in edges for vertex in edge}
        return 1 if len(ends) == len(graph) else None


def number_of_edge_covers(graph):
    return sum(set(itertools.chain(*edges)) == set(graph) for edges in edge_sets(graph))


class DensestThree(solver.Problem):
    """A state is the chosen vertices of the bag, and how many chosen ones have left it."""

    goal = "max"

    def leaf(self):
        yield (frozenset(), 0), 0

    def introduce(self, state, vertex):
        chosen, gone = state
        yield state, 0
        if len(chosen) + gone < SIZE:
            yield (chosen | {vertex}, gone), 0

    def edge(self, state, u, v, weight):
        chosen, _ = state
        yield state, weight if u in chosen and v in chosen else 0

    def forget(self, state, vertex, weight):
        chosen, gone = state
        if vertex in chosen:
            yield (chosen - {vertex}, gone + 1), weight
        else:
            yield state, 0

    def join_key(self, state):
        return state[0]

    def join(self, left, right):
        chosen = left[0]
        gone = left[1] + right[1]
        if len(chosen) + gone <= SIZE:
            yield (chosen, gone), 0

    def accept(self, state):
        return state[1] == SIZE

    def value_of(self, graph, assignment):
        chosen = [vertex for vertex in graph if assignment[vertex]]
        return weight_of(graph.subgraph(chosen)) if len(chosen) == SIZE else None


def weight_of(graph):
    return sum(weight for _, weight in graph.nodes(data="weight")) + sum(
        weight for _, _, weight in graph.edges(data="weight")
    )


def weight_of_densest_three(graph):
    triples = itertools.combinations(graph, SIZE)
    return max((weight_of(graph.subgraph(triple)) for triple in triples), default=None)

"""Makes a failing trial smaller, until no single step leaves one that still fails."""

import contextlib
import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from solver.dp.checking.examiner import Examiner, Fault, Symptom
from solver.dp.checking.running import TooMuchWork
from solver.dp.checking.small_graphs import Edge, SmallGraph
from solver.dp.checking.trials import Trial, plain_trial, varied_trials
from solver.graph.axioms import decomposition_fault
from solver.graph.tree_decomposition import TreeDecomposition

T = TypeVar("T")

_MOST_WORK = 600_000
_FRESH_TRIALS = 6  # for a graph that has lost a vertex, in case its old bags no longer fail


def shrunk(fault: Fault, examiner: Examiner) -> Fault:
    """Return a smallest fault of the same sort. An error stays one, and so does a wrong answer."""
    last_work = examiner.runner.work + _MOST_WORK
    tried = {fault.trial}
    waiting = _smaller_trials(fault.trial)
    while examiner.runner.work < last_work and not fault.is_endless:
        trial = next(waiting, None)
        if trial is None:
            break
        if trial in tried:
            continue
        tried.add(trial)
        with contextlib.suppress(TooMuchWork):
            smaller = examiner.fault(trial)
            if smaller is not None and _is_error(smaller) == _is_error(fault):
                fault = smaller
                waiting = _smaller_trials(fault.trial)
    return fault


def _is_error(fault: Fault) -> bool:
    return fault.symptom == Symptom.ERROR


def _smaller_trials(trial: Trial) -> Iterator[Trial]:
    """Yield the trials that are one step simpler, the largest steps first."""
    graph = trial.graph
    if len(graph) > 1:  # many a fair `value_of` fails on the empty graph
        for vertex in range(len(graph)):
            yield from _without_vertex(trial, vertex)
    for number in range(len(graph.edges)):
        yield replace(trial, graph=replace(graph, edges=_without(graph.edges, number)))
    for number in range(len(trial.switches)):
        yield from _under_every_root(replace(trial, switches=_without(trial.switches, number)))
    for tree in _smaller_trees(trial.tree):
        if decomposition_fault(graph.as_graph(), tree) is None:
            yield from _under_every_root(replace(trial, tree=tree))
    yield replace(trial, is_turned=False)
    yield replace(trial, graph=graph.numbered())
    for lighter in _lighter_graphs(graph):
        yield replace(trial, graph=lighter)


def _without(items: tuple[T, ...], number: int) -> tuple[T, ...]:
    return items[:number] + items[number + 1 :]


def _under_every_root(trial: Trial) -> Iterator[Trial]:
    yield trial
    for root in range(len(trial.tree.bags)):
        yield replace(trial, root=root)


def _without_vertex(trial: Trial, vertex: int) -> Iterator[Trial]:
    """Yield trials of the graph without this vertex, first with what is left of the same bags."""
    graph = trial.graph
    kept = [other for other in range(len(graph)) if other != vertex]
    edges = tuple(
        Edge(kept.index(u), kept.index(v), weight)
        for u, v, weight in graph.edges
        if vertex not in (u, v)
    )
    labels = _without(graph.labels, vertex)
    smaller = SmallGraph(labels, _without(graph.vertex_weights, vertex), edges)
    yield replace(trial, graph=smaller, tree=trial.tree.on(kept))
    yield plain_trial(smaller)
    yield from itertools.islice(varied_trials(smaller, random.Random(vertex)), _FRESH_TRIALS)


def _smaller_trees(tree: TreeDecomposition) -> Iterator[TreeDecomposition]:
    """Merge two neighbouring bags, or take a vertex out of a bag. The result may be invalid."""
    for kept, gone in tree.links:
        number_of = [bag - 1 if bag > gone else bag for bag in range(len(tree.bags))]
        number_of[gone] = number_of[kept]
        bags = [set(bag) for bag in tree.bags]
        bags[kept] |= bags[gone]
        del bags[gone]
        links = [(number_of[a], number_of[b]) for a, b in tree.links if (a, b) != (kept, gone)]
        yield TreeDecomposition.of(bags, links)
    for number, bag in enumerate(tree.bags):
        for vertex in bag:
            bags = [set(other) for other in tree.bags]
            bags[number].remove(vertex)
            yield TreeDecomposition.of(bags, tree.links)


def _lighter_graphs(graph: SmallGraph) -> Iterator[SmallGraph]:
    """Move one weight towards 1."""
    for vertex, weight in enumerate(graph.vertex_weights):
        for plainer in _plainer_weights(weight):
            weights = list(graph.vertex_weights)
            weights[vertex] = plainer
            yield replace(graph, vertex_weights=tuple(weights))
    for number, edge in enumerate(graph.edges):
        for plainer in _plainer_weights(edge.weight):
            edges = list(graph.edges)
            edges[number] = edge._replace(weight=plainer)
            yield replace(graph, edges=tuple(edges))


def _plainer_weights(weight: int) -> list[int]:
    if weight == 0:
        return [1]
    return [plainer for plainer in (1, weight // 2, weight - 1) if 1 <= plainer < weight]

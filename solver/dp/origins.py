"""Follows a row back through its origins, to the partial solution that it stands for."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from solver.decomposition.nice import Kind
from solver.dp.python_engine import PythonRun, Row


class PartialSolution(NamedTuple):
    """What a row's history decided, below its node. Vertices and edges are given by number."""

    states: dict[int, Hashable]  # of each forgotten vertex as it left, if vertices have states
    vertices: list[int]  # those that changed the value when they were forgotten
    edges: list[int]  # those that changed the value, or the state


def ancestors(run: PythonRun, node: int, row: Row) -> Iterator[tuple[int, Row]]:
    """Yield a row with its node, and then the row that it was built on at every node below."""
    waiting = [(node, row)]
    while waiting:
        node, row = waiting.pop()
        yield node, row
        for child, number in zip(run.children[node], row.sources, strict=True):
            waiting.append((child, run.tables[child][number]))


def partial_solution(run: PythonRun, node: int, row: Row) -> PartialSolution:
    """Collect what was decided for a row of a node's table, or for a candidate of that node."""
    rules = run.rules
    nice = run.nice
    found = PartialSolution({}, [], [])
    for below, ancestor in ancestors(run, node, row):
        kind = run.kinds[below]
        if kind not in (Kind.EDGE, Kind.FORGET):
            continue
        subject = int(nice.subject[below])
        (child,) = run.children[below]
        state_before = run.tables[child][ancestor.sources[0]].state
        has_added = ancestor.adds != rules.goal.nothing
        if kind == Kind.EDGE and (has_added or ancestor.state != state_before):
            found.edges.append(subject)
        if kind == Kind.FORGET and has_added:
            found.vertices.append(subject)
        if kind == Kind.FORGET and rules.has_vertex_states:
            found.states[subject] = rules.state_of(state_before, nice.vertices(child), subject)
    return PartialSolution(
        dict(sorted(found.states.items())), sorted(found.vertices), sorted(found.edges)
    )

"""Draws on the graph the partial solution that a row stands for."""

from collections import defaultdict
from collections.abc import Sequence

from explorer.messages.rows import MarkMeaning, Marks, MarkShape
from explorer.problems.python.tables import PythonTables
from explorer.problems.python.words import CHANGED_EITHER
from solver.decomposition.nice import Kind
from solver.dp.origins import ancestors, partial_solution
from solver.dp.python_engine import PythonRun, Row


def marks_of(tables: PythonTables, rows: Sequence[tuple[int, Row]], title: str) -> Marks:
    """Mark what these rows, each given with its node, have decided. `title` names the rings.

    If vertices have states, each gets the colour of its own. Otherwise those that added to the
    value are ringed. An edge is marked if it changed the state or the value.
    """
    run = tables.run
    names_of: dict[int, list[str]] = defaultdict(list)  # each row's name for a vertex's state
    vertices: list[int] = []
    edges: list[int] = []
    for node, row in rows:
        found = partial_solution(run, node, row)
        vertices += found.vertices
        edges += found.edges
        own_states = dict(found.states)
        if run.rules.has_vertex_states:
            bag = run.nice.vertices(node)
            own_states |= {vertex: run.rules.state_of(row.state, bag, vertex) for vertex in bag}
        for vertex, state in own_states.items():
            names_of[vertex].append(tables.states.name(state))

    # The two sides of a join may differ on a vertex. It then gets both names, and no colour.
    names = {vertex: "×".join(dict.fromkeys(own)) for vertex, own in names_of.items()}
    agreed = {vertex: own[0] for vertex, own in names_of.items() if len(set(own)) == 1}
    fills = {vertex: tables.states.colour(name) for vertex, name in agreed.items()}
    rings = [] if run.rules.has_vertex_states else vertices
    legend = [
        MarkMeaning(MarkShape.FILL, tables.states.colour(name), name)
        for name in sorted(set(agreed.values()), key=tables.states.colour)
    ]
    if rings:
        legend.append(MarkMeaning(MarkShape.RING, None, title))
    if edges:
        legend.append(MarkMeaning(MarkShape.LINE, None, _what_edges_did(run, rows)))
    return Marks(fills=fills, states=names, rings=rings, edges=edges, legend=legend)


def _what_edges_did(run: PythonRun, rows: Sequence[tuple[int, Row]]) -> str:
    """Say why edges are marked. They need not be chosen, since a problem may choose no edges."""
    changed_a_state = False
    changed_the_value = False
    for node, row in rows:
        for below, ancestor in ancestors(run, node, row):
            if run.kinds[below] != Kind.EDGE:
                continue
            (child,) = run.children[below]
            if ancestor.adds != run.rules.goal.nothing:
                changed_the_value = True
            elif ancestor.state != run.tables[child][ancestor.sources[0]].state:
                changed_a_state = True
    if changed_a_state and changed_the_value:
        return CHANGED_EITHER
    return "changed a state" if changed_a_state else "changed the value"

"""Why a row of the bag DP is in its table or is not, and the forest that it stands for."""

from typing import NamedTuple

from explorer.messages.rows import Explanation, MarkMeaning, Marks, MarkShape, ShownRow
from explorer.problems.steiner.rows import blocks_of, partition_text
from explorer.problems.steiner.tables import SteinerTables, cost_of
from explorer.text.wording import equation
from solver.decomposition.nice import Kind
from solver.graph.components import Components
from solver.graph.instance import Graph
from solver.graph.weights import format_number
from solver.problems.steiner.bagdp import explain
from solver.problems.steiner.bagdp.explain import Candidate

_MOST_TERMS = 4
_LONGEST_TERM_OF_TWO = 40  # in letters; beside a longer term, the second is left out
_RULES = {
    Kind.LEAF: "A leaf has only the empty forest.",
    Kind.INTRODUCE: "A new vertex is unused or alone, and costs nothing yet.",
    Kind.EDGE: "It is the cheapest of leaving the edge out and taking it.",
    Kind.FORGET: "It is the cheapest of the rows that look like this without the vertex.",
    Kind.JOIN: "It is the cheapest of the pairs that merge to this.",
}


class _Term(NamedTuple):
    """A term is the sum that gives a candidate's cost, written in two ways."""

    symbols: str
    numbers: str


def explanation(tables: SteinerTables, node: int, row: ShownRow) -> Explanation:
    """Explain a row of a node's table, or a candidate that was dropped there."""
    if row.number is None:
        return _of_dropped(tables, node, row)
    winner, others = explain.origin(tables.run, node, row.number)
    text = _recurrence(tables, node, row, winner, others)
    marks = _forest(tables.graph, row, tables.run.table(node).forest(row.number))
    return Explanation(node, row, text, winner.sources, frozenset(winner.sources), marks)


def _of_dropped(tables: SteinerTables, node: int, row: ShownRow) -> Explanation:
    run = tables.run
    used, place = row.place
    candidate, _, rivals = tables.judged(node, used).candidates[place]
    cost = equation(*_term(tables, candidate), format_number(row.value))
    text = f"{partition_text(row)} would cost {cost}, but is dropped: {row.reason}."
    edges: list[int] = []
    for child, number in candidate.sources:
        edges += run.table(child).forest(number)
    if candidate.takes_edge:
        edges.append(int(run.nice.subject[node]))
    related = frozenset([*candidate.sources, *((node, rival) for rival in rivals)])
    marks = _forest(tables.graph, row, edges)
    return Explanation(node, row, text, candidate.sources, related, marks)


def _term(tables: SteinerTables, candidate: Candidate) -> _Term:
    roles = ["left", "right"] if len(candidate.sources) == 2 else ["child"]
    symbols = []
    numbers = []
    paid = cost_of(candidate)
    for role, (child, number) in zip(roles, candidate.sources, strict=False):
        source = tables.row(child, number)
        symbols.append(f"{role}[{partition_text(source)}]")
        numbers.append(format_number(source.value))
        paid -= tables.run.table(child).rows(number, number + 1)[0].cost
    if paid:
        symbols.append("edge" if candidate.takes_edge else "link")
        numbers.append(format_number(tables.number(paid)))
    return _Term(" + ".join(symbols), " + ".join(numbers))


def _recurrence(
    tables: SteinerTables, node: int, row: ShownRow, winner: Candidate, others: list[Candidate]
) -> str:
    """Write the recurrence for a row, with its numbers filled in."""
    candidates = [winner, *sorted(others, key=cost_of)]
    terms = [_term(tables, candidate) for candidate in candidates[:_MOST_TERMS]]
    symbols, numbers = terms[0]
    if others:
        has_room = len(others) == 1 and len(symbols) < _LONGEST_TERM_OF_TWO
        symbols = f"min({symbols}, {terms[1].symbols if has_room else '…'})"
        numbers = ", ".join(term.numbers for term in terms)
        if len(candidates) > _MOST_TERMS:
            numbers += ", …"
        numbers = f"min({numbers})"
    cost = equation(symbols, numbers, format_number(row.value))
    rule = _RULES[Kind(tables.run.nice.kind[node])]
    return f"this[{partition_text(row)}] = {cost}. {rule}"


def _forest(graph: Graph, row: ShownRow, edges: list[int]) -> Marks:
    """Give each tree the colour of its block. A finished tree has no block."""
    blocks = blocks_of(row)
    ends = graph.ends[edges].tolist()
    components = Components(graph.vertex_count, ends)
    tree_of: dict[int, list[int]] = {components.find(block[0]): [] for block in blocks}
    finished: list[int] = []
    for edge, (u, _) in zip(edges, ends, strict=True):
        tree_of.get(components.find(u), finished).append(edge)
    return Marks(
        fills={vertex: colour for colour, block in enumerate(blocks) for vertex in block},
        edges=finished,
        edges_by_colour=list(tree_of.values()),
        legend=[MarkMeaning(MarkShape.LINE, 0, "row's forest")],
    )

"""Why a row is there or is not, what happens within one group, and questions about both."""

import random

from explorer.messages.rows import Explanation, Forest, GroupExplanation, Question, ShownRow
from explorer.problems.steiner.reading import Judged, Reader
from explorer.text.wording import listed
from solver.decomposition.nice import Kind
from solver.graph.components import Components
from solver.graph.weights import format_number
from solver.problems.steiner.bagdp import explain
from solver.problems.steiner.bagdp.explain import KEPT, Candidate
from solver.problems.steiner.bagdp.interface import span_of

MOST_SIDE_ROWS, MOST_DISTINCT = 24, 48
_MOST_TERMS = 4
_QUESTIONS = 4
_RULES = {
    Kind.LEAF: "A leaf has only the empty forest.",
    Kind.INTRODUCE: "A new vertex is unused or alone, and costs nothing yet.",
    Kind.EDGE: "It is the cheapest of leaving the edge out and taking it.",
    Kind.FORGET: "It is the cheapest of the rows that look like this without the vertex.",
    Kind.JOIN: "It is the cheapest of the pairs that merge to this.",
}


def explanation(reader: Reader, node: int, row: ShownRow) -> Explanation:
    run = reader.run
    if row.number is not None:
        candidate, others = explain.origin(run, node, row.number)
        text, rivals = _recurrence(reader, node, row, candidate, others), tuple[int, ...]()
        edges = run.table(node).forest(row.number)
    else:
        candidate, _, rivals = reader.judged(node, row.place[0])[0][row.place[1]]
        symbols, numbers = _term(reader, node, candidate)
        text = (
            f"{reader.text(row)} would cost {_chain(symbols, numbers, format_number(row.cost))}, "
            f"but is dropped: {row.reason}."
        )
        edges = [
            edge for child, number in candidate.sources for edge in run.table(child).forest(number)
        ]
        edges += [int(run.nice.subject[node])] * candidate.takes_edge
    related = {*candidate.sources, *((node, rival) for rival in rivals)}
    return Explanation(
        node, row, text, candidate.sources, frozenset(related), _forest(reader, row, edges)
    )


def _chain(*parts: str) -> str:
    return " = ".join(dict.fromkeys(filter(None, parts)))


def _term(reader: Reader, node: int, candidate: Candidate) -> tuple[str, str]:
    """What the candidate's cost is the sum of, in symbols and in numbers."""
    rows = [reader.row(*source) for source in candidate.sources]
    tables = ["left", "right"] if len(rows) == 2 else ["child"]
    symbols = [f"{table}[{reader.text(row)}]" for table, row in zip(tables, rows, strict=False)]
    numbers = [format_number(row.cost) for row in rows]
    assert candidate.row is not None
    paid = candidate.row.cost - sum(
        reader.run.table(c).rows(n, n + 1)[0].cost for c, n in candidate.sources
    )
    if paid:
        symbols.append("edge" if candidate.takes_edge else "link")
        numbers.append(format_number(reader.number(paid)))
    return " + ".join(symbols), " + ".join(numbers)


def _recurrence(
    reader: Reader, node: int, row: ShownRow, winner: Candidate, others: list[Candidate]
) -> str:
    others = sorted(others, key=lambda other: other.row.cost if other.row else 0)
    terms = [_term(reader, node, candidate) for candidate in [winner, *others[: _MOST_TERMS - 1]]]
    symbols, numbers = terms[0]
    if others:
        more = ", …" * (len(others) >= _MOST_TERMS)
        rest = f", {terms[1][0]}" if len(others) == 1 and len(symbols) < 40 else ", …"
        symbols, numbers = f"min({symbols}{rest})", f"min({', '.join(n for _, n in terms)}{more})"
    sums = _chain(symbols, numbers, format_number(row.cost))
    return f"this[{reader.text(row)}] = {sums}. {_RULES[Kind(reader.run.nice.kind[node])]}"


def _forest(reader: Reader, row: ShownRow, edges: list[int]) -> Forest:
    ends = reader.graph.ends[edges].tolist()
    components = Components(reader.graph.vertex_count, ends)
    by_block: dict[int, list[int]] = {components.find(block[0]): [] for block in row.blocks}
    finished: list[int] = []
    for edge, (u, _) in zip(edges, ends, strict=True):
        by_block.get(components.find(u), finished).append(edge)
    return Forest(list(by_block.values()), finished)


def group_explanation(
    reader: Reader, node: int, wanted: frozenset[int] | None
) -> GroupExplanation | None:
    """The group with the `wanted` vertices, or else the one that uses the most, up to a few."""
    run, vertex_of = reader.run, reader.vertex_of(node)
    groups = {
        frozenset(v for c, v in vertex_of.items() if used >> c & 1): used
        for used in explain.candidate_groups(run, node)
    }
    if not groups:
        return None
    readable = [vertices for vertices in groups if len(vertices) <= 5]
    chosen = wanted if wanted in groups else readable[-1] if readable else next(iter(groups))
    judged, is_whole = reader.judged(node, groups[chosen])
    distinct = [one.row for one in judged if one.candidate.fate in (KEPT, "refined", "dependent")]
    sides: list[list[ShownRow]] = [[], []]
    sizes, cells = [0, 0], {}
    if run.nice.kind[node] == Kind.JOIN:
        spans = [span_of(run.table(child), groups[chosen]) for child in run.nice.children(node)]
        sizes = list(map(len, spans))
        sides = [
            reader.rows(child, span.start, span.start + min(len(span), MOST_SIDE_ROWS))
            for child, span in zip(run.nice.children(node), spans, strict=True)
        ]
        for candidate in explain.candidates(run, node, groups[chosen])[0]:
            i, j = (
                number - span.start
                for (_, number), span in zip(candidate.sources, spans, strict=True)
            )
            if max(i, j) < MOST_SIDE_ROWS:
                merged = candidate.row and reader.shown(candidate.row, vertex_of, candidate.number)
                cells[i, j] = candidate.fate, merged
    return GroupExplanation(
        node,
        list(groups),
        chosen,
        sides[0],
        sides[1],
        (sizes[0], sizes[1]),
        cells,
        distinct[:MOST_DISTINCT],
        len(distinct),
        is_whole,
    )


def questions(reader: Reader, node: int) -> list[Question]:
    """Costs of rows that stay, and whether candidates survive; the same ones each time."""
    chance, groups = random.Random(node), explain.candidate_groups(reader.run, node)
    pool = [
        one
        for used in chance.sample(groups, min(len(groups), 8))
        for one in reader.judged(node, used)[0]
    ]
    chance.shuffle(pool)
    # Rows with a choice behind them make the better questions.
    kept = sorted(
        (one for one in pool if one.row.number is not None),
        key=lambda one: (
            not one.candidate.takes_edge and len(one.row.blocks) == sum(map(len, one.row.blocks))
        ),
    )
    dropped = [one for one in pool if one.row.number is None and not _ties(reader, node, one)]
    asked = [_survival(reader, node, one) for one in dropped[:1] + kept[2:3] * bool(dropped)]
    chance.shuffle(asked)
    costs = [_cost(reader, node, one.row) for one in kept[:2] + kept[3:_QUESTIONS]]
    return (costs[:2] + asked + costs[2:])[:_QUESTIONS]


def _ties(reader: Reader, node: int, one: Judged) -> bool:
    """Nobody could tell which of two equal duplicates stays."""
    return one.candidate.fate == "duplicate" and any(
        reader.row(node, n).cost == one.row.cost for n in one.rivals
    )


def _cost(reader: Reader, node: int, row: ShownRow) -> Question:
    return Question(
        f"What does the row {reader.text(row)} cost?",
        format_number(row.cost),
        explanation(reader, node, row),
    )


def _survival(reader: Reader, node: int, one: Judged) -> Question:
    origin = listed(reader.text(reader.row(*source)) for source in one.candidate.sources)
    text = (
        f"From {origin} comes {reader.text(one.row)} at cost "
        f"{format_number(one.row.cost)}. Does it stay?"
    )
    return Question(
        text, "no" if one.row.number is None else "yes", explanation(reader, node, one.row)
    )

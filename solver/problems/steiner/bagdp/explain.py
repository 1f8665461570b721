"""Where each row of a table came from, and what became of the candidates that are not in it.

The engine that made the table makes one group of it again, and says what it does.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.interface import (
    MOST_EVENTS,
    Event,
    Row,
    Table,
    group_order,
    span_of,
)
from solver.problems.steiner.bagdp.run import Run

KEPT = "kept"
Source = tuple[int, int]  # a child node, and a row of its table


class Candidate(NamedTuple):
    """`fate` is KEPT or the name of a `Figure`. A pair that was skipped has no row."""

    row: Row | None
    fate: str
    sources: tuple[Source, ...]
    takes_edge: bool = False
    number: int | None = None  # in the table, if kept
    key: Any = None  # equal for equal partitions


def candidate_groups(run: Run, node: int) -> list[int]:
    """The sets of used slots for which the node has a candidate, in the table's order."""
    step = run.queue.instructions[node]
    below = [set(run.table(child).groups()[0].tolist()) for child in run.nice.children(node)]
    bit = 1 << int(step.slot)
    if step.kind == Kind.INTRODUCE:
        masks = {used | bit for used in below[0] if used or not step.closed}
        masks |= set() if step.terminal else below[0]
    elif step.kind == Kind.FORGET:
        masks = {used & ~bit for used in below[0]}
    else:
        masks = set.intersection(*below) if below else {0}
    return sorted(masks, key=group_order)


def candidates(
    run: Run, node: int, used: int, like: int | None = None
) -> tuple[list[Candidate], bool]:
    """The group's candidates in the order they were made, and whether that is all of them.

    With `like`, a row of the group, only those with its partition.
    """
    kind, own = run.nice.kind[node], run.table(node)
    if kind == Kind.LEAF:
        return [Candidate(own.rows(0, 1)[0], KEPT, (), number=0)], True
    if kind == Kind.INTRODUCE:
        return list(_introduced(run, node, used, like)), True
    children = run.nice.children(node)
    places = [(children[0], used), (children[-1], used)]
    if kind == Kind.FORGET:
        places[1] = children[0], used | 1 << int(run.queue.instructions[node].slot)
    spans = [span_of(run.table(child), mask) for child, mask in places]
    stack = [run.table(child).only({m for c, m in places if c == child}) for child in children]
    events = run.replay(node, stack, None if like is None else (own, like))

    def sources(event: Event) -> tuple[Source, ...]:
        rows = event.left, -1 if kind == Kind.EDGE else event.right
        return tuple(
            (c, s.start + r) for (c, _), s, r in zip(places, spans, rows, strict=True) if r >= 0
        )

    span = span_of(own, used)
    if not events and span:  # the step left this group alone
        start, stop = (span.start, span.stop) if like is None else (like, like + 1)
        alike = zip(own.rows(start, stop), own.keys(start, stop), range(start, stop), strict=True)
        events = [Event("offered", row, key, n - span.start, -1) for row, key, n in alike]
    fates = dict(zip(own.keys(span.start, span.stop), span, strict=True))
    fates |= {event.key: event.what for event in events if event.left < 0 and event.right < 0}
    made = [event for event in events if event.left >= 0 or event.right >= 0]
    best: dict[Any, Event] = {}
    for event in reversed(made):
        if event.what == "offered" and event.cost <= best.get(event.key, event).cost:
            best[event.key] = event

    def candidate(event: Event) -> Candidate:
        fate: Any = event.what
        if fate == "offered":
            fate = fates.get(event.key, "duplicate") if best[event.key] is event else "duplicate"
        number, takes_edge = (
            fate if isinstance(fate, int) else None,
            kind == Kind.EDGE and event.right >= 0,
        )
        return Candidate(
            event.row,
            fate if number is None else KEPT,
            sources(event),
            bool(takes_edge),
            number,
            event.key,
        )

    found, is_whole = list(map(candidate, made)), len(events) < MOST_EVENTS
    if kind == Kind.JOIN and like is None and is_whole:
        if len(spans[0]) * len(spans[1]) >= MOST_EVENTS:
            return found, False
        met = {candidate.sources for candidate in found}
        pairs = (((children[0], a), (children[1], b)) for a in spans[0] for b in spans[1])
        found += [Candidate(None, "skipped_bound", pair) for pair in pairs if pair not in met]
    return found, is_whole


def _introduced(run: Run, node: int, used: int, like: int | None) -> Iterator[Candidate]:
    """The engine copies whole groups here, or rules them out whole."""
    step, child = run.queue.instructions[node], run.table(node - 1)
    bit, span = 1 << int(step.slot), span_of(run.table(node), used)
    source = span_of(child, used & ~bit)
    fate = (
        KEPT
        if span
        else "constrained"
        if step.required and not used & step.required
        else "infeasible"
    )
    offsets = (
        range(len(source)) if like is None else range(like - span.start, like - span.start + 1)
    )
    rows = child.rows(source.start + offsets.start, source.start + offsets.stop)
    for offset, row in zip(offsets, rows, strict=True):
        blocks = tuple(
            sorted(row.blocks + (bit,) * bool(used & bit), key=lambda block: block & -block)
        )
        number = span.start + offset if span else None
        yield Candidate(
            row._replace(blocks=blocks),
            fate,
            ((node - 1, source.start + offset),),
            False,
            number,
            blocks,
        )


def origin(run: Run, node: int, number: int) -> tuple[Candidate, list[Candidate]]:
    """How a row was made, and the other candidates that had its partition."""
    (row,) = run.table(node).rows(number, number + 1)
    alike, _ = candidates(run, node, sum(row.blocks), like=number)
    winner = next(candidate for candidate in alike if candidate.number == number)
    return winner, [candidate for candidate in alike if candidate.fate == "duplicate"]


def ancestor(run: Run, top: int, number: int, node: int) -> int:
    """The row of `node`, somewhere below `top`, that row `number` of `top` was built on."""
    nice, table = run.nice, run.table(top)
    (row,) = table.rows(number, number + 1)
    if not run.has_partitions:
        while top != node:
            sources = origin(run, top, number)[0].sources
            top, number = next(s for s in sources if nice.first[s[0]] <= node <= s[0])
        return number
    # The part of the row's forest that lies below the node tells which row that was.
    forest = np.array(table.forest(number), dtype=np.int64)
    touched = set(run.graph.ends[forest].ravel().tolist()).union(run.graph.terminals)
    touched |= {v for v in nice.vertices(top) if sum(row.blocks) >> int(nice.slot[v]) & 1}
    below = np.intersect1d(forest, nice.below(node, Kind.EDGE))
    used = sum(1 << int(nice.slot[v]) for v in nice.vertices(node) if v in touched)
    return _row_with(run.table(node), used, int(run.queue.weights[below].sum()), below.tolist())


def _row_with(table: Table, used: int, cost: int, edges: list[int]) -> int:
    span = span_of(table, used)
    alike = span.start + np.flatnonzero(table.costs()[span.start : span.stop] == cost)
    return next(int(n) for n in alike if len(alike) == 1 or sorted(table.forest(int(n))) == edges)

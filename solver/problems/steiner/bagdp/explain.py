"""This module tells where each row of a table came from, and why other candidates are not in it.

A *candidate* is a row that a node proposed for its table. A *group* is the rows that use the same
vertices, and `used` is the bit mask of their slots. A solve does not record its candidates. So the
engine *replays* one group: it makes the group again, and reports each thing it does as an `Event`.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagcommon.tables import (
    MOST_EVENTS,
    NO_PLACE,
    Event,
    Row,
    Table,
    group_order,
)
from solver.problems.steiner.bagdp.interface import span_of
from solver.problems.steiner.bagdp.run import Run

KEPT = "kept"
Source = tuple[int, int]  # a child node, and the number of a row in its table


class Candidate(NamedTuple):
    """A candidate's `fate` is KEPT, or the lower-case name of the `Figure` that says why not."""

    row: Row | None  # A pair of rows that was skipped has none.
    fate: str
    sources: tuple[Source, ...]  # the rows that it was made from
    takes_edge: bool = False
    number: int | None = None  # its number in the table, if it was kept
    key: Any = None  # Equal partitions have equal keys.


class _ChildGroup(NamedTuple):
    """This is a group of a child's table, from which candidates are made."""

    node: int
    used: int
    span: range  # the numbers of its rows


def candidate_groups(run: Run, node: int) -> list[int]:
    """List the sets of used slots for which the node has a candidate, in the table's order."""
    step = run.queue.instructions[node]
    below = [_group_masks(run.table(child)) for child in run.nice.children(node)]
    vertex = 1 << int(step.slot)
    if step.kind == Kind.LEAF:
        masks = {0}
    elif step.kind == Kind.INTRODUCE:
        # At a closed node, the row that uses nothing is a finished tree and takes no vertex.
        masks = {used | vertex for used in below[0] if used or not step.closed}
        if not step.terminal:
            masks |= below[0]
    elif step.kind == Kind.FORGET:
        masks = {used & ~vertex for used in below[0]}
    else:
        masks = set.intersection(*below)
    return sorted(masks, key=group_order)


def _group_masks(table: Table) -> set[int]:
    masks, _ = table.groups()
    return set(masks.tolist())


def candidates(
    run: Run, node: int, used: int, like: int | None = None
) -> tuple[list[Candidate], bool]:
    """List a group's candidates in the order they were made, and say whether that is all of them.

    `like` may be the number of a row of the group. Then only those with its partition are listed.
    """
    kind = run.nice.kind[node]
    table = run.table(node)
    if kind == Kind.LEAF:
        (row,) = table.rows(0, 1)
        return [Candidate(row, KEPT, sources=(), number=0)], True
    if kind == Kind.INTRODUCE:
        return list(_introduced(run, node, used, like)), True

    left, right = _child_groups(run, node, used)
    stack = []
    for child in run.nice.children(node):
        masks = {group.used for group in (left, right) if group.node == child}
        stack.append(run.table(child).only(masks))
    sought = None if like is None else (table, like)
    events = run.replay(node, stack, sought)
    span = span_of(table, used)
    if span and not events:
        events = _events_of_unchanged_group(table, span, like)

    found = []
    for event, fate, number in _fates(events, table, span):
        takes_edge = bool(kind == Kind.EDGE and event.right != NO_PLACE)
        sources = []
        if event.left != NO_PLACE:
            sources.append((left.node, left.span.start + event.left))
        if event.right != NO_PLACE and not takes_edge:
            sources.append((right.node, right.span.start + event.right))
        found.append(Candidate(event.row, fate, tuple(sources), takes_edge, number, event.key))

    is_whole = len(events) < MOST_EVENTS
    if kind == Kind.JOIN and like is None and is_whole:
        if len(left.span) * len(right.span) >= MOST_EVENTS:
            return found, False
        found += _pairs_passed_over(left, right, found)
    return found, is_whole


def _child_groups(run: Run, node: int, used: int) -> tuple[_ChildGroup, _ChildGroup]:
    """Return the two groups that the `left` and `right` of this group's events refer to."""
    children = run.nice.children(node)
    left_child = children[0]
    right_child = children[-1]
    right_used = used
    if run.nice.kind[node] == Kind.FORGET:
        right_used |= 1 << int(run.queue.instructions[node].slot)
    left = _ChildGroup(left_child, used, span_of(run.table(left_child), used))
    right = _ChildGroup(right_child, right_used, span_of(run.table(right_child), right_used))
    return left, right


def _events_of_unchanged_group(table: Table, span: range, like: int | None) -> list[Event]:
    """Make up the events for a group that the engine took over from the child as it was."""
    numbers = span if like is None else range(like, like + 1)
    rows = table.rows(numbers.start, numbers.stop)
    keys = table.keys(numbers.start, numbers.stop)
    return [
        Event("offered", row, key, left=number - span.start, right=NO_PLACE)
        for number, row, key in zip(numbers, rows, keys, strict=True)
    ]


def _fates(
    events: list[Event], table: Table, span: range
) -> Iterator[tuple[Event, str, int | None]]:
    """Yield each event that made a candidate, with its fate and, if it was kept, its number."""
    number_of = dict(zip(table.keys(span.start, span.stop), span, strict=True))
    made = []
    dropped_later: dict[Any, str] = {}  # why the best candidate of a partition was dropped
    for event in events:
        if event.left == NO_PLACE and event.right == NO_PLACE:
            dropped_later[event.key] = event.what
        else:
            made.append(event)

    best: dict[Any, Event] = {}  # Among equally cheap offers of a partition, the first wins.
    for event in made:
        if event.what != "offered":
            continue
        if event.key not in best or event.cost < best[event.key].cost:
            best[event.key] = event

    for event in made:
        if event.what != "offered":
            yield event, event.what, None
        elif best[event.key] is not event:
            yield event, "duplicate", None
        elif event.key in dropped_later:
            yield event, dropped_later[event.key], None
        elif event.key in number_of:
            yield event, KEPT, number_of[event.key]
        else:  # The report was cut short before it told what became of this partition.
            yield event, "duplicate", None


def _pairs_passed_over(
    left: _ChildGroup, right: _ChildGroup, found: list[Candidate]
) -> list[Candidate]:
    """List the pairs of a join that have no event, because its bounds ruled them out unseen."""
    reported = {candidate.sources for candidate in found}
    passed_over = []
    for left_number, right_number in product(left.span, right.span):
        sources = ((left.node, left_number), (right.node, right_number))
        if sources not in reported:
            passed_over.append(Candidate(None, "skipped_bound", sources))
    return passed_over


def _introduced(run: Run, node: int, used: int, like: int | None) -> Iterator[Candidate]:
    """Yield an introduce node's candidates. No replay is needed: groups stay or go as a whole."""
    step = run.queue.instructions[node]
    vertex = 1 << int(step.slot)
    (child,) = run.nice.children(node)
    child_table = run.table(child)
    span = span_of(run.table(node), used)
    child_span = span_of(child_table, used & ~vertex)
    if span:
        fate = KEPT
    elif step.required and not (used & step.required):
        fate = "constrained"
    else:
        fate = "infeasible"

    sources = child_span
    if like is not None:
        source = child_span.start + (like - span.start)
        sources = range(source, source + 1)
    for source, row in zip(sources, child_table.rows(sources.start, sources.stop), strict=True):
        blocks = row.blocks
        if used & vertex:
            blocks = tuple(sorted((*blocks, vertex), key=_lowest_member))
        place_in_group = source - child_span.start
        yield Candidate(
            row=row._replace(blocks=blocks),
            fate=fate,
            sources=((child, source),),
            number=span.start + place_in_group if span else None,
            key=blocks,
        )


def _lowest_member(block: int) -> int:
    """Return the lowest bit of a block, by which a row's blocks are ordered."""
    return block & -block


def origin(run: Run, node: int, number: int) -> tuple[Candidate, list[Candidate]]:
    """Return the candidate that became this row, and the others with its partition that it beat."""
    (row,) = run.table(node).rows(number, number + 1)
    used = sum(row.blocks)
    alike, _ = candidates(run, node, used, like=number)
    winner = next(candidate for candidate in alike if candidate.number == number)
    beaten = [candidate for candidate in alike if candidate.fate == "duplicate"]
    return winner, beaten


def ancestor(run: Run, top: int, number: int, node: int) -> int:
    """Return the row of `node`, somewhere below `top`, that row `number` of `top` was built on."""
    if not run.has_partitions:
        return _ancestor_by_origins(run, top, number, node)

    # The part of the row's forest that lies below the node tells which row that was.
    nice = run.nice
    table = run.table(top)
    (row,) = table.rows(number, number + 1)
    used_at_top = sum(row.blocks)
    forest = np.array(table.forest(number), dtype=np.int64)
    in_forest = set(run.graph.ends[forest].ravel().tolist())
    in_forest.update(run.graph.terminals)
    for vertex in nice.vertices(top):
        if (used_at_top >> int(nice.slot[vertex])) & 1:
            in_forest.add(vertex)

    used = sum(1 << int(nice.slot[vertex]) for vertex in nice.vertices(node) if vertex in in_forest)
    edges_below = np.intersect1d(forest, nice.below(node, Kind.EDGE))
    cost = int(run.queue.weights[edges_below].sum())
    return _row_with(run.table(node), used, cost, edges_below.tolist())


def _ancestor_by_origins(run: Run, top: int, number: int, node: int) -> int:
    """Follow a row's sources down to `node`, one node at a time.

    Rows of the representation `connections` need this, since they buy an edge only some way above
    the node that introduces it.
    """
    current = top
    while current != node:
        winner, _ = origin(run, current, number)
        current, number = next(
            (child, source)
            for child, source in winner.sources
            if run.nice.first[child] <= node <= child
        )
    return number


def _row_with(table: Table, used: int, cost: int, edges: list[int]) -> int:
    """Find the row with these used slots and this cost. The sorted `edges` settle a tie."""
    span = span_of(table, used)
    costs = table.costs()[span.start : span.stop]
    numbers: list[int] = (span.start + np.flatnonzero(costs == cost)).tolist()
    if len(numbers) == 1:
        return numbers[0]
    return next(number for number in numbers if sorted(table.forest(number)) == edges)

"""Makes one group of a table of connection-based rows; see `partitions/connections.py`."""

import numpy as np

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.basis import extend_basis, is_complete, open_basis
from solver.problems.steiner.bagdp.bucket import empty_bucket, make_room, offer, sort_bucket
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.groups import range_of
from solver.problems.steiner.bagdp.journal import NO_ROW, drop, drop_candidate, propose
from solver.problems.steiner.bagdp.partitions.connections import (
    NO_LINK,
    Connections,
    cheapest_link,
    contracted,
    new_link,
    rank_of,
    spanning_forest,
    undercuts,
    with_link,
)
from solver.problems.steiner.bagdp.partitions.pool import RIGHT
from solver.problems.steiner.bagdp.partitions.union_find import SINGLETONS
from solver.problems.steiner.bagdp.steps import leaf_rows
from solver.problems.steiner.bagdp.storage import Array, Record, Reduction, Scratch, Status, Store
from solver.problems.steiner.bagdp.table_reduction import wants_reduction
from solver.problems.steiner.bagdp.trail import NOTHING
from solver.runtime.jit import helper, integer, is_raised, subroutine


def fill_bucket(
    partitions: Connections,
    rules: Record,
    step: Record,
    group: Record,
    store: Store,
    scratch: Scratch,
) -> Status:
    left = store.rows[range_of(store.groups, group.left)]
    right = store.rows[range_of(store.groups, group.right)]
    group.top = partitions.singletons()
    if not make_room(scratch, len(left) + len(right)):
        return Status.NEEDS_CANDIDATES
    status = Status.FINE
    if step.kind == Kind.EDGE:
        _edge_rows(scratch, partitions, left, step)
    elif step.kind == Kind.FORGET:
        _forget_rows(scratch, partitions, left, right, step, group.used)
    elif step.kind == Kind.JOIN:
        status = _join_rows(scratch, partitions, left, right)
    else:
        leaf_rows(scratch, group.top)
    if status != Status.FINE or partitions.is_full():
        return status
    sort_bucket(scratch)
    _drop_undercut(scratch, partitions)
    if not step.defers and wants_reduction(rules, scratch.bucket.kept, group.used):
        return _keep_contributors(scratch, partitions, rules.reduction == Reduction.BY_LEVEL)
    return Status.FINE


@helper
def _edge_rows(scratch: Scratch, forests: Connections, rows: Array, step: Record) -> None:
    """The edge becomes one more link on offer, so no row is added and none is paid for."""
    words, rank = forests.pool.words, forests.rank_of[step.edge]
    words[RIGHT, 0] = new_link(rank, integer(step.slot), integer(step.other))
    words[RIGHT, 1] = NO_LINK
    for i, row in enumerate(rows):
        forest = spanning_forest(forests.pool, integer(row.partition), integer(RIGHT))
        propose(scratch, forest, row.cost, integer(row.trail), integer(NOTHING), i, NO_ROW)


@helper
def _forget_rows(
    scratch: Scratch, forests: Connections, unused: Array, rows: Array, step: Record, used: int
) -> None:
    """The vertex has all its links now, and some minimum spanning tree takes the cheapest."""
    for i, row in enumerate(unused):
        propose(scratch, row.partition, row.cost, integer(row.trail), integer(NOTHING), i, NO_ROW)
    slot = integer(step.slot)
    for j, row in enumerate(rows):
        link = cheapest_link(forests.pool, integer(row.partition), slot)
        if link != NO_LINK:
            forest = contracted(forests.pool, integer(row.partition), link, slot)
            cost = row.cost + forests.weight_of[rank_of(link)]
            propose(
                scratch,
                forest,
                cost,
                integer(row.trail),
                ~forests.edge_of[rank_of(link)],
                NO_ROW,
                j,
            )
        elif step.closed and used == 0:
            propose(
                scratch, row.partition, row.cost, integer(row.trail), integer(NOTHING), NO_ROW, j
            )
        else:
            drop(scratch, Figure.STRANDED, row.partition, row.cost, NO_ROW, j)


@helper
def _join_rows(scratch: Scratch, forests: Connections, left: Array, right: Array) -> Status:
    for i, a in enumerate(left):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, len(right)):
            return Status.NEEDS_CANDIDATES
        for j, b in enumerate(right):
            forest = spanning_forest(forests.pool, integer(a.partition), integer(b.partition))
            propose(scratch, forest, a.cost + b.cost, integer(a.trail), integer(b.trail), i, j)
    scratch.tally[Figure.POSSIBLE.value] = scratch.tally[Figure.PAIRS.value] = len(left) * len(
        right
    )
    return Status.FINE


@subroutine
def _drop_undercut(scratch: Scratch, forests: Connections) -> None:
    """The thesis's linear reduction: a row goes if a kept one is no dearer in any respect."""
    rows, order, kept = scratch.candidates, scratch.order, 0
    for index in range(scratch.bucket.kept):
        forest, rival = integer(rows[order[index]].partition), 0
        while rival < kept and not undercuts(
            forests, integer(rows[order[rival]].partition), forest
        ):
            rival += 1
        if rival < kept:
            drop_candidate(scratch, Figure.REFINED, order[index])
        else:
            order[kept] = order[index]
            kept += 1
        if is_raised(scratch.flag):
            break
    scratch.bucket.kept = kept


@subroutine
def _keep_contributors(scratch: Scratch, forests: Connections, by_level: bool) -> Status:
    """Spell the rows out as ordinary ones, reduce those, and keep each row that gave one."""
    bucket, notes, count = scratch.bucket, scratch.notes, scratch.bucket.kept
    duplicates, top = scratch.tally[Figure.DUPLICATE.value], SINGLETONS
    for index in range(count):  # the bucket is needed for the ordinary rows
        row, note = scratch.candidates[scratch.order[index]], notes[index]
        note.bound, note.cost, note.next, note.heap = row.partition, row.cost, row.trail, row.extra
        note.alone = True
    empty_bucket(scratch)
    for index in range(count):
        links, link_count = forests.pool.words[notes[index].bound], 0
        while links[link_count] != NO_LINK:
            top, link_count = with_link(top, links[link_count]), link_count + 1
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, 1 << link_count):
            return Status.NEEDS_CANDIDATES
        for bought in range(1 << link_count):
            partition, cost = SINGLETONS, notes[index].cost
            for link in range(link_count):
                if bought >> link & 1:
                    partition = with_link(partition, links[link])
                    cost += forests.weight_of[rank_of(links[link])]
            offer(scratch, partition, cost, index, integer(NOTHING))
    sort_bucket(scratch)
    if not open_basis(scratch, top, by_level, bucket.kept):
        return Status.NEEDS_MATRIX
    for index in range(bucket.kept):
        row = scratch.candidates[scratch.order[index]]
        if is_complete(scratch) or is_raised(scratch.flag):
            break
        if extend_basis(scratch, np.uint64(row.partition)):
            notes[row.trail].alone = False
    scratch.tally[Figure.DUPLICATE.value], bucket.kept = duplicates, 0
    for index in range(count):
        row, note = scratch.candidates[bucket.kept], notes[index]
        if note.alone:
            drop(scratch, Figure.DEPENDENT, note.bound, note.cost, NO_ROW, NO_ROW)
            continue
        row.partition, row.cost, row.trail, row.extra = note.bound, note.cost, note.next, note.heap
        scratch.order[bucket.kept] = bucket.kept
        bucket.kept += 1
    return Status.FINE

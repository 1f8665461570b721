"""These steps make one group of a table for the representation `connections`.

Such a row has no partition. Its field `partition` numbers a set of *links*, which are edges that
it could still buy between the vertices of the bag. Its cost pays only for attaching the forgotten
vertices. `partitions/connections.py` says more. See van der Graaff, "Dynamic programming on Nice
Tree Decompositions", section 4.9.
"""

import numpy as np

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.basis import extend_basis, is_complete, open_basis
from solver.problems.steiner.bagdp.bucket import empty_bucket, make_room, offer, sort_bucket
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.forests import NOTHING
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
from solver.problems.steiner.bagdp.steps import leaf_rows
from solver.problems.steiner.bagdp.storage import Array, Record, Reduction, Scratch, Status, Store
from solver.problems.steiner.bagdp.table_reduction import wants_reduction
from solver.problems.steiner.packed_partitions import SINGLETONS
from solver.runtime.jit import helper, integer, is_raised, subroutine


def fill_bucket(
    partitions: Connections,
    rules: Record,
    step: Record,
    group: Record,
    store: Store,
    scratch: Scratch,
) -> Status:
    """Leave the rows of a pending group in the bucket. `queue_loop.py` has this compiled."""
    left = store.rows[range_of(store.groups, group.left)]
    right = store.rows[range_of(store.groups, group.right)]
    group.top = partitions.singletons()  # These steps have no use for a top.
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
        by_level = rules.reduction == Reduction.BY_LEVEL
        return _keep_contributors(scratch, partitions, by_level)
    return Status.FINE


@helper
def _edge_rows(scratch: Scratch, link_sets: Connections, rows: Array, step: Record) -> None:
    """Give each row the edge as one more link. No row is added, and nothing is paid yet."""
    # The working entry RIGHT of the pool becomes a set with just this link.
    words = link_sets.pool.words
    rank = link_sets.rank_of[step.edge]
    words[RIGHT, 0] = new_link(rank, integer(step.slot), integer(step.other))
    words[RIGHT, 1] = NO_LINK
    for index, row in enumerate(rows):
        links = spanning_forest(link_sets.pool, integer(row.partition), integer(RIGHT))
        propose(scratch, links, row.cost, integer(row.forest), integer(NOTHING), index, NO_ROW)


@helper
def _forget_rows(
    scratch: Scratch,
    link_sets: Connections,
    rows_without: Array,
    rows_with: Array,
    step: Record,
    used: int,
) -> None:
    """Keep the rows without the forgotten vertex, and let each row with it buy its cheapest link.

    The vertex will get no more links, and some minimum spanning tree has the cheapest link of any
    one vertex. A vertex with no link can never be attached, so it has to finish the tree.
    """
    nothing = integer(NOTHING)
    for index, row in enumerate(rows_without):
        propose(scratch, row.partition, row.cost, integer(row.forest), nothing, index, NO_ROW)
    slot = integer(step.slot)
    for index, row in enumerate(rows_with):
        forest = integer(row.forest)
        link = cheapest_link(link_sets.pool, integer(row.partition), slot)
        if link != NO_LINK:
            links = contracted(link_sets.pool, integer(row.partition), link, slot)
            cost = row.cost + link_sets.weight_of[rank_of(link)]
            edge = link_sets.edge_of[rank_of(link)]
            propose(scratch, links, cost, forest, ~edge, NO_ROW, index)
        elif step.closed and used == 0:
            propose(scratch, row.partition, row.cost, forest, nothing, NO_ROW, index)
        else:
            drop(scratch, Figure.STRANDED, row.partition, row.cost, NO_ROW, index)


@helper
def _join_rows(
    scratch: Scratch, link_sets: Connections, left_rows: Array, right_rows: Array
) -> Status:
    """For every pair of rows, add the costs and keep a minimum spanning forest of their links."""
    pool = link_sets.pool
    for i, left in enumerate(left_rows):
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, len(right_rows)):
            return Status.NEEDS_CANDIDATES
        for j, right in enumerate(right_rows):
            links = spanning_forest(pool, integer(left.partition), integer(right.partition))
            cost = left.cost + right.cost
            propose(scratch, links, cost, integer(left.forest), integer(right.forest), i, j)
    pairs = len(left_rows) * len(right_rows)
    scratch.tally[Figure.POSSIBLE.value] = pairs
    scratch.tally[Figure.PAIRS.value] = pairs
    return Status.FINE


@subroutine
def _drop_undercut(scratch: Scratch, link_sets: Connections) -> None:
    """Drop each row that an earlier row, which has paid no more, undercuts.

    The earlier row can connect whatever this one can, with links that are no dearer, so it is at
    least as good in every tree. This is the linear reduction of van der Graaff, section 4.9.
    """
    rows = scratch.candidates
    order = scratch.order
    kept = 0
    for index in range(scratch.bucket.kept):
        links = integer(rows[order[index]].partition)
        rival = 0
        while rival < kept:
            rival_links = integer(rows[order[rival]].partition)
            if undercuts(link_sets, rival_links, links):
                break
            rival += 1
        if rival < kept:
            drop_candidate(scratch, Figure.REFINED, order[index])
        else:
            order[kept] = order[index]
            kept += 1
        if is_raised(scratch.stop_flag):
            break
    scratch.bucket.kept = kept


@subroutine
def _keep_contributors(scratch: Scratch, link_sets: Connections, by_level: bool) -> Status:
    """Spell the rows out as ordinary rows, reduce those, and keep each row that gave a survivor.

    A row stands for one ordinary row for each subset of its links. The ordinary rows that survive
    table reduction represent all the others, so a row that gave none of them is not needed (van
    der Graaff, section 4.9).
    """
    bucket = scratch.bucket
    notes = scratch.notes
    count = bucket.kept
    duplicates = scratch.tally[Figure.DUPLICATE.value]

    # The bucket is needed for the ordinary rows, so the rows wait in the fields of the notes.
    # A note is marked `alone` for as long as its row has given no survivor.
    for index in range(count):
        row = scratch.candidates[scratch.order[index]]
        note = notes[index]
        note.bound = row.partition
        note.cost = row.cost
        note.next = row.forest
        note.heap = row.addition
        note.alone = True
    empty_bucket(scratch)

    # Spell them out. In place of a forest, an ordinary row has the index of the row that gave it.
    top = SINGLETONS
    for index in range(count):
        links = link_sets.pool.words[notes[index].bound]
        link_count = 0
        while links[link_count] != NO_LINK:
            top = with_link(top, links[link_count])
            link_count += 1
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, 1 << link_count):
            return Status.NEEDS_CANDIDATES
        for bought in range(1 << link_count):
            partition = SINGLETONS
            cost = notes[index].cost
            for link in range(link_count):
                if (bought >> link) & 1:
                    partition = with_link(partition, links[link])
                    cost += link_sets.weight_of[rank_of(links[link])]
            offer(scratch, partition, cost, index, integer(NOTHING))

    # Reduce the ordinary rows.
    sort_bucket(scratch)
    if not open_basis(scratch, top, by_level, bucket.kept):
        return Status.NEEDS_MATRIX
    for index in range(bucket.kept):
        row = scratch.candidates[scratch.order[index]]
        if is_complete(scratch) or is_raised(scratch.stop_flag):
            break
        if extend_basis(scratch, np.uint64(row.partition)):
            notes[row.forest].alone = False

    # Put the rows that gave a survivor back. Duplicates among the ordinary rows do not count.
    scratch.tally[Figure.DUPLICATE.value] = duplicates
    bucket.kept = 0
    for index in range(count):
        note = notes[index]
        if note.alone:
            drop(scratch, Figure.DEPENDENT, note.bound, note.cost, NO_ROW, NO_ROW)
            continue
        row = scratch.candidates[bucket.kept]
        row.partition = note.bound
        row.cost = note.cost
        row.forest = note.next
        row.addition = note.heap
        scratch.order[bucket.kept] = bucket.kept
        bucket.kept += 1
    return Status.FINE

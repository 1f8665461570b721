"""Makes one group of a table from its children's groups, for any kind of partition."""

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.joins import bounded_join, lattice_join, plain_join, sorted_join
from solver.problems.steiner.bagdp.pairs import Sides, connection_limits, take_notes
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.steps import edge_rows, forget_rows, leaf_rows
from solver.problems.steiner.bagdp.storage import (
    NO_GROUP,
    Array,
    Join,
    Record,
    Scratch,
    Status,
    Store,
)
from solver.problems.steiner.bagdp.table_reduction import thin_out, wants_reduction
from solver.runtime.jit import helper, inlined, integer


@helper
def range_of(groups: Array, index: int) -> slice:
    if index == NO_GROUP:
        return slice(0, 0)
    return slice(groups[index].start, groups[index].start + groups[index].size)


def fill_bucket(
    partitions: Partitions,
    rules: Record,
    step: Record,
    group: Record,
    store: Store,
    scratch: Scratch,
) -> Status:
    """Leave the group's rows in the bucket, and set its `top`."""
    left = store.rows[range_of(store.groups, group.left)]
    right = store.rows[range_of(store.groups, group.right)]
    left_top = store.groups[group.left].top if len(left) else partitions.singletons()
    right_top = store.groups[group.right].top if len(right) else partitions.singletons()
    a, b = integer(step.slot), integer(step.other)
    if step.kind == Kind.EDGE:
        has_ends = group.used >> a & group.used >> b & 1
        group.top = partitions.connect(left_top, a, b) if has_ends else left_top
        status = edge_rows(scratch, partitions, left, step, group.used)
    elif step.kind == Kind.FORGET:
        group.top = partitions.merge(partitions.isolate(right_top, a), left_top)
        status = forget_rows(scratch, partitions, left, right, step, group.used)
    elif step.kind == Kind.JOIN:
        group.top = partitions.merge(left_top, right_top)
        least, most = connection_limits(partitions, rules, step, group)
        if len(left) > len(right) and rules.join == Join.SORTED:  # the heap holds the left rows
            left, right, left_top, right_top = right, left, right_top, left_top
            scratch.bucket.is_swapped = True
        sides = Sides(left, right, left_top, right_top, group.top, least, most, rules.cycles != 0)
        status = _join_rows(scratch, partitions, sides, rules, step, group.used)
    else:
        group.top = partitions.singletons()
        status = leaf_rows(scratch, group.top)
    if status != Status.FINE or partitions.is_full():
        return status
    return thin_out(scratch, partitions, rules, step, group)


@inlined
def _join_rows(
    scratch: Scratch, partitions: Partitions, sides: Sides, rules: Record, step: Record, used: int
) -> Status:
    left, right, tally = sides.left, sides.right, scratch.tally
    scratch.bucket.wanted = len(left) + len(right)
    if partitions.is_full():  # and so the top is void
        return Status.NEEDS_POOL
    if scratch.bucket.wanted > len(scratch.notes):
        return Status.NEEDS_CANDIDATES
    take_notes(scratch.notes, partitions, left, step, used)
    take_notes(scratch.notes[len(left) :], partitions, right, step, used)
    possible = len(left) * len(right)
    if rules.join == Join.PLAIN:
        status = plain_join(scratch, partitions, sides)
    elif rules.join == Join.BOUNDED:
        status = bounded_join(scratch, partitions, sides)
    elif rules.join == Join.LATTICE:
        status = lattice_join(scratch, partitions, sides)
    else:
        status = sorted_join(
            scratch, partitions, sides, rules, wants_reduction(rules, possible, used)
        )
    tally[Figure.POSSIBLE.value] = tally[Figure.SKIPPED_BOUND.value] = possible
    for figure in range(Figure.PAIRS.value, Figure.SKIPPED_BOUND.value):
        tally[Figure.SKIPPED_BOUND.value] -= tally[figure]
    return status

"""This module makes one group of a table from the groups of the node's children.

A *group* is the rows that use the same vertices. Its *top* is a partition that connects all that
any of its rows does. The code serves every representation of partitions; only the representation
`connections` has steps of its own, in `connection_steps.py`.
"""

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
    """Return where a group's rows lie in `Store.rows`. NO_GROUP has none."""
    if index == NO_GROUP:
        return slice(0, 0)
    group = groups[index]
    return slice(group.start, group.start + group.size)


def fill_bucket(
    partitions: Partitions,
    rules: Record,
    step: Record,
    group: Record,
    store: Store,
    scratch: Scratch,
) -> Status:
    """Leave the rows of a pending group in the bucket, and set the group's top.

    The top goes through the same step as the rows do, and takes every edge. `queue_loop.py` has
    this function compiled.
    """
    left = store.rows[range_of(store.groups, group.left)]
    right = store.rows[range_of(store.groups, group.right)]
    left_top = store.groups[group.left].top if len(left) else partitions.singletons()
    right_top = store.groups[group.right].top if len(right) else partitions.singletons()
    slot = integer(step.slot)
    other = integer(step.other)
    if step.kind == Kind.EDGE:
        uses_both_ends = (group.used >> slot) & (group.used >> other) & 1
        group.top = partitions.connect(left_top, slot, other) if uses_both_ends else left_top
        status = edge_rows(scratch, partitions, left, step, group.used)
    elif step.kind == Kind.FORGET:
        group.top = partitions.merge(partitions.isolate(right_top, slot), left_top)
        status = forget_rows(scratch, partitions, left, right, step, group.used)
    elif step.kind == Kind.JOIN:
        group.top = partitions.merge(left_top, right_top)
        least, most = connection_limits(partitions, rules, step, group)
        if len(left) > len(right) and rules.join == Join.SORTED:
            # That join keeps a heap of the left rows, so the smaller group goes there.
            left, right = right, left
            left_top, right_top = right_top, left_top
            scratch.bucket.is_swapped = True
        detects_cycles = rules.detects_cycles != 0
        sides = Sides(left, right, left_top, right_top, group.top, least, most, detects_cycles)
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
    """Join two groups in the way that the option `join` names, and count the pairs."""
    left = sides.left
    right = sides.right
    scratch.bucket.wanted = len(left) + len(right)
    if partitions.is_full():  # There was no room for the top, so it is not valid.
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
        reduces = wants_reduction(rules, possible, used)
        status = sorted_join(scratch, partitions, sides, rules, reduces)

    # The pairs that were neither merged nor skipped by a rule are those that the join passed over.
    tally = scratch.tally
    tally[Figure.POSSIBLE.value] = possible
    tally[Figure.SKIPPED_BOUND.value] = possible
    for figure in range(Figure.PAIRS.value, Figure.SKIPPED_BOUND.value):
        tally[Figure.SKIPPED_BOUND.value] -= tally[figure]
    return status

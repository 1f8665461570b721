"""The loop over the instruction queue: plan a node's groups, make each, replace the stack's top.

It can return between any two groups, for more room or to stop, and go on where it left off.
"""

from solver.bagdp.bucket import empty_bucket, sort_bucket
from solver.bagdp.partitions import Partitions
from solver.bagdp.plan import plan_groups
from solver.bagdp.reduce import reduce_bucket, wants_reduction
from solver.bagdp.steps import edge_rows, forget_rows, join_rows, leaf_rows
from solver.bagdp.storage import NO_GROUP, PENDING, Array, Record, Scratch, Status, Store
from solver.bagdp.trail import NOTHING
from solver.decomposition.nice import Kind
from solver.jit import helper, is_raised, kernel, nanoseconds


@kernel
def run_queue(
    instructions: Array,
    figures: Array,
    rules: Record,
    store: Store,
    scratch: Scratch,
    partitions: Partitions,
    stop: int,
    duration: int,
) -> int:
    """Run nodes until `stop`, or until `duration` nanoseconds have passed."""
    state = store.state
    started = clock = nanoseconds()
    while state.node < stop:
        step, tally = instructions[state.node], figures[state.node]
        if not state.planned:
            state.next_group = store.bounds[state.height]
            state.planned = plan_groups(store, step)
        status = _make_groups(step, tally, rules, store, scratch, partitions)
        if status == Status.FINE:
            tally.rows = _replace_top(store, step)
            state.node += 1
        previous, clock = clock, nanoseconds()
        tally.nanoseconds += clock - previous
        if status != Status.FINE or clock - started > duration:
            return status.value
    return Status.FINE.value


@helper
def _make_groups(
    step: Record,
    tally: Record,
    rules: Record,
    store: Store,
    scratch: Scratch,
    partitions: Partitions,
) -> Status:
    state, bucket = store.state, scratch.bucket
    while state.next_group < state.planned:
        group = store.groups[state.next_group]
        if group.size == PENDING:
            if is_raised(scratch.flag):
                return Status.STOPPED
            status = _collect(step, group, store, scratch, partitions)
            if status != Status.FINE:
                return status
            sort_bucket(scratch)
            distinct = bucket.count
            if wants_reduction(rules, distinct, group.used):
                status = reduce_bucket(scratch, partitions, group.used)
            if status == Status.FINE:
                status = _commit(group, store, scratch)
            if status != Status.FINE:
                return status
            tally.pairs += bucket.pairs
            tally.stranded += bucket.stranded
            tally.duplicate += bucket.duplicate
            tally.dependent += distinct - bucket.count
        state.next_group += 1
    return Status.FINE


@helper
def _range_of(groups: Array, index: int) -> slice:
    if index == NO_GROUP:
        return slice(0, 0)
    return slice(groups[index].start, groups[index].start + groups[index].size)


@helper
def _collect(
    step: Record, group: Record, store: Store, scratch: Scratch, partitions: Partitions
) -> Status:
    empty_bucket(scratch)
    left = store.rows[_range_of(store.groups, group.left)]
    right = store.rows[_range_of(store.groups, group.right)]
    if step.kind == Kind.EDGE:
        return edge_rows(scratch, partitions, left, step)
    if step.kind == Kind.FORGET:
        return forget_rows(scratch, partitions, left, right, step, group.used)
    if step.kind == Kind.JOIN:
        return join_rows(scratch, partitions, left, right)
    return leaf_rows(scratch, partitions)


@helper
def _commit(group: Record, store: Store, scratch: Scratch) -> Status:
    """Move the bucket into the arena. Only rows that survive this far get a trail entry."""
    state, count = store.state, scratch.bucket.count
    scratch.bucket.wanted = count
    if state.row_count + count > len(store.rows):
        return Status.NEEDS_ROWS
    if state.trail_count + count > len(store.trail):
        return Status.NEEDS_TRAIL
    start, entry = state.row_count, state.trail_count
    for index in range(count):
        candidate, row = scratch.candidates[scratch.order[index]], store.rows[start + index]
        row.partition, row.cost, row.trail = candidate.partition, candidate.cost, candidate.trail
        if candidate.extra != NOTHING:
            store.trail[entry, 0], store.trail[entry, 1] = candidate.trail, candidate.extra
            row.trail = entry
            entry += 1
    group.start, group.size = start, count
    state.row_count, state.trail_count = start + count, entry
    return Status.FINE


@helper
def _replace_top(store: Store, step: Record) -> int:
    """Pop the children's tables and push the planned one. Returns its number of rows."""
    state, groups = store.state, store.groups
    first = store.bounds[state.height]
    if step.kind == Kind.LEAF:
        state.height += 1
    elif step.kind == Kind.JOIN:
        state.height -= 1
    end, rows = store.bounds[state.height - 1], 0
    for index in range(first, state.planned):
        if groups[index].size:
            rows += groups[index].size
            groups[end] = groups[index]
            end += 1
    store.bounds[state.height] = end
    state.planned = 0
    return rows

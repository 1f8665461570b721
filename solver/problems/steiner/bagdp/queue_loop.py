"""This is the kernel that runs the instruction queue, one node after another.

At each node it plans the groups of the new table, makes those that are pending, and puts the table
on the stack in place of the children's. A *group* is the rows that use the same vertices. The
kernel can return between any two groups, for more room or to stop, and later go on from there.

Groups are independent, so at a large node *helper* threads claim some of them. A group's rows do
not depend on who makes it, and so neither does any table or figure. Waking a thread through
Python takes longer than most nodes do, so helpers wait for the next node inside the kernel.
`storage.py` describes the shared words by which the threads work together.
"""

from typing import Any, NamedTuple

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp import connection_steps, groups
from solver.problems.steiner.bagdp.bucket import empty_bucket
from solver.problems.steiner.bagdp.figures import FIGURE_COUNT, Figure
from solver.problems.steiner.bagdp.forests import NOTHING
from solver.problems.steiner.bagdp.group_plan import plan_groups
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.partitions.connections import Connections
from solver.problems.steiner.bagdp.storage import (
    AWAKE,
    BUSY,
    CLAIMED,
    FOREST_COUNT,
    OPEN,
    PENDING,
    RETIRED,
    ROW_COUNT,
    Array,
    Record,
    Scratch,
    Status,
    Store,
)
from solver.runtime.jit import (
    atomic_add,
    atomic_read,
    chosen_by_type,
    helper,
    inlined,
    integer,
    is_raised,
    kernel,
    nanoseconds,
    subroutine,
)

AS_HELPER = 0  # A thread that passes this as `stop` helps with another thread's nodes.

_PATIENCE_NANOSECONDS = 3_000_000  # A helper returns after so long with nothing to do.
_CLAIMS_PER_NODE = 128  # A shared node's groups are handed out in at most so many batches.


class Program(NamedTuple):
    """A program is what to run, by which rules, and where to count what happens."""

    instructions: Array
    feasible: Array  # see `Queue`
    figures: Array  # (nodes, figures)
    rules: Record


@chosen_by_type
def _fill_bucket(
    partitions: Any, rules: Any, step: Any, group: Any, store: Any, scratch: Any
) -> Any:
    """Choose, while numba compiles, the steps that suit the representation."""
    if partitions.instance_class is Connections:
        return connection_steps.fill_bucket
    return groups.fill_bucket


@kernel
def run_queue(
    program: Program,
    store: Store,
    scratch: Scratch,
    partitions: Partitions,
    stop: int,
    duration: int,
) -> int:
    """Run the nodes before `stop`, or as many as take `duration` nanoseconds. Return a `Status`.

    Helpers come in through this kernel too, so that the steps are compiled only once.
    """
    if stop == AS_HELPER:
        return _assist(program, store, scratch, partitions).value
    state = store.state
    rules = program.rules
    started = nanoseconds()
    clock = started
    while state.node < stop:
        step = program.instructions[state.node]
        figures = program.figures[state.node]
        if not state.is_planned:
            plan_groups(store, step, program.feasible, figures)

        has_helpers = atomic_read(store.shared, AWAKE) != 0
        is_worth_waking = rules.helpers != 0 and state.work > rules.worth_waking
        if is_worth_waking and not has_helpers and not state.has_asked_for_help:
            state.has_asked_for_help = True
            status = Status.NEEDS_HELP
        else:
            state.has_asked_for_help = False
            is_shared = integer(has_helpers and state.work > rules.worth_sharing)
            status = _make_table(program, store, scratch, partitions, is_shared)
        if status == Status.FINE:
            figures[Figure.ROWS.value] = _replace_children(store, step)
            state.node += 1

        previous = clock
        clock = nanoseconds()
        figures[Figure.NANOSECONDS.value] += clock - previous
        if status != Status.FINE or clock - started > duration:
            return status.value
    return Status.FINE.value


@inlined
def _make_table(
    program: Program, store: Store, scratch: Scratch, partitions: Partitions, is_shared: int
) -> Status:
    """Make all pending groups of the node, together with the helpers if it `is_shared`."""
    shared = store.shared
    if is_shared:
        shared[CLAIMED] = 0
        atomic_add(shared, OPEN, 1)  # Now it is odd, and helpers may come in.
        status = _make_groups(program, store, scratch, partitions, is_shared)
        atomic_add(shared, OPEN, 1)
        while atomic_read(shared, BUSY):
            pass
        if status != Status.FINE:
            return status
    # After a shared pass, this makes the groups that a helper had no room for.
    shared[CLAIMED] = 0
    not_shared = integer(0)
    return _make_groups(program, store, scratch, partitions, not_shared)


@inlined
def _assist(program: Program, store: Store, scratch: Scratch, partitions: Partitions) -> Status:
    """Help with each node that is opened, until told to return or left idle for too long."""
    shared = store.shared
    last_opening = 0
    idle_since = nanoseconds()
    while not atomic_read(shared, RETIRED) and nanoseconds() - idle_since < _PATIENCE_NANOSECONDS:
        opening = atomic_read(shared, OPEN)
        is_open = opening & 1
        if is_open and opening != last_opening:
            last_opening = opening
            status = Status.FINE
            atomic_add(shared, BUSY, 1)
            # The node may have closed before this thread was counted as busy.
            if atomic_read(shared, OPEN) == opening:
                is_shared = integer(1)
                status = _make_groups(program, store, scratch, partitions, is_shared)
            atomic_add(shared, BUSY, -1)
            # A helper sees only to its own arrays, and leaves the store to the main thread.
            if status in (Status.NEEDS_CANDIDATES, Status.NEEDS_MATRIX):
                return status
            idle_since = nanoseconds()
    return Status.FINE


@subroutine
def _make_groups(
    program: Program, store: Store, scratch: Scratch, partitions: Partitions, is_shared: int
) -> Status:
    """Claim pending groups and make them. The last come first, as they tend to be the largest."""
    state = store.state
    step = program.instructions[state.node]
    count = state.planned_end - store.table_starts[state.height]
    batch_size = 1 + (count // _CLAIMS_PER_NODE if is_shared else count)
    status = Status.FINE
    first = 0
    while status == Status.FINE and first < count:
        first = atomic_add(store.shared, CLAIMED, batch_size)
        for claim in range(first, min(first + batch_size, count)):
            group = store.groups[state.planned_end - 1 - claim]
            if status == Status.FINE and group.size == PENDING:
                status = _make_group(program.rules, step, group, store, scratch, partitions)
    for figure in range(FIGURE_COUNT):
        if scratch.total[figure]:
            atomic_add(program.figures[state.node], figure, scratch.total[figure])
            scratch.total[figure] = 0
    return status


@inlined
def _make_group(
    rules: Record,
    step: Record,
    group: Record,
    store: Store,
    scratch: Scratch,
    partitions: Partitions,
) -> Status:
    """Make one group. If that fails, it stays pending and none of its figures are counted."""
    empty_bucket(scratch)
    scratch.bucket.recorded = 0
    scratch.bucket.is_swapped = 0
    for figure in range(FIGURE_COUNT):
        scratch.tally[figure] = 0
    status = _fill_bucket(partitions, rules, step, group, store, scratch)
    if is_raised(scratch.stop_flag):
        return Status.STOPPED
    if partitions.is_full():
        return Status.NEEDS_POOL
    if status == Status.FINE:
        status = _store_rows(group, store, scratch)
    if status == Status.FINE:
        for figure in range(FIGURE_COUNT):
            scratch.total[figure] += scratch.tally[figure]
    return status


@helper
def _store_rows(group: Record, store: Store, scratch: Scratch) -> Status:
    """Move the kept candidates from the bucket into the store, as the rows of the group.

    A candidate that adds to a forest gets its entry in `store.forests` only now, so the many
    candidates that were dropped take no room there.
    """
    count = scratch.bucket.kept
    scratch.bucket.wanted = count
    new_forests = 0
    for index in range(count):
        adds_to_forest = scratch.candidates[scratch.order[index]].addition != NOTHING
        new_forests += adds_to_forest
    start = atomic_add(store.shared, ROW_COUNT, count)
    if start + count > len(store.rows):
        return Status.NEEDS_ROWS
    entry = atomic_add(store.shared, FOREST_COUNT, new_forests) if new_forests else 0
    if entry + new_forests > len(store.forests):
        return Status.NEEDS_FORESTS

    for index in range(count):
        candidate = scratch.candidates[scratch.order[index]]
        row = store.rows[start + index]
        row.partition = candidate.partition
        row.cost = candidate.cost
        row.forest = candidate.forest
        if candidate.addition != NOTHING:
            store.forests[entry, 0] = candidate.forest
            store.forests[entry, 1] = candidate.addition
            row.forest = entry
            entry += 1
    group.start = start
    group.size = count
    store.pairs_of[group.used] = scratch.tally[Figure.PAIRS.value]
    return Status.FINE


@helper
def _replace_children(store: Store, step: Record) -> int:
    """Pop the children's tables and push the new one, less its empty groups. Count its rows."""
    state = store.state
    all_groups = store.groups
    planned_start = store.table_starts[state.height]
    if step.kind == Kind.LEAF:
        state.height += 1
    elif step.kind == Kind.JOIN:
        state.height -= 1
    end = store.table_starts[state.height - 1]
    row_count = 0
    for index in range(planned_start, state.planned_end):
        if all_groups[index].size:
            row_count += all_groups[index].size
            all_groups[end] = all_groups[index]
            end += 1
    store.table_starts[state.height] = end
    state.is_planned = False
    return row_count

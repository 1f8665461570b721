"""The loop over the instruction queue: plan a node's groups, make each, replace the stack's top.

It can return between any two groups, for more room or to stop, and go on where it left off.

Groups are independent, so on a large node helper threads claim some of them. A group's rows do
not depend on who makes it, and so neither does any table or figure. Waking a thread through
Python takes longer than most nodes do, so helpers wait for the next one inside their kernel.
"""

from typing import Any, NamedTuple

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp import connection_steps, groups
from solver.problems.steiner.bagdp.bucket import empty_bucket
from solver.problems.steiner.bagdp.figures import FIGURE_COUNT, Figure
from solver.problems.steiner.bagdp.group_plan import plan_groups
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.partitions.connections import Connections
from solver.problems.steiner.bagdp.storage import (
    AWAKE,
    BUSY,
    CLAIMED,
    OPEN,
    PENDING,
    RETIRED,
    ROW_COUNT,
    TRAIL_COUNT,
    Array,
    Record,
    Scratch,
    Status,
    Store,
)
from solver.problems.steiner.bagdp.trail import NOTHING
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

_PATIENCE_NANOSECONDS = 3_000_000  # of a helper with nothing to do
_CLAIMS_PER_NODE = 128


class Program(NamedTuple):
    instructions: Array
    feasible: Array
    figures: Array  # (nodes, figures)
    rules: Record


@chosen_by_type
def _fill_bucket(
    partitions: Any, rules: Any, step: Any, group: Any, store: Any, scratch: Any
) -> Any:
    return (connection_steps if partitions.instance_class is Connections else groups).fill_bucket


@kernel
def run_queue(
    program: Program,
    store: Store,
    scratch: Scratch,
    partitions: Partitions,
    stop: int,
    duration: int,
) -> int:
    """Run nodes until `stop`, or for `duration` nanoseconds. With a `stop` of 0, be a helper."""
    if not stop:
        return _assist(program, store, scratch, partitions).value
    state, rules = store.state, program.rules
    started = clock = nanoseconds()
    while state.node < stop:
        step, figures = program.instructions[state.node], program.figures[state.node]
        if not state.is_planned:
            plan_groups(store, step, program.feasible, figures)
        is_alone = not atomic_read(store.shared, AWAKE)
        if is_alone and rules.helpers and state.work > rules.worth_waking and not state.has_called:
            status, state.has_called = Status.NEEDS_HELP, True
        else:
            state.has_called = False
            shares = integer(not is_alone and state.work > rules.worth_sharing)
            status = _make_table(program, store, scratch, partitions, shares)
        if status == Status.FINE:
            figures[Figure.ROWS.value] = _replace_top(store, step)
            state.node += 1
        previous, clock = clock, nanoseconds()
        figures[Figure.NANOSECONDS.value] += clock - previous
        if status != Status.FINE or clock - started > duration:
            return status.value
    return Status.FINE.value


@inlined
def _make_table(
    program: Program, store: Store, scratch: Scratch, partitions: Partitions, shares: int
) -> Status:
    shared, alone = store.shared, integer(0)
    if shares:
        shared[CLAIMED] = 0
        atomic_add(shared, OPEN, 1)  # odd while helpers may come in
        status = _make_groups(program, store, scratch, partitions, shares)
        atomic_add(shared, OPEN, 1)
        while atomic_read(shared, BUSY):
            pass
        if status != Status.FINE:
            return status
    # This also picks up what a helper had no room for.
    shared[CLAIMED] = 0
    return _make_groups(program, store, scratch, partitions, alone)


@inlined
def _assist(program: Program, store: Store, scratch: Scratch, partitions: Partitions) -> Status:
    shared, served, idle_since = store.shared, 0, nanoseconds()
    while not atomic_read(shared, RETIRED) and nanoseconds() - idle_since < _PATIENCE_NANOSECONDS:
        opening = atomic_read(shared, OPEN)
        if opening & 1 and opening != served:
            status, served = Status.FINE, opening
            atomic_add(shared, BUSY, 1)
            if atomic_read(shared, OPEN) == opening:
                status = _make_groups(program, store, scratch, partitions, integer(1))
            atomic_add(shared, BUSY, -1)
            if status in (Status.NEEDS_CANDIDATES, Status.NEEDS_MATRIX):
                return status
            idle_since = nanoseconds()
    return Status.FINE


@subroutine
def _make_groups(
    program: Program, store: Store, scratch: Scratch, partitions: Partitions, shares: int
) -> Status:
    """Claim and make pending groups, from the last, which tend to be the largest."""
    state, status = store.state, Status.FINE
    step, count = program.instructions[state.node], state.planned - store.bounds[state.height]
    batch = 1 + (count // _CLAIMS_PER_NODE if shares else count)
    first = 0
    while status == Status.FINE and first < count:
        first = atomic_add(store.shared, CLAIMED, batch)
        for claim in range(first, min(first + batch, count)):
            group = store.groups[state.planned - 1 - claim]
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
    empty_bucket(scratch)
    scratch.bucket.recorded = scratch.bucket.is_swapped = 0
    for figure in range(FIGURE_COUNT):
        scratch.tally[figure] = 0
    status = _fill_bucket(partitions, rules, step, group, store, scratch)
    if is_raised(scratch.flag):
        return Status.STOPPED
    if partitions.is_full():
        return Status.NEEDS_POOL
    if status == Status.FINE:
        status = _commit(group, store, scratch)
    if status == Status.FINE:
        for figure in range(FIGURE_COUNT):
            scratch.total[figure] += scratch.tally[figure]
    return status


@helper
def _commit(group: Record, store: Store, scratch: Scratch) -> Status:
    """Move the bucket into the arena. Only rows that survive this far get a trail entry."""
    scratch.bucket.wanted = count = scratch.bucket.kept
    entries = 0
    for index in range(count):
        entries += scratch.candidates[scratch.order[index]].extra != NOTHING
    start = atomic_add(store.shared, ROW_COUNT, count)
    if start + count > len(store.rows):
        return Status.NEEDS_ROWS
    entry = atomic_add(store.shared, TRAIL_COUNT, entries) if entries else 0
    if entry + entries > len(store.trail):
        return Status.NEEDS_TRAIL
    for index in range(count):
        candidate, row = scratch.candidates[scratch.order[index]], store.rows[start + index]
        row.partition, row.cost, row.trail = candidate.partition, candidate.cost, candidate.trail
        if candidate.extra != NOTHING:
            store.trail[entry, 0], store.trail[entry, 1] = candidate.trail, candidate.extra
            row.trail = entry
            entry += 1
    group.start, group.size = start, count
    store.pairs_of[group.used] = scratch.tally[Figure.PAIRS.value]
    return Status.FINE


@helper
def _replace_top(store: Store, step: Record) -> int:
    """Pop the children's tables and push the planned one. Returns its number of rows."""
    state, table = store.state, store.groups
    first = store.bounds[state.height]
    if step.kind == Kind.LEAF:
        state.height += 1
    elif step.kind == Kind.JOIN:
        state.height -= 1
    end, rows = store.bounds[state.height - 1], 0
    for index in range(first, state.planned):
        if table[index].size:
            rows += table[index].size
            table[end] = table[index]
            end += 1
    store.bounds[state.height] = end
    state.is_planned = False
    return rows

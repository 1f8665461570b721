"""This is the Python side of the compiled engine. `Engine` in `interface.py` describes its methods.

The work is done by the kernel `run_queue`. That returns every few milliseconds, and whenever it
needs more room or more threads. This module supplies what it needs, and calls it again.
"""

from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np

from solver.decomposition.nice import Kind
from solver.dp.run import Records
from solver.options import Options
from solver.problems.steiner.bagcommon.instructions import Queue
from solver.problems.steiner.bagcommon.tables import MOST_EVENTS, Event, Table
from solver.problems.steiner.bagdp.arena import Arena
from solver.problems.steiner.bagdp.figures import Figure, as_matrix, blank_figures
from solver.problems.steiner.bagdp.helper_threads import HelperThreads
from solver.problems.steiner.bagdp.journal import OFFERED
from solver.problems.steiner.bagdp.kernel_table import KernelTable, decoded
from solver.problems.steiner.bagdp.queue_loop import AS_HELPER, Program, run_queue
from solver.problems.steiner.bagdp.storage import (
    JOURNAL_ENTRY,
    ROW,
    RULES,
    Array,
    Join,
    Record,
    Reduction,
    Status,
    new_record,
)
from solver.runtime.supervisor import Supervisor, usable_cores

SLICE_NANOSECONDS = 5_000_000  # The kernel returns at the first end of a node after this long.

# A node with more rows or pairs than this is worth waking the helper threads for.
WORTH_WAKING = 4000
# One with more than this is worth sharing with helpers that are awake already.
WORTH_SHARING = 300

_MAIN_THREAD = 0  # The helpers are numbered from 1.


def _rules_for(options: Options, helpers: int) -> Record:
    """Put the options into a record that the kernels can read."""
    rules = new_record(RULES)
    rules.reduction = Reduction[str(options["table-reduction"]).upper().replace("-", "_")]
    rules.join = Join[str(options["join"]).upper()]
    rules.refinement = options["refinement"]
    rules.detects_cycles = options["cycle-detection"]
    rules.helpers = helpers
    rules.worth_waking = WORTH_WAKING
    rules.worth_sharing = WORTH_SHARING
    return rules


class KernelEngine:
    bytes_per_row = ROW.itemsize

    def __init__(self, queue: Queue, options: Options, supervisor: Supervisor) -> None:
        self._queue = queue
        self._supervisor = supervisor
        self._helper_threads = HelperThreads()
        representation = str(options["representation"])
        self._arena = Arena(queue, representation, supervisor, self._helper_threads.rest)
        # Helpers spin while they wait, so more threads than cores only get in the way.
        threads = min(supervisor.threads, usable_cores())
        if hasattr(self._arena.partitions, "pool"):
            threads = 1  # Threads cannot share a pool of partitions.
        self._rules = _rules_for(options, helpers=threads - 1)
        self._scratches = [self._arena.new_scratch() for _ in range(threads)]

    @property
    def reached(self) -> int:
        return int(self._arena.store.state.node)

    def restore(self, tables: Sequence[Table]) -> None:
        self._arena.restore([cast(KernelTable, table).snapshot for table in tables])

    def pairs_by_group(self) -> Array:
        return self._arena.store.pairs_of.copy()

    def pause(self) -> None:
        self._helper_threads.rest()

    def table(self, level: int) -> Table:
        return KernelTable(self._arena.snapshot(level), self._arena)

    def advance(self, node: int, stop: int, figures: Records) -> int:
        return self._advance(self._queue.instructions, node, stop, figures)

    def _advance(self, instructions: Array, node: int, stop: int, figures: Records) -> int:
        """Call the kernel until it returns without needing anything. Return the next node."""
        program = Program(instructions, self._queue.feasible, as_matrix(figures), self._rules)
        self._arena.store.state.node = node
        duration = SLICE_NANOSECONDS
        while True:
            status = self._call_kernel(program, _MAIN_THREAD, stop, duration)
            if status == Status.FINE:
                return self.reached
            self._supervisor.check()
            if status == Status.NEEDS_HELP:
                self._wake_helpers(program)
            else:
                self._make_room(status, _MAIN_THREAD)
                duration = 0  # Finish just this node, and then let the caller have a look.

    def _wake_helpers(self, program: Program) -> None:
        helpers = range(1, len(self._scratches))
        self._helper_threads.wake(
            self._arena.store.shared,
            [partial(self._assist, program, thread) for thread in helpers],
        )

    def _assist(self, program: Program, thread: int) -> None:
        """Work as a helper, until the kernel finds nothing more to do."""
        while True:
            status = self._call_kernel(program, thread, stop=AS_HELPER, duration=0)
            if status == Status.FINE:
                return
            self._make_room(status, thread)

    def _call_kernel(self, program: Program, thread: int, stop: int, duration: int) -> Status:
        arena = self._arena
        scratch = self._scratches[thread]
        return Status(run_queue(program, arena.store, scratch, arena.partitions, stop, duration))

    def _make_room(self, status: Status, thread: int) -> None:
        self._scratches[thread] = self._arena.make_room(status, self._scratches[thread])

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        journal = np.empty(MOST_EVENTS, JOURNAL_ENTRY)
        helpers = self._rules.helpers
        self._rules.helpers = 0  # Only the main thread has a journal.
        self._use_journal(journal)
        try:
            # Tidying a pool renumbers the partitions, so the node then has to be run again.
            partitions_before = None
            while partitions_before is not self._arena.partitions:
                partitions_before = self._arena.partitions
                self._start_recording(like)
                self.restore(stack)
                just_this_node = self._queue.instructions[node : node + 1]
                self._advance(just_this_node, 0, 1, blank_figures(1))
        finally:
            self._use_journal(np.empty(0, JOURNAL_ENTRY))
            self._rules.helpers = helpers
        recorded = self._scratches[_MAIN_THREAD].bucket.recorded
        return self._events(node, stack, journal[:recorded])

    def _use_journal(self, journal: Array) -> None:
        self._scratches[_MAIN_THREAD] = self._scratches[_MAIN_THREAD]._replace(journal=journal)

    def _start_recording(self, like: tuple[Table, int] | None) -> None:
        """Empty the journal. If a row is given, have only its partition recorded."""
        bucket = self._scratches[_MAIN_THREAD].bucket
        bucket.recorded = 0
        bucket.is_seeking = like is not None
        if like is not None:
            table, number = like
            bucket.sought = table.keys(number, number + 1)[0]

    def _events(self, node: int, stack: Sequence[Table], entries: Array) -> list[Event]:
        """Turn the journal's entries into events."""
        step = self._queue.instructions[node]
        child_masks, _ = stack[0].groups()
        used_below = int(np.bitwise_or.reduce(child_masks))
        used_here = used_below
        if step.kind == Kind.FORGET:
            used_here &= ~(1 << int(step.slot))

        # A skipped pair has no row, and a stranded row still has the forgotten vertex.
        whats = entries["what"]
        is_skipped = (whats >= Figure.SKIPPED_CYCLE) & (whats <= Figure.SKIPPED_BOUND)
        has_row = ~is_skipped
        used = np.where(whats == Figure.STRANDED, used_below, used_here)
        rows = iter(decoded(self._arena.partitions, entries[has_row], used[has_row].tolist()))

        names = [figure.name.lower() for figure in Figure]
        names[OFFERED] = "offered"
        events = []
        for entry, was_skipped in zip(entries.tolist(), is_skipped.tolist(), strict=True):
            key, what, _cost, left, right = entry
            row = None if was_skipped else next(rows)
            events.append(Event(names[what], row, key, left, right))
        return events

    def touch_every_kernel(self) -> None:
        """Make numba compile the kernels that a short run never calls."""
        self.table(0).rows(0, 1)
        self._make_room(Status.NEEDS_FORESTS, _MAIN_THREAD)

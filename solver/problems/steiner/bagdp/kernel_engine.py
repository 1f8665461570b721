"""The compiled engine, as Python sees it."""

from collections.abc import Sequence
from functools import partial
from typing import cast

import numpy as np

from solver.decomposition.nice import Kind
from solver.dp.run import Records
from solver.options import Options
from solver.problems.steiner.bagdp.arena import Arena
from solver.problems.steiner.bagdp.figures import Figure, as_matrix, blank_figures
from solver.problems.steiner.bagdp.helper_threads import HelperThreads
from solver.problems.steiner.bagdp.instructions import Queue
from solver.problems.steiner.bagdp.interface import MOST_EVENTS, Event, Table
from solver.problems.steiner.bagdp.journal import OFFERED
from solver.problems.steiner.bagdp.kernel_table import KernelTable, decoded
from solver.problems.steiner.bagdp.machine import Program, run_queue
from solver.problems.steiner.bagdp.storage import (
    ENTRY,
    ROW,
    RULES,
    Array,
    Join,
    Reduction,
    Status,
    new_record,
)
from solver.runtime.supervisor import Supervisor, usable_cores

SLICE_NANOSECONDS = 5_000_000
# In rows or pairs at one node.
WORTH_WAKING = 4000
WORTH_SHARING = 300


class KernelEngine:
    bytes_per_row = ROW.itemsize

    def __init__(self, queue: Queue, options: Options, supervisor: Supervisor) -> None:
        self._queue, self._supervisor = queue, supervisor
        self._helper_threads = HelperThreads()
        self._arena = Arena(
            queue, str(options["representation"]), supervisor, self._helper_threads.rest
        )
        self._rules = rules = new_record(RULES)
        rules.reduction = Reduction[str(options["table-reduction"]).upper().replace("-", "_")]
        rules.join = Join[str(options["join"]).upper()]
        rules.refinement, rules.cycles = options["refinement"], options["cycle-detection"]
        # A pool of partitions cannot be shared between threads.
        # And helpers spin while they wait, so more of them than cores only get in the way.
        threads = min(supervisor.threads, usable_cores())
        rules.helpers = 0 if hasattr(self._arena.partitions, "pool") else threads - 1
        rules.worth_waking, rules.worth_sharing = WORTH_WAKING, WORTH_SHARING
        self._scratches = [self._arena.new_scratch() for _ in range(1 + rules.helpers)]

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
        arena, queue, duration = self._arena, self._queue, SLICE_NANOSECONDS
        program = Program(instructions, queue.feasible, as_matrix(figures), self._rules)
        arena.store.state.node = node
        while status := self._run(program, 0, stop, duration):
            self._supervisor.check()
            if status == Status.NEEDS_HELP:
                helpers = range(1, len(self._scratches))
                self._helper_threads.wake(
                    arena.store.shared, [partial(self._assist, program, h) for h in helpers]
                )
                continue
            self._scratches[0] = arena.make_room(status, self._scratches[0])
            duration = 0  # finish this node, then let the driver have a look
        return int(arena.store.state.node)

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        arena, bucket, helpers = self._arena, self._scratches[0].bucket, self._rules.helpers
        journal, partitions = np.empty(MOST_EVENTS, ENTRY), None
        self._scratches[0], self._rules.helpers = self._scratches[0]._replace(journal=journal), 0
        try:
            while partitions is not arena.partitions:  # tidying a pool renumbers what is sought
                partitions, bucket.recorded, bucket.is_seeking = (
                    arena.partitions,
                    0,
                    like is not None,
                )
                bucket.sought = like[0].keys(like[1], like[1] + 1)[0] if like else 0
                self.restore(stack)
                self._advance(self._queue.instructions[node : node + 1], 0, 1, blank_figures(1))
        finally:
            self._scratches[0] = self._scratches[0]._replace(journal=journal[:0].copy())
            self._rules.helpers = helpers
        return self._events(node, stack, journal[: bucket.recorded])

    def _events(self, node: int, stack: Sequence[Table], entries: Array) -> list[Event]:
        step, used = self._queue.instructions[node], int(np.bitwise_or.reduce(stack[0].groups()[0]))
        names = [figure.name.lower() for figure in Figure]
        names[OFFERED] = "offered"
        kept = used & ~(1 << int(step.slot)) if step.kind == Kind.FORGET else used
        is_merged = (entries["what"] < Figure.SKIPPED_CYCLE) | (
            entries["what"] > Figure.SKIPPED_BOUND
        )
        masks = np.where(entries["what"] == Figure.STRANDED, used, kept)[is_merged].tolist()
        rows = iter(decoded(self._arena.partitions, entries[is_merged], masks))
        events = [
            Event(names[what], next(rows) if merged else None, key, left, right)
            for (key, what, _, left, right), merged in zip(
                entries.tolist(), is_merged.tolist(), strict=True
            )
        ]
        return events

    def _assist(self, program: Program, thread: int) -> None:
        while status := self._run(program, thread, 0, 0):
            self._scratches[thread] = self._arena.make_room(status, self._scratches[thread])

    def _run(self, program: Program, thread: int, stop: int, duration: int) -> Status:
        arena, scratch = self._arena, self._scratches[thread]
        return Status(run_queue(program, arena.store, scratch, arena.partitions, stop, duration))

    def touch_every_kernel(self) -> None:
        """Make numba compile those that a short run never calls."""
        self.table(0).rows(0, 1)
        self._arena.make_room(Status.NEEDS_TRAIL, self._scratches[0])

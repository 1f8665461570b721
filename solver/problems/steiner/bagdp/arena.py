"""The arena owns the arrays that the kernels work in, which `storage.py` describes.

A kernel never allocates. When an array is full it returns, and the arena clears out what is no
longer used. If that frees too little, the arena grows the array, within the memory limit.
"""

import weakref
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from solver.errors import LimitError
from solver.problems.steiner.bagcommon.instructions import Queue
from solver.problems.steiner.bagdp import forests, representations
from solver.problems.steiner.bagdp.figures import FIGURE_COUNT
from solver.problems.steiner.bagdp.partitions.pool import ALL_ALONE
from solver.problems.steiner.bagdp.storage import (
    BUCKET,
    FOREST_COUNT,
    GROUP,
    JOURNAL_ENTRY,
    NO_GROUP,
    NOTE,
    PENDING,
    ROW,
    ROW_COUNT,
    SHARED_WORDS,
    STATE,
    Array,
    Scratch,
    Status,
    Store,
    new_record,
)
from solver.runtime.jit import kernel
from solver.runtime.supervisor import Supervisor

FIRST_CAPACITY = 2**17  # in rows

_MOST_FORESTS = 2**31 - 1  # A row names its forest in 32 bits.
_CELLS_PER_CANDIDATE = 6  # The hash table has the first power of two from three times as many.
_SPARE_WORDS = 1024
_PADDING = 16  # So many 32-bit numbers fill a cache line.
_UNCHECKED_BYTES = 2**23  # Arrays up to this size are not checked against the memory limit.


@kernel
def copy_groups(groups: Array, order: Array, source: Array, target: Array) -> int:
    """Pack the groups' rows into `target` in this order, and point the groups at the copies.

    Groups that share their rows still do, if they are neighbours in the order. If the order is by
    `start`, then `target` may be `source` itself. Return the number of rows that were copied.
    """
    count = 0
    old_start = -1
    new_start = 0
    for index in order:
        group = groups[index]
        if group.start != old_start:
            old_start = group.start
            new_start = count
            for offset in range(group.size):
                target[count + offset] = source[old_start + offset]
            count += group.size
        group.start = new_start
    return count


class Snapshot:
    """A snapshot is a copy of one table. The arena keeps its rows' forests while it exists."""

    def __init__(self, groups: Array, rows: Array) -> None:
        self.groups = groups
        self.rows = rows


class Arena:
    """An arena holds the `store` with the stack of tables, and the representation `partitions`.

    It calls `before_growing` before it replaces an array of the store, so that other threads can
    be brought to a halt first.
    """

    def __init__(
        self,
        queue: Queue,
        representation: str,
        supervisor: Supervisor,
        before_growing: Callable[[], None],
    ) -> None:
        self._supervisor = supervisor
        self._before_growing = before_growing
        self._snapshots: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        self._pool_ran_out_at: tuple[int, int] | None = None
        self._subsets = 1 << queue.slots  # A table has at most one group for each.
        levels = queue.depth + 1  # The table that is being made lies above the stack.
        self.partitions = representations.new_partitions(representation, queue)
        self.store = Store(
            state=new_record(STATE),
            shared=np.zeros(SHARED_WORDS, np.int64),
            table_starts=np.zeros(levels, np.int64),
            groups=np.empty(levels * self._subsets, GROUP),
            rows=np.empty(FIRST_CAPACITY, ROW),
            forests=np.empty((4 * FIRST_CAPACITY, 2), np.int32),
            group_of=np.full(self._subsets, NO_GROUP, np.int64),
            pairs_of=np.zeros(self._subsets, np.int64),
        )
        self.store.shared[FOREST_COUNT] = forests.NOTHING + 1

    def new_scratch(self) -> Scratch:
        """Make the arrays in which one thread makes its groups."""
        # The small arrays are cut from larger ones, so that no two threads write to one cache line.
        return Scratch(
            bucket=np.zeros(4, BUCKET).view(np.recarray)[1],
            tally=np.zeros(3 * FIGURE_COUNT, np.int64)[FIGURE_COUNT:],
            total=np.zeros(3 * FIGURE_COUNT, np.int64)[FIGURE_COUNT:],
            spare_words=np.empty(_SPARE_WORDS, np.int64),
            matrix=np.empty(FIRST_CAPACITY, np.uint64),
            pivots=np.empty(self._subsets + _PADDING, np.int32),
            journal=np.empty(0, JOURNAL_ENTRY),
            stop_flag=self._supervisor.flag,
            **self._candidate_arrays(FIRST_CAPACITY),
        )

    def make_room(self, status: Status, scratch: Scratch) -> Scratch:
        """Supply the room that a kernel returned for. Return the scratch to go on with."""
        wanted = int(scratch.bucket.wanted)
        if status == Status.NEEDS_CANDIDATES:
            return scratch._replace(**self._candidate_arrays(3 * wanted))
        if status == Status.NEEDS_MATRIX:
            return scratch._replace(matrix=self._allocate(wanted, np.uint64))
        if status == Status.NEEDS_ROWS:
            self._room_for_rows(wanted)
        elif status == Status.NEEDS_FORESTS:
            self._room_for_forests(wanted)
        elif status == Status.NEEDS_POOL:
            self._room_in_pool()
        return scratch

    def snapshot(self, level: int) -> Snapshot:
        """Copy the table at this level of the stack."""
        store = self.store
        groups = store.groups[store.table_starts[level] : store.table_starts[level + 1]].copy()
        # Groups with the same start share their rows, which are copied once.
        _, distinct = np.unique(groups["start"], return_index=True)
        row_count = int(groups["size"][distinct].sum())
        rows = self._allocate(row_count, ROW)
        copy_groups(groups, np.argsort(groups["start"]), store.rows, rows)
        return self.adopt(Snapshot(groups, rows))

    def adopt(self, snapshot: Snapshot) -> Snapshot:
        """Keep the snapshot's forests and partitions valid from now on, and return it."""
        self._snapshots.add(snapshot)
        return snapshot

    def restore(self, snapshots: Sequence[Snapshot]) -> None:
        """Replace the whole stack by these tables, of which the first goes at the bottom."""
        self.store.state.height = 0
        self.store.state.is_planned = False
        self._room_for_rows(sum(len(snapshot.rows) for snapshot in snapshots))
        for snapshot in snapshots:
            self._push(snapshot)

    def _push(self, snapshot: Snapshot) -> None:
        store = self.store
        first_group = store.table_starts[store.state.height]
        first_row = store.shared[ROW_COUNT]
        groups = store.groups[first_group : first_group + len(snapshot.groups)]
        groups[:] = snapshot.groups
        groups["start"] += first_row
        rows = store.rows[first_row : first_row + len(snapshot.rows)]
        rows.view(np.uint8)[:] = snapshot.rows.view(np.uint8)  # Records are slower to copy.
        store.shared[ROW_COUNT] += len(snapshot.rows)
        store.state.height += 1
        store.table_starts[store.state.height] = first_group + len(groups)

    def _live_groups(self) -> Array:
        """Return the groups on the stack, and those of the table that is being made."""
        state = self.store.state
        if state.is_planned:
            return self.store.groups[: state.planned_end]
        return self.store.groups[: self.store.table_starts[state.height]]

    def _live_rows(self) -> list[Array]:
        """Return every array of rows that is still in use: the store's, and each snapshot's."""
        count = self._pack_rows(self.store.rows)
        snapshot_rows = [snapshot.rows for snapshot in self._snapshots]
        return [self.store.rows[:count], *snapshot_rows]

    def _pack_rows(self, target: Array) -> int:
        """Move the rows of the live groups to the front of `target`. Return how many there are."""
        groups = self._live_groups()
        filled = np.flatnonzero(groups["size"] > 0)
        by_start = filled[np.argsort(groups["start"][filled], kind="stable")]
        count = copy_groups(groups, by_start, self.store.rows, target)
        self.store.shared[ROW_COUNT] = count
        return count

    def _room_for_rows(self, wanted: int) -> None:
        """Leave as much free as is in use, so that packing costs a constant for each row."""
        needed = self._pack_rows(self.store.rows) + wanted
        if 2 * needed > len(self.store.rows):
            self._before_growing()
            rows = self._allocate(3 * needed, ROW)
            self._pack_rows(rows)
            self.store = self.store._replace(rows=rows)

    def _room_for_forests(self, wanted: int) -> None:
        """Clear out the forests that no row has, and grow their array if it stays a third full."""
        store = self.store
        row_arrays = self._live_rows()
        # A kernel that found no room has counted beyond the end of the array.
        taken = min(store.shared[FOREST_COUNT], len(store.forests))
        marks = self._allocate(taken, np.int32)
        marks.fill(0)
        for rows in row_arrays:
            forests.mark_rows(rows, marks)
        count = forests.compact_forests(store.forests, marks)
        store.shared[FOREST_COUNT] = count
        for rows in row_arrays:
            forests.renumber_rows(rows, marks)

        # Clearing out takes time for each row too, so with more rows it has to happen less often.
        row_count = sum(len(rows) for rows in row_arrays)
        needed = count + wanted + row_count // 2
        if 3 * needed > len(store.forests):
            capacity = 5 * needed
            if capacity > _MOST_FORESTS:
                raise LimitError("the tables outgrew the limit of 2^31 partial forests")
            self._before_growing()
            grown = self._allocate(2 * capacity, np.int32).reshape(capacity, 2)
            grown[:count] = store.forests[:count]
            self.store = store._replace(forests=grown)

    def _room_in_pool(self) -> None:
        """Clear the partitions that nothing refers to out of the representation's pool."""
        groups = self._live_groups()
        is_pending = groups["size"] == PENDING
        groups["top"][is_pending] = ALL_ALONE  # A pending group has no valid top yet.
        references = [rows["partition"] for rows in self._live_rows()]
        references.append(groups["top"])
        references.extend(snapshot.groups["top"] for snapshot in self._snapshots)

        # If no group was finished since the pool last ran out, clearing it out is not enough.
        progress = (int(self.store.state.node), int(is_pending.sum()))
        is_stuck = progress == self._pool_ran_out_at
        self._pool_ran_out_at = progress
        self.partitions = representations.with_tidy_pool(
            self.partitions, references, is_stuck, self._supervisor
        )

    def _candidate_arrays(self, capacity: int) -> dict[str, Array]:
        """Make those arrays of a scratch that grow with the number of candidates."""
        return {
            "candidates": self._allocate(capacity, ROW),
            "order": self._allocate(capacity, np.int32),
            "cells": self._allocate(_CELLS_PER_CANDIDATE * capacity, np.int32),
            "notes": self._allocate(capacity, NOTE),
        }

    def _allocate(self, count: int, dtype: Any) -> Array:
        size = int(count) * np.dtype(dtype).itemsize
        if size > _UNCHECKED_BYTES:
            self._supervisor.reserve(size)
        return np.empty(count, dtype)

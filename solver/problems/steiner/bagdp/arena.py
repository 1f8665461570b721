"""Owns the kernels' arrays: clears out what is no longer used, and grows them within the limit."""

import weakref
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from solver.errors import LimitError
from solver.problems.steiner.bagdp import representations, trail
from solver.problems.steiner.bagdp.figures import FIGURE_COUNT
from solver.problems.steiner.bagdp.instructions import Queue
from solver.problems.steiner.bagdp.partitions.pool import ALL_ALONE
from solver.problems.steiner.bagdp.storage import (
    BUCKET,
    ENTRY,
    GROUP,
    NO_GROUP,
    NOTE,
    PENDING,
    ROW,
    ROW_COUNT,
    SHARED_WORDS,
    STATE,
    TRAIL_COUNT,
    Array,
    Scratch,
    Status,
    Store,
    new_record,
)
from solver.runtime.jit import kernel
from solver.runtime.supervisor import Supervisor

FIRST_CAPACITY = 2**17
_MOST_ENTRIES = 2**31 - 1


@kernel
def copy_groups(groups: Array, order: Array, source: Array, target: Array) -> int:
    """Pack the groups' rows into `target` in this order, and point the groups at them.

    Neighbours that share rows still do. Sorted by `start`, `target` may be `source` itself.
    """
    count, old_start, new_start = 0, -1, 0
    for index in order:
        group = groups[index]
        if group.start != old_start:
            old_start, new_start = group.start, count
            for offset in range(group.size):
                target[count + offset] = source[old_start + offset]
            count += group.size
        group.start = new_start
    return count


class Snapshot:
    """A copy of one table. The arena keeps its rows' trails alive for as long as it exists."""

    def __init__(self, groups: Array, rows: Array) -> None:
        self.groups, self.rows = groups, rows


class Arena:
    """`before_growing` is called before any of the store's arrays is replaced."""

    def __init__(
        self,
        queue: Queue,
        representation: str,
        supervisor: Supervisor,
        before_growing: Callable[[], None],
    ) -> None:
        self._supervisor, self._before_growing = supervisor, before_growing
        self._snapshots: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        self._pool_ran_out_at: tuple[int, int] | None = None
        self._subsets = subsets = 1 << queue.slots
        self.partitions = representations.new_partitions(representation, queue)
        self.store = Store(
            state=new_record(STATE),
            shared=np.zeros(SHARED_WORDS, np.int64),
            bounds=np.zeros(queue.depth + 1, np.int64),
            groups=np.empty((queue.depth + 1) * subsets, GROUP),
            rows=np.empty(FIRST_CAPACITY, ROW),
            trail=np.empty((4 * FIRST_CAPACITY, 2), np.int32),
            group_of=np.full(subsets, NO_GROUP, np.int64),
            pairs_of=np.zeros(subsets, np.int64),
        )
        self.store.shared[TRAIL_COUNT] = trail.NOTHING + 1

    def new_scratch(self) -> Scratch:
        # Each array is padded, so that no two threads write to one cache line.
        return Scratch(
            bucket=np.zeros(4, BUCKET).view(np.recarray)[1],
            tally=np.zeros(3 * FIGURE_COUNT, np.int64)[FIGURE_COUNT:],
            total=np.zeros(3 * FIGURE_COUNT, np.int64)[FIGURE_COUNT:],
            small=np.empty(1024, np.int64),
            matrix=np.empty(FIRST_CAPACITY, np.uint64),
            pivots=np.empty(self._subsets + 16, np.int32),
            journal=np.empty(0, ENTRY),
            flag=self._supervisor.flag,
            **self._candidate_arrays(FIRST_CAPACITY),
        )

    def make_room(self, status: Status, scratch: Scratch) -> Scratch:
        """See to what the kernel needs. Returns the scratch to go on with."""
        wanted = int(scratch.bucket.wanted)
        if status == Status.NEEDS_CANDIDATES:
            return scratch._replace(**self._candidate_arrays(3 * wanted))
        if status == Status.NEEDS_MATRIX:
            return scratch._replace(matrix=self._allocate(wanted, np.uint64))
        if status == Status.NEEDS_ROWS:
            self._room_for_rows(wanted)
        elif status == Status.NEEDS_TRAIL:
            self._room_for_trail(wanted)
        elif status == Status.NEEDS_POOL:
            self._room_in_pool()
        return scratch

    def snapshot(self, level: int) -> Snapshot:
        store = self.store
        groups = store.groups[store.bounds[level] : store.bounds[level + 1]].copy()
        _, distinct = np.unique(groups["start"], return_index=True)
        rows = self._allocate(int(groups["size"][distinct].sum()), ROW)
        copy_groups(groups, np.argsort(groups["start"]), store.rows, rows)
        return self.adopt(Snapshot(groups, rows))

    def adopt(self, snapshot: Snapshot) -> Snapshot:
        self._snapshots.add(snapshot)
        return snapshot

    def restore(self, snapshots: Sequence[Snapshot]) -> None:
        state = self.store.state
        state.height = state.is_planned = 0
        self._room_for_rows(sum(len(snapshot.rows) for snapshot in snapshots))
        store = self.store
        for snapshot in snapshots:
            first, start = store.bounds[state.height], store.shared[ROW_COUNT]
            groups = store.groups[first : first + len(snapshot.groups)]
            groups[:] = snapshot.groups
            groups["start"] += start
            target = store.rows[start : start + len(snapshot.rows)]
            target.view(np.uint8)[:] = snapshot.rows.view(np.uint8)
            store.shared[ROW_COUNT] += len(snapshot.rows)
            state.height += 1
            store.bounds[state.height] = first + len(groups)

    def _live_groups(self) -> Array:
        store, state = self.store, self.store.state
        return store.groups[: state.planned if state.is_planned else store.bounds[state.height]]

    def _live_rows(self) -> list[Array]:
        count = self._pack_rows(self.store.rows)
        return [self.store.rows[:count], *(snapshot.rows for snapshot in self._snapshots)]

    def _pack_rows(self, target: Array) -> int:
        groups = self._live_groups()
        filled = np.flatnonzero(groups["size"] > 0)
        order = filled[np.argsort(groups["start"][filled], kind="stable")]
        self.store.shared[ROW_COUNT] = count = copy_groups(groups, order, self.store.rows, target)
        return count

    def _room_for_rows(self, wanted: int) -> None:
        """Leave as much free as is in use, so that packing costs a constant for each row."""
        needed = self._pack_rows(self.store.rows) + wanted
        if 2 * needed > len(self.store.rows):
            self._before_growing()
            rows = self._allocate(3 * needed, ROW)
            self._pack_rows(rows)
            self.store = self.store._replace(rows=rows)

    def _room_for_trail(self, wanted: int) -> None:
        store, holders = self.store, self._live_rows()
        marks = self._allocate(min(store.shared[TRAIL_COUNT], len(store.trail)), np.int32)
        marks.fill(0)
        for rows in holders:
            trail.mark_rows(rows, marks)
        store.shared[TRAIL_COUNT] = count = trail.compact_trail(store.trail, marks)
        for rows in holders:
            trail.renumber_rows(rows, marks)
        needed = count + wanted + sum(map(len, holders)) // 2
        if 3 * needed > len(store.trail):
            if 5 * needed > _MOST_ENTRIES:
                raise LimitError("the tables outgrew the limit of 2^31 partial forests")
            self._before_growing()
            grown = self._allocate(2 * 5 * needed, np.int32).reshape(-1, 2)
            grown[:count] = store.trail[:count]
            self.store = store._replace(trail=grown)

    def _room_in_pool(self) -> None:
        groups = self._live_groups()
        is_pending = groups["size"] == PENDING
        groups["top"][is_pending] = ALL_ALONE
        holders = [rows["partition"] for rows in self._live_rows()]
        holders += [groups["top"], *(snapshot.groups["top"] for snapshot in self._snapshots)]
        place = int(self.store.state.node), int(is_pending.sum())
        is_stuck, self._pool_ran_out_at = place == self._pool_ran_out_at, place
        self.partitions = representations.with_tidy_pool(
            self.partitions, holders, is_stuck, self._supervisor
        )

    def _candidate_arrays(self, capacity: int) -> dict[str, Array]:
        return {
            "candidates": self._allocate(capacity, ROW),
            "order": self._allocate(capacity, np.int32),
            "cells": self._allocate(6 * capacity, np.int32),
            "notes": self._allocate(capacity, NOTE),
        }

    def _allocate(self, count: int, dtype: Any) -> Array:
        size = int(count) * np.dtype(dtype).itemsize
        if size > 2**23:
            self._supervisor.reserve(size)
        return np.empty(count, dtype)

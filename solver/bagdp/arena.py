"""Owns the kernels' arrays: clears out what is no longer used, and grows them within the limit."""

import weakref
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.bagdp import trail
from solver.bagdp.instructions import Queue
from solver.bagdp.storage import (
    BUCKET,
    GROUP,
    NO_GROUP,
    ROW,
    STATE,
    Array,
    Scratch,
    Status,
    Store,
    new_record,
)
from solver.errors import LimitError
from solver.jit import kernel
from solver.limits import Watch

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
    def __init__(self, queue: Queue, watch: Watch) -> None:
        self._watch = watch
        self._snapshots: weakref.WeakSet[Snapshot] = weakref.WeakSet()
        subsets = 1 << queue.colours
        self.store = Store(
            state=new_record(STATE),
            bounds=np.zeros(queue.depth + 1, np.int64),
            groups=np.empty((queue.depth + 1) * subsets, GROUP),
            rows=np.empty(FIRST_CAPACITY, ROW),
            trail=np.empty((FIRST_CAPACITY, 2), np.int32),
            group_of=np.full(subsets, NO_GROUP, np.int64),
        )
        self.store.state.trail_count = trail.NOTHING + 1
        self.scratch = Scratch(
            bucket=new_record(BUCKET),
            small=np.empty(512, np.int64),
            matrix=np.empty(FIRST_CAPACITY, np.uint64),
            pivots=np.empty(subsets, np.int32),
            flag=watch.flag,
            **self._candidate_arrays(FIRST_CAPACITY),
        )

    def make_room(self, status: Status) -> None:
        wanted = int(self.scratch.bucket.wanted)
        if status == Status.NEEDS_ROWS:
            self._room_for_rows(wanted)
        elif status == Status.NEEDS_TRAIL:
            self._room_for_trail(wanted)
        elif status == Status.NEEDS_CANDIDATES:
            self.scratch = self.scratch._replace(**self._candidate_arrays(3 * wanted))
        elif status == Status.NEEDS_MATRIX:
            self.scratch = self.scratch._replace(matrix=self._allocate(wanted, np.uint64))

    def snapshot(self, level: int) -> Snapshot:
        store = self.store
        groups = store.groups[store.bounds[level] : store.bounds[level + 1]].copy()
        _, distinct = np.unique(groups["start"], return_index=True)
        rows = self._allocate(int(groups["size"][distinct].sum()), ROW)
        copy_groups(groups, np.argsort(groups["start"]), store.rows, rows)
        snapshot = Snapshot(groups, rows)
        self._snapshots.add(snapshot)
        return snapshot

    def restore(self, snapshots: Sequence[Snapshot]) -> None:
        state = self.store.state
        state.height = state.planned = state.row_count = 0
        self._room_for_rows(sum(len(snapshot.rows) for snapshot in snapshots))
        store = self.store
        for snapshot in snapshots:
            first = store.bounds[state.height]
            groups = store.groups[first : first + len(snapshot.groups)]
            groups[:] = snapshot.groups
            groups["start"] += state.row_count
            target = store.rows[state.row_count : state.row_count + len(snapshot.rows)]
            target.view(np.uint8)[:] = snapshot.rows.view(np.uint8)
            state.row_count += len(snapshot.rows)
            state.height += 1
            store.bounds[state.height] = first + len(groups)

    def _room_for_rows(self, wanted: int) -> None:
        """Leave as much free as is in use, so that packing costs a constant for each row."""
        self._pack_rows(self.store.rows)
        needed = int(self.store.state.row_count) + wanted
        if 2 * needed > len(self.store.rows):
            rows = self._allocate(3 * needed, ROW)
            self._pack_rows(rows)
            self.store = self.store._replace(rows=rows)

    def _pack_rows(self, target: Array) -> None:
        store, state = self.store, self.store.state
        groups = store.groups[: state.planned or store.bounds[state.height]]
        filled = np.flatnonzero(groups["size"] > 0)
        order = filled[np.argsort(groups["start"][filled])]
        state.row_count = copy_groups(groups, order, store.rows, target)

    def _room_for_trail(self, wanted: int) -> None:
        self._pack_rows(self.store.rows)
        store, state = self.store, self.store.state
        holders = [store.rows[: state.row_count], *(copy.rows for copy in self._snapshots)]
        marks = self._allocate(state.trail_count, np.int32)
        marks.fill(0)
        for rows in holders:
            trail.mark_rows(rows, marks)
        state.trail_count = count = trail.compact_trail(store.trail, marks)
        for rows in holders:
            trail.renumber_rows(rows, marks)
        needed = count + wanted + sum(map(len, holders)) // 2
        if 2 * needed > len(store.trail):
            if 3 * needed > _MOST_ENTRIES:
                raise LimitError("the tables outgrew the limit of 2^31 partial forests")
            grown = self._allocate(2 * 3 * needed, np.int32).reshape(-1, 2)
            grown[:count] = store.trail[:count]
            self.store = store._replace(trail=grown)

    def _candidate_arrays(self, capacity: int) -> dict[str, Array]:
        return {
            "candidates": self._allocate(capacity, ROW),
            "order": self._allocate(capacity, np.int32),
            "slots": self._allocate(4 * capacity, np.int32),
        }

    def _allocate(self, count: int, dtype: Any) -> Array:
        size = int(count) * np.dtype(dtype).itemsize
        if size > 2**22:
            self._watch.reserve(size)
        return np.empty(count, dtype)

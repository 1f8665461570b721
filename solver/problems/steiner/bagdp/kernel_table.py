"""A table of the compiled engine, as Python sees it."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from solver.problems.steiner.bagdp import trail
from solver.problems.steiner.bagdp.arena import Arena, Snapshot, copy_groups
from solver.problems.steiner.bagdp.interface import Row, slots_of
from solver.problems.steiner.bagdp.partitions.connections import Connections
from solver.problems.steiner.bagdp.representations import replace_by_leaders
from solver.problems.steiner.bagdp.storage import ROW, Array


class KernelTable:
    def __init__(self, snapshot: Snapshot, arena: Arena) -> None:
        self.snapshot = snapshot
        self._arena = arena
        used = snapshot.groups["used"]
        self._groups = snapshot.groups[np.lexsort((used, np.bitwise_count(used)))]
        self._ends = np.cumsum(self._groups["size"])

    @property
    def size_in_bytes(self) -> int:
        return self.snapshot.rows.nbytes + 2 * self._groups.nbytes

    def __len__(self) -> int:
        return int(self._ends[-1]) if len(self._ends) else 0

    def rows(self, start: int, stop: int) -> list[Row]:
        used, rows = self._locate(np.arange(start, min(stop, len(self))))
        return decoded(self._arena.partitions, rows, used.tolist())

    def costs(self) -> Array:
        return self._locate(np.arange(len(self)))[1]["cost"]

    def keys(self, start: int, stop: int) -> list[int]:
        return self._locate(np.arange(start, stop))[1]["partition"].tolist()

    def only(self, groups: Collection[int]) -> "KernelTable":
        chosen = self._groups[np.isin(self._groups["used"], list(groups))]
        rows = np.empty(chosen["size"].sum(), ROW)
        copy_groups(chosen, np.arange(len(chosen)), self.snapshot.rows, rows)
        return KernelTable(self._arena.adopt(Snapshot(chosen, rows)), self._arena)

    def groups(self) -> tuple[Array, Array]:
        return self._groups["used"], self._groups["size"]

    def encodings(self, start: int, stop: int) -> list[str]:
        used, rows = self._locate(np.arange(start, min(stop, len(self))))
        partitions = self._arena.partitions
        masks = (f"{mask:0{partitions.slots}b}"[::-1] for mask in used.tolist())
        words = map(partitions.encoding, rows["partition"].tolist())
        return [f"{mask} | {word}" for mask, word in zip(masks, words, strict=True)]

    def forest(self, row: int) -> list[int]:
        entry = int(self._locate(np.array([row]))[1]["trail"][0])
        return trail.edges_of(self._arena.store.trail, entry)

    def _locate(self, positions: Array) -> tuple[Array, Array]:
        """The used slots and the stored rows at these positions of the table."""
        index = np.searchsorted(self._ends, positions, side="right")
        groups = self._groups[index]
        offsets = positions - self._ends[index] + groups["size"]
        return groups["used"], self.snapshot.rows[groups["start"] + offsets]


def decoded(partitions: Any, rows: Array, used: Iterable[int]) -> list[Row]:
    leaders = rows["partition"].copy()
    replace_by_leaders(partitions, leaders)
    blocks = map(_blocks, leaders.tolist(), used)
    if isinstance(partitions, Connections):
        links = map(partitions.links, rows["partition"].tolist())
        return list(map(Row, blocks, rows["cost"].tolist(), links))
    return list(map(Row, blocks, rows["cost"].tolist()))


def _blocks(leaders: int, used: int) -> tuple[int, ...]:
    blocks: dict[int, int] = {}
    for slot in slots_of(used):
        leader = leaders >> 4 * slot & 15
        blocks[leader] = blocks.get(leader, 0) | 1 << slot
    return tuple(blocks.values())

"""This module presents a table of the compiled engine as a `Table` of `bagcommon/tables.py`.

The engine stores a table's groups in no particular order, and each partition as one word. Here the
rows are numbered group by group, and their partitions are turned back into blocks.
"""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from solver.problems.steiner.bagcommon.tables import Row, slots_of
from solver.problems.steiner.bagdp import forests
from solver.problems.steiner.bagdp.arena import Arena, Snapshot, copy_groups
from solver.problems.steiner.bagdp.partitions.connections import Connections
from solver.problems.steiner.bagdp.representations import replace_by_leaders
from solver.problems.steiner.bagdp.storage import ROW, Array
from solver.problems.steiner.packed_partitions import FIELD_BITS, FIELD_MASK


class KernelTable:
    """This table reads from a snapshot, which is a copy of one table of the arena's stack."""

    def __init__(self, snapshot: Snapshot, arena: Arena) -> None:
        self.snapshot = snapshot
        self._arena = arena
        used = snapshot.groups["used"]
        in_group_order = np.lexsort((used, np.bitwise_count(used)))
        self._groups = snapshot.groups[in_group_order]
        self._group_ends = np.cumsum(self._groups["size"])

    @property
    def size_in_bytes(self) -> int:
        return self.snapshot.rows.nbytes + self.snapshot.groups.nbytes + self._groups.nbytes

    def __len__(self) -> int:
        if len(self._group_ends) == 0:
            return 0
        return int(self._group_ends[-1])

    def rows(self, start: int, stop: int) -> list[Row]:
        used, rows = self._stored(start, stop)
        return decoded(self._arena.partitions, rows, used.tolist())

    def costs(self) -> Array:
        _, rows = self._stored(0, len(self))
        return rows["cost"]

    def keys(self, start: int, stop: int) -> list[int]:
        _, rows = self._stored(start, stop)
        return rows["partition"].tolist()

    def only(self, groups: Collection[int]) -> "KernelTable":
        chosen = self._groups[np.isin(self._groups["used"], list(groups))]
        rows = np.empty(chosen["size"].sum(), ROW)
        copy_groups(chosen, np.arange(len(chosen)), self.snapshot.rows, rows)
        snapshot = self._arena.adopt(Snapshot(chosen, rows))
        return KernelTable(snapshot, self._arena)

    def groups(self) -> tuple[Array, Array]:
        return self._groups["used"], self._groups["size"]

    def encodings(self, start: int, stop: int) -> list[str]:
        """Write each row as a bit for each slot, set if it is used, and then its partition."""
        used, rows = self._stored(start, stop)
        partitions = self._arena.partitions
        encodings = []
        for mask, partition in zip(used.tolist(), rows["partition"].tolist(), strict=True):
            lowest_slot_first = f"{mask:0{partitions.slots}b}"[::-1]
            encodings.append(f"{lowest_slot_first} | {partitions.encoding(partition)}")
        return encodings

    def forest(self, row: int) -> list[int]:
        _, rows = self._stored(row, row + 1)
        return forests.edges_of(self._arena.store.forests, int(rows["forest"][0]))

    def _stored(self, start: int, stop: int) -> tuple[Array, Array]:
        """Return the used slots and the stored record of each row from `start` up to `stop`."""
        numbers = np.arange(start, min(stop, len(self)))
        group_indices = np.searchsorted(self._group_ends, numbers, side="right")
        groups = self._groups[group_indices]
        first_numbers = self._group_ends[group_indices] - groups["size"]
        places_in_group = numbers - first_numbers
        return groups["used"], self.snapshot.rows[groups["start"] + places_in_group]


def decoded(partitions: Any, records: Array, used: Iterable[int]) -> list[Row]:
    """Turn records that have a partition and a cost into rows, given the slots that each uses."""
    leaders = records["partition"].copy()
    replace_by_leaders(partitions, leaders)
    blocks = map(blocks_of, leaders.tolist(), used)
    costs = records["cost"].tolist()
    if isinstance(partitions, Connections):
        links = map(partitions.links, records["partition"].tolist())
        return list(map(Row, blocks, costs, links))
    return list(map(Row, blocks, costs))


def blocks_of(leaders: int, used: int) -> tuple[int, ...]:
    """List the blocks of the used slots as bit masks, from a word of `packed_partitions.py`."""
    field_mask = int(FIELD_MASK)
    block_led_by: dict[int, int] = {}
    for slot in slots_of(used):
        leader = (leaders >> (FIELD_BITS * slot)) & field_mask
        block_led_by[leader] = block_led_by.get(leader, 0) | (1 << slot)
    return tuple(block_led_by.values())

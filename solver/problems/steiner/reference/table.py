"""This module presents a list of the recurrences' entries as a `Table` of `bagcommon/tables.py`.

The recurrences write a set of vertices as a frozenset of slots, and the rest of the program writes
it as a bit mask.
"""

from collections import Counter
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.bagcommon.tables import Row, group_order, slots_of
from solver.problems.steiner.reference import recurrences
from solver.problems.steiner.reference.recurrences import Block, Entry, Partition

BYTES_PER_ROW = 800  # This is a rough figure for an entry and its sets.


def as_mask(vertices: Block) -> int:
    return sum(1 << slot for slot in vertices)


def as_set(mask: int) -> Block:
    return frozenset(slots_of(int(mask)))


def as_row(entry: Entry) -> Row:
    blocks = sorted(entry.partition, key=min)
    return Row(tuple(as_mask(block) for block in blocks), entry.cost)


def _used_mask(entry: Entry) -> int:
    return as_mask(recurrences.used(entry.partition))


def _in_braces(partition: Partition) -> str:
    """Write a partition as in {{0, 2}, {1}}."""
    blocks = sorted(sorted(block) for block in partition)
    return str(blocks).replace("[", "{").replace("]", "}")


class SetsTable:
    """This is a table of the `sets` engine. Within a group, entries keep the order they came in."""

    def __init__(self, entries: list[Entry]) -> None:
        self.entries = sorted(entries, key=lambda entry: group_order(_used_mask(entry)))

    @property
    def size_in_bytes(self) -> int:
        return len(self) * BYTES_PER_ROW

    def __len__(self) -> int:
        return len(self.entries)

    def rows(self, start: int, stop: int) -> list[Row]:
        return [as_row(entry) for entry in self.entries[start:stop]]

    def groups(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        size_of = Counter(_used_mask(entry) for entry in self.entries)
        masks = np.array(list(size_of), dtype=np.int64)
        sizes = np.array(list(size_of.values()), dtype=np.int64)
        return masks, sizes

    def costs(self) -> NDArray[np.int64]:
        return np.array([entry.cost for entry in self.entries], dtype=np.int64)

    def keys(self, start: int, stop: int) -> list[Partition]:
        return [entry.partition for entry in self.entries[start:stop]]

    def only(self, groups: Collection[int]) -> "SetsTable":
        return SetsTable([entry for entry in self.entries if _used_mask(entry) in groups])

    def encodings(self, start: int, stop: int) -> list[str]:
        return [_in_braces(entry.partition) for entry in self.entries[start:stop]]

    def forest(self, row: int) -> list[int]:
        edges = []
        waiting = [self.entries[row].forest]
        while waiting:
            part = waiting.pop()
            if isinstance(part, tuple):
                waiting.extend(part)
            elif part is not None:
                edges.append(part)
        return edges

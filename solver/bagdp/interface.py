"""What the driver asks of an engine, and what the window asks of a table."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from solver.bagdp.figures import Records


class Row(NamedTuple):
    """Each block is a bit mask of colours. The cost is in the queue's weights."""

    blocks: tuple[int, ...]
    cost: int
    links: tuple[tuple[int, int, int], ...] = ()  # of a connection-based row: two colours, a weight


class Table(Protocol):
    """An immutable table. Groups are in `group_order`, and each group's rows by cost."""

    @property
    def size_in_bytes(self) -> int: ...

    def __len__(self) -> int: ...

    def rows(self, start: int, stop: int) -> list[Row]: ...

    def groups(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The used colours and the size of each group, in order."""

    def encodings(self, start: int, stop: int) -> list[str]:
        """How the engine stores those rows' partitions."""

    def forest(self, row: int) -> list[int]:
        """The edges that the row's cost pays for."""


class Engine(Protocol):
    """Runs an instruction queue on a stack of tables."""

    bytes_per_row: int

    def restore(self, tables: Sequence[Table]) -> None:
        """Make these tables, which this engine computed, the whole stack."""

    def advance(self, node: int, stop: int, figures: Records) -> int:
        """Run from `node` for a moment, but not as far as `stop`. Returns the next node."""

    def pairs_by_group(self) -> NDArray[np.int64]:
        """By used colours, the pairs of each group of the join that has just run."""

    def pause(self) -> None:
        """Nothing more will be run for now."""

    def table(self, level: int) -> Table:
        """A table of the stack; level 0 is the bottom."""


def group_order(used: int) -> tuple[int, int]:
    return used.bit_count(), used


def colours_of(mask: int) -> list[int]:
    return [colour for colour in range(mask.bit_length()) if mask >> colour & 1]

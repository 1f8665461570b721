"""What the driver asks of an engine, and what the window asks of a table."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from solver.dp.run import Records

MOST_EVENTS = 200_000


class Row(NamedTuple):
    """Each block is a bit mask of slots. The cost is in the queue's weights."""

    blocks: tuple[int, ...]
    cost: int
    links: tuple[tuple[int, int, int], ...] = ()  # of a connection-based row: two slots, a weight


class Event(NamedTuple):
    """A candidate was `offered`, or dropped for a reason that is the name of a `Figure`.

    `left` and `right` are its places in the groups that it came from, or -1: a join's two sides,
    the groups without and with a forgotten vertex, or an edge's child and, if the row takes the
    edge, the same again. If both are -1, the best candidate with this key was dropped.
    """

    what: str
    row: Row | None  # None for a pair that was not merged
    key: Any
    left: int
    right: int

    @property
    def cost(self) -> int:
        return self.row.cost if self.row else 0


class Table(Protocol):
    """An immutable table. Groups are in `group_order`, and each group's rows by cost."""

    @property
    def size_in_bytes(self) -> int: ...

    def __len__(self) -> int: ...

    def rows(self, start: int, stop: int) -> list[Row]: ...

    def groups(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The used slots and the size of each group, in order."""

    def costs(self) -> NDArray[np.int64]: ...

    def keys(self, start: int, stop: int) -> list[Any]:
        """Equal for equal partitions, until the engine runs again."""

    def only(self, groups: Collection[int]) -> "Table":
        """The part with these used slots, for `Engine.replay`."""

    def encodings(self, start: int, stop: int) -> list[str]:
        """How the engine stores those rows' partitions."""

    def forest(self, row: int) -> list[int]:
        """The edges that the row's cost pays for."""


class Engine(Protocol):
    """Runs an instruction queue on a stack of tables."""

    bytes_per_row: int

    @property
    def reached(self) -> int:
        """The node that `advance` came to, even if it raised."""

    def restore(self, tables: Sequence[Table]) -> None:
        """Make these tables, which this engine computed, the whole stack."""

    def advance(self, node: int, stop: int, figures: Records) -> int:
        """Run from `node` for a moment, but not as far as `stop`. Returns the next node."""

    def pairs_by_group(self) -> NDArray[np.int64]:
        """By used slots, the pairs of each group of the join that has just run."""

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        """Run a node on one group of each child, and tell up to MOST_EVENTS things that happen;
        with `like`, a row of a table, only to candidates with its partition."""

    def pause(self) -> None:
        """Nothing more will be run for now."""

    def table(self, level: int) -> Table:
        """A table of the stack; level 0 is the bottom."""


def span_of(table: Table, used: int) -> range:
    """The rows of one group."""
    masks, sizes = table.groups()
    index = np.flatnonzero(masks == used)
    start = int(sizes[: index[0]].sum()) if len(index) else 0
    return range(start, start + int(sizes[index].sum()))


def group_order(used: int) -> tuple[int, int]:
    return used.bit_count(), used


def slots_of(mask: int) -> list[int]:
    return [slot for slot in range(mask.bit_length()) if mask >> slot & 1]

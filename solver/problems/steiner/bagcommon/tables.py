"""These are the rows and tables of the bag DP, in the form in which every engine hands them out.

A vertex appears as its *slot*, a number that no other vertex of its bag has, and a set of vertices
is a bit mask of slots. A *row* stands for a forest below a node. It says which vertices of the bag
the forest *uses*, and splits those into *blocks* that the forest connects. The rows of a table
that use the same vertices form a *group*.
"""

from collections.abc import Collection
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

MOST_EVENTS = 200_000  # A replay reports no more events than this.
NO_PLACE = -1  # An event has this place in a group that it did not come from.


class Row(NamedTuple):
    """A row has its blocks, each a bit mask of slots, and its cost in the queue's weights.

    Only the representation `connections` has `links`. Each is an edge that the row could still
    buy, given as two slots and a weight.
    """

    blocks: tuple[int, ...]
    cost: int
    links: tuple[tuple[int, int, int], ...] = ()


class Event(NamedTuple):
    """An event is one thing that happened to a candidate, which is a row proposed for a table.

    `what` is "offered", or the lower-case name of the `Figure` that counts why it was dropped.
    `left` and `right` are the candidate's places in the groups that it came from:

    - At a join, these groups are the two sides.
    - At a forget node, they are the group without the vertex and the group with it.
    - At an edge, `left` is the place in the child's group. `right` repeats it if the candidate
      takes the edge.

    If both are NO_PLACE, the event is that the best candidate with this key was dropped.
    """

    what: str
    row: Row | None  # A pair of rows that was not merged has none.
    key: Any  # Equal partitions have equal keys.
    left: int
    right: int

    @property
    def cost(self) -> int:
        return self.row.cost if self.row else 0


class Table(Protocol):
    """A table never changes. Its groups are in `group_order`, and their rows in order of cost."""

    @property
    def size_in_bytes(self) -> int: ...

    def __len__(self) -> int: ...

    def rows(self, start: int, stop: int) -> list[Row]:
        """Return the rows from number `start` up to, but not including, `stop`."""

    def groups(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return the used slots of each group, and the number of rows in each."""

    def costs(self) -> NDArray[np.int64]:
        """Return the cost of every row."""

    def keys(self, start: int, stop: int) -> list[Any]:
        """Return a key for each row. Equal partitions have equal keys until the engine runs on."""

    def only(self, groups: Collection[int]) -> "Table":
        """Return a table of just the groups that use these sets of slots."""

    def encodings(self, start: int, stop: int) -> list[str]:
        """Show how the engine stores the partitions of these rows."""

    def forest(self, row: int) -> list[int]:
        """Return the edges that the row's cost pays for."""


def group_order(used: int) -> tuple[int, int]:
    """Return the key that sorts groups, first of all by how many vertices they use."""
    return used.bit_count(), used


def slots_of(mask: int) -> list[int]:
    """List the slots in a bit mask, lowest first."""
    return [slot for slot in range(mask.bit_length()) if (mask >> slot) & 1]

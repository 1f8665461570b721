"""This module says what a `Run` asks of an engine, and how to find a group in an engine's table.

A *group* is the rows of a table that use the same vertices. It is named by the bit mask of their
slots. Rows and tables are defined in `bagcommon/tables.py`.
"""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from solver.dp.run import Records
from solver.problems.steiner.bagcommon.tables import Event, Table


class Engine(Protocol):
    """An engine runs an instruction queue on a stack of tables."""

    bytes_per_row: int

    @property
    def reached(self) -> int:
        """This is the node that `advance` came to, even if it raised an exception."""

    def restore(self, tables: Sequence[Table]) -> None:
        """Make these tables, which this engine computed, the whole stack."""

    def advance(self, node: int, stop: int, figures: Records) -> int:
        """Run for a moment, from `node` to just before `stop` at most. Return the next node."""

    def pairs_by_group(self) -> NDArray[np.int64]:
        """Return how many pairs each group of the latest join merged, indexed by its used slots."""

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        """Make one group of a node again, and report up to MOST_EVENTS things that happen.

        `stack` has just the children's groups that it is made from. `like` may give a table and
        the number of a row in it. Then only candidates with that row's partition are reported.
        """

    def pause(self) -> None:
        """Let any helper threads go, because nothing more will be run for now."""

    def table(self, level: int) -> Table:
        """Return a table of the stack, whose bottom is level 0."""


def span_of(table: Table, used: int) -> range:
    """Return the numbers of the rows that use these slots. The range is empty if none does."""
    masks, sizes = table.groups()
    matches = np.flatnonzero(masks == used)
    if len(matches) == 0:
        return range(0)
    group = matches[0]
    start = int(sizes[:group].sum())
    return range(start, start + int(sizes[group]))

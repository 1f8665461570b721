"""The plain-Python engine's tables, in the order and the form in which the window shows them."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from explorer.messages.rows import ShownRow
from explorer.problems.interface import Step
from explorer.problems.plain_numbers import plain_number
from explorer.problems.python.states import States, states_of
from explorer.problems.python.words import RuleWords
from explorer.problems.recent import Recent
from solver.dp.python_engine import PythonRun, Row

_KEPT_ORDERS = 8
_NOT_ACCEPTED = "accept says that it is no answer"


class _Order(NamedTuple):
    indices: list[int]  # for each row number, the row's index
    numbers: list[int]  # for each index, the row's number


class PythonTables:
    """A row's index is its place in the engine's table, and its number its place on show."""

    def __init__(self, run: PythonRun, words: RuleWords) -> None:
        self.run = run
        self.words = words
        self.goal = run.rules.goal
        self._orders = Recent[_Order](_KEPT_ORDERS)

    @cached_property
    def states(self) -> States:
        """This is made on first use, when the run has ended."""
        return states_of(self.run, dict(self.words.state_colours))

    @cached_property
    def answers(self) -> list[int]:
        """These are the indices of the root's accepted rows, the best one first."""
        return self.run.answers()

    def step(self, node: int) -> Step:
        return Step(self.run.rules.graph, self.run.nice, node)

    def indices(self, node: int) -> list[int]:
        """List the indices of a table's rows, in the order in which they are shown."""
        return self._order(node).indices

    def number_of(self, node: int, index: int) -> int:
        return self._order(node).numbers[index]

    def is_refused(self, node: int, index: int) -> bool:
        """Say whether this is a row of the root that the problem does not accept."""
        return self.step(node).is_root and index not in self._accepted

    def kept(self, node: int, index: int) -> ShownRow:
        """Show the row with this index."""
        row = self.shown(self.run.tables[node][index], self.run.nice.vertices(node))
        reason = _NOT_ACCEPTED if self.is_refused(node, index) else ""
        return row._replace(number=self.number_of(node, index), reason=reason)

    def shown(self, row: Row, bag: Sequence[int]) -> ShownRow:
        """Show any row or candidate over these vertices."""
        chips = self.states.chips(row.state, bag)
        return ShownRow(chips, plain_number(row.value), self.states.text(chips), None)

    @cached_property
    def _accepted(self) -> frozenset[int]:
        return frozenset(self.answers)

    def _order(self, node: int) -> _Order:
        return self._orders.get(node, lambda: self._sort(node))

    def _sort(self, node: int) -> _Order:
        indices = self.states.order(node)
        if self.step(node).is_root:  # the optimum must come first
            indices = self.answers + [index for index in indices if index not in self._accepted]
        numbers = [0] * len(indices)
        for number, index in enumerate(indices):
            numbers[index] = number
        return _Order(indices, numbers)

"""Reads the bag DP's tables for the window: whole, filtered, or with the dropped rows."""

import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from explorer.messages.rows import PAGE_ROWS, Explanation, Lens, Page, Question, ShownRow
from explorer.problems.interface import Reader
from explorer.problems.recent import Recent
from explorer.problems.steiner.explanations import explanation
from explorer.problems.steiner.questions import questions
from explorer.problems.steiner.tables import SteinerTables, cost_of
from explorer.text.comparisons import OPERATORS
from explorer.text.wording import figure
from solver.options import Options
from solver.problems.steiner.bagdp import explain
from solver.problems.steiner.bagdp.run import Run

Numbers = NDArray[np.int64]

_MOST_LISTED = 4000  # candidates
_KEPT_LISTINGS = 6
_COST_TEST = re.compile(r"cost(<=|>=|<|>|=)(\d+\.?\d*)")


class SteinerReader(Reader):
    run: Run

    def __init__(self, run: Run, options: Options) -> None:
        self.run = run
        self.tables = SteinerTables(run, options)
        self._matches = Recent[Numbers](_KEPT_LISTINGS)
        self._listings = Recent[tuple[list[ShownRow], str]](_KEPT_LISTINGS)

    def row(self, node: int, number: int) -> ShownRow:
        return self.tables.row(node, number)

    def page(self, node: int, start: int, lens: Lens) -> Page:
        stop = start + PAGE_ROWS
        key = node, lens.filter
        if lens.shows_dropped:
            rows, note = self._listings.get(key, lambda: self._with_dropped(node, lens.filter))
            return Page(node, start, rows[start:stop], len(rows), note)
        if lens.filter:
            numbers = self._matches.get(key, lambda: self._matching(node, lens.filter))
            rows = [self.row(node, number) for number in numbers[start:stop].tolist()]
            return Page(node, start, rows, len(numbers))
        return Page(node, start, self.tables.rows(node, start, stop), len(self.run.table(node)))

    def explanation(self, node: int, row: ShownRow) -> Explanation:
        return explanation(self.tables, node, row)

    def ancestor(self, top: int, number: int, node: int) -> int:
        return explain.ancestor(self.run, top, number, node)

    def questions(self, node: int) -> list[Question]:
        return questions(self.tables, node)

    def _matching(self, node: int, text: str) -> Numbers:
        """Return the numbers of the rows that pass the filter."""
        table = self.run.table(node)
        used = np.repeat(*table.groups())
        return np.flatnonzero(self._passes(node, text, used, table.costs()))

    def _with_dropped(self, node: int, text: str) -> tuple[list[ShownRow], str]:
        """List the candidates that pass the filter, with a note if the list is cut short."""
        groups = np.array(explain.candidate_groups(self.run, node), dtype=np.int64)
        groups = groups[self._passes(node, text, groups, None)]
        rows: list[ShownRow] = []
        for used in groups.tolist():
            judged, is_whole = self.tables.judged(node, used)
            costs = np.array([cost_of(one.candidate) for one in judged], dtype=np.int64)
            passes = self._passes(node, text, np.full(len(costs), used), costs)
            rows += [one.row for one, is_shown in zip(judged, passes, strict=True) if is_shown]
            if len(rows) > _MOST_LISTED or not is_whole:
                rows = rows[:_MOST_LISTED]
                return rows, f"{figure(len(rows))} listed, then cut"
        return rows, ""

    def _passes(
        self, node: int, text: str, used: Numbers, costs: Numbers | None
    ) -> NDArray[np.bool_]:
        """Say which rows pass a filter, given their used slots and, if they are known, costs.

        A word is a vertex to use, one not to use after `!`, or a test such as `cost<10`.
        """
        vertex_of = self.tables.vertex_of(node)
        bit_of = {self.tables.name(vertex): 1 << slot for slot, vertex in vertex_of.items()}
        if text.strip() in bit_of:  # a name may have spaces
            words = [text.strip()]
        else:
            words = re.sub(r"cost\s*([<>=]+)\s*", r"cost\1", text).split()
        passes = np.ones(len(used), dtype=np.bool_)
        for word in words:
            cost_test = _COST_TEST.fullmatch(word)
            if word in bit_of:
                passes &= (used & bit_of[word]) != 0
            elif cost_test:
                if costs is not None:
                    passes &= self._compared(costs, cost_test[1], cost_test[2])
            elif word.startswith("!"):
                passes &= (used & bit_of.get(word[1:], 0)) == 0
            else:
                passes[:] = False  # no row uses a vertex that is not in the bag
        return passes

    def _compared(self, costs: Numbers, sign: str, bound: str) -> NDArray[np.bool_]:
        units = costs // self.run.queue.cost_factor
        bound_in_units = Decimal(bound).scaleb(self.run.graph.weights.places)
        return OPERATORS[sign](units, float(bound_in_units))

"""Reads the plain-Python engine's tables for the window."""

from contextlib import AbstractContextManager

from explorer.messages.rows import PAGE_ROWS, Explanation, Lens, Marks, Page, Question, ShownRow
from explorer.problems.interface import Reader
from explorer.problems.python import explanations
from explorer.problems.python.dropped import MOST_LISTED, Listing, Loss, Losses
from explorer.problems.python.filters import row_test
from explorer.problems.python.marks import marks_of
from explorer.problems.python.questions import questions
from explorer.problems.python.tables import PythonTables
from explorer.problems.python.words import RuleWords
from explorer.problems.recent import Recent
from explorer.text.wording import figure
from solver.dp.python_engine import PythonRun

_KEPT_LISTINGS = 6


class PythonReader(Reader):
    run: PythonRun

    def __init__(self, run: PythonRun, words: RuleWords) -> None:
        self.run = run
        self.tables = PythonTables(run, words)
        self._listings = Recent[Listing](_KEPT_LISTINGS)
        self._losses = Recent[Losses](_KEPT_LISTINGS)

    def row(self, node: int, number: int) -> ShownRow:
        return self.tables.kept(node, self.tables.indices(node)[number])

    def page(self, node: int, start: int, lens: Lens) -> Page:
        entries, is_whole = self._listings.get((node, lens), lambda: self._list(node, lens))
        rows = [self._shown(node, entry) for entry in entries[start : start + PAGE_ROWS]]
        note = "" if is_whole else f"only {figure(MOST_LISTED)} others are listed"
        return Page(node, start, rows, len(entries), note)

    def explanation(self, node: int, row: ShownRow) -> Explanation:
        if row.number is not None:
            return explanations.of_kept(self.tables, node, self.tables.indices(node)[row.number])
        losses = self._losses_of(node)
        return explanations.of_loss(self.tables, node, losses, losses.at(row.place))

    def ancestor(self, top: int, number: int, node: int) -> int:
        """Walk down from `top`. A node's subtree holds the nodes from its `first` up to itself."""
        nice = self.run.nice
        index = self.tables.indices(top)[number]
        while top != node:
            sources = zip(nice.children(top), self.run.tables[top][index].sources, strict=True)
            top, index = next(source for source in sources if node <= source[0])
        return self.tables.number_of(node, index)

    def questions(self, node: int) -> list[Question]:
        return questions(self.tables, node)

    def number_of(self, node: int, index: int) -> int:
        return self.tables.number_of(node, index)

    def guard(self) -> AbstractContextManager[None]:
        return self.run.rules.caller.blaming_states()

    def optimum_marks(self) -> Marks | None:
        """Colour the vertices by their states, unless the answer is simply a set of them."""
        if not self.tables.words.colours_the_optimum or not self.tables.answers:
            return None
        root = len(self.run.nice) - 1
        best = self.run.tables[root][self.tables.answers[0]]
        return marks_of(self.tables, [(root, best)], "optimum")

    def _losses_of(self, node: int) -> Losses:
        return self._losses.get(node, lambda: Losses(self.tables, node))

    def _list(self, node: int, lens: Lens) -> Listing:
        if lens.shows_dropped:
            return self._losses_of(node).listing(lens.filter)
        indices = self.tables.indices(node)
        if not lens.filter:
            return Listing(list(indices), is_whole=True)
        table = self.run.tables[node]
        passes = row_test(self.tables, self.run.nice.vertices(node), lens.filter)
        return Listing([index for index in indices if passes(table[index])], is_whole=True)

    def _shown(self, node: int, entry: int | Loss) -> ShownRow:
        if isinstance(entry, Loss):
            return self._losses_of(node).shown(entry)
        return self.tables.kept(node, entry)

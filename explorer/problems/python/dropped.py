"""Finds all that a step made or tried that is not a row of its table.

The engine keeps none of it, so the step's rule is applied again.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from explorer.messages.rows import ShownRow
from explorer.problems.python.filters import row_test
from explorer.problems.python.states import VertexStates
from explorer.problems.python.tables import PythonTables
from explorer.text.wording import value_text
from solver.decomposition.nice import Kind
from solver.dp.python_engine import Attempt, Row
from solver.dp.rules import State, VertexRules
from solver.errors import ProblemError

MOST_LISTED = 4000

# A place is the number of an attempt and that of its candidate. In place of a candidate, there may
# be `_NO_CANDIDATE`. A row without a partner has its index, and one of `_SIDES`.
_NO_CANDIDATE = -1
_SIDES = (-2, -3)


class Fate(Enum):
    BEATEN = auto()  # a candidate with the same state is at least as good
    ADDED = auto()  # a count is the sum of this candidate and others
    REJECTED = auto()  # the rule yielded nothing
    UNPAIRED = auto()  # no row on the join's other side can be joined with this one


class Loss(NamedTuple):
    fate: Fate
    place: tuple[int, int]
    sources: tuple[tuple[int, int], ...]  # the node and the index of each row that it came from
    candidate: Row | None  # there is none if nothing was made


class Listing(NamedTuple):
    entries: list[int | Loss]  # an integer is the index of a kept row
    is_whole: bool


class Losses:
    """These are the losses of one node."""

    def __init__(self, tables: PythonTables, node: int) -> None:
        self._tables = tables
        self._run = tables.run
        self._node = node
        self._step = tables.step(node)
        self._children = self._run.nice.children(node)

    @cached_property
    def index_of(self) -> dict[State, int]:
        """This maps each state of the node's table to the index of its row."""
        return {row.state: index for index, row in enumerate(self._run.tables[self._node])}

    def __iter__(self) -> Iterator[Loss]:
        figures = self._run.figures[self._node]
        if figures.rejected or figures.duplicate:
            yield from self._of_attempts()
        if self._step.kind == Kind.JOIN:
            yield from self._unpaired()

    def at(self, place: tuple[int, int]) -> Loss:
        """Find a loss again."""
        losses = self._unpaired() if place[1] in _SIDES else self._of_attempts()
        for loss in losses:
            if loss.place == place:
                return loss
        raise self._changed_mind()

    def candidates_for(self, index: int) -> list[Row]:
        """List all candidates that have the state of a kept row."""
        row = self._run.tables[self._node][index]
        if not self._run.figures.duplicate[self._node]:
            return [row]
        made = (attempt.candidates for attempt in self._run.attempts(self._node))
        alike = [one for one in itertools.chain.from_iterable(made) if one.state == row.state]
        if not alike:
            raise self._changed_mind()
        return alike

    def listing(self, text: str) -> Listing:
        """List the kept rows and the losses that pass a filter, each loss near its row."""
        nice = self._run.nice
        passes = row_test(self._tables, nice.vertices(self._node), text)
        below = nice.vertices(self._children[0]) if self._children else []
        source_passes = row_test(self._tables, below, text)

        def is_wanted(loss: Loss) -> bool:
            if loss.candidate is not None:
                return passes(loss.candidate)
            return any(map(source_passes, self.source_rows(loss)))

        losses = list(itertools.islice(filter(is_wanted, self), MOST_LISTED + 1))
        table = self._run.tables[self._node]
        kept = {index for index, row in enumerate(table) if passes(row)}
        return Listing(self._merged(kept, losses[:MOST_LISTED]), len(losses) <= MOST_LISTED)

    def source_rows(self, loss: Loss) -> list[Row]:
        return [self._run.tables[child][index] for child, index in loss.sources]

    def shown(self, loss: Loss) -> ShownRow:
        """Show a candidate, or else the rows of which nothing was made."""
        if loss.candidate is None:
            row = self._shown_sources(loss)
        else:
            row = self._tables.shown(loss.candidate, self._run.nice.vertices(self._node))
        is_summand = loss.fate == Fate.ADDED
        return row._replace(reason=self._reason(loss), place=loss.place, is_summand=is_summand)

    def _of_attempts(self) -> Iterator[Loss]:
        table = self._run.tables[self._node]
        met: set[int] = set()  # the rows whose own candidate has come up
        first_summands: dict[int, Loss] = {}  # they are listed only once there is a second
        for number, attempt in enumerate(self._run.attempts(self._node)):
            sources = self._sources_of(attempt)
            if not attempt.candidates:
                yield Loss(Fate.REJECTED, (number, _NO_CANDIDATE), sources, None)
            for choice, candidate in enumerate(attempt.candidates):
                if candidate.state not in self.index_of:
                    raise self._changed_mind()
                index = self.index_of[candidate.state]
                if not self._tables.goal.counts:
                    if index not in met and candidate == table[index]:
                        met.add(index)
                    else:
                        yield Loss(Fate.BEATEN, (number, choice), sources, candidate)
                    continue
                summand = Loss(Fate.ADDED, (number, choice), sources, candidate)
                if index not in met:
                    met.add(index)
                    first_summands[index] = summand
                    continue
                if index in first_summands:
                    yield first_summands.pop(index)
                yield summand

    def _sources_of(self, attempt: Attempt) -> tuple[tuple[int, int], ...]:
        return tuple(zip(self._children, attempt.sources, strict=True))

    def _unpaired(self) -> Iterator[Loss]:
        for group in self._run.join_groups(self._node):
            if group.left and group.right:
                continue
            side = 0 if group.left else 1
            for index in group.left or group.right:
                sources = ((self._children[side], index),)
                yield Loss(Fate.UNPAIRED, (index, _SIDES[side]), sources, None)

    def _merged(self, kept: set[int], losses: list[Loss]) -> list[int | Loss]:
        """Put each candidate under the row with its state, and the other losses at the end."""
        under: dict[int, list[Loss]] = defaultdict(list)
        unmade = []
        for loss in losses:
            if loss.candidate is None:
                unmade.append(loss)
            else:
                under[self.index_of[loss.candidate.state]].append(loss)
        entries: list[int | Loss] = []
        for index in self._tables.indices(self._node):
            if index in kept:
                entries.append(index)
            entries += under.get(index, [])
        states = self._tables.states
        if isinstance(states, VertexStates):
            unmade.sort(key=lambda loss: [states.sort_key(r.state) for r in self.source_rows(loss)])
        return [*entries, *unmade]

    def _shown_sources(self, loss: Loss) -> ShownRow:
        goal = self._tables.goal
        rows = [self._tables.kept(child, index) for child, index in loss.sources]
        if not rows:  # a leaf's rule yielded nothing
            return ShownRow((), goal.nothing, "∅", None)
        if len(rows) == 1:
            return rows[0]._replace(number=None)
        left, right = rows
        chips = self._tables.states.pair_chips(left, right)
        value = goal.combine(left.value, right.value)
        return ShownRow(chips, value, f"{left.text} × {right.text}", None)

    def _reason(self, loss: Loss) -> str:
        words = self._tables.words
        if loss.fate == Fate.REJECTED:
            return words.rejection(self._step, self._subject_states(loss))
        if loss.fate == Fate.UNPAIRED:
            is_left = loss.sources[0][0] == self._children[0]
            return f"no row on the {'right' if is_left else 'left'} matches it"
        assert loss.candidate is not None
        index = self.index_of[loss.candidate.state]
        kept = self._run.tables[self._node][index]
        if loss.fate == Fate.ADDED:
            return f"added into the count {value_text(kept.value)}"
        if loss.candidate.value != kept.value:
            return f"beaten by {value_text(kept.value)}"
        if self._tables.is_refused(self._node, index):
            return "a tie with a row that is no answer"
        return "a tie with the row that stays"

    def _subject_states(self, loss: Loss) -> list[str]:
        """Return the chips of the step's own vertices in a rejected row, if each has a chip."""
        if self._step.kind == Kind.EDGE:
            subjects = self._step.graph.ends[self._step.subject].tolist()
        elif self._step.kind == Kind.FORGET:
            subjects = [self._step.subject]
        elif self._step.kind == Kind.JOIN:
            subjects = self._first_clash(loss)
        else:
            return []
        chips = self._shown_sources(loss).chips
        return [chip.text for chip in chips if set(chip.vertices).intersection(subjects)]

    def _first_clash(self, loss: Loss) -> list[int]:
        """Return the first vertex whose two states cannot be joined, if the rule is by vertex."""
        rules = self._run.rules
        if not isinstance(rules, VertexRules):
            return []
        left, right = self.source_rows(loss)
        bag = self._run.nice.vertices(self._node)
        for vertex, a, b in zip(bag, left.state, right.state, strict=True):
            if not list(rules.join((a,), (b,))):
                return [vertex]
        return []

    def _changed_mind(self) -> ProblemError:
        return ProblemError(
            f"{self._step.kind.name.lower()} gave other results when it was asked again in step "
            f"{self._node + 1}; a rule must depend on nothing but its arguments"
        )

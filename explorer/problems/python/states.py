"""Turns a problem's states into chips, colours and a sorting order.

This is the only place where the window's rows call the problem's `describe`.
"""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence

from explorer.messages.rows import Chip, ShownRow
from explorer.problems.python.short_names import short_names
from solver.decomposition.nice import Kind
from solver.dp.problem import plain_text
from solver.dp.python_engine import PythonRun, Row
from solver.dp.rules import State, VertexRules

_LONGEST_TEXT = 120
_SAMPLED_ROWS = 16  # of each table, to find the states that a whole-bag problem gives its vertices
_MOST_SORTED_BY_TEXT = 2000  # rows


class States(ABC):
    """Each state of a single vertex has a name and a colour, which hold for the whole run."""

    def __init__(self, run: PythonRun, colours: dict[str, int]) -> None:
        """`colours` has the colours that the problem itself wants for some names."""
        self.run = run
        self.rules = run.rules
        self._colours = colours

    @abstractmethod
    def chips(self, state: State, bag: Sequence[int]) -> tuple[Chip, ...]:
        """Return the chips of a row with this state."""

    @abstractmethod
    def pair_chips(self, left: ShownRow, right: ShownRow) -> tuple[Chip, ...]:
        """Return the chips of two rows that a join was given."""

    @abstractmethod
    def text(self, chips: Sequence[Chip]) -> str:
        """Write the chips of a row as one line."""

    @abstractmethod
    def name(self, own_state: Hashable) -> str:
        """Return the words for one vertex's state."""

    @abstractmethod
    def order(self, node: int) -> list[int]:
        """Return the engine's numbers of a table's rows, in the order in which they are shown."""

    def colour(self, name: str) -> int:
        """Return the colour of the state with this name. A new name gets the next colour."""
        return self._colours.setdefault(name, len(self._colours))

    def is_name(self, text: str) -> bool:
        return text in self._colours


def _one_line(value: object) -> str:
    """Write one of the problem's objects as a short line of text."""
    text = " ".join(plain_text(value).split())
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


class VertexStates(States):
    """A row of a `VertexProblem` has a chip for each vertex, such as `a=in`."""

    def __init__(self, run: PythonRun, colours: dict[str, int]) -> None:
        super().__init__(run, colours)
        self._names: dict[Hashable, str] = {}
        first, later = self._all_states()
        # The author's order comes first. The rest are sorted, so that no root changes the colours.
        ordered = [*first, *sorted(later, key=self.name)]
        self._rank = {state: rank for rank, state in enumerate(ordered)}
        names = [self.name(state) for state in ordered]
        for name in names:
            self.colour(name)
        self._longest_name = max(names, key=len, default="")
        self._short_names = short_names(names)
        self._longest_short_name = max(self._short_names.values(), key=len, default="")

    def _all_states(self) -> tuple[list[Hashable], set[Hashable]]:
        """Return the states in which vertices are introduced, and the others that they reach."""
        run = self.run
        nice = run.nice
        assert isinstance(self.rules, VertexRules)
        introduced: set[int] = set()
        reached: set[Hashable] = set()
        for node, table in enumerate(run.tables):
            kind = nice.kind[node]
            if kind == Kind.INTRODUCE and table:
                introduced.add(int(nice.subject[node]))
            elif kind == Kind.EDGE:
                bag = nice.vertices(node)
                for end in self.rules.graph.ends[nice.subject[node]].tolist():
                    place = bag.index(end)
                    reached.update(row.state[place] for row in table)
            elif kind == Kind.JOIN:
                reached.update(itertools.chain.from_iterable(row.state for row in table))
        choices = map(self.rules.first_states, sorted(introduced))
        first = list(dict.fromkeys(itertools.chain.from_iterable(choices)))
        return first, reached.difference(first)

    def name(self, own_state: Hashable) -> str:
        if own_state not in self._names:
            described = self.rules.caller.returned("describe", own_state)
            self._names[own_state] = _one_line(described)
        return self._names[own_state]

    def chips(self, state: State, bag: Sequence[int]) -> tuple[Chip, ...]:
        return tuple(itertools.starmap(self._chip, zip(bag, state, strict=True)))

    def _chip(self, vertex: int, own_state: Hashable) -> Chip:
        label = self._label(vertex)
        name = self.name(own_state)
        short_name = self._short_names.get(name, name)
        chip = Chip(label + name, self.colour(name), (vertex,))
        short = chip._replace(
            text=label + short_name,
            as_wide_as=label + self._longest_short_name,
            key="" if short_name == name else f"{short_name} is {name}",
        )
        return chip._replace(as_wide_as=label + self._longest_name, short=short)

    def _label(self, vertex: int) -> str:
        return f"{self.rules.graph.names[vertex]}="

    def pair_chips(self, left: ShownRow, right: ShownRow) -> tuple[Chip, ...]:
        """A vertex on which the two rows differ gets one grey chip with both its states."""
        chips = []
        for on_left, on_right in zip(left.chips, right.chips, strict=True):
            if on_left == on_right:
                chips.append(on_left)
                continue
            assert on_left.short is not None and on_right.short is not None
            short = self._both(on_left.short, on_right.short)
            chips.append(self._both(on_left, on_right)._replace(short=short))
        return tuple(chips)

    def _both(self, on_left: Chip, on_right: Chip) -> Chip:
        (vertex,) = on_left.vertices
        right_name = on_right.text.removeprefix(self._label(vertex))
        return on_left._replace(text=f"{on_left.text}×{right_name}", colour=None)

    def text(self, chips: Sequence[Chip]) -> str:
        return ", ".join(chip.text for chip in chips) or "∅"

    def order(self, node: int) -> list[int]:
        """Sort the rows as a truth table does, with the first vertex changing fastest.

        Of a large bag only the first chips are in sight, and so they tell neighbouring rows apart.
        """
        table = self.run.tables[node]
        return sorted(range(len(table)), key=lambda number: self.sort_key(table[number].state))

    def sort_key(self, state: State) -> list[int]:
        return [self._rank.get(own_state, len(self._rank)) for own_state in reversed(state)]


class BagStates(States):
    """A row of a `Problem` has the chips that its `describe` gives, and those have no colours."""

    def __init__(self, run: PythonRun, colours: dict[str, int]) -> None:
        super().__init__(run, colours)
        if self.rules.has_vertex_states:
            for name in sorted(set(self._sampled_names())):
                self.colour(name)

    def _sampled_names(self) -> Iterable[str]:
        """Yield states in which vertices are forgotten, from both ends of each such table."""
        nice = self.run.nice
        for node in range(self.run.done):
            if nice.kind[node] == Kind.FORGET:
                table = self.run.tables[node - 1]
                bag = nice.vertices(node - 1)
                vertex = int(nice.subject[node])
                for row in table[:_SAMPLED_ROWS] + table[_SAMPLED_ROWS:][-_SAMPLED_ROWS:]:
                    yield self.name(self.rules.state_of(row.state, bag, vertex))

    def name(self, own_state: Hashable) -> str:
        return _one_line(own_state)

    def chips(self, state: State, bag: Sequence[int]) -> tuple[Chip, ...]:
        texts = self.rules.caller.listed("describe", state)
        return tuple(Chip(_one_line(text)) for text in texts)

    def pair_chips(self, left: ShownRow, right: ShownRow) -> tuple[Chip, ...]:
        on_left = left.chips or (Chip(left.text),)
        on_right = right.chips or (Chip(right.text),)
        return (*on_left, Chip("×", is_dashed=True), *on_right)

    def text(self, chips: Sequence[Chip]) -> str:
        """Bars part the chips, since brackets would make each of them look like a set."""
        return " | ".join(chip.text for chip in chips) or "∅"

    def order(self, node: int) -> list[int]:
        """Put the best value first. In a table that can be read through, text breaks the ties."""
        table = self.run.tables[node]
        numbers = list(range(len(table)))
        if len(table) <= _MOST_SORTED_BY_TEXT:
            bag = self.run.nice.vertices(node)
            numbers.sort(key=lambda number: self._text_of(table[number], bag))
        is_descending = self.rules.goal.name != "min"
        numbers.sort(key=lambda number: table[number].value, reverse=is_descending)
        return numbers

    def _text_of(self, row: Row, bag: Sequence[int]) -> tuple[int, str]:
        text = self.text(self.chips(row.state, bag))
        return len(text), text


def states_of(run: PythonRun, colours: dict[str, int]) -> States:
    """Return the states of either kind of problem."""
    if isinstance(run.rules, VertexRules):
        return VertexStates(run, colours)
    return BagStates(run, colours)

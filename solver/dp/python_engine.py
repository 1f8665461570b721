"""The engine that runs any problem in plain Python, and keeps every table that it makes.

It visits the nodes of the nice decomposition from the leaves to the root. At each node it asks the
rules for candidate rows, and keeps one row for each state.
"""

import time
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.dp.places import error_at
from solver.dp.problem import Value
from solver.dp.rules import Outcomes, Rules, State
from solver.dp.run import COMMON_FIGURES, blank_figures
from solver.runtime.supervisor import Progress, Supervisor

FIGURES = (
    *COMMON_FIGURES,
    "rejected",  # rows, or at a join pairs of rows, for which the rule yielded nothing
    "duplicate",  # candidates that met another with the same state
)


class Row(NamedTuple):
    """A row of a table, or a candidate for one, with its origin.

    Under the goal `count`, a row adds up all candidates with its state. Its origin is then that of
    the first, which serves as an example.
    """

    state: State
    value: Value
    sources: tuple[int, ...]  # for each child of the node, the number of a row in its table
    adds: Value  # what the rule yielded


class Attempt(NamedTuple):
    """One use of a rule: the children's rows that it was given, and the candidates that it made."""

    sources: tuple[int, ...]
    candidates: list[Row]


class JoinGroup(NamedTuple):
    """The numbers of the rows on each side of a join that have one key."""

    left: list[int]
    right: list[int]


def _children_of_each(nice: NiceDecomposition) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in range(len(nice))]
    for node, parent in enumerate(nice.parents()[:-1].tolist()):  # the last node is the root
        children[parent].append(node)
    return children


class PythonRun:
    """One run of a problem's rules over a nice decomposition."""

    bytes_per_row = 250  # about what a row, its state and its sources take as Python objects

    def __init__(self, rules: Rules, nice: NiceDecomposition, supervisor: Supervisor) -> None:
        self.rules = rules
        self.nice = nice
        self.figures = blank_figures(len(nice), FIGURES)
        self.tables: list[list[Row]] = []  # for each node
        # These are asked for all the time, and plain lists answer far sooner than arrays do.
        self.kinds = [Kind(kind) for kind in nice.kind.tolist()]
        self.children = _children_of_each(nice)
        self._supervisor = supervisor
        self._columns = {name: self.figures[name] for name in FIGURES}

    @property
    def done(self) -> int:
        return len(self.tables)

    def solve(self) -> None:
        """Make every table. The nodes are numbered so that children come before their parent."""
        with self.rules.caller.blaming_states():
            for node in range(len(self.nice)):
                self._supervisor.check()
                self._supervisor.progress = Progress("search", node / len(self.nice))
                start = time.perf_counter_ns()
                try:
                    table = self._make_table(node)
                finally:
                    self._columns["nanoseconds"][node] = time.perf_counter_ns() - start
                self.tables.append(table)

    def _make_table(self, node: int) -> list[Row]:
        row_of: dict[Hashable, Row] = {}
        attempts = 0
        rejected = 0
        candidates = 0
        for attempt in self.attempts(node):
            attempts += 1
            if not attempt.candidates:
                rejected += 1
            for candidate in attempt.candidates:
                candidates += 1
                row = row_of.setdefault(candidate.state, candidate)
                if row is not candidate:
                    row_of[candidate.state] = self._survivor(row, candidate)

        columns = self._columns
        columns["rows"][node] = len(row_of)
        columns["rejected"][node] = rejected
        columns["duplicate"][node] = candidates - len(row_of)
        if self.kinds[node] == Kind.JOIN:
            columns["possible"][node] = attempts
            columns["pairs"][node] = attempts
        return list(row_of.values())

    def _survivor(self, row: Row, candidate: Row) -> Row:
        """Return the one row that stands for a row and a candidate with the same state.

        The rest of the graph sees only the state. So whatever completes one of the two completes
        the other too, and the worse one is never needed.
        """
        is_better = self.rules.goal.is_better
        if is_better is None:
            return row._replace(value=row.value + candidate.value)
        return candidate if is_better(candidate.value, row.value) else row

    def attempts(self, node: int) -> Iterator[Attempt]:
        """Apply the node's rule to its children's rows. The window repeats this to explain them."""
        combine = self.rules.goal.combine
        for sources, value, outcomes in self._rule_calls(node):
            self._supervisor.check()
            rows = []
            for state, adds in outcomes:
                try:
                    rows.append(Row(state, combine(value, adds), sources, adds))
                except TypeError:
                    raise self._mixed_values(node, value, adds) from None
            yield Attempt(sources, rows)

    def _mixed_values(self, node: int, a: Value, b: Value) -> Exception:
        """Python does not add a Decimal to a float, and a file's decimal weights are Decimals."""
        rule = self.kinds[node].name.lower()
        complaint = (
            f"at {rule}, the values {a!r} and {b!r} cannot be added; "
            "make the rules yield only Decimals or only floats, besides whole numbers"
        )
        return error_at(getattr(self.rules.problem, rule), complaint)

    def _rule_calls(self, node: int) -> Iterator[tuple[tuple[int, ...], Value, Outcomes]]:
        """Yield the sources of each call of the rule, their combined value, and its outcomes."""
        rules = self.rules
        kind = self.kinds[node]
        children = self.children[node]
        if kind == Kind.LEAF:
            yield (), rules.goal.nothing, rules.leaf()
        elif kind == Kind.JOIN:
            left, right = (self.tables[child] for child in children)
            for group in self.join_groups(node):
                for i in group.left:
                    for j in group.right:
                        try:
                            value = rules.goal.combine(left[i].value, right[j].value)
                        except TypeError:
                            raise self._mixed_values(node, left[i].value, right[j].value) from None
                        yield (i, j), value, rules.join(left[i].state, right[j].state)
        else:
            by_kind = {
                Kind.INTRODUCE: rules.introduce,
                Kind.EDGE: rules.edge,
                Kind.FORGET: rules.forget,
            }
            rule = by_kind[kind]
            bag = self.nice.vertices(children[0])
            subject = int(self.nice.subject[node])
            for number, row in enumerate(self.tables[children[0]]):
                yield (number,), row.value, rule(row.state, bag, subject)

    def join_groups(self, node: int) -> list[JoinGroup]:
        """Sort the rows of a join's children by their keys. A group may lack one side."""
        left, right = ([row.state for row in self.tables[child]] for child in self.children[node])
        key_of = self.rules.join_key(left, right)
        groups: dict[Hashable, JoinGroup] = defaultdict(lambda: JoinGroup([], []))
        for number, state in enumerate(left):
            groups[key_of(state)].left.append(number)
        for number, state in enumerate(right):
            groups[key_of(state)].right.append(number)
        return list(groups.values())

    def answers(self) -> list[int]:
        """Return the numbers of the root's rows that the problem accepts, the best one first."""
        table = self.tables[-1]
        numbers = [number for number, row in enumerate(table) if self.rules.accepts(row.state)]
        is_descending = self.rules.goal.name != "min"
        return sorted(numbers, key=lambda number: table[number].value, reverse=is_descending)

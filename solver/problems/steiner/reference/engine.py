"""The `sets` engine runs the instruction queue with the plain-Python recurrences.

It keeps a stack of tables. Each instruction pops its children's tables, makes its candidate rows,
prunes them, and pushes the result. `Engine` in `bagdp/interface.py` describes the public methods.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind
from solver.dp.run import Records
from solver.options import Options
from solver.problems.steiner.bagcommon.instructions import Queue
from solver.problems.steiner.bagcommon.tables import MOST_EVENTS, NO_PLACE, Event, Table
from solver.problems.steiner.reference import recurrences
from solver.problems.steiner.reference.joins import GroupJoin
from solver.problems.steiner.reference.pruning import alone_among, basis_for, is_refined
from solver.problems.steiner.reference.recurrences import Block, Entry
from solver.problems.steiner.reference.table import (
    BYTES_PER_ROW,
    SetsTable,
    as_mask,
    as_row,
    as_set,
)
from solver.runtime.supervisor import Supervisor

Instruction = Any  # one record of `Queue.instructions`


class _Place(NamedTuple):
    """In a replay, a place stands in for a row's forest, so candidates tell where they came from.

    The two fields mean what they mean in an `Event`.
    """

    left: int
    right: int


class SetsEngine:
    bytes_per_row = BYTES_PER_ROW

    def __init__(self, queue: Queue, options: Options, supervisor: Supervisor) -> None:
        self.reached = 0
        self._queue = queue
        self._options = options
        self._supervisor = supervisor
        self._stack: list[SetsTable] = []
        self._pairs_of = np.zeros(1 << queue.slots, dtype=np.int64)  # by used slots
        self._tally: recurrences.Tally = Counter()  # of the node that is being run
        self._events: list[Event] | None = None  # They are recorded only during a replay.

    def restore(self, tables: Sequence[Table]) -> None:
        self._stack = list(cast(Sequence[SetsTable], tables))

    def pairs_by_group(self) -> NDArray[np.int64]:
        return self._pairs_of.copy()

    def pause(self) -> None:
        """Do nothing, since this engine has no threads to stop."""

    def table(self, level: int) -> Table:
        return self._stack[level]

    def advance(self, node: int, stop: int, figures: Records) -> int:
        """Run one node and write down its figures. Return the next node."""
        started = time.perf_counter_ns()
        self._run_node(node)
        self._tally["nanoseconds"] = time.perf_counter_ns() - started
        for name, count in self._tally.items():
            figures[name][node] = count
        return node + 1

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        step = self._queue.instructions[node]
        self._stack = [
            _marked_with_places(table, step, is_right_child=level == 1)
            for level, table in enumerate(cast(Sequence[SetsTable], stack))
        ]
        events: list[Event] = []
        self._events = events
        try:
            self._run_node(node)
        finally:
            self._events = None
        if like is not None:
            table, number = like
            (sought,) = table.keys(number, number + 1)
            events = [event for event in events if event.key == sought]
        return events[:MOST_EVENTS]

    def _run_node(self, node: int) -> None:
        """Replace the children's tables, on top of the stack, by the node's own."""
        step = self._queue.instructions[node]
        self._tally = Counter()
        rows: list[Entry] = []
        if step.kind == Kind.JOIN:
            right_groups = recurrences.groups(self._stack.pop().entries)
            left_groups = recurrences.groups(self._stack.pop().entries)
            for used, left in left_groups.items():
                if used in right_groups:
                    rows += self._join(step, used, left, right_groups[used])
        else:
            candidates = self._noted_as_offered(self._candidates(step))
            distinct = recurrences.cheapest(candidates, self._tally)
            for used, group in recurrences.groups(distinct).items():
                rows += self._thin_out(step, used, group)
        self._stack.append(SetsTable(rows))
        self._tally["rows"] = len(rows)
        self.reached = node + 1

    def _candidates(self, step: Instruction) -> Iterable[Entry]:
        """Make the candidate rows of a node that is not a join."""
        if step.kind == Kind.LEAF:
            return recurrences.leaf()
        child = self._stack.pop().entries
        if step.kind == Kind.INTRODUCE:
            return self._introduce_candidates(step, child)
        if step.kind == Kind.EDGE:
            return self._edge_candidates(step, child)
        on_stranded = partial(self._note, "stranded")
        return recurrences.forget(child, int(step.slot), bool(step.closed), on_stranded)

    def _introduce_candidates(self, step: Instruction, child: list[Entry]) -> Iterable[Entry]:
        """Introduce a vertex, and drop the rows whose used vertices are those of no Steiner tree.

        `bagcommon/lookahead.py` and `costs/feasibility.py` say how such sets are known.
        """
        required = as_set(step.required)
        subsets = self._queue.feasible[step.first_feasible :][: step.feasible_count]
        feasible = {as_set(subset) for subset in subsets & step.slots}

        def misses_required(row: Entry) -> bool:
            return required.isdisjoint(recurrences.used(row.partition))

        def is_infeasible(row: Entry) -> bool:
            return recurrences.used(row.partition) not in feasible

        rows = recurrences.introduce(child, int(step.slot), bool(step.terminal), bool(step.closed))
        if required:
            rows = self._dropping("constrained", rows, misses_required)
        if feasible:
            rows = self._dropping("infeasible", rows, is_infeasible)
        return rows

    def _edge_candidates(self, step: Instruction, child: list[Entry]) -> Iterable[Entry]:
        """Introduce an edge, and drop the rows that leave a vertex alone after its last edge."""
        exhausted = as_set(step.exhausted)
        rows = recurrences.introduce_edge(
            child, int(step.slot), int(step.other), int(step.weight), int(step.edge)
        )
        return self._dropping("last_bag", rows, lambda row: bool(alone_among(row, exhausted)))

    def _join(
        self, step: Instruction, used: Block, left: list[Entry], right: list[Entry]
    ) -> list[Entry]:
        """Join two groups in the way that the option `join` names."""
        join = GroupJoin(
            left=left,
            right=right,
            vertices=used,
            exhausted=as_set(step.exhausted),
            edges_left=int(step.edges_left),
            detects_cycles=bool(self._options["cycle-detection"]),
            note=self._note,
            check=self._supervisor.check,
        )
        method = str(self._options["join"])
        possible = len(left) * len(right)
        if method == "sorted":
            basis = basis_for(str(self._options["table-reduction"]), possible, used)
            group = join.by_cost(basis)
        else:
            methods = {"plain": join.plain, "bounded": join.bounded, "lattice": join.lattice}
            methods[method]()
            group = sorted(join.best.values(), key=lambda row: row.cost)
        self._pairs_of[as_mask(used)] = join.pairs
        self._tally["possible"] += possible
        self._tally["skipped_bound"] += possible - join.attempts
        self._tally["pairs"] += join.pairs
        self._tally["duplicate"] += join.duplicates
        return self._thin_out(step, used, group, is_reduced=method == "sorted")

    def _thin_out(
        self, step: Instruction, used: Block, group: list[Entry], is_reduced: bool = False
    ) -> list[Entry]:
        """Drop the rows that others of the group can stand in for; `pruning.py` has the rules."""
        if step.kind == Kind.INTRODUCE:
            return group  # The same new block in every row makes none of them better or worse.
        if self._options["refinement"]:
            group = list(self._dropping("refined", group, partial(is_refined, group=group)))
        basis = basis_for(str(self._options["table-reduction"]), len(group), used)
        if basis is None or is_reduced or step.defers:
            return group
        return list(self._dropping("dependent", group, lambda row: not basis.extend(row)))

    def _dropping(
        self, reason: str, rows: Iterable[Entry], is_dropped: Callable[[Entry], bool]
    ) -> Iterator[Entry]:
        """Yield the rows that stay, and note the reason for each of the others."""
        for row in rows:
            self._supervisor.check()
            if is_dropped(row):
                self._note(reason, row)
            else:
                yield row

    def _noted_as_offered(self, rows: Iterable[Entry]) -> Iterator[Entry]:
        for row in rows:
            self._note("offered", row)
            yield row

    def _note(self, what: str, row: Entry) -> None:
        """Count why a candidate was dropped. During a replay, also record what happened to it."""
        if what != "offered":
            self._tally[what] += 1
        if self._events is None:
            return
        place = _place_of(what, row)
        if what.startswith("skipped"):  # The pair was never merged, so it has no row.
            self._events.append(Event(what, None, None, place.left, place.right))
        else:
            self._events.append(Event(what, as_row(row), row.partition, place.left, place.right))


def _marked_with_places(table: SetsTable, step: Instruction, is_right_child: bool) -> SetsTable:
    """Copy a child's table, with each row's place in its group instead of its forest."""
    marked = []
    for used, group in recurrences.groups(table.entries).items():
        uses_forgotten_vertex = step.kind == Kind.FORGET and step.slot in used
        for index, row in enumerate(group):
            if is_right_child or uses_forgotten_vertex:
                place = _Place(NO_PLACE, index)
            else:
                place = _Place(index, NO_PLACE)
            marked.append(row._replace(forest=place))
    return SetsTable(marked)


def _place_of(what: str, row: Entry) -> _Place:
    """Read where a candidate of a replay came from, out of what stands in for its forest."""
    if what in ("refined", "dependent"):  # These befall the best candidate of a partition.
        return _Place(NO_PLACE, NO_PLACE)
    if isinstance(row.forest, _Place):
        return row.forest
    first, second = row.forest
    if isinstance(second, _Place):  # Two rows were joined.
        return _Place(first.left, second.right)
    return _Place(first.left, first.left)  # A row took an edge.

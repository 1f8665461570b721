"""Runs the instruction queue with the recurrences of `sets`."""

import time
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind
from solver.dp.run import Records
from solver.options import Options
from solver.problems.steiner.bagdp.figures import blank_figures
from solver.problems.steiner.bagdp.instructions import Queue
from solver.problems.steiner.bagdp.interface import (
    MOST_EVENTS,
    Event,
    Row,
    Table,
    group_order,
    slots_of,
)
from solver.problems.steiner.reference import recurrences
from solver.problems.steiner.reference.joins import GroupJoin
from solver.problems.steiner.reference.pruning import basis_for, is_refined, lone
from solver.runtime.supervisor import Supervisor

_BYTES_PER_ROW = 800


def _mask(block: recurrences.Block) -> int:
    return sum(1 << slot for slot in block)


def _block(mask: int) -> recurrences.Block:
    return frozenset(slots_of(int(mask)))


def _row(entry: recurrences.Entry) -> Row:
    return Row(tuple(map(_mask, sorted(entry.partition, key=min))), entry.cost)


class _Place(NamedTuple):
    """Stands in for a row's forest in a replay, so that candidates tell where they came from."""

    left: int
    right: int


class SetsTable:
    def __init__(self, entries: recurrences.Table) -> None:
        self.entries = sorted(
            entries, key=lambda row: group_order(_mask(recurrences.used(row.partition)))
        )

    @property
    def size_in_bytes(self) -> int:
        return len(self) * _BYTES_PER_ROW

    def __len__(self) -> int:
        return len(self.entries)

    def rows(self, start: int, stop: int) -> list[Row]:
        return list(map(_row, self.entries[start:stop]))

    def groups(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        sizes = Counter(_mask(recurrences.used(row.partition)) for row in self.entries)
        return np.array(list(sizes), dtype=np.int64), np.array(list(sizes.values()), dtype=np.int64)

    def costs(self) -> NDArray[np.int64]:
        return np.array([row.cost for row in self.entries], dtype=np.int64)

    def keys(self, start: int, stop: int) -> list[recurrences.Partition]:
        return [row.partition for row in self.entries[start:stop]]

    def only(self, groups: Collection[int]) -> "SetsTable":
        return SetsTable(
            [row for row in self.entries if _mask(recurrences.used(row.partition)) in groups]
        )

    def encodings(self, start: int, stop: int) -> list[str]:
        partitions = (sorted(map(sorted, row.partition)) for row in self.entries[start:stop])
        return [str(blocks).replace("[", "{").replace("]", "}") for blocks in partitions]

    def forest(self, row: int) -> list[int]:
        edges, waiting = [], [self.entries[row].forest]
        while waiting:
            part = waiting.pop()
            if isinstance(part, tuple):
                waiting += part
            elif part is not None:
                edges.append(part)
        return edges


class SetsEngine:
    bytes_per_row = _BYTES_PER_ROW

    def __init__(self, queue: Queue, options: Options, supervisor: Supervisor) -> None:
        self._queue, self._options, self._supervisor = queue, options, supervisor
        self._stack: list[SetsTable] = []
        self._pairs_of = np.zeros(1 << queue.slots, dtype=np.int64)
        self._tally: recurrences.Tally = Counter()
        self.reached = 0
        self._events: list[Event] | None = None

    def restore(self, tables: Sequence[Table]) -> None:
        self._stack = list(cast(Sequence[SetsTable], tables))

    def pairs_by_group(self) -> NDArray[np.int64]:
        return self._pairs_of.copy()

    def pause(self) -> None:
        """It has no threads to send home."""

    def table(self, level: int) -> Table:
        return self._stack[level]

    def advance(self, node: int, stop: int, figures: Records) -> int:
        start, step = time.perf_counter_ns(), self._queue.instructions[node]
        self._tally = tally = Counter[str]()
        if step.kind == Kind.JOIN:
            right, left = (recurrences.groups(self._stack.pop().entries) for _ in range(2))
            table = [
                row
                for used in left
                if used in right
                for row in self._join(step, used, left[used], right[used])
            ]
        else:
            groups = recurrences.groups(
                recurrences.cheapest(self._offered(self._candidates(step)), tally)
            )
            table = [row for used, group in groups.items() for row in self._thin(step, used, group)]
        self._stack.append(SetsTable(table))
        self.reached = node + 1
        del tally["offered"]
        tally.update(rows=len(table), nanoseconds=time.perf_counter_ns() - start)
        for name, count in tally.items():
            figures[name][node] = count
        return node + 1

    def replay(
        self, node: int, stack: Sequence[Table], like: tuple[Table, int] | None
    ) -> list[Event]:
        step, self._stack = self._queue.instructions[node], []
        for level, table in enumerate(cast(Sequence[SetsTable], stack)):
            marked = []
            for used, group in recurrences.groups(table.entries).items():
                is_right = level == 1 or (step.kind == Kind.FORGET and step.slot in used)
                places = (_Place(-1, n) if is_right else _Place(n, -1) for n in range(len(group)))
                marked += [row._replace(forest=p) for row, p in zip(group, places, strict=True)]
            self._stack.append(SetsTable(marked))
        self._events = events = list[Event]()
        try:
            self.advance(node, node + 1, blank_figures(node + 1))
        finally:
            self._events = None
        sought = like and like[0].keys(like[1], like[1] + 1)[0]
        return [event for event in events if like is None or event.key == sought][:MOST_EVENTS]

    def _note(self, what: str, row: recurrences.Entry, is_merged: bool = True) -> None:
        """Count it, and during a replay record it."""
        self._tally[what] += what != "offered"
        if self._events is not None:
            place = row.forest
            if what in ("refined", "dependent"):
                place = _Place(-1, -1)
            elif not isinstance(place, _Place):  # a pair of rows, or a row and an edge
                left, other = place
                place = _Place(left.left, other.right if isinstance(other, _Place) else left.left)
            self._events.append(
                Event(
                    what,
                    _row(row) if is_merged else None,
                    row.partition if is_merged else None,
                    *place,
                )
            )

    def _offered(self, rows: Iterable[recurrences.Entry]) -> Iterator[recurrences.Entry]:
        for row in rows:
            self._note("offered", row)
            yield row

    def _candidates(self, step: Any) -> Iterable[recurrences.Entry]:
        if step.kind == Kind.LEAF:
            return recurrences.leaf()
        child, vertex = self._stack.pop().entries, int(step.slot)
        if step.kind == Kind.FORGET:
            return recurrences.forget(
                child, vertex, bool(step.closed), partial(self._note, "stranded")
            )
        if step.kind == Kind.EDGE:
            rows = recurrences.introduce_edge(
                child, vertex, int(step.other), int(step.weight), int(step.edge)
            )
            return self._without("last_bag", rows, lambda row: lone(row, _block(step.exhausted)))
        rows = recurrences.introduce(child, vertex, bool(step.terminal), bool(step.closed))
        if required := _block(step.required):
            rows = self._without(
                "constrained", rows, lambda r: not recurrences.used(r.partition) & required
            )
        subsets = self._queue.feasible[step.first_feasible :][: step.feasible_count]
        if feasible := set(map(_block, subsets & step.slots)):
            rows = self._without(
                "infeasible", rows, lambda r: recurrences.used(r.partition) not in feasible
            )
        return rows

    def _join(
        self, step: Any, used: recurrences.Block, left: recurrences.Table, right: recurrences.Table
    ) -> recurrences.Table:
        method, possible = self._options["join"], len(left) * len(right)
        rules = _block(step.exhausted), int(step.edges_left), bool(self._options["cycle-detection"])
        join = GroupJoin(left, right, used, *rules, self._note, self._supervisor.check)
        if method == "sorted":
            group = join.by_cost(basis_for(str(self._options["table-reduction"]), possible, used))
        else:
            {"plain": join.plain, "bounded": join.bounded, "lattice": join.lattice}[str(method)]()
            group = sorted(join.best.values(), key=lambda row: row.cost)
        self._pairs_of[_mask(used)] = join.pairs
        self._tally.update(possible=possible, skipped_bound=possible - join.attempts)
        self._tally.update(pairs=join.pairs, duplicate=join.duplicates)
        return self._thin(step, used, group, is_reduced=method == "sorted")

    def _thin(
        self, step: Any, used: recurrences.Block, group: recurrences.Table, is_reduced: bool = False
    ) -> recurrences.Table:
        if step.kind == Kind.INTRODUCE:  # a new lone vertex changes no row's standing
            return group
        if self._options["refinement"]:
            rivals = group
            group = list(self._without("refined", group, lambda row: is_refined(row, rivals)))
        basis = basis_for(str(self._options["table-reduction"]), len(group), used)
        if basis is None or is_reduced or step.defers:
            return group
        return list(self._without("dependent", group, lambda row: not basis.extend(row)))

    def _without(
        self,
        reason: str,
        rows: Iterable[recurrences.Entry],
        goes: Callable[[recurrences.Entry], object],
    ) -> Iterator[recurrences.Entry]:
        for row in rows:
            self._supervisor.check()
            if goes(row):
                self._note(reason, row)
            else:
                yield row

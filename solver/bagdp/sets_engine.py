"""Runs the instruction queue with the recurrences of `sets`."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, cast

from solver.bagdp import sets
from solver.bagdp.instructions import Queue, Records
from solver.bagdp.interface import Row, Table, group_order
from solver.decomposition.nice import Kind
from solver.limits import Watch
from solver.options import Options

_BYTES_PER_ROW = 800


def _mask(block: sets.Block) -> int:
    return sum(1 << colour for colour in block)


class SetsTable:
    def __init__(self, entries: sets.Table) -> None:
        self.entries = sorted(entries, key=lambda row: group_order(_mask(sets.used(row.partition))))

    @property
    def size_in_bytes(self) -> int:
        return len(self) * _BYTES_PER_ROW

    def __len__(self) -> int:
        return len(self.entries)

    def rows(self, start: int, stop: int) -> list[Row]:
        return [
            Row(tuple(map(_mask, sorted(row.partition, key=min))), row.cost)
            for row in self.entries[start:stop]
        ]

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
    def __init__(self, queue: Queue, options: Options, watch: Watch) -> None:
        self._instructions = queue.instructions
        self._reduction = str(options["table-reduction"])
        self._watch = watch
        self._stack: list[SetsTable] = []

    def restore(self, tables: Sequence[Table]) -> None:
        self._stack = list(cast(Sequence[SetsTable], tables))

    def table(self, level: int) -> Table:
        return self._stack[level]

    def advance(self, node: int, stop: int, figures: Records) -> int:
        start = time.perf_counter_ns()
        tally: sets.Tally = Counter()
        candidates = self._watched(self._candidates(self._instructions[node], tally))
        table = sets.reduce(sets.cheapest(candidates, tally), self._reduction, tally)
        self._stack.append(SetsTable(table))
        tally.update(rows=len(table), nanoseconds=time.perf_counter_ns() - start)
        for name, count in tally.items():
            figures[name][node] = count
        return node + 1

    def _candidates(self, step: Any, tally: sets.Tally) -> Iterator[sets.Entry]:
        if step.kind == Kind.LEAF:
            return sets.leaf()
        child, vertex = self._stack.pop().entries, int(step.colour)
        if step.kind == Kind.INTRODUCE:
            return sets.introduce(child, vertex, bool(step.terminal), bool(step.closed))
        if step.kind == Kind.EDGE:
            other, weight, edge = int(step.other), int(step.weight), int(step.edge)
            return sets.introduce_edge(child, vertex, other, weight, edge)
        if step.kind == Kind.FORGET:
            return sets.forget(child, vertex, bool(step.closed), tally)
        return sets.join(self._stack.pop().entries, child, tally)

    def _watched(self, candidates: Iterator[sets.Entry]) -> Iterator[sets.Entry]:
        for candidate in candidates:
            self._watch.check()
            yield candidate

"""The four joins and the rules that skip pairs, in plain Python. `joins.py` gives the reasons."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import product

from solver.problems.steiner.reference import recurrences
from solver.problems.steiner.reference.pruning import Basis, is_refined, lone
from solver.problems.steiner.reference.recurrences import (
    Block,
    Entry,
    Partition,
    Table,
    connections,
    merge,
    refines,
)


@dataclass
class GroupJoin:
    """The join of two groups with the same `vertices`. `best` collects its rows."""

    left: Table
    right: Table
    vertices: Block
    exhausted: Block
    edges_left: int
    detects_cycles: bool
    note: Callable[[str, Entry, bool], None]  # what happened, to which row, and if it was merged
    check: Callable[[], None]
    best: dict[Partition, Entry] = field(default_factory=dict)
    attempts: int = 0
    pairs: int = 0
    duplicates: int = 0

    def attempt(self, a: Entry, b: Entry) -> Partition | None:
        """Merge the pair unless a rule skips it, and keep the row if it is the best so far."""
        self.check()
        self.attempts += 1
        unmerged = a._replace(forest=(a.forest, b.forest))
        apart, spanning = (
            connections(a.partition) + connections(b.partition),
            len(self.vertices) - 1,
        )
        if self.detects_cycles and apart > max(spanning, 0):
            self.note("skipped_cycle", unmerged, False)
        elif apart + self.edges_left < spanning:
            self.note("skipped_last_join", unmerged, False)
        elif lone(a, self.exhausted) & lone(b, self.exhausted):
            self.note("skipped_last_bag", unmerged, False)
        else:
            self.pairs += 1
            row = recurrences.join(a, b)
            if self.detects_cycles and connections(row.partition) < apart:
                self.note("cyclic", row, True)
            else:
                self.note("offered", row, True)
                self.duplicates += row.partition in self.best
                if row.cost < self._cost_of(row.partition):
                    self.best[row.partition] = row
            return row.partition
        return None

    def _cost_of(self, partition: Partition) -> float:
        return self.best[partition].cost if partition in self.best else math.inf

    def _bounds(self) -> dict[tuple[str, Partition], Partition]:
        """For each row of each side, the most that it can connect with any partner."""
        left, right = (
            reduce(merge, (r.partition for r in side)) for side in (self.left, self.right)
        )
        bounds = {("left", a.partition): merge(a.partition, right) for a in self.left}
        return bounds | {("right", b.partition): merge(b.partition, left) for b in self.right}

    def _unbounded(self, pairs: list[tuple[Entry, Entry]]) -> Iterator[tuple[Entry, Entry]]:
        """The pairs that are cheaper than any row so far that reaches a bound of theirs."""
        bounds = self._bounds()
        top = reduce(merge, bounds.values())
        for a, b in pairs:
            reached = top, bounds["left", a.partition], bounds["right", b.partition]
            if a.cost + b.cost < min(map(self._cost_of, reached)):
                yield a, b

    def plain(self) -> None:
        for a, b in product(self.left, self.right):
            self.attempt(a, b)

    def bounded(self) -> None:
        for a, b in self._unbounded(list(product(self.left, self.right))):
            self.attempt(a, b)

    def by_cost(self, basis: Basis | None) -> Table:
        """The sorted join. Returns the rows that its reduction keeps."""
        pairs = sorted(product(self.left, self.right), key=lambda pair: pair[0].cost + pair[1].cost)
        kept = []
        for a, b in self._unbounded(pairs):
            known, partition = len(self.best), self.attempt(a, b)
            if partition is None or len(self.best) == known:
                continue
            if basis is None or basis.extend(self.best[partition]):
                kept.append(self.best[partition])
            else:
                self.note("dependent", self.best[partition], True)
        return kept

    def lattice(self) -> None:
        left, right = (
            [r for r in side if not is_refined(r, side)] for side in (self.left, self.right)
        )
        right.sort(key=lambda row: len(row.partition))
        parents = {
            b.partition: [
                p.partition for p in right if p is not b and refines(b.partition, p.partition)
            ]
            for b in right
        }
        for a in left:
            merged: dict[Partition, Partition | None] = {}
            limit = dict.fromkeys(parents, math.inf)  # for the cost of a parent's refinements
            for b in right:
                if all(b.cost < limit[parent] for parent in parents[b.partition]):
                    merged[b.partition] = result = self.attempt(a, b)
                    for parent in parents[b.partition]:
                        if result is not None and merged.get(parent) == result:
                            limit[parent] = b.cost

"""These are the four ways to join two groups, and the rules that skip a pair of rows.

A *group* is the rows of a table that use the same vertices, sorted by cost. A join merges a row of
the left child's group with a row of the right child's. A row's *connections* are its number of
vertices less its number of blocks, so a tree on k vertices has k - 1.

The sections named below are those of van der Graaff, "Dynamic programming on Nice Tree
Decompositions".
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import reduce
from itertools import product

from solver.problems.steiner.reference import recurrences
from solver.problems.steiner.reference.pruning import Basis, alone_among, is_refined
from solver.problems.steiner.reference.recurrences import (
    Block,
    Entry,
    Partition,
    Table,
    connections,
    merge,
    refines,
)

Pair = tuple[Entry, Entry]


@dataclass
class GroupJoin:
    """This is the join of two groups that use the same `vertices`. Its rows collect in `best`."""

    left: Table
    right: Table
    vertices: Block
    exhausted: Block  # the vertices that have no edges above this join
    edges_left: int  # how many edges can still merge blocks, if this is the last join
    detects_cycles: bool
    note: Callable[[str, Entry], None]  # It is told what happened to each pair.
    check: Callable[[], None]  # It raises an exception if the run has to stop.
    best: dict[Partition, Entry] = field(default_factory=dict)
    attempts: int = 0
    pairs: int = 0  # the attempts that were not skipped
    duplicates: int = 0

    def attempt(self, left: Entry, right: Entry) -> Partition | None:
        """Merge a pair, and keep the row if it is the best so far for its partition.

        Return that partition, or None if a rule skipped the pair.
        """
        self.check()
        self.attempts += 1
        connections_apart = connections(left.partition) + connections(right.partition)
        reason = self._reason_to_skip(left, right, connections_apart)
        if reason is not None:
            unmerged = left._replace(forest=(left.forest, right.forest))
            self.note(reason, unmerged)
            return None

        self.pairs += 1
        row = recurrences.join(left, right)
        # A connection that is lost in the merge was made twice, which is a cycle.
        if self.detects_cycles and connections(row.partition) < connections_apart:
            self.note("cyclic", row)
            return row.partition
        self.note("offered", row)
        if row.partition in self.best:
            self.duplicates += 1
        if row.cost < self._best_cost(row.partition):
            self.best[row.partition] = row
        return row.partition

    def _reason_to_skip(self, left: Entry, right: Entry, connections_apart: int) -> str | None:
        """Name the rule, if there is one, by which this pair is part of no optimal tree."""
        connections_of_tree = max(len(self.vertices) - 1, 0)
        # More connections than a tree has must close a cycle. Weights are positive, so leaving out
        # an edge of that cycle would be cheaper (section 4.4).
        if self.detects_cycles and connections_apart > connections_of_tree:
            return "skipped_cycle"
        # Each edge to come adds at most one connection, and that is too few (section 4.5).
        if connections_apart + self.edges_left < connections_of_tree:
            return "skipped_last_join"
        # A vertex that is alone on both sides, with no edges to come, stays alone (section 4.2).
        if alone_among(left, self.exhausted) & alone_among(right, self.exhausted):
            return "skipped_last_bag"
        return None

    def _best_cost(self, partition: Partition) -> float:
        if partition in self.best:
            return self.best[partition].cost
        return math.inf

    def _within_bounds(self, pairs: Iterable[Pair]) -> Iterator[Pair]:
        """Yield the pairs that can still beat the rows found so far.

        A group's *top* connects all that any of its rows connects. A row's *bound* is the row
        merged with the other group's top, so none of its pairs connects more than that. Once a
        row with that partition is found, a pair that is no cheaper can only make a row that it
        replaces in any tree. The same goes for both tops merged (sections 4.6 and 4.7).
        """
        left_top = reduce(merge, (row.partition for row in self.left))
        right_top = reduce(merge, (row.partition for row in self.right))
        top = merge(left_top, right_top)
        left_bounds = {row.partition: merge(row.partition, right_top) for row in self.left}
        right_bounds = {row.partition: merge(row.partition, left_top) for row in self.right}
        for left, right in pairs:
            bounds = (top, left_bounds[left.partition], right_bounds[right.partition])
            cost_to_beat = min(self._best_cost(bound) for bound in bounds)
            if left.cost + right.cost < cost_to_beat:
                yield left, right

    def plain(self) -> None:
        """Attempt every pair."""
        for left, right in product(self.left, self.right):
            self.attempt(left, right)

    def bounded(self) -> None:
        """Attempt the pairs that their bounds do not rule out (section 4.6)."""
        for left, right in self._within_bounds(product(self.left, self.right)):
            self.attempt(left, right)

    def by_cost(self, basis: Basis | None) -> Table:
        """Do the sorted join, and return the rows that the basis keeps (section 4.7).

        The pairs come cheapest first. So the first row with each partition is the best one, and
        can go through table reduction at once.
        """
        pairs = sorted(product(self.left, self.right), key=lambda pair: pair[0].cost + pair[1].cost)
        kept = []
        for left, right in self._within_bounds(pairs):
            rows_before = len(self.best)
            partition = self.attempt(left, right)
            if partition is None or len(self.best) == rows_before:
                continue
            row = self.best[partition]
            if basis is None or basis.extend(row):
                kept.append(row)
            else:
                self.note("dependent", row)
        return kept

    def lattice(self) -> None:
        """Let each left row meet the right rows from the coarsest to the finest (section 4.3).

        A right row's *parents* are the right rows that it refines. Suppose that a row gives the
        same result as one of its parents. No other refinement of that parent can connect more, so
        those that are no cheaper than this row are skipped.
        """
        left_rows = [row for row in self.left if not is_refined(row, self.left)]
        right_rows = [row for row in self.right if not is_refined(row, self.right)]
        right_rows.sort(key=lambda row: len(row.partition))
        parents_of = {row.partition: _coarser_partitions(row, right_rows) for row in right_rows}
        for left in left_rows:
            result_with: dict[Partition, Partition | None] = {}
            cost_limit = dict.fromkeys(parents_of, math.inf)  # for the refinements of each row
            for right in right_rows:
                parents = parents_of[right.partition]
                if any(right.cost >= cost_limit[parent] for parent in parents):
                    continue
                result = self.attempt(left, right)
                result_with[right.partition] = result
                for parent in parents:
                    if result is not None and result_with.get(parent) == result:
                        cost_limit[parent] = right.cost


def _coarser_partitions(row: Entry, group: Table) -> list[Partition]:
    """List the partitions of the other rows that connect all that this one does."""
    return [
        other.partition
        for other in group
        if other is not row and refines(row.partition, other.partition)
    ]

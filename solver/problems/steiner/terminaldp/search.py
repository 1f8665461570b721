"""A search is one run of the terminal DP, in short stretches between which it can be left off.

A *state* is the cheapest tree on a subset S of the terminals and one more vertex v. Such a tree
either branches at v, or reaches v by one edge. So its cost d(S, v) is the least of

    d(A, v) + d(B, v)      for each *pair* of disjoint subsets A and B that make up S, and
    d(S, u) + weight(u, v) for each neighbour u of v.

The subsets are therefore processed in order of size. Those of one size form a *level*. Only states
that survive the pruning are stored, and only subsets that have such a state.

See Iwata and Shigemura, "Separator-based Pruned Dynamic Programming for Steiner Tree".
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.terminaldp.labels import SETTLED, WorkArea, new_work_area
from solver.problems.steiner.terminaldp.pairs import find_pairs
from solver.problems.steiner.terminaldp.rest_bound import Cuts, cuts_of
from solver.problems.steiner.terminaldp.store import (
    PAIR,
    TALLY,
    Store,
    arcs_of,
    new_store,
    with_room,
)
from solver.problems.steiner.terminaldp.subset import process_subsets
from solver.problems.steiner.terminaldp.three_parts import (
    NO_THIRD,
    all_terminals,
    complete_pairs,
    smaller_sizes,
    with_thirds,
)
from solver.problems.steiner.terminaldp.trie import ZONE_WORDS, Trie, build_trie, zones_of
from solver.problems.steiner.terminaldp.view import SubsetView
from solver.runtime.heap import Integers
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Supervisor

_WORK_PER_STRETCH = 5_000_000  # in about arcs looked at
_PAIRS_PER_STRETCH = 2**16  # beyond those of the stretch's last subset
_TRIE_BYTES_PER_SUBSET = 200
_SORTING_BYTES_PER_PAIR = 40

# Each dual ascent suggests a tree to beat. Fewer are needed if a good one is given.
_ASCENTS_WITH_HINT = 2
_ASCENTS_WITHOUT_HINT = 6


class Search:
    """A search solves one graph, whose terminals must be connected.

    `hint` marks the vertices of a good tree, if one is known. With `keeps_pairs`, any subset can be
    viewed afterwards. Dividing the bounds in `best` by `factor` gives the graph's own units.
    """

    # These are set when the search starts.
    _store: Store
    _area: WorkArea
    _cuts: Cuts
    _zones: Integers

    def __init__(
        self,
        graph: Graph,
        options: Options,
        supervisor: Supervisor,
        hint: Hint = None,
        keeps_pairs: bool = False,
    ) -> None:
        self._options = options
        self._supervisor = supervisor
        self._hint = hint
        self._keeps_pairs = keeps_pairs
        self._bench = Workbench(graph, supervisor)
        self.best = Incumbent(self._bench)
        self.factor = self._bench.factor
        self.terminals = self._bench.terminals
        self.levels = [range(0)]  # for each size, the numbers of its subsets
        self.states = [0]  # for each size, how many states survive
        self.pairs = 0  # how many have been found

        self._tally = np.zeros(1, TALLY)
        self._first_upper = INFINITY  # the upper bound before any subset was processed
        self._lone_terminals = _lone_terminals(len(self.terminals))
        self._pairs_by_size: dict[int, Records] = {}
        self._tries_by_size: dict[int, Trie] = {}

    @property
    def work(self) -> int:
        """This is the effort so far, in about arcs looked at."""
        return int(self._tally["work"][0]) + self._bench.work

    def stretches(self) -> Iterator[None]:
        """Run the search, and yield after each stretch of work. At the end, `best` is optimal."""
        if len(self.terminals) < 2:
            self.best.upper = 0
            return
        self._prepare()
        if not self.best.is_optimal:
            yield from self._all_levels()
        self.best.lower = self.best.upper

    def release(self) -> None:
        """Free the memory of a search that will not go on."""
        self._tries_by_size.clear()
        with suppress(AttributeError):  # It may not have started.
            del self._store

    def view(self, subset: int) -> SubsetView:
        """Process a subset again, to see what was pruned. This needs `keeps_pairs`."""
        assert self._keeps_pairs
        self._process_again(subset)
        store = self._store
        area = self._area
        tally = self._tally[0]

        reached = area.lists[SETTLED, : tally["reached"]]
        costs = np.full(len(area.labels), -1)
        costs[reached] = (area.labels["key"][reached] >> 1) // self.factor

        own_states = store.states[store.starts[subset] : store.starts[subset + 1]]
        is_kept = np.zeros(len(area.labels), np.bool_)
        is_kept[own_states["vertex"]] = True

        members = self.terminals[area.is_member[self.terminals] > 0]
        radius = None if tally["radius"] == INFINITY else int(tally["radius"]) // self.factor
        return SubsetView(members.tolist(), costs, is_kept, radius)

    def _prepare(self) -> None:
        """Find the bounds to prune by, if they are wanted, and make the arrays."""
        bench = self._bench
        prunes_by_bound = bool(self._options["bound-pruning"])
        prunes_by_separator = bool(self._options["separator-pruning"])
        if prunes_by_bound:
            self.best.refresh(self._hint)
            self.best.ascents(_ASCENTS_WITHOUT_HINT if self._hint is None else _ASCENTS_WITH_HINT)
        self._cuts = cuts_of(bench, self.best if prunes_by_bound else None)
        self._zones = zones_of(bench.net)
        self._first_upper = self.best.upper
        self._tally["upper"] = self.best.upper
        self._store = new_store(len(bench.net.vertices), len(self.terminals), self._tally)
        self._area = new_work_area(bench, prunes_by_separator, prunes_by_bound)

    def _all_levels(self) -> Iterator[None]:
        """Process the subsets by size, and adopt the best whole tree that they give."""
        terminal_count = len(self.terminals)
        meets_in_the_middle = bool(self._options["meet-in-the-middle"])
        last_size = terminal_count // 2 if meets_in_the_middle else terminal_count
        for size in range(1, last_size + 1):
            self._supervisor.progress = Progress("search", (size - 1) / last_size)
            yield from self._add_level(size)
            if meets_in_the_middle:
                for smallest, middle in smaller_sizes(terminal_count, size):
                    yield from self._join_three_parts(smallest, middle, size)
            # The next subset to be made would need a part from the upper half of these levels.
            upper_half = self.levels[(size + 1) // 2 :]
            if all(len(level) == 0 for level in upper_half):
                return
        if not meets_in_the_middle and self.levels[terminal_count]:
            whole_set = self.levels[terminal_count].start
            cheapest = int(self._store.starts[whole_set])  # States are stored in order of cost.
            self._adopt([cheapest], int(self._store.states["cost"][cheapest]))

    def _add_level(self, size: int) -> Iterator[None]:
        """Find the pairs that make subsets of one size, and process those subsets."""
        batches = [self._lone_terminals] if size == 1 else []
        for smaller in range(1, size // 2 + 1):
            for batch in self._pair_batches(smaller, size - smaller):
                batches.append(batch.copy())
                yield
        self._supervisor.reserve(_SORTING_BYTES_PER_PAIR * sum(map(len, batches)))
        pairs = np.concatenate(batches) if batches else np.zeros(0, PAIR)
        batches.clear()  # to free their memory before sorting takes more
        pairs = pairs[np.argsort(pairs["hash"])]

        first_subset = self._subset_count()
        next_pair = 0
        while next_pair < len(pairs):
            self._store = with_room(self._store, self._supervisor)
            deadline = self._begin_stretch()
            next_pair = process_subsets(
                self._store, self._area, self._cuts, pairs, next_pair, deadline
            )
            yield

        level = range(first_subset, self._subset_count())
        self.levels.append(level)
        self.states.append(int(self._store.starts[level.stop] - self._store.starts[level.start]))
        if self._keeps_pairs:
            self._pairs_by_size[size] = pairs

    def _pair_batches(self, smaller: int, larger: int) -> Iterator[Records]:
        """Yield the pairs of subsets with these two sizes. Each batch overwrites the one before."""
        subsets = self.levels[smaller]
        partners = self.levels[larger]
        if not subsets or not partners:
            return
        trie = self._trie_of(larger)
        pairs = np.empty(len(partners) + _PAIRS_PER_STRETCH, PAIR)
        scratch = np.empty(len(partners) + 2 * ZONE_WORDS, np.int64)
        next_subset = subsets.start
        while next_subset < subsets.stop:
            deadline = self._begin_stretch()
            next_subset, pair_count = find_pairs(
                self._store, trie, self._zones, next_subset, subsets.stop, pairs, scratch, deadline
            )
            self.pairs += pair_count
            yield pairs[:pair_count]

    def _trie_of(self, size: int) -> Trie:
        """Return the trie of a level, which is built when first needed."""
        if size not in self._tries_by_size:
            level = self.levels[size]
            splits = bool(self._options["subset-trie"])
            self._supervisor.reserve(_TRIE_BYTES_PER_SUBSET * len(level))
            self._tries_by_size[size] = build_trie(self._store, level, self._zones, splits)
        return self._tries_by_size[size]

    def _join_three_parts(self, smallest: int, middle: int, largest: int) -> Iterator[None]:
        """Try the whole trees whose three parts have these numbers of terminals."""
        candidates = self.levels[smallest]
        if smallest > 0 and not candidates:
            return
        everyone = all_terminals(len(self.terminals))
        whole_hash = int(np.bitwise_xor.reduce(self._lone_terminals["hash"]))
        best_states = np.full(3, NO_THIRD)
        for batch in self._pair_batches(middle, largest):
            if smallest > 0:
                pairs, thirds = with_thirds(self._store, batch, candidates, whole_hash)
            else:
                pairs = batch
                thirds = np.full(len(batch), NO_THIRD)
            complete_pairs(self._store, pairs, thirds, everyone, best_states)
            parts = best_states[best_states != NO_THIRD]
            self._adopt(parts.tolist(), int(self._tally["upper"][0]))
            yield

    def _adopt(self, states: list[int], cost: int) -> None:
        """Make the union of these states' trees the best tree known, if its cost is less."""
        if cost < self.best.upper:
            arcs = arcs_of(self._store, states)
            self.best.edges = np.unique(self._bench.arcs["edge"][arcs])
            self.best.upper = cost

    def _process_again(self, subset: int) -> None:
        """Fill the work area with a stored subset's labels, and leave the store as it was."""
        size = next(size for size, level in enumerate(self.levels) if subset in level)
        pairs = self._pairs_by_size[size]
        own_pairs = pairs[pairs["hash"] == self._store.hashes[subset]]
        self._store = with_room(self._store, self._supervisor)

        subset_count = self._subset_count()
        upper = int(self._tally["upper"][0])
        self._tally["upper"] = self._first_upper  # The optimum itself would prune everything.
        process_subsets(self._store, self._area, self._cuts, own_pairs, 0, INFINITY)
        self._tally["subsets"] = subset_count
        self._tally["upper"] = upper

    def _subset_count(self) -> int:
        return int(self._tally["subsets"][0])

    def _begin_stretch(self) -> int:
        """Check the limits, and return the amount of work at which the next stretch is to end."""
        self._supervisor.check()
        return int(self._tally["work"][0]) + _WORK_PER_STRETCH


def _lone_terminals(terminal_count: int) -> Records:
    """Return the subsets of one terminal, written as pairs, each with its random hash."""
    pairs = np.zeros(terminal_count, PAIR)
    pairs["hash"] = np.random.default_rng(0).integers(2**63, size=terminal_count)
    pairs["a"] = np.arange(terminal_count)
    pairs["b"] = -1
    return pairs

"""One run of the terminal DP, by subset size, in short stretches that can be left off."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.errors import LimitError
from solver.graph.instance import Graph
from solver.options import Options
from solver.problems.steiner.bounds.incumbent import Hint, Incumbent
from solver.problems.steiner.network.workbench import Workbench
from solver.problems.steiner.reductions.voronoi import regions_of
from solver.problems.steiner.terminaldp.bounds import cuts_of
from solver.problems.steiner.terminaldp.pairs import (
    REGION_WORDS,
    Trie,
    build_trie,
    complete_pairs,
    find_pairs,
)
from solver.problems.steiner.terminaldp.store import PAIR, STATE, TALLY, Store
from solver.problems.steiner.terminaldp.subset import LABEL, Field, process_subsets
from solver.problems.steiner.terminaldp.view import SubsetView
from solver.runtime.sums import INFINITY
from solver.runtime.supervisor import Progress, Supervisor

_STRETCH = 5_000_000  # of work, in arcs looked at
_MOST_STATES = 2**31 - 1


class Search:
    """For a graph with connected terminals. `hint` is a tree to beat, as the vertices in it."""

    def __init__(
        self,
        graph: Graph,
        options: Options,
        supervisor: Supervisor,
        hint: Hint = None,
        keeps_pairs: bool = False,
    ) -> None:
        self._options, self._supervisor, self._hint = options, supervisor, hint
        self._bench = Workbench(graph, supervisor)
        self.best = Incumbent(self._bench)
        self.factor, self.terminals = self._bench.factor, self._bench.terminals
        self.levels = [range(0)]  # the subsets of each size
        self.states, self.pairs = [0], 0  # those that survive, by size
        self._kept_pairs: list[Any] | None = [None] if keeps_pairs else None
        self._tries: dict[int, Trie] = {}
        self._tally, self._closing = np.zeros(1, TALLY), np.full(3, -1)

    @property
    def work(self) -> int:
        return int(self._tally["work"][0] + self._bench.state["work"])

    def stretches(self) -> Iterator[None]:
        """At the end, `best` is optimal."""
        count = len(self.terminals)
        if count < 2:
            self.best.upper = 0
            return
        self._prepare()
        halfway = bool(self._options["meet-in-the-middle"])
        last = count // 2 if halfway else count
        for size in range(1, 1 if self.best.is_optimal else last + 1):
            self._supervisor.progress = Progress("search", (size - 1) / last)
            found = [self._singles] if size == 1 else []
            for smaller in range(1, size // 2 + 1):
                for pairs in self._pairs(smaller, size - smaller):
                    found.append(pairs.copy())
                    yield
            yield from self._process(found)
            for second in range(
                -((size - count) // 2), min(size, count - size) + 1 if halfway else 0
            ):
                yield from self._complete(count - size - second, second, size)
            if not any(self.levels[(size + 1) // 2 :]):  # a larger one has a part among these
                break
        if not halfway and self.levels[count:] and self.levels[count]:
            first = self._store.starts[self.levels[count].start]
            self._adopt([first], int(self._store.states["cost"][first]))
        self.best.lower = self.best.upper

    def release(self) -> None:
        """Free the memory of a search that cannot go on."""
        self._tries.clear()
        self.__dict__.pop("_store", None)

    def _prepare(self) -> None:
        bench, terminals, by_bound = (
            self._bench,
            self.terminals,
            bool(self._options["bound-pruning"]),
        )
        if by_bound:
            self.best.refresh(self._hint)
            self.best.ascents(2 if self._hint is not None else 6)
        self._cuts, vertices, arcs = (
            cuts_of(bench, self.best if by_bound else None),
            bench.net.vertices,
            bench.arcs,
        )
        count, words, near = len(vertices), (len(terminals) + 63) // 64, regions_of(bench.net, True)
        self._regions = np.empty(count, np.int64)
        by_place = np.lexsort(
            (near.distances[:, 0], near.bases[:, 1], near.place[near.bases[:, 0]])
        )
        self._regions[by_place] = np.arange(count) * 64 * REGION_WORDS // count
        self._tally["upper"] = self._first_upper = self.best.upper
        self._store = Store(
            np.zeros((64, words), np.int64),
            np.zeros(64, np.int64),
            np.zeros(64, np.int64),
            np.zeros(4 * count, STATE),
            self._tally,
            np.zeros((count, 2), np.int64),
        )
        self._field = Field(
            np.r_[0, np.cumsum(vertices["degree"])].astype(np.int32),
            arcs["to"].copy(),
            arcs["weight"].copy(),
            terminals,
            vertices["is_terminal"].copy(),
            np.zeros(count, np.int64),
            np.zeros(count, LABEL),
            np.zeros((2, count + 2 * len(terminals) + 4), np.int64),
            bench.net.heap,
            bool(self._options["separator-pruning"]),
            by_bound,
        )
        self._singles = np.zeros(len(terminals), PAIR)
        self._singles["hash"] = np.random.default_rng(0).integers(2**63, size=len(terminals))
        self._singles["a"], self._singles["b"] = np.arange(len(terminals)), -1
        self._everyone = np.packbits(
            np.arange(64 * words) < len(terminals), bitorder="little"
        ).view(np.int64)

    def _deadline(self) -> int:
        self._supervisor.check()
        return int(self._tally["work"][0]) + _STRETCH

    def _pairs(self, smaller: int, larger: int) -> Iterator[Any]:
        start, stop, level = (
            self.levels[smaller].start,
            self.levels[smaller].stop,
            self.levels[larger],
        )
        if not level or start == stop:
            return
        if larger not in self._tries:
            self._supervisor.reserve(200 * len(level))
            self._tries[larger] = build_trie(
                self._store, level, self._regions, bool(self._options["subset-trie"])
            )
        pairs, spare = (
            np.empty(len(level) + 2**16, PAIR),
            np.empty(len(level) + 2 * REGION_WORDS, np.int64),
        )
        while start < stop:
            start, count = find_pairs(
                self._store,
                self._tries[larger],
                self._regions,
                start,
                stop,
                pairs,
                spare,
                self._deadline(),
            )
            self.pairs += count
            yield pairs[:count]

    def _process(self, found: list[Any]) -> Iterator[None]:
        self._supervisor.reserve(40 * sum(map(len, found)))
        pairs, first, done = (
            np.concatenate([*found, self._singles[:0]]),
            int(self._tally["subsets"][0]),
            0,
        )
        found.clear()
        pairs = pairs[np.argsort(pairs["hash"])]
        while done < len(pairs):
            self._make_room()
            done = process_subsets(
                self._store, self._field, self._cuts, pairs, done, self._deadline()
            )
            yield
        self.levels.append(level := range(first, int(self._tally["subsets"][0])))
        self.states.append(int(self._store.starts[level.stop] - self._store.starts[first]))
        if self._kept_pairs is not None:
            self._kept_pairs.append(pairs)

    def _make_room(self) -> None:
        store, count = self._store, int(self._tally["subsets"][0])
        if (
            self._tally["stamp"][0] > _MOST_STATES - 10**8
            or store.starts[count] > _MOST_STATES // 2
        ):
            raise LimitError("the terminal DP has more states than it can number")
        names = ["members", "hashes", "starts"] * (count + 2 > len(store.hashes))
        for name in names + ["states"] * int(
            store.starts[count] + len(store.marks) > len(store.states)
        ):
            old = getattr(store, name)
            self._supervisor.reserve(2 * old.nbytes)
            new = np.zeros((2 * len(old), *old.shape[1:]), old.dtype)
            new[: len(old)] = old
            self._store = self._store._replace(**{name: new})

    def _complete(self, first: int, second: int, third: int) -> Iterator[None]:
        """Whole trees of three parts with these sizes, from the smallest up."""
        level = self.levels[first]
        hashes = self._store.hashes[level.start : level.stop]
        for pairs in self._pairs(second, third) if level or not first else ():
            thirds = np.full(len(pairs), -1)
            if first:
                wanted = pairs["hash"] ^ np.bitwise_xor.reduce(self._singles["hash"])
                places = np.minimum(np.searchsorted(hashes, wanted), len(hashes) - 1)
                pairs, thirds = (
                    pairs[hashes[places] == wanted],
                    level.start + places[hashes[places] == wanted],
                )
            complete_pairs(self._store, pairs, thirds, self._everyone, self._closing)
            self._adopt(self._closing[self._closing >= 0].tolist(), int(self._tally["upper"][0]))
            yield

    def _adopt(self, waiting: list[int], cost: int) -> None:
        if cost < self.best.upper:
            arcs = []
            while waiting:
                _, left, right, *_ = self._store.states[waiting.pop()].item()
                waiting += [state for state in (left, right) if state >= 0]
                arcs += [~right] * (right < 0 <= left)
            self.best.edges, self.best.upper = np.unique(self._bench.arcs["edge"][arcs]), cost

    def view(self, subset: int) -> SubsetView:
        """Process a subset again, to see what was pruned. Needs `keeps_pairs`."""
        assert self._kept_pairs is not None
        pairs = self._kept_pairs[
            next(size for size, level in enumerate(self.levels) if subset in level)
        ]
        self._make_room()
        store, labels, tally, before = (
            self._store,
            self._field.labels,
            self._tally[0],
            self._tally.copy(),
        )
        tally["upper"] = self._first_upper
        process_subsets(
            store,
            self._field,
            self._cuts,
            pairs[pairs["hash"] == store.hashes[subset]],
            0,
            INFINITY,
        )
        reached, costs, is_kept = (
            self._field.lists[0, : tally["reached"]],
            np.full(len(labels), -1),
            np.zeros(len(labels), np.bool_),
        )
        costs[reached] = (labels["key"][reached] >> 1) // self.factor
        is_kept[store.states["vertex"][store.starts[subset] : store.starts[subset + 1]]] = True
        tally["subsets"], tally["upper"] = before["subsets"][0], before["upper"][0]
        members = self.terminals[self._field.is_member[self.terminals] > 0].tolist()
        return SubsetView(
            members,
            costs,
            is_kept,
            None if tally["radius"] == INFINITY else int(tally["radius"]) // self.factor,
        )

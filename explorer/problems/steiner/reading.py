"""A finished run in the user's names and numbers: its rows, filtered or with the dropped ones."""

import itertools
import re
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.messages.rows import PAGE_ROWS, Lens, Page, ShownRow
from explorer.text.comparisons import OPERATORS
from explorer.text.wording import figure, listed, partition_text
from solver.decomposition.nice import Kind
from solver.graph.weights import Number, format_number
from solver.options import Options
from solver.problems.steiner.bagdp import cut_matrix, explain
from solver.problems.steiner.bagdp.explain import KEPT, Candidate
from solver.problems.steiner.bagdp.interface import Row
from solver.problems.steiner.bagdp.run import Run

_MOST_LISTED = 4000  # candidates
_MOST_ELIMINATED = 600
_COST_TEST = re.compile(r"cost(<=|>=|<|>|=)(\d+\.?\d*)")
_REASONS = {
    "stranded": "{vertex} is stranded",
    "cyclic": "it has a cycle",
    "last_bag": "a vertex with no edges left is alone",
    "constrained": "it misses a separator between terminals",
    "infeasible": "no Steiner tree uses just these vertices",
    "refined": "a row that is no dearer offers all that it does",
    "dependent": "cheaper rows represent it",
    "duplicate": "a duplicate that is no cheaper",
}


class Judged(NamedTuple):
    candidate: Candidate
    row: ShownRow
    rivals: tuple[int, ...]  # the kept rows that it lost to


class Reader:
    def __init__(self, run: Run, options: Options) -> None:
        self.run, self.options, self.graph = run, options, run.graph
        self._groups: dict[tuple[int, int], tuple[list[Judged], bool]] = {}
        self._listings: dict[tuple[int, Lens], tuple[NDArray[np.int64] | list[ShownRow], str]] = {}

    def name(self, vertex: int) -> str:
        return str(self.graph.names[vertex])

    def number(self, cost: int) -> Number:
        return self.graph.weights.number(cost // self.run.queue.cost_factor)

    def text(self, row: ShownRow) -> str:
        return partition_text([list(map(self.name, block)) for block in row.blocks])

    def vertex_of(self, node: int) -> dict[int, int]:
        vertices = self.run.nice.vertices(node)
        return dict(zip(self.run.nice.slot[vertices].tolist(), vertices, strict=True))

    def shown(
        self, row: Row, vertex_of: dict[int, int], number: int | None, encoding: str = ""
    ) -> ShownRow:
        blocks = (tuple(v for c, v in vertex_of.items() if block >> c & 1) for block in row.blocks)
        links = tuple((vertex_of[a], vertex_of[b], self.number(w)) for a, b, w in row.links)
        return ShownRow(tuple(sorted(blocks)), self.number(row.cost), links, encoding, number)

    def rows(self, node: int, start: int, stop: int) -> list[ShownRow]:
        table, vertex_of = self.run.table(node), self.vertex_of(node)
        both = zip(table.rows(start, stop), table.encodings(start, stop), strict=True)
        return [self.shown(row, vertex_of, start + n, code) for n, (row, code) in enumerate(both)]

    def row(self, node: int, number: int) -> ShownRow:
        return self.rows(node, number, number + 1)[0]

    def page(self, node: int, start: int, lens: Lens) -> Page:
        if lens == Lens():
            return Page(
                node, start, self.rows(node, start, start + PAGE_ROWS), len(self.run.table(node))
            )
        if (node, lens) not in self._listings:
            _forget_oldest(self._listings, 6)
            make = self._with_dropped if lens.shows_dropped else self._matching
            self._listings[node, lens] = make(node, lens.filter)
        listing, note = self._listings[node, lens]
        part = listing[start : start + PAGE_ROWS]
        rows = part if isinstance(part, list) else [self.row(node, n) for n in part.tolist()]
        return Page(node, start, rows, len(listing), note)

    def _passes(
        self, node: int, text: str, used: NDArray[np.int64], costs: NDArray[np.int64]
    ) -> NDArray[np.bool_]:
        """A word is a vertex to use, one not to use after `!`, or a test such as `cost<10`."""
        bits = {self.name(vertex): 1 << slot for slot, vertex in self.vertex_of(node).items()}
        passes, units = np.ones(len(used), dtype=np.bool_), costs // self.run.queue.cost_factor
        words = (
            [text.strip()]
            if text.strip() in bits
            else re.sub(r"cost\s*([<>=]+)\s*", r"cost\1", text).split()
        )
        for word in words:
            if word not in bits and (test := _COST_TEST.fullmatch(word)):
                passes &= OPERATORS[test[1]](
                    units, float(Decimal(test[2]).scaleb(self.graph.weights.places))
                )
            elif word not in bits and word.startswith("!"):
                passes &= used & bits.get(word[1:], 0) == 0
            else:
                passes &= used & bits.get(word, 0) != 0
        return passes

    def _matching(self, node: int, text: str) -> tuple[NDArray[np.int64], str]:
        table = self.run.table(node)
        return np.flatnonzero(
            self._passes(node, text, np.repeat(*table.groups()), table.costs())
        ), ""

    def _with_dropped(self, node: int, text: str) -> tuple[list[ShownRow], str]:
        masks = np.array(explain.candidate_groups(self.run, node), dtype=np.int64)
        masks = masks[
            self._passes(
                node, _COST_TEST.sub("", re.sub(r"\s*([<>=]+)\s*", r"\1", text)), masks, masks
            )
        ]
        rows: list[ShownRow] = []
        for used in masks.tolist():
            group, is_whole = self.judged(node, used)
            costs = np.array(
                [one.candidate.row.cost for one in group if one.candidate.row], dtype=np.int64
            )
            passes = self._passes(node, text, np.full(len(costs), used), costs)
            rows += [one.row for one, shown in zip(group, passes, strict=True) if shown]
            if len(rows) > _MOST_LISTED or not is_whole:
                return rows[
                    :_MOST_LISTED
                ], f"{figure(min(len(rows), _MOST_LISTED))} listed, then cut"
        return rows, ""

    def judged(self, node: int, used: int) -> tuple[list[Judged], bool]:
        """A group's candidate rows by cost, with reasons, and whether they are all there."""
        if (node, used) not in self._groups:
            _forget_oldest(self._groups, 16)
            found, is_whole = explain.candidates(self.run, node, used)
            made = sorted(
                (c for c in found if c.row),
                key=lambda c: (c.row and c.row.cost, c.fate != KEPT, c.number),
            )
            self._groups[node, used] = (
                self._with_reasons(node, used, made[: 2 * _MOST_LISTED]),
                is_whole and len(made) <= 2 * _MOST_LISTED,
            )
        return self._groups[node, used]

    def _with_reasons(self, node: int, used: int, made: list[Candidate]) -> list[Judged]:
        nice, vertex_of = self.run.nice, self.vertex_of(node)
        if nice.kind[node] == Kind.FORGET:  # a stranded row still has the vertex
            vertex_of = self.vertex_of(node - 1)
        rows = [self.shown(c.row, vertex_of, c.number) for c in made if c.row]
        rivals = self._rivals(made, rows)
        judged = []
        for place, (candidate, row) in enumerate(zip(made, rows, strict=True)):
            if candidate.fate != KEPT:
                reason = _REASONS[candidate.fate]
                if candidate.fate == "stranded":
                    reason = reason.format(vertex=self.name(nice.subject[node]))
                elif lost_to := rivals.get(place):
                    reason = self._naming(candidate.fate, [rows[rival] for rival in lost_to])
                row = row._replace(reason=reason, place=(used, place))
            numbers = (made[rival].number for rival in rivals.get(place, ()))
            judged.append(Judged(candidate, row, tuple(n for n in numbers if n is not None)))
        return judged

    def _naming(self, fate: str, rivals: list[ShownRow]) -> str:
        if fate == "duplicate":
            return f"a duplicate; the best costs {format_number(rivals[0].cost)}"
        names = listed((f"{self.text(row)} at {format_number(row.cost)}" for row in rivals), 4)
        return f"{'depends on' if fate == 'dependent' else 'connects less than'} {names}"

    def _rivals(self, made: list[Candidate], rows: list[ShownRow]) -> dict[int, list[int]]:
        """For dropped candidates, the places of those that they lost to, where that is quick."""
        bests = [p for p, c in enumerate(made) if c.fate in (KEPT, "refined", "dependent")]
        best_of = {made[place].key: place for place in bests}
        rivals = {
            p: [best_of[c.key]]
            for p, c in enumerate(made)
            if c.fate == "duplicate" and c.key in best_of
        }
        if not self.run.has_partitions or len(bests) > _MOST_ELIMINATED or not bests:
            return rivals
        for place in (p for p in bests if made[p].fate == "refined"):
            coarser = (p for p in bests if p != place and _refines(rows[place], rows[p]))
            rivals[place] = list(itertools.islice(coarser, 1))
        # Only a sorted join reduces before it drops refinements.
        bests = [p for p in bests if made[p].fate != "refined" or self.options["join"] == "sorted"]
        vertices = sorted(vertex for block in rows[bests[0]].blocks for vertex in block)
        if any(made[place].fate == "dependent" for place in bests):
            by_level = self.options["table-reduction"] == "by-level"
            vectors = [cut_matrix.vector_of(rows[p].blocks, vertices, by_level) for p in bests]
            for place, step in zip(bests, cut_matrix.eliminate(vectors), strict=True):
                if made[place].fate == "dependent" and step.sum_of:
                    rivals[place] = [bests[index] for index in step.sum_of]
        return rivals


def _refines(finer: ShownRow, coarser: ShownRow) -> bool:
    return all(any(set(block) <= set(other) for other in coarser.blocks) for block in finer.blocks)


def _forget_oldest(cache: dict[Any, Any], most: int) -> None:
    while len(cache) >= most:
        del cache[next(iter(cache))]

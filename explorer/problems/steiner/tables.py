"""The bag DP's tables and candidates, in the user's names and numbers."""

from typing import NamedTuple

from explorer.messages.rows import ShownRow
from explorer.problems.recent import Recent
from explorer.problems.steiner.rows import blocks_of, partition_text, refines, shown_row
from explorer.text.wording import listed
from solver.decomposition.nice import Kind
from solver.graph.weights import Number, format_number
from solver.options import Options
from solver.problems.steiner.bagcommon.tables import Row
from solver.problems.steiner.bagdp import cut_matrix, explain
from solver.problems.steiner.bagdp.explain import KEPT, Candidate
from solver.problems.steiner.bagdp.run import Run

# A candidate with one of these fates was the cheapest with its partition.
FATES_OF_THE_BEST = (KEPT, "refined", "dependent")

_MOST_JUDGED = 8000  # candidates of one group
_MOST_ELIMINATED = 600
_MOST_NAMED_RIVALS = 4
_KEPT_GROUPS = 16
_REASONS = {
    "cyclic": "it has a cycle",
    "last_bag": "a vertex with no edges left is alone",
    "constrained": "it misses a separator between terminals",
    "infeasible": "no Steiner tree uses just these vertices",
    "refined": "a row that is no dearer offers all that it does",
    "dependent": "cheaper rows represent it",
    "duplicate": "a duplicate that is no cheaper",
}


class Judged(NamedTuple):
    """This is a candidate, with its row as it is shown."""

    candidate: Candidate
    row: ShownRow
    rivals: tuple[int, ...]  # the numbers of the kept rows that it lost to


class JudgedGroup(NamedTuple):
    """These are the candidates that use one set of vertices, cheapest first."""

    candidates: list[Judged]
    is_whole: bool  # no candidate was left out


class SteinerTables:
    """The engine speaks of slots and of costs in its own units. This translates both."""

    def __init__(self, run: Run, options: Options) -> None:
        self.run = run
        self.options = options
        self.graph = run.graph
        self._groups = Recent[JudgedGroup](_KEPT_GROUPS)

    def name(self, vertex: int) -> str:
        return str(self.graph.names[vertex])

    def number(self, cost: int) -> Number:
        """Turn one of the engine's costs into the user's units."""
        return self.graph.weights.number(cost // self.run.queue.cost_factor)

    def vertex_of(self, node: int) -> dict[int, int]:
        """Map each of the node's slots to the vertex in it."""
        vertices = self.run.nice.vertices(node)
        return dict(zip(self.run.nice.slot[vertices].tolist(), vertices, strict=True))

    def shown(self, row: Row, vertex_of: dict[int, int], number: int | None) -> ShownRow:
        blocks = sorted(vertices_in(block, vertex_of) for block in row.blocks)
        links = [(vertex_of[a], vertex_of[b], self.number(cost)) for a, b, cost in row.links]
        return shown_row(self.graph, tuple(blocks), self.number(row.cost), links, number)

    def rows(self, node: int, start: int, stop: int) -> list[ShownRow]:
        table = self.run.table(node)
        vertex_of = self.vertex_of(node)
        encoded_rows = zip(table.rows(start, stop), table.encodings(start, stop), strict=True)
        return [
            self.shown(row, vertex_of, number)._replace(encoding=encoding)
            for number, (row, encoding) in enumerate(encoded_rows, start)
        ]

    def row(self, node: int, number: int) -> ShownRow:
        return self.rows(node, number, number + 1)[0]

    def judged(self, node: int, used: int) -> JudgedGroup:
        """Return the candidates that use these slots, each with the reason for its fate."""
        return self._groups.get((node, used), lambda: self._judge(node, used))

    def _judge(self, node: int, used: int) -> JudgedGroup:
        found, is_whole = explain.candidates(self.run, node, used)
        made = [candidate for candidate in found if candidate.row]  # a skipped pair has no row
        made.sort(key=lambda one: (cost_of(one), one.fate != KEPT, one.number))
        judged = self._with_reasons(node, used, made[:_MOST_JUDGED])
        return JudgedGroup(judged, is_whole and len(made) <= _MOST_JUDGED)

    def _with_reasons(self, node: int, used: int, made: list[Candidate]) -> list[Judged]:
        is_forget = self.run.nice.kind[node] == Kind.FORGET
        # A stranded row still has the forgotten vertex, so it needs the child's slots.
        vertex_of = self.vertex_of(node - 1 if is_forget else node)
        rows = [self.shown(one.row, vertex_of, one.number) for one in made if one.row]
        rivals_of = self._rivals(made, rows)
        judged = []
        for place, (candidate, row) in enumerate(zip(made, rows, strict=True)):
            rivals = rivals_of.get(place, [])
            if candidate.fate != KEPT:
                reason = self._reason(node, candidate.fate, [rows[rival] for rival in rivals])
                row = row._replace(reason=reason, place=(used, place))
            numbers = [made[rival].number for rival in rivals]
            kept_rivals = tuple(number for number in numbers if number is not None)
            judged.append(Judged(candidate, row, kept_rivals))
        return judged

    def _reason(self, node: int, fate: str, rivals: list[ShownRow]) -> str:
        if fate == "stranded":
            return f"{self.name(self.run.nice.subject[node])} is stranded"
        if not rivals:
            return _REASONS[fate]
        if fate == "duplicate":
            return f"a duplicate; the best costs {format_number(rivals[0].value)}"
        priced = [f"{partition_text(row)} at {format_number(row.value)}" for row in rivals]
        relation = "depends on" if fate == "dependent" else "connects less than"
        return f"{relation} {listed(priced, _MOST_NAMED_RIVALS)}"

    def _rivals(self, made: list[Candidate], rows: list[ShownRow]) -> dict[int, list[int]]:
        """Map the places of dropped candidates to those that they lost to, where that is quick."""
        bests = [place for place, one in enumerate(made) if one.fate in FATES_OF_THE_BEST]
        best_with_key = {made[place].key: place for place in bests}
        rivals = {
            place: [best_with_key[candidate.key]]
            for place, candidate in enumerate(made)
            if candidate.fate == "duplicate" and candidate.key in best_with_key
        }
        if not self.run.has_partitions or len(bests) > _MOST_ELIMINATED:
            return rivals
        for place in bests:
            if made[place].fate == "refined":
                rivals[place] = _first_coarser(place, bests, rows)
        if self.options["join"] != "sorted":  # only that join reduces before it drops refinements
            bests = [place for place in bests if made[place].fate != "refined"]
        if any(made[place].fate == "dependent" for place in bests):
            rivals |= self._dependencies(made, rows, bests)
        return rivals

    def _dependencies(
        self, made: list[Candidate], rows: list[ShownRow], bests: list[int]
    ) -> dict[int, list[int]]:
        """Repeat the elimination, to find the rows of which each dependent row is the sum."""
        vertices = list(rows[bests[0]].group)
        by_level = self.options["table-reduction"] == "by-level"
        vectors = [
            cut_matrix.vector_of(blocks_of(rows[place]), vertices, by_level) for place in bests
        ]
        return {
            place: [bests[index] for index in reduced.sum_of]
            for place, reduced in zip(bests, cut_matrix.eliminate(vectors), strict=True)
            if made[place].fate == "dependent" and reduced.sum_of
        }


def vertices_in(slots: int, vertex_of: dict[int, int]) -> tuple[int, ...]:
    """Return the vertices whose slots are in a bit mask."""
    return tuple(vertex for slot, vertex in vertex_of.items() if slots >> slot & 1)


def cost_of(candidate: Candidate) -> int:
    """Return a candidate's cost in the engine's units. A pair that was skipped has none."""
    return candidate.row.cost if candidate.row else 0


def _first_coarser(place: int, others: list[int], rows: list[ShownRow]) -> list[int]:
    for other in others:
        if other != place and refines(rows[place], rows[other]):
            return [other]
    return []

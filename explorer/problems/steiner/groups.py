"""What the Group panel asks of the worker: all that happens to one set of used vertices."""

from typing import NamedTuple

from explorer.messages.rows import ShownRow
from explorer.problems.interface import Reader
from explorer.problems.steiner.reader import SteinerReader
from explorer.problems.steiner.tables import FATES_OF_THE_BEST, SteinerTables, vertices_in
from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp import explain
from solver.problems.steiner.bagdp.interface import span_of

_MOST_SIDE_ROWS = 24
_MOST_DISTINCT = 48
_MOST_READABLE_VERTICES = 5

# For a left and a right row, these are the pair's fate and the row that it made, if any.
Cells = dict[tuple[int, int], tuple[str, ShownRow | None]]


class GroupExplanation(NamedTuple):
    """This is one group of a node. Of a large one, it holds only the cheapest rows."""

    node: int
    groups: list[frozenset[int]]  # all that the node has, by their used vertices
    vertices: frozenset[int]
    left: list[ShownRow]  # of a join
    right: list[ShownRow]
    side_sizes: tuple[int, int]
    cells: Cells
    distinct: list[ShownRow]  # the best candidate of each partition, by cost
    distinct_count: int
    is_whole: bool


def group_explanation(
    reader: Reader, node: int, wanted: frozenset[int] | None
) -> GroupExplanation | None:
    """Explain the group with the `wanted` vertices, or else a large one that is still readable."""
    if not isinstance(reader, SteinerReader):
        return None
    tables = reader.tables
    vertex_of = tables.vertex_of(node)
    slots_of = {
        frozenset(vertices_in(used, vertex_of)): used
        for used in explain.candidate_groups(tables.run, node)
    }
    if not slots_of:
        return None
    groups = list(slots_of)
    chosen = wanted if wanted is not None and wanted in slots_of else _readable(groups)
    judged, is_whole = tables.judged(node, slots_of[chosen])
    distinct = [one.row for one in judged if one.candidate.fate in FATES_OF_THE_BEST]
    group = GroupExplanation(
        node=node,
        groups=groups,
        vertices=chosen,
        left=[],
        right=[],
        side_sizes=(0, 0),
        cells={},
        distinct=distinct[:_MOST_DISTINCT],
        distinct_count=len(distinct),
        is_whole=is_whole,
    )
    if tables.run.nice.kind[node] == Kind.JOIN:
        return _with_pairs(tables, group, slots_of[chosen])
    return group


def _readable(groups: list[frozenset[int]]) -> frozenset[int]:
    readable = [vertices for vertices in groups if len(vertices) <= _MOST_READABLE_VERTICES]
    return readable[-1] if readable else groups[0]


def _with_pairs(tables: SteinerTables, group: GroupExplanation, used: int) -> GroupExplanation:
    """Add the cheapest rows of a join's two sides, and what became of each pair of them."""
    run = tables.run
    left_child, right_child = run.nice.children(group.node)
    left = span_of(run.table(left_child), used)
    right = span_of(run.table(right_child), used)
    vertex_of = tables.vertex_of(group.node)
    candidates, _ = explain.candidates(run, group.node, used)
    cells: Cells = {}
    for candidate in candidates:
        (_, left_number), (_, right_number) = candidate.sources
        cell = left_number - left.start, right_number - right.start
        if max(cell) < _MOST_SIDE_ROWS:
            merged = None
            if candidate.row:
                merged = tables.shown(candidate.row, vertex_of, candidate.number)
            cells[cell] = candidate.fate, merged
    return group._replace(
        left=tables.rows(left_child, left.start, left.start + min(len(left), _MOST_SIDE_ROWS)),
        right=tables.rows(right_child, right.start, right.start + min(len(right), _MOST_SIDE_ROWS)),
        side_sizes=(len(left), len(right)),
        cells=cells,
    )

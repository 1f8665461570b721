"""Lists the groups of a join that the plain-Python engine has made."""

import heapq
from collections import defaultdict
from typing import Any

import numpy as np

from explorer.documents.document import Document
from explorer.messages.joins import MOST_GROUPS, Counts, GroupList
from solver.dp.problem import plain_text
from solver.dp.python_engine import JoinGroup, PythonRun
from solver.dp.rules import VertexRules


def python_groups(document: Document, reader: Any, node: int) -> GroupList:
    """List the groups with the most pairs. Each is named after its first row on the left."""
    run: PythonRun = reader.run
    left_child, right_child = run.nice.children(node)
    paired = [group for group in run.join_groups(node) if _pairs_of(group)]
    groups = heapq.nlargest(MOST_GROUPS, paired, key=_pairs_of)
    kept = _rows_kept(run, node, groups)

    starts = []
    names = []
    for group, own_rows in zip(groups, kept, strict=True):
        on_left = _first_place(reader, left_child, group.left)
        on_right = _first_place(reader, right_child, group.right)
        starts.append((on_left, on_right, _first_place(reader, node, own_rows)))
        names.append(_name_of(document, run, node, run.tables[left_child][group.left[0]].state))
    return GroupList(
        title="rows like",
        about="One row of the group. A row can be joined only with rows of its own group",
        names=names,
        left=_counts([len(group.left) for group in groups]),
        right=_counts([len(group.right) for group in groups]),
        pairs=_counts([_pairs_of(group) for group in groups]),
        rows=_counts([len(own_rows) for own_rows in kept]),
        starts=_counts(starts).reshape(-1, 3),
    )


def _pairs_of(group: JoinGroup) -> int:
    return len(group.left) * len(group.right)


def _rows_kept(run: PythonRun, node: int, groups: list[JoinGroup]) -> list[list[int]]:
    """List, for each group, the rows of the join's table that come from it."""
    made_from: dict[int, list[int]] = defaultdict(list)
    table = run.tables[node] if node < run.done else []
    for number, row in enumerate(table):
        made_from[row.sources[0]].append(number)
    return [[number for left in group.left for number in made_from[left]] for group in groups]


def _first_place(reader: Any, node: int, numbers: list[int]) -> int:
    """Return where the first of these rows stands in the table on show, or -1 if there is none."""
    return min((reader.number_of(node, number) for number in numbers), default=-1)


def _name_of(document: Document, run: PythonRun, node: int, state: Any) -> str:
    """Write a row's state. To be short, the vertices that share a state are listed together."""
    if not isinstance(run.rules, VertexRules):
        return plain_text(state)
    names_in: dict[str, list[str]] = defaultdict(list)
    for vertex, own_state in zip(run.nice.vertices(node), state, strict=True):
        names_in[plain_text(own_state)].append(document.name_of(vertex))
    parts = [f"{own_state}: {' '.join(names)}" for own_state, names in sorted(names_in.items())]
    return "; ".join(parts) or "the empty bag"


def _counts(numbers: list[Any]) -> Counts:
    return np.array(numbers, dtype=np.int64)

"""Where the pairs of a join go in the Steiner tree DP: by pruning rule, and by group."""

from typing import Any

import numpy as np

from explorer.documents.document import Document
from explorer.messages.joins import MOST_GROUPS, GroupList, PairsBySize, Stage
from explorer.text.wording import side_by_side
from solver.problems.steiner.bagdp.run import Run

# Each figure counts what one stage removed. The stages are in the order in which they apply.
_BEFORE_MERGING = {
    "skipped_cycle": "after cycle detection",
    "skipped_last_join": "after last join",
    "skipped_last_bag": "after last bags",
    "skipped_bound": "after the join's bounds",
}
_AFTER_MERGING = {
    "cyclic": "without a cycle",
    "duplicate": "without duplicates",
    "refined": "after refinement",
    "dependent": "after table reduction",
}


def funnel_of(figures: Any) -> list[Stage]:
    """Follow a join from its possible pairs to its rows, through the stages that removed any."""
    stages = [Stage("possible pairs", int(figures.possible))]

    def add(names: dict[str, str]) -> None:
        for figure, name in names.items():
            removed = int(figures[figure])
            if removed:
                stages.append(Stage(name, stages[-1].left - removed, removed))

    add(_BEFORE_MERGING)
    stages.append(Stage("pairs merged", stages[-1].left))
    add(_AFTER_MERGING)
    stages.append(Stage("rows kept", int(figures.rows)))
    return stages


def groups_of(document: Document, run: Run, node: int) -> GroupList:
    """List the groups with the most pairs. The rows of a group all use the same vertices."""
    groups = run.join_groups(node)
    possible = groups.left * groups.right
    heaviest = np.lexsort((possible, groups.pairs))[::-1][:MOST_GROUPS]
    sizes = np.bitwise_count(groups.used)
    return GroupList(
        title="also uses",
        about="The vertices that its rows use besides the terminals",
        names=[_name_of(document, run, node, used) for used in groups.used[heaviest].tolist()],
        left=groups.left[heaviest],
        right=groups.right[heaviest],
        pairs=groups.pairs[heaviest],
        rows=groups.rows[heaviest],
        starts=groups.starts[heaviest],
        by_size=PairsBySize(
            "used vertices",
            possible=np.bincount(sizes, possible, minlength=1),
            merged=np.bincount(sizes, groups.pairs, minlength=1),
        ),
    )


def _name_of(document: Document, run: Run, node: int, used_slots: int) -> str:
    names = []
    for vertex in run.nice.vertices(node):
        is_used = used_slots >> int(run.nice.slot[vertex]) & 1
        if is_used and not document.graph.is_terminal[vertex]:
            names.append(document.name_of(vertex))
    return side_by_side(names) or "none"

"""What the rest of the tree must cost at least, from the cuts of dual ascents.

The rest crosses each cut that parts its vertices from the root, so it pays what those were raised
by. A terminal's cuts are nested, so the ones that hold a vertex are known by one number.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bounds.dual_ascent import ascend
from solver.problems.steiner.bounds.incumbent import Incumbent
from solver.problems.steiner.network.workbench import Workbench
from solver.runtime.heap import Integers
from solver.runtime.jit import routine
from solver.runtime.sums import INFINITY

_ROOTS, _TRIED_ROOTS, _MOST_ENTRIES, _MOST_WORK = 2, 6, 12_000_000, 60_000_000


class Cuts(NamedTuple):
    """The first axis is the ascent. Terminals are known by their position."""

    roots: Integers
    holding: Integers  # [vertex, terminal]: the raise of the terminal's cuts that hold the vertex
    from_root: Integers
    rivals: Integers  # [terminal]: all terminals, those in most of its cuts first
    owed: Integers  # [terminal]: for the current subset, the raise of its cuts that the rest meets


def cuts_of(bench: Workbench, best: Incumbent | None) -> Cuts:
    terminals, count, found = bench.terminals, len(bench.net.vertices), []
    if best is not None and count * len(terminals) <= _MOST_ENTRIES:
        for turn, root in enumerate(
            np.unique(np.linspace(0, len(terminals) - 1, _TRIED_ROOTS).astype(int))
        ):
            entered = np.full((count + 1, len(terminals)), INFINITY)
            entered[count], guide = (
                0,
                best.directed_from(int(terminals[root])) if turn % 2 else None,
            )
            ascent = ascend(bench.net, int(terminals[root]), best.upper, _MOST_WORK, guide, entered)
            best.lower = min(max(best.lower, ascent.lower), best.upper)
            found.append(
                (
                    ascent.lower,
                    root,
                    np.maximum(entered[count] - entered[:count], 0),
                    ascent.from_root,
                )
            )
            found = sorted(found, key=lambda entry: -entry[0])[:_ROOTS]
    roots, holding, from_root = (
        np.array([entry[i] for entry in found], np.int64) for i in (1, 2, 3)
    )
    holding = holding.reshape(len(found), count, len(terminals))
    rivals = np.ascontiguousarray(np.argsort(-holding[:, terminals].transpose(0, 2, 1)))
    return Cuts(
        roots,
        holding,
        from_root.reshape(-1, count),
        rivals,
        np.zeros((len(found), len(terminals)), np.int64),
    )


@routine
def prepare_bounds(cuts: Cuts, terminals: Integers, is_member: Integers) -> None:
    for ascent in range(len(cuts.roots)):
        for t in range(len(terminals)):
            rival, rank = t, 0
            while is_member[terminals[rival]] and rank < len(terminals):
                rival, rank = cuts.rivals[ascent, t, rank], rank + 1
            is_outside = not is_member[terminals[rival]]
            cuts.owed[ascent, t] = cuts.holding[ascent, terminals[rival], t] * is_outside


@routine
def rest_reaches(cuts: Cuts, terminals: Integers, is_member: Integers, v: int, room: int) -> bool:
    """Whether linking `v` with the other terminals costs `room` or more.

    The raises sum to at most the ascent's lower bound, so adding them cannot overflow.
    """
    for ascent in range(len(cuts.roots)):
        total = 0
        if is_member[terminals[cuts.roots[ascent]]]:  # then the rest hangs from `v`
            for t in range(len(terminals)):
                total += max(cuts.owed[ascent, t] - cuts.holding[ascent, v, t], 0)
        else:
            total = cuts.from_root[ascent, v]
            for t in range(len(terminals)):
                total += max(cuts.owed[ascent, t], cuts.holding[ascent, v, t])
        if total >= room:
            return True
    return room <= 0

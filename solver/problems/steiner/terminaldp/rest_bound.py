"""This module prunes a state whose tree cannot be completed cheaply enough.

A state is a tree on a subset of the terminals and one vertex. Its *rest* links that vertex with
the other terminals. If the state's cost and a lower bound on the rest reach the weight of the best
tree known, the state cannot lead to a better one. That tree is remembered, so nothing is lost.

The bound comes from dual ascents; `bounds.dual_ascent` says what their cuts and raises are. The
rest must enter each cut that holds one of its vertices but not its root, so it pays what those cuts
were raised by. See Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph".

Each cut of a terminal contains the one before. So the cuts that hold a vertex are the last few, and
one number, their total raise, says which they are.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bounds.dual_ascent import ascend
from solver.problems.steiner.bounds.incumbent import Incumbent
from solver.problems.steiner.network.workbench import Workbench
from solver.runtime.heap import Integers
from solver.runtime.jit import routine
from solver.runtime.sums import INFINITY

_TRIED_ASCENTS = 6
_USED_ASCENTS = 2  # those with the best bounds
_MOST_ASCENT_WORK = 60_000_000
_MOST_ENTRIES = 12_000_000  # vertices times terminals; a larger graph does without the cuts


class Cuts(NamedTuple):
    """The first axis of each array is the ascent. Terminals go by their position in their list."""

    roots: Integers
    holding: Integers  # [vertex, terminal]: the raise of the terminal's cuts that hold the vertex
    from_root: Integers  # [vertex]: its distance by reduced costs
    most_held: Integers  # [terminal, i]: all terminals, first those that most of its cuts hold
    owed: Integers  # [terminal]: the raise of its cuts that hold a terminal outside the subset


class _RecordedAscent(NamedTuple):
    """This is one ascent's bound, and its share of `Cuts`."""

    lower: int
    root: int
    holding: Integers
    from_root: Integers


def cuts_of(bench: Workbench, best: Incumbent | None) -> Cuts:
    """Run some dual ascents and return the cuts of the best. Without an incumbent, run none."""
    terminals = bench.terminals
    vertex_count = len(bench.net.vertices)
    ascents = []
    if best is not None and vertex_count * len(terminals) <= _MOST_ENTRIES:
        ascents = _best_ascents(bench, best)

    holding = np.array([ascent.holding for ascent in ascents], np.int64)
    holding = holding.reshape(len(ascents), vertex_count, len(terminals))
    from_root = np.array([ascent.from_root for ascent in ascents], np.int64)
    held_terminals = holding[:, terminals].transpose(0, 2, 1)  # [ascent, owner of the cuts, held]
    return Cuts(
        roots=np.array([ascent.root for ascent in ascents], np.int64),
        holding=holding,
        from_root=from_root.reshape(len(ascents), vertex_count),
        most_held=np.ascontiguousarray(np.argsort(-held_terminals)),
        owed=np.zeros((len(ascents), len(terminals)), np.int64),
    )


def _best_ascents(bench: Workbench, best: Incumbent) -> list[_RecordedAscent]:
    """Try roots from all over the list of terminals. Each ascent may raise the lower bound."""
    terminals = bench.terminals
    vertex_count = len(bench.net.vertices)
    positions = np.unique(np.linspace(0, len(terminals) - 1, _TRIED_ASCENTS).astype(int))
    found: list[_RecordedAscent] = []
    for turn, position in enumerate(positions.tolist()):
        root = int(terminals[position])
        guide = best.directed_from(root) if turn % 2 == 1 else None
        raises = np.full((vertex_count + 1, len(terminals)), INFINITY)
        raises[-1] = 0
        ascent = ascend(bench.net, root, best.upper, _MOST_ASCENT_WORK, guide, raises)
        best.raise_lower(ascent.lower)

        raised_before_holding = raises[:-1]
        raised_in_all = raises[-1]
        holding = np.maximum(raised_in_all - raised_before_holding, 0)
        found.append(_RecordedAscent(ascent.lower, position, holding, ascent.from_root))
        found.sort(key=lambda recorded: -recorded.lower)
        del found[_USED_ASCENTS:]  # at once, because the arrays are large
    return found


@routine
def prepare_rest_bound(cuts: Cuts, terminals: Integers, is_member: Integers) -> None:
    """Fill in `owed` for a new subset, whose terminals have `is_member` set."""
    for ascent in range(len(cuts.roots)):
        for owner in range(len(terminals)):
            # Find the terminal outside the subset that most of the owner's cuts hold.
            held = owner
            rank = 0
            while is_member[terminals[held]] and rank < len(terminals):
                held = cuts.most_held[ascent, owner, rank]
                rank += 1
            if is_member[terminals[held]]:  # The subset has every terminal.
                cuts.owed[ascent, owner] = 0
            else:
                cuts.owed[ascent, owner] = cuts.holding[ascent, terminals[held], owner]


@routine
def rest_reaches(cuts: Cuts, terminals: Integers, is_member: Integers, v: int, room: int) -> bool:
    """Say whether linking `v` with the terminals outside the subset must cost `room` or more.

    The raises sum to at most the ascent's lower bound, so adding them cannot overflow.
    """
    for ascent in range(len(cuts.roots)):
        root = terminals[cuts.roots[ascent]]
        if is_member[root]:
            # The rest hangs from `v`. It enters the cuts that hold another terminal, but not `v`.
            bound = 0
            for owner in range(len(terminals)):
                bound += max(cuts.owed[ascent, owner] - cuts.holding[ascent, v, owner], 0)
        else:
            # The rest hangs from the root. It enters the cuts that hold another terminal or `v`,
            # and it also pays the reduced costs of its path to `v`.
            bound = cuts.from_root[ascent, v]
            for owner in range(len(terminals)):
                bound += max(cuts.owed[ascent, owner], cuts.holding[ascent, v, owner])
        if bound >= room:
            return True
    return room <= 0

"""Turns the arcs of a directed file into the edges of an undirected graph.

Two opposite arcs of equal weight are twins, and stand for one edge. Any other arc makes the
instance a directed one, which is refused unless the user asks for `--undirected`.
"""

import logging
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.graph.formats.choices import Choices
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.weights import Weights


class Pairing(NamedTuple):
    """What becomes of the arcs. `one_way` lists those without a twin, in the file's order."""

    stays: NDArray[np.bool_]
    weights: Weights  # of what stays
    one_way: NDArray[np.intp]
    unequal_pairs: int  # opposite arcs that are no twins; the cheaper one stays


def directed(u: object, v: object) -> str:
    """Return the refusal of an instance with a one-way arc from `u` to `v`."""
    return (
        f"the arc from {u} to {v} has no twin of equal weight, so this is a directed instance; "
        "Bagwise solves the undirected problem; --undirected takes every arc as an edge"
    )


def pair_arcs(ends: NDArray[np.int32], column: WeightColumn, is_arc: NDArray[np.bool_]) -> Pairing:
    """Keep every edge, one arc of each opposite pair, and every arc that has no opposite."""
    weights = column.weights()
    stays = ~is_arc | (ends[:, 0] < ends[:, 1])
    arcs = np.flatnonzero(is_arc)
    lone = arcs[lone_arcs(ends[arcs], weights.units[arcs])]
    if not len(lone):
        return Pairing(stays, weights.of(stays), lone, 0)

    stays[lone] = True
    is_one_way = np.zeros(len(ends), np.bool_)
    is_one_way[lone] = True
    unequal_pairs = 0
    for forward, backward in _opposite_groups(ends, lone, weights):
        for twins in _float_twins(forward, backward, column):
            is_one_way[list(twins)] = False
            stays[max(twins, key=column.digits)] = False  # 9 stays, and 9.000000000000002 goes
        other_forward = [arc for arc in forward if is_one_way[arc]]
        other_backward = [arc for arc in backward if is_one_way[arc]]
        for pair in zip(other_forward, other_backward, strict=False):
            dearer = max(pair, key=lambda arc: weights.units[arc])
            stays[dearer] = False
            unequal_pairs += 1
    # The digits of an arc that is gone must not use up the precision of the others.
    return Pairing(stays, column.weights(stays), np.flatnonzero(is_one_way), unequal_pairs)


def warn_of_unequal_pairs(pairing: Pairing, choices: Choices) -> None:
    if pairing.unequal_pairs and choices.needs_weights:
        logging.getLogger("solver").warning(
            "edges whose two arcs differ in weight get the smaller one: %d of them",
            pairing.unequal_pairs,
        )


def lone_arcs(ends: NDArray[np.int32], units: NDArray[np.int64]) -> NDArray[np.intp]:
    """Return the arcs that have no opposite of exactly their weight."""
    arcs = np.column_stack([ends, units])
    opposites = arcs[:, [1, 0, 2]]
    kinds_of_arcs, kinds_of_opposites = np.split(row_kinds(np.vstack([arcs, opposites])), 2)
    return np.flatnonzero(~np.isin(kinds_of_opposites, kinds_of_arcs))


def row_kinds(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    """Give each row of two ends and a weight a number, which equal rows share."""
    both_ends = rows[:, 0] << 32 | rows[:, 1]  # one key sorts faster than two
    order = np.lexsort((rows[:, 2], both_ends))
    differs_from_previous = np.diff(rows[order], axis=0).any(axis=1)
    kinds = np.zeros(len(rows), np.int64)
    kinds[order[1:]] = differs_from_previous.cumsum()
    return kinds


def _opposite_groups(
    ends: NDArray[np.int32], arcs: NDArray[np.intp], weights: Weights
) -> list[tuple[list[int], list[int]]]:
    """List the arcs of each direction, cheapest first, for vertices with arcs both ways."""
    has_opposite = np.ones(len(arcs), np.bool_)
    has_opposite[lone_arcs(ends[arcs], np.zeros(len(arcs), np.int64))] = False
    arcs = arcs[has_opposite]
    arcs = arcs[np.argsort(weights.units[arcs], kind="stable")]
    by_ends: defaultdict[tuple[int, int], list[int]] = defaultdict(list)
    for arc, (u, v) in zip(arcs.tolist(), ends[arcs].tolist(), strict=True):
        by_ends[u, v].append(arc)
    return [(forward, by_ends[v, u]) for (u, v), forward in by_ends.items() if u < v]


def _float_twins(
    forward: list[int], backward: list[int], column: WeightColumn
) -> list[tuple[int, int]]:
    """Find the pairs that differ only by a float's rounding, by merging the two sorted lists.

    A street's length is a sum of pieces, and adding them in the other order changes its last digit.
    """
    twins = []
    i = j = 0
    while i < len(forward) and j < len(backward):
        if column.are_one_float(forward[i], backward[j]):
            twins.append((forward[i], backward[j]))
            i += 1
            j += 1
        elif column.value(forward[i]) < column.value(backward[j]):
            i += 1
        else:
            j += 1
    return twins

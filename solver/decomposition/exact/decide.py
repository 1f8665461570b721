"""Decides whether a connected graph has a decomposition of some width, and rebuilds it."""

from typing import Any

import numpy as np

from solver.decomposition.exact.bits import Adjacency, components, members
from solver.decomposition.exact.blocks import (
    ENTRY,
    SPARE_ROWS,
    TALLY,
    Blocks,
    advance,
    rehash,
    witness_of,
)
from solver.decomposition.exact.sieve import NODE
from solver.runtime.heap import Integers
from solver.runtime.supervisor import Supervisor

_STEPS = 20_000


def bags_within(graph: Adjacency, width: int, supervisor: Supervisor) -> list[int] | None:
    """The bags of such a decomposition, or None if there is none."""
    order = sorted(graph, key=lambda v: -graph[v].bit_count())
    place, words = {v: index for index, v in enumerate(order)}, (len(order) + 63) // 64
    dense = {place[v]: sum(1 << place[w] for w in members(graph[v])) for v in order}
    everything, room = (1 << len(order)) - 1, 1 << (8 * width + len(order) + 64).bit_length()
    supervisor.reserve(8 * words * (4 * room + 3 * len(order)))

    def rows(*sets: int) -> Integers:
        data = b"".join(one.to_bytes(8 * words, "little") for one in sets)
        return np.frombuffer(data, np.int64).reshape(-1, words).copy()

    tally = np.zeros(1, TALLY)
    tally["width"], tally["entries"], tally["nodes"] = width, 1, width + 1
    blocks = Blocks(
        tally,
        rows(*dense.values()),
        np.zeros(room, ENTRY),
        np.zeros((room, 2, words), np.int64),
        np.zeros(2 * room, np.int32),
        np.zeros(room, NODE),
        np.zeros((room, 2, words), np.int64),
        np.zeros((room, 2), np.int64),
        np.zeros(2 * room, np.int64),
        rows(*[everything] * SPARE_ROWS),
        np.zeros((2 * len(order) + 2, words), np.int64),
        np.zeros(len(order), np.int64),
    )
    while not advance(blocks, supervisor.flag, _STEPS):
        supervisor.check()
        if tally["nodes"][0] + 2 > len(blocks.nodes):
            blocks = _doubled(blocks, ("nodes", "unions"), supervisor)
        if tally["entries"][0] + 3 * width + 9 > len(blocks.entries):
            blocks = _doubled(blocks, ("entries", "sets", "slots", "queue", "tasks"), supervisor)
            blocks.slots[:] = 0
            rehash(blocks)
    if not tally["root"][0]:
        return None
    bags, waiting = [], [(int(tally["root"][0]), everything)]
    while waiting:
        clique, within = waiting.pop()
        bag = int.from_bytes(blocks.sets[clique, 0].tobytes(), "little")
        bags.append(sum(1 << order[index] for index in members(bag)))
        waiting += [
            (witness_of(blocks, rows(part)), part) for part in components(dense, within & ~bag)
        ]
    return bags


def _doubled(blocks: Blocks, names: tuple[str, ...], supervisor: Supervisor) -> Blocks:
    supervisor.reserve(2 * sum(getattr(blocks, name).nbytes for name in names))
    grown: dict[str, Any] = {}
    for name in names:
        old = getattr(blocks, name)
        grown[name] = np.zeros((2 * len(old), *old.shape[1:]), old.dtype)
        grown[name][: len(old)] = old
    return blocks._replace(**grown)


def touch_every_kernel() -> None:
    """The four-dimensional cube needs more room than it starts with."""
    cube = {v: sum(1 << (v ^ 1 << axis) for axis in range(4)) for v in range(16)}
    bags_within(cube, 6, Supervisor())

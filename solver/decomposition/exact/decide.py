"""Decides whether a connected graph has a decomposition of some width, and rebuilds it."""

from collections.abc import Iterable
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

_STEPS = 20_000  # of the kernel, between two looks at the limits


def bags_within(graph: Adjacency, width: int, supervisor: Supervisor) -> list[int] | None:
    """Return the bags of a decomposition of at most this width, or None if there is none."""
    # The kernels number the vertices from 0, by falling degree.
    order = sorted(graph, key=lambda v: -graph[v].bit_count())
    number = {v: index for index, v in enumerate(order)}
    renumbered = {number[v]: sum(1 << number[w] for w in members(graph[v])) for v in order}

    search = _new_search(renumbered, width, supervisor)
    while not advance(search, supervisor.flag, _STEPS):
        supervisor.check()
        search = _with_room(search, supervisor)
    if not search.tally["root"][0]:
        return None
    bags = _bags_of(search, renumbered)
    return [sum(1 << order[index] for index in members(bag)) for bag in bags]


def _as_rows(sets: Iterable[int], words: int) -> Integers:
    """Write each set as a row of 64-bit words."""
    data = b"".join(bits.to_bytes(8 * words, "little") for bits in sets)
    return np.frombuffer(data, np.int64).reshape(-1, words).copy()


def _new_search(graph: Adjacency, width: int, supervisor: Supervisor) -> Blocks:
    count = len(graph)
    words = (count + 63) // 64
    room = 1 << (8 * width + count + 64).bit_length()  # the hash table needs a power of two
    supervisor.reserve(8 * words * (4 * room + 3 * count))
    tally = np.zeros(1, TALLY)
    tally["width"] = width
    tally["entries"] = 1  # entry 0 stands for none
    tally["nodes"] = width + 1  # each margin's sieve has its root already
    everything = (1 << count) - 1
    return Blocks(
        tally=tally,
        neighbours=_as_rows(graph.values(), words),
        entries=np.zeros(room, ENTRY),
        sets=np.zeros((room, 2, words), np.int64),
        cells=np.zeros(2 * room, np.int32),
        nodes=np.zeros(room, NODE),
        unions=np.zeros((room, 2, words), np.int64),
        queue=np.zeros((room, 2), np.int64),
        tasks=np.zeros(2 * room, np.int64),
        spare=_as_rows([everything] * SPARE_ROWS, words),
        parts=np.zeros((2 * count + 2, words), np.int64),
        numbers=np.zeros(count, np.int64),
    )


def _with_room(search: Blocks, supervisor: Supervisor) -> Blocks:
    """Double the arrays that the kernel's next step might fill. `advance` has the same tests."""
    tally = search.tally[0]
    if tally["nodes"] + 2 > len(search.nodes):
        search = _doubled(search, ("nodes", "unions"), supervisor)
    if tally["entries"] + 3 * tally["width"] + 9 > len(search.entries):
        search = _doubled(search, ("entries", "sets", "cells", "queue", "tasks"), supervisor)
        search.cells[:] = 0
        rehash(search)
    return search


def _doubled(search: Blocks, names: tuple[str, ...], supervisor: Supervisor) -> Blocks:
    supervisor.reserve(2 * sum(getattr(search, name).nbytes for name in names))
    grown: dict[str, Any] = {}
    for name in names:
        old = getattr(search, name)
        grown[name] = np.zeros((2 * len(old), *old.shape[1:]), old.dtype)
        grown[name][: len(old)] = old
    return search._replace(**grown)


def _bags_of(search: Blocks, graph: Adjacency) -> list[int]:
    """Collect the root's bag, then the witness of each component that it leaves, and so on."""
    words = search.neighbours.shape[1]
    everything = (1 << len(graph)) - 1
    bags = []
    waiting = [(int(search.tally["root"][0]), everything)]
    while waiting:
        clique, within = waiting.pop()
        bag = int.from_bytes(search.sets[clique, 0].tobytes(), "little")
        bags.append(bag)
        for component in components(graph, within & ~bag):
            waiting.append((witness_of(search, _as_rows([component], words)), component))
    return bags


def touch_every_kernel() -> None:
    """Compile the kernels on the four-dimensional cube, which outgrows its first arrays."""
    cube = {v: sum(1 << (v ^ 1 << axis) for axis in range(4)) for v in range(16)}
    bags_within(cube, 6, Supervisor())

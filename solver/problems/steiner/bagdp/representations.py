"""Sets up the representation that the options name, and looks after its pool, if it has one."""

from typing import Any

import numpy as np

from solver.problems.steiner.bagdp.instructions import Queue
from solver.problems.steiner.bagdp.partitions import Partitions, adjacency, connections, cutrow
from solver.problems.steiner.bagdp.partitions.pool import ALL_ALONE, new_pool
from solver.problems.steiner.bagdp.partitions.union_find import UnionFind
from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import kernel
from solver.runtime.supervisor import Supervisor

FIRST_POOL_WORDS = 2**17


def new_partitions(name: str, queue: Queue) -> Any:
    if name == "union-find":
        return UnionFind(queue.slots)
    module = {"adjacency": adjacency, "cutrow": cutrow, "connections": connections}[name]
    alone = module.all_alone_words(queue.slots)
    entries = ALL_ALONE + 1 + (len(alone) > 1) * (FIRST_POOL_WORDS // len(alone))
    pool = new_pool(np.empty((entries, len(alone)), np.uint64), alone[None])
    if name == "connections":
        edge_of = np.argsort(queue.weights, kind="stable")
        ranks = np.argsort(edge_of), edge_of, queue.weights[edge_of]
        return connections.Connections(queue.slots, pool, *ranks)
    return (adjacency.Adjacency if name == "adjacency" else cutrow.CutRows)(queue.slots, pool)


def with_tidy_pool(
    partitions: Any, holders: list[Array], must_grow: bool, supervisor: Supervisor
) -> Any:
    """Keep only the partitions that `holders` number, and renumber those in place."""
    words = partitions.pool.words
    is_live = np.zeros(len(words), dtype=np.bool_)
    is_live[ALL_ALONE] = True
    for numbers in holders:
        is_live[numbers] = True
    kept, renumbered = words[is_live], np.cumsum(is_live) + ALL_ALONE - 1
    room = 3 * len(kept) + sum(map(len, holders)) // words.shape[1]
    if must_grow or room > len(words):
        entries = max(room, 2 * len(words))
        supervisor.reserve(entries * (words[0].nbytes + 16))
        words = np.empty((entries, words.shape[1]), np.uint64)
    for numbers in holders:
        numbers[:] = renumbered[numbers]
    return partitions._replace(pool=new_pool(words, kept))


@kernel
def replace_by_leaders(partitions: Partitions, words: Array) -> None:
    for index in range(len(words)):
        words[index] = partitions.leaders(words[index])

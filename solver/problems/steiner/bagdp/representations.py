"""This module sets up the way of storing partitions that the option `representation` names.

Every representation but `union-find` has a *pool*, which stores long partitions and gives each a
number; see `partitions/pool.py`. When a pool is full, it is cleared out here.
"""

from typing import Any

import numpy as np

from solver.problems.steiner.bagcommon.instructions import Queue
from solver.problems.steiner.bagdp.partitions import Partitions, adjacency, connections, cutrow
from solver.problems.steiner.bagdp.partitions.pool import ALL_ALONE, Pool, new_pool
from solver.problems.steiner.bagdp.partitions.union_find import UnionFind
from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import kernel
from solver.runtime.supervisor import Supervisor

FIRST_POOL_WORDS = 2**17

_HASH_BYTES_PER_ENTRY = 16  # The hash table has up to four cells, of four bytes, for each entry.


def new_partitions(name: str, queue: Queue) -> Any:
    """Return the representation with this name, for as many slots as the queue has."""
    slots = queue.slots
    if name == "union-find":
        return UnionFind(slots)
    if name == "adjacency":
        return adjacency.Adjacency(slots, _first_pool(adjacency.all_alone_words(slots)))
    if name == "cutrow":
        return cutrow.CutRows(slots, _first_pool(cutrow.all_alone_words(slots)))
    assert name == "connections"
    edges_by_weight = np.argsort(queue.weights, kind="stable")
    return connections.Connections(
        slots=slots,
        pool=_first_pool(connections.all_alone_words(slots)),
        rank_of=np.argsort(edges_by_weight),
        edge_of=edges_by_weight,
        weight_of=queue.weights[edges_by_weight],
    )


def _first_pool(all_alone: Array) -> Pool:
    """Make a pool that holds just these words, of the partition in which every slot is alone."""
    width = len(all_alone)
    entries = ALL_ALONE + 1
    if width > 1:  # Partitions of a single word are never stored.
        entries += FIRST_POOL_WORDS // width
    words = np.empty((entries, width), np.uint64)
    return new_pool(words, kept=all_alone.reshape(1, width))


def with_tidy_pool(
    partitions: Any, references: list[Array], must_grow: bool, supervisor: Supervisor
) -> Any:
    """Return the representation with a pool of only the partitions that are still referred to.

    `references` has every array of partitions' numbers. They are renumbered in place.
    """
    words = partitions.pool.words
    width = words.shape[1]
    is_live = np.zeros(len(words), dtype=np.bool_)
    is_live[ALL_ALONE] = True
    for numbers in references:
        is_live[numbers] = True
    kept = words[is_live]
    new_numbers = np.cumsum(is_live) + ALL_ALONE - 1

    # Tidying takes time for each reference too, so with more of them it has to happen less often.
    reference_count = sum(len(numbers) for numbers in references)
    needed = 3 * len(kept) + reference_count // width
    if must_grow or needed > len(words):
        entries = max(needed, 2 * len(words))
        supervisor.reserve(entries * (words[0].nbytes + _HASH_BYTES_PER_ENTRY))
        words = np.empty((entries, width), np.uint64)
    for numbers in references:
        numbers[:] = new_numbers[numbers]
    return partitions._replace(pool=new_pool(words, kept))


@kernel
def replace_by_leaders(partitions: Partitions, words: Array) -> None:
    """Turn each partition, in place, into the form of `packed_partitions.py`."""
    for index in range(len(words)):
        words[index] = partitions.leaders(words[index])

"""A binary heap for kernels, in an array of (key, item) rows. The caller keeps its size."""

import numpy as np
from numpy.typing import NDArray

from solver.runtime.jit import routine

Integers = NDArray[np.int64]


@routine
def push(heap: Integers, size: int, key: int, item: int) -> int:
    """Add an item, and return the new size. A hole rises from the end until the key fits it."""
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1, 0] > key:
        above = (hole - 1) >> 1
        heap[hole, 0], heap[hole, 1] = heap[above, 0], heap[above, 1]
        hole = above
    heap[hole, 0], heap[hole, 1] = key, item
    return size + 1


@routine
def pop(heap: Integers, size: int) -> tuple[int, int, int]:
    """Remove the least key, and return it with its item and the new size.

    The hole that it leaves sinks until the heap's last row fits it.
    """
    least = heap[0, 0]
    found = heap[0, 1]
    size -= 1
    key = heap[size, 0]
    hole = 0
    while 2 * hole + 1 < size:
        below = 2 * hole + 1
        below += heap[below + 1, 0] < heap[below, 0]  # the smaller child, without a branch
        if heap[below, 0] >= key:
            break
        heap[hole, 0], heap[hole, 1] = heap[below, 0], heap[below, 1]
        hole = below
    heap[hole, 0], heap[hole, 1] = key, heap[size, 1]
    return least, found, size

"""Collects the candidate rows of one group, keeping the cheapest for each partition."""

import numpy as np

from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.storage import Array, Scratch
from solver.runtime.jit import helper, integer, subroutine

ANY_COST = integer(2**63 - 1)

_EMPTY = -1
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_INSERTION_SORT_UP_TO = 40


@helper
def empty_bucket(scratch: Scratch) -> None:
    bucket = scratch.bucket
    bucket.count = bucket.kept = bucket.is_reduced = 0
    bucket.shift = 64


@helper
def _cell_of(scratch: Scratch, partition: Word) -> int:
    """The cell that holds the partition, or the empty one where it belongs."""
    shift = np.uint64(scratch.bucket.shift)
    cell = partition * _GOLDEN_RATIO >> shift
    while scratch.cells[cell] != _EMPTY:
        if scratch.candidates[np.uint32(scratch.cells[cell])].partition == partition:
            break
        cell = (cell + np.uint64(1)) & (~np.uint64(0) >> shift)
    return cell


@helper
def make_room(scratch: Scratch, more: int) -> bool:
    """Prepare for `more` candidates. False if the scratch arrays are too small."""
    bucket = scratch.bucket
    bucket.wanted = bucket.count + more
    if bucket.wanted > len(scratch.candidates):
        return False
    if 2 * bucket.wanted > 1 << (64 - bucket.shift):
        while 3 * bucket.wanted > 1 << (64 - bucket.shift):
            bucket.shift -= 1
        for cell in range(1 << (64 - bucket.shift)):
            scratch.cells[cell] = _EMPTY
        for index in range(bucket.count):
            scratch.cells[_cell_of(scratch, scratch.candidates[index].partition)] = index
    return True


@helper
def tally_one(scratch: Scratch, reason: Figure) -> None:
    scratch.tally[reason.value] += 1


@helper
def cost_in_bucket(scratch: Scratch, partition: Word) -> int:
    """ANY_COST if the partition has not been offered."""
    index = scratch.cells[_cell_of(scratch, partition)]
    return ANY_COST if index == _EMPTY else scratch.candidates[index].cost


@helper
def offer(scratch: Scratch, partition: Word, cost: int, trail: int, extra: int) -> None:
    bucket = scratch.bucket
    cell = _cell_of(scratch, partition)
    index = scratch.cells[cell]
    if index == _EMPTY:
        scratch.cells[cell] = index = bucket.count
        bucket.count += 1
    else:
        tally_one(scratch, Figure.DUPLICATE)
        if scratch.candidates[index].cost <= cost:
            return
    row = scratch.candidates[index]
    row.partition, row.cost, row.trail, row.extra = partition, cost, trail, extra


@helper
def sort_bucket(scratch: Scratch) -> None:
    """Fill `order` by cost. Ties keep the order in which they were first offered."""
    count, rows, order = scratch.bucket.count, scratch.candidates, scratch.order
    scratch.bucket.kept, is_sorted = count, True
    for index in range(count):
        order[index] = index
        is_sorted &= rows[max(index - 1, 0)].cost <= rows[index].cost
    if is_sorted:
        return
    if count > _INSERTION_SORT_UP_TO:
        _radix_sort(rows, count, order, scratch.cells, scratch.small)
        return
    for index in range(1, count):
        place = index
        while place > 0 and rows[order[place - 1]].cost > rows[index].cost:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index


@subroutine
def _radix_sort(rows: Array, count: int, order: Array, spare: Array, starts: Array) -> None:
    least = most = rows[0].cost
    for index in range(count):
        least, most = min(least, rows[index].cost), max(most, rows[index].cost)
    shift = 0
    while shift < 64 and (most - least) >> shift:
        for digit in range(257):
            starts[digit] = 0
        for index in range(count):
            starts[((rows[index].cost - least) >> shift & 255) + 1] += 1
            spare[index] = order[index]
        for digit in range(256):
            starts[digit + 1] += starts[digit]
        for index in range(count):
            digit = (rows[spare[index]].cost - least) >> shift & 255
            order[starts[digit]] = spare[index]
            starts[digit] += 1
        shift += 8

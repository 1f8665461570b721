"""The bucket collects the candidate rows of one group, and keeps the cheapest for each partition.

The rest of the graph meets a forest only in the bag. So whatever completes a candidate also
completes a cheaper one with the same partition, and dropping the dearer one loses nothing.

The candidates stand in `scratch.candidates` in the order in which they came. The hash table
`scratch.cells` finds one by its partition: each *cell* is empty or holds a candidate's index.
"""

import numpy as np

from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.storage import Array, Scratch
from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import helper, integer, subroutine

ANY_COST = integer(2**63 - 1)  # No row costs as much as this.

_EMPTY = -1
_WORD_BITS = 64
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # Multiplying by it mixes a word into its top bits.

_INSERTION_SORT_UP_TO = 40
_DIGIT_BITS = 8
_DIGITS = 1 << _DIGIT_BITS
_DIGIT_MASK = _DIGITS - 1


@helper
def empty_bucket(scratch: Scratch) -> None:
    """Forget all candidates. `make_room` must be called before the next one is offered."""
    bucket = scratch.bucket
    bucket.count = 0
    bucket.kept = 0
    bucket.is_reduced = 0
    bucket.shift = _WORD_BITS


@helper
def _cell_of(scratch: Scratch, partition: Word) -> int:
    """Find the cell that holds the partition, or else the empty cell where it belongs."""
    shift = np.uint64(scratch.bucket.shift)
    cell = (partition * _GOLDEN_RATIO) >> shift
    while scratch.cells[cell] != _EMPTY:
        index = np.uint32(scratch.cells[cell])
        if scratch.candidates[index].partition == partition:
            break
        last_cell = ~np.uint64(0) >> shift
        cell = (cell + np.uint64(1)) & last_cell  # After the last cell comes the first.
    return cell


@helper
def make_room(scratch: Scratch, more: int) -> bool:
    """Prepare for `more` candidates. Return False if the scratch arrays are too small for them.

    A hash table that could become over half full is built again, at most a third full.
    """
    bucket = scratch.bucket
    bucket.wanted = bucket.count + more
    if bucket.wanted > len(scratch.candidates):
        return False
    cell_count = 1 << (_WORD_BITS - bucket.shift)
    if 2 * bucket.wanted > cell_count:
        while 3 * bucket.wanted > cell_count:
            bucket.shift -= 1
            cell_count = 1 << (_WORD_BITS - bucket.shift)
        for cell in range(cell_count):
            scratch.cells[cell] = _EMPTY
        for index in range(bucket.count):
            partition = scratch.candidates[index].partition
            scratch.cells[_cell_of(scratch, partition)] = index
    return True


@helper
def tally_one(scratch: Scratch, figure: Figure) -> None:
    """Add one to a figure of the group."""
    scratch.tally[figure.value] += 1


@helper
def cost_in_bucket(scratch: Scratch, partition: Word) -> int:
    """Return the least cost at which the partition was offered, or ANY_COST if it never was."""
    index = scratch.cells[_cell_of(scratch, partition)]
    return ANY_COST if index == _EMPTY else scratch.candidates[index].cost


@helper
def offer(scratch: Scratch, partition: Word, cost: int, forest: int, addition: int) -> None:
    """Keep a candidate, unless the bucket has one with the same partition that is no dearer.

    The candidate's edges are those of `forest` and of `addition`; see `forests.py`.
    """
    bucket = scratch.bucket
    cell = _cell_of(scratch, partition)
    index = scratch.cells[cell]
    if index == _EMPTY:
        index = bucket.count
        scratch.cells[cell] = index
        bucket.count += 1
    else:
        tally_one(scratch, Figure.DUPLICATE)
        if scratch.candidates[index].cost <= cost:
            return
    row = scratch.candidates[index]
    row.partition = partition
    row.cost = cost
    row.forest = forest
    row.addition = addition


@helper
def sort_bucket(scratch: Scratch) -> None:
    """List the candidates in `scratch.order` by cost. Ties stay in the order in which they came."""
    count = scratch.bucket.count
    rows = scratch.candidates
    order = scratch.order
    scratch.bucket.kept = count
    is_sorted = True
    for index in range(count):
        order[index] = index
        previous = max(index - 1, 0)
        is_sorted &= rows[previous].cost <= rows[index].cost
    if is_sorted:
        return
    if count > _INSERTION_SORT_UP_TO:
        _radix_sort(rows, count, order, scratch.cells, scratch.spare_words)
        return
    for index in range(1, count):
        place = index
        while place > 0 and rows[order[place - 1]].cost > rows[index].cost:
            order[place] = order[place - 1]
            place -= 1
        order[place] = index


@subroutine
def _radix_sort(rows: Array, count: int, order: Array, old_order: Array, starts: Array) -> None:
    """Sort `order` by how much more than the cheapest each row costs, lowest byte first.

    `old_order` and `starts` are room to work in.
    """
    least = rows[0].cost
    most = rows[0].cost
    for index in range(count):
        least = min(least, rows[index].cost)
        most = max(most, rows[index].cost)
    shift = 0
    while shift < _WORD_BITS and (most - least) >> shift:
        # Count the rows with each digit, and so find where those with each digit are to start.
        for digit in range(_DIGITS + 1):
            starts[digit] = 0
        for index in range(count):
            digit = ((rows[index].cost - least) >> shift) & _DIGIT_MASK
            starts[digit + 1] += 1
            old_order[index] = order[index]
        for digit in range(_DIGITS):
            starts[digit + 1] += starts[digit]
        for index in range(count):
            digit = ((rows[old_order[index]].cost - least) >> shift) & _DIGIT_MASK
            order[starts[digit]] = old_order[index]
            starts[digit] += 1
        shift += _DIGIT_BITS

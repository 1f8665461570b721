"""These are the four ways to go through the pairs of rows of two groups at a join.

Both groups use the same vertices and are sorted by cost. Throughout, `i` is the place of a left
row and `j` that of a right row. A group's *top* is a partition that connects all that any of its
rows does. A row's *bound* is the row merged with the other group's top, so no pair with that row
connects more than its bound.

A pair is passed over only once a pair that is no dearer, and connects at least as much, has really
been merged. Whatever would have completed the first then connects the second, at no more cost.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", sections 4.3, 4.6 and 4.7.
The thesis takes its bounds from a group's most connected row, which other rules may have removed.
That is why they come from the top here, which need not be a row. `reference/joins.py` has the same
joins in plain Python.
"""

from solver.problems.steiner.bagdp.basis import (
    extend_basis,
    is_complete,
    is_level_complete,
    open_basis,
)
from solver.problems.steiner.bagdp.bucket import ANY_COST, cost_in_bucket, make_room
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.journal import drop_candidate
from solver.problems.steiner.bagdp.pairs import Sides, is_skipped, merge_pair
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.storage import Array, Record, Reduction, Scratch, Status
from solver.problems.steiner.packed_partitions import MOST_SLOTS
from solver.runtime.jit import helper, integer, is_raised, subroutine

_MOST_CONNECTIONS = MOST_SLOTS - 1
_MOST_PARENTS = 4  # Listing fewer parents than a row has only makes the lattice join skip less.
_NO_PARENT = -1


@subroutine
def plain_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    """Merge every pair that the rules of `pairs.py` do not skip."""
    for i in range(len(sides.left)):
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        for j in range(len(sides.right)):
            if not is_skipped(scratch, partitions, sides, i, j):
                merge_pair(scratch, partitions, sides, i, j)
    return Status.FINE


@subroutine
def _note_bounds(scratch: Scratch, partitions: Partitions, sides: Sides) -> None:
    """Note the bound of each row of both groups, and that no pair has reached it yet."""
    for index in range(len(sides.left) + len(sides.right)):
        j = index - len(sides.left)
        is_left = j < 0
        row = sides.left[index] if is_left else sides.right[j]
        other_top = sides.right_top if is_left else sides.left_top
        note = scratch.notes[index]
        note.bound = partitions.merge(other_top, row.partition)
        note.cost = ANY_COST


@subroutine
def bounded_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    """Go through the pairs row by row, and pass over those whose bound has been reached.

    Once some pair has reached a row's bound, the row's pairs that are no cheaper can add nothing.
    Once a pair has reached the top, that holds for all rows (van der Graaff, section 4.6).

    In the note of a right row, `cost` is the cost at which it has reached its bound.
    """
    _note_bounds(scratch, partitions, sides)
    cost_of_top = ANY_COST
    for i in range(len(sides.left)):
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        left_bound = scratch.notes[i].bound
        cost_to_beat = min(cost_of_top, cost_in_bucket(scratch, left_bound))
        for j in range(len(sides.right)):
            cost = sides.left[i].cost + sides.right[j].cost
            right_note = scratch.notes[len(sides.left) + j]
            if cost >= cost_to_beat:
                break
            if cost >= right_note.cost or is_skipped(scratch, partitions, sides, i, j):
                continue
            partition = merge_pair(scratch, partitions, sides, i, j)
            if partition == right_note.bound:
                right_note.cost = cost
            if partition == left_bound:
                if partition == sides.top:
                    cost_of_top = cost
                break
    return Status.FINE


@subroutine
def sorted_join(
    scratch: Scratch, partitions: Partitions, sides: Sides, rules: Record, reduces: bool
) -> Status:
    """Take the pairs cheapest first, and do table reduction along the way if `reduces` is set.

    The first row with each partition is then its best, so it can go into the basis at once. No
    later pair is cheaper, so a row is done with as soon as its bound is in the bucket. The join
    ends when the top is reached or the basis is complete (van der Graaff, section 4.7).

    The left rows wait in a heap. In the note of a left row, `next` is its next partner and `cost`
    is the cost of that pair. `notes[place].heap` is the row at that place of the heap.
    """
    bucket = scratch.bucket
    notes = scratch.notes
    heap_size = len(sides.left)
    by_level = reduces and rules.reduction == Reduction.BY_LEVEL
    if reduces:
        possible = len(sides.left) * len(sides.right)
        if not open_basis(scratch, partitions.leaders(sides.top), by_level, possible):
            return Status.NEEDS_MATRIX
    bucket.is_reduced = True
    _note_bounds(scratch, partitions, sides)
    for i in range(heap_size):  # The left rows are sorted, so they form a heap as they are.
        notes[i].heap = i
        notes[i].next = 0
        notes[i].cost = sides.left[i].cost + sides.right[0].cost

    while heap_size and not (reduces and is_complete(scratch)):
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, integer(1)):
            return Status.NEEDS_CANDIDATES
        i = integer(notes[0].heap)
        j = integer(notes[i].next)
        right_note = notes[len(sides.left) + j]
        new_index = bucket.count  # A candidate with a new partition will get this index.

        is_left_done = cost_in_bucket(scratch, notes[i].bound) != ANY_COST
        is_needless = is_left_done or cost_in_bucket(scratch, right_note.bound) != ANY_COST
        # Unless the pair has a cycle, its row has this level, and a full level would drop it.
        level = notes[i].connections + right_note.connections
        is_needless |= by_level and is_level_complete(scratch, level)

        if not is_needless and not is_skipped(scratch, partitions, sides, i, j):
            partition = merge_pair(scratch, partitions, sides, i, j)
            if bucket.count > new_index:
                if not reduces or extend_basis(scratch, partitions.leaders(partition)):
                    scratch.order[bucket.kept] = new_index
                    bucket.kept += 1
                else:
                    drop_candidate(scratch, Figure.DEPENDENT, new_index)
            if partition == sides.top:
                break
            is_left_done = partition == notes[i].bound

        if is_left_done or j + 1 == len(sides.right):
            heap_size -= 1
            i = integer(notes[heap_size].heap)  # The heap's last row takes this one's place.
        else:
            notes[i].next = j + 1
            notes[i].cost = sides.left[i].cost + sides.right[j + 1].cost
        _sift_down(notes, i, heap_size)
    return Status.FINE


@helper
def _sift_down(notes: Array, row: int, heap_size: int) -> None:
    """Put the row in place of the heap's first, and let it sink below all cheaper rows."""
    place = integer(0)
    while 2 * place + 1 < heap_size:
        child = 2 * place + 1
        sibling = child + 1
        if sibling < heap_size and notes[notes[sibling].heap].cost < notes[notes[child].heap].cost:
            child = sibling
        cheaper_row = notes[child].heap
        if notes[cheaper_row].cost >= notes[row].cost:
            break
        notes[place].heap = cheaper_row
        place = child
    notes[place].heap = row


@subroutine
def lattice_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    """Let each left row meet the right rows from the coarsest to the finest.

    A right row's *parents* are coarser right rows, which connect all that it does. No refinement
    of a row can give a result that connects more than that row's result. So once that result is
    made, by the row or by a child of it, its refinements that are no cheaper are passed over (van
    der Graaff, section 4.3).

    In the note of a right row, `cost` is the cost that its refinements have to beat. `next` says
    whether it was merged with the present left row, and `bound` is the result if so.
    """
    notes = scratch.notes[len(sides.left) :]
    all_parents = scratch.order
    scratch.bucket.wanted = _MOST_PARENTS * len(sides.right)
    if scratch.bucket.wanted > len(all_parents):
        return Status.NEEDS_CANDIDATES
    _build_lattice(scratch, partitions, sides.right, notes)
    for i in range(len(sides.left)):
        if is_raised(scratch.stop_flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        if _refines_an_earlier(partitions, sides.left, i):
            continue
        left_bound = partitions.merge(sides.right_top, sides.left[i].partition)
        cost_at_bound = ANY_COST  # the cost of the right row with which that bound was reached
        for place in range(len(sides.right)):
            j = integer(notes[place].heap)
            note = notes[j]
            parents = all_parents[_MOST_PARENTS * j : _MOST_PARENTS * (j + 1)]
            note.cost = cost_at_bound
            note.next = False
            for parent in parents:
                if parent != _NO_PARENT:
                    note.cost = min(note.cost, notes[parent].cost)
            if sides.right[j].cost >= note.cost or is_skipped(scratch, partitions, sides, i, j):
                continue
            note.bound = merge_pair(scratch, partitions, sides, i, j)
            note.cost = sides.right[j].cost
            note.next = True
            if note.bound == left_bound:
                cost_at_bound = note.cost
            for parent in parents:
                if parent == _NO_PARENT:
                    continue
                parent_note = notes[parent]
                if parent_note.next and parent_note.bound == note.bound:
                    parent_note.cost = note.cost
    return Status.FINE


@helper
def _refines_an_earlier(partitions: Partitions, rows: Array, index: int) -> bool:
    """Say whether an earlier row, which is no dearer, connects all that this one does."""
    earlier = 0
    while earlier < index:
        if partitions.refines(rows[index].partition, rows[earlier].partition):
            break
        earlier += 1
    return earlier < index


@subroutine
def _build_lattice(scratch: Scratch, partitions: Partitions, rows: Array, notes: Array) -> None:
    """Order the rows from coarse to fine, and list a few of the nearest parents of each.

    `notes[place].heap` becomes the row at that place of the order. The parents of row j are listed
    in `scratch.order`, from `_MOST_PARENTS * j` on.
    """
    all_parents = scratch.order
    placed = 0
    for connections in range(_MOST_CONNECTIONS, -1, -1):
        coarser_count = placed
        for j in range(len(rows)):
            if notes[j].connections != connections:
                continue
            notes[placed].heap = j
            placed += 1
            found = 0
            rows_to_try = 0 if is_raised(scratch.stop_flag) else coarser_count
            for distance in range(rows_to_try):
                parent = notes[coarser_count - 1 - distance].heap
                if partitions.refines(rows[j].partition, rows[parent].partition):
                    all_parents[_MOST_PARENTS * j + found] = parent
                    found += 1
                    if found == _MOST_PARENTS:
                        break
            for unfilled in range(found, _MOST_PARENTS):
                all_parents[_MOST_PARENTS * j + unfilled] = _NO_PARENT

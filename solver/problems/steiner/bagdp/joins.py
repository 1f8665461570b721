"""The four ways to go through the pairs of two groups.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.3, 4.6 and 4.7. The
thesis takes its bounds from the most connected row of a group, which other rules may have removed.
Here they come from the group's `top`, which need not be a row. A pair is skipped only once a pair
that is no dearer, and connects at least as much, has really been merged.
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
from solver.runtime.jit import helper, integer, is_raised, subroutine

_MOST_PARENTS = 4
_NO_PARENT = -1


@subroutine
def plain_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    for i in range(len(sides.left)):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        for j in range(len(sides.right)):
            if not is_skipped(scratch, partitions, sides, i, j):
                merge_pair(scratch, partitions, sides, i, j)
    return Status.FINE


@subroutine
def _note_bounds(scratch: Scratch, partitions: Partitions, sides: Sides) -> None:
    """For each row, the most that it can connect with any partner, and no cost for that yet."""
    for index in range(len(sides.left) + len(sides.right)):
        j, note = index - len(sides.left), scratch.notes[index]
        row = sides.left[index] if j < 0 else sides.right[j]
        note.bound = partitions.merge(sides.right_top if j < 0 else sides.left_top, row.partition)
        note.cost = ANY_COST


@subroutine
def bounded_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    """Once a row's bound has been reached at some cost, its dearer pairs can add nothing."""
    _note_bounds(scratch, partitions, sides)
    overall = ANY_COST
    for i in range(len(sides.left)):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        own = scratch.notes[i].bound
        limit = min(overall, cost_in_bucket(scratch, own))
        for j in range(len(sides.right)):
            cost, other = (
                sides.left[i].cost + sides.right[j].cost,
                scratch.notes[len(sides.left) + j],
            )
            if cost >= limit:
                break
            if cost >= other.cost or is_skipped(scratch, partitions, sides, i, j):
                continue
            partition = merge_pair(scratch, partitions, sides, i, j)
            if partition == other.bound:
                other.cost = cost
            if partition == own:
                overall = cost if partition == sides.top else overall
                break
    return Status.FINE


@subroutine
def sorted_join(
    scratch: Scratch, partitions: Partitions, sides: Sides, rules: Record, reduces: bool
) -> Status:
    """Pairs come off a heap by cost, so the first of each partition is final and can be reduced at
    once. It ends when the basis is complete or the top has been reached."""
    bucket, notes, count = scratch.bucket, scratch.notes, len(sides.left)
    by_level = reduces and rules.reduction == Reduction.BY_LEVEL
    if reduces and not open_basis(
        scratch, partitions.leaders(sides.top), by_level, count * len(sides.right)
    ):
        return Status.NEEDS_MATRIX
    bucket.is_reduced = True
    _note_bounds(scratch, partitions, sides)
    for i in range(count):
        notes[i].heap, notes[i].next, notes[i].cost = i, 0, sides.left[i].cost + sides.right[0].cost
    while count and not (reduces and is_complete(scratch)):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, integer(1)):
            return Status.NEEDS_CANDIDATES
        i = integer(notes[0].heap)
        j, known = integer(notes[i].next), bucket.count
        is_spent, other = (
            cost_in_bucket(scratch, notes[i].bound) != ANY_COST,
            notes[len(sides.left) + j],
        )
        is_needless = is_spent or cost_in_bucket(scratch, other.bound) != ANY_COST
        is_needless |= by_level and is_level_complete(
            scratch, notes[i].connections + other.connections
        )
        if not is_needless and not is_skipped(scratch, partitions, sides, i, j):
            partition = merge_pair(scratch, partitions, sides, i, j)
            if bucket.count > known:
                if not reduces or extend_basis(scratch, partitions.leaders(partition)):
                    scratch.order[bucket.kept] = known
                    bucket.kept += 1
                else:
                    drop_candidate(scratch, Figure.DEPENDENT, known)
            if partition == sides.top:
                break
            is_spent = partition == notes[i].bound
        if is_spent or j + 1 == len(sides.right):
            count -= 1
            i = integer(notes[count].heap)
        else:
            notes[i].next, notes[i].cost = j + 1, sides.left[i].cost + sides.right[j + 1].cost
        _sift_down(notes, i, count)
    return Status.FINE


@helper
def _sift_down(notes: Array, row: int, count: int) -> None:
    """Put the row in place of the heap's first."""
    place = integer(0)
    while 2 * place + 1 < count:
        child = 2 * place + 1
        if child + 1 < count and notes[notes[child + 1].heap].cost < notes[notes[child].heap].cost:
            child += 1
        if notes[notes[child].heap].cost >= notes[row].cost:
            break
        notes[place].heap, place = notes[child].heap, child
    notes[place].heap = row


@subroutine
def lattice_join(scratch: Scratch, partitions: Partitions, sides: Sides) -> Status:
    """Each left row walks the lattice of right rows from the top down. If a child merges to the
    same as its parent, no refinement of that parent at the child's cost or more is of any use."""
    notes, parents = scratch.notes[len(sides.left) :], scratch.order
    scratch.bucket.wanted = _MOST_PARENTS * len(sides.right)
    if scratch.bucket.wanted > len(parents):
        return Status.NEEDS_CANDIDATES
    _build_lattice(scratch, partitions, sides.right, notes)
    for i in range(len(sides.left)):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, len(sides.right)):
            return Status.NEEDS_CANDIDATES
        if _refines_an_earlier(partitions, sides.left, i):
            continue
        utmost, overall = partitions.merge(sides.right_top, sides.left[i].partition), ANY_COST
        for place in range(len(sides.right)):
            j = integer(notes[place].heap)
            own, above = notes[j], parents[_MOST_PARENTS * j : _MOST_PARENTS * (j + 1)]
            own.cost, own.next = overall, False  # the limit for its refinements; whether it merged
            for parent in above:
                if parent != _NO_PARENT:
                    own.cost = min(own.cost, notes[parent].cost)
            if sides.right[j].cost >= own.cost or is_skipped(scratch, partitions, sides, i, j):
                continue
            own.bound = merge_pair(scratch, partitions, sides, i, j)
            own.cost, own.next = sides.right[j].cost, True
            overall = own.cost if own.bound == utmost else overall
            for parent in above:
                if parent != _NO_PARENT and notes[parent].next and notes[parent].bound == own.bound:
                    notes[parent].cost = own.cost
    return Status.FINE


@helper
def _refines_an_earlier(partitions: Partitions, rows: Array, index: int) -> bool:
    earlier = 0
    while earlier < index and not partitions.refines(
        rows[index].partition, rows[earlier].partition
    ):
        earlier += 1
    return earlier < index


@subroutine
def _build_lattice(scratch: Scratch, partitions: Partitions, rows: Array, notes: Array) -> None:
    """Order the rows from coarse to fine in `heap`, and list some nearest coarser ones of each."""
    parents, placed = scratch.order, 0
    for level in range(15, -1, -1):
        coarser = placed
        for j in range(len(rows)):
            if notes[j].connections != level:
                continue
            notes[placed].heap, placed, found = j, placed + 1, 0
            for place in range(0 if is_raised(scratch.flag) else coarser):
                parent = notes[coarser - 1 - place].heap
                if partitions.refines(rows[j].partition, rows[parent].partition):
                    parents[_MOST_PARENTS * j + found] = parent
                    found += 1
                    if found == _MOST_PARENTS:
                        break
            for spare in range(found, _MOST_PARENTS):
                parents[_MOST_PARENTS * j + spare] = _NO_PARENT

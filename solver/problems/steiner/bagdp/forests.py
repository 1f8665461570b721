"""This module remembers which edges each row has taken, so that the optimal tree can be read off.

The forests of all rows share one array of *entries*, and a row holds the number of its entry.
Entry 0 is the empty forest. Any other entry is an earlier entry and an *addition* to it. The
addition is a second earlier entry, or the negative number ~e for the edge e.

Entries that no row reaches are cleared out from time to time. Memory therefore grows with the
tables on the stack, and not with the length of the run.
"""

from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import kernel

NOTHING = 0  # the empty forest


@kernel
def mark_rows(rows: Array, marks: Array) -> None:
    """Mark the entry of each row as being in use."""
    for index in range(len(rows)):
        marks[rows[index].forest] = 1


@kernel
def compact_forests(forests: Array, marks: Array) -> int:
    """Move the marked entries, and all that they reach, to the front. Return how many there are.

    Afterwards `marks` holds the new number of each entry that was kept.
    """
    # An entry refers only to earlier ones, so one pass from the back marks all that are reached.
    for entry in range(len(marks) - 1, NOTHING, -1):
        if marks[entry]:
            base = forests[entry, 0]
            second_forest = max(forests[entry, 1], NOTHING)  # An edge reaches nothing.
            marks[base] = 1
            marks[second_forest] = 1
    marks[NOTHING] = NOTHING
    count = 1
    for entry in range(1, len(marks)):
        if marks[entry]:
            base = forests[entry, 0]
            addition = forests[entry, 1]
            forests[count, 0] = marks[base]
            forests[count, 1] = addition if addition < 0 else marks[addition]
            marks[entry] = count
            count += 1
    return count


@kernel
def renumber_rows(rows: Array, new_numbers: Array) -> None:
    """Point each row at the place to which `compact_forests` moved its entry."""
    for index in range(len(rows)):
        rows[index].forest = new_numbers[rows[index].forest]


def edges_of(forests: Array, entry: int) -> list[int]:
    """List the edges of one forest."""
    edges = []
    waiting = [entry]
    while waiting:
        part = waiting.pop()
        if part < 0:
            edges.append(~part)
        elif part != NOTHING:
            waiting.extend(forests[part].tolist())
    return edges

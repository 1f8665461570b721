"""The forests of all rows, shared as one graph, from which the optimal tree is recovered.

Entry 0 is the empty forest. Any other entry is an earlier entry and either a second earlier
entry or, if negative, the complement of an edge. Entries that no row reaches are collected, so
memory follows the tables on the stack and not the length of the run.
"""

from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import kernel

NOTHING = 0


@kernel
def mark_rows(rows: Array, marks: Array) -> None:
    for index in range(len(rows)):
        marks[rows[index].trail] = 1


@kernel
def compact_trail(trail: Array, marks: Array) -> int:
    """Keep what the marked entries reach. `marks` becomes their new numbers; returns how many."""
    for entry in range(len(marks) - 1, NOTHING, -1):
        if marks[entry]:
            marks[trail[entry, 0]] = 1
            marks[max(trail[entry, 1], NOTHING)] = 1
    marks[NOTHING] = NOTHING
    count = 1
    for entry in range(1, len(marks)):
        if marks[entry]:
            extra = trail[entry, 1]
            trail[count, 0] = marks[trail[entry, 0]]
            trail[count, 1] = extra if extra < 0 else marks[extra]
            marks[entry] = count
            count += 1
    return count


@kernel
def renumber_rows(rows: Array, numbers: Array) -> None:
    for index in range(len(rows)):
        rows[index].trail = numbers[rows[index].trail]


def edges_of(trail: Array, entry: int) -> list[int]:
    edges, waiting = [], [entry]
    while waiting:
        part = waiting.pop()
        if part < 0:
            edges.append(~part)
        elif part != NOTHING:
            waiting += trail[part].tolist()
    return edges

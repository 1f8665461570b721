"""This module does table reduction on one group step by step, to show why a row was dropped.

Each row gives a vector over GF(2), where adding is XOR. A row is *dependent* if its vector is a sum
of the vectors of earlier rows. `Basis` in `reference/pruning.py` says why such a row can go.
A vector is an integer here, with bit i for column i.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

Blocks = Sequence[Sequence[int]]  # Each block lists its vertices.


class Reduced(NamedTuple):
    """This is what Gaussian elimination did with one row."""

    vector: int  # the row's vector, before anything was added
    additions: list[tuple[int, int]]  # each earlier row that was added, and the vector it left
    sum_of: list[int] | None  # A dependent row is the sum of these independent rows.


class _BasisVector(NamedTuple):
    row: int
    vector: int  # what elimination left of the row's vector
    summed_rows: int  # It is the sum of the original vectors of the rows in this bit mask.


def vector_of(blocks: Blocks, vertices: Sequence[int], by_level: bool = False) -> int:
    """Return the vector of a row with these blocks.

    The first vertex is fixed, and the blocks without it are *free*. Column i stands for the set of
    other vertices that the binary digits of i pick. The vector has a 1 for each union of free
    blocks or, `by_level`, for each way to pick one vertex from every free block.
    """
    bit_of = {vertex: 1 << place for place, vertex in enumerate(vertices[1:])}
    choices = []  # for each free block, what it can contribute to a column
    for block in blocks:
        if vertices[0] in block:
            continue
        bits = [bit_of[vertex] for vertex in block]
        if by_level:
            choices.append(bits)
        else:
            choices.append([0, sum(bits)])
    columns = (sum(choice) for choice in product(*choices))
    return sum(1 << column for column in columns)


def eliminate(vectors: Sequence[int]) -> Iterator[Reduced]:
    """Do Gaussian elimination on the vectors in order, and yield what happens to each."""
    basis: dict[int, _BasisVector] = {}  # by the length of the vector, which no two share
    for row, vector in enumerate(vectors):
        remainder = vector
        summed_rows = 0
        additions = []
        while remainder.bit_length() in basis:
            earlier = basis[remainder.bit_length()]
            remainder ^= earlier.vector
            summed_rows ^= earlier.summed_rows
            additions.append((earlier.row, remainder))
        if remainder:
            basis[remainder.bit_length()] = _BasisVector(row, remainder, summed_rows | (1 << row))
            yield Reduced(vector, additions, sum_of=None)
        else:
            sum_of = [other for other in range(row) if (summed_rows >> other) & 1]
            yield Reduced(vector, additions, sum_of)

"""Gaussian elimination on one group's rows, step by step, to show why a row was dependent."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

Blocks = Sequence[Sequence[int]]  # of vertices


class Reduced(NamedTuple):
    """Vectors are integers, with bit i for the i-th cut."""

    vector: int
    additions: list[tuple[int, int]]  # each earlier row that was added, and what that left
    sum_of: list[int] | None  # if it is dependent, the independent rows whose vectors it sums


def vector_of(blocks: Blocks, vertices: Sequence[int], by_level: bool = False) -> int:
    """Column i is the set of vertices, other than the first, that the binary number i picks."""
    free = [
        [1 << vertices.index(v) >> 1 for v in block] for block in blocks if vertices[0] not in block
    ]
    choices = free if by_level else [[0, sum(block)] for block in free]
    return sum(1 << sum(choice) for choice in product(*choices))


def eliminate(vectors: Sequence[int]) -> Iterator[Reduced]:
    basis: dict[int, tuple[int, int, int]] = {}  # by last column: row, vector, and what it sums
    for row, vector in enumerate(vectors):
        rest, parts, additions = vector, 0, []
        while rest.bit_length() in basis:
            other, reduced, own_parts = basis[rest.bit_length()]
            rest, parts = rest ^ reduced, parts ^ own_parts
            additions.append((other, rest))
        if rest:
            basis[rest.bit_length()] = row, rest, parts | 1 << row
        yield Reduced(
            vector, additions, None if rest else [r for r in range(row) if parts >> r & 1]
        )

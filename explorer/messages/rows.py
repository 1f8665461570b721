"""Rows and their explanations, as the worker sends them to the window."""

from typing import NamedTuple

from solver.graph.weights import Number

PAGE_ROWS = 64


class ShownRow(NamedTuple):
    blocks: tuple[tuple[int, ...], ...]  # of vertices
    cost: Number
    links: tuple[tuple[int, int, Number], ...]  # that a connection-based row could buy
    encoding: str
    number: int | None  # in the table; None for a candidate that was dropped
    reason: str = ""  # why it was
    place: tuple[int, int] = (0, 0)  # of a dropped one: its group, and its place among the group's


class Lens(NamedTuple):
    filter: str = ""
    shows_dropped: bool = False


class Page(NamedTuple):
    node: int
    start: int
    rows: list[ShownRow]
    total: int
    note: str = ""  # if `total` is not all that there are


class Forest(NamedTuple):
    """For each block of a row, the edges of its tree. A finished tree has no block of its own."""

    trees: list[list[int]]
    finished: list[int]


class Explanation(NamedTuple):
    """Why a row is in its table, or is not."""

    node: int
    row: ShownRow
    text: str
    sources: tuple[tuple[int, int], ...]  # nodes and row numbers
    related: frozenset[tuple[int, int]]  # those, and the rows that it lost to
    forest: Forest


class GroupExplanation(NamedTuple):
    """One group of a node. Of a large one, the cheapest rows."""

    node: int
    groups: list[frozenset[int]]  # all that the node has, by their used vertices
    vertices: frozenset[int]
    left: list[ShownRow]  # of a join
    right: list[ShownRow]
    side_sizes: tuple[int, int]
    cells: dict[tuple[int, int], tuple[str, ShownRow | None]]  # each pair's fate, and its row
    distinct: list[ShownRow]  # the best candidate of each partition, by cost
    distinct_count: int
    is_whole: bool


class Question(NamedTuple):
    text: str
    answer: str  # a cost, or yes or no
    explanation: Explanation

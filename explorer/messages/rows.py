"""Rows and their explanations, as the worker sends them to the window.

Whatever the problem, the window sees a row as labelled chips, a value, and marks on the graph.
These messages hold only text and numbers, and never one of a problem's own states.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from solver.graph.weights import Number

PAGE_ROWS = 64
YES = "yes"
NO = "no"


class Chip(NamedTuple):
    """A chip is one labelled part of a row's state."""

    text: str
    colour: int | None = None  # the number of one of the theme's chip colours, or None for grey
    vertices: tuple[int, ...] = ()  # those that the chip is about
    is_dashed: bool = False  # it stands for something that is only on offer
    as_wide_as: str = ""  # a text to leave room for, so that the chips of all rows line up
    short: "Chip | None" = None  # this stands in for it where there is too little room
    key: str = ""  # of such a stand-in, what its letters mean


class ShownRow(NamedTuple):
    """This is a row of a table, or a candidate that did not become one."""

    chips: tuple[Chip, ...]
    value: Number
    text: str  # the whole state in words, which is shown if there are no chips
    number: int | None  # its place in the table, or None if it is only a candidate
    reason: str = ""  # what became of it, if it is of no further use by itself
    place: tuple[int, int] = (0, 0)  # by this, the reader finds a candidate again
    encoding: str = ""  # how the engine stores it
    group: tuple[int, ...] = ()  # a line parts neighbouring rows whose groups differ
    is_summand: bool = False  # it was not dropped, but added into a row's count

    @property
    def is_dropped(self) -> bool:
        return bool(self.reason) and not self.is_summand

    def shortened(self) -> "ShownRow":
        """Return the row with the short form of each chip that has one."""
        return self._replace(chips=tuple(chip.short or chip for chip in self.chips))


class Lens(NamedTuple):
    """A lens says which of a table's rows and candidates are listed."""

    filter: str = ""
    shows_dropped: bool = False


class Page(NamedTuple):
    """A page holds up to `PAGE_ROWS` rows of a listing that has `total` rows."""

    node: int
    start: int
    rows: list[ShownRow]
    total: int
    note: str = ""  # this says so if the listing was cut short


class MarkShape(Enum):
    FILL = auto()
    RING = auto()
    LINE = auto()


class MarkMeaning(NamedTuple):
    """This is an entry of the graph's legend."""

    shape: MarkShape
    colour: int | None  # a chip colour, or None for the colour of a solution
    text: str


@dataclass(frozen=True)
class Marks:
    """Marks draw a solution, or a partial one, on the graph. Their colours are those of chips."""

    fills: Mapping[int, int] = field(default_factory=dict)  # the colours of vertices
    states: Mapping[int, str] = field(default_factory=dict)  # the words beside vertices
    rings: Sequence[int] = ()  # vertices that are ringed in the colour of a solution
    edges: Sequence[int] = ()  # edges in the colour of a solution
    edges_by_colour: Sequence[Sequence[int]] = ()  # for each chip colour, its edges
    legend: Sequence[MarkMeaning] = ()


class Explanation(NamedTuple):
    """An explanation says why a row is in its table, or why it is not."""

    node: int
    row: ShownRow
    text: str
    sources: tuple[tuple[int, int], ...]  # the node and the number of each row that it came from
    related: frozenset[tuple[int, int]]  # those, and the other rows that the text is about
    marks: Marks


class Question(NamedTuple):
    """The quiz asks this about a table that it hides."""

    text: str
    answer: str  # a value, or `YES` or `NO`
    explanation: Explanation

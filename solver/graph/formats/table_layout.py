"""How a table of edges is laid out, and its rows of cells."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from solver.graph.formats.numerals import is_number
from solver.graph.formats.text import LineError

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "spaces"}
HEAD_LINES = 300
_HEAD_LENGTH = 2**18

Row = tuple[int, list[str]]  # a line's number, and its cells


@dataclass(frozen=True)
class Layout:
    """Columns are counted from 0, and lines from 1."""

    separator: str
    first_line: int
    source: int = 0
    target: int = 1
    weight: int | None = None
    decimal_mark: str = ""  # if empty, the weights decide
    titles: tuple[str, ...] = ()
    # The guesses that the user must be told of, about the rows and ends and about the weight.
    notes: tuple[str, ...] = field(default=(), compare=False)
    weight_note: str = field(default="", compare=False)
    doubt: tuple[int, str] | None = None  # a line, and why the guess cannot be trusted

    @property
    def needed_columns(self) -> int:
        """A row must have this many cells to hold its ends and its weight."""
        return max(self.source, self.target, self.weight or 0) + 1

    def in_doubt(self, problem: str) -> "Layout":
        """Return the layout with this doubt, unless it has an earlier one."""
        return replace(self, doubt=self.doubt or (self.first_line, problem))


def head_of(text: str) -> str:
    """Return the first lines, from which the layout is guessed."""
    return "\n".join(text[:_HEAD_LENGTH].split("\n")[:HEAD_LINES])


def rows_of(text: str, separator: str) -> Iterator[Row]:
    """Yield the rows, whose cells keep their outer white space. Tabs count among "spaces"."""
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise LineError(reader.line_num, f"{error}; is a quotation mark missing?") from None


def trimmed(cells: list[str], separator: str) -> list[str]:
    """Strip the cells, and drop the empty ones and a remark at the row's end."""
    cells = [cell.strip() for cell in cells]
    if separator == " " and "#" in cells:  # a remark at the end of the line
        del cells[cells.index("#") :]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def width_of(rows: list[Row]) -> int:
    """Return the most common number of cells, among the rows that have several."""
    counts = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def cells_in(rows: list[Row], column: int) -> list[str]:
    """Return the cells of a column that are not empty."""
    return [cells[column] for _, cells in rows if column < len(cells) and cells[column]]


def is_numeric(rows: list[Row], column: int) -> bool:
    """Half of the cells are enough, so that a typing error among weights is reported as one."""
    cells = cells_in(rows, column)
    numbers = sum(map(is_number, cells))
    return numbers > 0 and 2 * numbers >= len(cells)

"""Works out how a table of edges is laid out, from its first lines."""

import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from solver.errors import InputError
from solver.formats.text import LineError, quoted

SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "spaces"}
WEIGHT_NAMES = (
    "weight",
    "cost",
    "length",
    "distance",
    "dist",
    "len",
    "w",
    "price",
    "gewicht",
    "kosten",
    "preis",
)
_END = r"(node|vertex|end|city|point|id|v|n)"
_ROLES = (
    rf"{_END}?(source|from|src|start|origin|tail|parent|von|u){_END}?|{_END}[1a]",
    rf"{_END}?(target|to|dst|dest|destination|end|head|child|nach|v){_END}?|{_END}[2b]",
    rf"(edge)?({'|'.join(WEIGHT_NAMES)})s?(km|m)?",
)
_IGNORED = r"|unnamed\d*|(edge)?(id|key|index|no|nr|label)|type|timeset"
_NUMBER = re.compile(r"[$€£¥]? ?[+-]?[\d.,]*\d[\d.,]*([eE][+-]?\d+)? ?[$€£¥]?", re.ASCII)
_HEAD_LINES = 300

Row = tuple[int, list[str]]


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
    is_guessed: bool = field(default=False, compare=False)  # the weight's title does not say so
    doubt: tuple[int, str] | None = None  # a line, and why the guess cannot be trusted

    def with_columns(self, columns: Sequence[str | int]) -> "Layout":
        """Each by its title, or by its number from 1."""
        titles, found = [title.lower() for title in self.titles], []
        for column in (str(column).strip() for column in columns):
            if column.lower() in titles:
                found.append(titles.index(column.lower()))
            elif re.fullmatch("[1-9][0-9]{0,5}", column):
                found.append(int(column) - 1)
            else:
                raise InputError(f"the table has no column {quoted(column)}")
        if len(found) not in (2, 3) or len(set(found)) < len(found):
            raise InputError("give two different columns for the ends, then perhaps the weight's")
        weight = found[2] if len(found) == 3 else None
        return replace(
            self, source=found[0], target=found[1], weight=weight, is_guessed=False, doubt=None
        )


def head_of(text: str) -> str:
    return "\n".join(text[: 2**18].split("\n")[:_HEAD_LINES])


def rows_of(text: str, separator: str) -> Iterator[Row]:
    """Cells keep their outer white space."""
    if separator == " ":
        text = text.replace("\t", " ")
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise LineError(reader.line_num, f"{error}; is a quotation mark missing?") from None


def trimmed(cells: list[str], separator: str) -> list[str]:
    cells = [cell.strip() for cell in cells]
    if separator == " " and "#" in cells:  # a remark at the end of the line
        del cells[cells.index("#") :]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return len(cell) < 60 and bool(_NUMBER.fullmatch(cell))


def guess_layout(head: str) -> Layout:
    tables = {separator: _filled_rows(head, separator) for separator in SEPARATORS}
    separator = max(
        tables, key=lambda own: (_splits(tables[own]), own != " " and _is_titled(tables[own]))
    )
    if head.startswith("%%MatrixMarket"):
        rows = tables[" "]
        weight = None if "pattern" in head.partition("\n")[0] else 2
        return Layout(" ", rows[0][0] + 1 if rows else 1, weight=weight)  # after the line of sizes
    spaced = tables[" "]
    if separator == "," and _width(tables[","]) == 2 and _width(spaced) == 3:
        commas = [cells for _, cells in tables[","] if len(cells) == 2]
        if all(cells[1].isdigit() and len(cells[0].split()) == 3 for cells in commas):
            separator = " "  # those commas were decimal ones
    rows = tables[separator]
    if _width(rows) < 2:
        return Layout(separator, 1, doubt=(1, "this is no format that Bagwise knows"))
    width, header = _width(rows), _header(rows)
    if header is not None:
        titles, rows = rows[header][1], rows[header + 1 :]
        if (
            len(titles) == _width(rows) - 1
            and [cells[0] for _, cells in rows[:3]] == ["1", "2", "3"][: len(rows)]
        ):
            titles = ["", *titles]  # R gives its row names no title
    else:
        titles = []
        while len(rows) > 1 and _is_title(rows[0][1], rows[1:], width):
            rows = rows[1:]
    if not rows:
        return Layout(separator, 1, doubt=(1, "the table has titles, but no edges"))
    layout = Layout(separator, rows[0][0], titles=tuple(titles))
    return _with_roles(layout, [cells for _, cells in rows], max(len(titles), _width(rows)))


def _filled_rows(head: str, separator: str) -> list[Row]:
    """A remark counts only if it titles the columns, as numpy writes them."""
    rows: list[Row] = []
    for line, cells in rows_of(head, separator):
        is_remark = bool(cells) and cells[0].startswith(("#", "%"))
        if is_remark and not rows:
            bare = [cell for cell in (cells[0].lstrip("#% "), *cells[1:]) if cell.strip()]
            if len(bare) == len(_named_roles(bare)) > 1:
                rows.append((line, trimmed(bare, separator)))
                continue
        cells = trimmed(cells, separator)
        is_prose = separator == " " or len(cells) < 2 or cells[0][1:2] == " "
        if cells and not (is_remark and is_prose):
            rows.append((line, cells))
    return rows


def _width(rows: list[Row]) -> int:
    counts = Counter(len(cells) for _, cells in rows if len(cells) > 1)
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _is_titled(rows: list[Row]) -> bool:
    return bool(rows) and len(_named_roles(rows[0][1])) > 1


def _splits(rows: list[Row]) -> bool:
    """Whether the separator splits the table. The first that does is taken."""
    tail = rows[len(rows) // 2 :]
    return 2 * sum(len(cells) > 1 for _, cells in tail) >= len(tail) > 0


def _bare(title: str) -> str:
    return re.sub(r"\(.*|\[.*|[\W_]", "", title.lower())


def _named_roles(titles: Sequence[str]) -> dict[int, int]:
    """For the source (0), target (1) and weight (2), the column that is titled so."""
    roles: dict[int, int] = {}
    for role, pattern in enumerate(_ROLES):
        found = [c for c, title in enumerate(titles) if re.fullmatch(pattern, _bare(title))]
        found = [c for c in found if role == 2 and _bare(titles[c]) == "weight"] or found
        if len(found) == 1 and found[0] not in roles.values():
            roles[role] = found[0]
    return roles


def weight_name(numeric: Iterable[str]) -> str | None:
    """Of the edges' numeric attributes, the one that is their weight."""
    names = [name for name in dict.fromkeys(numeric) if not re.fullmatch(_IGNORED, _bare(name))]
    known = [name for name in names if re.fullmatch(_ROLES[2] + "|value", _bare(name))]
    chosen = min(known or names, key=lambda name: _bare(name) != "weight", default=None)
    if not known and len(names) > 1:
        raise InputError(
            f"cannot tell if the weight is {quoted(names[0])} "
            f"or {quoted(names[1])}; name one weight"
        )
    if chosen and not known:
        logging.getLogger("solver").warning(
            "the attribute %s is taken as the weight", quoted(chosen)
        )
    return chosen


def _header(rows: list[Row]) -> int | None:
    """The row of titles. No title is also a cell further down."""
    width, found = _width(rows), None
    for index, (_, titles) in enumerate(rows[:20]):
        below = [cells for _, cells in rows[index + 1 :]]
        numbers = [str(n) for n in range(len(titles))]
        is_indexed, is_over_names = (
            titles == ["", *numbers[:-1]],
            titles == numbers and not _is_numeric(below, 1),
        )
        if not index and below and len(titles) > 1 and (is_indexed or is_over_names):
            return 0  # pandas's own titles
        if any(map(is_number, titles)):
            if len(titles) >= width:
                break
            continue
        is_new = not set(filter(None, titles)) & {cell for cells in below for cell in cells}
        is_over_numbers = len(titles) >= width and any(_is_numeric(below, c) for c in range(width))
        is_named = len(titles) > 1 and len(_named_roles(titles)) > 1
        if (is_named and (is_new or is_over_numbers)) or (is_over_numbers and is_new):
            found = index
            if is_named:
                break
        elif is_over_numbers and width > 3 and not titles[0]:
            return index  # a matrix
    return found


def _is_title(cells: list[str], below: list[Row], width: int) -> bool:
    rest = [own for _, own in below]
    if sum(map(bool, cells)) == 1:
        return True
    if len(cells) == 2 and cells[1] == str(len(rest)):  # the counts of vertices and edges
        return width > 2 or cells[0] == str(len({cell for own in rest for cell in own}))
    return not any(map(is_number, cells[:2])) and _is_numeric(rest, 0) and _is_numeric(rest, 1)


def _is_numeric(rows: list[list[str]], column: int) -> bool:
    """Mostly, so that a typing error among weights is reported as one."""
    cells = [row[column] for row in rows if column < len(row) and row[column]]
    return 2 * sum(map(is_number, cells)) >= len(cells) > 0


def _with_roles(layout: Layout, rows: list[list[str]], width: int) -> Layout:
    titles, roles = layout.titles, _named_roles(layout.titles)

    def cells(column: int) -> list[str]:
        return [row[column] for row in rows if column < len(row) and row[column]]

    def unsure(problem: str) -> Layout:
        return replace(layout, doubt=(layout.first_line, problem))

    is_square = len(rows) == width > 2 and rows == [cells(c) for c in range(width)]
    if (len(titles) > 2 and list(titles[1:]) == cells(0)) or (
        is_square and all(row[n] in ("0", "0.0") for n, row in enumerate(rows))
    ):
        return unsure("this is an adjacency matrix; list one edge on each line instead")
    free = [c for c in range(width) if c not in roles.values() and cells(c)]
    counting = [[str(n + first) for n in range(len(rows))] for first in (0, 1)]
    for column in list(free):
        is_spare = len(free) > 2 - len(roles.keys() & {0, 1})
        if column < len(titles):
            if is_spare and re.fullmatch(_IGNORED, _bare(titles[column])):
                free.remove(column)
        elif (
            column == 0
            and cells(0) in counting
            and (
                len(free) > 3
                or (cells(0) == counting[0] and len(free) == 3 and not _is_numeric(rows, 1))
            )
        ):
            free.remove(column)
    if not roles.keys() >= {0, 1}:
        free = sorted(free + [roles.pop(role) for role in (0, 1) if role in roles])
        ends = [c for c in free if not _is_numeric(rows, c)]
        if len(ends) != 2:
            ends = [c for c in free if not all(map(is_number, cells(c))) or _are_whole(cells(c))]
            ends = ends if len(ends) == 2 else free[:2]
            if len(free) > 3 - (2 in roles) or len(ends) < 2:
                return unsure(
                    "cannot tell which columns are an edge's ends; name them with --columns"
                )
        roles |= {0: ends[0], 1: ends[1]}
    rest = [c for c in free if c not in roles.values()]
    numeric = [
        c
        for c in rest
        if _is_numeric(rows, c) or any(re.fullmatch(r"[\d.,]+\D*", x) for x in cells(c))
    ]
    layout = replace(layout, source=roles[0], target=roles[1], weight=roles.get(2))
    if 2 in roles or not rest or (titles and not numeric):
        return layout
    if len(numeric or rest) > 1:
        return unsure("cannot tell which column is the weight; name the columns with --columns")
    return replace(layout, weight=(numeric or rest)[0], is_guessed=True)


def _are_whole(cells: list[str]) -> bool:
    return all(re.fullmatch(r"-?\d+(\.0)?", cell) for cell in cells)

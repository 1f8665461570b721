"""CSV, TSV and edge lists: one edge on each line, laid out as a `Layout` says."""

import logging
import re
import unicodedata
from array import array
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from itertools import chain, count, islice
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.formats.choices import Choices, OnPreview, TableHead
from solver.formats.edges import MOST_EDGES, check_size
from solver.formats.table_layout import (
    Layout,
    guess_layout,
    head_of,
    is_number,
    rows_of,
    trimmed,
    weight_name,
)
from solver.formats.text import LineError, quoted
from solver.formats.weight_column import WeightColumn
from solver.instance import Graph, Instance

_log = logging.getLogger("solver")
_BATCH = 200  # so few that the collector never looks at them
_ATTRIBUTES = re.compile(r"""\{(?:['"][^{\n]*)?\}[ \t]*$""", re.MULTILINE)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}


def read_table(text: str, choices: Choices, on_preview: OnPreview) -> Instance:
    text, columns = without_attributes(text), choices.columns
    head = head_of(text)
    layout = columns if isinstance(columns, Layout) else guess_layout(head)
    if columns is not None and not isinstance(columns, Layout):
        layout = layout.with_columns(columns)
    if on_preview is not None:
        on_preview(TableHead(head, layout))
    return parse_table(text, layout)


def without_attributes(text: str) -> str:
    """networkx ends each line with a dictionary. Only the weight is taken, and nothing is run."""
    if "{" not in text:
        return text
    numeric = re.findall(
        r"""['"]([^'"\n]{1,60})['"]: *(?:[\w.]{1,20}\()?['"]?[-\d.]""", text[: 2**16]
    )
    name = re.escape(weight_name(numeric) or "weight")
    weight = re.compile(rf"""['"]{name}['"]: *(?:[\w.]+\()?['"]?([^,)}}'"]*)""")
    text = re.sub(r"\((-?\d+), (-?\d+)\)", r"(\1_\2)", text)  # the vertices of its grids
    return _ATTRIBUTES.sub(lambda m: found[1] if (found := weight.search(m[0])) else "1", text)


def parse_table(text: str, layout: Layout) -> Instance:
    if layout.doubt:
        raise LineError(*layout.doubt)
    check_size(0, text.count("\n") // 2)  # before anything is stored; empty rows may be half
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    ends, lines, words = array("i"), array("i"), list[str]()
    for own_lines, rows in _edge_rows(text, layout):
        ends.extend(
            map(
                numbers.__getitem__,
                chain.from_iterable(map(itemgetter(layout.source, layout.target), rows)),
            )
        )
        lines.extend(own_lines)
        if layout.weight is not None:
            words += map(str.strip, map(itemgetter(layout.weight), rows))
    if not 0 < len(lines) <= MOST_EDGES:
        check_size(len(numbers), len(lines))
        raise InputError("the table has no edges")
    _warn_of_guesses(text, layout)
    column = WeightColumn()
    column.extend(_with_points(words, lines, layout) or ["1"] * len(lines), lines.__getitem__)
    names, renumbered = _names(list(numbers))
    check_size(len(names), len(lines))
    pairs = renumbered[np.array(ends)].reshape(-1, 2)
    graph = Graph(names, pairs, column.weights(), np.zeros(len(names), np.bool_))
    return Instance(graph, _lacks_terminals=True)


def _warn_of_guesses(text: str, layout: Layout) -> None:
    titles = [title.lower() for title in layout.titles]
    title = (
        titles[layout.weight] if layout.weight is not None and layout.weight < len(titles) else ""
    )
    if layout.is_guessed and title and not is_number(title):
        _log.warning("the column %s is taken as the weight", quoted(title))
    if "type" in titles and f"{layout.separator}Directed" in text:
        _log.warning("edges of the type Directed are taken as undirected")


def _edge_rows(text: str, layout: Layout) -> Iterator[tuple[Sequence[int], Sequence[list[str]]]]:
    """Lines and their cells, in batches. Only a batch with an odd row is looked at row by row."""
    least, usual = max(layout.source, layout.target, layout.weight or 0) + 1, len(layout.titles)
    has_marks = "#" in text or "%" in text
    has_marked_names = (
        layout.separator != " "
        and has_marks
        and bool(re.search(rf"\{layout.separator} *#\w", text))
    )
    waiting = rows_of(text, layout.separator)
    while batch := list(islice(waiting, _BATCH)):
        lines, rows = zip(*batch, strict=True)
        is_even = (
            lines[0] >= layout.first_line and set(map(len, rows)) == {usual} and usual >= least
        )
        if (
            is_even
            and all(chain.from_iterable(map(itemgetter(layout.source, layout.target), rows)))
            and not (has_marks and any(cells[0][:1] in "#%" for cells in rows))
        ):
            yield lines, rows
            continue
        for line, cells in batch:
            cells = trimmed(cells, layout.separator)
            if (
                line >= layout.first_line
                and cells
                and not _is_remark(cells, line, layout, has_marked_names)
            ):
                usual = usual or len(cells)
                _check_row(cells, line, layout, least, usual)
                yield [line], [cells]


def _is_remark(cells: list[str], line: int, layout: Layout, has_marked_names: bool) -> bool:
    if not cells[0].startswith(("#", "%")):
        return False
    if layout.separator == " " or len(cells) <= max(
        layout.source, layout.target, layout.weight or 0
    ):
        return True
    if cells[0][1:2] in ("", " ") or not (layout.weight is None or is_number(cells[layout.weight])):
        return True
    if has_marked_names:
        return False
    raise LineError(line, f"{quoted(cells[0])} may be a name or a remark; rename or delete it")


def _check_row(cells: list[str], line: int, layout: Layout, least: int, usual: int) -> None:
    found = quoted(layout.separator.join(cells))
    if len(cells) < least or not (cells[layout.source] and cells[layout.target]):
        wanted = "two ends" + (" and a weight" if layout.weight is not None else "")
        raise LineError(line, f"expected {wanted}, not {found}")
    if len(cells) > max(usual, least):
        raise LineError(line, f"{found} has {len(cells)} columns, but the table has {usual}")


def _with_points(words: list[str], lines: Sequence[int], layout: Layout) -> list[str]:
    """The weights with a decimal point, and without marks between the thousands."""
    mark, joined = layout.decimal_mark, "".join(words)
    if len(signs := [sign for sign in "$€£¥" if sign in joined]) == 1:
        words = [word.strip(signs[0] + " \xa0") for word in words]
    if mark != "," and "," not in joined:
        dotted = (word for word in words if "." in word)
        if (
            not mark
            and layout.separator == ";"
            and "." in joined
            and all(map(_GROUPED["."].fullmatch, dotted))
        ):
            index = next(index for index, word in enumerate(words) if "." in word)
            raise LineError(
                lines[index],
                f"the point in {quoted(words[index])} may mark decimals or thousands; "
                "write the weights with a decimal comma, or without the point",
            )
        return words
    commas = [word for word in words if "," in word]
    if not mark:
        if any(word.rfind(".") > word.rfind(",") or word.count(",") > 1 for word in commas):
            mark = "."
        elif layout.separator == ";" or not all(map(_GROUPED[","].fullmatch, commas)):
            mark = ","
        elif any("." in word for word in words):
            mark = "."
        else:
            raise LineError(
                lines[words.index(commas[0])],
                f"the comma in {quoted(commas[0])} may mark decimals or thousands; "
                "write the weights with a point, or without the comma",
            )
    other = "," if mark == "." else "."

    def plain(word: str) -> str:
        whole, point, fraction = word.partition(mark)
        if other in whole and _GROUPED[other].fullmatch(whole):
            whole = whole.replace(other, "")
        return f"{whole}.{fraction}" if point else whole

    return list(map(plain, words))


def _names(spellings: list[str]) -> tuple[Sequence[Hashable], NDArray[np.int32]]:
    """The names, and each spelling's vertex. pandas writes 7 as 7.0 in a column with a gap."""
    joined = "\0".join(spellings) + "\0"
    names: list[Hashable]
    if re.fullmatch(r"(?: *+(?:0|-?[1-9]\d{0,17})(?:\.0)? *+\0)++", joined, re.ASCII):
        names = list(map(int, joined.replace(".0", "").split("\0")[:-1]))
    else:
        texts = unicodedata.normalize("NFC", joined).split("\0")[:-1]
        names = [" ".join(text.split()) for text in texts]
        if all(re.fullmatch(r"\d\.\d{18}e\+0\d", text) and float(text) % 1 == 0 for text in texts):
            names = [int(float(text)) for text in texts]  # as numpy saves them
        elif ".0\0" in joined:
            known = set(names)
            names = [
                str(n)[:-2]
                if str(n).endswith(".0") and str(n)[:-2].isdigit() and str(n)[:-2] in known
                else n
                for n in names
            ]
    numbers: dict[Hashable, int] = {}
    vertices = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int32)
    return tuple(numbers), vertices

"""PACE's `.td` format, which PACE 2018 also embeds in its `.gr` files.

PACE numbers the vertices from 1, in the order of the graph's file. A file that somebody wrote by
hand may call them by their names instead.
"""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from solver.errors import InputError
from solver.graph.axioms import decomposition_fault
from solver.graph.formats.text import (
    Line,
    LineError,
    index_from_one,
    quoted,
    unquoted,
    whole_number,
)
from solver.graph.instance import InstanceData, as_typed
from solver.graph.tree_decomposition import TreeDecomposition

_HEADER = "'s td BAGS LARGEST-BAG VERTICES'"

_log = logging.getLogger("solver")


@dataclass(frozen=True)
class _Listing:
    """A decomposition whose vertices are still the file's words."""

    bags: list[Line]
    links: list[list[int]]
    vertex_count: int

    def by_number(self) -> TreeDecomposition:
        return self._with(
            lambda word, line: index_from_one(word, self.vertex_count, line, "vertex")
        )

    def by_name(self, vertices: dict[str, int]) -> TreeDecomposition:
        def vertex_of(word: str, line: int) -> int:
            name = as_typed(unquoted(word))
            if name not in vertices:
                raise LineError(
                    line,
                    f"the graph has no vertex {quoted(name)}; use either names or numbers from 1 "
                    "throughout, and put a name with spaces in double quotes",
                )
            return vertices[name]

        return self._with(vertex_of)

    def is_mostly_numbers(self, vertices: dict[str, int]) -> bool:
        """Tell whether most words are numbers and not names, and so which mistake to report."""
        words = [word for _, bag in self.bags for word in bag]
        numbers = [word for word in words if word.isdigit() and word not in vertices]
        return 2 * len(numbers) > len(words)

    def _with(self, vertex_of: Callable[[str, int], int]) -> TreeDecomposition:
        bags = [{vertex_of(word, line) for word in words} for line, words in self.bags]
        return TreeDecomposition.of(bags, self.links)


def parse_td(lines: Iterable[Line], instance: InstanceData | None = None) -> TreeDecomposition:
    """Check the syntax and the counts. For the axioms, see `decomposition_fault`.

    Given the `instance`, the file may use the names or the ids of its vertices.
    """
    listing = _listing(lines)
    if instance is None or instance.is_numbered():
        return listing.by_number()
    vertices = instance.vertices_by_text()
    try:
        numbered = listing.by_number()
    except LineError:
        if listing.is_mostly_numbers(vertices):
            raise
        return listing.by_name(vertices)
    try:
        named = listing.by_name(vertices)
    except LineError:
        return numbered
    return _likelier(instance, numbered, named)


def _likelier(
    instance: InstanceData, numbered: TreeDecomposition, named: TreeDecomposition
) -> TreeDecomposition:
    """Choose between two readings of a file whose numbers are also the names of vertices."""
    if named == numbered:
        return numbered
    fault_by_name = decomposition_fault(instance.graph, named)
    fault_by_number = decomposition_fault(instance.graph, numbered)
    if fault_by_name and fault_by_number:
        raise InputError(
            "the decomposition is not valid. If its numbers count the vertices from 1, "
            f"{fault_by_number}. If they are the vertices' names, {fault_by_name}"
        )
    if fault_by_name:
        return numbered
    if fault_by_number:
        _log.warning("the decomposition's numbers are taken as names, since only then is it valid")
        return named
    _log.warning(
        "the decomposition's numbers are taken to count the vertices from 1, in the order of the "
        'graph\'s file; if they are names, put them in double quotes, as in "1"'
    )
    return numbered


def _listing(lines: Iterable[Line]) -> _Listing:
    """Read the heading, the bags and the links. A line that starts with `c` is a comment."""
    lines = ((line, words) for line, words in lines if words[0].lower() != "c")
    start, header = next(lines, (0, []))
    if not header:
        raise InputError(f"the tree decomposition lacks its first line, {_HEADER}")
    if len(header) != 5 or [word.lower() for word in header[:2]] != ["s", "td"]:
        raise LineError(start, f"a tree decomposition starts with {_HEADER}")
    bag_count, _, vertex_count = (whole_number(word, start, "a count") for word in header[2:])

    bags: dict[int, Line] = {}
    links = []
    for line, words in lines:
        if words[0].lower() == "b" and len(words) > 1:
            bag = index_from_one(words[1], bag_count, line, "bag")
            if bag in bags:
                raise LineError(line, f"bag {bag + 1} is listed twice")
            bags[bag] = line, re.findall(r'"[^"]*"|\S+', " ".join(words[2:]))
        elif len(words) == 2:
            links.append([index_from_one(word, bag_count, line, "bag") for word in words])
        else:
            found = quoted(" ".join(words))
            raise LineError(line, f"expected 'b BAG VERTICES...' or 'BAG BAG', not {found}")
    if len(bags) != bag_count:
        raise LineError(start, f"{bag_count} bags are announced, but {len(bags)} are listed")
    return _Listing([bags[bag] for bag in range(bag_count)], links, vertex_count)


def td_lines(decomposition: TreeDecomposition, vertex_count: int) -> Iterator[str]:
    yield f"s td {len(decomposition.bags)} {decomposition.largest_bag} {vertex_count}"
    for number, bag in enumerate(decomposition.bags, start=1):
        yield " ".join(["b", str(number), *(str(vertex + 1) for vertex in bag)])
    for a, b in decomposition.links:
        yield f"{a + 1} {b + 1}"

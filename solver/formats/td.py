"""PACE's `.td` format, which PACE 2018 also embeds in its `.gr` files."""

from collections.abc import Iterable, Iterator

from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError
from solver.formats.text import Line, LineError, index_from_one, quoted, whole_number

_HEADER = "'s td BAGS LARGEST-BAG VERTICES'"


def parse_td(lines: Iterable[Line]) -> TreeDecomposition:
    """Checks the syntax and the counts. The axioms need the graph: see `decomposition_fault`."""
    lines = (line for line in lines if line[1][0].lower() != "c")
    start, header = next(lines, (0, []))
    if not header:
        raise InputError(f"the tree decomposition lacks its first line, {_HEADER}")
    if len(header) != 5 or [word.lower() for word in header[:2]] != ["s", "td"]:
        raise LineError(start, f"a tree decomposition starts with {_HEADER}")
    bag_count, _, vertex_count = (whole_number(word, start, "a count") for word in header[2:])

    bags: dict[int, set[int]] = {}
    links = []
    for line, words in lines:
        if words[0].lower() == "b" and len(words) > 1:
            bag = index_from_one(words[1], bag_count, line, "bag")
            if bag in bags:
                raise LineError(line, f"bag {bag + 1} is listed twice")
            bags[bag] = {index_from_one(word, vertex_count, line, "vertex") for word in words[2:]}
        elif len(words) == 2:
            links.append([index_from_one(word, bag_count, line, "bag") for word in words])
        else:
            found = quoted(" ".join(words))
            raise LineError(line, f"expected 'b BAG VERTICES...' or 'BAG BAG', not {found}")
    if len(bags) != bag_count:
        raise LineError(start, f"{bag_count} bags are announced, but {len(bags)} are listed")
    return TreeDecomposition.of((bags[bag] for bag in range(bag_count)), links)


def td_lines(decomposition: TreeDecomposition, vertex_count: int) -> Iterator[str]:
    yield f"s td {len(decomposition.bags)} {decomposition.largest_bag} {vertex_count}"
    for number, bag in enumerate(decomposition.bags, start=1):
        yield " ".join(["b", str(number), *(str(vertex + 1) for vertex in bag)])
    for a, b in decomposition.links:
        yield f"{a + 1} {b + 1}"

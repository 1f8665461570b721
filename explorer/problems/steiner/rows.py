"""A Steiner row as chips: a coloured one for each block, and a dashed one for each link."""

from collections.abc import Sequence

from explorer.messages.rows import Chip, ShownRow
from explorer.text.wording import side_by_side
from solver.graph.instance import Graph
from solver.graph.weights import Number, format_number

Blocks = tuple[tuple[int, ...], ...]  # of vertices
Link = tuple[int, int, Number]  # two vertices, and what it would cost to connect them


def shown_row(
    graph: Graph,
    blocks: Blocks,
    cost: Number,
    links: Sequence[Link] = (),
    number: int | None = None,
) -> ShownRow:
    """Make the row that the window shows. Its group is the set of vertices that it uses."""
    block_chips = [
        Chip(side_by_side(str(graph.names[vertex]) for vertex in block), colour, block)
        for colour, block in enumerate(blocks)
    ]
    link_chips = [_link_chip(graph, link) for link in links]
    without_blocks = "the finished tree" if cost else "no vertex used"
    text = _in_braces(block_chips) or without_blocks
    text += "".join(f" ({chip.text})" for chip in link_chips)
    used = sorted(vertex for block in blocks for vertex in block)
    return ShownRow((*block_chips, *link_chips), cost, text, number, group=tuple(used))


def blocks_of(row: ShownRow) -> Blocks:
    return tuple(chip.vertices for chip in row.chips if not chip.is_dashed)


def has_links(row: ShownRow) -> bool:
    return any(chip.is_dashed for chip in row.chips)


def partition_text(row: ShownRow) -> str:
    """Write the row's blocks as a formula would, such as `{a b} {c}`."""
    return _in_braces([chip for chip in row.chips if not chip.is_dashed]) or "∅"


def refines(finer: ShownRow, coarser: ShownRow) -> bool:
    """Say whether each block of one row lies within a block of the other."""
    large_blocks = [set(block) for block in blocks_of(coarser)]
    return all(any(large.issuperset(block) for large in large_blocks) for block in blocks_of(finer))


def _in_braces(chips: Sequence[Chip]) -> str:
    return " ".join("{" + chip.text + "}" for chip in chips)


def _link_chip(graph: Graph, link: Link) -> Chip:
    u, v, weight = link
    ends = f"{graph.names[min(u, v)]}–{graph.names[max(u, v)]}"
    return Chip(f"{ends} +{format_number(weight)}", is_dashed=True)

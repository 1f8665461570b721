"""The DP with every edge taken, in both directions of every link: one partition for each subset.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.8. A message says, for
each set of used vertices of a separator, whether the side that it comes from can reach all its
terminals from them, and how well it can connect them at best. A reduced group with c connections
in that best partition has at most 2^c rows (4.8), which predicts the joins.

The tree here has degree three at most. Message 2p goes from point p to its parent, and message
2p + 1 comes back.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.slots import Slotted
from solver.decomposition.ternary import Ternary
from solver.graph.instance import Graph
from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.partitions.union_find import (
    SINGLETONS,
    connections,
    leader,
    merge,
    unite,
)
from solver.problems.steiner.costs.size_bounds import terminal_slots
from solver.runtime.jit import bit_count, integer, kernel, lowest_bit, portable

Array = NDArray[Any]

NO_MESSAGE = -1
INFEASIBLE = np.uint64(2**64 - 1)


class Tree(NamedTuple):
    """For each point: its bag, and the messages that it gets. `order` starts at point 0."""

    order: Array
    bag: Array
    parent: Array
    inbox: Array  # (points, 3); but for point 0, the first comes from the parent
    slots: Array  # for each bag
    terminals: Array  # for each bag, their slots
    adjacent: Array  # (bags, 16): for each slot, the slots that an edge links it to
    separator: Array  # for each message
    support: Array  # for each message, the slots that its side has seen
    beyond: Array  # for each message, how many terminals lie strictly on its side
    start: Array  # for each message, where in `partitions` it begins
    partitions: Array
    terminal_count: int


class Forecast(NamedTuple):
    """Columns 0 to 2 are for having that neighbour as the parent."""

    pairs: Array  # (points, 4); column 3 joins the third neighbour to the first two
    rows: Array  # (points, 4)
    feasible: (
        Array  # for each bag from `first_feasible`, the subsets that some tree uses, if pruned
    )
    first_feasible: Array
    feasible_count: Array
    seen: Array  # scratch, by subset


def _squeezed_bytes() -> Array:
    within, subset = np.indices((256, 256))
    places = (np.bitwise_count(within & (1 << bit) - 1) for bit in range(8))
    return np.sum(
        [((within & subset) >> bit & 1) << place for bit, place in enumerate(places)], axis=0
    ).astype(np.uint8)


_SQUEEZED = _squeezed_bytes()


@portable
def _index(subset: int, within: int) -> int:
    """The subset's bits with the gaps squeezed out."""
    low, high = within & 255, within >> 8
    return integer(_SQUEEZED[low, subset & 255]) | integer(
        _SQUEEZED[high, subset >> 8]
    ) << bit_count(low)


@portable
def _received(tree: Tree, message: int, used: int, terminals: int) -> Word:
    if message == NO_MESSAGE:
        return SINGLETONS
    separator = tree.separator[message]
    if used & separator:
        return tree.partitions[tree.start[message] + _index(used, separator & ~terminals)]
    # Cut off, that side must hold no terminal, or else the whole tree.
    beyond = tree.beyond[message]
    return SINGLETONS if beyond == 0 or (beyond == tree.terminal_count and not used) else INFEASIBLE


@portable
def _with_edges(partition: Word, adjacent: Array, ends: int, used: int) -> Word:
    """Take every edge among the used vertices that has an end among `ends`."""
    while ends:
        a = lowest_bit(ends)
        ends &= ends - 1
        used &= ~(1 << a)
        others = adjacent[a] & used
        while others:
            partition = unite(
                partition, leader(partition, a), leader(partition, lowest_bit(others))
            )
            others &= others - 1
    return partition


@portable
def _restricted(partition: Word, used: int, kept: int) -> Word:
    """The partition on the kept vertices, unless a block of used ones has none of them."""
    result, heirs, blocks = SINGLETONS, np.uint64(0), 0
    rest = used & kept
    while rest:
        slot = lowest_bit(rest)
        rest &= rest - 1
        first = integer(leader(partition, slot))
        if blocks >> first & 1:
            result ^= (leader(heirs, first) ^ np.uint64(slot)) << np.uint64(4 * slot)
        else:
            blocks |= 1 << first
            heirs |= np.uint64(slot) << np.uint64(4 * first)
    return result if bit_count(blocks) == bit_count(used) - connections(partition) else INFEASIBLE


@portable
def _send(tree: Tree, point: int, port: int) -> None:
    _summarise_side(tree, point, port)
    bag, message = tree.bag[point], tree.inbox[point, port] ^ 1
    terminals, separator = tree.terminals[bag], tree.separator[message]
    free = subset = tree.slots[bag] & ~terminals
    while True:
        used = subset | terminals
        a = _received(tree, tree.inbox[point, (port + 1) % 3], used, terminals)
        b = _received(tree, tree.inbox[point, (port + 2) % 3], used, terminals)
        if used & separator and a != INFEASIBLE and b != INFEASIBLE:
            best = _with_edges(merge(a, b), tree.adjacent[bag], used & ~separator, used)
            best = _restricted(best, used, separator)
            place = tree.start[message] + _index(used, separator & ~terminals)
            if tree.partitions[place] == INFEASIBLE:  # larger subsets come first, and connect more
                tree.partitions[place] = best
        if not subset:
            return
        subset = (subset - 1) & free


@portable
def _count_join(forecast: Forecast, point: int, column: int, subset: int, a: Word, b: Word) -> None:
    """Subsets of the bag that agree on the join's own vertices count once."""
    if forecast.seen[subset, column] != point:
        forecast.seen[subset, column] = point
        forecast.pairs[point, column] += 2.0 ** (connections(a) + connections(b))


@portable
def _forecast(tree: Tree, forecast: Forecast, point: int, narrow: bool, pruned: bool) -> None:
    bag, inbox = tree.bag[point], tree.inbox[point]
    slots, terminals = tree.slots[bag], tree.terminals[bag]
    degree = 3 if inbox[2] != NO_MESSAGE else 2 if inbox[1] != NO_MESSAGE else 1
    supports = (
        tree.support[inbox[0]] if narrow and degree > 1 else slots,
        tree.support[inbox[1]] if narrow and degree > 1 else slots,
        tree.support[inbox[2]] if narrow and degree > 2 else 0,
    )
    free = subset = slots & ~terminals
    forecast.feasible_count[bag] = 0
    while True:
        used = subset | terminals
        parts = (
            _received(tree, inbox[0], used, terminals),
            _received(tree, inbox[1], used, terminals),
            _received(tree, inbox[2], used, terminals),
        )
        is_feasible = pruned and max(parts[0], parts[1], parts[2]) != INFEASIBLE
        if is_feasible:
            whole = _with_edges(
                merge(merge(parts[0], parts[1]), parts[2]), tree.adjacent[bag], used, used
            )
            is_feasible = connections(whole) >= bit_count(used) - 1
        if is_feasible:
            forecast.feasible[forecast.first_feasible[bag] + forecast.feasible_count[bag]] = used
            forecast.feasible_count[bag] += 1
        for port in range(3 if is_feasible or not pruned else 0):
            i, j = (port + 1) % 3, (port + 2) % 3
            if parts[i] == INFEASIBLE or parts[j] == INFEASIBLE:
                continue
            both = merge(parts[i], parts[j]) if inbox[i] != NO_MESSAGE else parts[j]
            forecast.rows[point, port] += 2.0 ** connections(both)
            if inbox[i] != NO_MESSAGE and inbox[j] != NO_MESSAGE:
                joined = used & (supports[i] | supports[j])
                _count_join(forecast, point, port, joined, parts[i], parts[j])
            if port == 2 and degree == 3 and parts[2] != INFEASIBLE:
                joined = used & (supports[0] | supports[1] | supports[2])
                _count_join(forecast, point, integer(3), joined, both, parts[2])
        if not subset:
            return
        subset = (subset - 1) & free


@portable
def _inherit_edges(tree: Tree, point: int) -> None:
    """An edge starts out in the highest bag with both its ends."""
    rest = separator = tree.separator[2 * point]
    while rest:
        slot = lowest_bit(rest)
        rest &= rest - 1
        above = tree.adjacent[tree.bag[tree.parent[point]], slot]
        tree.adjacent[tree.bag[point], slot] |= above & separator


@portable
def _summarise_side(tree: Tree, point: int, port: int) -> None:
    bag, message = tree.bag[point], tree.inbox[point, port] ^ 1
    tree.beyond[message] = bit_count(tree.terminals[bag] & ~tree.separator[message])
    seen = 0
    for other in tree.inbox[point]:
        if other != NO_MESSAGE and other != message ^ 1:
            tree.beyond[message] += tree.beyond[other]
            seen |= tree.support[other]
    child = message >> 1
    if tree.bag[child] == tree.bag[tree.parent[child]]:
        tree.support[message] = seen


@kernel
def predict(tree: Tree, forecast: Forecast, narrow: bool, pruned: bool, flag: Array) -> None:
    """`narrow` joins leave out what neither side has seen; `pruned` ones, infeasible subsets."""
    for point in tree.order[1:]:
        _inherit_edges(tree, point)
    for index in range(len(tree.order) - 1, 0, -1):
        if flag[0]:
            return
        _send(tree, tree.order[index], integer(0))
    for point in tree.order:
        if flag[0]:
            return
        for port in range(1 if point else 0, 3):
            if tree.inbox[point, port] != NO_MESSAGE:
                _send(tree, point, port)
        _forecast(tree, forecast, point, narrow, pruned)


def prepare(graph: Graph, slotted: Slotted, ternary: Ternary) -> tuple[Tree, Forecast]:
    points, slots = len(ternary.bag), np.array(slotted.masks, dtype=np.int64)
    terminals = terminal_slots(graph, slotted)
    below = np.arange(1, points)
    inbox = np.full((points, 3), NO_MESSAGE)
    inbox[below, 0], inbox[ternary.parent[below], ternary.port[below]] = 2 * below + 1, 2 * below

    separator = np.r_[slotted.shared, slots[ternary.bag[len(slots) :]]].repeat(2)
    free = np.bitwise_count(separator & ~terminals[ternary.bag].repeat(2))
    sizes = 1 << free.astype(np.int64)

    place = np.empty(len(slots), dtype=np.int64)
    place[slotted.rooted.order] = np.arange(len(slots))
    ends = graph.ends[graph.ends[:, 0] != graph.ends[:, 1]]
    top_places = place[np.array(slotted.top, dtype=np.int64)]
    highest = np.array(slotted.rooted.order)[top_places[ends].max(axis=1)]
    adjacent = np.zeros((len(slots), 16), dtype=np.int64)
    for a, b in (slotted.slot[ends].T, slotted.slot[ends].T[::-1]):
        np.bitwise_or.at(adjacent, (highest, a), 1 << b)

    tree = Tree(
        order=ternary.order,
        bag=ternary.bag,
        parent=ternary.parent,
        inbox=inbox,
        slots=slots,
        terminals=terminals,
        adjacent=adjacent,
        separator=separator,
        support=separator.copy(),
        beyond=np.zeros_like(separator),
        start=np.cumsum(sizes) - sizes,
        partitions=np.full(sizes.sum(), INFEASIBLE),
        terminal_count=int(graph.is_terminal.sum()),
    )
    subsets = 1 << np.bitwise_count(slots & ~terminals).astype(np.int64)
    return tree, Forecast(
        pairs=np.zeros((points, 4)),
        rows=np.zeros((points, 4)),
        feasible=np.zeros(subsets.sum(), dtype=np.uint16),
        first_feasible=np.cumsum(subsets) - subsets,
        feasible_count=np.zeros_like(subsets),
        seen=np.full((1 << slotted.decomposition.largest_bag, 4), -1, dtype=np.int32),
    )

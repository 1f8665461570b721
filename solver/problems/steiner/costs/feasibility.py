"""This module runs the DP with every edge taken, to predict the size of the real DP's tables.

With every edge taken, each set of used vertices has just one partition, its best. A partition's
*connections* are its number of vertices less its number of blocks. If the best partition has c,
then table reduction leaves at most 2^c rows for that set, which predicts the rows and the joins.

A set is *infeasible* if even with every edge the terminals and the used vertices do not form one
connected piece. Fewer edges connect no more, so no Steiner tree uses just that set of the bag, and
the DP can drop its rows.

The tree of bags is given with degree three at most, and its nodes are called *points*. A point's
neighbours are at its *ports* 0, 1 and 2. Two neighbours share a *separator* of vertices, and each
sends the other a *message*: for each set of used vertices of the separator, the best partition on
the sender's side, or INFEASIBLE. Messages go both ways, so the prediction serves every root.
Message 2p goes from point p to its parent, and message 2p + 1 comes back.

A set of vertices is a bit mask of their slots, and partitions are those of `packed_partitions.py`.
See van der Graaff, "Dynamic programming on Nice Tree Decompositions", sections 3.8 and 4.8.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.slots import Slotted
from solver.decomposition.ternary import Ternary
from solver.graph.instance import Graph
from solver.problems.steiner.costs.size_bounds import terminal_slots
from solver.problems.steiner.packed_partitions import (
    FIELD_BITS,
    MOST_SLOTS,
    SINGLETONS,
    Word,
    connections,
    leader,
    merge,
    unite,
)
from solver.runtime.jit import bit_count, integer, kernel, lowest_bit, portable

Array = NDArray[Any]

NO_MESSAGE = -1
INFEASIBLE = np.uint64(2**64 - 1)  # This word is larger than every partition.

_PORTS = 3
_PARENT_PORT = 0  # Point 0 has no parent, and may have a child here.
_SECOND_JOIN = 3  # This is a column of a forecast, after those of the ports.
_COLUMNS = 4
_NO_POINT = -1
_BYTE_BITS = 8
_BYTE_MASK = 255


class Tree(NamedTuple):
    """This is the tree of points, with room for the messages between them."""

    order: Array  # the points, each before its children, starting with point 0
    bag: Array  # for each point
    parent: Array  # for each point
    inbox: Array  # (points, ports): the message that comes in at each port
    slots: Array  # for each bag, its vertices
    terminals: Array  # for each bag, its terminals
    adjacent: Array  # (bags, slots): the slots that an edge links each slot to
    separator: Array  # for each message
    seen_by_sender: Array  # for each message, the slots of the separator that its side has seen
    terminals_beyond: Array  # for each message, how many lie on its side and off the separator
    start: Array  # for each message, where in `partitions` it begins
    partitions: Array
    terminal_count: int


class Forecast(NamedTuple):
    """A forecast has the predicted pairs and rows of each point, and each bag's feasible sets.

    Columns 0 to 2 hold for when the neighbour at that port is the parent. Column 3 has the further
    join that a root with three children needs, of the third child with the first two.
    """

    pairs: Array  # (points, columns)
    rows: Array  # (points, columns)
    feasible: Array  # the feasible sets, bag by bag, if infeasible ones are to be dropped
    first_feasible: Array  # for each bag, where in `feasible` its sets begin
    feasible_count: Array  # for each bag
    counted_at: Array  # (sets, columns): the latest point at which a set's pairs were counted


def _squeezed_bytes() -> Array:
    """Tabulate `_index_among_subsets` for single bytes, as [within, subset]."""
    within, subset = np.indices((1 << _BYTE_BITS, 1 << _BYTE_BITS))
    squeezed = np.zeros_like(subset)
    for bit in range(_BYTE_BITS):
        is_in_both = ((within & subset) >> bit) & 1
        lower_bits = (1 << bit) - 1
        new_place = np.bitwise_count(within & lower_bits)
        squeezed |= is_in_both << new_place
    return squeezed.astype(np.uint8)


_SQUEEZED = _squeezed_bytes()


@portable
def _index_among_subsets(subset: int, within: int) -> int:
    """Number the subsets of `within` from 0, by squeezing out the bits that `within` lacks.

    For example, within 0b1010 the subset 0b1000 has the index 0b10.
    """
    within_low = within & _BYTE_MASK
    within_high = within >> _BYTE_BITS
    low = integer(_SQUEEZED[within_low, subset & _BYTE_MASK])
    high = integer(_SQUEEZED[within_high, subset >> _BYTE_BITS])
    return low | (high << bit_count(within_low))


@portable
def _received(tree: Tree, message: int, used: int, terminals: int) -> Word:
    """Return what a message says about a set of used vertices of the bag that receives it."""
    if message == NO_MESSAGE:
        return SINGLETONS
    separator = tree.separator[message]
    if used & separator:
        # Terminals are always used, so only the other vertices tell two sets apart.
        index = _index_among_subsets(used, separator & ~terminals)
        return tree.partitions[tree.start[message] + index]
    # The sender's side is cut off, so it must hold no terminal, or else the whole tree.
    beyond = tree.terminals_beyond[message]
    if beyond == 0:
        return SINGLETONS
    if beyond == tree.terminal_count and not used:
        return SINGLETONS
    return INFEASIBLE


@portable
def _with_edges(partition: Word, adjacent: Array, ends: int, used: int) -> Word:
    """Take every edge between two used vertices that has at least one end among `ends`."""
    while ends:
        slot = lowest_bit(ends)
        ends &= ends - 1  # This clears the lowest bit.
        used &= ~(1 << slot)  # No edge needs to be taken from both its ends.
        neighbours = adjacent[slot] & used
        while neighbours:
            neighbour = lowest_bit(neighbours)
            partition = unite(partition, leader(partition, slot), leader(partition, neighbour))
            neighbours &= neighbours - 1
    return partition


@portable
def _restricted(partition: Word, used: int, kept: int) -> Word:
    """Forget all but the `kept` vertices. Return INFEASIBLE if that strands a block of used ones.

    A block's *leader* is its lowest slot, so its lowest kept slot becomes its new leader.
    """
    result = SINGLETONS
    old_leaders = 0  # a bit mask, of the blocks in which a kept vertex has been met
    new_leaders = np.uint64(0)  # The field of each of those old leaders names the new one.
    remaining = used & kept
    while remaining:
        slot = lowest_bit(remaining)
        remaining &= remaining - 1
        old_leader = integer(leader(partition, slot))
        if (old_leaders >> old_leader) & 1:
            # The slot's field names the slot itself so far, and this turns it into the leader.
            change = leader(new_leaders, old_leader) ^ np.uint64(slot)
            result ^= change << np.uint64(FIELD_BITS * slot)
        else:
            old_leaders |= 1 << old_leader
            new_leaders |= np.uint64(slot) << np.uint64(FIELD_BITS * old_leader)
    block_count = bit_count(used) - connections(partition)
    return result if bit_count(old_leaders) == block_count else INFEASIBLE


@portable
def _send(tree: Tree, point: int, port: int) -> None:
    """Work out the message that leaves at one port, from those that come in at the other two."""
    _summarise_side(tree, point, port)
    bag = tree.bag[point]
    message = tree.inbox[point, port] ^ 1  # The two directions differ in their last bit.
    terminals = tree.terminals[bag]
    separator = tree.separator[message]
    optional = tree.slots[bag] & ~terminals
    chosen = optional
    while True:  # This goes through the subsets of `optional`, from the whole set down.
        used = chosen | terminals
        first = _received(tree, tree.inbox[point, (port + 1) % _PORTS], used, terminals)
        second = _received(tree, tree.inbox[point, (port + 2) % _PORTS], used, terminals)
        if used & separator and first != INFEASIBLE and second != INFEASIBLE:
            forgotten = used & ~separator
            in_bag = _with_edges(merge(first, second), tree.adjacent[bag], forgotten, used)
            best = _restricted(in_bag, used, separator)
            place = tree.start[message] + _index_among_subsets(used, separator & ~terminals)
            if tree.partitions[place] == INFEASIBLE:  # Larger sets come first, and connect more.
                tree.partitions[place] = best
        if not chosen:
            return
        chosen = (chosen - 1) & optional


@portable
def _count_join(
    forecast: Forecast, point: int, column: int, used: int, left: Word, right: Word
) -> None:
    """Count the pairs of one group of a join, whose two sides have these best partitions.

    `used` has only the join's own vertices. Sets of the bag that agree on those count once.
    """
    if forecast.counted_at[used, column] != point:
        forecast.counted_at[used, column] = point
        forecast.pairs[point, column] += 2.0 ** (connections(left) + connections(right))


@portable
def _forecast(
    tree: Tree, forecast: Forecast, point: int, has_narrow_joins: bool, drops_infeasible: bool
) -> None:
    """Predict a point's rows and pairs for each choice of parent, and list its feasible sets."""
    bag = tree.bag[point]
    inbox = tree.inbox[point]
    slots = tree.slots[bag]
    terminals = tree.terminals[bag]
    has_third = inbox[2] != NO_MESSAGE
    has_several = has_third or inbox[1] != NO_MESSAGE
    # These are the vertices that the neighbour at each port brings to a join.
    brought = (
        tree.seen_by_sender[inbox[0]] if has_narrow_joins and has_several else slots,
        tree.seen_by_sender[inbox[1]] if has_narrow_joins and has_several else slots,
        tree.seen_by_sender[inbox[2]] if has_narrow_joins and has_third else 0,
    )
    forecast.feasible_count[bag] = 0
    optional = slots & ~terminals
    chosen = optional
    while True:  # This goes through the subsets of `optional`, from the whole set down.
        used = chosen | terminals
        received = (
            _received(tree, inbox[0], used, terminals),
            _received(tree, inbox[1], used, terminals),
            _received(tree, inbox[2], used, terminals),
        )
        is_listed = drops_infeasible and max(received[0], received[1], received[2]) != INFEASIBLE
        if is_listed:
            all_sides = merge(merge(received[0], received[1]), received[2])
            whole = _with_edges(all_sides, tree.adjacent[bag], used, used)
            is_listed = connections(whole) >= bit_count(used) - 1  # It has at most one block.
        if is_listed:
            forecast.feasible[forecast.first_feasible[bag] + forecast.feasible_count[bag]] = used
            forecast.feasible_count[bag] += 1

        has_rows = is_listed or not drops_infeasible
        ports_to_count = _PORTS if has_rows else 0
        for parent_port in range(ports_to_count):
            left = (parent_port + 1) % _PORTS
            right = (parent_port + 2) % _PORTS
            if received[left] == INFEASIBLE or received[right] == INFEASIBLE:
                continue
            has_left = inbox[left] != NO_MESSAGE
            both = merge(received[left], received[right]) if has_left else received[right]
            forecast.rows[point, parent_port] += 2.0 ** connections(both)
            if has_left and inbox[right] != NO_MESSAGE:
                joined = used & (brought[left] | brought[right])
                _count_join(forecast, point, parent_port, joined, received[left], received[right])
            if parent_port == 2 and has_third and received[2] != INFEASIBLE:
                joined = used & (brought[0] | brought[1] | brought[2])
                _count_join(forecast, point, integer(_SECOND_JOIN), joined, both, received[2])
        if not chosen:
            return
        chosen = (chosen - 1) & optional


@portable
def _inherit_edges(tree: Tree, point: int) -> None:
    """Copy the edges within the separator from the parent's bag to this point's.

    An edge starts out only in the highest bag that has both its ends.
    """
    separator = tree.separator[2 * point]
    remaining = separator
    while remaining:
        slot = lowest_bit(remaining)
        remaining &= remaining - 1
        neighbours_above = tree.adjacent[tree.bag[tree.parent[point]], slot]
        tree.adjacent[tree.bag[point], slot] |= neighbours_above & separator


@portable
def _summarise_side(tree: Tree, point: int, port: int) -> None:
    """Fill in `terminals_beyond` and `seen_by_sender` for the message that leaves at this port."""
    bag = tree.bag[point]
    incoming = tree.inbox[point, port]
    message = incoming ^ 1
    tree.terminals_beyond[message] = bit_count(tree.terminals[bag] & ~tree.separator[message])
    seen = 0
    for other in tree.inbox[point]:
        if other != NO_MESSAGE and other != incoming:
            tree.terminals_beyond[message] += tree.terminals_beyond[other]
            seen |= tree.seen_by_sender[other]
    # Between two copies of a bag, a side has seen only what its own neighbours brought.
    lower_point = message >> 1
    if tree.bag[lower_point] == tree.bag[tree.parent[lower_point]]:
        tree.seen_by_sender[message] = seen


@kernel
def predict(
    tree: Tree,
    forecast: Forecast,
    has_narrow_joins: bool,
    drops_infeasible: bool,
    stop_flag: Array,
) -> None:
    """Send all messages up the tree and then down again, and fill in the forecast.

    A narrow join leaves out the vertices that neither side has seen. If the flag is raised, this
    returns with the forecast unfinished.
    """
    for point in tree.order[1:]:
        _inherit_edges(tree, point)
    for index in range(len(tree.order) - 1, 0, -1):
        if stop_flag[0]:
            return
        _send(tree, tree.order[index], integer(_PARENT_PORT))
    for point in tree.order:
        if stop_flag[0]:
            return
        first_child_port = 0 if point == 0 else 1
        for port in range(first_child_port, _PORTS):
            if tree.inbox[point, port] != NO_MESSAGE:
                _send(tree, point, port)
        _forecast(tree, forecast, point, has_narrow_joins, drops_infeasible)


def prepare(graph: Graph, slotted: Slotted, ternary: Ternary) -> tuple[Tree, Forecast]:
    """Make the arrays that `predict` fills in."""
    point_count = len(ternary.bag)
    slots = np.array(slotted.masks, dtype=np.int64)
    terminals = terminal_slots(graph, slotted)

    children = np.arange(1, point_count)
    inbox = np.full((point_count, _PORTS), NO_MESSAGE)
    inbox[children, _PARENT_PORT] = 2 * children + 1
    inbox[ternary.parent[children], ternary.port[children]] = 2 * children

    # The points after the bags are copies of bags, and share all their vertices with their parents.
    copied_bags = ternary.bag[len(slots) :]
    shared_with_parent = np.r_[slotted.shared, slots[copied_bags]]
    separator = shared_with_parent.repeat(2)
    message_sizes = _subset_counts(separator & ~terminals[ternary.bag].repeat(2))
    tree = Tree(
        order=ternary.order,
        bag=ternary.bag,
        parent=ternary.parent,
        inbox=inbox,
        slots=slots,
        terminals=terminals,
        adjacent=_edges_in_highest_bags(graph, slotted),
        separator=separator,
        seen_by_sender=separator.copy(),
        terminals_beyond=np.zeros_like(separator),
        start=np.cumsum(message_sizes) - message_sizes,
        partitions=np.full(message_sizes.sum(), INFEASIBLE),
        terminal_count=int(graph.is_terminal.sum()),
    )

    sets_per_bag = _subset_counts(slots & ~terminals)
    all_sets = 1 << slotted.decomposition.largest_bag
    forecast = Forecast(
        pairs=np.zeros((point_count, _COLUMNS)),
        rows=np.zeros((point_count, _COLUMNS)),
        feasible=np.zeros(sets_per_bag.sum(), dtype=np.uint16),
        first_feasible=np.cumsum(sets_per_bag) - sets_per_bag,
        feasible_count=np.zeros_like(sets_per_bag),
        counted_at=np.full((all_sets, _COLUMNS), _NO_POINT, dtype=np.int32),
    )
    return tree, forecast


def _subset_counts(masks: Array) -> Array:
    """Return how many subsets each of these sets has."""
    return 1 << np.bitwise_count(masks).astype(np.int64)


def _edges_in_highest_bags(graph: Graph, slotted: Slotted) -> Array:
    """Make `Tree.adjacent`, with each edge only in the highest bag that has both its ends.

    Each end has a highest bag of its own, and the edge's is the lower of those two.
    """
    bags_downwards = np.array(slotted.rooted.order)
    place_of_bag = np.empty(len(bags_downwards), dtype=np.int64)
    place_of_bag[bags_downwards] = np.arange(len(bags_downwards))
    place_of_vertex = place_of_bag[np.array(slotted.top, dtype=np.int64)]

    is_loop = graph.ends[:, 0] == graph.ends[:, 1]
    ends = graph.ends[~is_loop]
    bag_of_edge = bags_downwards[place_of_vertex[ends].max(axis=1)]
    first_slots = slotted.slot[ends[:, 0]]
    second_slots = slotted.slot[ends[:, 1]]
    adjacent = np.zeros((len(bags_downwards), MOST_SLOTS), dtype=np.int64)
    np.bitwise_or.at(adjacent, (bag_of_edge, first_slots), 1 << second_slots)
    np.bitwise_or.at(adjacent, (bag_of_edge, second_slots), 1 << first_slots)
    return adjacent

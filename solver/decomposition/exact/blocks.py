"""The kernels that decide whether a graph has a tree decomposition of a given width.

This is algorithm PID-BT of Tamaki, "Positive-instance driven dynamic programming for treewidth".
It builds decompositions from the leaves up, and only ever looks at parts that have one. Its words:

- The components of a set are those of the graph without the set. A component is full if it has a
  neighbour at every vertex of the set. Its separator is the set of its neighbours.
- A potential maximal clique, here just a clique, is a set that can be a bag of a best
  decomposition. It has no full component. And it is cliquish: any two of its vertices are
  neighbours, or lie in the separator of one of its components.
- Of the full components of a separator, the one with the lowest vertex is outbound: it faces the
  root. The others are inbound. An O-block is an outbound component with its separator, and an
  I-block is an inbound one with its separator.
- A component is feasible if, with its separator as a clique, it has a decomposition of the width.
- A clique's outlet is the largest separator of its outbound components. Its support is the
  components whose separators do not lie within the outlet. Its crib is all that lies behind the
  outlet: the support, and the clique without the outlet.

If a clique's support is feasible, then so is its crib, which is a new I-block. Each new I-block is
combined with the O-blocks that fit it, and that gives new cliques and new O-blocks. The answer is
yes once a clique without an outlet has a feasible support. That clique is the root bag.

A set of vertices is a row of 64-bit words. Every set that is met is an entry of one hash table,
from 1 on. `sets[entry]` has the set and a companion: an O-block is stored as its separator with its
component, and an I-block the other way round.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.decomposition.exact.sieve import store, supersets
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import bit_count, integer, is_raised, kernel, lowest_bit, routine

# A component's `witness` is the potential maximal clique that makes it feasible. Until then, `next`
# starts the list of cliques that wait for it.
ENTRY = np.dtype(
    [("next", np.int32), ("witness", np.int32), ("is_component", np.bool_)], align=True
)
TALLY = np.dtype(
    [
        ("width", np.int64),
        ("entries", np.int64),  # how many are in use, as for the next three
        ("nodes", np.int64),
        ("queued", np.int64),
        ("tasks", np.int64),
        ("current", np.int64),  # the I-block that is being combined
        ("seeded", np.int64),  # how many vertices have been tried, with their neighbours, as a bag
        ("root", np.int64),  # the root bag's entry, once it is found
    ]
)
# These are the rows of `spare`. `_SET` is the set that is being examined, and `_ALL` the graph.
_SET, _REST, _FRONT, _CRIB, _ALL = range(5)
SPARE_ROWS = 5


class Blocks(NamedTuple):
    """These are the arrays of one search."""

    tally: Any
    neighbours: Integers
    entries: Any
    sets: Integers
    cells: Any  # the hash table of entries
    nodes: Any  # of the sieves, as are the unions
    unions: Integers
    queue: Integers  # the I-blocks not yet combined, the largest first
    tasks: Integers  # O-blocks for the current I-block; negated, cliques to look at again
    spare: Integers
    parts: Integers  # the components that `_SET` leaves, each with its neighbourhood
    numbers: Integers  # for each of those, its least vertex; or any vertex's count


@routine
def _cell(search: Blocks, rows: Integers, row: int, is_component: bool) -> int:
    """Return the cell of the hash table that holds a set, or the empty one where it belongs."""
    code = integer(is_component)
    for word in range(rows.shape[1]):
        code = (code ^ rows[row, word]) * 0x2545F4914F6CDD1D
        code ^= code >> 29 & 0x7FFFFFFFF
    cell = (code * 0x2545F4914F6CDD1D >> 24) & (len(search.cells) - 1)
    while search.cells[cell]:
        entry = search.cells[cell]
        differs = integer(search.entries[entry].is_component != is_component)
        for word in range(rows.shape[1]):
            differs |= search.sets[entry, 0, word] ^ rows[row, word]
        if not differs:
            break
        cell = (cell + 1) & (len(search.cells) - 1)
    return cell


@routine
def _entry(search: Blocks, rows: Integers, row: int, is_component: bool) -> int:
    """Return a set's entry, which is added if it is new."""
    cell = _cell(search, rows, row, is_component)
    if not search.cells[cell]:
        entry = search.tally[0].entries
        search.cells[cell] = entry
        search.tally[0].entries += 1
        search.entries[entry].is_component = is_component
        for word in range(rows.shape[1]):
            search.sets[entry, 0, word] = rows[row, word]
    return search.cells[cell]


@kernel
def rehash(search: Blocks) -> None:
    """Put every entry into an empty hash table."""
    for entry in range(1, search.tally[0].entries):
        search.cells[_cell(search, search.sets[entry], 0, search.entries[entry].is_component)] = (
            entry
        )


@kernel
def witness_of(search: Blocks, component: Integers) -> int:
    """Return the entry of the clique that showed a component to be feasible."""
    return search.entries[search.cells[_cell(search, component, 0, True)]].witness


@routine
def _size(rows: Integers, row: int) -> int:
    """Count the vertices of a set."""
    size = 0
    for word in range(rows.shape[1]):
        size += bit_count(rows[row, word])
    return size


@routine
def _is_within(rows: Integers, row: int, other: int) -> bool:
    """Say whether one row's set is a subset of another's."""
    beyond = 0
    for word in range(rows.shape[1]):
        beyond |= rows[row, word] & ~rows[other, word]
    return not beyond


@routine
def _split(neighbours: Integers, spare: Integers, parts: Integers, least: Integers) -> int:
    """Find the components of `_SET`, and return how many there are.

    Component i goes into row 2i of `parts`, its separator into the next row, and its lowest vertex
    into `least`. At the first full component, this stops and returns ~i, which is negative.
    """
    words = neighbours.shape[1]
    count = 0
    for word in range(words):
        spare[_REST, word] = spare[_ALL, word] & ~spare[_SET, word]
    for start in range(words):
        while spare[_REST, start]:
            own = 2 * count
            around = own + 1
            least[count] = 64 * start + lowest_bit(spare[_REST, start])
            for word in range(words):
                parts[own, word] = spare[_REST, word]
                parts[around, word] = 0

            # Row `around` collects all that is reached, and `_REST` loses what is visited.
            parts[around, start] = 1 << (least[count] & 63)
            is_growing = True
            while is_growing:
                is_growing = False
                for word in range(start, words):
                    bits = parts[around, word] & spare[_REST, word]
                    spare[_REST, word] ^= bits
                    while bits:
                        v = 64 * word + lowest_bit(bits)
                        bits &= bits - 1
                        is_growing = True
                        for other in range(words):
                            parts[around, other] |= neighbours[v, other]

            missing = 0  # the vertices of the set that are not in the separator
            for word in range(words):
                parts[own, word] ^= spare[_REST, word]
                parts[around, word] &= spare[_SET, word]
                missing |= parts[around, word] ^ spare[_SET, word]
            if not missing:
                return ~count
            count += 1
    return count


@routine
def _is_cliquish(search: Blocks, count: int) -> bool:
    """Say whether each vertex of `_SET` sees all the others, directly or through a component."""
    spare = search.spare
    parts = search.parts
    words = spare.shape[1]
    for home in range(words):
        bits = spare[_SET, home]
        while bits:
            v = 64 * home + lowest_bit(bits)
            bit = bits & -bits
            bits ^= bit
            for word in range(words):
                spare[_FRONT, word] = search.neighbours[v, word]
            spare[_FRONT, home] |= bit
            for part in range(count):
                separator = 2 * part + 1
                if parts[separator, home] & bit:
                    for word in range(words):
                        spare[_FRONT, word] |= parts[separator, word]
            if not _is_within(spare, _SET, _FRONT):
                return False
    return True


@routine
def _is_outbound(search: Blocks, part: int) -> bool:
    """Say whether a component of the clique `_SET` is the first full one of its own separator.

    An earlier component must not have the same separator. One whose separator reaches beyond this
    one lies in the full component that holds the rest of the clique, which would then come first.
    """
    parts = search.parts
    own = 2 * part + 1
    for earlier in range(part):
        other = 2 * earlier + 1
        if _is_within(parts, own, other) or not _is_within(parts, other, own):
            return False
    for word in range(parts.shape[1]):
        bits = search.spare[_SET, word] & ~parts[own, word]
        if bits:
            return search.numbers[part] < 64 * word + lowest_bit(bits)
    return True


@routine
def _endorse(search: Blocks, clique: int, count: int) -> None:
    """Queue a clique's crib as a new I-block, if its support is feasible.

    Otherwise the clique waits for the first component of its support that is not, and comes back.
    """
    parts = search.parts
    spare = search.spare
    words = spare.shape[1]
    outlet = -1  # its row of `parts`, if there is one
    for part in range(count):
        if (outlet < 0 or _is_within(parts, outlet, 2 * part + 1)) and _is_outbound(search, part):
            outlet = 2 * part + 1
    for word in range(words):
        spare[_CRIB, word] = spare[_SET, word] & ~parts[max(outlet, 0), word]
    for part in range(count):
        if outlet < 0 or not _is_within(parts, 2 * part + 1, outlet):
            support = search.entries[_entry(search, parts, 2 * part, True)]
            if not support.witness:
                search.entries[clique].next, support.next = support.next, clique
                return
            for word in range(words):
                spare[_CRIB, word] |= parts[2 * part, word]
    if outlet < 0:
        search.tally[0].root = clique
        return
    block = _entry(search, spare, _CRIB, True)
    if not search.entries[block].witness:
        search.entries[block].witness = clique
        for word in range(words):
            search.sets[block, 1, word] = parts[outlet, word]
        search.tally[0].queued = push(
            search.queue, search.tally[0].queued, -_size(spare, _CRIB), block
        )


@routine
def _examine(search: Blocks, may_block: bool) -> int:
    """Look at `_SET`, unless it is too large for a bag or has been met before.

    A clique is endorsed. With `may_block`, a set with a full component becomes an O-block, and its
    entry is returned. In every other case the result is 0.
    """
    tally = search.tally[0]
    size = _size(search.spare, _SET)
    if size > tally.width + 1 or search.cells[_cell(search, search.spare, _SET, False)]:
        return 0
    count = _split(search.neighbours, search.spare, search.parts, search.numbers)
    if count >= 0 and _is_cliquish(search, count):
        _endorse(search, _entry(search, search.spare, _SET, False), count)
    elif may_block:
        entry = _entry(search, search.spare, _SET, False)
        if count < 0 and size <= tally.width:
            for word in range(search.spare.shape[1]):
                search.sets[entry, 1, word] = search.parts[2 * ~count, word]
            margin = tally.width + 1 - size
            tally.nodes = store(
                search.nodes,
                search.unions,
                search.entries,
                search.sets,
                margin,
                entry,
                tally.nodes,
                search.numbers,
            )
            return entry
    return 0


@kernel
def advance(search: Blocks, flag: Any, steps: int) -> bool:
    """Do some steps, and say whether the answer is known. It stops if an array needs more room."""
    tally = search.tally[0]
    spare = search.spare
    sets = search.sets
    words = spare.shape[1]
    for _ in range(steps):
        lacks_entries = tally.entries + 3 * tally.width + 9 > len(search.entries)
        lacks_nodes = tally.nodes + 2 > len(search.nodes)
        if tally.root or lacks_entries or lacks_nodes or is_raised(flag):
            break

        # The leaves of a decomposition come first. Each is a vertex with its neighbours.
        if tally.seeded < len(search.neighbours):
            for word in range(words):
                spare[_SET, word] = search.neighbours[tally.seeded, word]
            spare[_SET, tally.seeded >> 6] |= 1 << (tally.seeded & 63)
            tally.seeded += 1
            _examine(search, False)
            continue

        # The next I-block brings the O-blocks that fit it, and the cliques that waited for it.
        if not tally.tasks:
            if not tally.queued:
                return True
            _, tally.current, tally.queued = pop(search.queue, tally.queued)
            search.tasks[0] = 0  # with the empty entry, the I-block's own separator
            tally.tasks = supersets(
                search.nodes,
                search.unions,
                search.entries,
                sets,
                tally.width,
                tally.current,
                search.tasks,
                1,
            )
            clique = search.entries[tally.current].next
            while clique:
                search.tasks[tally.tasks] = -clique
                tally.tasks += 1
                clique = search.entries[clique].next

        tally.tasks -= 1
        task = search.tasks[tally.tasks]
        if task < 0:
            for word in range(words):
                spare[_SET, word] = sets[-task, 0, word]
            _endorse(search, -task, _split(search.neighbours, spare, search.parts, search.numbers))
            continue
        for word in range(words):
            spare[_SET, word] = sets[task, 0, word] | sets[tally.current, 1, word]
        block = _examine(search, True)
        if not block:
            continue

        # A new O-block's separator may be a clique with one vertex's neighbours in its component.
        for home in range(words):
            bits = sets[block, 0, home]
            while bits:
                v = 64 * home + lowest_bit(bits)
                bits &= bits - 1
                for word in range(words):
                    inside = search.neighbours[v, word] & sets[block, 1, word]
                    spare[_SET, word] = sets[block, 0, word] | inside
                _examine(search, False)
    return tally.root != 0

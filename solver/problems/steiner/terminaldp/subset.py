"""One subset: merge its pairs, spread by Dijkstra's algorithm, and prune beyond the separator."""

from typing import Any, NamedTuple

import numpy as np

from solver.problems.steiner.terminaldp.bounds import Cuts, prepare_bounds, rest_reaches
from solver.problems.steiner.terminaldp.pairs import mark_states
from solver.problems.steiner.terminaldp.store import Store
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import kernel, routine
from solver.runtime.sums import INFINITY

# `key` is twice a cost, plus one if the tree is known to be useless. Such a label is not stored,
# but still shows that the subset can reach the vertex so cheaply. The last three are stamps.
# Only a cost below `INFINITY` becomes a label, so a key fits a word.
LABEL = np.dtype(
    [
        ("key", np.int64),
        *(
            (name, np.int32)
            for name in ("left", "right", "labelled", "blocked", "flooded", "state")
        ),
    ]
)


class Field(NamedTuple):
    """The graph, and room to work on it."""

    starts: Any
    heads: Any
    weights: Integers
    terminals: Integers
    is_terminal: Any
    is_member: Integers
    labels: Any
    lists: Integers  # the settled vertices in order, and a queue
    heap: Integers
    by_separator: bool
    by_bound: bool


@kernel
def process_subsets(
    store: Store, field: Field, cuts: Cuts, pairs: Any, start: int, deadline: int
) -> int:
    """`pairs` are in order of hash; a lone terminal has `b` -1, and its position as `a`.
    Returns the pair to go on with."""
    tally, members, terminals = store.tally[0], store.members, field.terminals
    while start < len(pairs) and tally.work <= deadline:
        new, first = tally.subsets, pairs[start]
        if new + 2 > len(store.hashes) or store.starts[new] + len(field.labels) > len(store.states):
            break
        for word in range(members.shape[1]):
            if first.b < 0:
                members[new, word] = (first.a >> 6 == word) << (first.a & 63)
            else:
                members[new, word] = members[first.a, word] | members[first.b, word]
        outside = len(terminals)
        for t in range(len(terminals)):
            field.is_member[terminals[t]] = members[new, t >> 6] >> (t & 63) & 1
            outside -= field.is_member[terminals[t]]
        tally.stamp += 1
        stamp = tally.stamp
        start, count = _merge(store, field, pairs, start, stamp)
        prepare_bounds(cuts, terminals, field.is_member)
        tally.reached = _spread(store, field, cuts, stamp, count, outside)
        if field.by_separator and outside > 1 and tally.reached:
            _find_separator(store, field, stamp, outside)
        stop = store.starts[new]
        for index in range(tally.reached):
            v = field.lists[0, index]
            label, state = field.labels[v], store.states[stop]
            if not label.key & 1 and label.key >> 1 <= tally.radius:
                is_extended = label.right < 0 <= label.left
                state.vertex, state.cost, state.right, state.stamp = (
                    v,
                    label.key >> 1,
                    label.right,
                    0,
                )
                state.left = field.labels[label.left].state if is_extended else label.left
                label.state, stop = stop, stop + 1
        if stop > store.starts[new]:
            store.hashes[new], store.starts[new + 1], tally.subsets = first.hash, stop, new + 1
        tally.work += 20 + 3 * len(terminals)
    return start


@routine
def _merge(store: Store, field: Field, pairs: Any, start: int, stamp: int) -> tuple[int, int]:
    """Returns the next subset's first pair, and how many vertices got labels, in `lists[1]`."""
    first, members, states, count = pairs[start], store.members, store.states, 0
    if first.b < 0:
        label = field.labels[field.terminals[first.a]]
        label.key, label.left, label.right, label.labelled = 0, -1, -1, stamp
        field.lists[1, 0] = field.terminals[first.a]
        return start + 1, 1
    while start < len(pairs) and pairs[start].hash == first.hash:
        a, b = pairs[start].a, pairs[start].b
        for word in range(members.shape[1]):
            if members[a, word] | members[b, word] != members[store.tally[0].subsets, word]:
                return start, count
        mark = mark_states(store, a)
        for right in range(store.starts[b], store.starts[b + 1]):
            v = states[right].vertex
            if store.marks[v, 0] == mark:
                label, left = field.labels[v], store.marks[v, 1]
                cost = states[left].cost + states[right].cost
                if cost >= INFINITY:  # the two trees overlap, so no optimal tree has both
                    continue
                key = 2 * cost
                if label.labelled != stamp:
                    label.labelled, label.key, field.lists[1, count] = stamp, key + 1, v
                    count += 1
                if key < label.key:
                    label.key, label.left, label.right = key, left, right
        store.tally[0].work += (
            20
            + (store.starts[a + 1] - store.starts[a] + store.starts[b + 1] - store.starts[b]) // 2
        )
        start += 1
    return start, count


@routine
def _spread(store: Store, field: Field, cuts: Cuts, stamp: int, count: int, outside: int) -> int:
    """Until no useful label is left, or another terminal is passed. Returns how many vertices
    are settled. A merged tree also labels its own vertices, which restores dropped values."""
    tally, labels, heap, states = store.tally[0], field.labels, field.heap, store.states
    size, useful, settled, work, tally.radius = 0, 0, 0, 0, INFINITY
    upper = tally.upper if field.by_bound else INFINITY
    for index in range(count):
        v = field.lists[1, index]
        labels[v].key |= rest_reaches(
            cuts, field.terminals, field.is_member, v, upper - (labels[v].key >> 1)
        )
        useful += 1 - (labels[v].key & 1)
        size = push(heap, size, labels[v].key, v)
    while useful:
        key, v, size = pop(heap, size)
        label = labels[v]
        if key != label.key or label.blocked == stamp:
            continue
        if key >> 1 > tally.radius:
            break
        if not key & 1:
            useful, work = useful - 1, work + len(cuts.roots) * len(field.terminals) // 4
            key |= rest_reaches(cuts, field.terminals, field.is_member, v, upper - (key >> 1))
        label.key, label.blocked, field.lists[0, settled] = key, stamp, v
        settled += 1
        if field.by_separator and (
            not outside or (field.is_terminal[v] and not field.is_member[v])
        ):
            tally.radius = key >> 1
        top = 2 if field.by_separator and label.right >= 0 else 0
        field.lists[1, 0], field.lists[1, 1] = label.left, label.right
        while top:
            top, work = top - 1, work + 6
            state = states[field.lists[1, top]]
            if state.stamp != stamp:
                state.stamp, other = stamp, labels[state.vertex]
                if other.labelled != stamp or key | 1 < other.key:
                    useful -= other.labelled == stamp and not other.key & 1
                    other.labelled, other.key, other.left, other.right = stamp, key | 1, -1, -1
                    size = push(heap, size, key | 1, state.vertex)
                field.lists[1, top] = state.left
                top += state.left >= 0
                field.lists[1, top] = state.right
                top += state.right >= 0
        work += 10 + 2 * (field.starts[v + 1] - field.starts[v])
        room = upper - (key >> 1)
        for a in range(field.starts[v], field.starts[v + 1]):
            if field.weights[a] >= room:
                continue
            other = labels[field.heads[a]]
            further = key + 2 * field.weights[a]
            if (other.labelled != stamp or further < other.key) and other.blocked != stamp:
                useful += 1 - (further & 1)
                useful -= other.labelled == stamp and not other.key & 1
                other.labelled, other.key, other.left, other.right = stamp, further, v, ~a
                size = push(heap, size, further, field.heads[a])
    tally.work += work + count * (5 + len(cuts.roots) * len(field.terminals) // 4)
    return settled


@routine
def _find_separator(store: Store, field: Field, stamp: int, outside: int) -> None:
    """Lower the radius to the least at which the settled vertices part the other terminals. They
    are flooded from one, and the settled vertices give way, the farthest first."""
    tally, labels, lists = store.tally[0], field.labels, field.lists
    t = len(field.terminals) - 1
    while field.is_member[field.terminals[t]]:
        t -= 1
    lists[1, 0], labels[field.terminals[t]].flooded = field.terminals[t], stamp
    done, seen, index, work = 0, int(labels[field.terminals[t]].blocked != stamp), tally.reached, 0
    while outside:
        if done == seen:
            index -= 1
            label = labels[lists[0, index]]
            label.blocked, tally.radius, lists[1, seen] = 0, label.key >> 1, lists[0, index]
            seen += label.flooded == stamp
            continue
        v, done = lists[1, done], done + 1
        outside -= field.is_terminal[v] and not field.is_member[v]
        work += field.starts[v + 1] - field.starts[v]
        for a in range(field.starts[v], field.starts[v + 1]):
            other = labels[field.heads[a]]
            if other.flooded != stamp:
                other.flooded, lists[1, seen] = stamp, field.heads[a]
                seen += other.blocked != stamp
    tally.work += work

"""This module finds the states of one subset of terminals: its cheapest tree to each vertex.

1. *Merge.* Where the two halves of a pair both have a state at a vertex, their trees are joined.
2. *Spread.* Dijkstra's algorithm extends those trees along paths to other vertices.
3. *Prune.* The trees that no optimal tree needs are dropped; see `separator` and `rest_bound`.

Until it is stored as a state, a tree is the label of its vertex. `labels` says what a label's key
is, and when it is useless. See the pruned DP algorithm in Iwata and Shigemura, "Separator-based
Pruned Dynamic Programming for Steiner Tree".
"""

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.terminaldp.labels import SCRATCH, SETTLED, WorkArea
from solver.problems.steiner.terminaldp.rest_bound import Cuts, prepare_rest_bound, rest_reaches
from solver.problems.steiner.terminaldp.separator import shrink_radius
from solver.problems.steiner.terminaldp.store import MARK_STAMP, MARKED_STATE, Store, mark_states
from solver.runtime.heap import pop, push
from solver.runtime.jit import kernel, routine
from solver.runtime.sums import INFINITY


@kernel
def process_subsets(
    store: Store, area: WorkArea, cuts: Cuts, pairs: Records, next_pair: int, deadline: int
) -> int:
    """Process the subsets that the pairs make, and store each that has a state left.

    The pairs are in order of hash, so those of one subset stand together. This breaks off when the
    store is full or the work passes the deadline, and returns the pair to go on with.
    """
    tally = store.tally[0]
    members = store.members
    terminals = area.terminals
    while next_pair < len(pairs) and tally.work <= deadline:
        subset = tally.subsets
        has_room_for_subset = subset + 2 <= len(store.hashes)
        if not has_room_for_subset or store.starts[subset] + len(area.labels) > len(store.states):
            break

        pair = pairs[next_pair]
        is_lone_terminal = pair.b < 0
        for word in range(members.shape[1]):
            if is_lone_terminal:
                is_its_word = pair.a >> 6 == word
                members[subset, word] = is_its_word << (pair.a & 63)
            else:
                members[subset, word] = members[pair.a, word] | members[pair.b, word]
        outside_count = len(terminals)
        for position in range(len(terminals)):
            is_member = (members[subset, position >> 6] >> (position & 63)) & 1
            area.is_member[terminals[position]] = is_member
            outside_count -= is_member

        tally.stamp += 1
        stamp = tally.stamp
        next_pair, label_count = _merge(store, area, pairs, next_pair, stamp)
        prepare_rest_bound(cuts, terminals, area.is_member)
        tally.reached = _spread(store, area, cuts, stamp, label_count, outside_count)
        if area.prunes_by_separator and outside_count > 1 and tally.reached:
            shrink_radius(store, area, stamp, outside_count)

        # The labels are stored in order of cost, so a tree's state exists before it is extended.
        next_state = store.starts[subset]
        for index in range(tally.reached):
            v = area.lists[SETTLED, index]
            label = area.labels[v]
            cost = label.key >> 1
            is_useless = label.key & 1
            if not is_useless and cost <= tally.radius:
                is_extended = label.right < 0 and label.left >= 0
                state = store.states[next_state]
                state.vertex = v
                state.cost = cost
                state.left = area.labels[label.left].state if is_extended else label.left
                state.right = label.right
                state.stamp = 0
                label.state = next_state
                next_state += 1
        if next_state > store.starts[subset]:
            store.hashes[subset] = pair.hash
            store.starts[subset + 1] = next_state
            tally.subsets = subset + 1
        tally.work += 20 + 3 * len(terminals)
    return next_pair


@routine
def _merge(
    store: Store, area: WorkArea, pairs: Records, next_pair: int, stamp: int
) -> tuple[int, int]:
    """Label each vertex with the cheapest merge there, over all the pairs of the current subset.

    Return the first pair of the next subset, and how many vertices got labels. Those vertices are
    put in the scratch list.
    """
    members = store.members
    states = store.states
    starts = store.starts
    first_pair = pairs[next_pair]
    if first_pair.b < 0:  # A lone terminal is a tree that costs nothing.
        terminal = area.terminals[first_pair.a]
        label = area.labels[terminal]
        label.key = 0
        label.left = -1
        label.right = -1
        label.labelled = stamp
        area.lists[SCRATCH, 0] = terminal
        return next_pair + 1, 1

    subset = store.tally[0].subsets
    label_count = 0
    while next_pair < len(pairs) and pairs[next_pair].hash == first_pair.hash:
        first = pairs[next_pair].a
        second = pairs[next_pair].b
        for word in range(members.shape[1]):
            if members[first, word] | members[second, word] != members[subset, word]:
                return next_pair, label_count  # Another subset has the same hash, by chance.
        mark = mark_states(store, first)
        for right in range(starts[second], starts[second + 1]):
            v = states[right].vertex
            if store.marks[v, MARK_STAMP] != mark:
                continue
            left = store.marks[v, MARKED_STATE]
            cost = states[left].cost + states[right].cost
            if cost >= INFINITY:  # The two trees overlap, so no optimal tree has both.
                continue
            key = 2 * cost
            label = area.labels[v]
            if label.labelled != stamp:
                label.labelled = stamp
                label.key = key + 1  # so that this merge wins just below
                area.lists[SCRATCH, label_count] = v
                label_count += 1
            if key < label.key:
                label.key = key
                label.left = left
                label.right = right
        first_states = starts[first + 1] - starts[first]
        second_states = starts[second + 1] - starts[second]
        store.tally[0].work += 20 + (first_states + second_states) // 2
        next_pair += 1
    return next_pair, label_count


@routine
def _spread(
    store: Store, area: WorkArea, cuts: Cuts, stamp: int, label_count: int, outside_count: int
) -> int:
    """Run Dijkstra's algorithm from the merged trees, and return how many vertices it settles.

    Whatever extends a useless tree is useless too, so this ends when no useful label is waiting.
    With separator pruning it also ends beyond the first terminal outside the subset, which is a
    separator by itself. If there is no such terminal, the cheapest tree is all that is needed.
    """
    tally = store.tally[0]
    labels = area.labels
    lists = area.lists
    heap = area.heap
    tally.radius = INFINITY
    upper = tally.upper if area.prunes_by_bound else INFINITY
    heap_size = 0
    useful_waiting = 0
    for index in range(label_count):
        v = lists[SCRATCH, index]
        room = upper - (labels[v].key >> 1)
        labels[v].key |= rest_reaches(cuts, area.terminals, area.is_member, v, room)
        useful_waiting += 1 - (labels[v].key & 1)
        heap_size = push(heap, heap_size, labels[v].key, v)

    work_of_a_bound = len(cuts.roots) * len(area.terminals) // 4
    work = label_count * (5 + work_of_a_bound)
    settled_count = 0
    while useful_waiting:
        key, v, heap_size = pop(heap, heap_size)
        label = labels[v]
        if key != label.key or label.settled == stamp:  # The entry is out of date.
            continue
        cost = key >> 1
        if cost > tally.radius:
            break
        room = upper - cost  # what the rest of a better tree must stay below
        is_useless = key & 1
        if not is_useless:
            useful_waiting -= 1
            work += work_of_a_bound
            key |= rest_reaches(cuts, area.terminals, area.is_member, v, room)
        label.key = key
        label.settled = stamp
        lists[SETTLED, settled_count] = v
        settled_count += 1
        if area.prunes_by_separator:
            is_outside_terminal = area.is_terminal[v] and not area.is_member[v]
            if is_outside_terminal or not outside_count:
                tally.radius = cost

        # A merged tree reaches each of its own vertices for its cost. Earlier pruning may have
        # hidden that, so they get useless labels, which help to form a separator. The scratch
        # list is a stack of the tree's states. An entry that is no state is not counted.
        is_merged = label.right >= 0
        stack_size = 2 if area.prunes_by_separator and is_merged else 0
        lists[SCRATCH, 0] = label.left
        lists[SCRATCH, 1] = label.right
        useless_key = key | 1
        while stack_size:
            stack_size -= 1
            state = store.states[lists[SCRATCH, stack_size]]
            work += 6
            if state.stamp == stamp:
                continue
            state.stamp = stamp
            inner = labels[state.vertex]
            if inner.labelled != stamp or useless_key < inner.key:
                was_useful = inner.labelled == stamp and not inner.key & 1
                useful_waiting -= was_useful
                inner.labelled = stamp
                inner.key = useless_key
                inner.left = -1
                inner.right = -1
                heap_size = push(heap, heap_size, useless_key, state.vertex)
            lists[SCRATCH, stack_size] = state.left
            stack_size += state.left >= 0
            lists[SCRATCH, stack_size] = state.right
            stack_size += state.right >= 0

        work += 10 + 2 * (area.starts[v + 1] - area.starts[v])
        for a in range(area.starts[v], area.starts[v + 1]):
            if area.weights[a] >= room:
                continue
            neighbour = labels[area.heads[a]]
            further = key + 2 * area.weights[a]  # This key is useless if that of `v` is.
            is_better = neighbour.labelled != stamp or further < neighbour.key
            if is_better and neighbour.settled != stamp:
                was_useful = neighbour.labelled == stamp and not neighbour.key & 1
                useful_waiting += 1 - (further & 1)
                useful_waiting -= was_useful
                neighbour.labelled = stamp
                neighbour.key = further
                neighbour.left = v
                neighbour.right = ~a
                heap_size = push(heap, heap_size, further, area.heads[a])
    tally.work += work
    return settled_count

"""This module prunes a subset's states that cost more than it takes to reach a separator.

A *separator* is a set of vertices that every tree on the terminals outside the subset must touch.
Suppose that the subset reaches each vertex of a separator for at most some cost, the *radius*. Take
a whole tree that is built from a dearer state. Its rest touches the separator, where the subset can
be attached for less. So that tree is not optimal, and the state is not needed.

See the key lemma of Iwata and Shigemura, "Separator-based Pruned Dynamic Programming for Steiner
Tree".
"""

from solver.problems.steiner.terminaldp.labels import SCRATCH, SETTLED, WorkArea
from solver.problems.steiner.terminaldp.store import Store
from solver.runtime.jit import routine


@routine
def shrink_radius(store: Store, area: WorkArea, stamp: int, outside_count: int) -> None:
    """Lower the radius to the least at which the settled vertices still form a separator.

    A flood starts at one of the `outside_count` terminals outside the subset, and the settled
    vertices hold it back. Whenever it is stuck, the dearest of them gives way. The last that has
    to give way, before the flood has all those terminals, sets the radius.
    """
    tally = store.tally[0]
    labels = area.labels
    lists = area.lists
    position = len(area.terminals) - 1
    while area.is_member[area.terminals[position]]:
        position -= 1
    source = area.terminals[position]
    labels[source].flooded = stamp

    # The scratch list is a queue. To save a branch, a vertex is always written at its end, and
    # then counted only if the flood may pass through it.
    lists[SCRATCH, 0] = source
    queue_start = 0
    queue_end = int(labels[source].settled != stamp)
    still_holding = tally.reached
    unreached_terminals = outside_count
    work = 0
    while unreached_terminals:
        if queue_start == queue_end:
            still_holding -= 1
            dearest = lists[SETTLED, still_holding]
            label = labels[dearest]
            label.settled = 0
            tally.radius = label.key >> 1
            lists[SCRATCH, queue_end] = dearest
            queue_end += label.flooded == stamp
            continue
        v = lists[SCRATCH, queue_start]
        queue_start += 1
        is_outside_terminal = area.is_terminal[v] and not area.is_member[v]
        unreached_terminals -= is_outside_terminal
        work += area.starts[v + 1] - area.starts[v]
        for a in range(area.starts[v], area.starts[v + 1]):
            neighbour = labels[area.heads[a]]
            if neighbour.flooded != stamp:
                neighbour.flooded = stamp
                lists[SCRATCH, queue_end] = area.heads[a]
                queue_end += neighbour.settled != stamp
    tally.work += work

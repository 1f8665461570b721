"""This module plans which groups a node's table will have, and what each is made from.

A *group* is the rows that use the same vertices, and `used` is the bit mask of their slots. The
planned groups are written above the top of the stack. A group that equals one of the child's
shares its rows at once. The others are left *pending*, for `groups.py` to make.

In each function, the child's groups are those of `store.groups` from `start` up to `end`.
"""

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.steps import exhausted_among
from solver.problems.steiner.bagdp.storage import NO_GROUP, PENDING, Array, Record, Store
from solver.runtime.jit import helper, integer

_FEASIBLE = 0  # At an introduce node, this marks a feasible set in `Store.group_of`.
_WORK_PER_GROUP = 4  # Setting up a group is counted as this many rows.


@helper
def plan_groups(store: Store, step: Record, feasible: Array, figures: Array) -> None:
    """Plan the node's groups, and set `state.work` to about how many rows or pairs they take."""
    state = store.state
    state.is_planned = True
    state.planned_end = store.table_starts[state.height]
    state.work = 0
    if step.kind == Kind.LEAF:
        no_group = integer(NO_GROUP)
        _add_pending(store, integer(0), no_group, no_group, integer(1))
        return
    start = store.table_starts[state.height - 1]
    end = store.table_starts[state.height]
    if step.kind == Kind.INTRODUCE:
        _plan_introduce(store, start, end, step, feasible, figures)
    elif step.kind == Kind.EDGE:
        _plan_edge(store, start, end, step)
    elif step.kind == Kind.FORGET:
        _plan_forget(store, start, end, step)
    else:
        left_start = store.table_starts[state.height - 2]
        _plan_join(store, left_start, start, end)


@helper
def _add_pending(store: Store, used: int, left: int, right: int, work: int) -> None:
    """Plan a group that is to be made from the groups `left` and `right`."""
    group = store.groups[store.state.planned_end]
    group.used = used
    group.size = PENDING
    group.left = left
    group.right = right
    store.state.planned_end += 1
    store.state.work += work + _WORK_PER_GROUP


@helper
def _add_shared(store: Store, used: int, source: int) -> None:
    """Plan a group that has the very rows of the group `source`."""
    group = store.groups[store.state.planned_end]
    original = store.groups[source]
    group.used = used
    group.start = original.start
    group.size = original.size
    group.top = original.top
    store.state.planned_end += 1


@helper
def _plan_introduce(
    store: Store, start: int, end: int, step: Record, feasible: Array, figures: Array
) -> None:
    """Share each of the child's groups twice: without the new vertex, and with it.

    An unused slot is stored as a block of its own, so using it changes no partition. A set of used
    vertices first appears here, so this is where two rules drop whole groups:

    - A group must use a vertex of the `required` separator, since every Steiner tree crosses that.
    - A group must use a feasible set, since no tree completes the others even with every edge.

    See van der Graaff, "Dynamic programming on Nice Tree Decompositions", sections 4.10 and 3.8.
    """
    subsets = feasible[step.first_feasible : step.first_feasible + step.feasible_count]
    for subset in subsets:
        store.group_of[subset & step.slots] = _FEASIBLE
    for source in range(start, end):
        child_group = store.groups[source]
        # A terminal must be used, and a finished tree takes no more vertices.
        is_finished_tree = step.closed and child_group.used == 0
        least_taken = 1 if step.terminal else 0
        most_taken = 0 if is_finished_tree else 1
        for taken in range(least_taken, most_taken + 1):
            used = child_group.used | (taken << step.slot)
            if step.required and not (used & step.required):
                figures[Figure.CONSTRAINED.value] += child_group.size
            elif len(subsets) and store.group_of[used] != _FEASIBLE:
                figures[Figure.INFEASIBLE.value] += child_group.size
            else:
                _add_shared(store, used, source)
    for subset in subsets:
        store.group_of[subset & step.slots] = NO_GROUP


@helper
def _plan_edge(store: Store, start: int, end: int, step: Record) -> None:
    """An edge changes only the groups that use both its ends, or an end whose last edge it is."""
    both_ends = (1 << step.slot) | (1 << step.other)
    for source in range(start, end):
        child_group = store.groups[source]
        used = child_group.used
        if (used & both_ends) == both_ends or exhausted_among(step, used):
            _add_pending(store, used, source, integer(NO_GROUP), 2 * child_group.size)
        else:
            _add_shared(store, used, source)


@helper
def _plan_forget(store: Store, start: int, end: int, step: Record) -> None:
    """Pair each group that uses the vertex, as `right`, with the one without it, as `left`."""
    groups = store.groups
    group_of = store.group_of
    vertex = 1 << step.slot
    for source in range(start, end):
        group_of[groups[source].used] = source
    for source in range(start, end):
        used = groups[source].used
        if used & vertex:
            still_used = used ^ vertex
            work = 2 * groups[source].size
            _add_pending(store, still_used, group_of[still_used], source, work)
        elif group_of[used | vertex] == NO_GROUP:
            _add_shared(store, used, source)
    for source in range(start, end):
        group_of[groups[source].used] = NO_GROUP


@helper
def _plan_join(store: Store, left_start: int, right_start: int, end: int) -> None:
    """Pair each group of the left child with the right child's group on the same vertices."""
    groups = store.groups
    group_of = store.group_of
    for source in range(right_start, end):
        group_of[groups[source].used] = source
    for source in range(left_start, right_start):
        partner = group_of[groups[source].used]
        if partner != NO_GROUP:
            work = groups[source].size * groups[partner].size
            _add_pending(store, groups[source].used, source, partner, work)
    for source in range(right_start, end):
        group_of[groups[source].used] = NO_GROUP

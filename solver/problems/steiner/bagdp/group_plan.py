"""Which groups a node's table will have, and from which of its children's groups each comes.

The planned groups are written above the top of the stack. One that equals a child's group
shares its rows at once; the others are left pending.
"""

from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.steps import exhausted_among
from solver.problems.steiner.bagdp.storage import NO_GROUP, PENDING, Array, Record, Store
from solver.runtime.jit import helper, integer

_ALLOWED = 0


@helper
def plan_groups(store: Store, step: Record, feasible: Array, figures: Array) -> None:
    """Sets `state.planned`, and `state.work` to about how many rows or pairs that will take."""
    state = store.state
    state.is_planned, state.planned, state.work = True, store.bounds[state.height], 0
    if step.kind == Kind.LEAF:
        _add(store, integer(0), integer(NO_GROUP), integer(NO_GROUP), integer(1))
        return
    child, top = store.bounds[state.height - 1], store.bounds[state.height]
    if step.kind == Kind.INTRODUCE:
        _plan_introduce(store, child, top, step, feasible, figures)
    elif step.kind == Kind.EDGE:
        _plan_edge(store, child, top, step)
    elif step.kind == Kind.FORGET:
        _plan_forget(store, child, top, step)
    else:
        _plan_join(store, store.bounds[state.height - 2], child, top)


@helper
def _add(store: Store, used: int, left: int, right: int, work: int) -> None:
    group = store.groups[store.state.planned]
    group.used, group.size, group.left, group.right = used, PENDING, left, right
    store.state.planned += 1
    store.state.work += work + 4


@helper
def _share(store: Store, used: int, source: int) -> None:
    group, old = store.groups[store.state.planned], store.groups[source]
    group.used, group.start, group.size, group.top = used, old.start, old.size, old.top
    store.state.planned += 1


@helper
def _plan_introduce(
    store: Store, child: int, top: int, step: Record, feasible: Array, figures: Array
) -> None:
    """This is where a set of used vertices first appears, so where it is ruled out, if at all."""
    subsets = feasible[step.first_feasible : step.first_feasible + step.feasible_count]
    for subset in subsets:
        store.group_of[subset & step.slots] = _ALLOWED
    for source in range(child, top):
        old = store.groups[source]
        for taken in range(1 if step.terminal else 0, 2 if old.used or not step.closed else 1):
            used = old.used | taken << step.slot
            if step.required and not used & step.required:
                figures[Figure.CONSTRAINED.value] += old.size
            elif len(subsets) and store.group_of[used] != _ALLOWED:
                figures[Figure.INFEASIBLE.value] += old.size
            else:
                _share(store, used, source)
    for subset in subsets:
        store.group_of[subset & step.slots] = NO_GROUP


@helper
def _plan_edge(store: Store, child: int, top: int, step: Record) -> None:
    ends = 1 << step.slot | 1 << step.other
    for source in range(child, top):
        old = store.groups[source]
        if old.used & ends == ends or exhausted_among(step, old.used):
            _add(store, old.used, source, integer(NO_GROUP), 2 * old.size)
        else:
            _share(store, old.used, source)


@helper
def _plan_forget(store: Store, child: int, top: int, step: Record) -> None:
    """`left` is the group without the vertex, if there is one, and `right` the one with it."""
    groups, group_of, vertex = store.groups, store.group_of, 1 << step.slot
    for source in range(child, top):
        group_of[groups[source].used] = source
    for source in range(child, top):
        used = groups[source].used
        if used & vertex:
            _add(store, used ^ vertex, group_of[used ^ vertex], source, 2 * groups[source].size)
        elif group_of[used | vertex] == NO_GROUP:
            _share(store, used, source)
    for source in range(child, top):
        group_of[groups[source].used] = NO_GROUP


@helper
def _plan_join(store: Store, left: int, right: int, top: int) -> None:
    groups, group_of = store.groups, store.group_of
    for source in range(right, top):
        group_of[groups[source].used] = source
    for source in range(left, right):
        partner = group_of[groups[source].used]
        if partner != NO_GROUP:
            work = groups[source].size * groups[partner].size
            _add(store, groups[source].used, source, partner, work)
    for source in range(right, top):
        group_of[groups[source].used] = NO_GROUP

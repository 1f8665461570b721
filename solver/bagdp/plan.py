"""Which groups a node's table will have, and from which of its children's groups each comes.

The planned groups are written above the top of the stack. One that equals a child's group
shares its rows at once; the others are left pending.
"""

from solver.bagdp.storage import NO_GROUP, PENDING, Array, Record, Store
from solver.decomposition.nice import Kind
from solver.jit import helper


@helper
def plan_groups(store: Store, step: Record) -> int:
    """Returns the end of the planned groups."""
    height = store.state.height
    top = store.bounds[height]
    if step.kind == Kind.LEAF:
        return _add(store.groups, top, 0, NO_GROUP, NO_GROUP)
    child = store.bounds[height - 1]
    if step.kind == Kind.INTRODUCE:
        return _plan_introduce(store.groups, child, top, step)
    if step.kind == Kind.EDGE:
        return _plan_edge(store.groups, child, top, step)
    if step.kind == Kind.FORGET:
        return _plan_forget(store.groups, store.group_of, child, top, step)
    return _plan_join(store.groups, store.group_of, store.bounds[height - 2], child, top)


@helper
def _add(groups: Array, end: int, used: int, left: int, right: int) -> int:
    group = groups[end]
    group.used, group.size, group.left, group.right = used, PENDING, left, right
    return end + 1


@helper
def _share(groups: Array, end: int, used: int, source: int) -> int:
    group = groups[end]
    group.used, group.start, group.size = used, groups[source].start, groups[source].size
    return end + 1


@helper
def _plan_introduce(groups: Array, child: int, top: int, step: Record) -> int:
    end = top
    for source in range(child, top):
        used = groups[source].used
        if not step.terminal:
            end = _share(groups, end, used, source)
        if used or not step.closed:
            end = _share(groups, end, used | 1 << step.colour, source)
    return end


@helper
def _plan_edge(groups: Array, child: int, top: int, step: Record) -> int:
    end, ends = top, 1 << step.colour | 1 << step.other
    for source in range(child, top):
        used = groups[source].used
        if used & ends == ends:
            end = _add(groups, end, used, source, source)
        else:
            end = _share(groups, end, used, source)
    return end


@helper
def _plan_forget(groups: Array, group_of: Array, child: int, top: int, step: Record) -> int:
    """`left` is the group without the vertex, if there is one, and `right` the one with it."""
    end, vertex = top, 1 << step.colour
    for source in range(child, top):
        group_of[groups[source].used] = source
    for source in range(child, top):
        used = groups[source].used
        if used & vertex:
            end = _add(groups, end, used ^ vertex, group_of[used ^ vertex], source)
        elif group_of[used | vertex] == NO_GROUP:
            end = _share(groups, end, used, source)
    for source in range(child, top):
        group_of[groups[source].used] = NO_GROUP
    return end


@helper
def _plan_join(groups: Array, group_of: Array, left: int, right: int, top: int) -> int:
    end = top
    for source in range(right, top):
        group_of[groups[source].used] = source
    for source in range(left, right):
        used = groups[source].used
        if group_of[used] != NO_GROUP:
            end = _add(groups, end, used, source, group_of[used])
    for source in range(right, top):
        group_of[groups[source].used] = NO_GROUP
    return end

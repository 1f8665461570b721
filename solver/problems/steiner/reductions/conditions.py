"""These conditions rule out a trial tree: a small tree round the *target*, the thing under test.

A *whole tree* connects all terminals. Each condition is about the whole trees that contain the
trial tree and go on from it only at its leaves. It shows that the optimum can do without them.
While a node is still being given its arcs, it is the *fork*, and whole trees may go on there too.
`fork` is -1 if there is none.

The terminals on a path cut it into stretches, and the longest is its *bottleneck*. The *Steiner
distance* of two vertices is the least bottleneck of any path between them. If a whole tree is cut
in two between those vertices, some stretch of that path links the halves again.

The observations that are cited are those of Polzin and Vahdati, "Extending Reduction Techniques for
the Steiner Tree Problem".
"""

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.records import Network
from solver.problems.steiner.reductions.distances import confirm_path, look_around
from solver.problems.steiner.reductions.regions import bottleneck_over_terminals
from solver.problems.steiner.reductions.trial_tree import TrialTree, attach
from solver.runtime.jit import routine
from solver.runtime.sums import INFINITY, capped_sum

_NO_PATH = 2 * INFINITY - 1  # the largest coded distance; `distances` explains the code


@routine
def attach_and_rule_out(net: Network, tree: TrialTree, parent: int, a: int, fork: int) -> bool:
    """Add an arc at a node, and say whether a condition that allows a fork rules the tree out."""
    uses_edge_twice = attach(net, tree, parent, a)
    return uses_edge_twice or exceeds_bound(net, tree, fork) or has_shortcut(net, tree, fork)


@routine
def exceeds_bound(net: Network, tree: TrialTree, fork: int) -> bool:
    """Say whether a dual ascent shows that every whole tree round this one reaches the limit.

    A whole tree costs at least the ascent's bound plus its own reduced costs. Its path from the
    root enters the trial tree at a leaf or at the fork, and each other leaf leads on to a terminal.
    If that reaches the limit wherever it enters, no such tree beats the best one known, which is
    kept. See observation 4.
    """
    state = tree.state[0]
    duals = tree.duals
    for ascent in range(len(duals.lower)):
        inside = 0  # the reduced cost of the trial tree, directed from node 0
        for index in range(1, state.size):
            inside += duals.costs[tree.nodes[index].arc, ascent]
        all_lead_on = duals.lower[ascent]  # the cost if no leaf so far is the entry
        bound = INFINITY  # the least cost if one of them is
        for index in range(state.size):
            node = tree.nodes[index]
            if node.degree == 1 or index == fork:
                onward = 0 if index == fork else duals.to_terminal[node.vertex, ascent]
                directed_from_here = inside + tree.turning_costs[index, ascent]
                entry = duals.from_root[node.vertex, ascent] + directed_from_here
                bound = min(capped_sum(bound, onward), capped_sum(all_lead_on, entry))
                all_lead_on = capped_sum(all_lead_on, onward)
        if bound >= state.limit:
            state.value = net.state[0].fixed + bound
            state.against = net.state[0].fixed + state.limit
            return True
    return False


@routine
def _extend_path(
    nodes: Records, source: int, index: int, child: int, fork: int, target_is_vertex: bool
) -> None:
    """Describe the path from the newest node to `index`, given that to its neighbour `source`.

    `child` is the one of those two that is the other's child, and so knows the edge between them.
    """
    before = nodes[source]
    node = nodes[index]
    weight = nodes[child].weight
    same_key_path = before.degree == 2 and source != fork
    is_target_edge = nodes[child].parent == 0 if target_is_vertex else child == 1
    node.last_key_path = weight + (before.last_key_path if same_key_path else 0)
    node.last_has_target = is_target_edge or (same_key_path and before.last_has_target != 0)
    node.longest_key_path = max(before.longest_key_path, node.last_key_path)
    node.path_length = before.path_length + weight
    length_with_target = node.last_key_path if node.last_has_target else 0
    node.target_key_path = max(before.target_key_path, length_with_target)


@routine
def has_shortcut(net: Network, tree: TrialTree, fork: int) -> bool:
    """Say whether the newest node's Steiner distance to another beats a key path between them.

    A *key path* is a longest piece of the tree at whose inner nodes nothing branches off. Taking
    one out cuts a whole tree in two, and the halves can be linked again for the Steiner distance.
    If that is less, the whole tree was not optimal. A tie counts only if the key path has an edge
    of the target and the other path avoids the target: then the swap gives an optimal tree that
    no longer uses the target in this way. See observation 3.

    The Steiner distances that are found on the way are stored for `has_cheaper_tree`.
    """
    state = tree.state[0]
    nodes = tree.nodes
    near = tree.near
    uses_only_bounds = near.vertices.shape[1] == 0
    if uses_only_bounds:
        return False
    target_is_vertex = state.target_vertex >= 0
    newest = state.size - 1
    v = nodes[newest].vertex
    nodes[newest].longest_key_path = 0
    nodes[newest].target_key_path = 0
    nodes[newest].path_length = 0
    for other in range(newest):
        tree.coded_distances[newest, other] = _NO_PATH
        nodes[other].ancestor_of = -1

    # The paths to its ancestors lead upwards. Any other node is reached from its parent, later.
    child = newest
    while child > 0:
        parent = nodes[child].parent
        _extend_path(nodes, child, parent, child, fork, target_is_vertex)
        nodes[parent].ancestor_of = newest
        child = parent

    # A plain distance is at least the Steiner distance, so it can stand in for it.
    if near.counts[v] < 0:
        look_around(net, near, v)
    for rank in range(1, near.counts[v]):
        other = net.vertices[near.vertices[v, rank]].tree_node
        if other >= 0:
            tree.coded_distances[newest, other] = near.coded_distances[v, rank]
    net.state[0].work += near.counts[v] // 2

    for other in range(newest):
        node = nodes[other]
        if node.ancestor_of != newest:
            _extend_path(nodes, node.parent, other, other, fork, target_is_vertex)
        along_the_tree = 2 * node.path_length + 1
        coded = min(tree.coded_distances[newest, other], along_the_tree)
        to_beat = (coded >> 1) + (coded & 1)  # If only one path is known, an equal one is news.
        over_terminals = bottleneck_over_terminals(tree.regions, v, node.vertex, to_beat)
        if over_terminals < to_beat:
            coded = 2 * over_terminals
        tree.coded_distances[newest, other] = coded

        distance = coded >> 1
        state.value = distance
        state.against = node.longest_key_path
        if distance < node.longest_key_path:
            return True
        # A tie is worth confirming unless the only path known is the key path itself.
        is_tie = distance == node.target_key_path
        may_be_another_path = coded & 1 == 0 or node.target_key_path < node.path_length
        if is_tie and may_be_another_path and node.vertex != state.target_vertex:
            is_confirmed = confirm_path(
                net, v, node.vertex, distance, state.target_edge, state.target_vertex
            )
            if is_confirmed:
                return True
    return False


@routine
def has_cheaper_tree(net: Network, tree: TrialTree) -> bool:
    """Say whether a spanning tree of the leaves, by Steiner distances, is as cheap as the tree.

    Taking the trial tree out of a whole tree leaves one piece at each leaf. The spanning tree's
    paths link the pieces again for at most its weight, so if it is cheaper, the whole tree was not
    optimal. For a tie, the paths must still exist and avoid a target edge. They may pass through a
    target vertex: one path gives it only two edges, and two that met there could be made cheaper.
    See observation 2.
    """
    state = tree.state[0]
    nodes = tree.nodes
    leaf_count = 0
    tree_weight = 0
    last_linked = 0
    for index in range(state.size):
        node = nodes[index]
        node.link = -1
        if index > 0:
            tree_weight += node.weight
        if node.degree == 1:
            node.link_length = INFINITY
            leaf_count += 1
            last_linked = index
        else:
            node.link_length = -1
    uses_only_bounds = tree.near.vertices.shape[1] == 0
    if leaf_count < 3 or uses_only_bounds:  # With two leaves, `has_shortcut` has made this test.
        return False

    # This is Prim's algorithm.
    spanning_weight = 0
    for _ in range(leaf_count - 1):
        nodes[last_linked].link_length = -1
        nearest = -1
        for index in range(state.size):
            node = nodes[index]
            if node.link_length >= 0:
                coded = tree.coded_distances[max(index, last_linked), min(index, last_linked)]
                distance = coded >> 1
                if distance < node.link_length:
                    node.link_length = distance
                    node.link = last_linked
                if nearest < 0 or node.link_length < nodes[nearest].link_length:
                    nearest = index
        spanning_weight += nodes[nearest].link_length
        last_linked = nearest
        if spanning_weight > tree_weight:
            return False

    state.value = spanning_weight
    state.against = tree_weight
    if spanning_weight < tree_weight:
        return True
    for index in range(state.size):
        link = nodes[index].link
        if link >= 0:
            distance = tree.coded_distances[max(index, link), min(index, link)] >> 1
            start = nodes[index].vertex
            goal = nodes[link].vertex
            if not confirm_path(net, start, goal, distance, state.target_edge, -1):
                return False
    return True

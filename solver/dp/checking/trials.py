"""The ways in which one graph is put to a DP. A correct DP gives the same answer in all of them."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass

from solver.decomposition.options import DECOMPOSITION_TABLE
from solver.dp.checking.small_graphs import SmallGraph
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import PLAIN_PRESET, Options, Value

_SHAPE_OPTIONS = [
    option for option in DECOMPOSITION_TABLE.options.values() if option.section == "Shape"
]

Switches = tuple[tuple[str, Value], ...]  # the shape options that differ from the plain ones


@dataclass(frozen=True)
class Trial:
    """A trial is all that one run of the DP depends on."""

    graph: SmallGraph
    tree: TreeDecomposition
    root: int = 0  # this counts round the bags that the switches leave, so any number will do
    switches: Switches = ()
    is_turned: bool = False  # whether each edge comes with its ends swapped

    @property
    def graph_as_given(self) -> SmallGraph:
        return self.graph.turned() if self.is_turned else self.graph

    def instance(self) -> InstanceData:
        """Return the graph with its decomposition, as a file would give them."""
        graph = self.graph_as_given.as_graph()
        return InstanceData(
            graph, "smallest example", decomposition=self.tree, lacks_terminals=True
        )

    def options(self, root: int) -> Options:
        """Return a value for every option. `root` is the number of a bag, from 1."""
        chosen = {"decomposition": "given", "root": root, **dict(self.switches)}
        return DECOMPOSITION_TABLE.combined(PLAIN_PRESET, chosen)


def plain_trial(graph: SmallGraph) -> Trial:
    """Return the trial that others are compared with. Its bags form a path, so it has no join.

    It introduces the vertices in their order, and keeps each until its last neighbour has come.
    """
    last_needed = [max({vertex} | around) for vertex, around in enumerate(graph.neighbours())]
    bags = [
        [vertex for vertex in range(newest + 1) if last_needed[vertex] >= newest]
        for newest in range(len(graph))
    ]
    tree = TreeDecomposition.of(bags, itertools.pairwise(range(len(bags))))
    return Trial(graph, tree, root=len(bags) - 1)


def varied_trials(graph: SmallGraph, chance: random.Random) -> Iterator[Trial]:
    """Yield trials without end, with the kinds of decomposition in turn."""
    plain = plain_trial(graph)
    yield Trial(graph, plain.tree, plain.root, is_turned=True)
    while True:
        yield Trial(graph, _split(graph, chance), is_turned=_tosses(chance))
        yield _at_random(graph, _by_elimination(graph, chance), chance)
        # Edges come as late as they can, unless this switch moves them below the join.
        yield Trial(graph, _split(graph, chance), switches=(("edge-placement", True),))
        yield _at_random(graph, _padded(_by_elimination(graph, chance), chance), chance)


def _tosses(chance: random.Random) -> bool:
    return chance.random() < 0.5


def _at_random(graph: SmallGraph, tree: TreeDecomposition, chance: random.Random) -> Trial:
    """Draw a root, a direction and some switches. Few are on, as they tend to remove joins."""
    switches = tuple(
        (option.name, chance.choice(option.values[1:]))
        for option in _SHAPE_OPTIONS
        if chance.random() < 0.3
    )
    return Trial(graph, tree, chance.randrange(2 * len(tree.bags)), switches, _tosses(chance))


def _split(graph: SmallGraph, chance: random.Random) -> TreeDecomposition:
    """Make a root bag with a branch for each part that is left when that bag is taken out.

    The branches meet on the whole root bag, after each has seen edges to its own part. That gives
    a join the most different states to merge.
    """
    neighbours = graph.neighbours()
    separator: set[int] = set()
    parts: list[set[int]] = [set() for _ in range(chance.choice((2, 2, 3)))]
    for turn, vertex in enumerate(chance.sample(range(len(graph)), len(graph))):
        touched = [part for part in parts if part & neighbours[vertex]]
        is_early = turn < len(parts)  # each part needs a first vertex that touches no other
        if not touched:
            min(parts, key=len).add(vertex)
        elif len(touched) == 1 and not is_early and _tosses(chance):
            touched[0].add(vertex)
        else:
            separator.add(vertex)
    chance.shuffle(parts)
    bags = [separator, *(separator | part for part in parts)]
    return TreeDecomposition.of(bags, [(0, branch) for branch in range(1, len(bags))])


def _by_elimination(graph: SmallGraph, chance: random.Random) -> TreeDecomposition:
    """Eliminate the vertices in a random order. Each gives a bag with its neighbours then."""
    neighbours = graph.neighbours()
    order = chance.sample(range(len(graph)), len(graph))
    bags = []
    links = []
    for turn, vertex in enumerate(order):
        around = neighbours[vertex]
        bags.append({vertex} | around)
        for other in around:
            neighbours[other] = (neighbours[other] | around) - {vertex, other}
        if around:
            links.append((turn, min(map(order.index, around))))
        elif turn < len(order) - 1:
            links.append((turn, chance.randrange(turn + 1, len(order))))
    return TreeDecomposition.of(bags, links)


def _padded(tree: TreeDecomposition, chance: random.Random) -> TreeDecomposition:
    """Hang two redundant bags on the tree: a copy of a largest bag, and a part of any bag."""
    count = len(tree.bags)
    largest = max(range(count), key=lambda bag: len(tree.bags[bag]))
    other = chance.randrange(count)
    part = [vertex for vertex in tree.bags[other] if _tosses(chance)]
    bags = [*tree.bags, tree.bags[largest], part]
    return TreeDecomposition.of(bags, [*tree.links, (largest, count), (other, count + 1)])

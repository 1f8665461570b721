"""Changes to a tree decomposition that make its joins fewer or smaller, whatever the root.

Seen from one bag, each neighbour is the start of a branch. The vertices that the two bags share are
the branch's separator. A bag with three neighbours or more needs a join. Every bag that is added
here is a subset of an old one, so the width never grows.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.1, 3.3 and 3.4.
"""

import heapq
from collections import deque
from itertools import combinations, islice

from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options

RESTRUCTURING = ("simplify", "branch-relocation", "join-minimization")

Bag = frozenset[int]

# These keep the work linear where one bag has thousands of neighbours.
_MOST_TARGETS = 24
_MOST_COMPARED = 32


def restructure(decomposition: TreeDecomposition, options: Options) -> TreeDecomposition:
    """Make the changes that the options ask for. Old bags keep their order, and new ones follow."""
    if not any(options[name] for name in RESTRUCTURING):
        return decomposition
    tree = _Tree(decomposition)
    if options["simplify"]:
        tree.absorb_subsets()
    if options["branch-relocation"]:
        tree.relocate_branches()
    if options["join-minimization"]:
        tree.minimize_joins()
    if options["simplify"]:
        tree.add_intersections()
    return tree.finish()


class _Tree:
    """This is a tree decomposition that can be changed in place."""

    def __init__(self, decomposition: TreeDecomposition) -> None:
        self._original = decomposition.bags
        self._bags: list[Bag] = list(map(frozenset, decomposition.bags))
        # Dictionaries serve as sets that keep their order, so the result is repeatable.
        self._neighbours = list(map(dict.fromkeys, decomposition.neighbours()))
        self._absorbed: set[int] = set()
        self._moved: dict[int, int] = {}  # for each relocated branch, the bag that it hangs from

    def _unlink(self, bag: int, other: int) -> None:
        del self._neighbours[bag][other]
        del self._neighbours[other][bag]

    def _has_join(self, bag: int) -> bool:
        return len(self._neighbours[bag]) > 2

    def _relink(self, branch: int, old: int, new: int) -> None:
        """Take a branch from one bag, and hang it from another."""
        neighbours = self._neighbours
        self._unlink(branch, old)
        neighbours[branch][new] = None
        neighbours[new][branch] = None
        # The link that a relocation made is drawn differently, so its mark has to follow it.
        if self._moved.get(branch) == old:
            self._moved[branch] = new
        if self._moved.get(old) == branch:
            self._moved[old] = new if old in neighbours[new] else old

    def _insert(self, vertices: Bag, bag: int, branches: list[int]) -> int:
        """Put a new bag between `bag` and these neighbours of it, and return its number."""
        new = len(self._bags)
        self._bags.append(vertices)
        self._neighbours.append({bag: None})
        self._neighbours[bag][new] = None
        for branch in branches:
            self._relink(branch, bag, new)
        return new

    def absorb_subsets(self) -> None:
        """Merge each bag that lies within a neighbour into it. It only ties the tree down."""
        bags = self._bags
        for bag in range(len(bags)):
            waiting = list(self._neighbours[bag])
            while waiting:
                other = waiting.pop()
                if not bags[other] <= bags[bag]:
                    continue
                self._unlink(other, bag)
                self._absorbed.add(other)
                for branch in list(self._neighbours[other]):
                    self._relink(branch, other, bag)
                    waiting.append(branch)  # it may lie within the bag too

    def relocate_branches(self) -> None:
        """Move branches from large bags with a join to smaller ones, the largest bags first.

        A branch may hang from any bag outside it that holds its separator. The bags of each vertex
        stay connected, because only the separator's vertices occur on both sides of the link.
        """
        bags = self._bags
        neighbours = self._neighbours
        with_joins = [bag for bag in range(len(bags)) if self._has_join(bag)]
        for bag in sorted(with_joins, key=lambda bag: -len(bags[bag])):
            first_few = list(islice(neighbours[bag], _MOST_TARGETS))
            for branch in list(neighbours[bag]):
                if not self._has_join(bag):
                    break
                starts = [
                    other for other in first_few if other != branch and other in neighbours[bag]
                ]
                host = self._best_host(bag, bags[bag] & bags[branch], starts)
                if host != bag:
                    self._relink(branch, bag, host)
                    self._moved[branch] = host

    def _best_host(self, bag: int, separator: Bag, starts: list[int]) -> int:
        """Return the smallest nearby bag that holds the separator, which may be `bag` itself.

        Of bags that are equally small, the one with the fewest other neighbours is best.
        """
        bags = self._bags
        neighbours = self._neighbours
        best = bag
        best_rank = (len(bags[bag]), len(neighbours[bag]) - 1)
        # This is a breadth-first search. Each bag is listed with the one that it was reached from.
        found = [(other, bag) for other in starts if separator <= bags[other]]
        for host, previous in islice(found, _MOST_TARGETS):
            rank = (len(bags[host]), len(neighbours[host]))
            if rank < best_rank:
                best = host
                best_rank = rank
            for other in islice(neighbours[host], _MOST_TARGETS):
                if other != previous and separator <= bags[other]:
                    found.append((other, host))
        return best

    def minimize_joins(self) -> None:
        """Let branches meet in a new bag that holds only their separators."""
        for bag in range(len(self._bags)):
            if self._has_join(bag):
                separators = self._gather_equals(bag)
                self._pair_up(bag, separators)

    def _gather_equals(self, bag: int) -> dict[int, Bag]:
        """Let the branches with one separator meet in a bag of it. Return each one's separator."""
        own = self._bags[bag]
        by_separator: dict[Bag, list[int]] = {}
        for branch in self._neighbours[bag]:
            by_separator.setdefault(own & self._bags[branch], []).append(branch)
        separators = {}
        for separator, branches in by_separator.items():
            if len(branches) > 1 and separator != own:
                are_all = len(branches) == len(self._neighbours[bag])
                branches = [self._insert(separator, bag, branches)]
                if are_all:
                    return {}  # the bag has become a leaf
            separators.update(dict.fromkeys(branches, separator))
        return separators

    def _pair_up(self, bag: int, separators: dict[int, Bag]) -> None:
        """Join the two branches whose separators have the smallest union, again and again.

        It ends when no union is smaller than the bag, or when the bag has no join left.
        """

        def pair_of(a: int, b: int) -> tuple[int, int, int]:
            return len(separators[a] | separators[b]), a, b

        by_size = sorted(separators, key=lambda branch: len(separators[branch]))
        compared = by_size[:_MOST_COMPARED]
        waiting = deque(by_size[_MOST_COMPARED:])
        pairs = [pair_of(a, b) for a, b in combinations(compared, 2)]
        heapq.heapify(pairs)
        while pairs and self._has_join(bag):
            size, a, b = heapq.heappop(pairs)
            if size >= len(self._bags[bag]):
                break
            if a not in compared or b not in compared:
                continue  # one of the two has been joined already
            union = separators[a] | separators[b]
            joined = self._insert(union, bag, [a, b])
            separators[joined] = union
            compared = [branch for branch in compared if branch not in (a, b)]
            newcomers = [joined, waiting.popleft()] if waiting else [joined]
            for newcomer in newcomers:
                for other in compared:
                    heapq.heappush(pairs, pair_of(other, newcomer))
                compared.append(newcomer)

    def add_intersections(self) -> None:
        """Make a bag of each separator, so that it can be the root.

        The nice form passes through the separator anyway, so this costs nothing.
        """
        bags = self._bags
        for bag in range(len(bags)):
            earlier = [other for other in self._neighbours[bag] if other < bag]
            for other in earlier:
                separator = bags[bag] & bags[other]
                if separator != bags[bag] and separator != bags[other]:
                    self._insert(separator, bag, [other])

    def finish(self) -> TreeDecomposition:
        """Return the decomposition, with the bags numbered anew."""
        kept = [bag for bag in range(len(self._bags)) if bag not in self._absorbed]
        number = {bag: index for index, bag in enumerate(kept)}
        old_count = len(self._original)
        bags = tuple(
            self._original[bag] if bag < old_count else tuple(sorted(self._bags[bag]))
            for bag in kept
        )
        links = tuple((number[a], number[b]) for a in kept for b in self._neighbours[a] if a < b)
        return TreeDecomposition(
            bags,
            links,
            added=range(old_count - len(self._absorbed), len(kept)),
            moved=tuple((number[a], number[b]) for a, b in self._moved.items() if a != b),
        )

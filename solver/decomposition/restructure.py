"""Changes to a tree decomposition that make its joins fewer or smaller, whatever the root.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.1, 3.3 and 3.4. Every bag
that is added is a subset of an old one, so the width never grows.
"""

import heapq
from itertools import combinations, islice

from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options

RESTRUCTURING = ("simplify", "branch-relocation", "join-minimization")

Bag = frozenset[int]

# These keep the work linear where one bag has thousands of neighbours.
_MOST_TARGETS = 24
_MOST_COMPARED = 32


def restructure(decomposition: TreeDecomposition, options: Options) -> TreeDecomposition:
    """The bags that remain keep their order, and the added ones follow."""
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
    def __init__(self, decomposition: TreeDecomposition) -> None:
        self._original = decomposition.bags
        self._bags: list[Bag] = list(map(frozenset, decomposition.bags))
        # Dictionaries serve as sets that keep their order, so the result is repeatable.
        self._neighbours = list(map(dict.fromkeys, decomposition.neighbours()))
        self._absorbed: set[int] = set()
        self._moved: dict[int, int] = {}

    def _relink(self, branch: int, old: int, new: int) -> None:
        neighbours = self._neighbours
        del neighbours[branch][old], neighbours[old][branch]
        neighbours[branch][new] = neighbours[new][branch] = None
        if self._moved.get(branch) == old:
            self._moved[branch] = new
        if self._moved.get(old) == branch:
            self._moved[old] = new if old in neighbours[new] else old

    def _insert(self, vertices: Bag, bag: int, branches: list[int]) -> int:
        """A new bag between `bag` and these neighbours of it."""
        new = len(self._bags)
        self._bags.append(vertices)
        self._neighbours.append({bag: None})
        self._neighbours[bag][new] = None
        for branch in branches:
            self._relink(branch, bag, new)
        return new

    def absorb_subsets(self) -> None:
        """A bag that lies within a neighbour adds nothing, and only ties the tree down."""
        bags, neighbours = self._bags, self._neighbours
        for bag in range(len(bags)):
            # What a bag takes over may be a subset of it in turn.
            waiting = list(neighbours[bag])
            while waiting:
                other = waiting.pop()
                if bags[other] <= bags[bag]:
                    del neighbours[other][bag], neighbours[bag][other]
                    waiting += (branches := list(neighbours[other]))
                    for branch in branches:
                        self._relink(branch, other, bag)
                    self._absorbed.add(other)

    def relocate_branches(self) -> None:
        """A branch may hang from any bag that holds its separator. Prefer a smaller one."""
        bags, neighbours = self._bags, self._neighbours
        crowded = [bag for bag, around in enumerate(neighbours) if len(around) > 2]
        for bag in sorted(crowded, key=lambda bag: -len(bags[bag])):
            first_few = list(islice(neighbours[bag], _MOST_TARGETS))
            for branch in list(neighbours[bag]):
                if len(neighbours[bag]) <= 2:
                    break
                starts = [
                    other for other in first_few if other != branch and other in neighbours[bag]
                ]
                target = self._better_host(bag, bags[bag] & bags[branch], starts)
                if target != bag:
                    self._relink(branch, bag, target)
                    self._moved[branch] = target

    def _better_host(self, bag: int, separator: Bag, starts: list[int]) -> int:
        """The smallest nearby bag with the separator; among equals, the one of least degree."""
        bags, neighbours = self._bags, self._neighbours
        best, least = bag, (len(bags[bag]), len(neighbours[bag]) - 1)
        found = [(other, bag) for other in starts if separator <= bags[other]]
        for host, previous in islice(found, _MOST_TARGETS):
            if (key := (len(bags[host]), len(neighbours[host]))) < least:
                best, least = host, key
            for other in islice(neighbours[host], _MOST_TARGETS):
                if other != previous and separator <= bags[other]:
                    found.append((other, host))
        return best

    def minimize_joins(self) -> None:
        """Let two neighbours meet in a bag of just the vertices that they share with this one."""
        for bag in range(len(self._bags)):
            if len(self._neighbours[bag]) > 2:
                self._pair_up(bag, self._gather_equals(bag))

    def _gather_equals(self, bag: int) -> dict[int, Bag]:
        """Neighbours with the same separator meet first. Returns each neighbour's separator."""
        own, by_separator = self._bags[bag], dict[Bag, list[int]]()
        for branch in self._neighbours[bag]:
            by_separator.setdefault(own & self._bags[branch], []).append(branch)
        separators = {}
        for separator, branches in by_separator.items():
            if len(branches) > 1 and separator != own:
                if len(branches) == len(self._neighbours[bag]):
                    self._insert(separator, bag, branches)
                    return {}
                branches = [self._insert(separator, bag, branches)]
            separators.update(dict.fromkeys(branches, separator))
        return separators

    def _pair_up(self, bag: int, separators: dict[int, Bag]) -> None:
        size = len(self._bags[bag])
        compared = sorted(separators, key=lambda branch: len(separators[branch]))
        waiting, compared = compared[: _MOST_COMPARED - 1 : -1], compared[:_MOST_COMPARED]
        pairs = [(len(separators[a] | separators[b]), a, b) for a, b in combinations(compared, 2)]
        heapq.heapify(pairs)
        while pairs and pairs[0][0] < size and len(self._neighbours[bag]) > 2:
            _, a, b = heapq.heappop(pairs)
            if a in compared and b in compared:
                union = separators[a] | separators[b]
                new = self._insert(union, bag, [a, b])
                separators[new] = union
                compared = [branch for branch in compared if branch not in (a, b)]
                for fresh in [new, waiting.pop()] if waiting else [new]:
                    for other in compared:
                        heapq.heappush(
                            pairs, (len(separators[fresh] | separators[other]), other, fresh)
                        )
                    compared.append(fresh)

    def add_intersections(self) -> None:
        """The nice form passes through each separator anyway. As a bag, it can be the root."""
        bags = self._bags
        for bag in range(len(bags)):
            for other in [other for other in self._neighbours[bag] if other < bag]:
                separator = bags[bag] & bags[other]
                if len(separator) < min(len(bags[bag]), len(bags[other])):
                    self._insert(separator, bag, [other])

    def finish(self) -> TreeDecomposition:
        kept = [bag for bag in range(len(self._bags)) if bag not in self._absorbed]
        number, old = {bag: index for index, bag in enumerate(kept)}, len(self._original)
        return TreeDecomposition(
            tuple(self._original[b] if b < old else tuple(sorted(self._bags[b])) for b in kept),
            tuple((number[a], number[b]) for a in kept for b in self._neighbours[a] if a < b),
            added=range(old - len(self._absorbed), len(kept)),
            moved=tuple((number[a], number[b]) for a, b in self._moved.items() if a != b),
        )

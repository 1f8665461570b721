"""Representations of a partition. The steps are written once, against `Partitions`.

A representation is a NamedTuple whose methods numba can compile, and a partition is one 64-bit
word that equals another exactly if the partitions are equal. A slot that is not used counts
as a block of its own, so introducing a vertex changes no partition.
"""

from typing import Any, Protocol

from solver.runtime.jit import allow_method

Word = Any  # numpy.uint64


class Partitions(Protocol):
    def singletons(self) -> Word:
        """Every slot in a block of its own."""

    def same_block(self, partition: Word, a: int, b: int) -> bool: ...

    def is_alone(self, partition: Word, slot: int) -> bool: ...

    def connect(self, partition: Word, a: int, b: int) -> Word:
        """Merge the blocks of `a` and `b`."""

    def isolate(self, partition: Word, slot: int) -> Word:
        """Take the slot out of its block."""

    def merge(self, left: Word, right: Word) -> Word:
        """The finest partition that both refine."""

    def refines(self, finer: Word, coarser: Word) -> bool:
        """Whether each block of `finer` lies within a block of `coarser`."""

    def connections(self, partition: Word) -> int:
        """The number of slots less the number of blocks."""

    def share_a_pair(self, left: Word, right: Word) -> bool:
        """A quick look for two slots that both connect. It may miss them, but invents none."""

    def is_full(self) -> bool:
        """Whether it has run out of room for partitions, so that recent results are void."""

    def leaders(self, partition: Word) -> Word:
        """Four bits for each slot, naming the lowest slot of its block."""


for _name, _method in vars(Partitions).items():
    if not _name.startswith("_"):
        allow_method(_method)

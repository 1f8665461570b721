"""These are the ways to store a partition. The DP's steps are written once, against `Partitions`.

A partition splits the slots of a bag into *blocks*, where a *slot* is a vertex's number within the
bag. A slot that is not used counts as a block of its own, so introducing a vertex changes no
partition.

A *representation* is a NamedTuple whose methods numba can compile. In each, a partition is one
64-bit word, and two words are equal exactly if their partitions are.
"""

from typing import Protocol

from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import allow_method


class Partitions(Protocol):
    """These are the operations that a representation offers to the kernels."""

    def singletons(self) -> Word:
        """Return the partition that has every slot in a block of its own."""

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        """Say whether the slots `a` and `b` are in one block."""

    def is_alone(self, partition: Word, slot: int) -> bool:
        """Say whether the slot is the only one in its block."""

    def connect(self, partition: Word, a: int, b: int) -> Word:
        """Merge the blocks of the slots `a` and `b`."""

    def isolate(self, partition: Word, slot: int) -> Word:
        """Take the slot out of its block, into a block of its own."""

    def merge(self, left: Word, right: Word) -> Word:
        """Return the partition that connects all that either side connects."""

    def refines(self, finer: Word, coarser: Word) -> bool:
        """Say whether each block of `finer` lies within a block of `coarser`."""

    def connections(self, partition: Word) -> int:
        """Return the number of slots less the number of blocks."""

    def share_a_pair(self, left: Word, right: Word) -> bool:
        """Look quickly for two slots that both sides connect. A no may be wrong, but not a yes."""

    def is_full(self) -> bool:
        """Say whether the room for partitions has run out, so that recent results are not valid."""

    def leaders(self, partition: Word) -> Word:
        """Return the partition in the form of `packed_partitions.py`."""


for _name, _method in vars(Partitions).items():
    if not _name.startswith("_"):
        allow_method(_method)

"""How kernels add weights without overflowing their 64 bits.

All the weights of a graph together are less than `INFINITY`, which is half of what a word holds.
The readers see to that, and the reductions keep it so. Hence:

- A sum of distinct edges, such as a path or a tree, is less than `INFINITY`. So is a lower bound
  on the optimum. Twice such a sum, plus one, still fits a word.
- Such a sum may be added to one more number that is at most `INFINITY`.
- Any longer sum may count an edge many times, and must be made with `capped_sum`.
"""

from solver.runtime.jit import helper

INFINITY = 2**62


@helper
def capped_sum(first: int, second: int) -> int:
    """Add two numbers, but stop at `INFINITY`. The first must be between 0 and `INFINITY`.

    No tree weighs as much as the cap, so comparing with a tree gives the same answer either way.
    """
    return first + min(second, INFINITY - first)

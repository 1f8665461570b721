"""The terminal DP builds trees for ever larger subsets of the terminals.

Start with `search`, which gives the recurrence and runs it. See Iwata and Shigemura,
"Separator-based Pruned Dynamic Programming for Steiner Tree".
"""

KERNEL_FAMILY = "terminaldp"  # see solver/runtime/kernel_cache.py

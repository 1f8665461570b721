"""This package bounds the optimum: good trees bound it from above, and dual ascent from below."""

KERNEL_FAMILY = "reductions"  # see solver/runtime/kernel_cache.py

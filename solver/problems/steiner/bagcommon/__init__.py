"""This package holds what the two engines of the bag DP have in common.

An engine takes a queue of instructions (`instructions.py`) and makes tables (`tables.py`). The
plain-Python engine is in `reference/`, and the compiled one is in `bagdp/`.
"""

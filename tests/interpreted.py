"""Private copies of the reductions and the terminal DP, which run as plain Python.

They need no compiling, so a test can break a rule in one and see what notices. Their sums are
numpy's, which can report an overflow, where a compiled kernel wraps round in silence.
"""

import builtins
import importlib.util
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np

_COPIED = (
    "solver.runtime.heap",
    "solver.runtime.sums",
    "solver.problems.steiner.bounds.",
    "solver.problems.steiner.network.",
    "solver.problems.steiner.reductions.",
    "solver.problems.steiner.terminaldp.",
)


def _unchanged(function):
    return function


_PLAIN_JIT = SimpleNamespace(
    kernel=_unchanged,
    routine=_unchanged,
    helper=_unchanged,
    is_raised=lambda flag: bool(flag[0]),
    bit_count=lambda word: int(word).bit_count(),
    highest_bit=lambda word: int(word).bit_length() - 1,
    lowest_bit=lambda word: (int(word) & -int(word)).bit_length() - 1,
)


def _field(name, kind):
    """Make a record's field an attribute, which is widened as numba would widen it."""
    widen = bool if kind == np.bool_ else np.int64
    return property(
        lambda record: widen(record[name]),
        lambda record, value: record.__setitem__(name, value),
    )


def _record_type(fields, align=False):
    plain = np.dtype(fields, align=align)
    attributes = {name: _field(name, plain[name]) for name in plain.names}
    return np.dtype((type("Record", (np.void,), attributes), plain))


class Interpreted:
    """A function that imports the copies by name. `edits` maps a module to (old, new) text."""

    def __init__(self, edits=None):
        self._edits = edits or {}
        self._modules = {}

    def __call__(self, name):
        if name not in self._modules:
            self._modules[name] = self._copy(name)
        return self._modules[name]

    def _copy(self, name):
        path = importlib.util.find_spec(name).origin
        source = Path(path).read_text(encoding="utf-8").replace("np.dtype(", "record_type(")
        if name in self._edits:
            old, new = self._edits[name]
            if source.count(old) != 1:
                raise LookupError(f"{name} no longer has exactly one {old!r}")
            source = source.replace(old, new)
        module = ModuleType(name)
        module.record_type = _record_type
        module.__builtins__ = vars(builtins) | {"__import__": self._import}
        exec(compile(source, path, "exec"), vars(module))
        return module

    def _import(self, name, *arguments):
        if name == "solver.runtime.jit":
            return _PLAIN_JIT
        return self(name) if name.startswith(_COPIED) else __import__(name, *arguments)

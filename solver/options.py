"""Every option, once. The flags, the options panel and the property tests are made from this."""

import difflib
import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError

Value = str | int | bool | Path
Options = Mapping[str, Value]


@dataclass(frozen=True)
class Option:
    """The first of `values` is the plain choice, which the `classic` preset makes."""

    name: str
    section: str
    values: tuple[Value, ...]
    about: str
    also: str = ""  # what it takes besides `values`

    @property
    def is_switch(self) -> bool:
        return self.values == (False, True)

    @property
    def choices(self) -> str:
        return ", ".join(map(str, self.values)) + (f", or {self.also}" if self.also else "")


_TABLE = (
    Option(
        "decomposition",
        "Decomposition",
        ("min-degree", "min-fill", "portfolio", "auto"),
        "How the tree decomposition is found: by eliminating the vertex with the fewest "
        "neighbours or the least fill, or by goatd's portfolio of heuristics. "
        "auto tries more of them the dearer the solve looks, and keeps the cheapest.",
        also="given (the one in the file) or the path of a .td file",
    ),
    Option(
        "root",
        "Decomposition",
        ("first", "best"),
        "The bag at the top of the nice decomposition: bag 1, or the one with the least "
        "joincost. Every root gives the same optimum, but not for the same work.",
        also="a bag number, from 1",
    ),
    Option(
        "representation",
        "Tables",
        ("union-find", "sets"),
        "How a row stores its partition. union-find packs it into one machine word for the "
        "compiled kernels; sets is the slow plain-Python engine that reads like the recurrences.",
    ),
    Option(
        "table-reduction",
        "Tables",
        ("none", "always", "large"),
        "Drops rows whose cut vectors are sums of cheaper rows', which leaves at most 2^(k-1) "
        "rows for k used vertices. large does so only where there are more rows than that.",
    ),
)
OPTIONS = {option.name: option for option in _TABLE}


@dataclass(frozen=True)
class Preset:
    about: str
    options: Options


_CLASSIC = {option.name: option.values[0] for option in _TABLE}
_RANK = _CLASSIC | {"table-reduction": "large"}
PRESETS = {
    "classic": Preset("The textbook DP: min-degree, first root, no table reduction.", _CLASSIC),
    "rank": Preset("classic with rank-based reduction of large tables.", _RANK),
    "auto": Preset(
        "Whatever solves the instance fastest.",
        _RANK | {"decomposition": "auto", "root": "best", "table-reduction": "always"},
    ),
}
DEFAULT_PRESET = "auto"


def resolve(preset: str = DEFAULT_PRESET, overrides: Mapping[str, object] | None = None) -> Options:
    """A value for every option: the preset's, unless overridden. None does not override."""
    if preset not in PRESETS:
        raise InputError(f"unknown preset {preset!r}; choose from {', '.join(PRESETS)}")
    options = dict(PRESETS[preset].options)
    for keyword, value in (overrides or {}).items():
        name = keyword.replace("_", "-")
        if name not in OPTIONS:
            close = difflib.get_close_matches(name, OPTIONS, n=1)
            hint = f"; did you mean {close[0].replace('-', '_')!r}?" if close else ""
            raise InputError(f"unknown option {keyword!r}{hint}")
        if value is not None:
            options[name] = _checked(OPTIONS[name], value)
    return options


def _checked(option: Option, value: object) -> Value:
    for known in option.values:
        if type(value) is type(known) and value == known:
            return known
    if option.name == "root" and not isinstance(value, bool):
        is_numeral = isinstance(value, str) and value.isdecimal() and len(value) < 20
        if (is_numeral or isinstance(value, numbers.Integral)) and int(str(value)) >= 1:
            return int(str(value))
    if option.name == "decomposition" and isinstance(value, str | os.PathLike):
        if value == "given":
            return "given"
        path = Path(value)
        if ".td" in path.suffixes or os.path.isfile(path):  # noqa: PTH113 (never raises)
            return path
    raise InputError(f"{option.name} cannot be {value!r}; choose from {option.choices}")

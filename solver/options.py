"""What an option is, and a table of them. Flags, panels and property tests are made from tables.

The options themselves are listed where they take effect: those of every problem in
`decomposition/options.py`, and a problem's own with that problem.
"""

import difflib
import numbers
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from solver.errors import InputError

Value = str | int | bool | Path
Options = Mapping[str, Value]

DEFAULT_PRESET = "auto"  # every problem has these three
WINDOW_PRESET = "tuned"  # so that a class sees its own graph
PLAIN_PRESET = "classic"


@dataclass(frozen=True)
class Option:
    """The first of an option's `values` is the plain choice, which the preset `classic` makes."""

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
        listed = ", ".join(map(str, self.values))
        return f"{listed}, or {self.also}" if self.also else listed


def switch(name: str, section: str, about: str) -> Option:
    """Make an option that is off or on."""
    return Option(name, section, (False, True), about)


@dataclass(frozen=True)
class Preset:
    """A preset has a value for every option of its table."""

    about: str
    options: Options


class OptionTable:
    """The options of one problem, and its presets. Each is found by its name."""

    def __init__(self, options: Iterable[Option], presets: Mapping[str, Preset]) -> None:
        self.options = {option.name: option for option in options}
        self.presets = presets

    def conflicts(self, options: Options) -> dict[str, str]:
        """Return the options whose values cannot work with the others, each with the reason."""
        return {}

    def resolve(
        self, preset: str = DEFAULT_PRESET, overrides: Mapping[str, object] | None = None
    ) -> Options:
        """Return the preset's value for every option that is not overridden.

        An override of None leaves the option as it is.
        """
        if preset not in self.presets:
            raise InputError(f"unknown preset {preset!r}; choose from {', '.join(self.presets)}")
        chosen: dict[str, Value] = {}
        for keyword, value in (overrides or {}).items():
            option = self._option_called(keyword)
            if value is not None:
                chosen[option.name] = checked_value(option, value)
        options = self.combined(preset, chosen)
        if reasons := self.conflicts(options):
            first, *others = reasons
            message = reasons[first]
            if others:
                message += "; nor can " + ", ".join(setting(name, options[name]) for name in others)
            raise InputError(message)
        return options

    def combined(self, preset: str, chosen: Options) -> Options:
        """Return a preset's options with those that the user has chosen."""
        return {**self.presets[preset].options, **chosen}

    def _option_called(self, keyword: str) -> Option:
        name = keyword.replace("_", "-")
        if name in self.options:
            return self.options[name]
        close = difflib.get_close_matches(name, self.options, n=1)
        hint = f"; did you mean {close[0].replace('-', '_')!r}?" if close else ""
        raise InputError(f"unknown option {keyword!r}{hint}")


def plain_values(options: Iterable[Option]) -> dict[str, Value]:
    """Return the plain choice of each option."""
    return {option.name: option.values[0] for option in options}


def setting(name: str, value: Value) -> str:
    """Write an option with its value, for a message."""
    return name if value is True else f"{name} {value}"


def checked_value(option: Option, value: object) -> Value:
    """Return the value in the form that the solver uses, or say what the option can be."""
    for known in option.values:
        if type(value) is type(known) and value == known:
            return known
    if option.name == "root" and _is_bag_number(value):
        return int(str(value))
    if option.name == "decomposition" and isinstance(value, str | os.PathLike):
        if value == "given":
            return "given"
        path = Path(value)
        if ".td" in path.suffixes or os.path.isfile(path):  # noqa: PTH113 (never raises)
            return path
    raise InputError(f"{option.name} cannot be {value!r}; choose from {option.choices}")


def _is_bag_number(value: object) -> bool:
    is_numeral = isinstance(value, str) and value.isdecimal() and len(value) < 20
    is_integer = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return (is_numeral or is_integer) and int(str(value)) >= 1

"""Reads `--vary`, and makes a run for each combination of the varied values."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from explorer.sweep.runs import ALL, SweepRun
from solver.errors import InputError
from solver.options import OptionTable, Value, checked_value
from solver.problems.registry import DEFAULT_DRIVER

Variations = Mapping[str, list[Value]]

_SWITCH_WORDS = {"true": True, "on": True, "false": False, "off": False}


def parse_variations(texts: Sequence[str], problem: str, table: OptionTable) -> Variations:
    """Return the values of each varied name. A text is `NAME=a,b` or `NAME=all`."""
    varied: dict[str, list[Value]] = {}
    for text in texts:
        name, _, words = text.partition("=")
        name = name.strip().replace("_", "-")
        if name not in (*table.options, "preset") or not words:
            raise InputError(
                f"cannot vary {text!r}: write NAME=VALUE,VALUE or NAME=all, where NAME is preset "
                f"or one of '{_listing_command(problem)}'"
            )
        for word in words.split(","):
            varied.setdefault(name, []).extend(_values(name, word.strip(), table))
    return {name: _without_repeats(values) for name, values in varied.items()}


def varied_runs(base: SweepRun, varied: Variations) -> Iterator[SweepRun]:
    """Yield the base run under each combination of the varied values."""
    for values in itertools.product(*varied.values()):
        chosen = dict(zip(varied, values, strict=True))
        preset = str(chosen.pop("preset", base.preset))
        yield replace(base, preset=preset, overrides={**base.overrides, **chosen})


def _listing_command(problem: str) -> str:
    if problem == DEFAULT_DRIVER.name:
        return "bagwise options"
    return f"bagwise options --problem {problem}"


def _values(name: str, word: str, table: OptionTable) -> list[Value]:
    """Return the values that one word stands for."""
    if name == "preset":
        if word == ALL:
            return list(table.presets)
        table.resolve(word)  # which refuses an unknown preset
        return [word]

    option = table.options[name]
    if word == ALL:
        # The roots are not known before the graph has been decomposed.
        return [ALL] if name == "root" else list(option.values)
    if not option.is_switch:
        return [checked_value(option, word)]
    if word.lower() not in _SWITCH_WORDS:
        raise InputError(f"{name} cannot be {word!r}; choose from on, off, all")
    return [_SWITCH_WORDS[word.lower()]]


def _without_repeats(values: list[Value]) -> list[Value]:
    return [ALL] if ALL in values else list(dict.fromkeys(values))

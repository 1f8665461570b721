"""`bagwise options`."""

import json
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout

from solver.options import OptionTable
from solver.problems.registry import driver_for

_WIDTH = 96
_INDENT = "    "


def list_options(arguments: Namespace) -> None:
    """Print a problem's options and presets."""
    with redirect_stdout(sys.stderr):  # a student's file may print while it loads
        table = driver_for(arguments.problem).table
    if arguments.json:
        print(json.dumps(_entries(table), indent=2))
    else:
        print("\n".join(_lines(table)))


def _entries(table: OptionTable) -> list[dict[str, object]]:
    defaults = table.resolve()
    return [
        {"name": name, "values": option.values, "default": defaults[name], "about": option.about}
        for name, option in table.options.items()
    ]


def _lines(table: OptionTable) -> Iterator[str]:
    defaults = table.resolve()
    for name, option in table.options.items():
        if option.is_switch:
            default = "on" if defaults[name] else "off"
            yield f"--{name}, --no-{name} (default: {default})"
        else:
            yield f"--{name}: {option.choices} (default: {defaults[name]})"
        yield textwrap.fill(option.about, _WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)
    yield ""
    yield "--preset sets them all:"
    for name, preset in table.presets.items():
        yield f"{_INDENT}{name:9}{preset.about}"

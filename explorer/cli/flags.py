"""The flags that several subcommands share, and the types of their values."""

import argparse
import re
from contextlib import suppress

from explorer.cli.problems import ALL_OPTIONS, ALL_PRESETS
from solver.options import DEFAULT_PRESET
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER
from solver.runtime.supervisor import MOST_THREADS

PROBLEM_CHOICES = f"{', '.join(BUILT_IN)}, FILE.py or FILE.py:Class"
_PROBLEM_HELP = (
    f"{PROBLEM_CHOICES}; default: a workspace's or a sample's own, or else {DEFAULT_DRIVER.name}"
)


def add_controls(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say what is solved, how its file is read, and within which limits."""
    group = parser.add_argument_group("run controls")
    group.add_argument("--problem", metavar="NAME", help=_PROBLEM_HELP)
    group.add_argument(
        "--terminals", metavar="a,b,c", help="use these instead of the file's (steiner-tree)"
    )
    group.add_argument(
        "--columns",
        type=lambda text: text.split(","),
        metavar="FROM,TO[,WEIGHT]",
        help="of a table, by title or number from 1; default: guessed",
    )
    group.add_argument(
        "--weight",
        type=_weight_name,
        metavar="NAME",
        help="the attribute or column that holds the weights, or none to make every edge weigh 1",
    )
    group.add_argument(
        "--undirected", action="store_true", help="take every arc of a directed graph as an edge"
    )
    add_limits(parser)


def add_limits(parser: argparse.ArgumentParser, has_threads: bool = True) -> None:
    """Add the flags that bound the work."""
    group = parser.add_argument_group("limits")
    group.add_argument(
        "--time-limit", type=_positive_number, metavar="SECONDS", help="compiling does not count"
    )
    group.add_argument(
        "--memory-limit",
        type=_positive_number,
        metavar="MB",
        help="default: 90%% of the free memory",
    )
    if has_threads:
        group.add_argument(
            "--threads", type=core_count, metavar="N", help="default: one a core, up to 4"
        )


def add_options(parser: argparse.ArgumentParser, decomposition_alias: str | None = None) -> None:
    """Add a flag for each option of each problem."""
    group = parser.add_argument_group(
        "solver options ('bagwise options --problem NAME' explains those that a problem has)"
    )
    group.add_argument(
        "--preset",
        choices=ALL_PRESETS,
        help=f"sets them all, and a flag beside it overrides it; default: {DEFAULT_PRESET}",
    )
    for option in ALL_OPTIONS.values():
        flags = [f"--{option.name}"]
        if option.name == "decomposition" and decomposition_alias:
            flags.insert(0, decomposition_alias)
        if option.is_switch:
            group.add_argument(*flags, dest=option.name, action=argparse.BooleanOptionalAction)
        else:
            group.add_argument(*flags, dest=option.name, metavar="VALUE", help=option.choices)


def core_count(text: str) -> int:
    """Read a number of threads or of processes."""
    is_short_numeral = text.isdecimal() and len(text) < 10
    if is_short_numeral and 1 <= int(text) <= MOST_THREADS:
        return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {MOST_THREADS}")


def step_range(text: str) -> tuple[int, int]:
    """Read the first and the last step, written as `3-12`."""
    match = re.fullmatch(r"(\d{1,9})-(\d{1,9})", text)
    if not match or int(match[1]) > int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 3-12")
    return int(match[1]), int(match[2])


def picture_size(text: str) -> tuple[int, int]:
    """Read a width and a height, written as `1280x720`."""
    match = re.fullmatch(r"(\d{3,4})x(\d{3,4})", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT, each from 100 to 9999")
    return int(match[1]), int(match[2])


def _weight_name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("give the name of an attribute or a column, or none")
    return text


def _positive_number(text: str) -> float:
    with suppress(ValueError):
        if float(text) > 0:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")

"""The subcommands, and the flags of each."""

import argparse
import difflib
from collections.abc import Callable
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from explorer.cli import flags
from explorer.cli.decompose import decompose
from explorer.cli.options import list_options
from explorer.cli.problems import ALL_OPTIONS
from explorer.cli.reduce import reduce
from explorer.cli.solve import solve
from solver.problems.registry import DEFAULT_DRIVER

_FILE_HELP = (
    "a graph (STP, .gr, .col, a table, GraphML, GML, JSON, DOT, GEXF, Pajek, graph6, sparse6, "
    "SIF, METIS or OR-Library), a workspace, - for standard input, or sample:NAME"
)
_EXITS = (
    "exit codes: 0 done, 1 a check failed, 2 bad input, 3 no solution exists, "
    "4 a limit was reached, 130 interrupted"
)


class _Command(NamedTuple):
    about: str
    add_flags: Callable[[argparse.ArgumentParser], None]


def parse(argv: list[str]) -> argparse.Namespace:
    """Return the flags' values. Among them, `run` is the function that does the command."""
    if argv and argv[0] in _COMMANDS:
        name, *words = argv
        command = _COMMANDS[name]
        parser = argparse.ArgumentParser(
            f"bagwise {name}", description=command.about, epilog=_EXITS, allow_abbrev=False
        )
        command.add_flags(parser)
        return parser.parse_args(words)

    parser = _window_parser()
    meant = difflib.get_close_matches(argv[0], _COMMANDS, n=1) if argv else []
    if meant and argv[0].isalpha() and not Path(argv[0]).exists():
        parser.error(f"{argv[0]!r} is neither a command nor a file; did you mean {meant[0]!r}?")
    return parser.parse_args(argv)


def _window_parser() -> argparse.ArgumentParser:
    from explorer.cli.window import open_window  # which a plain solve should not wait for

    listing = "\n".join(f"  {name:11}{command.about}" for name, command in _COMMANDS.items())
    parser = argparse.ArgumentParser(
        "bagwise",
        usage="bagwise [FILE] [options]\n       bagwise COMMAND ...",
        description="Explore dynamic programming on tree decompositions. Without a command, "
        f"opens the window.\n\ncommands (each has --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("--version", action="version", version=metadata.version("bagwise"))
    flags.add_controls(parser)
    flags.add_options(parser)
    parser.set_defaults(run=open_window)
    return parser


def _solve_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    parser.add_argument(
        "--json", action="store_true", help="print the solution and the run's figures"
    )
    flags.add_controls(parser)
    flags.add_options(parser)
    parser.set_defaults(run=solve)


def _decompose_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    flags.add_controls(parser)
    flags.add_options(parser, decomposition_alias="--method")
    parser.set_defaults(run=decompose)


def _reduce_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    flags.add_controls(parser)
    parser.add_argument(
        "--reductions", choices=ALL_OPTIONS["reductions"].values, default="extended"
    )
    parser.set_defaults(run=reduce)


def _render_flags(parser: argparse.ArgumentParser) -> None:
    from explorer.cli.window import render

    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        help="a picture (.png .svg .pdf .tex), the instance (.stp .gr), "
        "its decomposition (.td) or its solution (.sol .json)",
    )
    views = ["window", "graph", "decomposition", "nice", "table", "handout"]
    parser.add_argument(
        "--view",
        choices=views,
        help="default: window for .png, handout with --steps, otherwise graph",
    )
    parser.add_argument(
        "--step", type=int, metavar="N", help="from 1; default: where the window opens"
    )
    parser.add_argument(
        "--steps", type=flags.step_range, metavar="A-B", help="of a handout; default: all"
    )
    parser.add_argument(
        "--dropped", action="store_true", help="also list the rows that a step drops"
    )
    parser.add_argument(
        "--size", type=flags.picture_size, default=(1280, 720), help="default: 1280x720"
    )
    parser.add_argument("--theme", choices=["light", "dark"], default="light")
    flags.add_controls(parser)
    flags.add_options(parser)
    parser.set_defaults(run=render)


def _sweep_flags(parser: argparse.ArgumentParser) -> None:
    from explorer.cli.sweep import sweep  # only here, since its progress bar is slow to load

    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=a,b",
        help="preset or an option, with its values or 'all'; may be repeated",
    )
    parser.add_argument(
        "-o", "--output", type=Path, help="a CSV file, which is resumed if it exists"
    )
    parser.add_argument(
        "--jobs",
        type=flags.core_count,
        metavar="N",
        help="local processes, of one thread each by default",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    flags.add_controls(parser)
    flags.add_options(parser)
    parser.set_defaults(run=sweep)


def _check_flags(parser: argparse.ArgumentParser) -> None:
    from explorer.cli.check import check  # only here, so that the other commands start sooner

    parser.add_argument(
        "file", nargs="?", metavar="FILE.py", help="or FILE.py:Class, or a built-in problem's name"
    )
    parser.add_argument("--problem", metavar="NAME", help="another way to give the same")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        help="where a failing example is saved; default: FILE-example.bagwise, replacing no file",
    )
    parser.add_argument(
        "--no-window", action="store_true", help="do not open that example, even on a terminal"
    )
    parser.add_argument("--json", action="store_true", help="print the verdict as one object")
    flags.add_limits(parser, has_threads=False)
    parser.set_defaults(run=check)


def _options_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print them as a JSON list")
    parser.add_argument(
        "--problem", metavar="NAME", help=f"{flags.PROBLEM_CHOICES}; default: {DEFAULT_DRIVER.name}"
    )
    parser.set_defaults(run=list_options)


_COMMANDS = {
    "solve": _Command(
        "print a minimum Steiner tree, or the answer to another --problem", _solve_flags
    ),
    "decompose": _Command("print a tree decomposition as a PACE .td", _decompose_flags),
    "reduce": _Command(
        "print the reduced instance as STP; --reductions is extended unless given", _reduce_flags
    ),
    "render": _Command(
        "export a view, a handout or the data to a file, with no display needed", _render_flags
    ),
    "sweep": _Command(
        "solve instances under many options and roots, and write one CSV row for each run",
        _sweep_flags,
    ),
    "check": _Command(
        "test a DP of your own on many small graphs, and show the smallest on which it fails",
        _check_flags,
    ),
    "options": _Command("list a problem's options and presets", _options_flags),
}

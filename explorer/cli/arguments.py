"""The subcommands and their flags. The solver's options come from its table."""

import argparse
import difflib
import re
from importlib import metadata
from pathlib import Path

from explorer.cli import window
from explorer.cli.decompose import decompose
from explorer.cli.options import list_options
from explorer.cli.problems import ALL_OPTIONS, ALL_PRESETS
from explorer.cli.reduce import reduce
from explorer.cli.solve import solve
from solver.options import DEFAULT_PRESET
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER
from solver.runtime.supervisor import MOST_THREADS

_FILE_HELP = (
    "a graph (STP, .gr, .col, a table, GraphML, GML, JSON, DOT, GEXF, Pajek, graph6, sparse6, "
    "SIF, METIS or OR-Library), a workspace, - for standard input, or sample:NAME"
)
_COMMANDS = {
    "solve": "print a minimum Steiner tree",
    "decompose": "print a tree decomposition as a PACE .td",
    "reduce": "print the reduced instance as STP; --reductions is extended unless given",
    "render": "export a view, a handout or the data to a file, with no display needed",
    "sweep": "solve instances under many options and roots, and write one CSV row for each run",
    "options": "list the solver's options and presets",
}
_EXITS = "exit codes: 0 done, 2 bad input, 3 no tree exists, 4 a limit was reached, 130 interrupted"


def parse(argv: list[str]) -> argparse.Namespace:
    if argv and argv[0] in _COMMANDS:
        parser = argparse.ArgumentParser(
            f"bagwise {argv[0]}", description=_COMMANDS[argv[0]], epilog=_EXITS, allow_abbrev=False
        )
        builders = {
            "solve": _solve,
            "decompose": _decompose,
            "reduce": _reduce,
            "render": _render,
            "sweep": _sweep,
            "options": _options,
        }
        builders[argv[0]](parser)
        return parser.parse_args(argv[1:])
    parser = _window_parser()
    meant = difflib.get_close_matches(argv[0], _COMMANDS, n=1) if argv else []
    if meant and argv[0].isalpha() and not Path(argv[0]).exists():
        parser.error(f"{argv[0]!r} is neither a command nor a file; did you mean {meant[0]!r}?")
    return parser.parse_args(argv)


def _window_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:11}{about}" for name, about in _COMMANDS.items())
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
    _add_controls(parser)
    _add_options(parser)
    parser.set_defaults(run=window.open_window)
    return parser


def _solve(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    parser.add_argument("--json", action="store_true", help="print the tree and the run's figures")
    _add_controls(parser)
    _add_options(parser)
    parser.set_defaults(run=solve)


def _decompose(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    _add_controls(parser)
    _add_options(parser, decomposition_alias="--method")
    parser.set_defaults(run=decompose)


def _reduce(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)
    _add_controls(parser)
    parser.add_argument(
        "--reductions", choices=ALL_OPTIONS["reductions"].values, default="extended"
    )
    parser.set_defaults(run=reduce)


def _render(parser: argparse.ArgumentParser) -> None:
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
    parser.add_argument("--steps", type=_steps, metavar="A-B", help="of a handout; default: all")
    parser.add_argument(
        "--dropped", action="store_true", help="also list the rows that a step drops"
    )
    parser.add_argument("--size", type=_size, default=(1280, 720), help="default: 1280x720")
    parser.add_argument("--theme", choices=["light", "dark"], default="light")
    _add_controls(parser)
    _add_options(parser)
    parser.set_defaults(run=window.render)


def _sweep(parser: argparse.ArgumentParser) -> None:
    from explorer.cli.sweep import sweep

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
        "--jobs", type=_threads, metavar="N", help="local processes, of one thread each by default"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster instead")
    _add_controls(parser)
    _add_options(parser)
    parser.set_defaults(run=sweep)


def _options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print them as a JSON list")
    _add_problem(parser)
    parser.set_defaults(run=list_options)


def _add_problem(flags: argparse._ActionsContainer) -> None:
    flags.add_argument(
        "--problem",
        metavar="NAME",
        help=f"{', '.join(BUILT_IN)}, FILE.py or FILE.py:Class; "
        f"default: a workspace's or a sample's own, and otherwise {DEFAULT_DRIVER.name}",
    )


def _add_controls(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("run controls")
    _add_problem(group)
    group.add_argument("--terminals", metavar="a,b,c", help="use these instead of the file's")
    group.add_argument(
        "--columns",
        type=lambda text: text.split(","),
        metavar="FROM,TO[,WEIGHT]",
        help="of a table, by title or number from 1; default: guessed",
    )
    group.add_argument(
        "--weight",
        type=_name,
        metavar="NAME",
        help="the attribute or column that holds the weights, or none to make every edge weigh 1",
    )
    group.add_argument(
        "--undirected", action="store_true", help="take every arc of a directed graph as an edge"
    )
    group.add_argument(
        "--time-limit", type=_positive, metavar="SECONDS", help="compiling does not count"
    )
    group.add_argument(
        "--memory-limit", type=_positive, metavar="MB", help="default: 90%% of the free memory"
    )
    group.add_argument("--threads", type=_threads, metavar="N", help="default: one a core, up to 4")


def _add_options(parser: argparse.ArgumentParser, decomposition_alias: str | None = None) -> None:
    group = parser.add_argument_group("solver options (explained by 'bagwise options')")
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


def _name(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("give the name of an attribute or a column, or none")
    return text


def _positive(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")


def _threads(text: str) -> int:
    if text.isdecimal() and 1 <= int(text[:9]) <= MOST_THREADS:
        return int(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number from 1 to {MOST_THREADS}")


def _steps(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{1,9})-(\d{1,9})", text)
    if not match or int(match[1]) > int(match[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is not a range such as 3-12")
    return int(match[1]), int(match[2])


def _size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{3,4})x(\d{3,4})", text)
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not WIDTHxHEIGHT, each from 100 to 9999")
    return int(match[1]), int(match[2])

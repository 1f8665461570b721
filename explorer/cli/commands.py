"""The subcommands that need no Qt."""

import json
import logging
import textwrap
from argparse import Namespace
from collections.abc import Iterable

from explorer import sources
from explorer.cli.progress import progress_bar
from solver import pipeline
from solver.decomposition import choose, shape
from solver.decomposition.restructure import restructure
from solver.errors import LimitError, NoTreeError
from solver.formats.answer import answer_json, answer_lines, failure_json
from solver.formats.td import td_lines
from solver.limits import Watch
from solver.options import DEFAULT_PRESET, OPTIONS, PRESETS, Options, resolve
from solver.solution import Solution


def overrides_of(arguments: Namespace) -> dict[str, object]:
    given = {name: getattr(arguments, name) for name in OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def options_of(arguments: Namespace) -> Options:
    return resolve(arguments.preset or DEFAULT_PRESET, overrides_of(arguments))


def solution_of(source: str, options: Options, arguments: Namespace) -> Solution:
    stopwatch = pipeline.Stopwatch()
    with progress_bar() as show:
        watch = Watch(arguments.time_limit, arguments.memory_limit, show, arguments.threads)
        with stopwatch.timing("read"):
            instance = sources.load(source, arguments.terminals, arguments.columns)
        if not instance.terminals and not instance._lacks_terminals:
            logging.warning("there are no terminals, so the answer is the empty tree")
        return pipeline.solve_instance(instance, options, watch, stopwatch)


def solve(arguments: Namespace) -> None:
    try:
        solution = solution_of(arguments.file, options_of(arguments), arguments)
    except (NoTreeError, LimitError) as error:
        if arguments.json:
            print(failure_json("limit" if isinstance(error, LimitError) else "no-tree", str(error)))
        raise
    _print_lines([answer_json(solution)] if arguments.json else answer_lines(solution))


def decompose(arguments: Namespace) -> None:
    options = options_of(arguments)
    with progress_bar() as show:
        watch = Watch(arguments.time_limit, arguments.memory_limit, show, arguments.threads)
        instance = sources.load(arguments.file, arguments.terminals, arguments.columns)
        decomposition = watch.supervise(
            lambda: restructure(
                choose.decompose(instance, options["decomposition"], watch), options
            )
        )
    shape.check_root(decomposition, options["root"])
    _print_lines(td_lines(decomposition, instance._graph.vertex_count))


def list_options(arguments: Namespace) -> None:
    defaults = resolve()
    if arguments.json:
        entries = [
            {
                "name": name,
                "values": option.values,
                "default": defaults[name],
                "about": option.about,
            }
            for name, option in OPTIONS.items()
        ]
        print(json.dumps(entries, indent=2))
        return
    for name, option in OPTIONS.items():
        if option.is_switch:
            print(f"--{name}, --no-{name} (default: {'on' if defaults[name] else 'off'})")
        else:
            print(f"--{name}: {option.choices} (default: {defaults[name]})")
        print(textwrap.fill(option.about, 96, initial_indent="    ", subsequent_indent="    "))
    print("\n--preset sets them all:")
    for name, preset in PRESETS.items():
        print(f"    {name:9}{preset.about}")


def _print_lines(lines: Iterable[str]) -> None:
    print("\n".join(lines))

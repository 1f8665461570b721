"""The subcommands that need Qt: the window itself, and `render`."""

import os
import sys
from argparse import Namespace
from dataclasses import replace

from explorer.cli.commands import choices_of, options_of, overrides_of, solution_of
from explorer.documents import sources
from explorer.export.endings import DATA_ENDINGS, check_ending
from explorer.messages.opening import Launch, Limits
from explorer.system import display
from explorer.text import wording
from explorer.worker.process import Worker
from solver.decomposition.restructure import RESTRUCTURING
from solver.errors import InputError
from solver.graph.weights import format_number
from solver.options import WINDOW_PRESET
from solver.problems.steiner.options import resolve


def _launch_of(arguments: Namespace) -> Launch:
    """A sample starts with its own options, unless the flags name a preset."""
    source = arguments.file or sources.first_sample()
    sample, overrides = sources.samples().get(source), overrides_of(arguments)
    if sample and not arguments.preset:
        own = {} if overrides.keys() & {"decomposition", *RESTRUCTURING} else sample.options
        options = resolve(sample.preset, {**own, **overrides})
    else:
        options = resolve(arguments.preset or WINDOW_PRESET, overrides)
    return Launch(
        source=source,
        instance=sources.load(source, arguments.terminals, choices_of(arguments))
        if source == sources.STANDARD_INPUT
        else None,
        terminals=arguments.terminals,
        choices=choices_of(arguments),
        options=options,
        overrides=options if arguments.preset else {name: options[name] for name in overrides},
        limits=Limits(arguments.time_limit, arguments.memory_limit, arguments.threads),
    )


def open_window(arguments: Namespace) -> None:
    if reason := display.missing_display():
        _summarise(arguments, reason)
        return
    launch = _launch_of(arguments)
    worker = Worker()  # first, so that it starts up while Qt loads
    try:
        display.require_libraries(for_screen=True)
        from explorer.window.application import run_window

        run_window(worker, launch)
    finally:
        worker.close()


def _summarise(arguments: Namespace, reason: str) -> None:
    source = arguments.file or sources.first_sample()
    print(f"bagwise: {reason}, so no window opens; solving {source} instead", file=sys.stderr)
    is_sample = source in sources.samples()
    options = _launch_of(arguments).options if is_sample else options_of(arguments)
    solution = solution_of(source, options, arguments)
    size = solution.remaining
    print(
        f"{source}: {wording.count(size['vertices'], 'vertex', 'vertices')}, "
        f"{wording.count(size['edges'], 'edge')}, {wording.count(size['terminals'], 'terminal')}\n"
        f"Optimum {format_number(solution.value)}, "
        f"with {wording.count(len(solution.edges), 'edge')}\n"
        f"Width {solution.largest_bag - 1}, {wording.count(solution.bags, 'bag')}, "
        f"{wording.count(solution.rows, 'row')}, {wording.count(solution.pairs, 'pair')} joined, "
        f"{wording.duration(solution.seconds['search'])}"
    )


def render(arguments: Namespace) -> None:
    output, ending = arguments.output, arguments.output.suffix.lower()
    usual = "handout" if arguments.steps else "window" if ending == ".png" else "graph"
    view = arguments.view or ("data" if ending in DATA_ENDINGS else usual)
    check_ending(view, output)
    if arguments.steps and view != "handout":
        raise InputError(f"--steps is for a handout; use --step for the {view}")
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    launch = replace(_launch_of(arguments), keeps_ids=view == "data")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    worker = Worker()
    try:
        display.require_libraries(for_screen=False)
        from explorer.window.render import Picture, render_picture

        picture = Picture(
            view,
            arguments.step,
            arguments.steps,
            arguments.size,
            arguments.theme,
            arguments.dropped,
        )
        render_picture(worker, launch, picture, output)
    finally:
        worker.close()

"""The subcommands that need Qt: the window itself, and `render`."""

import os
import sys
from argparse import Namespace

from explorer import display, sources, wording
from explorer.cli.commands import options_of, overrides_of, solution_of
from explorer.worker.messages import Launch, Limits
from explorer.worker.process import Worker
from solver.decomposition.restructure import RESTRUCTURING
from solver.errors import InputError
from solver.options import resolve
from solver.weights import format_number


def _launch_of(arguments: Namespace) -> Launch:
    """A sample starts with its own options, unless the flags name a preset."""
    source = arguments.file or sources.first_sample()
    sample, overrides = sources.samples().get(source), overrides_of(arguments)
    if sample and not arguments.preset:
        own = {} if overrides.keys() & {"decomposition", *RESTRUCTURING} else sample.options
        options = resolve(sample.preset, {**own, **overrides})
    else:
        options = options_of(arguments)
    return Launch(
        source=source,
        instance=sources.load(source) if source == sources.STANDARD_INPUT else None,
        terminals=arguments.terminals,
        options=options,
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
    if arguments.output.suffix.lower() != ".png":
        raise InputError(f"cannot write {arguments.output}: the name must end in .png")
    launch = _launch_of(arguments)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    worker = Worker()
    try:
        display.require_libraries(for_screen=False)
        from explorer.window.render import Picture, render_picture

        picture = Picture(arguments.view, arguments.step, arguments.size, arguments.theme)
        render_picture(worker, launch, picture, arguments.output)
    finally:
        worker.close()

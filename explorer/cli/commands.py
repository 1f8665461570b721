"""The subcommands that need no Qt."""

import json
import logging
import textwrap
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace

from explorer.cli.progress import progress_bar
from explorer.documents import sources
from solver.decomposition import choose, shape
from solver.decomposition.exact.narrowest import narrowest
from solver.decomposition.restructure import restructure
from solver.dp import solving
from solver.dp.answer_text import answer_json, answer_lines, failure_json
from solver.dp.driver import Job
from solver.dp.solution import Solution
from solver.errors import InputError, LimitError, NoTreeError
from solver.graph.formats.choices import Choices
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.formats.td import td_lines
from solver.graph.instance import InstanceData
from solver.graph.weights import format_number
from solver.options import DEFAULT_PRESET, Options
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.compiling import REDUCTION_KERNELS
from solver.problems.steiner.options import OPTIONS, PRESETS, resolve
from solver.runtime import compiling
from solver.runtime.supervisor import Progress, Stopwatch, Supervisor


def overrides_of(arguments: Namespace) -> dict[str, object]:
    given = {name: getattr(arguments, name) for name in OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def options_of(arguments: Namespace) -> Options:
    return resolve(arguments.preset or DEFAULT_PRESET, overrides_of(arguments))


def choices_of(arguments: Namespace) -> Choices:
    """Collect the flags that say how a file is read."""
    return Choices(arguments.columns, arguments.weight, arguments.undirected)


def solution_of(source: str, options: Options, arguments: Namespace) -> Solution:
    stopwatch = Stopwatch()
    with progress_bar() as show:
        supervisor = Supervisor(
            arguments.time_limit, arguments.memory_limit, show, arguments.threads
        )
        with stopwatch.timing("read"):
            instance = sources.load(source, arguments.terminals, choices_of(arguments))
        if not instance.terminals and not instance.lacks_terminals:
            logging.warning("there are no terminals, so the answer is the empty tree")
        return solving.solve(DEFAULT_DRIVER, instance, options, Job(supervisor, stopwatch)).solution


def solve(arguments: Namespace) -> None:
    try:
        solution = solution_of(arguments.file, options_of(arguments), arguments)
    except (NoTreeError, LimitError) as error:
        if best := getattr(error, "best", None):
            _print_lines(
                [answer_json(best, str(error))]
                if arguments.json
                else answer_lines(DEFAULT_DRIVER, best)
            )
        elif arguments.json:
            print(failure_json("limit" if isinstance(error, LimitError) else "no-tree", str(error)))
        raise
    _print_lines(
        [answer_json(solution)] if arguments.json else answer_lines(DEFAULT_DRIVER, solution)
    )


def reduce(arguments: Namespace) -> None:
    from solver.problems.steiner.reductions.reducer import Reducer, tests_of  # which loads numba

    instance = sources.load(arguments.file, arguments.terminals, choices_of(arguments))
    graph = instance.graph
    DEFAULT_DRIVER.require_input(instance)
    if obstacle := DEFAULT_DRIVER.obstacle(graph):
        raise obstacle
    level, fixed, limit = arguments.reductions, 0, None
    if level != "none":
        with progress_bar() as show:
            supervisor = Supervisor(
                arguments.time_limit, arguments.memory_limit, show, arguments.threads
            )
            compiling.prepare([REDUCTION_KERNELS], supervisor)
            supervisor.announce(Progress("reduce"))
            reducer = Reducer(graph, supervisor)
            try:
                supervisor.supervise(lambda: reducer.run(tests_of(level)))
            except LimitError as error:
                if supervisor.left_work_behind:
                    raise
                limit = LimitError(f"{error}; this is the instance as far as it was reduced")
        reduction = reducer.result()
        points, fixed = instance.coordinates, reduction.fixed
        instance = InstanceData(
            reduction.graph, instance.name, None if points is None else points[reduction.vertices]
        )
    facts = {
        "Fixed": format_number(graph.weights.number(fixed)),
        "OrgNodes": graph.vertex_count,
        "OrgEdges": graph.edge_count,
    }
    _print_lines(stp_lines(instance, presolve=[f"{key} {value}" for key, value in facts.items()]))
    if limit is not None:
        raise limit


def decompose(arguments: Namespace) -> None:
    """Of the graph as it is given, so the bag numbers are those of a solve without reductions."""
    options, unproven = options_of(arguments), None
    if arguments.reductions not in (None, "none"):
        raise InputError("decompose does not reduce; give it the output of bagwise reduce")
    with progress_bar() as show:
        supervisor = Supervisor(
            arguments.time_limit, arguments.memory_limit, show, arguments.threads
        )
        choices = replace(choices_of(arguments), needs_weights=False)
        instance = sources.load(arguments.file, arguments.terminals, choices)
        if options["decomposition"] == "exact":
            (found, lower, _), limit = narrowest(instance.graph, supervisor)
            if limit is not None:
                unproven = (
                    f"width {found.largest_bag - 1} is not proven optimal; "
                    f"the lower bound is {lower}"
                )
        else:
            costs = DEFAULT_DRIVER.cost_model(instance.graph)
            found = supervisor.supervise(
                lambda: choose.decompose(instance, options["decomposition"], costs, supervisor)
            )
        decomposition = restructure(found, options)
    shape.check_root(decomposition, options["root"])
    _print_lines(
        [
            *[f"c {unproven}"] * bool(unproven),
            *td_lines(decomposition, instance.graph.vertex_count),
        ]
    )
    if unproven:
        raise LimitError(f"{limit}; {unproven}")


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

"""Runs that are made only for their figures: other options, and other roots."""

import time
from collections.abc import Sequence
from typing import NamedTuple

from explorer.worker.messages import Limits, Plan, Totals, totals_of
from explorer.worker.service import Service
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.restructure import RESTRUCTURING
from solver.errors import InputError, LimitError
from solver.options import Options, Value
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.compiling import prepare_kernels
from solver.runtime.supervisor import usual_threads

_REPEAT_SECONDS = 0.1  # a quick run is repeated for so long, and its best time is taken
_MOST_REPEATS = 7
_SLOWER_THAN_BASE = 4  # a trial that takes this many times the first is given up
_LEAST_SECONDS, _SECONDS_WITHOUT_BASE = 2.0, 10.0
_REPORT_SECONDS = 0.1


class Remedy(NamedTuple):
    label: str
    changes: dict[str, Value]


class Trial(NamedTuple):
    idea: Remedy
    totals: Totals | None
    failure: str = ""
    forecast: tuple[int, float] | None = None  # the width and the joincost


def try_remedies(service: Service, plan: Plan, ideas: Sequence[Remedy], limits: Limits) -> None:
    """Report a `Trial` for each idea. If the first changes nothing, it sets the others' limit."""
    supervisor = service.supervisor
    supervisor.threads = limits.threads or usual_threads()
    seconds = limits.seconds or _SECONDS_WITHOUT_BASE
    for idea in ideas:
        supervisor.check()
        supervisor.limit(None, limits.megabytes)
        prepare_kernels({**plan.options, **idea.changes}, supervisor)
        forecasts: list[tuple[int, float]] = []
        try:
            totals = _measure(
                service,
                plan,
                idea,
                forecasts,
                Limits((idea.changes and seconds) or limits.seconds, limits.megabytes),
            )
        except (InputError, LimitError) as error:
            service.report(Trial(idea, None, str(error), *forecasts))
            service.carry_on()
            continue
        if not idea.changes:
            seconds = min(
                limits.seconds or 1e9, round(_LEAST_SECONDS + _SLOWER_THAN_BASE * totals.seconds)
            )
        service.report(Trial(idea, totals, "", *forecasts))


def _measure(
    service: Service, plan: Plan, idea: Remedy, forecasts: list[tuple[int, float]], limits: Limits
) -> Totals:
    """A root that the user picked stays on its bag, as it would in the window."""
    supervisor, graph, options = (
        service.supervisor,
        plan.document.graph,
        {**plan.options, **idea.changes},
    )
    tree = plan.original
    if "decomposition" in idea.changes:
        supervisor.limit(max(limits.seconds or 0, _SECONDS_WITHOUT_BASE), limits.megabytes)
        tree = supervisor.supervise(
            lambda: decompose(plan.document.instance, options["decomposition"], supervisor)
        )
    unrooted = shape.unrooted(graph, tree, options, supervisor)
    renumbers = not idea.changes.keys().isdisjoint({"decomposition", *RESTRUCTURING})
    if renumbers and isinstance(options["root"], int) and "root" not in idea.changes:
        vertices = plan.nice.decomposition.bags[plan.nice.root]
        options["root"] = shape.root_near(unrooted, options["root"], vertices)
    shaped, start = shape.rooted(graph, unrooted, options), time.perf_counter()
    forecasts.append((tree.largest_bag - 1, shaped.joincost))
    repeats: list[Totals] = []
    while not repeats or (
        time.perf_counter() - start < _REPEAT_SECONDS and len(repeats) < _MOST_REPEATS
    ):
        run = Run(graph, shaped, options, supervisor)
        supervisor.limit(limits.seconds, limits.megabytes)
        supervisor.supervise(run.solve)
        repeats.append(totals_of(run.figures))
    return min(repeats, key=lambda totals: totals.seconds)


def measure_roots(service: Service, plan: Plan, roots: Sequence[int], limits: Limits) -> None:
    """Report, every so often, a dictionary from bags to the `Totals` with that root."""
    supervisor, graph = service.supervisor, plan.document.graph
    supervisor.threads = limits.threads or usual_threads()
    prepare_kernels(plan.options, supervisor)
    fresh: dict[int, Totals] = {}
    reported = time.perf_counter()
    try:
        for root in roots:
            options: Options = {**plan.options, "root": root + 1}
            run = Run(graph, shape.rooted(graph, plan.shape, options), options, supervisor)
            supervisor.limit(limits.seconds, limits.megabytes)
            try:
                supervisor.supervise(run.solve)
                fresh[root] = totals_of(run.figures)
            except LimitError:
                service.carry_on()  # this root stays unmeasured
            if time.perf_counter() - reported > _REPORT_SECONDS:
                service.report(fresh)
                fresh, reported = {}, time.perf_counter()
    finally:
        service.report(fresh)

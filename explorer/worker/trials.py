"""Runs that are made only for their figures: other options, and other roots."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from explorer.documents.past_runs import Totals, totals_of
from explorer.messages.opening import Limits
from explorer.messages.solving import Plan
from explorer.worker.service import Service
from solver.decomposition.restructure import RESTRUCTURING
from solver.dp import driver
from solver.dp.driver import Job
from solver.dp.run import Run
from solver.dp.solving import Known, carry_out, plan_solve, with_root
from solver.errors import InputError, LimitError
from solver.options import Value
from solver.runtime.supervisor import Supervisor, usual_threads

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
        plan.driver.prepare(plan.driver.with_tables({**plan.options, **idea.changes}), supervisor)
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
    supervisor = service.supervisor
    options = {**plan.options, **idea.changes}
    known = Known(reduction=plan.reduction)
    if "decomposition" not in idea.changes:
        known = known._replace(original=plan.original, own_tree=plan.own_tree)
    renumbers = not idea.changes.keys().isdisjoint({"decomposition", *RESTRUCTURING})
    if renumbers and isinstance(options["root"], int) and "root" not in idea.changes:
        known = known._replace(root_vertices=plan.root_vertices)
    supervisor.limit(max(limits.seconds or 0, _SECONDS_WITHOUT_BASE), limits.megabytes)
    job = Job(supervisor, is_shown=True)
    trial = plan_solve(plan.driver, plan.whole.instance, options, job, known)
    assert trial.tree is not None and trial.shape is not None
    forecasts.append((trial.tree.largest_bag - 1, trial.shape.joincost))

    deadline = time.perf_counter() + _REPEAT_SECONDS
    repeats = [_totals(trial, supervisor, limits)]
    while time.perf_counter() < deadline and len(repeats) < _MOST_REPEATS:
        repeats.append(_totals(trial, supervisor, limits))
    return min(repeats, key=lambda totals: totals.seconds)


def _totals(plan: driver.Plan, supervisor: Supervisor, limits: Limits) -> Totals:
    """Carry out a plan on the engine that makes its tables, and add up that engine's figures."""
    runs: list[Run] = []
    supervisor.limit(limits.seconds, limits.megabytes)
    plan = replace(plan, options=plan.driver.with_tables(plan.options))
    carry_out(plan, Job(supervisor, on_engine=runs.append))
    return totals_of(runs[0].figures) if runs else Totals(0, 0, 0.0)


def measure_roots(service: Service, plan: Plan, roots: Sequence[int], limits: Limits) -> None:
    """Report, every so often, a dictionary from bags to the `Totals` with that root."""
    supervisor = service.supervisor
    supervisor.threads = limits.threads or usual_threads()
    fresh: dict[int, Totals] = {}
    reported = time.perf_counter()
    try:
        for root in roots:
            try:
                fresh[root] = _totals(with_root(plan.solver_plan, root), supervisor, limits)
            except LimitError:
                service.carry_on()  # this root stays unmeasured
            if time.perf_counter() - reported > _REPORT_SECONDS:
                service.report(fresh)
                fresh, reported = {}, time.perf_counter()
    finally:
        service.report(fresh)

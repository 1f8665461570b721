"""Runs that are made only for their figures: other options, and other roots."""

import time
from collections.abc import Sequence
from contextlib import suppress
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
from solver.errors import InputError, LimitError, NoSolutionError, ProblemError
from solver.options import Value
from solver.runtime.supervisor import Supervisor, usual_threads

_REPEAT_SECONDS = 0.1  # a quick run is repeated for so long, and its best time is taken
_MOST_REPEATS = 7
# A trial is given up after so many seconds, plus so many times the time without any change.
_LEAST_SECONDS = 2.0
_SLOWER_THAN_BASE = 4
_SECONDS_WITHOUT_BASE = 10.0
_REPORT_SECONDS = 0.1


class Remedy(NamedTuple):
    """A remedy is a change of options that might make the solve faster."""

    label: str
    changes: dict[str, Value]


class Forecast(NamedTuple):
    width: int
    joincost: float


class Trial(NamedTuple):
    """A trial has totals, or else the reason why it failed. Even then it may have been planned."""

    remedy: Remedy
    totals: Totals | None
    failure: str = ""
    forecast: Forecast | None = None


def try_remedies(service: Service, plan: Plan, remedies: Sequence[Remedy], limits: Limits) -> None:
    """Report a `Trial` for each remedy. If the first changes nothing, it sets the others' limit."""
    service.supervisor.threads = limits.threads or usual_threads()
    seconds = limits.seconds or _SECONDS_WITHOUT_BASE
    for remedy in remedies:
        is_base = not remedy.changes
        own_limits = limits if is_base else replace(limits, seconds=seconds)
        trial = _try(service.supervisor, plan, remedy, own_limits)
        service.report(trial)
        if trial.totals is None:
            service.carry_on()
        elif is_base:
            patience = round(_LEAST_SECONDS + _SLOWER_THAN_BASE * trial.totals.seconds)
            seconds = min(limits.seconds or patience, patience)


def _try(supervisor: Supervisor, plan: Plan, remedy: Remedy, limits: Limits) -> Trial:
    options = {**plan.options, **remedy.changes}
    supervisor.check()
    supervisor.limit(None, limits.megabytes)
    plan.driver.prepare(plan.driver.with_tables(options), supervisor)
    forecast = None
    try:
        supervisor.limit(max(limits.seconds or 0, _SECONDS_WITHOUT_BASE), limits.megabytes)
        job = Job(supervisor, is_shown=True)
        changed = plan_solve(plan.driver, plan.whole.instance, options, job, _kept(plan, remedy))
        assert changed.tree is not None and changed.shape is not None
        forecast = Forecast(changed.tree.largest_bag - 1, changed.shape.joincost)
        return Trial(remedy, _quickest_totals(changed, supervisor, limits), forecast=forecast)
    except (InputError, LimitError, NoSolutionError) as error:
        return Trial(remedy, None, str(error), forecast)


def _kept(plan: Plan, remedy: Remedy) -> Known:
    """Return what a remedy leaves of the plan. A root that the user picked stays on its bag."""
    changes = remedy.changes
    known = Known(reduction=plan.reduction)
    if "decomposition" not in changes:
        known = known._replace(original=plan.original, own_tree=plan.own_tree)
    renumbers_bags = any(name in changes for name in ("decomposition", *RESTRUCTURING))
    keeps_picked_root = isinstance(plan.options["root"], int) and "root" not in changes
    if renumbers_bags and keeps_picked_root:
        known = known._replace(root_vertices=plan.root_vertices)
    return known


def _quickest_totals(plan: driver.Plan, supervisor: Supervisor, limits: Limits) -> Totals:
    deadline = time.perf_counter() + _REPEAT_SECONDS
    repeats = [_totals(plan, supervisor, limits)]
    while time.perf_counter() < deadline and len(repeats) < _MOST_REPEATS:
        repeats.append(_totals(plan, supervisor, limits))
    return min(repeats, key=lambda totals: totals.seconds)


def _totals(plan: driver.Plan, supervisor: Supervisor, limits: Limits) -> Totals:
    """Carry out a plan on the engine that makes its tables, and add up that engine's figures."""
    if plan.obstacle is not None:
        raise plan.obstacle
    runs: list[Run] = []
    supervisor.limit(limits.seconds, limits.megabytes)
    plan = replace(plan, options=plan.driver.with_tables(plan.options))
    with suppress(NoSolutionError):  # to find that there is none is work like any other
        carry_out(plan, Job(supervisor, on_engine=runs.append))
    return totals_of(runs[0].figures) if runs else Totals(0, 0, 0.0)


def measure_roots(service: Service, plan: Plan, roots: Sequence[int], limits: Limits) -> None:
    """Report, every so often, a dictionary from bags to the `Totals` with that root."""
    supervisor = service.supervisor
    supervisor.threads = limits.threads or usual_threads()
    unreported: dict[int, Totals] = {}
    reported_at = time.perf_counter()
    try:
        for root in roots:
            try:
                unreported[root] = _totals(with_root(plan.solver_plan, root), supervisor, limits)
            except LimitError:
                service.carry_on()  # this root stays unmeasured
            except ProblemError as error:
                complaint = f"with bag {root + 1} as the root, {error.complaint}"
                raise ProblemError(complaint, error.file, error.line) from None
            if time.perf_counter() - reported_at > _REPORT_SECONDS:
                service.report(unreported)
                unreported = {}
                reported_at = time.perf_counter()
    finally:
        service.report(unreported)

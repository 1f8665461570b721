"""The plan and the result that follow from a document and its options."""

import math
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from explorer.documents.document import Document
from explorer.messages.opening import Limits
from explorer.messages.solving import Partial, Plan, Result
from explorer.model.client import Client
from explorer.model.compiler import Compiler
from explorer.model.setup import Setup
from explorer.worker.process import Worker
from explorer.worker.service import Service
from solver.dp.driver import Driver
from solver.dp.run import blank_figures
from solver.dp.solution import Answer, Solution
from solver.dp.solving import Known
from solver.errors import Stopped
from solver.options import WINDOW_PRESET, Options, Value
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.costs.size_bounds import LARGEST_BAG
from solver.runtime.supervisor import Progress

_CHEAP_SECONDS = 1.5
# How much slower than predicted some choices are.
_SLOWDOWNS: dict[tuple[str, Value], float] = {
    ("representation", "sets"): 600,
    ("representation", "connections"): 20,
    ("representation", "cutrow"): 10,
    ("representation", "adjacency"): 4,
    ("table-reduction", "none"): 10,
    ("table-reduction", "large"): 2,
    ("refinement", True): 3,
}


class Solving(QObject):
    """`plan` and `result` stay on show while their successors are made; see `is_stale`."""

    problem_changed = Signal()  # also when its file has been read again
    options_changed = Signal()
    plan_changed = Signal()
    result_changed = Signal()
    partial_changed = Signal()
    activity_changed = Signal()
    started = Signal()  # the user asked for something new
    failed = Signal(Exception)

    def __init__(self, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.client = Client(worker, self)
        self.limits = Limits()
        self.setup: Setup | None = None
        self.plan: Plan | None = None
        self.result: Result | None = None  # always for `plan.nice`
        self.answer: Answer | None = None  # the latest for this document
        self.partial: Result | None = None  # of the solve that is under way
        self.activity: Progress | None = None
        self.has_tables = False
        self.solves = "if cheap"  # or never, or always, and then only on the chosen engine
        self._solve_when_compiled = False
        self._compiler = Compiler(self)
        self._compiler.finished.connect(self._compiled)
        self.client.progressed.connect(self._set_activity)
        self.client.reported.connect(self._advanced)
        self.client.restarted.connect(self._lose_tables)

    def close(self) -> None:
        self._compiler.close()
        self.client.close()

    @property
    def document(self) -> Document | None:
        return self.setup.document if self.setup else None

    @property
    def problem(self) -> Driver:
        """This is the chosen problem. Until its plan comes, `plan.driver` is the one before."""
        return self.setup.problem if self.setup else DEFAULT_DRIVER

    @property
    def solution(self) -> Solution | None:
        return self.answer.solution if self.answer else None

    @property
    def options(self) -> Options:
        return self.setup.options if self.setup else self.problem.table.resolve(WINDOW_PRESET)

    @property
    def is_plan_current(self) -> bool:
        """Whether the plan is about the graph as it is now, and not as it was before an edit."""
        return bool(self.plan and self.document and self.plan.whole.graph is self.document.graph)

    @property
    def is_stale(self) -> bool:
        """Whether the figures on show were made with other options than the current ones."""
        return self.result is None or not self._is_planned

    @property
    def _is_planned(self) -> bool:
        """Say whether the plan is for the present graph, problem and options."""
        if self.plan is None or not self.is_plan_current:
            return False
        return self.plan.driver is self.problem and self.plan.options == self.options

    @property
    def is_stand_in(self) -> bool:
        """Whether the `sets` engine made the result, because the kernels are still compiling."""
        return bool(self.result and self.plan and self.result.options != self.plan.options)

    @property
    def is_opening(self) -> bool:
        return self.activity is not None and self.activity.stage in ("read", "layout")

    @property
    def can_solve(self) -> bool:
        return self.activity is None and self.plan is not None and self.plan.obstacle is None

    def _replan(self, solve_anyway: bool = False) -> None:
        setup = self.setup
        if setup is None:
            return
        self._begin(Progress("decompose"))
        known = Known(setup.original, setup.own_tree(), setup.root.vertices)
        arguments = setup.problem, setup.document, setup.options, known, self.limits
        self.client.call(Service.plan, *arguments, then=lambda r: self._planned(r, solve_anyway))

    def _adopt(self, plan: Plan) -> None:
        raise NotImplementedError

    def _fall_back(self, error: Exception) -> None:
        raise NotImplementedError

    def _planned(self, reply: Plan | Exception, solve_anyway: bool) -> None:
        if isinstance(reply, Exception):
            self._fall_back(reply)
            return
        assert self.document is not None
        reply = replace(
            reply,
            solver_plan=replace(reply.solver_plan, driver=self.problem),
            whole=self.document,
            document=reply.document if reply.reduction else self.document,
        )
        self._adopt(reply)
        self.plan = reply
        self.result = None
        self.has_tables = False
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        wanted = solve_anyway or self.solves == "always"
        wanted |= self.solves == "if cheap" and _is_cheap(reply, reply.options)
        if reply.obstacle is None and wanted:
            self._solve_plan()
        else:
            self._set_activity(None)

    def solve(self) -> None:
        self.started.emit()
        if self.plan is None or not self._is_planned:
            self._replan(solve_anyway=True)
        elif self.plan.obstacle is None:
            self._solve_plan()

    def _solve_plan(self) -> None:
        assert self.document is not None and self.plan is not None
        options = self.plan.options
        is_ready = self._compiler.is_ready(tuple(self.plan.driver.kernels(options)))
        self._begin(Progress("search" if is_ready else "compile"))
        if not is_ready:
            self._solve_when_compiled = True
            has_stand_in = options.get("representation") != "connections"  # its rows are its own
            has_stand_in &= options.get("engine") == "treewidth"
            options = {**options, "representation": "sets"}
            if self.solves == "always" or not has_stand_in or not _is_cheap(self.plan, options):
                return
        if self.result is not None and not self.is_stand_in:
            self.result = None
            self.result_changed.emit()
        self._lose_tables()
        self.partial = Result(options, blank_figures(len(self.plan.nice)), 0, None, None, 0)
        arguments = self.plan, options, self.limits
        self.client.call(Service.solve, *arguments, then=self._solved)

    def _advanced(self, report: object) -> None:
        """Take in the figures that the worker sends while it solves."""
        if not isinstance(report, Partial) or self.partial is None:
            return
        figures = self.partial.figures
        if figures.dtype != report.figures.dtype:  # each engine has figures of its own
            figures = blank_figures(len(figures), report.figures.dtype.names or ())
        figures[report.start : report.start + len(report.figures)] = report.figures
        done = report.start + max(len(report.figures) - 1, 0)
        self.partial = replace(
            self.partial, figures=figures, done=done, bytes_per_row=report.bytes_per_row
        )
        self.partial_changed.emit()

    def _solved(self, reply: Result | Exception) -> None:
        partial, self.partial, has_tables = self.partial, None, isinstance(reply, Result)
        if isinstance(reply, Exception):
            if partial is None or not partial.done:
                self._fail(reply)
                return
            reply = replace(partial, failure=reply)  # the worker is gone, but not what it reported
        self.result, self.has_tables = reply, has_tables
        self.answer = reply.answer or self.answer
        self.result_changed.emit()
        if reply.failure is not None:
            self._fail(reply.failure)
        else:
            self._set_activity(None)

    def _compiled(self) -> None:
        if self._solve_when_compiled:
            self._solve_plan()

    def stop(self) -> None:
        waiting_only = self._solve_when_compiled and not self.client.is_busy
        self._solve_when_compiled = False
        self.client.stop()
        if waiting_only:
            self._set_activity(None)

    def _begin(self, activity: Progress) -> None:
        self._solve_when_compiled, self.partial = False, None
        self.client.abandon()
        self._set_activity(activity)

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, Stopped):
            self.failed.emit(error)
        self._set_activity(None)

    def _lose_tables(self) -> None:
        if self.has_tables:
            self.has_tables = False
            self.result_changed.emit()

    def _set_activity(self, activity: Progress | None) -> None:
        if activity != self.activity:
            self.activity = activity
            self.activity_changed.emit()


def _is_cheap(plan: Plan, options: Options) -> bool:
    """Whether it is solved without asking."""
    if "engine" not in options:
        return plan.shape.predicted_seconds < _CHEAP_SECONDS
    if options["engine"] == "terminals" or plan.original.largest_bag > LARGEST_BAG:
        graph, base = plan.document.graph, 1.3 if options["separator-pruning"] else 3
        return bool(base ** min(len(graph.terminals), 99) * graph.edge_count < _CHEAP_SECONDS * 2e8)
    slowdown = math.prod(_SLOWDOWNS.get(setting, 1) for setting in options.items())
    return bool(slowdown * plan.shape.joincosts.seconds_by_root[plan.nice.root] < _CHEAP_SECONDS)

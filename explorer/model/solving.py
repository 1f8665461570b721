"""The plan and the result that follow from a document and its options."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from explorer.documents.document import Document
from explorer.messages.opening import Limits
from explorer.messages.solving import Partial, Plan, Result
from explorer.model.client import Client
from explorer.model.compiler import Compiler
from explorer.model.setup import Setup
from explorer.problems.adviser import Adviser
from explorer.problems.advisers import adviser_for
from explorer.worker.process import Worker
from explorer.worker.service import Service
from solver.dp.driver import Driver
from solver.dp.run import blank_figures
from solver.dp.solution import Answer, Solution
from solver.dp.solving import Known
from solver.errors import NoSolutionError, ProblemError, Stopped
from solver.options import WINDOW_PRESET, Options
from solver.problems.registry import DEFAULT_DRIVER
from solver.runtime.supervisor import Progress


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
    def adviser(self) -> Adviser:
        return adviser_for(self.problem)

    @property
    def measured(self) -> Result | None:
        """This is the result, unless its answer was found without the plan's tables."""
        if self.result is None or self.result.is_without_tables:
            return None
        return self.result

    @property
    def solution(self) -> Solution | None:
        return self.answer.solution if self.answer else None

    @property
    def options(self) -> Options:
        return self.setup.options if self.setup else self.problem.table.resolve(WINDOW_PRESET)

    @property
    def is_plan_current(self) -> bool:
        """Say whether the plan is about the graph as it is now, and not as before an edit."""
        if self.plan is None or self.document is None:
            return False
        return self.plan.whole.graph is self.document.graph

    @property
    def is_stale(self) -> bool:
        """Say whether the figures of the present graph, problem and options are still to come."""
        return self.result is None or not self.is_planned

    @property
    def is_planned(self) -> bool:
        """Say whether the plan is for the present graph, problem and options."""
        if self.plan is None or not self.is_plan_current:
            return False
        return self.plan.driver is self.problem and self.plan.options == self.options

    @property
    def is_stand_in(self) -> bool:
        """Say whether a slower engine made the result, because the kernels are still compiling."""
        if self.result is None or self.plan is None:
            return False
        return self.result.options != self.plan.options

    @property
    def is_opening(self) -> bool:
        return self.activity is not None and self.activity.stage in ("read", "layout")

    @property
    def can_solve(self) -> bool:
        return self.activity is None and self.plan is not None and self.plan.obstacle is None

    def _replan(self, solve_anyway: bool = False) -> None:
        """Ask the worker for a plan. It is solved if that is cheap, or if `solve_anyway`."""
        setup = self.setup
        if setup is None:
            return
        self._begin(Progress("decompose"))
        known = Known(setup.original, setup.own_tree(), setup.root.vertices)
        arguments = setup.problem, setup.document, setup.options, known, self.limits
        self.client.call(
            Service.plan, *arguments, then=lambda reply: self._planned(reply, solve_anyway)
        )

    def _adopt(self, plan: Plan) -> None:
        """Note in the setup what the worker has found."""
        raise NotImplementedError

    def _fall_back(self, error: Exception) -> None:
        """Deal with a setup for which no plan could be made."""
        raise NotImplementedError

    def _planned(self, reply: Plan | Exception, solve_anyway: bool) -> None:
        if isinstance(reply, Exception):
            self._fall_back(reply)
            return
        assert self.document is not None
        # The worker sends back copies. The window's own objects can be compared by identity.
        plan = replace(
            reply,
            solver_plan=replace(reply.solver_plan, driver=self.problem),
            whole=self.document,
            document=reply.document if reply.reduction else self.document,
        )
        self._adopt(plan)
        self.plan = plan
        self.result = None
        self.has_tables = False
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        if plan.obstacle is None and (solve_anyway or self._solves_unasked(plan)):
            self._solve_plan()
        else:
            self._set_activity(None)

    def _solves_unasked(self, plan: Plan) -> bool:
        if self.solves == "if cheap":
            return self.adviser.is_cheap(plan, plan.options)
        return self.solves == "always"

    def solve(self) -> None:
        """Solve the present setup, however long that may take."""
        self.started.emit()
        if self.plan is None or not self.is_planned:
            self._replan(solve_anyway=True)
        elif self.plan.obstacle is None:
            self._solve_plan()

    def _solve_plan(self) -> None:
        """Solve now if the kernels are ready, and otherwise as soon as they are."""
        plan = self.plan
        assert plan is not None
        if self._compiler.is_ready(tuple(plan.driver.kernels(plan.options))):
            self._begin(Progress("search"))
            self._run(plan, plan.options)
            return
        self._begin(Progress("compile"))
        self._solve_when_compiled = True
        stand_in = self.adviser.stand_in(plan.options)
        if stand_in is None or self.solves == "always":
            return
        if self.adviser.is_cheap(plan, stand_in.options):
            self._run(plan, stand_in.options)

    def _run(self, plan: Plan, options: Options) -> None:
        if self.result is not None and not self.is_stand_in:
            self.result = None
            self.result_changed.emit()
        self._lose_tables()
        self.partial = Result(options, blank_figures(len(plan.nice)))
        self.client.call(Service.solve, plan, options, self.limits, then=self._solved)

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
        partial = self.partial
        self.partial = None
        has_tables = isinstance(reply, Result)
        if isinstance(reply, Exception):
            if partial is None or not (partial.done or isinstance(reply, Stopped)):
                self._fail(reply)
                return
            reply = replace(partial, failure=reply)  # the worker is gone, but not what it reported
        self.result = reply
        self.has_tables = has_tables
        if isinstance(reply.failure, NoSolutionError | ProblemError):
            self.answer = None  # faulty rules may have given one under another root
        else:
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
        """Start new work, for which all earlier work makes way."""
        self._solve_when_compiled = False
        self.partial = None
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

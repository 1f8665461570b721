"""The open instance and its options, and the plan and the result that follow from them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from explorer import sources
from explorer.model.client import Client
from explorer.model.compiler import Compiler
from explorer.worker.messages import Document, Launch, Limits, Partial, Plan, Result
from explorer.worker.process import Worker
from explorer.worker.service import Service
from solver.bagdp.figures import blank_figures
from solver.bagdp.storage import ROW
from solver.decomposition.restructure import RESTRUCTURING
from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError, Stopped
from solver.limits import Progress
from solver.options import DEFAULT_PRESET, PRESETS, Options, Value, conflicts, resolve
from solver.solution import Solution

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


class Session(QObject):
    """`plan` and `result` stay on show while their successors are made; see `is_stale`."""

    document_changed = Signal()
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
        self.undo_stack = QUndoStack(self)
        self.limits = Limits()
        self.options: Options = resolve()
        self.document: Document | None = None
        self.plan: Plan | None = None
        self.result: Result | None = None  # always for `plan.nice`
        self.solution: Solution | None = None  # the latest for this document
        self.partial: Result | None = None  # of the solve that is under way
        self.activity: Progress | None = None
        self.has_tables = False
        self.always_solve = False  # even when it looks dear, and only on the chosen engine
        self._sample_options: Options | None = None
        self._last_preset = DEFAULT_PRESET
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
    def preset(self) -> str | None:
        """The preset that the options equal, whichever bag has been picked as the root."""
        for name in (self._last_preset, *PRESETS):  # two presets may be equal
            if all(
                PRESETS[name].options[key] == self.options[key]
                for key in self.options.keys() - {"root"}
            ):
                return name
        return None

    @property
    def is_stale(self) -> bool:
        """Whether the figures on show were made with other options than the current ones."""
        return self.result is None or self.plan is None or self.plan.options != self.options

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

    # Opening

    def open(self, source: str) -> None:
        """A sample brings its own options. A file keeps those that the user chose."""
        if sample := sources.samples().get(source):
            options = resolve(sample.preset, sample.options)
        else:
            options = _for_another_graph(self.options)
            if self._sample_options is not None and options == self._sample_options:
                options = resolve()
        self.start(Launch(source, options, limits=self.limits))

    def start(self, launch: Launch) -> None:
        self.limits = launch.limits
        self.started.emit()
        was_busy = self.activity is not None
        self._begin(Progress("read"))
        self.client.call(Service.open, launch, then=lambda r: self._opened(launch, r, was_busy))

    def _opened(self, launch: Launch, reply: Document | Exception, was_busy: bool) -> None:
        if isinstance(reply, Exception):
            self._fail(reply)
            if was_busy and not isinstance(reply, Stopped):
                self._replan()  # take up the work that made way
            return
        self.document, self.options = reply, launch.options
        self.plan = self.result = self.solution = None
        self.has_tables = False
        is_sample = launch.source in sources.samples()
        self._sample_options = _for_another_graph(launch.options) if is_sample else None
        self.undo_stack.clear()
        self.document_changed.emit()
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        self._replan()

    # Options

    def change(
        self, changes: Mapping[str, Value], label: str, original: TreeDecomposition | None = None
    ) -> None:
        """Change options as one step of the undo history, perhaps with their decomposition."""
        rereads_file = isinstance(changes.get("decomposition"), Path)
        if reasons := conflicts({**self.options, **changes}):
            self.failed.emit(InputError(next(iter(reasons.values()))))
            self.options_changed.emit()
        elif self.is_opening:
            self.options_changed.emit()  # the controls go back, as they are about to be replaced
        elif rereads_file or original or {**self.options, **changes} != self.options:
            self.started.emit()
            self.undo_stack.push(_ChangeOptions(self, changes, label, original))

    def choose_root(self, bag: int) -> None:
        self.change({"root": bag + 1}, f"root {bag + 1}")

    def choose_preset(self, name: str) -> None:
        """A root that the user picked stays."""
        self._last_preset, changes = name, dict(PRESETS[name].options)
        if isinstance(self.options["root"], int):
            del changes["root"]
        self.change(changes, f"preset {name}")

    def _set_options(
        self,
        options: Options,
        keep_root_bag: bool,
        reread: bool = False,
        original: TreeDecomposition | None = None,
    ) -> None:
        self.options = options
        self.options_changed.emit()
        self._replan(keep_root_bag, reread=reread, original=original)

    # Planning and solving

    def _replan(
        self,
        keep_root_bag: bool = False,
        solve_anyway: bool = False,
        reread: bool = False,
        original: TreeDecomposition | None = None,
    ) -> None:
        if self.document is None:
            return
        decomposition, root_vertices = original, None
        if self.plan is not None and original is None:
            nice = self.plan.nice
            changed = {
                key for key, value in self.options.items() if self.plan.options[key] != value
            }
            if "decomposition" not in changed and not reread:
                decomposition = self.plan.original
            renumbers = decomposition is None or not changed.isdisjoint(RESTRUCTURING)
            if renumbers and keep_root_bag and isinstance(self.options["root"], int):
                root_vertices = nice.decomposition.bags[nice.root]
        self._begin(Progress("decompose"))
        arguments = self.document.instance, self.options, decomposition, root_vertices, self.limits
        self.client.call(Service.plan, *arguments, then=lambda r: self._planned(r, solve_anyway))

    def _planned(self, reply: Plan | Exception, solve_anyway: bool) -> None:
        if isinstance(reply, Exception):
            self._fall_back(reply)
            return
        self.plan, self.options, self.result, self.has_tables = reply, reply.options, None, False
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        wanted = solve_anyway or self.always_solve or _is_cheap(reply, reply.options)
        if reply.obstacle is None and wanted:
            self._solve_plan()
        else:
            self._set_activity(None)

    def _fall_back(self, error: Exception) -> None:
        """Go back to options that work, so that the controls agree with the pictures."""
        self._fail(error)
        if self.plan is not None:
            last: Any = self.undo_stack.command(self.undo_stack.index() - 1)
            if last is not None and last.after == self.options:
                last.setObsolete(True)
                self.undo_stack.undo()  # which drops an obsolete command without running it
            if self.plan.options != self.options:
                self.options = self.plan.options
                self.options_changed.emit()
                self.result_changed.emit()
        elif not isinstance(error, Stopped) and self.options != _for_another_graph(self.options):
            self._set_options(_for_another_graph(self.options), keep_root_bag=False)

    def solve(self) -> None:
        self.started.emit()
        if self.plan is None or self.plan.options != self.options:
            self._replan(solve_anyway=True)
        elif self.plan.obstacle is None:
            self._solve_plan()

    def _solve_plan(self) -> None:
        assert self.document is not None and self.plan is not None
        options = self.plan.options
        is_ready = self._compiler.is_ready(options)
        self._begin(Progress("search" if is_ready else "compile"))
        if not is_ready:
            self._solve_when_compiled = True
            has_stand_in = options["representation"] != "connections"  # its rows are its own
            options = {**options, "representation": "sets"}
            if self.always_solve or not has_stand_in or not _is_cheap(self.plan, options):
                return
        if self.result is not None and not self.is_stand_in:
            self.result = None
            self.result_changed.emit()
        self._lose_tables()
        self.partial = Result(
            options, blank_figures(len(self.plan.nice)), 0, None, None, ROW.itemsize
        )
        arguments = self.document.graph, self.plan, options, self.limits
        self.client.call(Service.solve, *arguments, then=self._solved)

    def _advanced(self, report: Partial) -> None:
        if self.partial is not None:
            self.partial.figures[report.start : report.start + len(report.figures)] = report.figures
            self.partial = replace(
                self.partial, done=report.start + max(len(report.figures) - 1, 0)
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
        self.solution = reply.solution or self.solution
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


class _ChangeOptions(QUndoCommand):
    def __init__(
        self,
        session: Session,
        changes: Mapping[str, Value],
        label: str,
        original: TreeDecomposition | None,
    ) -> None:
        super().__init__(label)
        self._session, self._before = session, session.options
        self.after: Options = {**session.options, **changes}
        self._originals = (
            (
                session.plan
                and session.plan.options["decomposition"] == session.options["decomposition"]
                and session.plan.original
            )
            or None,
            original,
        )
        self._keep_root_bag = "root" not in changes
        self._reread = "decomposition" in changes and isinstance(changes["decomposition"], Path)

    def redo(self) -> None:
        self._session._set_options(
            self.after, self._keep_root_bag, self._reread, self._originals[1]
        )

    def undo(self) -> None:
        self._session._set_options(self._before, keep_root_bag=False, original=self._originals[0])


def _for_another_graph(options: Options) -> Options:
    """The same options, less those that make sense for one instance only."""
    general, defaults = dict(options), resolve()
    general["root"] = defaults["root"]
    if options["decomposition"] == "given" or isinstance(options["decomposition"], Path):
        general["decomposition"] = defaults["decomposition"]
    return general


def _is_cheap(plan: Plan, options: Options) -> bool:
    """Whether it is solved without asking."""
    slowdown = math.prod(_SLOWDOWNS.get(setting, 1) for setting in options.items())
    return bool(slowdown * plan.shape.joincosts.seconds_by_root[plan.nice.root] < _CHEAP_SECONDS)

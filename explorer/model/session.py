"""What is open, and the changes to it that can be undone."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from explorer import sources
from explorer.model.solving import Solving
from explorer.worker.messages import Document, Launch
from explorer.worker.process import Worker
from explorer.worker.service import Service
from explorer.workspace import Workspace
from solver.decomposition.choose import is_users
from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError, Stopped
from solver.limits import Progress
from solver.options import PRESETS, WINDOW_PRESET, Options, Value, conflicts, resolve


class _Setup(NamedTuple):
    """All that one step of the undo history restores."""

    document: Document
    options: Options
    original: TreeDecomposition | None = None  # if known; otherwise the options say how to find it
    root_vertices: tuple[int, ...] | None = None  # if the root's number may not hold any more


class Session(Solving):
    opened = Signal(object)  # with the `Workspace`, if it was one
    document_changed = Signal()  # by opening or by an edit
    positions_changed = Signal()

    def __init__(self, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(worker, parent)
        self.undo_stack = QUndoStack(self)
        self.opened_document: Document | None = None  # as it was before any edit
        self._sample_options: Options | None = None
        self._last_preset = WINDOW_PRESET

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

    # Opening

    def options_for(self, source: str) -> Options:
        """A sample brings its own options. A file keeps those that the user chose."""
        if sample := sources.samples().get(source):
            return resolve(sample.preset, sample.options)
        options = _for_another_graph(self.options)
        return resolve(WINDOW_PRESET) if options == self._sample_options else options

    def open(self, source: str) -> None:
        self.start(Launch(source, self.options_for(source), limits=self.limits))

    def start(self, launch: Launch) -> None:
        self.limits = launch.limits
        self.started.emit()
        was_busy = self.activity is not None
        self._begin(Progress("read"))
        self.client.call(Service.open, launch, then=lambda r: self._opened(launch, r, was_busy))

    def _opened(
        self, launch: Launch, reply: Document | Workspace | Exception, was_busy: bool
    ) -> None:
        if isinstance(reply, Exception):
            self._fail(reply)
            if was_busy and not isinstance(reply, Stopped):
                self._replan(
                    self._present().original if self.document else None
                )  # the work that made way
            return
        saved = reply if isinstance(reply, Workspace) else None
        self.document = reply.document if isinstance(reply, Workspace) else reply
        self.opened_document = self.document
        self.options = launch.options
        if saved is not None and launch.overrides:
            saved = saved.overridden(launch.overrides)
        if saved is not None:
            self.options = saved.options
        self.plan = self.result = self.solution = None
        self.has_tables = False
        is_sample = launch.source in sources.samples() or not launch.source
        self._sample_options = _for_another_graph(launch.options) if is_sample else None
        self.undo_stack.clear()
        self.document_changed.emit()
        self.opened.emit(saved)
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        self._replan(saved.original if saved else None, saved.root_vertices if saved else None)

    # Changing

    def change(
        self, changes: Mapping[str, Value], label: str, original: TreeDecomposition | None = None
    ) -> None:
        """Change options as one step of the undo history, perhaps with their decomposition."""
        options = {**self.options, **changes}
        is_new = options != self.options or isinstance(changes.get("decomposition"), Path)
        if reasons := conflicts(options):
            self.failed.emit(InputError(next(iter(reasons.values()))))
        if reasons or self.is_opening or self.document is None:
            self.options_changed.emit()  # the controls go back
        elif is_new or original:
            self._push(self._next(self.document, changes, original), label)

    def edit(
        self,
        document: Document,
        label: str,
        changes: Mapping[str, Value] | None = None,
        original: TreeDecomposition | None = None,
    ) -> None:
        assert self.document is not None
        changes = dict(changes or {})
        if is_users(self.options["decomposition"]) and not _same_edges(document, self.document):
            changes["decomposition"] = "min-degree"
        if not self.is_opening:
            self._push(self._next(document, changes, original), label)

    def choose_root(self, bag: int) -> None:
        self.change({"root": bag + 1}, f"root {bag + 1}")

    def choose_preset(self, name: str) -> None:
        """A root that the user picked stays."""
        self._last_preset, changes = name, dict(PRESETS[name].options)
        if isinstance(self.options["root"], int):
            del changes["root"]
        self.change(changes, f"preset {name}")

    def _present(self) -> _Setup:
        assert self.document is not None
        plan, options = self.plan, self.options
        is_known = plan and self.is_plan_current and _is_alike(plan.options, options)
        return _Setup(self.document, options, plan.original if plan and is_known else None)

    def _next(
        self, document: Document, changes: Mapping[str, Value], original: TreeDecomposition | None
    ) -> _Setup:
        """The decomposition stays if it can, and a root that the user picked stays on its bag."""
        present, options = self._present(), {**self.options, **changes}
        is_alike = _is_alike(options, self.options)
        is_reread = isinstance(changes.get("decomposition"), Path)
        if (
            original is None
            and is_alike
            and not is_reread
            and _same_edges(document, present.document)
        ):
            original = present.original
        root_vertices = None
        if self.plan is not None and isinstance(options["root"], int) and "root" not in changes:
            root = self.plan.nice.decomposition.bags[self.plan.nice.root]
            if options["root"] == self.plan.options["root"]:
                root_vertices = self.plan.document.vertices_in(document, root)
        return _Setup(document, options, original, root_vertices)

    def _push(self, setup: _Setup, label: str) -> None:
        self.started.emit()
        self.undo_stack.push(_Change(self, self._present(), setup, label))

    def _take(self, setup: _Setup) -> None:
        old, self.document = self.document, setup.document
        assert old is not None
        if old.instance is setup.document.instance and old is not setup.document:
            self.positions_changed.emit()
            return
        self.options = setup.options
        if old is not setup.document:
            self.solution = None
            self.document_changed.emit()
        self.options_changed.emit()
        self._replan(setup.original, setup.root_vertices)

    def _fall_back(self, error: Exception) -> None:
        """Go back to options that work, so that the controls agree with the pictures."""
        self._fail(error)
        if self.plan is not None and self.is_plan_current:
            last: Any = self.undo_stack.command(self.undo_stack.index() - 1)
            if last is not None and last.after.options == self.options != self.plan.options:
                last.setObsolete(True)
                self.undo_stack.undo()  # which drops an obsolete command without running it
            if self.plan.options != self.options:
                self.options = self.plan.options
                self.options_changed.emit()
                self.result_changed.emit()
        elif not isinstance(error, Stopped) and self.options != _for_another_graph(self.options):
            self.options = _for_another_graph(self.options)
            self.options_changed.emit()
            self._replan()


class _Change(QUndoCommand):
    def __init__(self, session: Session, before: _Setup, after: _Setup, label: str) -> None:
        super().__init__(label)
        self._session, self._before, self.after = session, before, after

    def redo(self) -> None:
        self._session._take(self.after)

    def undo(self) -> None:
        self._session._take(self._before)


def _is_alike(a: Options, b: Options) -> bool:
    """Whether they lead to the same decomposition."""
    return all(a[name] == b[name] for name in ("decomposition", "reductions"))


def _same_edges(a: Document, b: Document) -> bool:
    return a.graph.ends is b.graph.ends and a.graph.vertex_count == b.graph.vertex_count


def _for_another_graph(options: Options) -> Options:
    """The same options, less those that make sense for one instance only."""
    general, defaults = dict(options), resolve(WINDOW_PRESET)
    general["root"] = defaults["root"]
    if options["decomposition"] == "exact" or is_users(options["decomposition"]):
        general["decomposition"] = defaults["decomposition"]
    return general

"""What is open, and the changes to it that can be undone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition
from explorer.documents.problem_names import driver_without_running, identity_of
from explorer.documents.workspace import Workspace
from explorer.messages.opening import Launch
from explorer.messages.solving import Plan
from explorer.model import losses
from explorer.model.carry_over import CarryOver, for_another_graph, for_another_problem
from explorer.model.setup import Setup
from explorer.model.solving import Solving
from explorer.worker.process import Worker
from explorer.worker.service import Service
from solver.decomposition.choose import is_users
from solver.dp.driver import Driver
from solver.errors import InputError, Stopped
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import WINDOW_PRESET, Options, Value
from solver.problems.registry import BUILT_IN
from solver.runtime.supervisor import Progress


class Session(Solving):
    opened = Signal(object)  # with the `Workspace`, if it was one
    document_changed = Signal()  # by opening or by an edit
    positions_changed = Signal()
    renamed = Signal()
    remarked = Signal(str)  # a change could not keep something of the user's
    undone = Signal()

    def __init__(self, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(worker, parent)
        self.undo_stack = QUndoStack(self)
        self.opened_document: Document | None = None  # as it was before any edit
        self.name = ""  # of the graph. Saving may give it one, which undoing does not take back
        self._planned_setup: Setup | None = None  # the one that the plan on show was made for
        self._carry_over = CarryOver()
        self._last_preset = WINDOW_PRESET
        self._next_problem: Driver | None = None  # it was chosen while no graph was at hand
        self._problems = {identity_of(problem): problem for problem in BUILT_IN.values()}

    @property
    def problems(self) -> list[Driver]:
        """These are the built-in problems, and the latest reading of each file opened so far."""
        return list(self._problems.values())

    @property
    def own_decompositions(self) -> tuple[OwnDecomposition, ...]:
        return self.setup.own if self.setup else ()

    @property
    def own_in_use(self) -> OwnDecomposition | None:
        return self.setup.own_in_use if self.setup else None

    def name_of_decomposition(self, value: Value) -> str:
        """Return what the window calls this value of the option `decomposition`."""
        own = self.setup.own_called(value) if self.setup else None
        if own is not None:
            return own.name
        return value.name if isinstance(value, Path) else str(value)

    @property
    def preset(self) -> str | None:
        """This is the preset that the options equal, whichever bag has been picked as the root."""
        presets = self.problem.table.presets
        # Two presets may be equal, and then the one that was chosen is meant.
        for name in sorted(presets, key=lambda name: name != self._last_preset):
            changes = self.changes_for_preset(name)
            if all(changes[key] == self.options[key] for key in changes.keys() - {"root"}):
                return name
        return None

    def changes_for_preset(self, name: str) -> dict[str, Value]:
        """Return the preset's options, less any that would replace the user's bags or root."""
        table = self.problem.table
        decomposition = self.options["decomposition"]
        if is_users(decomposition):
            # As on the command line, `auto` does not reduce a graph that has the user's own bags.
            changes = dict(table.resolve(name, {"decomposition": "given"}))
            del changes["decomposition"]
        else:
            changes = dict(table.presets[name].options)
        if is_users(decomposition) or isinstance(self.options["root"], int):
            del changes["root"]
        return changes

    # Opening

    def options_for(self, source: str) -> Options:
        """A sample brings its own options. A file keeps those that the user chose."""
        return self._carry_over.options_for(source, self.problem, self.options)

    def problem_for(self, launch: Launch) -> Driver:
        """Return the problem that a launch opens under, unless its source is a workspace."""
        return self._carry_over.problem_for(launch, self.problem)

    def open(self, source: str) -> None:
        self.start(Launch(source, self.options_for(source), limits=self.limits))

    def start(self, launch: Launch) -> None:
        self.limits = launch.limits
        self.started.emit()
        was_busy = self.activity is not None
        self._begin(Progress("read"))
        self.client.call(
            Service.open, launch, then=lambda reply: self._opened(launch, reply, was_busy)
        )

    def rename(self, name: str) -> None:
        self.name = name
        self.renamed.emit()

    def _opened(
        self, launch: Launch, reply: Document | Workspace | Exception, was_busy: bool
    ) -> None:
        if isinstance(reply, Exception):
            self._fail(reply)
            if was_busy and not isinstance(reply, Stopped):
                self._replan()  # the work that made way
        elif isinstance(reply, Workspace):
            problem = launch.problem or driver_without_running(reply.problem)
            saved = reply.for_problem(problem).overridden(launch.overrides)
            names_file = isinstance(launch.overrides.get("decomposition"), Path)
            self._start_with(launch, Setup.of_workspace(saved, problem, names_file), saved)
        else:
            problem = self.problem_for(launch)
            options = for_another_problem(launch.options, problem)
            self._start_with(launch, Setup.of_file(reply, options, problem), None)
        if self._next_problem is not None:
            self.choose_problem(self._next_problem)

    def _start_with(self, launch: Launch, setup: Setup, saved: Workspace | None) -> None:
        """Put what was opened in the place of everything before, with an empty undo history."""
        self._carry_over.note_opened(launch, setup, self.problem)
        is_other_problem = setup.problem is not self.problem
        self._problems[identity_of(setup.problem)] = setup.problem
        self.setup = setup
        self.opened_document = setup.document
        self.name = setup.document.instance.name
        self._planned_setup = None
        self.plan = None
        self.result = None
        self.answer = None
        self.has_tables = False
        self.undo_stack.clear()
        if is_other_problem:
            self.problem_changed.emit()
        self.document_changed.emit()
        self.opened.emit(saved)
        self.options_changed.emit()
        self.plan_changed.emit()
        self.result_changed.emit()
        self._replan()

    # Changing

    def change(
        self, changes: Mapping[str, Value], label: str, original: TreeDecomposition | None = None
    ) -> None:
        """Change options as one step of the undo history, perhaps with their decomposition."""
        options = {**self.options, **changes}
        reasons = self.problem.table.conflicts(options)
        if reasons:
            self.failed.emit(InputError(next(iter(reasons.values()))))
        if reasons or self.is_opening or self.setup is None:
            self.options_changed.emit()  # the controls go back
        elif original is not None:
            self._push(replace(self.setup.changed(changes), original=original), label)
        elif options != self.options:
            self._push(self.setup.changed(changes), label)

    def choose_problem(self, problem: Driver, is_reload: bool = False) -> None:
        """Solve another problem on the same graph, as one step of the undo history.

        A new reading of a file is no such step. It replaces the earlier reading everywhere, and
        is solved only if that file's problem is the present one.
        """
        is_present = identity_of(problem) == identity_of(self.problem)
        self._problems[identity_of(problem)] = problem
        if is_reload and not is_present:
            return
        self._carry_over.note_chosen_problem()
        self._next_problem = None
        if problem is self.problem:
            return
        if self.setup is None or self.is_opening:
            self._next_problem = problem
        elif is_present:
            wants_solving = self.result is not None or self.partial is not None
            self.started.emit()
            self._take(self.setup)
            self.options_changed.emit()
            self._replan(solve_anyway=wants_solving)
        else:
            preset = self.preset
            if preset is None or preset not in problem.table.presets:
                preset = WINDOW_PRESET
            self._push(self.setup.with_problem(problem, preset), f"problem {problem.title}")

    def load_decomposition(self, path: Path) -> None:
        """Use a `.td` file. It is read again even if it is listed, since it may have changed."""
        if self.setup is not None:
            setup = self.setup.changed({"decomposition": path})
            setup = replace(setup, original=None, must_read_file=True)
            self._push(setup, f"decomposition {path.name}")

    def use_built(self, tree: TreeDecomposition) -> None:
        assert self.setup is not None
        self._push(self.setup.with_built(tree), "own order")

    def edit(self, document: Document, label: str) -> None:
        assert self.setup is not None
        setup = self.setup.edited(document)
        self._push(setup, label, losses.lost_by_edit(self.setup, setup))

    def choose_root(self, bag: int) -> None:
        self.change({"root": bag + 1}, f"root {bag + 1}")

    def choose_preset(self, name: str) -> None:
        """The user's own decomposition stays, and so does a root that they picked."""
        self._last_preset = name
        changes = self.changes_for_preset(name)
        self.change(changes, f"preset {name}")
        reducing_options = self.problem.reducing_options
        if reducing_options(changes) != reducing_options(self.problem.table.presets[name].options):
            self.remarked.emit(
                f"With your own decomposition, the preset {name} does not reduce the graph, "
                "so that your bags stay."
            )

    def _push(self, setup: Setup, label: str, remarks: Sequence[str] = ()) -> None:
        if not self.is_opening:
            self.started.emit()
            self.undo_stack.push(_Change(self, setup, label, remarks))

    def _take(self, setup: Setup) -> None:
        """Make this the present setup, with the latest reading of its problem's file."""
        latest = self._problems[identity_of(setup.problem)]
        is_other_problem = latest is not self.problem
        self.setup = setup if latest is setup.problem else replace(setup, problem=latest)
        if is_other_problem:
            self.answer = None
            self.problem_changed.emit()

    def _exchange(self, setup: Setup) -> Setup:
        """Make this the present setup, and return the one that it replaces."""
        old = self.setup
        assert old is not None
        if old.document.instance is setup.document.instance and old.document is not setup.document:
            self.setup = replace(old, document=setup.document)  # only a vertex has moved
            self.positions_changed.emit()
            return old
        self._take(setup)
        if old.document is not setup.document:
            self.answer = None
            self.document_changed.emit()
        self.options_changed.emit()
        self._replan()
        return old

    def _adopt(self, plan: Plan) -> None:
        assert self.setup is not None
        self.setup = self.setup.planned(plan)
        self._planned_setup = self.setup
        for remark in losses.lost_by_plan(self.setup, self.plan, plan):
            self.remarked.emit(remark)

    def _fall_back(self, error: Exception) -> None:
        """Go back to options that work, so that the controls agree with the pictures."""
        self._fail(error)
        failed = self.setup
        assert failed is not None
        if self._planned_setup is not None and self.is_plan_current:
            self._drop_from_history(failed)
            self._take(replace(self._planned_setup, document=failed.document, own=failed.own))
            self.options_changed.emit()
            self.result_changed.emit()
            return
        general = for_another_graph(self.options, self.problem)
        if not isinstance(error, Stopped) and self.options != general:
            self.setup = failed.changed(general)
            self.options_changed.emit()
            self._replan()

    def _drop_from_history(self, failed: Setup) -> None:
        """Take back the last step, if that was the change of options that has failed."""
        last: Any = self.undo_stack.command(self.undo_stack.index() - 1)
        if last is not None and last.other.document is failed.document and last.made is failed:
            last.setObsolete(True)
            self.undo_stack.undo()  # which drops an obsolete command without running it


class _Change(QUndoCommand):
    """A change is one step of the undo history. Undoing and redoing both swap two setups.

    The setup that is put aside has what the worker found meanwhile, so no file is read twice.
    """

    def __init__(self, session: Session, setup: Setup, label: str, remarks: Sequence[str]) -> None:
        super().__init__(label)
        self._session = session
        self._remarks = remarks
        self.made = setup
        self.other = setup

    def redo(self) -> None:
        self.other = self._session._exchange(self.other)
        for remark in self._remarks:
            self._session.remarked.emit(remark)

    def undo(self) -> None:
        self._session.undone.emit()
        self.other = self._session._exchange(self.other)

"""What is open, and the changes to it that can be undone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from explorer.documents import sources
from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition
from explorer.documents.problem_names import WaitingDriver, driver_without_running, file_of
from explorer.documents.workspace import Workspace
from explorer.messages.opening import Launch
from explorer.messages.solving import Plan
from explorer.model import losses
from explorer.model.setup import Setup
from explorer.model.solving import Solving
from explorer.worker.process import Worker
from explorer.worker.service import Service
from solver.decomposition.choose import is_users
from solver.dp.driver import Driver
from solver.errors import InputError, Stopped
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import WINDOW_PRESET, Options, Value
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER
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
        self._sample_options: Options | None = None
        self._last_preset = WINDOW_PRESET
        self._sample_problem: Driver | None = (
            None  # a sample brought it; the user did not choose it
        )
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
        if own := self.setup and self.setup.own_called(value):
            return own.name
        return value.name if isinstance(value, Path) else str(value)

    @property
    def preset(self) -> str | None:
        """The preset that the options equal, whichever bag has been picked as the root."""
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
        if sample := sources.samples().get(source):
            return BUILT_IN[sample.problem].table.resolve(sample.preset, sample.options)
        options = _for_another_graph(self.options, self.problem)
        if options == self._sample_options:
            return self.problem.table.resolve(WINDOW_PRESET)
        return options

    def problem_for(self, launch: Launch) -> Driver:
        """Return the problem that a launch opens under, unless its source is a workspace."""
        if launch.problem is not None:
            return launch.problem
        if sample := sources.samples().get(launch.source):
            return sample.problem_after(self._chosen_problem)
        return DEFAULT_DRIVER if self._is_declined else self.problem

    @property
    def _is_declined(self) -> bool:
        """Say whether the problem is a workspace's file that the user has not agreed to run."""
        return isinstance(self.problem, WaitingDriver) and not self.problem.is_trusted

    @property
    def _chosen_problem(self) -> Driver:
        """A problem that only came with the last sample goes with it, too."""
        if self._is_declined or self.problem is self._sample_problem:
            return DEFAULT_DRIVER
        return self.problem

    def open(self, source: str) -> None:
        self.start(Launch(source, self.options_for(source), limits=self.limits))

    def start(self, launch: Launch) -> None:
        self.limits = launch.limits
        self.started.emit()
        was_busy = self.activity is not None
        self._begin(Progress("read"))
        self.client.call(Service.open, launch, then=lambda r: self._opened(launch, r, was_busy))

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
            return
        if isinstance(reply, Workspace):
            problem = launch.problem or driver_without_running(reply.problem)
            saved = reply.for_problem(problem).overridden(launch.overrides)
            names_file = isinstance(launch.overrides.get("decomposition"), Path)
            setup = replace(Setup.of_workspace(saved, must_read_file=names_file), problem=problem)
        else:
            saved = None
            problem = self.problem_for(launch)
            setup = Setup.of_file(reply, _options_in_table(launch.options, problem), problem)
        is_unchosen = launch.source in sources.samples() and problem is not self._chosen_problem
        self._sample_problem = problem if is_unchosen and launch.problem is None else None
        is_other_problem = setup.problem is not self.problem
        self._problems[identity_of(setup.problem)] = setup.problem
        self.setup = setup
        self.opened_document = setup.document
        self.name = setup.document.instance.name
        self.plan = self.result = self.answer = self._planned_setup = None
        self.has_tables = False
        is_sample = launch.source in sources.samples() or not launch.source
        self._sample_options = None
        if is_sample:
            self._sample_options = _for_another_graph(setup.options, setup.problem)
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
        identity = identity_of(problem)
        self._sample_problem = None
        self._problems[identity] = problem
        is_present = identity == identity_of(self.problem)
        if problem is self.problem or (is_reload and not is_present):
            return
        if self.setup is None or self.is_opening:
            self.problem_changed.emit()  # the box goes back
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
        self.setup = self._planned_setup = self.setup.planned(plan)
        for remark in losses.lost_by_plan(self.setup, self.plan, plan):
            self.remarked.emit(remark)

    def _fall_back(self, error: Exception) -> None:
        """Go back to options that work, so that the controls agree with the pictures."""
        self._fail(error)
        failed = self.setup
        assert failed is not None
        if self._planned_setup is not None and self.is_plan_current:
            last: Any = self.undo_stack.command(self.undo_stack.index() - 1)
            if last is not None and last.other.document is failed.document and last.made is failed:
                last.setObsolete(True)
                self.undo_stack.undo()  # which drops an obsolete command without running it
            self._take(replace(self._planned_setup, document=failed.document, own=failed.own))
            self.options_changed.emit()
            self.result_changed.emit()
            return
        general = _for_another_graph(self.options, self.problem)
        if not isinstance(error, Stopped) and self.options != general:
            self.setup = failed.changed(general)
            self.options_changed.emit()
            self._replan()


class _Change(QUndoCommand):
    """One step of the undo history. Undoing and redoing both swap two setups.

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


def identity_of(problem: Driver) -> object:
    """Return a value that is equal for two readings of one problem's file."""
    return file_of(problem) or problem.name  # the class may have been renamed meanwhile


def _options_in_table(options: Options, problem: Driver) -> Options:
    """Return a value for each of the problem's options, and for no other."""
    table = problem.table
    shared = {name: value for name, value in options.items() if name in table.options}
    return table.combined(WINDOW_PRESET, shared)


def _for_another_graph(options: Options, problem: Driver) -> Options:
    """Return the same options, less those that make sense for one instance only."""
    defaults = problem.table.resolve(WINDOW_PRESET)
    general = {**options, "root": defaults["root"]}
    if options["decomposition"] == "exact" or is_users(options["decomposition"]):
        general["decomposition"] = defaults["decomposition"]
    return general

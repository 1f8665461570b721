"""Saving the workspace, knowing when it needs saving, and a copy to recover after a crash."""

import contextlib
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import platformdirs
import psutil
from PySide6.QtCore import QObject, QTimer, Signal

from explorer.documents.edits import UNTITLED
from explorer.documents.problem_names import name_of
from explorer.documents.workspace import ENDING, Workspace
from explorer.documents.workspace_writer import workspace_text
from explorer.documents.writing import save_text
from explorer.model.runs import Runs
from explorer.model.selection import Selection
from explorer.model.session import Session

_RECOVERY_MS = 1000


def _recovery_folder() -> Path:
    state = os.getenv("BAGWISE_STATE") or platformdirs.user_state_dir("bagwise", appauthor=False)
    return Path(state) / "recovery"


def _signature(process: psutil.Process) -> str:
    """Name a process by its id and its start, since the id alone is used again."""
    return f"{process.pid}-{process.create_time():.0f}"


def _is_running(signature: str) -> bool:
    try:
        process = psutil.Process(int(signature.split("-")[0]))
        return _signature(process) == signature and process.status() != psutil.STATUS_ZOMBIE
    except (psutil.Error, ValueError):
        return False


def orphaned_recoveries() -> list[Path]:
    """List the copies that were left by windows that are no longer running, the latest first."""
    found = []
    for path in _recovery_folder().glob(f"[0-9]*{ENDING}"):
        if not _is_running(path.stem):
            with contextlib.suppress(OSError):
                found.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(found, reverse=True)]


class Saving(QObject):
    """`path` is the workspace's file, or None while what is open has not been saved as one."""

    changed = Signal()

    def __init__(self, session: Session, selection: Selection, runs: Runs) -> None:
        super().__init__(session)
        self._session = session
        self._selection = selection
        self._runs = runs
        self.path: Path | None = None
        self._saved: tuple[object, ...] = ()
        self._own_recovery = _recovery_folder() / (_signature(psutil.Process()) + ENDING)
        self._writer = ThreadPoolExecutor(1)
        self._soon = QTimer(self, singleShot=True, interval=_RECOVERY_MS)
        self._soon.timeout.connect(self.keep_recovery)
        session.opened.connect(self._adopt)
        for signal in (
            session.document_changed,
            session.positions_changed,
            session.options_changed,
            session.problem_changed,
            runs.changed,
        ):
            signal.connect(self._notice_change)

    def _state(self) -> tuple[object, ...]:
        """Return what the user would mind losing.

        Trying options and problems on a graph's file is no such work. In a workspace it is.
        """
        session = self._session
        if self.path is None:
            built = [own.tree for own in session.own_decompositions if own.is_built]
            return session.document, built
        trees = [own.tree for own in session.own_decompositions]
        problem = name_of(session.problem)
        return session.document, trees, problem, session.options, self._runs.baseline

    @property
    def has_changes(self) -> bool:
        return self._session.document is not None and self._state() != self._saved

    def workspace(self, name: str | None = None) -> Workspace:
        """Return all that there is to save. `name` replaces the graph's name."""
        session = self._session
        setup = session.setup
        plan = session.plan
        assert setup is not None
        root_vertices = setup.root.vertices
        if plan is not None and session.is_plan_current and plan.options == session.options:
            root_vertices = plan.root_vertices
        instance = replace(setup.document.instance, name=name or session.name)
        return Workspace(
            replace(setup.document, instance=instance),
            setup.options,
            setup.original,
            root_vertices,
            self._selection.step,
            list(self._runs.all),
            self._runs.baseline,
            setup.own_with_root(),
            name_of(setup.problem),
            {name: history for name, history in self._runs.set_aside.items() if history.runs},
        )

    def save(self, path: Path) -> None:
        name = self._name_in(path)
        save_text(path, workspace_text(self.workspace(name), folder=path.resolve().parent))
        self.path = path
        self._session.rename(name)
        self.discard_changes()

    def _name_in(self, path: Path) -> str:
        """A graph that has no name yet takes that of its file."""
        return path.stem if self._session.name == UNTITLED else self._session.name

    def discard_changes(self) -> None:
        """Count the present state as saved, so that no copy of it is kept for recovery."""
        self._saved = self._state()
        self.keep_recovery()
        self.changed.emit()

    def keep_recovery(self) -> None:
        """Write a copy of any unsaved changes, or delete the copy if there are none."""
        unsaved = self.workspace() if self.has_changes else None
        self._writer.submit(_write_recovery, self._own_recovery, unsaved)

    def close(self) -> None:
        self._soon.stop()
        self.keep_recovery()
        self._writer.shutdown()

    def _adopt(self, workspace: Workspace | None) -> None:
        """Start on what was just opened. A recovered copy counts as unsaved, and has no file."""
        assert self._session.document is not None
        source = Path(self._session.document.source)
        is_recovered = workspace is not None and source.parent == _recovery_folder()
        self.path = source if workspace is not None and not is_recovered else None
        if self.path is not None:
            self._session.rename(self._name_in(self.path))
        self._saved = () if is_recovered else self._state()
        if is_recovered:
            with contextlib.suppress(OSError):
                source.replace(self._own_recovery)
        self._notice_change()

    def _notice_change(self) -> None:
        if not self._soon.isActive():
            self._soon.start()
        self.changed.emit()


def _write_recovery(path: Path, workspace: Workspace | None) -> None:
    """This runs on a thread of its own. If it fails, the work is still in the window."""
    if workspace is None:
        path.unlink(missing_ok=True)
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        save_text(path, workspace_text(workspace))

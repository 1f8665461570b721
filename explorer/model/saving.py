"""Saving the workspace, knowing when it needs saving, and a copy to recover after a crash."""

import contextlib
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import platformdirs
import psutil
from PySide6.QtCore import QObject, QTimer, Signal

from explorer.model.runs import Runs
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.saving import save_text
from explorer.workspace import ENDING, Workspace, workspace_text

_RECOVERY_MS = 1000


def _recovery_folder() -> Path:
    return (
        Path(os.getenv("BAGWISE_STATE") or platformdirs.user_state_dir("bagwise", appauthor=False))
        / "recovery"
    )


def _signature(process: psutil.Process) -> str:
    return f"{process.pid}-{process.create_time():.0f}"


def orphaned_recoveries() -> list[Path]:
    """Those of windows that are no longer running, the latest first."""
    found = []
    for path in _recovery_folder().glob(f"[0-9]*{ENDING}"):
        with contextlib.suppress(psutil.Error, ValueError):
            process = psutil.Process(int(path.stem.split("-")[0]))
            if _signature(process) == path.stem and process.status() != psutil.STATUS_ZOMBIE:
                continue
        with contextlib.suppress(OSError):
            found.append((path.stat().st_mtime, path))
    return [path for _, path in sorted(found, reverse=True)]


class Saving(QObject):
    changed = Signal()

    def __init__(self, session: Session, selection: Selection, runs: Runs) -> None:
        super().__init__(session)
        self._session, self._selection, self._runs = session, selection, runs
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
            runs.changed,
        ):
            signal.connect(self._notice_change)

    def _state(self) -> tuple[object, ...]:
        """Trying options on an instance file is not work to lose; in a workspace it is."""
        session = self._session
        if self.path is None:
            return (session.document,)
        return session.document, session.options, self._runs.baseline

    @property
    def has_changes(self) -> bool:
        return self._session.document is not None and self._state() != self._saved

    def workspace(self) -> Workspace:
        session, plan = self._session, self._session.plan
        assert session.document is not None
        original = root = None
        if plan is not None and session.is_plan_current and plan.options == session.options:
            original, root = plan.original, plan.nice.decomposition.bags[plan.nice.root]
            root = plan.document.vertices_in(plan.whole, root)
        runs = self._runs
        return Workspace(
            session.document,
            session.options,
            original,
            root,
            self._selection.step,
            list(runs.all),
            runs.baseline,
        )

    def save(self, path: Path) -> None:
        save_text(path, workspace_text(self.workspace()))
        self.path = path
        self.discard_changes()

    def discard_changes(self) -> None:
        self._saved = self._state()
        self.keep_recovery()
        self.changed.emit()

    def keep_recovery(self) -> None:
        self._writer.submit(
            _write_recovery, self._own_recovery, self.workspace() if self.has_changes else None
        )

    def close(self) -> None:
        self._soon.stop()
        self.keep_recovery()
        self._writer.shutdown()

    def _adopt(self, workspace: Workspace | None) -> None:
        assert self._session.document is not None
        source = Path(self._session.document.source)
        is_recovered = workspace is not None and source.parent == _recovery_folder()
        self.path = source if workspace is not None and not is_recovered else None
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
    """On a thread of its own. If it fails, the work is still in the window."""
    if workspace is None:
        path.unlink(missing_ok=True)
    else:
        path.parent.mkdir(parents=True, exist_ok=True)
        save_text(path, workspace_text(workspace))

"""Lessons and presentation mode: the parts that rearrange the window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, runtime_checkable

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt
from PySide6.QtWidgets import QApplication, QDockWidget, QMenu, QWidget

from explorer.documents import lessons
from explorer.documents.lessons import Lesson, Page
from explorer.look.labels import menu_text
from explorer.model.lesson import LessonPlayer
from explorer.panels.lesson import LessonPanel, Spotlight
from solver.errors import InputError

if TYPE_CHECKING:
    from explorer.window.main import MainWindow


@runtime_checkable
class FollowsLessons(Protocol):
    """A problem's own panel may have settings that a lesson's page chooses."""

    def show_page(self, page: Page) -> None: ...


class Teaching(QObject):
    def __init__(self, window: "MainWindow") -> None:
        super().__init__(window)
        self._window = window
        self._before_presenting: QByteArray | None = None
        self._was_full_screen = False
        self._had_lesson = False  # when the presentation began
        self._shows_lesson = False
        self._has_hidden_options = False  # to make room for a lesson or a presentation
        self.player = LessonPlayer(window.session, window.selection)
        self.player.may_discard = window.files.may_discard
        self.panel = LessonPanel(self.player)
        self.spotlight = Spotlight(window)
        self.dock = QDockWidget("Lesson", window)
        self.dock.setObjectName("lesson_dock")
        self.dock.setWidget(self.panel)
        self.dock.installEventFilter(self)
        self.menu = QMenu("&Lessons", window)
        for number, lesson in enumerate(lessons.built_in(), start=1):
            self.menu.addAction(
                f"&{number}. {menu_text(lesson.title)}", partial(self.start, lesson)
            )
        self.player.changed.connect(self._arrange)
        self.player.page_ready.connect(self._set_up)

    def start(self, lesson: Lesson) -> None:
        if self._window.files.may_discard():
            self.player.start(lesson)

    def ask_for_lesson(self) -> None:
        path = self._window.files.ask("Open a lesson", "Lessons (*.toml)")
        if not path:
            return
        try:
            self.start(lessons.read_lesson(Path(path)))
        except InputError as error:
            self._window.session.failed.emit(error)

    def turn_page(self, pages: int) -> None:
        """Without a lesson, a presenter's clicker steps instead."""
        if self.player.lesson is None:
            self._window.selection.go_to(self._window.selection.step + pages)
        elif self.player.number + pages >= 0:
            self.panel.turned(pages)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Closing the lesson's dock ends the lesson."""
        if event.type() == QEvent.Type.Close and self.player.lesson is not None:
            self.player.start(None)
        return False

    def _arrange(self) -> None:
        is_on = self.player.lesson is not None
        if is_on == self._shows_lesson:
            return
        self._shows_lesson = is_on
        if is_on:
            self._hide_options()
            self._show_lesson()
        else:
            self.dock.hide()
            self.spotlight.point_at(None)
            self._bring_back_options()

    def _show_lesson(self) -> None:
        self._window.addDockWidget(Qt.DockWidgetArea.LeftDockWidgetArea, self.dock)
        self.dock.show()

    def _hide_options(self) -> None:
        options = self._window.docks["options_dock"]
        self._has_hidden_options |= not options.isHidden()
        options.hide()

    def _bring_back_options(self) -> None:
        """They come back once neither a lesson nor a presentation needs their room."""
        if self._has_hidden_options and not self._shows_lesson and not self._window.is_presenting:
            self._has_hidden_options = False
            self._window.docks["options_dock"].show()

    def _set_up(self, page: Page) -> None:
        window = self._window
        window.selection.set_editing(False)
        window.set_quiz(False)
        window.show_panel(page.panel)
        window.shading.set_measure(page.colour_by)
        window.pictures.fit()
        window.step.dropped.setChecked(page.dropped)
        window.step.filter.clear()
        for panel in window.panels.values():
            if isinstance(panel, FollowsLessons):
                panel.show_page(page)
        if page.panel == "build":
            window.build.own.setChecked(False)
            window.building.go_to(page.eliminated)
        others: dict[str, QWidget] = {
            "panel": window.panel_tabs,
            "timeline": window.step_bar,
            "toolbar": window.toolbar,
            "status": window.status,
        }
        self.spotlight.point_at({**window.pictures.panes, **others}[page.look_at])

    def present(self, is_on: bool) -> None:
        """Show only the pictures and the tables, in large text, on the whole screen."""
        window = self._window
        if is_on == (self._before_presenting is not None):
            return
        window.commands["present"].setChecked(is_on)
        if is_on:
            self._before_presenting = window.saveState()
            self._was_full_screen = window.isFullScreen()
            self._had_lesson = self._shows_lesson
            window.show_panel("step")
            self._hide_options()
        for part in (
            window.menuBar(),
            window.toolbar,
            window.status,
            window.panel_tabs.tab_bar,
            window.step.controls,
        ):
            part.setVisible(not is_on)
        window.set_presenting(is_on)
        if not self._was_full_screen:
            full_screen = Qt.WindowState.WindowFullScreen
            state = window.windowState()
            window.setWindowState(state | full_screen if is_on else state & ~full_screen)
        if not is_on:
            self._restore_docks()

    def _restore_docks(self) -> None:
        """Put the docks back as they were, except that a lesson may have begun or ended since."""
        before = self._before_presenting
        self._before_presenting = None
        assert before is not None
        QApplication.processEvents()  # the panels shrink back to the usual text first
        self.dock.removeEventFilter(self)  # Qt closes a dock that the old state does not show
        self._window.restoreState(before)
        self.dock.installEventFilter(self)
        if not self._shows_lesson:
            self.dock.hide()
        elif not self._had_lesson:
            self._hide_options()
            self._show_lesson()
        self._bring_back_options()

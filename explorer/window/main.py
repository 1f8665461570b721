"""The main window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QCloseEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QVBoxLayout, QWidget

from explorer.icons import icon
from explorer.model.lab import Lab
from explorer.model.runs import Runs
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading
from explorer.model.tables import Tables
from explorer.panels.joins import JoinsPanel
from explorer.panels.notice import Notice
from explorer.panels.options import OptionsPanel
from explorer.panels.roots import RootsPanel
from explorer.panels.runs import RunsPanel
from explorer.panels.status import StatusBar
from explorer.panels.step import StepPanel
from explorer.theme import DARK, LIGHT
from explorer.views.pane import Pictures
from explorer.window import help
from explorer.window.actions import COMMANDS, MENUS, SEPARATOR, make_action
from explorer.window.bars import MainToolBar, StepBar
from explorer.window.deck import Deck
from explorer.window.files import Files
from explorer.window.preferences import Preferences
from explorer.worker.process import Worker

_LAYOUT_VERSION = 1


def _stacked(*widgets: QWidget) -> QWidget:
    """The last widget gets the spare room."""
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(0)
    for widget in widgets:
        layout.addWidget(widget, stretch=int(widget is widgets[-1]))
    return holder


class MainWindow(QMainWindow):
    def __init__(self, worker: Worker, preferences: Preferences) -> None:
        preferences.apply_look()
        super().__init__()
        self._preferences = preferences
        self.session = session = Session(worker, self)
        self.selection = selection = Selection(session)
        self.tables = Tables(session)
        self.runs, self.lab = Runs(session), Lab(session)
        self.shading = shading = Shading(session, self.runs, self.lab)
        self._measure_before_roots = shading.measure
        self.files = Files(self, session, preferences)
        self.commands = self._make_actions()

        self.notice = Notice()
        self.pictures = Pictures(session, selection, shading)
        self.options = OptionsPanel(session, self.runs)
        self.step = StepPanel(session, selection, self.tables)
        self.joins = JoinsPanel(session, selection, self.lab)
        self.roots = RootsPanel(session, selection, self.lab)
        self.run_list = RunsPanel(session, selection, self.runs, self.lab)
        panels = {
            "step": self.step,
            "joins": self.joins,
            "roots": self.roots,
            "runs": self.run_list,
        }
        self.deck = Deck(panels, self.commands)
        self.deck.switched.connect(self._shade_for)
        selection.rows_wanted.connect(lambda: self.deck.show_panel("step"))
        self.lab.changed.connect(self._enable_actions)
        self.step_bar = StepBar(session, selection, shading, self.commands)
        self.toolbar = MainToolBar(session, shading, self.commands)
        self.status = StatusBar(session)
        self._arrange()
        self._make_menus()
        self._restore_layout()

        session.document_changed.connect(self._show_title)
        session.failed.connect(self.notice.say)
        session.client.warned.connect(self.notice.say)
        session.started.connect(self.notice.hide)
        for signal in (session.activity_changed, session.result_changed, selection.step_changed):
            signal.connect(self._enable_actions)
        selection.playing_changed.connect(self._paint_icons)
        self.setWindowTitle("Bagwise")
        self._enable_actions()
        self._paint_icons()
        self.pictures.nice.setFocus()

    def _make_actions(self) -> dict[str, QAction]:
        session, selection = self.session, self.selection
        effects: dict[str, Callable[[], object]] = {
            "open": self.files.ask_for_instance,
            "open_decomposition": self.files.ask_for_decomposition,
            "quit": self.close,
            "fit": lambda: self.pictures.fit(),
            "zoom_to_step": lambda: self.pictures.zoom_to_step(),
            "larger_text": lambda: self._set_look("larger_text"),
            "dark": lambda: self._set_look("dark"),
            "reset_layout": self.reset_layout,
            "solve": session.solve,
            "stop": self._stop,
            "make_root": lambda: session.choose_root(selection.bag),
            "best_root": lambda: session.change({"root": "best"}, "best root"),
            "first": lambda: selection.go_to(0),
            "previous": lambda: selection.go_to(selection.step - 1),
            "play": lambda: selection.set_playing(not selection.is_playing),
            "next": lambda: selection.go_to(selection.step + 1),
            "last": lambda: selection.go_to(len(selection.nice or ())),
            "previous_join": lambda: selection.go_to(selection.next_join(-1)),
            "next_join": lambda: selection.go_to(selection.next_join()),
            "largest_join": lambda: selection.go_to(selection.largest_join()),
            "guide": lambda: help.show_guide(self),
            "about": lambda: help.show_about(self),
        }
        effects |= {
            name: partial(self._show_panel, name) for name in ("step", "joins", "roots", "runs")
        }
        actions = {name: make_action(command, self) for name, command in COMMANDS.items()}
        for name, action in actions.items():
            action.triggered.connect(lambda _, effect=effects[name]: effect())
        actions["dark"].setChecked(self._preferences.is_dark)
        actions["larger_text"].setChecked(self._preferences.flag("larger_text"))
        actions["undo"] = session.undo_stack.createUndoAction(self, "&Undo")
        actions["redo"] = session.undo_stack.createRedoAction(self, "Re&do")
        actions["undo"].setShortcuts(QKeySequence.StandardKey.Undo)
        actions["redo"].setShortcuts(QKeySequence.StandardKey.Redo)
        actions["samples"] = self.files.samples.menuAction()
        actions["samples"].setIconVisibleInMenu(False)
        actions["recent"] = self.files.recent.menuAction()
        return actions

    def _make_menus(self) -> None:
        for title, names in MENUS.items():
            menu = self.menuBar().addMenu(title)
            menu.setToolTipsVisible(True)
            for name in names:
                if name == SEPARATOR:
                    menu.addSeparator()
                else:
                    menu.addAction(self.commands[name])

    def _arrange(self) -> None:
        self.setCentralWidget(_stacked(self.notice, self.pictures))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self._docks = {
            "options_dock": (QDockWidget("Options"), Qt.DockWidgetArea.LeftDockWidgetArea),
            "step_dock": (QDockWidget("Panels"), Qt.DockWidgetArea.BottomDockWidgetArea),
        }
        for (name, (dock, area)), panel in zip(
            self._docks.items(), (self.options, self.deck), strict=True
        ):
            dock.setObjectName(name)
            dock.setWidget(panel)
            self.addDockWidget(area, dock)
            self.commands[name] = dock.toggleViewAction()
        self._docks["step_dock"][0].setTitleBarWidget(self.step_bar)

    def _restore_layout(self) -> None:
        if not self.restoreGeometry(self._preferences.state("geometry")):
            room = self.screen().availableSize()
            self.resize(
                min(room.width(), max(1280, room.width() * 4 // 5)),
                min(room.height(), max(720, room.height() * 4 // 5)),
            )
        if self.restoreState(self._preferences.state("docks"), _LAYOUT_VERSION):
            self.pictures.restoreState(self._preferences.state("pictures"))
        else:
            self.reset_layout()

    def reset_layout(self) -> None:
        for dock, area in self._docks.values():
            dock.setFloating(False)
            dock.show()
            self.addDockWidget(area, dock)
        options, step = (dock for dock, _ in self._docks.values())
        self.resizeDocks([options], [self.options.sizeHint().width()], Qt.Orientation.Horizontal)
        self.resizeDocks([step], [148 + self.height() // 6], Qt.Orientation.Vertical)
        self.pictures.share_evenly()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Most of any new room goes to the pictures."""
        step = self._docks["step_dock"][0]
        if self.isVisible() and event.oldSize().isValid():
            change = event.size().height() // 6 - event.oldSize().height() // 6
            self.resizeDocks([step], [step.height() + change], Qt.Orientation.Vertical)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._preferences.set("geometry", self.saveGeometry())
        self._preferences.set("docks", self.saveState(_LAYOUT_VERSION))
        self._preferences.set("pictures", self.pictures.saveState())
        self.selection.set_playing(False)
        self.lab.close()
        self.session.close()

    def _stop(self) -> None:
        self.session.stop()
        self.lab.stop()

    def _show_panel(self, name: str) -> None:
        self._docks["step_dock"][0].show()
        self.deck.show_panel(name)

    def _shade_for(self, panel: str) -> None:
        """The Roots panel brings its own colours, and takes them away again."""
        if panel == "roots":
            self._measure_before_roots = self.shading.measure
            self.shading.set_measure("as root")
        elif self.shading.measure == "as root":
            self.shading.set_measure(self._measure_before_roots)
            self.selection.preview_root(None)

    def _set_look(self, name: str) -> None:
        self._preferences.set(name, self.commands[name].isChecked())
        self._preferences.apply_look()
        self._paint_icons()

    def _paint_icons(self) -> None:
        theme = DARK if self._preferences.is_dark else LIGHT
        names = {name: command.icon for name, command in COMMANDS.items() if command.icon}
        names |= {"samples": "samples", "play": "pause" if self.selection.is_playing else "play"}
        for name, picture in names.items():
            self.commands[name].setIcon(icon(picture, theme))
        self.commands["play"].setChecked(self.selection.is_playing)
        self.setWindowIcon(icon("bagwise", theme))

    def _show_title(self) -> None:
        assert self.session.document is not None
        self.setWindowTitle(f"{self.session.document.instance.name} – Bagwise")

    def _enable_actions(self) -> None:
        session, selection = self.session, self.selection
        steps = len(selection.nice or ())
        is_idle = session.activity is None
        enabled = {
            "open_decomposition": session.document is not None,
            "solve": session.can_solve or (is_idle and bool(session.document) and not session.plan),
            "stop": not is_idle or self.lab.running is not None,
            "previous_join": selection.next_join(-1) is not None,
            "next_join": selection.next_join() is not None,
            "largest_join": selection.largest_join() is not None,
        }
        enabled |= dict.fromkeys(("make_root", "best_root", "play"), steps > 0)
        enabled |= dict.fromkeys(("first", "previous"), selection.step > 0)
        enabled |= dict.fromkeys(("next", "last"), selection.step < steps - 1)
        for widget in (self.options, self.toolbar.decomposition):
            widget.setEnabled(not session.is_opening)
        for name, is_enabled in enabled.items():
            self.commands[name].setEnabled(is_enabled)

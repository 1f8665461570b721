"""The main window."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QResizeEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QVBoxLayout, QWidget

from explorer.export.exporter import Exporter
from explorer.look.icons import icon
from explorer.look.theme import DARK, LIGHT
from explorer.model.building import Building
from explorer.model.experiments import Experiments
from explorer.model.runs import Runs
from explorer.model.saving import Saving, orphaned_recoveries
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading
from explorer.model.tables import Tables
from explorer.model.widths import Widths
from explorer.panels.build import BuildPanel
from explorer.panels.joins import JoinsPanel
from explorer.panels.notice import Notice
from explorer.panels.options import OptionsPanel
from explorer.panels.roots import RootsPanel
from explorer.panels.runs import RunsPanel
from explorer.panels.status import StatusBar
from explorer.panels.step import StepPanel
from explorer.panels.width import WidthPanel
from explorer.views.pane import Pictures
from explorer.window.actions import COMMANDS
from explorer.window.bars import MainToolBar, StepBar
from explorer.window.commands import (
    enable_actions,
    hide_other_problems_commands,
    make_actions,
    make_menus,
)
from explorer.window.exports import Exports
from explorer.window.files import Files
from explorer.window.panel_tabs import PanelTabs
from explorer.window.preferences import Preferences
from explorer.window.problem_extras import MAKERS_OF_EXTRAS
from explorer.window.problem_files import ProblemFiles
from explorer.window.reading_questions import ReadingQuestions
from explorer.window.teaching import Teaching
from explorer.worker.process import Worker

_LAYOUT_VERSION = 1
_LEAST_SIZE = QSize(1280, 720)  # of a new window, if the screen allows
_SHARE_OF_SCREEN = 0.8
# The panels get so many pixels of the window's height, and one part in so many besides.
_PANELS_HEIGHT = 154
_PANELS_PART = 6
_DOCK_AREAS = {
    "options_dock": Qt.DockWidgetArea.LeftDockWidgetArea,
    "step_dock": Qt.DockWidgetArea.BottomDockWidgetArea,
}


def _stacked(*widgets: QWidget) -> QWidget:
    """Put widgets one above the other. The last one gets the spare room."""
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
        self.preferences = preferences
        self.is_presenting = False
        self._is_shut_down = False
        self._make_models(worker)
        self.files = Files(self, self.session, self.saving, preferences)
        self.problem_files = ProblemFiles(self, self.session, self.selection, self.files)
        self._make_panels()
        self.commands = make_actions(self)
        self._make_controls()
        self._arrange()
        make_menus(self)
        self._restore_layout()
        self._connect()
        self.setWindowTitle("Bagwise")
        hide_other_problems_commands(self)
        self._enable_actions()
        self._paint_icons()
        self.pictures.nice.setFocus()

    def _make_models(self, worker: Worker) -> None:
        session = Session(worker, self)
        self.session = session
        self.selection = Selection(session)
        self.tables = Tables(session)
        self.runs = Runs(session)
        self.experiments = Experiments(session)
        self.shading = Shading(session, self.runs, self.experiments)
        self.building = Building(session, self.selection)
        self.saving = Saving(session, self.selection, self.runs)
        self.widths = Widths(session)
        self._measure_before_roots = self.shading.measure

    def _make_panels(self) -> None:
        """Make the pictures, the panels that every problem has, and each problem's own."""
        session = self.session
        selection = self.selection
        self.notice = Notice()
        self.reading = ReadingQuestions(self, session, self.notice, self.files.may_discard)
        self.pictures = Pictures(session, selection, self.shading, self.building)
        self.options = OptionsPanel(session, self.runs)
        self.step = StepPanel(session, selection, self.tables)
        self.joins = JoinsPanel(session, selection, self.experiments)
        self.roots = RootsPanel(session, selection, self.experiments)
        self.run_list = RunsPanel(session, selection, self.runs, self.experiments)
        self.build = BuildPanel(session, self.building)
        self.width_panel = WidthPanel(session, selection, self.widths)
        self.panels: dict[str, Any] = {
            "step": self.step,
            "joins": self.joins,
            "roots": self.roots,
            "runs": self.run_list,
            "build": self.build,
            "width": self.width_panel,
        }
        self._take_the_graph = {"build", "width"}  # these panels draw on it
        self.extras = [
            make(session, selection, self.pictures.graph, self.notice, self.show_own_graph)
            for make in MAKERS_OF_EXTRAS
        ]
        for extras in self.extras:
            for name, panel in extras.panels.items():
                self.panels[name] = panel.widget
                if panel.takes_the_graph:
                    self._take_the_graph.add(name)

    def _make_controls(self) -> None:
        """Make the tabs, the bars and the submenus. The tabs are in the order of their keys."""
        session = self.session
        selection = self.selection
        names = sorted(self.panels, key=lambda name: self.commands[name].shortcut().toString())
        self.panel_tabs = PanelTabs({name: self.panels[name] for name in names}, self.commands)
        self.step_bar = StepBar(session, selection, self.shading, self.commands)
        self.toolbar = MainToolBar(session, self.shading, self.commands)
        self.status = StatusBar(session, self.widths)
        self.exporter = Exporter(session, selection, self.pictures, lambda: self.step.lens)
        self.exports = Exports(self, session, selection, self.exporter)
        self.teaching = Teaching(self)
        self.commands["export"] = self.exports.menu.menuAction()
        self.commands["lessons"] = self.teaching.menu.menuAction()

    def _connect(self) -> None:
        session = self.session
        selection = self.selection
        session.failed.connect(self._show_failure)
        session.client.warned.connect(self.reading.show_warning)
        session.client.slowness_changed.connect(self._enable_actions)
        session.remarked.connect(self.notice.remark)
        session.started.connect(self.notice.dismiss)
        session.undone.connect(self.notice.take_back_remarks)
        session.problem_changed.connect(lambda: hide_other_problems_commands(self))
        selection.rows_wanted.connect(lambda: self.panel_tabs.show_panel("step"))
        selection.playing_changed.connect(self._paint_icons)
        selection.editing_changed.connect(
            lambda: self.commands["edit"].setChecked(selection.is_editing)
        )
        self.panel_tabs.switched.connect(self._shade_for)
        self.saving.changed.connect(self._show_title)
        self.widths.narrower_found.connect(self._offer_narrowest)
        for signal in (
            session.activity_changed,
            session.result_changed,
            selection.step_changed,
            selection.row_changed,
            self.experiments.changed,
            self.widths.changed,
            self.problem_files.changed,
        ):
            signal.connect(self._enable_actions)

    def _arrange(self) -> None:
        self.setCentralWidget(_stacked(self.problem_files.bar, self.notice, self.pictures))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.docks = {"options_dock": QDockWidget("Options"), "step_dock": QDockWidget("Panels")}
        self.docks["options_dock"].setWidget(self.options)
        self.docks["step_dock"].setWidget(self.panel_tabs)
        for name, dock in self.docks.items():
            dock.setObjectName(name)
            self.addDockWidget(_DOCK_AREAS[name], dock)
            self.commands[name] = dock.toggleViewAction()
        self.docks["step_dock"].setTitleBarWidget(self.step_bar)
        self.teaching.dock.hide()

    def _restore_layout(self) -> None:
        if not self.restoreGeometry(self.preferences.state("geometry")):
            room = self.screen().availableSize()
            wanted = (room * _SHARE_OF_SCREEN).expandedTo(_LEAST_SIZE)
            self.resize(wanted.boundedTo(room))
        if self.restoreState(self.preferences.state("docks"), _LAYOUT_VERSION):
            self.pictures.restoreState(self.preferences.state("pictures"))
        else:
            self.reset_layout()

    def reset_layout(self) -> None:
        for name, dock in self.docks.items():
            dock.setFloating(False)
            dock.show()
            self.addDockWidget(_DOCK_AREAS[name], dock)
        options, step = self.docks.values()
        self.resizeDocks([options], [self.options.sizeHint().width()], Qt.Orientation.Horizontal)
        height = _PANELS_HEIGHT + self.height() // _PANELS_PART
        self.resizeDocks([step], [height], Qt.Orientation.Vertical)
        self.pictures.share_evenly()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Most of any new room goes to the pictures."""
        step = self.docks["step_dock"]
        if self.isVisible() and event.oldSize().isValid():
            old_part = event.oldSize().height() // _PANELS_PART
            change = event.size().height() // _PANELS_PART - old_part
            self.resizeDocks([step], [step.height() + change], Qt.Orientation.Vertical)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._is_shut_down:
            return
        if not self.files.may_discard():
            event.ignore()
            return
        self.saving.discard_changes()
        self.shut_down()

    def shut_down(self) -> None:
        """End all work without a question. Unsaved changes stay on the disk, to be recovered."""
        if self._is_shut_down:
            return
        self._is_shut_down = True
        self.teaching.present(False)
        if self.teaching.player.lesson is not None:
            self.teaching.player.start(None)
        self.saving.close()
        self.preferences.set("geometry", self.saveGeometry())
        self.preferences.set("docks", self.saveState(_LAYOUT_VERSION))
        self.preferences.set("pictures", self.pictures.saveState())
        self.selection.set_playing(False)
        self.experiments.close()
        self.widths.stop()
        self.problem_files.close()
        self.session.close()

    def _show_failure(self, error: Exception) -> None:
        """An error in the user's own code is left to the problem bar."""
        if not self.problem_files.file.explains(error):
            self.reading.show_failure(error)

    def offer_recovery(self) -> None:
        if orphans := orphaned_recoveries():
            choices = {
                "Recover": lambda: self.files.open(str(orphans[0])),
                "Discard": lambda: orphans[0].unlink(missing_ok=True),
            }
            self.notice.offer("Bagwise ended without saving some changes.", choices)

    def _offer_narrowest(self, message: str) -> None:
        self.notice.offer(message, {"Use the narrowest": self.widths.use_narrowest})

    def set_quiz(self, is_on: bool) -> None:
        self.commands["quiz"].setChecked(is_on)
        self.step.set_quiz(is_on)
        if is_on:
            self.show_panel("step")

    def set_presenting(self, is_on: bool) -> None:
        self.is_presenting = is_on
        self.preferences.apply_look(is_on)
        self._enable_actions()

    def show_own_graph(self) -> None:
        """Show the graph as the user gave it, since only that one can be changed."""
        if self.panel_tabs.current in self._take_the_graph:
            self.show_panel("step")
        self.session.change(self.session.adviser.keeping_the_graph(), "no reductions")

    def edit(self, is_on: bool) -> bool:
        if is_on:
            self.show_own_graph()
        self.selection.set_editing(is_on)
        self.pictures.graph.setFocus()
        return True

    def stop(self) -> None:
        """Stop all work. If there is none, leave the presentation mode."""
        if self.session.activity is None and self.experiments.running is None:
            self.teaching.present(False)
        self.session.stop()
        self.problem_files.stop()
        self.experiments.stop()
        self.widths.stop()

    def show_panel(self, name: str) -> None:
        self.docks["step_dock"].show()
        self.panel_tabs.show_panel(name)

    def _shade_for(self, panel: str) -> None:
        """The Roots panel brings its own colours, and takes them away again."""
        if panel in self._take_the_graph:
            self.selection.set_editing(False)
        if panel == "roots":
            self._measure_before_roots = self.shading.measure
            self.shading.set_measure("as root")
        elif self.shading.measure == "as root":
            self.shading.set_measure(self._measure_before_roots)
            self.selection.preview_root(None)

    def set_look(self, name: str) -> None:
        self.preferences.set(name, self.commands[name].isChecked())
        self.preferences.apply_look(self.is_presenting)
        self._paint_icons()

    def _paint_icons(self) -> None:
        theme = DARK if self.preferences.is_dark else LIGHT
        names = {name: command.icon for name, command in COMMANDS.items() if command.icon}
        names["samples"] = "samples"
        names["play"] = "pause" if self.selection.is_playing else "play"
        for name, picture in names.items():
            self.commands[name].setIcon(icon(picture, theme))
        self.commands["play"].setChecked(self.selection.is_playing)
        self.setWindowIcon(icon("bagwise", theme))

    def _show_title(self) -> None:
        if self.session.document is None:
            return
        name = self.saving.path.name if self.saving.path else self.session.name
        if self.saving.has_changes:
            name += " (changed)"
        self.setWindowTitle(f"{name} – Bagwise")

    def _enable_actions(self) -> None:
        enable_actions(self)

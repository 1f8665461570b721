"""The main window."""

from PySide6.QtCore import Qt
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
from explorer.problems.steiner.panels.group.panel import GroupPanel
from explorer.problems.steiner.panels.reduce import ReducePanel
from explorer.problems.steiner.panels.subsets import SubsetsPanel
from explorer.problems.steiner.panels.terminals import TerminalChooser
from explorer.views.pane import Pictures
from explorer.window.actions import COMMANDS
from explorer.window.bars import MainToolBar, StepBar
from explorer.window.commands import enable_actions, make_actions, make_menus
from explorer.window.exports import Exports
from explorer.window.files import Files
from explorer.window.panel_tabs import PanelTabs
from explorer.window.preferences import Preferences
from explorer.window.teaching import Teaching
from explorer.worker.process import Worker

_LAYOUT_VERSION = 1
_TAKE_THE_GRAPH = ("build", "reduce", "subsets", "width")
_DOCK_AREAS = {
    "options_dock": Qt.DockWidgetArea.LeftDockWidgetArea,
    "step_dock": Qt.DockWidgetArea.BottomDockWidgetArea,
}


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
        self.preferences = preferences
        self.session = session = Session(worker, self)
        self.selection = selection = Selection(session)
        self.tables = Tables(session)
        self.runs, self.experiments = Runs(session), Experiments(session)
        self.shading = shading = Shading(session, self.runs, self.experiments)
        self._measure_before_roots = shading.measure
        self.building, self.saving = (
            Building(session, selection),
            Saving(session, selection, self.runs),
        )
        self.files = Files(self, session, self.saving, preferences)
        self.is_presenting = self._is_shut_down = False
        self.commands = make_actions(self)

        self.notice = Notice()
        self.pictures = Pictures(session, selection, shading, self.building)
        self.terminals = TerminalChooser(session, self.pictures.graph, self.notice)
        self.options = OptionsPanel(session, self.runs)
        self.step = StepPanel(session, selection, self.tables)
        self.joins = JoinsPanel(session, selection, self.experiments)
        self.roots = RootsPanel(session, selection, self.experiments)
        self.run_list = RunsPanel(session, selection, self.runs, self.experiments)
        self.group, self.build = GroupPanel(session, selection), BuildPanel(session, self.building)
        self.reduce, self.subsets = (
            ReducePanel(session, selection),
            SubsetsPanel(session, selection),
        )
        self.widths = Widths(session)
        self.width_panel = WidthPanel(session, selection, self.widths)
        panels = {
            "step": self.step,
            "joins": self.joins,
            "roots": self.roots,
            "runs": self.run_list,
            "group": self.group,
            "build": self.build,
            "reduce": self.reduce,
            "subsets": self.subsets,
            "width": self.width_panel,
        }
        self.panel_tabs = PanelTabs(panels, self.commands)
        self.panel_tabs.switched.connect(self._shade_for)
        selection.rows_wanted.connect(lambda: self.panel_tabs.show_panel("step"))
        self.experiments.changed.connect(self._enable_actions)
        self.widths.changed.connect(self._enable_actions)
        self.step_bar = StepBar(session, selection, shading, self.commands)
        self.toolbar = MainToolBar(session, shading, self.commands)
        self.status = StatusBar(session, self.widths)
        self.exporter = Exporter(session, selection, self.pictures, lambda: self.step.lens)
        self.exports, self.teaching = (
            Exports(self, session, selection, self.exporter),
            Teaching(self),
        )
        self.commands |= {
            "export": self.exports.menu.menuAction(),
            "lessons": self.teaching.menu.menuAction(),
        }
        self._arrange()
        make_menus(self)
        self._restore_layout()

        self.saving.changed.connect(self._show_title)
        selection.editing_changed.connect(
            lambda: self.commands["edit"].setChecked(selection.is_editing)
        )
        selection.row_changed.connect(self._enable_actions)
        session.failed.connect(self.notice.say)
        session.client.warned.connect(self.notice.remark)
        session.remarked.connect(self.notice.remark)
        session.started.connect(self.notice.dismiss)
        session.undone.connect(self.notice.take_back_remarks)
        self.widths.narrower_found.connect(self._offer_narrowest)
        for signal in (session.activity_changed, session.result_changed, selection.step_changed):
            signal.connect(self._enable_actions)
        selection.playing_changed.connect(self._paint_icons)
        self.setWindowTitle("Bagwise")
        self._enable_actions()
        self._paint_icons()
        self.pictures.nice.setFocus()

    def _arrange(self) -> None:
        self.setCentralWidget(_stacked(self.notice, self.pictures))
        self.addToolBar(self.toolbar)
        self.setStatusBar(self.status)
        self.setCorner(Qt.Corner.BottomLeftCorner, Qt.DockWidgetArea.LeftDockWidgetArea)
        self.docks = {"options_dock": QDockWidget("Options"), "step_dock": QDockWidget("Panels")}
        for (name, dock), panel in zip(
            self.docks.items(), (self.options, self.panel_tabs), strict=True
        ):
            dock.setObjectName(name)
            dock.setWidget(panel)
            self.addDockWidget(_DOCK_AREAS[name], dock)
            self.commands[name] = dock.toggleViewAction()
        self.docks["step_dock"].setTitleBarWidget(self.step_bar)
        self.teaching.dock.hide()

    def _restore_layout(self) -> None:
        if not self.restoreGeometry(self.preferences.state("geometry")):
            room = self.screen().availableSize()
            self.resize(
                min(room.width(), max(1280, room.width() * 4 // 5)),
                min(room.height(), max(720, room.height() * 4 // 5)),
            )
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
        self.resizeDocks([step], [154 + self.height() // 6], Qt.Orientation.Vertical)
        self.pictures.share_evenly()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Most of any new room goes to the pictures."""
        step = self.docks["step_dock"]
        if self.isVisible() and event.oldSize().isValid():
            change = event.size().height() // 6 - event.oldSize().height() // 6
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
        """Without a question. Unsaved changes stay on the disk, to be recovered."""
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
        self.session.close()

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
        """As it must be to be changed."""
        if self.panel_tabs.current in _TAKE_THE_GRAPH:
            self.show_panel("step")
        self.session.change({"reductions": "none"}, "no reductions")

    def edit(self, is_on: bool) -> bool:
        if is_on:
            self.show_own_graph()
        self.selection.set_editing(is_on)
        self.pictures.graph.setFocus()
        return True

    def stop(self) -> None:
        if self.session.activity is None and self.experiments.running is None:
            self.teaching.present(False)
        self.session.stop()
        self.experiments.stop()
        self.widths.stop()

    def show_panel(self, name: str) -> None:
        self.docks["step_dock"].show()
        self.panel_tabs.show_panel(name)

    def _shade_for(self, panel: str) -> None:
        """The Roots panel brings its own colours, and takes them away again."""
        if panel in _TAKE_THE_GRAPH:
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
        names |= {"samples": "samples", "play": "pause" if self.selection.is_playing else "play"}
        for name, picture in names.items():
            self.commands[name].setIcon(icon(picture, theme))
        self.commands["play"].setChecked(self.selection.is_playing)
        self.setWindowIcon(icon("bagwise", theme))

    def _show_title(self) -> None:
        if self.session.document is None:
            return
        name = self.saving.path.name if self.saving.path else self.session.name
        self.setWindowTitle(f"{name}{' (changed)' * self.saving.has_changes} – Bagwise")

    def _enable_actions(self) -> None:
        enable_actions(self)

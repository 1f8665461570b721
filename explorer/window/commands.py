"""What each command does in the main window, and when it is enabled."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence

from explorer.window import help
from explorer.window.actions import ALL_PANELS, COMMANDS, EXTRA_EDITS, MENUS, SEPARATOR, make_action
from solver.problems.registry import BUILT_IN

if TYPE_CHECKING:
    from explorer.window.main import MainWindow


def make_actions(window: "MainWindow") -> dict[str, QAction]:
    """Make an action for every command, including those that only one problem has."""
    session = window.session
    selection = window.selection

    def start_new_graph() -> None:
        if window.files.new():
            window.edit(True)

    def minimise() -> None:
        window.show_panel("width")
        window.widths.start()

    effects: dict[str, Callable[[], object]] = {
        "new": start_new_graph,
        "generate": window.files.ask_for_generator,
        "save": window.files.save,
        "save_as": lambda: window.files.save(ask=True),
        "edit": lambda: window.edit(not selection.is_editing),
        "minimise": minimise,
        "follow": selection.follow_down,
        "open_lesson": lambda: window.teaching.ask_for_lesson(),
        "page_on": lambda: window.teaching.turn_page(1),
        "page_back": lambda: window.teaching.turn_page(-1),
        "quiz": lambda: window.set_quiz(not window.step.is_quizzing),
        "present": lambda: window.teaching.present(not window.is_presenting),
        "open": window.files.ask_for_instance,
        "open_decomposition": window.files.ask_for_decomposition,
        "new_problem": window.problem_files.new,
        "open_problem": window.problem_files.ask_for_file,
        "check_problem": window.problem_files.check,
        "quit": window.close,
        "fit": lambda: window.pictures.fit(),
        "zoom_to_step": lambda: window.pictures.zoom_to_step(),
        "larger_text": lambda: window.set_look("larger_text"),
        "dark": lambda: window.set_look("dark"),
        "reset_layout": window.reset_layout,
        "solve": session.solve,
        "stop": window.stop,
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
        "guide": lambda: help.show_guide(window),
        "about": lambda: help.show_about(window),
    }
    effects |= {name: partial(window.show_panel, name) for name in window.panels}
    commands = dict(COMMANDS)
    for extras in window.extras:
        commands |= extras.commands
        effects |= {name: edit.effect for name, edit in extras.edits.items()}
    actions = {name: make_action(command, window) for name, command in commands.items()}
    for name, action in actions.items():
        action.triggered.connect(lambda _, effect=effects[name]: effect())
    actions["dark"].setChecked(window.preferences.is_dark)
    actions["larger_text"].setChecked(window.preferences.flag("larger_text"))
    actions["undo"] = session.undo_stack.createUndoAction(window, "&Undo")
    actions["redo"] = session.undo_stack.createRedoAction(window, "Re&do")
    actions["undo"].setShortcuts(QKeySequence.StandardKey.Undo)
    actions["redo"].setShortcuts(QKeySequence.StandardKey.Redo)
    actions["samples"] = window.files.samples.menuAction()
    actions["samples"].setIconVisibleInMenu(False)
    actions["example_problems"] = window.problem_files.examples.menuAction()
    actions["recent"] = window.files.recent.menuAction()
    return actions


def make_menus(window: "MainWindow") -> None:
    several = {ALL_PANELS: list(window.panel_tabs.tabs), EXTRA_EDITS: _extra_edits(window)}
    for title, entries in MENUS.items():
        menu = window.menuBar().addMenu(title)
        menu.setToolTipsVisible(True)
        for entry in entries:
            if entry == SEPARATOR:
                menu.addSeparator()
                continue
            for name in several.get(entry, [entry]):
                menu.addAction(window.commands[name])
                window.addAction(window.commands[name])  # so that its keys work without the menus


def _extra_edits(window: "MainWindow") -> list[str]:
    return [name for extras in window.extras for name in extras.edits]


def hide_other_problems_commands(window: "MainWindow") -> None:
    """Hide the commands and the panels that do not apply. A hidden action's keys do nothing."""
    for extras in window.extras:
        applies = window.session.problem is BUILT_IN[extras.problem_name]
        for name in extras.commands:
            window.commands[name].setVisible(applies)
    window.panel_tabs.follow_actions()


def enable_actions(window: "MainWindow") -> None:
    session = window.session
    selection = window.selection
    steps = len(selection.nice or ())
    is_idle = session.activity is None
    has_document = session.document is not None
    can_plan_again = is_idle and has_document and not session.is_planned
    is_experimenting = window.experiments.running is not None or window.widths.is_running
    is_working = not is_idle or is_experimenting or window.problem_files.is_busy
    enabled = {
        "solve": session.can_solve or can_plan_again,
        "stop": is_working or session.client.is_slow or window.is_presenting,
        "check_problem": window.problem_files.checking.can_start,
        "follow": bool(selection.row and selection.row.sources),
        "previous_join": selection.next_join(-1) is not None,
        "next_join": selection.next_join() is not None,
        "largest_join": selection.largest_join() is not None,
    }
    about_document = ["open_decomposition", "save", "save_as", "edit", *_extra_edits(window)]
    enabled |= dict.fromkeys(about_document, has_document)
    enabled |= dict.fromkeys(("make_root", "best_root", "play", "minimise"), steps > 0)
    enabled |= dict.fromkeys(("first", "previous"), selection.step > 0)
    enabled |= dict.fromkeys(("next", "last"), selection.step < steps - 1)
    for widget in (window.options, window.toolbar.problem, window.toolbar.decomposition):
        widget.setEnabled(not session.is_opening)
    for name, is_enabled in enabled.items():
        window.commands[name].setEnabled(is_enabled)

"""What each command does in the main window, and when it is enabled."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence

from explorer.documents.lessons import PANELS
from explorer.window import help
from explorer.window.actions import COMMANDS, MENUS, SEPARATOR, make_action

if TYPE_CHECKING:
    from explorer.window.main import MainWindow


def make_actions(window: "MainWindow") -> dict[str, QAction]:
    session, selection = window.session, window.selection

    def pick_terminals() -> None:
        window.show_own_graph()
        window.terminals.pick()

    def minimise() -> None:
        window.show_panel("width")
        window.widths.start()

    effects: dict[str, Callable[[], object]] = {
        "new": lambda: window.files.new() and window.edit(True),
        "generate": window.files.ask_for_generator,
        "save": window.files.save,
        "save_as": lambda: window.files.save(ask=True),
        "edit": lambda: window.edit(not selection.is_editing),
        "pick_terminals": pick_terminals,
        "minimise": minimise,
        "random_terminals": lambda: window.terminals.ask_for_share(),
        "follow": selection.follow_down,
        "open_lesson": lambda: window.teaching.ask_for_lesson(),
        "page_on": lambda: window.teaching.turn_page(1),
        "page_back": lambda: window.teaching.turn_page(-1),
        "quiz": lambda: window.set_quiz(not window.step.is_quizzing),
        "present": lambda: window.teaching.present(not window.is_presenting),
        "open": window.files.ask_for_instance,
        "open_decomposition": window.files.ask_for_decomposition,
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
    effects |= {name: partial(window.show_panel, name) for name in PANELS}
    actions = {name: make_action(command, window) for name, command in COMMANDS.items()}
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
    actions["recent"] = window.files.recent.menuAction()
    return actions


def make_menus(window: "MainWindow") -> None:
    for title, names in MENUS.items():
        menu = window.menuBar().addMenu(title)
        menu.setToolTipsVisible(True)
        for name in names:
            if name == SEPARATOR:
                menu.addSeparator()
            else:
                menu.addAction(window.commands[name])
                window.addAction(window.commands[name])  # so that its keys work without the menus


def enable_actions(window: "MainWindow") -> None:
    session, selection = window.session, window.selection
    steps = len(selection.nice or ())
    is_idle = session.activity is None
    enabled = {
        "open_decomposition": session.document is not None,
        "solve": session.can_solve or (is_idle and bool(session.document) and not session.plan),
        "stop": not is_idle
        or window.experiments.running is not None
        or window.is_presenting
        or window.widths.is_running,
        "follow": bool(selection.row and selection.row.sources),
        "previous_join": selection.next_join(-1) is not None,
        "next_join": selection.next_join() is not None,
        "largest_join": selection.largest_join() is not None,
    }
    enabled |= dict.fromkeys(
        ("save", "save_as", "edit", "pick_terminals", "random_terminals"),
        session.document is not None,
    )
    enabled |= dict.fromkeys(("make_root", "best_root", "play", "minimise"), steps > 0)
    enabled |= dict.fromkeys(("first", "previous"), selection.step > 0)
    enabled |= dict.fromkeys(("next", "last"), selection.step < steps - 1)
    for widget in (window.options, window.toolbar.decomposition):
        widget.setEnabled(not session.is_opening)
    for name, is_enabled in enabled.items():
        window.commands[name].setEnabled(is_enabled)

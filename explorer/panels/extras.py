"""What a problem adds to the window: panels and commands that are shown only while it is chosen."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

Key = QKeySequence.StandardKey
Role = QAction.MenuRole


class Command(NamedTuple):
    """A command is an entry of a menu, with its keys."""

    text: str
    tip: str
    keys: tuple[str | Key, ...] = ()
    icon: str = ""
    checkable: bool = False
    role: Role = Role.NoRole  # with any other, macOS shows it in the application menu


class ExtraPanel(NamedTuple):
    command: Command  # which shows it
    widget: QWidget
    takes_the_graph: bool = False  # it draws on the graph, which then cannot be edited


class ExtraEdit(NamedTuple):
    """This is a command of the Edit menu, which changes the problem's own part of the instance."""

    command: Command
    effect: Callable[[], object]


class Extras(NamedTuple):
    """The panels and the edits are each listed under the name of their command."""

    problem_name: str
    panels: dict[str, ExtraPanel]
    edits: dict[str, ExtraEdit]

    @property
    def commands(self) -> dict[str, Command]:
        of_panels = {name: panel.command for name, panel in self.panels.items()}
        return of_panels | {name: edit.command for name, edit in self.edits.items()}

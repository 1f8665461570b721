"""Every command of the menus, with its keys, in one table."""

from typing import NamedTuple

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

Key = QKeySequence.StandardKey


class Command(NamedTuple):
    text: str
    tip: str
    keys: tuple[str | Key, ...] = ()
    icon: str = ""
    checkable: bool = False


COMMANDS = {
    "open": Command("&Open…", "Open an STP or PACE file", (Key.Open,), "open"),
    "open_decomposition": Command("Use &decomposition…", "Use the decomposition in a .td file"),
    "quit": Command("&Quit", "Close Bagwise", ("Ctrl+Q",)),
    "fit": Command("&Fit pictures", "Show the whole of all three pictures", ("F", "Ctrl+0"), "fit"),
    "zoom_to_step": Command("&Zoom to step", "Zoom in on the current step", ("Z",), "locate"),
    "larger_text": Command("&Larger text", "For a projector", ("Ctrl+L",), checkable=True),
    "dark": Command("&Dark theme", "Light on dark", ("Ctrl+D",), checkable=True),
    "step": Command("&Step", "The tables of the current step", ("Ctrl+1",), checkable=True),
    "joins": Command("&Joins", "Which joins cost the time, and why", ("Ctrl+2",), checkable=True),
    "roots": Command("Roo&ts", "The cost of each bag as the root", ("Ctrl+3",), checkable=True),
    "runs": Command("R&uns", "Compare the solves so far", ("Ctrl+4",), checkable=True),
    "reset_layout": Command("&Reset layout", "Put the panels back where they started"),
    "solve": Command("&Solve", "Run the DP with these options", ("F5", "Ctrl+Return"), "solve"),
    "stop": Command("S&top", "Stop, and keep the tables made so far", ("Esc",), "stop"),
    "make_root": Command("Make this bag the &root", "Root the tree at the current bag", ("R",)),
    "best_root": Command("&Best root", "Root the tree at the bag with the least joincost", ("B",)),
    "first": Command("&First step", "Go to the first step", ("Home",), "first"),
    "previous": Command("Pre&vious step", "Go one step back", ("Left",), "previous"),
    "play": Command("&Play", "Play the steps, or pause", ("P",), "play", checkable=True),
    "next": Command("&Next step", "Go one step on", ("Right",), "next"),
    "last": Command("L&ast step", "Go to the last step, the root", ("End",), "last"),
    "previous_join": Command("Previous j&oin", "Go back to the previous join", ("Shift+J",)),
    "next_join": Command("Next &join", "Go on to the next join", ("J",), "join"),
    "largest_join": Command(
        "&Largest join", "Go to the join with the most pairs", ("L",), "largest"
    ),
    "guide": Command("&Mouse and keys", "How to get around", (Key.HelpContents,)),
    "about": Command("&About Bagwise", "The version, and the papers behind it"),
}

SEPARATOR = "-"
MENUS = {
    "&File": ["open", "samples", "recent", "open_decomposition", SEPARATOR, "quit"],
    "&Edit": ["undo", "redo", SEPARATOR, "make_root", "best_root"],
    "&View": [
        *["fit", "zoom_to_step", SEPARATOR, "larger_text", "dark", SEPARATOR],
        *["step", "joins", "roots", "runs", SEPARATOR],
        *["options_dock", "step_dock", "reset_layout"],
    ],
    "&Run": [
        *["solve", "stop", SEPARATOR, "first", "previous", "play", "next", "last", SEPARATOR],
        *["previous_join", "next_join", "largest_join"],
    ],
    "&Help": ["guide", "about"],
}


def make_action(command: Command, parent: QWidget) -> QAction:
    action = QAction(command.text, parent, checkable=command.checkable)
    action.setShortcuts([QKeySequence(key) for key in command.keys])
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{command.tip} ({keys})" if keys else command.tip)
    action.setIconVisibleInMenu(False)
    return action

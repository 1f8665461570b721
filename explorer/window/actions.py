"""Every command that all problems have, with its keys, in one table."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QActionEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from explorer.panels.extras import Command, Key, Role

COMMANDS = {
    "new": Command("&New graph", "Start from an empty graph, and draw", (Key.New,)),
    "generate": Command(
        "&Generate…", "Start from a grid, k-tree, random or rectilinear graph", ("Ctrl+G",)
    ),
    "save": Command(
        "Sa&ve", "Save the workspace: graph, decomposition, options and runs", (Key.Save,)
    ),
    "save_as": Command("Save &as…", "Save the workspace under another name", ("Ctrl+Shift+S",)),
    "edit": Command(
        "&Edit graph", "Add, move, rename and delete in the graph", ("E",), "edit", checkable=True
    ),
    "follow": Command(
        "Follow the row &down", "Go to the row that the selected one came from", ("D",)
    ),
    "open_lesson": Command("&Open a lesson…", "Play a lesson of your own"),
    "page_on": Command(
        "&Next page", "Turn the lesson's page; without a lesson, step on", ("PgDown",)
    ),
    "page_back": Command(
        "&Previous page", "Turn the page back; without a lesson, step back", ("PgUp",)
    ),
    "quiz": Command(
        "&Quiz", "Hide each step's table, and be asked about it", ("Ctrl+K",), checkable=True
    ),
    "present": Command(
        "P&resentation mode",
        "Only the pictures and tables, in large text",
        ("F11",),
        checkable=True,
    ),
    "build": Command("&Build", "Build a decomposition by elimination", ("Ctrl+6",), checkable=True),
    "width": Command(
        "&Width", "Compare decompositions, and prove the narrowest", ("Ctrl+9",), checkable=True
    ),
    "minimise": Command("&Minimise width", "Find the narrowest decomposition, and prove it"),
    "open": Command("&Open…", "Open a graph, a workspace or a problem", (Key.Open,), "open"),
    "new_problem": Command("New pro&blem…", "Write a DP of your own, from a commented template"),
    "open_problem": Command("Open a &problem…", "Run a DP of your own, from a Python file"),
    "check_problem": Command(
        "&Check my DP", "Test the problem's rules on many small graphs", ("F6",)
    ),
    "open_decomposition": Command("Use &decomposition…", "Use the decomposition in a .td file"),
    "quit": Command("&Quit", "Close Bagwise", ("Ctrl+Q",), role=Role.QuitRole),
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
    "about": Command(
        "&About Bagwise", "The version, and the papers behind it", role=Role.AboutRole
    ),
}

SEPARATOR = "-"
# Each of these stands for several entries, of which some are a problem's own.
EXTRA_EDITS = "the extra edits"
ALL_PANELS = "the panels"
MENUS = {
    "&File": [
        *["new", "generate", "open", "samples", "recent", "open_decomposition", SEPARATOR],
        *["new_problem", "open_problem", "example_problems", SEPARATOR],
        *["save", "save_as", "export", SEPARATOR, "quit"],
    ],
    "&Edit": ["undo", "redo", SEPARATOR, "edit", EXTRA_EDITS, SEPARATOR, "make_root", "best_root"],
    "&View": [
        *["fit", "zoom_to_step", SEPARATOR, "larger_text", "dark", SEPARATOR],
        *[ALL_PANELS, SEPARATOR, "options_dock", "step_dock", "reset_layout"],
    ],
    "&Run": [
        *["solve", "stop", "check_problem", "minimise", SEPARATOR],
        *["first", "previous", "play", "next", "last", SEPARATOR],
        *["previous_join", "next_join", "largest_join", "follow"],
    ],
    "&Learn": ["lessons", "open_lesson", "page_on", "page_back", SEPARATOR, "quiz", "present"],
    "&Help": ["guide", "about"],
}


def make_action(command: Command, parent: QWidget) -> QAction:
    action = QAction(command.text, parent, checkable=command.checkable)
    action.setShortcuts([QKeySequence(key) for key in command.keys])
    keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
    action.setToolTip(f"{command.tip} ({keys})" if keys else command.tip)
    action.setIconVisibleInMenu(False)
    action.setMenuRole(command.role)
    return action


def keep_actions_in_their_menus(window: QWidget) -> None:
    """Stop Qt from guessing the role of any entry in the window's menus, now or later.

    On macOS, Qt moves an entry whose text begins with a word such as "Options" or "Setup" into
    the application menu.
    """
    keeper = _RoleKeeper(window)
    for menu in window.findChildren(QMenu):
        menu.installEventFilter(keeper)
        for action in menu.actions():
            _forbid_guessing(action)


class _RoleKeeper(QObject):
    """This filter sees the entries that are added later, such as recent files."""

    def eventFilter(self, menu: QObject, event: QEvent) -> bool:
        if isinstance(event, QActionEvent) and event.type() == QEvent.Type.ActionAdded:
            _forbid_guessing(event.action())
        return False


def _forbid_guessing(action: QAction) -> None:
    if action.menuRole() == Role.TextHeuristicRole:
        action.setMenuRole(Role.NoRole)

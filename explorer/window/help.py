"""The two pages of the Help menu."""

from importlib import metadata

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

_GUIDE = [
    ("Drag, Shift+arrows", "pan a picture"),
    ("Wheel, + and −", "zoom a picture; F fits all three, and Z zooms to the step"),
    ("Click a bag or node", "go to its step"),
    ("Double-click a bag, R", "make it the root"),
    ("Point at a vertex", "light its bags in both trees; a click keeps them lit"),
    ("Double-click a vertex", "go to the step that forgets it"),
    ("Click a row", "see where it came from, and its partial solution; D follows it down"),
    ("E", "edit the graph: click to add or link, drag to move, right-click for more"),
    ("Page Down, Page Up", "turn a lesson's page"),
    ("← and →, P", "step back and on, or play"),
    ("J, Shift+J, L", "go to the next, previous or largest join"),
    ("↑ and ↓", "move to a parent or child in a tree, through the vertices, or through the rows"),
    ("Tab", "move between the pictures, the tables and the controls"),
]


def _show(parent: QWidget, title: str, text: str) -> None:
    box = QMessageBox(
        QMessageBox.Icon.NoIcon, title, text, QMessageBox.StandardButton.Close, parent
    )
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def show_guide(parent: QWidget) -> None:
    rows = "".join(
        f"<tr><td><nobr><b>{how}</b></nobr></td><td>{what}</td></tr>" for how, what in _GUIDE
    )
    _show(parent, "Mouse and keys", f"<table cellpadding=3>{rows}</table>")


def show_about(parent: QWidget) -> None:
    _show(
        parent,
        "About Bagwise",
        f"<h3>Bagwise {metadata.version('bagwise')}</h3>"
        "<p>An explorer for dynamic programming on tree decompositions: independent set, "
        "Steiner tree, or a problem of your own. MIT licence.</p>"
        "<p>It follows van der Graaff, <i>Dynamic programming on Nice Tree Decompositions</i>; "
        "Fafianie, Bodlaender and Nederlof, <i>Speeding Up Dynamic Programming with "
        "Representative Sets</i>; Polzin and Vahdati, <i>Extending Reduction Techniques for the "
        "Steiner Tree Problem</i>; Iwata and Shigemura, <i>Separator-based Pruned Dynamic "
        "Programming for Steiner Tree</i>; and Tamaki, <i>Positive-instance driven dynamic "
        "programming for treewidth</i>.</p>",
    )

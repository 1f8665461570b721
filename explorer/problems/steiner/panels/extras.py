"""The panels and commands that only the Steiner tree problem has."""

from collections.abc import Callable

from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.extras import Command, ExtraEdit, ExtraPanel, Extras
from explorer.panels.notice import Notice
from explorer.problems.steiner.panels.group.panel import GroupPanel
from explorer.problems.steiner.panels.reduce import ReducePanel
from explorer.problems.steiner.panels.subsets import SubsetsPanel
from explorer.problems.steiner.panels.terminals import TerminalChooser
from explorer.views.graph import GraphView
from solver.problems.steiner.driver import SteinerDriver

_GROUP = Command("&Group", "One group's pairs, cut matrix and lattice", ("Ctrl+5",), checkable=True)
_REDUCE = Command("Re&duce", "Replay the reductions", ("Ctrl+7",), checkable=True)
_SUBSETS = Command("Subs&ets", "Step through the terminal DP", ("Ctrl+8",), checkable=True)
_PICK = Command("Click &terminals", "Choose the terminals by clicking them")
_DRAW = Command("Rando&m terminals…", "Draw a share of the vertices, with a seed")


def steiner_extras(
    session: Session,
    selection: Selection,
    graph_view: GraphView,
    notice: Notice,
    show_own_graph: Callable[[], None],
) -> Extras:
    """Make the panels, and the chooser that asks for terminals when a graph has none."""
    chooser = TerminalChooser(session, graph_view, notice, show_own_graph)
    return Extras(
        SteinerDriver.name,
        panels={
            "group": ExtraPanel(_GROUP, GroupPanel(session, selection)),
            "reduce": ExtraPanel(_REDUCE, ReducePanel(session, selection), takes_the_graph=True),
            "subsets": ExtraPanel(_SUBSETS, SubsetsPanel(session, selection), takes_the_graph=True),
        },
        edits={
            "pick_terminals": ExtraEdit(_PICK, chooser.pick),
            "random_terminals": ExtraEdit(_DRAW, chooser.ask_for_share),
        },
    )

"""Minimises the width, shows the safe separators, and compares the methods."""

import numpy as np
from PySide6.QtWidgets import QComboBox

from explorer.documents.document import Document
from explorer.model.overlay import Overlay
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.widths import Widths
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import OverlayPanel, button, caption, column, row
from explorer.text.wording import count, duration, listed

_MOST_LISTED = 200
_MOST_NAMES = 6  # of one separator's vertices


class WidthPanel(OverlayPanel):
    def __init__(self, session: Session, selection: Selection, widths: Widths) -> None:
        super().__init__(selection)
        self._session = session
        self._widths = widths
        self._listed: list[list[int]] | None = None
        self.button = button(
            "Minimise width", "Find the narrowest decomposition, and prove it", self._toggle
        )
        self.caption = caption()
        self.separators = QComboBox(minimumContentsLength=20)
        self.separators.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.separators.setToolTip(
            "Making a safe separator a clique does not raise the treewidth, "
            "so its sides are solved apart"
        )
        self.separators.activated.connect(self.invalidate)
        self.table = FigureTable("Methods")
        self.table.opened.connect(lambda item: widths.use(widths.methods[item]))
        self.setLayout(
            column(row(self.button, self.caption, self.separators, stretch=(0, 1)), self.table)
        )
        widths.changed.connect(self.invalidate)

    def _toggle(self) -> None:
        if self._widths.is_running:
            self._widths.stop()
        else:
            self._widths.start()

    def refresh(self) -> None:
        plan = self._session.plan
        self.button.setText("Stop" if self._widths.is_running else "Minimise width")
        self.button.setEnabled(plan is not None)
        self.caption.setText(self._verdict())
        self._list_methods()
        if plan is None:
            self.separators.setEnabled(False)
            self.show_overlay(None)
        else:
            self._show_separators(plan.document)

    def _list_methods(self) -> None:
        methods = self._widths.methods
        in_use = self._session.options["decomposition"]
        names = [self._session.name_of_decomposition(method.value) for method in methods]
        widths = np.array([method.tree.largest_bag - 1 for method in methods])
        joincosts = np.array([self._widths.joincost_of(method) for method in methods])
        seconds = np.array([method.seconds for method in methods])
        notes = ["in use" if method.value == in_use else "" for method in methods]
        self.table.show_columns(
            [
                Column("method", "Double-click to use it", names),
                Column("width", "The largest bag less one", widths, str),
                Column(
                    "joincost", "The predicted pairs, from the best root", joincosts, bar="size"
                ),
                Column("time", "To find it", seconds, duration),
                Column("", "", notes),
            ]
        )

    def _show_separators(self, document: Document) -> None:
        """List the safe separators, the largest first, and ring the chosen one on the graph."""
        standing = self._widths.standing
        found = sorted(standing.separators, key=len, reverse=True) if standing else []
        if found != self._listed:
            self._listed = found
            self.separators.clear()
            self.separators.addItem(count(len(found), "safe separator"))
            for separator in found[:_MOST_LISTED]:
                names = map(document.name_of, sorted(separator))
                self.separators.addItem(listed(names, _MOST_NAMES))
        self.separators.setEnabled(bool(found))
        chosen = self.separators.currentIndex() - 1  # the first entry only counts them
        if chosen >= 0:
            self.show_overlay(Overlay(document, found[chosen], ("safe separator", "")))
        else:
            self.show_overlay(None)

    def _verdict(self) -> str:
        widths = self._widths
        standing = widths.standing
        if standing is None and widths.is_running:
            return "Trying the heuristics, and then starting the exact search…"
        if standing is None:
            return "Is there a narrower decomposition?"
        trees = [standing.decomposition, *(method.tree for method in widths.methods)]
        upper = min(tree.largest_bag - 1 for tree in trees)
        if standing.lower >= upper:
            return (
                f"The treewidth is {upper}. The narrowest is not always the cheapest to solve on."
            )
        ending = "…" if widths.is_running else "; nothing more is proven."
        return f"The treewidth is from {standing.lower} to {upper}{ending}"

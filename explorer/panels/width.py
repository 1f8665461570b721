"""Minimises the width, shows the safe separators, and compares the methods."""

import numpy as np
from PySide6.QtWidgets import QComboBox

from explorer.model.overlay import Overlay
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.widths import Widths
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import OverlayPanel, button, caption, column, row
from explorer.text.wording import count, duration, listed

_MOST_LISTED = 200


class WidthPanel(OverlayPanel):
    def __init__(self, session: Session, selection: Selection, widths: Widths) -> None:
        super().__init__(selection)
        self._session, self._widths = session, widths
        self._listed: list[list[int]] | None = None
        self.button = button(
            "Minimise width", "Find the narrowest decomposition, and prove it", self._toggle
        )
        self.caption, self.separators = caption(), QComboBox(minimumContentsLength=20)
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
        (self._widths.stop if self._widths.is_running else self._widths.start)()

    def refresh(self) -> None:
        widths, plan, methods = self._widths, self._session.plan, self._widths.methods
        self.button.setText("Stop" if widths.is_running else "Minimise width")
        self.button.setEnabled(plan is not None)
        self.caption.setText(self._verdict())
        names = [self._session.name_of_decomposition(method.value) for method in methods]
        self.table.show_columns(
            [
                Column("method", "Double-click to use it", names),
                Column(
                    "width",
                    "The largest bag less one",
                    np.array([m.tree.largest_bag - 1 for m in methods]),
                    str,
                ),
                Column(
                    "joincost",
                    "The predicted pairs, from the best root",
                    np.array([m.joincost for m in methods]),
                    bar="size",
                ),
                Column("time", "To find it", np.array([m.seconds for m in methods]), duration),
                Column(
                    "",
                    "",
                    [
                        "in use" * bool(plan and plan.options["decomposition"] == m.value)
                        for m in methods
                    ],
                ),
            ]
        )
        found = sorted(widths.standing.separators, key=len, reverse=True) if widths.standing else []
        if found != self._listed and plan is not None:
            self._listed = found
            self.separators.clear()
            self.separators.addItem(count(len(found), "safe separator"))
            self.separators.addItems(
                [listed(map(plan.document.name_of, sorted(own)), 6) for own in found[:_MOST_LISTED]]
            )
        self.separators.setEnabled(bool(found))
        chosen = self.separators.currentIndex() - 1
        self.show_overlay(
            Overlay(plan.document, found[chosen], ("safe separator", ""))
            if plan and chosen >= 0
            else None
        )

    def _verdict(self) -> str:
        widths, standing = self._widths, self._widths.standing
        if standing is None:
            return (
                "Trying the heuristics…"
                if widths.is_running
                else "Is there a narrower decomposition?"
            )
        upper = min(
            tree.largest_bag - 1
            for tree in (standing.decomposition, *(m.tree for m in widths.methods))
        )
        if standing.lower >= upper:
            return (
                f"The treewidth is {upper}. The narrowest is not always the cheapest to solve on."
            )
        return f"The treewidth is from {standing.lower} to {upper}" + (
            "…" if widths.is_running else "; nothing more is proven."
        )

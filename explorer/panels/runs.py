"""Every solve so far, compared with a baseline, and the ablation."""

import html

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSplitter, QTabWidget

from explorer.documents.past_runs import PastRun
from explorer.model.change import totals_table
from explorer.model.experiments import ABLATION, Experiments
from explorer.model.runs import Runs
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import (
    ExperimentButton,
    LazyPanel,
    button,
    column,
    csv_button,
    holding,
    row,
)
from explorer.panels.trials import TrialsTable
from explorer.text.wording import duration, listed, short, signed

_MOST_DIFFERENCES = 8  # that are listed


class RunsPanel(LazyPanel):
    def __init__(
        self, session: Session, selection: Selection, runs: Runs, experiments: Experiments
    ) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._runs = runs
        self._experiments = experiments
        self.table = FigureTable("Runs", sort=0)
        self.restore_button = button("Restore", "Go back to the selected run", self._restore)
        self.pin_button = button(
            "Pin as baseline", "Compare other runs with the selected one", self._pin
        )
        self.ablation_button = ExperimentButton(
            session,
            experiments,
            ABLATION,
            "Ablation",
            "Toggle each option in turn, in the background",
            self._ablate,
        )
        self.comparison = QLabel(wordWrap=True)
        self.comparison.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.comparison.setMargin(4)
        self.bags = FigureTable("Bags", sort=1, descending=False)
        self.ablation = TrialsTable(session, experiments, ABLATION)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(
            holding(row(self.comparison, self.bags, stretch=(1, 1))), "Against the baseline"
        )
        self.tabs.addTab(self.ablation, "Ablation")
        self.tabs.setCornerWidget(csv_button(session, self._table_in_tab))

        buttons = row(self.restore_button, self.pin_button, self.ablation_button, stretch=())
        buttons.addStretch()
        buttons.addWidget(csv_button(session, lambda: self.table))
        halves = QSplitter()
        halves.addWidget(holding(column(buttons, self.table)))
        halves.addWidget(holding(column(self.tabs, stretch=(1,))))
        halves.setSizes([4800, 5200])
        self.setLayout(column(halves, stretch=(1,)))
        self.table.picked.connect(lambda item: runs.pick(runs.all[item]))
        self.table.opened.connect(self._restore)
        self.bags.picked.connect(self._go_to_bag)
        runs.changed.connect(self.invalidate)

    def _table_in_tab(self) -> FigureTable:
        return self.ablation if self.tabs.currentWidget() is self.ablation else self.bags

    def _restore(self) -> None:
        if self._runs.picked is not None:
            self._runs.restore(self._runs.picked)

    def _pin(self) -> None:
        is_pinned = self._runs.picked is self._runs.baseline
        self._runs.pin(None if is_pinned else self._runs.picked)
        self.tabs.setCurrentIndex(0)

    def _ablate(self) -> None:
        self.tabs.setCurrentIndex(1)
        self._experiments.try_remedies(ABLATION)

    def _go_to_bag(self, bag: int) -> None:
        """Go to a bag of the selected run, or to the bag on show that is most like it."""
        run = self._runs.picked
        nice = self._selection.nice
        if run is None or nice is None:
            return
        if run.decomposition.bags != nice.decomposition.bags:
            bag = nice.decomposition.closest_bag(run.decomposition.bags[bag])
        self._selection.go_to_bag(bag)

    def refresh(self) -> None:
        runs = self._runs.all
        picked = self._runs.picked
        self.table.show_columns(self._columns(runs))
        self.table.select(runs.index(picked) if picked else None)
        for control in (self.restore_button, self.pin_button):
            control.setEnabled(picked is not None)
        is_pinned = picked is not None and picked is self._runs.baseline
        self.pin_button.setText("Unpin" if is_pinned else "Pin as baseline")
        self._compare()

    def _columns(self, runs: list[PastRun]) -> list[Column]:
        """A run that found its answer without tables has neither a width nor a root."""
        numbers = np.array([run.number for run in runs])
        has_bags = [run.has_tables or run.value is None for run in runs]
        widths = np.where(has_bags, [run.decomposition.largest_bag - 1 for run in runs], np.nan)
        roots = np.where(has_bags, [run.root + 1 for run in runs], np.nan)
        pairs, rows, seconds = np.array([run.totals for run in runs]).reshape(-1, 3).T
        notes = [self._note_on(run) for run in runs]
        return [
            Column("run", "In the order of solving", numbers, str),
            Column("width", "Of the decomposition", widths, "{:.0f}".format),
            Column("root", "The root bag", roots, "{:.0f}".format),
            Column("pairs", "The pairs merged", pairs, bar="size"),
            Column("rows", "The rows of all tables", rows),
            Column("time", "The DP's time", seconds, duration),
            Column("options", "The nearest preset, and what differs from it", notes),
        ]

    def _note_on(self, run: PastRun) -> str:
        parts = []
        if run is self._runs.baseline:
            parts.append("baseline")
        if self._runs.is_of_older_code(run):
            parts.append("older code")
        if run.value is None:
            parts.append("no answer")
        parts.append(run.summary(self._session.problem.table))
        return ": ".join(parts)

    def _compare(self) -> None:
        run = self._runs.picked
        base = self._runs.baseline
        gains = None if run is base else self._runs.gains(run)
        self.bags.setVisible(gains is not None)
        self.bags.show_columns([])
        if gains is not None:
            self._list_gains(gains)
        if run is None or base is None:
            text = "Pin a run as the baseline, then change an option or select another run."
        elif run is base:
            text = "This is the baseline. Now change an option or select another run."
        else:
            text = self._comparison_of(run, base)
        self.comparison.setText(text)

    def _comparison_of(self, run: PastRun, base: PastRun) -> str:
        differences = listed(run.differences(base.options), _MOST_DIFFERENCES)
        changes = html.escape(differences or "the same options")
        text = f"<b>Run {run.number} against {base.number}:</b> {changes}.{totals_table(base, run)}"
        if why_not := self._runs.why_not_by_bag(run, base):
            text += f"<i>No figures by bag, as {why_not}.</i>"
        return text

    def _list_gains(self, gains: NDArray[np.int64]) -> None:
        """List the bags whose pairs or rows differ. Times always do."""
        pairs, rows, nanoseconds = gains.T
        self.bags.show_columns(
            [
                Column("bag", "Click to go to it", np.arange(1, len(gains) + 1), str),
                Column("pairs", "Against the baseline", pairs, signed(short), "size"),
                Column("rows", "Against the baseline", rows, signed(short)),
                Column("time", "Against the baseline", nanoseconds / 1e9, signed(duration)),
            ],
            np.flatnonzero((pairs != 0) | (rows != 0)),
        )

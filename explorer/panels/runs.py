"""Every solve so far, compared with a baseline, and the ablation."""

import html

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QSplitter, QTabWidget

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


class RunsPanel(LazyPanel):
    def __init__(
        self, session: Session, selection: Selection, runs: Runs, experiments: Experiments
    ) -> None:
        super().__init__()
        self._session, self._selection, self._runs, self._experiments = (
            session,
            selection,
            runs,
            experiments,
        )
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
        self.tabs.setCornerWidget(
            csv_button(session, lambda: (self.bags, self.ablation)[self.tabs.currentIndex()])
        )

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

    def _restore(self) -> None:
        if self._runs.picked is not None:
            self._runs.restore(self._runs.picked)

    def _pin(self) -> None:
        self._runs.pin(None if self._runs.picked is self._runs.baseline else self._runs.picked)
        self.tabs.setCurrentIndex(0)

    def _ablate(self) -> None:
        self.tabs.setCurrentIndex(1)
        self._experiments.try_remedies(ABLATION)

    def _go_to_bag(self, bag: int) -> None:
        run, nice = self._runs.picked, self._selection.nice
        if run is not None and nice is not None:
            same = run.decomposition.bags == nice.decomposition.bags
            self._selection.go_to_bag(
                bag if same else nice.decomposition.closest_bag(run.decomposition.bags[bag])
            )

    def refresh(self) -> None:
        runs, picked, base = self._runs.all, self._runs.picked, self._runs.baseline
        pairs, rows, seconds = np.array([run.totals for run in runs]).reshape(-1, 3).T
        notes = [
            "baseline: " * (run is base) + "unfinished: " * (not run.value) + run.summary
            for run in runs
        ]
        self.table.show_columns(
            [
                Column(
                    "run", "In the order of solving", np.array([run.number for run in runs]), str
                ),
                Column(
                    "width",
                    "Of the decomposition",
                    np.array([r.decomposition.largest_bag - 1 for r in runs]),
                    str,
                ),
                Column("root", "The root bag", np.array([run.root + 1 for run in runs]), str),
                Column("pairs", "The pairs merged", pairs, bar="size"),
                Column("rows", "The rows of all tables", rows),
                Column("time", "The DP's time", seconds, duration),
                Column("options", "The nearest preset, and what differs from it", notes),
            ]
        )
        self.table.select(runs.index(picked) if picked else None)
        for control in (self.restore_button, self.pin_button):
            control.setEnabled(picked is not None)
        self.pin_button.setText("Unpin" if picked and picked is base else "Pin as baseline")
        self._compare()

    def _compare(self) -> None:
        run, base = self._runs.picked, self._runs.baseline
        gains = None if run is base else self._runs.gains(run)
        self.bags.setVisible(gains is not None)
        self.bags.show_columns([])
        if run is None or base is None or run is base:
            first = (
                "Pin a run as the baseline, then" if base is None else "This is the baseline. Now"
            )
            self.comparison.setText(f"{first} change an option or select another run.")
            return
        changes = html.escape(listed(run.differences(base.options), 8) or "the same options")
        text = f"<b>Run {run.number} against {base.number}:</b> {changes}.{totals_table(base, run)}"
        if gains is None:
            why = "the bags differ" if run.value and base.value else "a run is unfinished"
            text += f"<i>No figures by bag, as {why}.</i>"
        else:
            self.bags.show_columns(
                [
                    Column("bag", "Click to go to it", np.arange(1, len(gains) + 1), str),
                    Column("pairs", "Against the baseline", gains[:, 0], signed(short), "size"),
                    Column("rows", "Against the baseline", gains[:, 1], signed(short)),
                    Column("time", "Against the baseline", gains[:, 2] / 1e9, signed(duration)),
                ],
                np.flatnonzero(gains[:, :2].any(axis=1)),
            )
        self.comparison.setText(text)

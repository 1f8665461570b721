"""The outcome of trying other options, as bars to either side of the present figures."""

import numpy as np

from explorer.model.experiments import HELP, Experiments
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.text.wording import duration, short


class TrialsTable(FigureTable):
    """Remedies are ranked by time, else by joincost; an ablation keeps the options' order."""

    def __init__(self, session: Session, experiments: Experiments, kind: str) -> None:
        is_help = kind == HELP
        name = "What would help" if is_help else "Ablation"
        super().__init__(name, sort=-1, descending=False, stretch=0)
        self._session, self._experiments, self._kind = session, experiments, kind
        self.setToolTip(f"{'Click' if is_help else 'Double-click'} a change to apply it")
        self.opened.connect(self._apply)
        if is_help:
            self.clicked.connect(lambda index: self._apply(self.item_at(index)))
        experiments.changed.connect(self._show)

    def _apply(self, item: int) -> None:
        idea = self._experiments.trials[self._kind][item].idea
        self._session.change(idea.changes, idea.label.lower())

    def _show(self, kind: str) -> None:
        if kind != self._kind:
            return
        trials, base = self._experiments.trials[kind], self._experiments.base(kind)
        pairs, rows, seconds = np.array([t.totals or [np.nan] * 3 for t in trials]).reshape(-1, 3).T
        labels = [t.idea.label + (f": {t.failure}" if t.failure and base else "") for t in trials]
        columns = [
            Column("change", "What was changed, with all else as it is", labels),
            Column(
                "time", "The DP's time; for a quick run, the best of several", seconds, duration
            ),
        ]
        if base is None:
            widths, joincosts = (
                np.array([t.forecast or [np.nan] * 2 for t in trials]).reshape(-1, 2).T
            )
            columns.append(Column("width", "Of the decomposition", widths))
            columns.append(Column("joincost", "The predicted pairs", joincosts))
        else:
            compared = [("time", seconds, base.seconds), ("pairs", pairs, base.pairs)]
            for name, values, own in compared + [("rows", rows, base.rows)] * (kind != HELP):
                relative = np.where(
                    values == own, 1, values / max(own, 1e-9 if name == "time" else 1)
                )
                about = f"The {name} relative to the options as they are"
                columns.append(
                    Column(
                        f"{name} ratio",
                        about,
                        relative,
                        lambda x: f"×{short(x)}" if x < 0.1 or x > 10 else f"×{x:.2f}",
                        "change",
                    )
                )
        order = None
        if (
            kind == HELP and self._experiments.running != HELP
        ):  # no row moves under the pointer meanwhile
            order = np.lexsort(([t.forecast[1] if t.forecast else np.inf for t in trials], seconds))
        self.show_columns(columns, order)

"""The outcome of trying other options, as bars to either side of the present figures."""

from typing import Any

import numpy as np

from explorer.documents.past_runs import Totals
from explorer.model.experiments import HELP, Experiments
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.text.wording import duration, short
from explorer.worker.trials import Trial

_NO_TOTALS = (np.nan, np.nan, np.nan)
_NO_FORECAST = (np.nan, np.nan)
_NANOSECOND = 1e-9


class TrialsTable(FigureTable):
    """Remedies are ranked by time, else by joincost. An ablation keeps the options' order."""

    def __init__(self, session: Session, experiments: Experiments, kind: str) -> None:
        name = "What would help" if kind == HELP else "Ablation"
        super().__init__(name, sort=-1, descending=False, stretch=0)
        self._session = session
        self._experiments = experiments
        self._kind = kind
        self.opened.connect(self._apply)
        if kind == HELP:
            self.setToolTip("Click a change to apply it")
            self.clicked.connect(lambda index: self._apply(self.item_at(index)))
        else:
            self.setToolTip("Double-click a change to apply it")
        experiments.changed.connect(self._show)

    def _apply(self, item: int) -> None:
        remedy = self._experiments.trials[self._kind][item].remedy
        self._session.change(remedy.changes, remedy.label.lower())

    def _show(self, kind: str) -> None:
        if kind != self._kind:
            return
        trials = self._experiments.trials[kind]
        base = self._experiments.base(kind)
        totals = np.array([trial.totals or _NO_TOTALS for trial in trials]).reshape(-1, 3)
        forecasts = np.array([trial.forecast or _NO_FORECAST for trial in trials]).reshape(-1, 2)
        pairs, rows, seconds = totals.T
        widths, joincosts = forecasts.T

        labels = [_label_of(trial, base) for trial in trials]
        about_time = "The DP's time; for a quick run, the best of several"
        columns = [
            Column("change", "What was changed, with all else as it is", labels),
            Column("time", about_time, seconds, duration),
        ]
        if base is None:
            columns.append(Column("width", "Of the decomposition", widths))
            columns.append(Column("joincost", "The predicted pairs", joincosts))
        else:
            columns.append(_ratio_column("time", seconds, base.seconds, least=_NANOSECOND))
            columns.append(_ratio_column("pairs", pairs, base.pairs))
            if kind != HELP:
                columns.append(_ratio_column("rows", rows, base.rows))

        # While the experiment runs, no row moves under the pointer.
        is_ranked = kind == HELP and self._experiments.running != HELP
        self.show_columns(columns, np.lexsort((joincosts, seconds)) if is_ranked else None)


def _label_of(trial: Trial, base: Totals | None) -> str:
    """Without a base to compare with, most trials are expected to run out of time."""
    if trial.failure and base is not None:
        return f"{trial.remedy.label}: {trial.failure}"
    return trial.remedy.label


def _ratio_column(name: str, values: Any, base: float, least: float = 1) -> Column:
    """A base of zero counts as `least`, so that every ratio is finite."""
    ratios = np.where(values == base, 1, values / max(base, least))
    about = f"The {name} relative to the options as they are"
    return Column(f"{name} ratio", about, ratios, _ratio_text, "change")


def _ratio_text(ratio: float) -> str:
    return f"×{ratio:.2f}" if 0.1 <= ratio <= 10 else f"×{short(ratio)}"

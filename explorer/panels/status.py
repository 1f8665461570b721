"""The status bar: the run's figures, whether they are current, and what is under way."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QProgressBar, QStatusBar

from explorer.look.labels import ElidedLabel, plain_label
from explorer.model.session import Session
from explorer.model.widths import Widths
from explorer.text.wording import count, duration, short
from solver.errors import LimitError
from solver.graph.weights import format_number

_STAGES = {
    "read": "Reading",
    "layout": "Laying out the graph",
    "reduce": "Reducing",
    "decompose": "Decomposing",
    "compile": "Compiling the kernels (only once)",
    "search": "Solving",
}
_GAP = "     "


class StatusBar(QStatusBar):
    def __init__(self, session: Session, widths: Widths) -> None:
        super().__init__()
        self._session, self._widths = session, widths
        widths.changed.connect(self._show)
        self.figures, self.state = ElidedLabel(), plain_label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(140, 12)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 6, 0)
        self.addWidget(self.figures, stretch=1)
        self.addPermanentWidget(self.state)
        self.addPermanentWidget(self.progress)
        for signal in (session.options_changed, session.result_changed, session.activity_changed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        session, activity = self._session, self._session.activity
        self.figures.set_text(_GAP.join(self._figures()))
        is_current = not session.is_stale and session.result and session.result.solution
        role = QPalette.ColorRole.WindowText if is_current else QPalette.ColorRole.PlaceholderText
        self.figures.setForegroundRole(role)
        self.progress.setVisible(activity is not None)
        if activity is not None:
            self.progress.setRange(0, 0 if activity.fraction is None else 1000)
            self.progress.setValue(round(1000 * (activity.fraction or 0)))
        self.state.setText(self._state())

    def _figures(self) -> list[str]:
        session, plan, result = self._session, self._session.plan, self._session.result
        if plan is None:
            return []
        parts = [
            f"width {max(plan.nice.decomposition.largest_bag - 1, 0)}"
            + " (optimal)" * self._widths.is_optimal,
            count(len(plan.nice), "step"),
        ]
        if session.solution is not None:
            parts.insert(0, f"Optimum {format_number(session.solution.value)}")
        if result is None:
            parts.append(f"joincost {short(plan.joincosts.sum())}")
        elif result.subsets is not None and result.solution is not None:
            subsets = count(sum(own for own, _ in result.subsets), "subset")
            parts += [
                subsets,
                count(result.solution.rows, "state"),
                duration(result.solution.seconds["search"]),
            ]
        else:
            parts += [
                count(int(result.figures.rows.sum()), "row"),
                count(int(result.figures.pairs.sum()), "pair") + " joined",
                duration(result.figures.nanoseconds.sum() / 1e9),
            ]
        return parts + ["(stale)"] * (
            plan.options != session.options or not session.is_plan_current
        )

    def _state(self) -> str:
        session, result = self._session, self._session.result
        if session.activity is not None:
            return _STAGES[session.activity.stage] + "…"
        if session.plan is None:
            return ""
        if not session.plan.whole.graph.is_terminal.any():
            return "No terminals yet"
        if result is None and isinstance(session.plan.obstacle, LimitError):
            return "Too wide for the bag DP"
        if result is None:
            return "Cannot be solved" if session.plan.obstacle else "Not solved with these options"
        if result.solution is None and not result.done:
            return "Stopped"
        if result.solution is None:
            return f"Stopped in step {result.done + 1:,}; the figures are partial"
        if session.plan.reduction and not session.plan.document.graph.edge_count:
            return "Solved by the reductions alone"
        if session.is_stand_in:
            return "On the plain-Python sets engine while the kernels compile"
        engine = result.options["representation"] if result.subsets is None else "the terminal DP"
        return f"Solved with {engine}" + f", as {result.solution.reason}" * (
            result.options["engine"] == "auto"
        )

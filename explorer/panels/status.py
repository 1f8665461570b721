"""The status bar: the run's figures, whether they are current, and what is under way."""

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QProgressBar, QStatusBar

from explorer.look.labels import ElidedLabel, plain_label, plain_tooltip
from explorer.messages.solving import Plan, Result
from explorer.model.session import Session
from explorer.model.widths import Widths
from explorer.problems.advisers import adviser_for
from explorer.text.wording import count, duration, short
from solver.dp.interrupting import StuckError
from solver.dp.solution import Solution
from solver.errors import LimitError, NoSolutionError, ProblemError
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
_PROGRESS_STEPS = 1000
_LONGEST_STATE = 85  # characters; the tooltip has the rest
_LONGEST_VALUE = 30  # digits
_LEADING_DIGITS = 12


class StatusBar(QStatusBar):
    def __init__(self, session: Session, widths: Widths) -> None:
        super().__init__()
        self._session = session
        self._widths = widths
        self.figures = ElidedLabel()
        self.state = plain_label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(140, 12)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 6, 0)
        self.addWidget(self.figures, stretch=1)
        self.addPermanentWidget(self.state)
        self.addPermanentWidget(self.progress)
        widths.changed.connect(self._show)
        for signal in (session.options_changed, session.result_changed, session.activity_changed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        session = self._session
        self.figures.set_text(_GAP.join(self._figures()))
        has_solution = session.result is not None and session.result.solution is not None
        if has_solution and not session.is_stale:
            self.figures.setForegroundRole(QPalette.ColorRole.WindowText)
        else:
            self.figures.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self._show_progress()
        self._show_state(self._state())

    def _show_progress(self) -> None:
        activity = self._session.activity
        self.progress.setVisible(activity is not None)
        if activity is None:
            return
        if activity.fraction is None:
            self.progress.setRange(0, 0)  # which Qt draws as a bar that goes to and fro
        else:
            self.progress.setRange(0, _PROGRESS_STEPS)
            self.progress.setValue(round(_PROGRESS_STEPS * activity.fraction))

    def _show_state(self, state: str) -> None:
        is_long = len(state) > _LONGEST_STATE
        self.state.setText(f"{state[:_LONGEST_STATE]}…" if is_long else state)
        self.state.setToolTip(plain_tooltip(state) if is_long else "")

    def _figures(self) -> list[str]:
        session = self._session
        plan = session.plan
        if plan is None:
            return []
        parts = []
        if session.solution is not None:
            parts.append(_value_text(session.problem.goal, session.solution))
        width = f"width {max(plan.nice.decomposition.largest_bag - 1, 0)}"
        parts.append(f"{width} (optimal)" if self._widths.is_optimal else width)
        parts.append(count(len(plan.nice), "step"))
        parts += _work_of(plan, session.result)
        if not session.is_planned:
            parts.append("(stale)")
        return parts

    def _state(self) -> str:
        session = self._session
        plan = session.plan
        result = session.result
        if session.activity is not None:
            return f"{_STAGES[session.activity.stage]}…"
        if plan is None:
            return ""
        adviser = adviser_for(plan.driver)
        if missing := adviser.missing_input(plan):
            return missing
        if result is None:
            return _why_unsolved(plan)
        if result.solution is None:
            return _how_it_ended(result)
        stand_in = adviser.stand_in(plan.options)
        if session.is_stand_in and stand_in is not None:
            return stand_in.status
        return adviser.how_solved(plan, result)


def _value_text(goal: str, solution: Solution) -> str:
    """Give the answer. Of a count with very many digits, only the first ones have room."""
    name = "Count" if goal == "count" else "Optimum"
    value = format_number(solution.value)
    digits = len(value.lstrip("-"))
    if isinstance(solution.value, int) and digits > _LONGEST_VALUE:
        return f"{name} {value[:_LEADING_DIGITS]}… ({digits:,} digits)"
    return f"{name} {value}"


def _work_of(plan: Plan, result: Result | None) -> list[str]:
    if result is None:
        return [f"joincost {short(plan.joincosts.sum())}"]
    if result.is_without_tables:
        return adviser_for(plan.driver).figures_without_tables(result)
    return [
        count(int(result.figures.rows.sum()), "row"),
        f"{count(int(result.figures.pairs.sum()), 'pair')} joined",
        duration(result.figures.nanoseconds.sum() / 1e9),
    ]


def _why_unsolved(plan: Plan) -> str:
    if isinstance(plan.obstacle, LimitError):
        return "Too wide for the bag DP"
    if plan.obstacle is not None:
        return "Cannot be solved"
    return "Not solved with these options"


def _how_it_ended(result: Result) -> str:
    """Say why a run gave no solution, and how far it came."""
    if isinstance(result.failure, NoSolutionError):
        return "There is no solution"
    was_stopped = isinstance(result.failure, StuckError)
    is_error = isinstance(result.failure, ProblemError) and not was_stopped
    if result.is_complete:
        return "All tables are made, but the answer failed" if is_error else "Stopped at the end"
    if not result.done:
        return "The problem's code failed" if is_error else "Stopped"
    ending = "The problem's code failed" if is_error else "Stopped"
    return f"{ending} in step {result.done + 1:,}; the figures are partial"

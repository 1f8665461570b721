"""Says why a step has no table."""

from explorer.messages.solving import Plan, Result
from explorer.model.session import Session
from explorer.problems.words import words_for
from explorer.text.wording import sentence
from solver.errors import ProblemError
from solver.options import Options


def why_no_table(session: Session) -> str:
    """Say why the table of a step cannot be shown, given that it cannot."""
    plan = session.plan
    result = session.result
    if session.activity is not None:
        if session.activity.stage == "compile":
            return "The kernels are being compiled, which is done only once. Solving follows."
        return "Working. The tables appear when the solve ends or is stopped."
    if plan is None:
        return "Open a file, or choose a sample." if session.document is None else "Stopped."
    words = words_for(plan.driver)
    if plan.obstacle is not None:
        text = sentence(str(plan.obstacle))
        return text if is_about_input(plan.obstacle) else f"{text} {words.advice_if_too_wide()}"
    if result is None:
        return words.why_unsolved(plan)
    if result.is_without_tables:
        return _why_solved_without_tables(plan, result)
    if not session.has_tables:
        return "The tables went with the solver's process. Solve again to see them."
    text = f"The run ended in step {result.done + 1:,}, so only earlier steps have tables."
    if isinstance(result.failure, ProblemError):
        text += f"\n{result.failure}"
    return text


def _why_solved_without_tables(plan: Plan, result: Result) -> str:
    """Say how an answer was found, if the DP did not run through the plan's decomposition."""
    assert result.solution is not None
    return words_for(plan.driver).other_engine_note(result) or (
        "The optimum was found without running the DP on this decomposition, so it has no tables. "
        f"How it was found: {result.solution.reason}."
    )


def changes_for_tables(plan: Plan) -> Options:
    """Return the fewest changes of options that give every step its table."""
    wanted = words_for(plan.driver).options_for_tables(plan)
    return {name: value for name, value in wanted.items() if value != plan.options[name]}


def is_about_input(obstacle: Exception | None) -> bool:
    """Say whether the obstacle lies in the instance, so that no other option would remove it."""
    return isinstance(obstacle, ValueError)

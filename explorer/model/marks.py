"""Finds the marks that draw the optimum on the graph."""

from explorer.messages.rows import Marks
from explorer.model.narration import words_of
from explorer.model.session import Session


def optimum_marks(session: Session) -> Marks:
    """Return the marks of the latest answer. Their numbers are those of the whole graph."""
    result = session.result
    if result is not None and result.marks is not None and result.answer is session.answer:
        return result.marks
    return words_of(session).answer_marks(session.answer)

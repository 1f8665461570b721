"""The quiz's questions about a table of the plain-Python engine."""

import itertools
import random

from explorer.messages.rows import NO, YES, Explanation, Question
from explorer.problems.python.dropped import MOST_LISTED, Fate, Loss, Losses
from explorer.problems.python.explanations import of_kept, of_loss
from explorer.problems.python.tables import PythonTables
from explorer.text.wording import value_text
from solver.graph.weights import format_number

_QUESTIONS = 4
_SAMPLED_ROWS = 32
_LONGEST_ANSWER = 12  # digits that anyone would work out and type


def questions(tables: PythonTables, node: int) -> list[Question]:
    """Ask for the values of rows, and whether something that the step tries comes to a row."""
    chance = random.Random(node)
    table = tables.run.tables[node]
    indices = chance.sample(tables.indices(node), min(len(table), _SAMPLED_ROWS))
    indices.sort(key=lambda index: table[index].value == tables.goal.nothing)  # the dull ones last

    losses = Losses(tables, node)
    clear = [
        loss
        for loss in itertools.islice(losses, MOST_LISTED)
        if _is_clear(tables, node, losses, loss)
    ]
    survivals = []
    if clear:
        loss = chance.choice(clear)
        ask = _does_it_stay if loss.fate == Fate.BEATEN else _does_it_give_a_row
        survivals.append(ask(tables, of_loss(tables, node, losses, loss), NO))
        staying = [index for index in indices if not tables.is_refused(node, index)]
        # One question is about a row that stays, so that the answer is not always no.
        if staying and len(indices) > 1 and loss.fate != Fate.UNPAIRED:
            indices.remove(staying[-1])
            survivals.append(ask(tables, of_kept(tables, node, staying[-1]), YES))
        chance.shuffle(survivals)

    short = [
        index for index in indices if len(format_number(table[index].value)) <= _LONGEST_ANSWER
    ]
    values = [_value(tables, node, index) for index in short[: _QUESTIONS - len(survivals)]]
    return values[:2] + survivals + values[2:]


def _is_clear(tables: PythonTables, node: int, losses: Losses, loss: Loss) -> bool:
    """Say whether a loss can be foreseen. Nobody could tell which of two equals stays."""
    if loss.candidate is None:
        return bool(loss.sources)
    if loss.fate == Fate.ADDED:
        return False
    kept = tables.run.tables[node][losses.index_of[loss.candidate.state]]
    return bool(loss.candidate.value != kept.value)


def _origin(tables: PythonTables, explanation: Explanation) -> str:
    rows = [
        tables.kept(child, tables.indices(child)[number]) for child, number in explanation.sources
    ]
    return " and ".join(f"[{row.text}]" for row in rows) or "the leaf"


def _value(tables: PythonTables, node: int, index: int) -> Question:
    explanation = of_kept(tables, node, index)
    text = f"What is the {tables.words.value_name} of the row [{explanation.row.text}]?"
    return Question(text, format_number(explanation.row.value), explanation)


def _does_it_stay(tables: PythonTables, explanation: Explanation, answer: str) -> Question:
    row = explanation.row
    text = (
        f"From {_origin(tables, explanation)} comes [{row.text}] with the "
        f"{tables.words.value_name} {value_text(row.value)}. Does it stay?"
    )
    return Question(text, answer, explanation)


def _does_it_give_a_row(tables: PythonTables, explanation: Explanation, answer: str) -> Question:
    text = f"Does this step make a row from {_origin(tables, explanation)}?"
    return Question(text, answer, explanation)

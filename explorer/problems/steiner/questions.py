"""The quiz's questions about a table of the bag DP."""

import random

from explorer.messages.rows import NO, YES, Question, ShownRow
from explorer.problems.steiner.explanations import explanation
from explorer.problems.steiner.rows import blocks_of, partition_text
from explorer.problems.steiner.tables import Judged, SteinerTables
from explorer.text.wording import listed
from solver.graph.weights import format_number
from solver.problems.steiner.bagdp import explain

_QUESTIONS = 4
_SAMPLED_GROUPS = 8


def questions(tables: SteinerTables, node: int) -> list[Question]:
    """Ask for the costs of rows that stay, and whether candidates survive."""
    chance = random.Random(node)
    groups = explain.candidate_groups(tables.run, node)
    pool: list[Judged] = []
    for used in chance.sample(groups, min(len(groups), _SAMPLED_GROUPS)):
        pool += tables.judged(node, used).candidates
    chance.shuffle(pool)
    kept = sorted((one for one in pool if one.row.number is not None), key=_is_dull)
    dropped = [one for one in pool if one.row.number is None and not _ties(tables, node, one)]

    # The third kept row is set aside, so that the answer to "Does it stay?" is not always no.
    in_doubt = [dropped[0], *kept[2:3]] if dropped else []
    survivals = [_survival(tables, node, one) for one in in_doubt]
    chance.shuffle(survivals)
    costs = [_cost(tables, node, one.row) for one in kept[:2] + kept[3:_QUESTIONS]]
    return (costs[:2] + survivals + costs[2:])[:_QUESTIONS]


def _is_dull(one: Judged) -> bool:
    """Say whether no choice lies behind a row, because it has connected nothing."""
    is_all_apart = all(len(block) == 1 for block in blocks_of(one.row))
    return is_all_apart and not one.candidate.takes_edge


def _ties(tables: SteinerTables, node: int, one: Judged) -> bool:
    """Say whether a duplicate costs the same as the row that stayed. Nobody could tell which."""
    if one.candidate.fate != "duplicate":
        return False
    return any(tables.row(node, rival).value == one.row.value for rival in one.rivals)


def _cost(tables: SteinerTables, node: int, row: ShownRow) -> Question:
    text = f"What does the row {partition_text(row)} cost?"
    return Question(text, format_number(row.value), explanation(tables, node, row))


def _survival(tables: SteinerTables, node: int, one: Judged) -> Question:
    origin = listed(partition_text(tables.row(*source)) for source in one.candidate.sources)
    cost = format_number(one.row.value)
    text = f"From {origin} comes {partition_text(one.row)} at cost {cost}. Does it stay?"
    answer = NO if one.row.number is None else YES
    return Question(text, answer, explanation(tables, node, one.row))

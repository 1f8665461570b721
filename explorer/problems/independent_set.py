"""The words in which the window speaks of the independent set problem."""

from collections.abc import Sequence

from explorer.problems.interface import Label, Step
from explorer.problems.python.words import RuleWords
from explorer.text.wording import listed
from solver.decomposition.nice import Kind
from solver.dp.driver import Driver
from solver.graph.weights import format_number
from solver.problems.independent_set import IN, OUT

_MOST_NAMED_VERTICES = 8
_ORANGE = 0
_PALE_GREY = 11
_WHY_KEPT = {
    Kind.LEAF: "The empty set weighs nothing.",
    Kind.INTRODUCE: "A new vertex adds nothing until it is forgotten.",
    Kind.EDGE: "The set does not hold both ends of the edge, so the row stays as it is.",
    Kind.JOIN: "The two sides have forgotten different vertices, so their weights add up.",
}


class IndependentSetWords(RuleWords):
    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self.state_colours = {IN: _ORANGE, OUT: _PALE_GREY}
        self.state_of_a_bare_name = IN
        self.colours_the_optimum = False
        self.value_name = "weight"
        self.value_tip = "The greatest weight that the forgotten vertices can add to this choice"
        self.state_heading = Label(
            "in the set, or out", "A row makes this choice for each vertex of the bag"
        )
        self.filter_hint = Label(
            "a !b weight>2", "Rows that have a in the set, do not have b, and weigh more than 2"
        )
        self.row_invitation = "Click to see why, and its set."
        self.row_meaning = (
            "A row says which vertices of the bag are in the set. "
            "Its weight is the most that the forgotten vertices can add to that choice."
        )

    def what_it_does(self, step: Step) -> str:
        name = step.subject_name
        if step.kind == Kind.LEAF:
            return "Nothing has been seen yet, so the only set is the empty one, of weight 0."
        if step.kind == Kind.INTRODUCE:
            return f"Each row appears twice: with {name} out of the set, and with {name} in it."
        if step.kind == Kind.EDGE:
            return _edge(step)
        if step.kind == Kind.FORGET:
            weight = format_number(step.graph.weight_of_vertex(step.subject))
            return (
                f"A row with {name} in the set gains its weight, {weight}. "
                f"Of two rows that differ only in {name}, the heavier stays."
            )
        if not step.bag_names:
            return "The two sides share no vertex, so their weights are simply added."
        names = listed(step.bag_names, _MOST_NAMED_VERTICES)
        return (
            f"Each left row is paired with the right row that makes the same choice for {names}. "
            "Their weights are added."
        )

    def why_kept(self, step: Step, candidates: int) -> str:
        if step.kind != Kind.FORGET:
            return _WHY_KEPT[step.kind]
        if candidates == 1:
            return f"Here {step.subject_name} has to be out, because it has a neighbour in the set."
        return f"It is the better of taking {step.subject_name} and leaving it out."

    def added_symbol(self, step: Step) -> str:
        return f"weight({step.subject_name})"

    def rejection(self, step: Step, subject_states: Sequence[str]) -> str:
        u, v = step.subject_names
        if _is_loop(step):
            return f"{u} is its own neighbour"
        return f"{u} and {v} are both in the set"


def _is_loop(step: Step) -> bool:
    u, v = step.graph.ends[step.subject]
    return bool(u == v)


def _edge(step: Step) -> str:
    u, v = step.subject_names
    if _is_loop(step):
        return f"A loop makes {u} its own neighbour, so each row with {u} in the set is dropped."
    return f"{u} and {v} are neighbours, so each row with both in the set is dropped."

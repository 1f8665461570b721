"""Words that are true of any problem that is written as rules.

They rest on the run's figures, and on what the author wrote in each rule's docstring.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from explorer.messages.rows import MarkMeaning, Marks, MarkShape
from explorer.messages.solving import Result
from explorer.problems.interface import Label, Step, Words
from explorer.text.wording import count, figure, listed, value_text
from solver.decomposition.nice import Kind
from solver.dp.driver import Driver
from solver.dp.python_driver import PythonDriver
from solver.dp.rule_facts import RuleFacts
from solver.dp.solution import Answer
from solver.errors import NoSolutionError
from solver.graph.weights import format_number
from solver.options import Options

CHANGED_EITHER = "changed state or value"  # the legend says this of marked edges

_LONGEST_QUOTATION = 150
_MOST_NAMED_VERTICES = 8
_BEST = {"min": "least", "max": "greatest"}


class RuleWords(Words):
    """A built-in problem replaces `what_it_does`, and whatever else it can say better."""

    row_invitation = "Click to see why, and its partial solution."
    reason_heading = Label("why dropped", "The reason that the engine gave")
    has_short_reasons = True
    state_colours: Mapping[str, int] = {}  # for the names of some states
    state_of_a_bare_name = ""  # the filter takes a vertex's name alone to ask for this state

    def __init__(self, driver: Driver) -> None:
        self._goal = driver.goal
        self._counts = driver.goal == "count"
        self._facts = driver.facts if isinstance(driver, PythonDriver) else RuleFacts()
        self.shows_edge_weights = self._facts.uses_edge_weights
        self.has_optimum = not self._counts
        self.colours_the_optimum = not self._counts
        if self._counts:
            self.value_name = "count"
            self.value_tip = "The number of partial solutions below this node that have this state"
            self.row_invitation = "Click to see why, and one of its partial solutions."
            self.reason_heading = Label("what became of it", "It was added up, or dropped")
            self.dropped_tip = "Also list what this step added up, and what it dropped"
        else:
            self.value_name = "value"
            self.value_tip = (
                f"The {_BEST[self._goal]} value of a partial solution below this node "
                "that has this state"
            )
        self._name_the_states()

    def _name_the_states(self) -> None:
        test = f"{self.value_name}<9"
        less_than = f"and whose {self.value_name} is less than 9"
        if self._facts.is_by_vertex:
            state = "A row gives a state to each vertex of the bag."
            self.state_heading = Label("state of each vertex", state)
            self.filter_hint = Label(
                f"a=x !b=y {test}",
                f"Rows in which a has the state x and b does not have the state y, {less_than}",
            )
        else:
            state = "A row has one state for the whole bag."
            self.state_heading = Label("state", f"{state} The chips are those of describe.")
            self.filter_hint = Label(
                f"a !b {test}", f"Rows whose chips mention a and do not mention b, {less_than}"
            )
        if self._counts:
            value = "Its count is the number of partial solutions that have this state."
        else:
            value = f"Its value is the {_BEST[self._goal]} of any partial solution with this state."
        self.row_meaning = f"{state} {value}"

    # The step

    def narration(self, step: Step, options: Options, result: Result | None) -> str:
        figures = step.figures_in(result)
        sentences = [self.what_it_does(step)]
        if figures is not None and result is not None:
            sentences.append(self._what_came_of_it(step, figures, result))
            if step.is_root:
                sentences.append(self._answer(figures, result))
        return " ".join(filter(None, sentences))

    def what_it_does(self, step: Step) -> str:
        """Say what the step's rule is asked, or quote its author."""
        docstring = self._facts.docstrings.get(step.kind.name.lower(), "")
        if docstring and len(docstring) <= _LONGEST_QUOTATION:
            return f"The rule says: “{docstring}”"
        if step.kind == Kind.LEAF:
            return "The bag is empty, and nothing has been seen yet."
        if step.kind == Kind.INTRODUCE:
            return self._introduce(step.subject_name)
        if step.kind == Kind.EDGE:
            return self._edge(step)
        if step.kind == Kind.FORGET:
            return f"{step.subject_name} has no edges to come, and forget says what it adds."
        return self._join(step)

    def _introduce(self, name: str) -> str:
        if self._facts.is_by_vertex:
            return f"Each row appears once for every state that introduce allows for {name}."
        return f"{name} enters the bag, and introduce says what each row can become."

    def _edge(self, step: Step) -> str:
        edge = "this edge"
        if self.shows_edge_weights:
            edge += f" of weight {format_number(step.graph.weight_of_edge(step.subject))}"
        return f"The rule edge says what each row can become at {edge}."

    def _join(self, step: Step) -> str:
        combined = "multiplied" if self._counts else "added"
        outcome = f"and their {self.value_name}s are {combined}."
        if self._facts.has_own_join:
            return f"The rule join says which left and right rows go together, {outcome}"
        if not step.bag_names:
            return f"The two sides share no vertex, {outcome}"
        names = listed(step.bag_names, _MOST_NAMED_VERTICES)
        return f"A left and a right row go together if they agree on {names}, {outcome}"

    def _what_came_of_it(self, step: Step, figures: Any, result: Result) -> str:
        rows = count(figures.rows, "row") if figures.rows else "no row"
        children = step.nice.children(step.node)
        if not children:
            return f"The table has {rows}."
        if not all(result.figures.rows[child] for child in children):
            return "A table below is empty, so this one is too."
        if step.kind == Kind.JOIN:
            given = figures.pairs
            unit = "pair"
        else:
            given = result.figures.rows[children[0]]
            unit = "row"
        text = f"{count(given, unit)} {'gives' if given == 1 else 'give'} {rows}"
        losses = []
        if figures.rejected:
            losses.append(f"{count(figures.rejected, unit)} rejected")
        if figures.duplicate and self._counts:
            losses.append(f"{figure(figures.duplicate)} added to another with the same state")
        elif figures.duplicate:
            losses.append(f"{figure(figures.duplicate)} lost to another with the same state")
        return f"{text}: {listed(losses)}." if losses else f"{text}."

    def _answer(self, figures: Any, result: Result) -> str:
        if result.solution is not None:
            name = "count" if self._counts else "optimum"
            return f"This is the root, and the {name} is {value_text(result.solution.value)}."
        if not isinstance(result.failure, NoSolutionError):
            return ""
        if figures.rows:
            return "This is the root, and no row is accepted, so there is no solution."
        return "This is the root, so there is no solution."

    # One row

    def why_kept(self, step: Step, candidates: int) -> str:
        """Say in a sentence how a row got its value, given how many candidates had its state."""
        if candidates == 1:
            return "Nothing else leads to this state."
        ways = f"the {figure(candidates)} ways that lead to this state"
        if self._counts:
            return f"It is the sum over {ways}."
        return f"It is the best of {ways}."

    def added_symbol(self, step: Step) -> str:
        """Return what a recurrence calls the amount that the step's rule yields, if anything."""
        return ""

    def rejection(self, step: Step, subject_states: Sequence[str]) -> str:
        """Say why a row came to nothing, given the chips of the step's own vertices."""
        rule = step.kind.name.lower()
        if not subject_states:
            return f"{rule} yields nothing"
        is_same_twice = step.kind == Kind.JOIN and "×" not in subject_states[0]
        where = " on both sides" if is_same_twice else ""
        return f"{rule} rejects {' with '.join(subject_states)}{where}"

    # The graph

    def answer_marks(self, answer: Answer | None) -> Marks:
        if answer is None:
            return Marks()
        legend = []
        if answer.vertices:
            legend.append(MarkMeaning(MarkShape.RING, None, "optimum"))
        if answer.edges:
            legend.append(MarkMeaning(MarkShape.LINE, None, CHANGED_EITHER))
        return Marks(rings=answer.vertices, edges=answer.edges, legend=legend)

"""Puts a fault into whole sentences: the example, what each side gave, and a hint."""

from collections.abc import Iterable
from typing import Any

from solver.dp.calling import short_text
from solver.dp.checking.examiner import Examiner, Fault, Symptom
from solver.dp.checking.hints import hints
from solver.dp.checking.report import Report
from solver.dp.checking.small_graphs import SmallGraph
from solver.dp.checking.trials import Trial
from solver.dp.problem import Value, plain_text
from solver.graph.weights import format_number
from solver.options import setting


def failed_report(fault: Fault, examiner: Examiner) -> Report:
    """Write the report of a check that has found this fault."""
    trial = fault.trial
    nice = examiner.runner.nice_form(trial)
    name = examiner.runner.driver.name
    graph = trial.graph_as_given
    size = f"{counted(len(graph), 'vertex', 'vertices')} and {counted(len(graph.edges), 'edge')}"
    example = [*_graph_sentences(graph), *_tree_sentences(trial, nice.root)]
    error = fault.error
    if error is not None:
        sentences = [f"{name} fails on a graph with {size}.", _with_full_stop(str(error)), *example]
    else:
        verdict = f"{name} is wrong on a graph with {size}."
        sentences = [verdict, *example, *_answers(fault, examiner), *hints(fault, examiner)]
    return Report(
        has_passed=False,
        sentences=tuple(sentences),
        example=trial.instance(),
        options=trial.options(nice.root + 1),
        file=None if error is None else error.file,
        line=None if error is None else error.line,
        about_example=tuple(example),
    )


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Write a number with its noun."""
    if count == 1:
        return f"1 {singular}"
    return f"{count:,} {plural or singular + 's'}"


def candidate_text(candidate: Any) -> str:
    """Write an assignment vertex by vertex, and any other candidate as Python would."""
    if not isinstance(candidate, dict):
        return short_text(candidate)
    parts = [f"{plain_text(vertex)}: {plain_text(state)}" for vertex, state in candidate.items()]
    return "{" + ", ".join(parts) + "}"


def answer_text(value: Value | None) -> str:
    return "no solution" if value is None else format_number(value)


def _with_full_stop(text: str) -> str:
    return text if text.endswith((".", "?")) else text + "."


def listed(words: Iterable[str]) -> str:
    """Write one or more words as a list in a sentence, such as `a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def _graph_sentences(graph: SmallGraph) -> list[str]:
    labels = graph.labels
    vertices = zip(labels, graph.vertex_weights, strict=True)
    parts = [f"vertex {label} weighs {weight}" for label, weight in vertices]
    sentences = [f"In this graph, {listed(parts)}."]
    if graph.edges:
        parts = [f"{labels[u]}-{labels[v]} of weight {weight}" for u, v, weight in graph.edges]
        subject = "Its edge is" if len(parts) == 1 else "Its edges are"
        sentences.append(f"{subject} {listed(parts)}.")
    return sentences


def _tree_sentences(trial: Trial, root: int) -> list[str]:
    labels = trial.graph.labels
    bags = ["{" + ", ".join(str(labels[v]) for v in bag) + "}" for bag in trial.tree.bags]
    if len(bags) == 1:
        sentences = [f"The only bag is {bags[0]}."]
    else:
        numbered = [f"bag {number} is {bag}" for number, bag in enumerate(bags, start=1)]
        links = [f"{a + 1}-{b + 1}" for a, b in trial.tree.links]
        sentences = [
            f"In its decomposition, {listed(numbered)}.",
            f"The bags are linked as {listed(links)}, and the root is bag {root + 1}.",
        ]
    if trial.switches:
        switches = listed(setting(name, value) for name, value in trial.switches)
        sentences.append(f"The nice form is built with {switches}.")
    return sentences


def _answers(fault: Fault, examiner: Examiner) -> list[str]:
    """Say what each side gave."""
    outcome = fault.outcome
    assert outcome is not None
    found = f"The DP finds {answer_text(outcome.value)}"
    expected = answer_text(fault.expected.value)
    if fault.symptom == Symptom.UNLIKE_BRUTE_FORCE:
        sentences = [f"{found}, but brute force finds {expected}."]
    elif fault.symptom == Symptom.UNLIKE_PLAIN_TRIAL:
        other = "on a path of bags"
        if fault.trial.is_turned:
            other += ", with each edge's ends swapped"
        sentences = [f"{found} here, but {expected} {other}."]
    elif fault.symptom == Symptom.FALSE_SOLUTION:
        sentences = [f"{found}, but not with a solution of that value."]
    else:
        sentences = [f"{found}."]

    if examiner.has_false_solution(outcome):
        worth = examiner.worth_of_solution(outcome)
        verdict = "rejects it" if worth is None else f"says that it is worth {answer_text(worth)}"
        solution = candidate_text(outcome.assignment)
        sentences.append(f"The DP's solution is {solution}, and value_of {verdict}.")
    if fault.expected.best is not None:
        sentences.append(f"Brute force's best candidate is {candidate_text(fault.expected.best)}.")
    return sentences

"""A step's title and its tables' roles, and the words of the problem that is on show."""

from explorer.documents.document import Document
from explorer.messages.solving import Plan, Result
from explorer.model.solving import Solving
from explorer.problems.interface import Step, Words
from explorer.problems.words import words_for
from solver.decomposition.nice import Kind, NiceDecomposition


def words_of(session: Solving) -> Words:
    """Return the words for what is on show. An old plan stays there until the next is made."""
    return words_for(session.plan.driver if session.plan else session.problem)


def step_of(plan: Plan, node: int) -> Step:
    return Step(plan.document.graph, plan.nice, node)


def subject_of(document: Document, nice: NiceDecomposition, node: int) -> str:
    """Name the vertex or the edge that a node is about, if there is one."""
    return Step(document.graph, nice, node).subject_name


def title_of(document: Document, nice: NiceDecomposition, node: int) -> str:
    """Return a title such as `Forget b`."""
    kind = Kind(nice.kind[node]).name.title()
    return f"{kind} {subject_of(document, nice, node)}".strip()


def roles_of(nice: NiceDecomposition, node: int) -> list[tuple[str, int]]:
    """List the tables that a step shows, each with what it is to the step."""
    children = nice.children(node)
    names = ["Left child", "Right child"] if len(children) == 2 else ["Child"]
    return [*zip(names, children, strict=False), ("This step", node)]


def narration_of(plan: Plan, node: int, result: Result | None) -> str:
    """Say what a step does. Without a result, this gives away nothing of its table."""
    return words_for(plan.driver).narration(step_of(plan, node), plan.options, result)

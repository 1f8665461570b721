"""What the window can ask the worker about the tables of its last run."""

from collections.abc import Sequence

from explorer.messages.rows import Explanation, GroupExplanation, Lens, Page, Question, ShownRow
from explorer.problems.steiner import explanations
from explorer.worker.service import Service
from solver.problems.steiner.bagdp import explain


def pages(service: Service, wanted: Sequence[tuple[int, int, Lens]]) -> list[Page]:
    return [service.reader().page(*key) for key in wanted]


def explanation(service: Service, node: int, row: ShownRow | int) -> Explanation:
    reader = service.reader()
    shown = reader.row(node, row) if isinstance(row, int) else row
    return explanations.explanation(reader, node, shown)


def ancestor(service: Service, top: int, number: int, node: int) -> Explanation:
    return explanation(service, node, explain.ancestor(service.reader().run, top, number, node))


def group(service: Service, node: int, vertices: frozenset[int] | None) -> GroupExplanation | None:
    return explanations.group_explanation(service.reader(), node, vertices)


def questions(service: Service, node: int) -> list[Question]:
    return explanations.questions(service.reader(), node)

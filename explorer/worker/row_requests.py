"""What the window can ask the worker about the tables of its last run."""

from collections.abc import Callable, Sequence

from explorer.messages.rows import Explanation, Lens, Page, Question, ShownRow
from explorer.worker.service import Service


def pages(service: Service, wanted: Sequence[tuple[int, int, Lens]]) -> list[Page]:
    """Return a page for each node, first row and lens."""
    with service.reading() as reader:
        return [reader.page(node, start, lens) for node, start, lens in wanted]


def explanation(service: Service, node: int, row: ShownRow | int) -> Explanation:
    """Explain a row, which may be given by its number."""
    with service.reading() as reader:
        shown = reader.row(node, row) if isinstance(row, int) else row
        return reader.explanation(node, shown)


def ancestor(service: Service, top: int, number: int, node: int) -> Explanation:
    """Explain the row of `node` that a row of `top` was built on."""
    with service.reading() as reader:
        row = reader.row(node, reader.ancestor(top, number, node))
        return reader.explanation(node, row)


def questions(service: Service, node: int) -> list[Question]:
    with service.reading() as reader:
        return reader.questions(node)


def ask_reader(service: Service, question: Callable[..., object], *arguments: object) -> object:
    """Call a problem's own function with the reader. This serves that problem's own panels."""
    with service.reading() as reader:
        return question(reader, *arguments)

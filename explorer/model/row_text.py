"""A row in words."""

from explorer.documents.document import Document
from explorer.messages.rows import ShownRow
from solver.graph.weights import format_number


def block_texts(document: Document, row: ShownRow) -> list[str]:
    return [" ".join(map(document.name_of, block)) for block in row.blocks]


def link_texts(document: Document, row: ShownRow) -> list[str]:
    name = document.name_of
    return [f"{name(min(u, v))}–{name(max(u, v))} +{format_number(w)}" for u, v, w in row.links]


def empty_text(row: ShownRow) -> str:
    return "the finished tree" if row.cost else "no vertex used"


def row_text(document: Document, row: ShownRow) -> str:
    blocks = " ".join(f"{{{text}}}" for text in block_texts(document, row)) or empty_text(row)
    return blocks + "".join(f" ({text})" for text in link_texts(document, row))

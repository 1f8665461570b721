"""The edits that only Steiner tree has: they say which vertices are terminals."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.documents.edits import VertexSwitch, with_graph


def is_terminal(document: Document, vertex: int) -> bool:
    return bool(document.graph.is_terminal[vertex])


def toggle_terminal(document: Document, vertex: int) -> Document:
    """Make a vertex a terminal, or an ordinary vertex again."""
    marks = document.graph.is_terminal.copy()
    marks[vertex] = not marks[vertex]
    return set_terminals(document, marks)


def set_terminals(document: Document, marks: NDArray[np.bool_]) -> Document:
    """Make the marked vertices the terminals. The user is then not asked for any again."""
    edited = with_graph(document, is_terminal=marks)
    return replace(edited, instance=replace(edited.instance, lacks_terminals=False))


SWITCHES = (VertexSwitch("terminal", "T", is_terminal, toggle_terminal),)
GENERATOR_FIELDS = ("terminals",)  # the numbers of a generated graph that only this problem needs

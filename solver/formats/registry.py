"""The reader of each format."""

from collections.abc import Callable

from solver.formats.choices import Choices, OnPreview
from solver.formats.dimacs import read_dimacs
from solver.formats.stp import read_stp
from solver.formats.table import read_table
from solver.instance import Instance

Reader = Callable[[str, Choices, OnPreview], Instance]


def _attributed(kind: str) -> Reader:
    def read(text: str, choices: Choices, on_preview: OnPreview) -> Instance:
        from solver.formats.attributed import read_attributed  # networkx is slow to load

        return read_attributed(kind, text, choices, on_preview)

    return read


READERS: dict[str, Reader] = {
    "STP": read_stp,
    "DIMACS": read_dimacs,
    "table": read_table,
    "GraphML": _attributed("GraphML"),
    "GML": _attributed("GML"),
    "JSON": _attributed("JSON"),
}

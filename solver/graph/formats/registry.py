"""The reader of each format, and the endings that their files have."""

from collections.abc import Callable
from importlib import import_module

from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.dimacs import read_dimacs
from solver.graph.formats.metis import read_metis
from solver.graph.formats.or_library import read_or_library
from solver.graph.formats.recognition import KIND_BY_ENDING
from solver.graph.formats.sif import read_sif
from solver.graph.formats.stp import read_stp
from solver.graph.formats.table import read_table
from solver.graph.instance import InstanceData

Reader = Callable[[str, Choices, OnPreview], InstanceData]

# The endings of graph files, with their dots. Any of them may be followed by that of a compression.
ENDINGS = (*KIND_BY_ENDING, ".gr", ".csv", ".tsv", ".txt", ".edges", ".edgelist", ".mtx", ".xml")


def _attributed(kind: str) -> Reader:
    def read(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
        from solver.graph.formats.attributed import read_attributed  # networkx is slow to load

        return read_attributed(kind, text, choices, on_preview)

    return read


def _on_demand(module: str, function: str) -> Reader:
    """The module needs networkx, so it is loaded only when a file asks for it."""

    def read(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
        reader: Reader = getattr(import_module(f"solver.graph.formats.{module}"), function)
        return reader(text, choices, on_preview)

    return read


READERS: dict[str, Reader] = {
    "STP": read_stp,
    "DIMACS": read_dimacs,
    "METIS": read_metis,
    "OR-Library": read_or_library,
    "table": read_table,
    "SIF": read_sif,
    "GraphML": _attributed("GraphML"),
    "GML": _attributed("GML"),
    "JSON": _attributed("JSON"),
    "DOT": _on_demand("dot", "read_dot"),
    "GEXF": _on_demand("gexf", "read_gexf"),
    "Pajek": _on_demand("pajek", "read_pajek"),
    "graph6": _on_demand("graph6", "read_graph6"),
}

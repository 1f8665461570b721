"""Writes an instance as SteinLib STP, or with a decomposition as PACE 2018's `.gr`."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence

from solver.graph.formats.td import td_lines
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import format_number

_FIRST_LINE = "33D32945 STP File, STP Format Version 1.0"


def stp_lines(
    instance: InstanceData,
    decomposition: TreeDecomposition | None = None,
    presolve: Sequence[str] = (),
) -> Iterator[str]:
    """Yield the file's lines. `presolve` has those of a Presolve section, if there is one."""
    graph = instance.graph
    if decomposition is None:  # PACE's files have neither the first line nor a comment
        yield _FIRST_LINE
        yield ""
        yield from _section("Comment", [f"Name {_in_quotes(instance.name)}"])
    yield from _section("Graph", _graph_lines(graph))
    if not instance.lacks_terminals:
        yield from _section("Terminals", _terminal_lines(graph))
    if decomposition is not None:
        yield from _section("Tree Decomposition", td_lines(decomposition, graph.vertex_count))
    if instance.coordinates is not None and graph.vertex_count:
        yield from _section("Coordinates", _coordinate_lines(instance.coordinates.tolist()))
    if not _is_numbered_from_one(graph):
        yield from _section("Names", _name_lines(graph))
    if presolve:
        yield from _section("Presolve", presolve)
    yield "EOF"


def _section(title: str, lines: Iterable[str]) -> Iterator[str]:
    yield f"SECTION {title}"
    yield from lines
    yield "END"
    yield ""


def _graph_lines(graph: Graph) -> Iterator[str]:
    yield f"Nodes {graph.vertex_count}"
    yield f"Edges {graph.edge_count}"
    for (u, v), units in zip(graph.ends.tolist(), graph.weights.units.tolist(), strict=True):
        weight = format_number(graph.weights.number(units))
        yield f"E {u + 1} {v + 1} {weight}"


def _terminal_lines(graph: Graph) -> Iterator[str]:
    yield f"Terminals {len(graph.terminals)}"
    for terminal in graph.terminals:
        yield f"T {terminal + 1}"


def _coordinate_lines(points: list[list[float]]) -> Iterator[str]:
    for number, (x, y) in enumerate(points, start=1):
        yield f"DD {number} {x:.17g} {y:.17g}"  # 17 digits give the same float back


def _is_numbered_from_one(graph: Graph) -> bool:
    return all(str(name) == str(number) for number, name in enumerate(graph.names, start=1))


def _name_lines(graph: Graph) -> Iterator[str]:
    for number, name in enumerate(graph.names, start=1):
        text = str(name)
        is_plain_word = re.fullmatch(r'[^\s"#\\]+', text) and text.isprintable()
        yield f"N {number} {text if is_plain_word else _in_quotes(text)}"


def _in_quotes(text: str) -> str:
    """Write a JSON string that survives being split into words and joined again."""
    escaped = "".join(map(_escaped, text))
    without_runs_of_spaces = re.sub(r"(?<= ) ", r"\\u0020", escaped)
    return f'"{without_runs_of_spaces}"'


def _escaped(character: str) -> str:
    if character == '"':
        return "\\u0022"  # the search for comments would take \" for the end of the string
    return json.dumps(character, ensure_ascii=not character.isprintable())[1:-1]

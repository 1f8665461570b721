"""Writes an instance as SteinLib STP, or with a decomposition as PACE 2018's `.gr`."""

import json
import re
from collections.abc import Iterator, Sequence

from solver.graph.formats.td import td_lines
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import format_number


def _word(name: object) -> str:
    """A name that is not one plain word is written as a JSON string without white space runs."""
    text = str(name)
    if re.fullmatch(r'[^\s"#\\]+', text) and text.isprintable():
        return text
    return _escaped(text)


def _escaped(text: str) -> str:
    inner = "".join(
        "\\u0022" if c == '"' else json.dumps(c, ensure_ascii=not c.isprintable())[1:-1]
        for c in text
    )
    return '"' + re.sub(r"(?<= ) ", r"\\u0020", inner) + '"'


def stp_lines(
    instance: InstanceData,
    decomposition: TreeDecomposition | None = None,
    presolve: Sequence[str] = (),
) -> Iterator[str]:
    graph, points = instance.graph, instance.coordinates
    weights = (format_number(graph.weights.number(units)) for units in graph.weights.units.tolist())
    edges = [f"E {u} {v} {w}" for (u, v), w in zip((graph.ends + 1).tolist(), weights, strict=True)]
    is_numbered = list(map(str, graph.names)) == list(map(str, range(1, graph.vertex_count + 1)))
    sections = {
        "Comment": [] if decomposition else [f"Name {_escaped(instance.name)}"],
        "Graph": [f"Nodes {graph.vertex_count}", f"Edges {len(edges)}", *edges],
        "Terminals": []
        if instance.lacks_terminals
        else [
            f"Terminals {len(graph.terminals)}",
            *(f"T {t + 1}" for t in graph.terminals),
        ],
        "Tree Decomposition": list(td_lines(decomposition, graph.vertex_count))
        if decomposition
        else [],
        "Coordinates": [
            f"DD {vertex} {x:.17g} {y:.17g}"
            for vertex, (x, y) in enumerate([] if points is None else points.tolist(), start=1)
        ],
        "Names": []
        if is_numbered
        else [f"N {v} {_word(n)}" for v, n in enumerate(graph.names, start=1)],
        "Presolve": list(presolve),
    }
    if decomposition is None:
        yield from ["33D32945 STP File, STP Format Version 1.0", ""]
    for title, lines in sections.items():
        if lines:
            yield from [f"SECTION {title}", *lines, "END", ""]
    yield "EOF"

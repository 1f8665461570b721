"""Small files in the style of the programs that write them, and ways to look at what is read."""

import json
from xml.sax.saxutils import escape

from solver.graph.formats import Choices, parse

TRIANGLE = [(1, 2), (2, 3), (1, 3)]


def read_text(text, on_preview=None, **choices):
    return parse(text.encode(), "file", Choices(**choices), on_preview)


def edges_of(instance):
    """The edges as (end, end, weight), with the ends as text, in no order of the file's."""
    graph = instance.graph
    return sorted(
        (*sorted(str(graph.names[end]) for end in ends), graph.weights.number(units))
        for ends, units in zip(graph.ends.tolist(), graph.weights.units, strict=True)
    )


def triangle_weights(instance):
    weights = {(u, v): weight for u, v, weight in edges_of(instance)}
    return [weights[str(u), str(v)] for u, v in TRIANGLE]


def graphml(nodes, edges, edgedefault="undirected"):
    """`nodes` maps ids to attributes, and an edge is (source, target, attributes). All is text."""

    def data(owner, attributes):
        return "".join(
            f'<data key="{owner} {name}">{escape(str(value))}</data>'
            for name, value in attributes.items()
        )

    names = [("node", name) for own in nodes.values() for name in own]
    names += [("edge", name) for *_, own in edges for name in own]
    keys = [
        f'<key id="{owner} {name}" for="{owner}" attr.name="{name}" attr.type="string"/>'
        for owner, name in dict.fromkeys(names)
    ]
    return "\n".join(
        [
            '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
            *keys,
            f'<graph edgedefault="{edgedefault}">',
            *(f'<node id="{node}">{data("node", own)}</node>' for node, own in nodes.items()),
            *(
                f'<edge source="{u}" target="{v}" id="0">{data("edge", own)}</edge>'
                for u, v, own in edges
            ),
            "</graph></graphml>",
        ]
    )


def _attributed_triangle(fields):
    """`fields` maps each name to its three values, of which None is a missing one."""
    return [
        (u, v, {name: own[edge] for name, own in fields.items() if own[edge] is not None})
        for edge, (u, v) in enumerate(TRIANGLE)
    ]


def as_graphml(fields):
    return graphml({1: {}, 2: {}, 3: {}}, _attributed_triangle(fields))


def as_gml(fields):
    lines = [f"node [ id {node} ]" for node in (1, 2, 3)]
    for u, v, own in _attributed_triangle(fields):
        values = " ".join(f"{name} {json.dumps(value)}" for name, value in own.items())
        lines.append(f"edge [ source {u} target {v} {values} ]")
    return "graph [\n" + "\n".join(lines) + "\n]"


def as_graphology(fields):
    edges = [
        {"source": str(u), "target": str(v), "attributes": own}
        for u, v, own in _attributed_triangle(fields)
    ]
    return json.dumps({"nodes": [{"key": key} for key in "123"], "edges": edges})


def as_cytoscape(fields):
    edges = [
        {"data": {"source": u, "target": v, **own}} for u, v, own in _attributed_triangle(fields)
    ]
    nodes = [{"data": {"id": key}} for key in "123"]
    return json.dumps({"data": {}, "elements": {"nodes": nodes, "edges": edges}})


def as_dictionaries(fields):
    return "".join(f"{u} {v} {own}\n" for u, v, own in _attributed_triangle(fields))


def as_table(fields):
    rows = [["source", "target", *fields]]
    for u, v, own in _attributed_triangle(fields):
        rows.append([u, v, *(own.get(name, "") for name in fields)])
    return "".join("\t".join(map(str, row)) + "\n" for row in rows)


WRITERS = [as_graphml, as_gml, as_graphology, as_cytoscape, as_dictionaries, as_table]

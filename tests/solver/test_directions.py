"""Files with arcs: street maps, drawings, and STP and DIMACS."""

import json
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from tests.solver.reading import edges_of, graphml, read_text


def as_stp(arcs):
    return "SECTION Graph\nNodes 4\n" + "".join(f"A {u} {v} {w}\n" for u, v, w in arcs)


def as_dimacs(arcs):
    return f"p sp 4 {len(arcs)}\n" + "".join(f"a {u} {v} {w}\n" for u, v, w in arcs)


def as_street_map(arcs):
    """osmnx types every attribute as a string, and gives every first arc the id 0."""
    nodes = {n: {"y": 50 + n / 8, "x": 7 + n / 4, "street_count": 3} for n in range(1, 5)}
    edges = [
        (u, v, {"osmid": [17, 18], "oneway": False, "lanes": 2, "length": w}) for u, v, w in arcs
    ]
    return graphml(nodes, edges, "directed")


in_every_format = pytest.mark.parametrize("write", [as_stp, as_dimacs, as_street_map])


@in_every_format
def test_a_one_way_arc_is_refused_with_the_way_out(write, caplog):
    text = write([(1, 2, 5), (2, 1, 5), (3, 2, 4)])
    previews = []
    with pytest.raises(solver.InputError, match=r"from 3 to 2 .*--undirected"):
        read_text(text, previews.append)
    assert [preview.has_one_way_arcs for preview in previews] == [True]
    assert edges_of(read_text(text, needs_weights=False)) == [("1", "2", 5), ("2", "3", 4)]
    assert not caplog.text
    assert edges_of(read_text(text, undirected=True)) == [("1", "2", 5), ("2", "3", 4)]


@in_every_format
def test_two_arcs_that_differ_become_one_edge_of_the_smaller_weight(write, caplog):
    text = write([(1, 2, 7), (2, 1, 5)])
    assert edges_of(read_text(text, weight="none")) == [("1", "2", 1)]
    assert edges_of(read_text(text, undirected=True)) == [("1", "2", 5)]
    assert "get the smaller one: 1 of them" in caplog.text


@in_every_format
@pytest.mark.parametrize("noisy", ["123.45600000000002", "123.45599999999999"])
def test_twins_may_differ_by_a_floats_rounding(write, noisy):
    for arcs in ([(1, 2, noisy), (2, 1, "123.456")], [(2, 1, noisy), (1, 2, "123.456")]):
        instance = read_text(write(arcs))
        assert edges_of(instance) == [("1", "2", Decimal("123.456"))]
        assert instance.graph.weights.places == 3


@in_every_format
@pytest.mark.parametrize(
    ("there", "back"), [("123.456", "123.457"), (10**15, 10**15 + 1), ("1.0000000001000002", 1)]
)
def test_other_small_differences_are_real(write, there, back):
    with pytest.raises(solver.InputError, match="--undirected"):
        read_text(write([(1, 2, there), (2, 1, back)]))


@in_every_format
@settings(max_examples=60)
@given(st.lists(st.tuples(st.integers(1, 4), st.integers(1, 4), st.integers(0, 3)), min_size=1))
def test_undirected_keeps_the_cheapest_way_between_any_two_vertices(write, arcs):
    def cheapest(edges):
        by_falling_weight = sorted(edges, key=lambda edge: -edge[2])
        return {frozenset((str(u), str(v))): w for u, v, w in by_falling_weight if u != v}

    instance = read_text(write(arcs), undirected=True)
    assert cheapest(edges_of(instance)) == cheapest(arcs)
    assert instance.to_networkx().number_of_edges() == instance.graph.edge_count


def test_a_street_map_has_positions():
    instance = read_text(as_street_map([(1, 2, 5)]), undirected=True)
    assert instance.coordinates[1].tolist() == [7.5, 50.25]


@pytest.mark.parametrize(
    "text",
    [
        "Source,Target,Type,Weight\n1,2,Directed,5\n",
        "# Directed graph (each unordered pair of nodes is saved once)\n1\t2\t5\n",
        "% asym positive\n1 2 5\n",
    ],
)
def test_a_directed_table_is_read_with_a_warning(text, caplog):
    read_text(text, undirected=True)
    read_text(text, needs_weights=False)
    assert not caplog.text
    assert edges_of(read_text(text)) == [("1", "2", 5)]
    assert "--undirected" in caplog.text


def test_graphology_marks_each_edge():
    def mixed(is_undirected):
        edges = [
            {"source": "a", "target": "b", "undirected": True},
            {"source": "c", "target": "b", "undirected": is_undirected},
        ]
        nodes = [{"key": key} for key in "abc"]
        return json.dumps({"options": {"type": "mixed"}, "nodes": nodes, "edges": edges})

    both = [("a", "b", 1), ("b", "c", 1)]
    assert edges_of(read_text(mixed(True))) == both
    assert edges_of(read_text(mixed(False), undirected=True)) == both
    with pytest.raises(solver.InputError, match="from c to b"):
        read_text(mixed(False))


def _shape(identifier, label, x):
    return f"""<node id="{identifier}"><data key="d5"/><data key="d6"><y:ShapeNode>
      <y:Geometry height="30.0" width="20.0" x="{x}" y="85.0"/>
      <y:NodeLabel hasText="false"/><y:NodeLabel visible="true">{label}<y:LabelModel/></y:NodeLabel>
      </y:ShapeNode></data></node>"""


def _line(source, target, label, kind="PolyLineEdge", arrows=("none", "none")):
    return f"""<edge source="{source}" target="{target}"><data key="d10"><y:{kind}>
      <y:Arrows source="{arrows[0]}" target="{arrows[1]}"/>
      <y:EdgeLabel>{label}<y:LabelModel/></y:EdgeLabel></y:{kind}></data></edge>"""


def _group(identifier, kind, content):
    return f"""<node id="{identifier}" yfiles.foldertype="{kind}"><data key="d6">
      <y:ProxyAutoBoundsNode><y:Realizers><y:GroupNode><y:NodeLabel>Group</y:NodeLabel>
      </y:GroupNode></y:Realizers></y:ProxyAutoBoundsNode></data>
      <graph edgedefault="directed" id="{identifier}:">{content}</graph></node>"""


def drawing(arrows):
    closed = _group("n1::n1", "folder", _shape("n1::n1::n0", "Aue", 200))
    inner_line = _line("n1::n0", "n1::n1::n0", 4, "GenericEdge")
    two_line_label = _shape("n1::n0", "Bad\nEms", 100)
    return f"""<?xml version="1.0" encoding="UTF-8" standalone="no"?>
    <graphml xmlns="http://graphml.graphdrawing.org/xmlns"
             xmlns:y="http://www.yworks.com/xml/graphml">
      <key attr.name="description" attr.type="string" for="node" id="d5"/>
      <key for="node" id="d6" yfiles.type="nodegraphics"/>
      <key for="graphml" id="d7" yfiles.type="resources"/>
      <key for="edge" id="d10" yfiles.type="edgegraphics"/>
      <graph edgedefault="directed" id="G">
        {_shape("n0", "Köln", 0)}
        {_group("n1", "group", two_line_label + closed + inner_line)}
        {_line("n0", "n1::n0", 3, "BezierEdge", arrows)}
      </graph>
      <data key="d7"><y:Resources/></data>
    </graphml>"""


@pytest.mark.parametrize("arrows", [("none", "none"), ("standard", "standard")])
def test_a_drawing_with_groups(arrows):
    instance = read_text(drawing(arrows)).with_readable_names()
    assert edges_of(instance) == [("Aue", "Bad Ems", 4), ("Bad Ems", "Köln", 3)]
    assert instance.coordinates.tolist() == [[10, -100], [110, -100], [210, -100]]


def test_an_arrow_in_a_drawing_is_an_arc():
    text = drawing(("standard", "none"))
    with pytest.raises(solver.InputError, match=r"from n1::n0 to n0 .*--undirected"):
        read_text(text)
    assert edges_of(read_text(text, undirected=True)) == edges_of(read_text(drawing(["none"] * 2)))


def test_a_drawing_saved_as_gml():
    text = """Creator "yFiles"\ngraph\n[ directed 1
      node [ id 0 label "Köln" graphics [ x 1.0 y 2.0 ] gid 2 ]
      node [ id 1 label "Aue" graphics [ x 3.0 y 4.0 ] ]
      node [ id 2 label "Group" isGroup 1 ]
      edge [ source 0 target 1 label "6" graphics [ fill "#000000" ] ] ]"""
    instance = read_text(text)
    assert edges_of(instance) == [("Aue", "Köln", 6)]
    assert instance.coordinates.tolist() == [[1, -2], [3, -4]]
    with pytest.raises(solver.InputError, match="--undirected"):
        read_text(text.replace("fill", 'targetArrow "standard" fill'))

"""DOT, GEXF, Pajek, graph6, SIF, METIS and OR-Library, as their programs and people write them."""

import io
from decimal import Decimal

import networkx as nx
import pytest

import solver
from solver.graph.formats import Choices, mixed_graph, parse
from tests.graphs import solve

PATH = [("a", "b", 1), ("b", "c", 1)]
WEIGHTED = [("a", "b", Decimal("1.5")), ("b", "c", 2)]
NUMBERED = [(1, 2, 1), (2, 3, 1)]
NUMBERED_AND_WEIGHTED = [(1, 2, 4), (2, 3, 5)]


def read(text, name="file", **choices):
    return parse(text.encode(), name, Choices(**choices))


def listed(graph):
    return sorted((*sorted([u, v]), w) for u, v, w in graph.edges(data="weight", default=1))


def edges_of(text, name="file", **choices):
    return listed(read(text, name, **choices).to_networkx())


def gexf(edges, nodes="abc", graph="", declarations="", root=""):
    if "<" not in nodes:
        nodes = "".join(f'<node id="{name}"/>' for name in nodes)
    return (
        f'<?xml version="1.0"?>\n<gexf {root}>\n<graph {graph}>{declarations}\n'
        f"<nodes>{nodes}</nodes>\n<edges>{edges}</edges>\n</graph></gexf>"
    )


def random_graph(seed):
    graph = nx.gnm_random_graph(5 + seed, 4 + 2 * seed, seed=seed)
    for number, (u, v) in enumerate(graph.edges):
        graph[u][v]["weight"] = 1 + (7 * number) % 10
    return graph


@pytest.mark.parametrize(
    "text",
    [
        "graph{a--b--c}",
        "graph G { a -- b; b -- c; };",
        '/* x */ // y\n# 1 "z"\nStrict GRAPH "http://g" { a -- b -- a  b -- c /* -- d */ }',
        "graph { b -- {a c} }",
        "graph { b -- a, c }",
        "graph { subgraph s { a } subgraph s { c } b -- subgraph s {} }",
        "graph {\ngraph [rankdir=LR]\nsize=3; subgraph cluster_0 { label=x; { a -- b } } b -- c }",
        'graph { "a":p:n -- <b>:s; "" + "b" -- "\\\nc" }',
        "graph { a [label=<<b>x</b>>] a -- b [key=0] b -- a [key=0] b -- c [key=0] }",
        'graph { a -- b -- c [penwidth=3, fontsize=9; minlen=2][color="#ff0000"] }',
        "digraph { a -> b -> c -> b -> a }",
        "digraph { edge [dir=none] a -> b -> c }",
        "digraph { a -> b [dir=both] b -> c [arrowhead=none] }",
        "digraph { a -> b [dir=none] b -> c; b -> c [dir=back] }",
    ],
)
def test_spellings_of_dot(text):
    assert edges_of(text) == PATH


@pytest.mark.parametrize(
    "text",
    [
        "graph { a -- b [weight=1.5] b -- c [weight=2] }",
        'graph { a -- b [len="1.5"] b -- c [len=2e0] }',
        'graph { a -- b [label="1.5"] b -- c [label=" 2"] }',
        "graph { edge [weight=2] { edge [weight=1.5] a -- b } b -- c edge [weight=9] }",
        "strict graph { a -- b [weight=7] b -- c [weight=2] b -- a [weight=1.5] }",
    ],
)
def test_weights_in_dot(text):
    assert edges_of(text) == WEIGHTED


def test_a_drawing_attribute_is_the_weight_only_on_request():
    text = "graph { a -- b [penwidth=1.5] b -- c [penwidth=2] }"
    assert edges_of(text) == PATH
    assert edges_of(text, weight="penwidth") == WEIGHTED


def test_nodes_in_dot():
    instance = read(
        'graph { 1 [pos="0,1!"] node [terminal=true, label="\\N"] 2 [pos="2,3"] -3 [pos="4,5"] 1 }'
    )
    assert instance.graph.names == (1, 2, -3)
    assert instance.terminals == (2, -3)
    assert instance.coordinates.tolist() == [[0, 1], [2, 3], [4, 5]]
    assert edges_of('graph { "say \\"a\\"" -- Köln }') == [("Köln", 'say "a"', 1)]


def test_an_invisible_edge_is_pointed_out(caplog):
    assert edges_of("graph { a -- b; b -- c [style=invis] }") == PATH
    assert "invisible edges count as edges: 1" in caplog.text


@pytest.mark.parametrize(
    "namespace", ["http://www.gexf.net/1.1draft", "http://gexf.net/1.2", "http://gexf.net/1.3"]
)
def test_versions_of_gexf(namespace):
    nodes = "".join(
        f'<node id="{name}"><viz:position x="{x}" y="2" z="0"/></node>'
        for x, name in enumerate("abc")
    )
    text = gexf(
        '<edge source="a" target="b" weight="1.5"/><edge source="b" target="c" weight="2"/>',
        nodes,
        root=f'xmlns="{namespace}" xmlns:viz="{namespace}/viz"',
    )
    assert edges_of(text) == WEIGHTED
    assert read(text).coordinates.tolist() == [[0, 2], [1, 2], [2, 2]]


def test_declared_attributes_and_nested_nodes_in_gexf():
    text = gexf(
        '<edge source="a" target="b"><attvalues><attvalue for="0" value="1.5"/></attvalues></edge>'
        '<edge source="b" target="c"/>',
        '<node id="a"><nodes><node id="b"/></nodes>'
        '<attvalues><attvalue for="0" value="true"/></attvalues></node><node id="c"/>',
        declarations='<attributes class="node"><attribute id="0" title="terminal"/></attributes>'
        '<attributes class="edge"><attribute id="0" title="cost" type="bigdecimal">'
        "<default>2</default></attribute></attributes>",
    )
    assert edges_of(text) == WEIGHTED
    assert read(text).terminals == ("a",)


def test_gexf_mixes_edges_and_arcs_and_leaves_out_weights_of_one():
    text = gexf(
        '<edge source="a" target="b" type="mutual" weight="3"/>'
        '<edge source="b" target="c"/><edge source="c" target="b"/>',
        graph='defaultedgetype="directed"',
    )
    assert edges_of(text) == [("a", "b", 3), ("b", "c", 1)]


def test_time_in_gexf_is_no_weight_and_is_pointed_out(caplog):
    text = gexf(
        '<edge source="a" target="b" start="2001"/>'
        '<edge source="b" target="c"><spells><spell end="2003"/></spells></edge>'
    )
    assert edges_of(text) == PATH
    assert "changes over time" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 3\n*Edges\n1 2 4\n2 3 5\n",
        '% x\n*Network n\n*vertices 3\n1 "a #1"\n3 c\n*Arcs\n*Edges 2\n'
        '1 2 4 c Red w 9\n2 3 5 l "x y"',
        '*Vertices 3\n*Arcs :1 "r"\n1 2 4\n2 1 4\n*Edges\n2: 2 3 5\n',
        "*Vertices 3\n*Matrix\n0 4 0\n4 0.0 5\n0 5 0\n",
        "*Network n\n*Vertices 3\n*Edges\n1 2 4\n2 3 5\n*Partition p\n*Vertices 3\n1\n1\n2\n",
    ],
)
def test_spellings_of_pajek(text):
    assert edges_of(text) == NUMBERED_AND_WEIGHTED


def test_lists_and_two_modes_in_pajek():
    assert edges_of("*Vertices 3\n*Edgeslist\n2 1 3\n") == NUMBERED
    assert edges_of("*Vertices 3\n*Arcslist\n1 2\n2 1 3\n3 2\n") == NUMBERED
    assert edges_of("*Vertices 3 1\n*Matrix\n4 5\n") == [(1, 2, 4), (1, 3, 5)]
    assert edges_of("*Vertices 3\n*Edges\n1 2\n2 3 5\n") == [(1, 2, 1), (2, 3, 5)]


def test_vertices_in_pajek():
    instance = read('*Vertices 2\n1 "x" 0.1 0.2 0.5\n2 "x" 0.3 0.9 box terminal true\n*Edges\n1 2')
    assert instance.coordinates.tolist() == [[0.1, -0.2], [0.3, -0.9]]
    assert instance.terminals == (2,)


@pytest.mark.parametrize(
    "text",
    [
        'graph { 1 [label="Bad Ems"] 2 [label=Aue] 1 -- 2 }',
        '*Vertices 2\n1 "Bad Ems"\n2 Aue\n*Edges\n1 2\n',
        gexf("", '<node id="1" label="Bad Ems"/><node id="2" label="Aue"/>'),
    ],
)
def test_labels_name_numbered_vertices(text):
    assert read(text).aliases == ("Bad Ems", "Aue")


@pytest.mark.parametrize("seed", range(6))
def test_what_networkx_writes(seed):
    graph = random_graph(seed)
    pajek = "\n".join(nx.generate_pajek(graph))
    assert edges_of(pajek) == listed(graph)
    assert read(pajek).coordinates is None
    named = nx.relabel_nodes(graph, str)
    for version in ("1.1draft", "1.2draft"):
        file = io.BytesIO()
        nx.write_gexf(named, file, version=version)
        assert edges_of(file.getvalue().decode()) == listed(named)


@pytest.mark.parametrize("count", [2, 9, 63, 70])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_graph6_and_sparse6(write, count):
    graph = nx.gnm_random_graph(count, count, seed=count)
    for header, name in [(True, "file"), (False, "file.g6"), (False, "file")]:
        back = read(write(graph, header=header).decode(), name).to_networkx()
        assert (list(back), listed(back)) == (list(graph), listed(graph))


@pytest.mark.parametrize(
    "text",
    [
        "a pp b\nb pd c\n",
        "b  pp a c\n",
        "b interacts with a c\n",
        "a\tbinds to\tb\t\nb\tbinds to\tc\nb\tbinds to\ta\n",
        "# x\na pp b\n\nb pp c\na\n",
        "source\tinteraction\ttarget\na\t1\tb\nb\t1\tc\n",
        '"a" "pp" "b"\n"b" "pp" "c"\n',
    ],
)
def test_spellings_of_sif(text):
    assert edges_of(text, "file.sif") == PATH


def test_names_in_sif():
    instance = read("Bad Ems\tpp\tAue\nlone one\nBad\xa0Ems\n", "file.sif")
    assert instance.graph.names == ("Bad Ems", "Aue", "lone one")
    assert edges_of("1 pp 2\n2 pp 3\n", "file.sif") == NUMBERED


def test_a_numeric_relation_is_a_weight_but_not_silently(caplog):
    assert edges_of("a 1.5 b\nb 2 c\n", "file.sif") == WEIGHTED
    assert "'relation' is taken as the weight" in caplog.text
    assert edges_of("a 1 b\nb -1 c\n", "file.sif", weight="none") == PATH


@pytest.mark.parametrize(
    "text",
    [
        "3 2 1\n2 4\n1 4 3 5\n2 5\n",
        "% x\n3 2 001\n2 4\n% y\n 1\t4 3 5 \n2 5\n\n\n",
        "3 2 11\n9 2 4\n9 1 4 3 5\n9 2 5\n",
        "3 2 111 2\n7 8 9 2 4\n7 8 9 1 4 3 5\n7 8 9 2 5",
    ],
)
def test_spellings_of_metis(text):
    assert edges_of(text) == NUMBERED_AND_WEIGHTED


def test_isolated_vertices_in_metis():
    for tail in ("\n\n", "\n", ""):
        graph = read("5 2\n3\n\n1 4\n3" + tail, "file.graph").to_networkx()
        assert (len(graph), listed(graph)) == (5, [(1, 3, 1), (3, 4, 1)])


def test_unused_vertex_weights_are_pointed_out(caplog):
    assert edges_of("3 2 10\n7 2\n8 1 3\n9 2\n") == NUMBERED
    assert "weights and sizes are not used" in caplog.text


def test_or_library():
    instance = read(" 4 4\n 1 2 4\n 2 3 5\n 1 3 10\n 2 4 1\n 3\n 1 3\n 4\n")
    assert instance.terminals == (1, 3, 4)
    assert solve(instance).value == 10


WEIGHTED_FILES = [
    "graph { 1 -- 2 [weight=4] 2 -- 3 [weight=5] }",
    "*Vertices 3\n*Edges\n1 2 4\n2 3 5\n",
    "3 2 1\n2 4\n1 4 3 5\n2 5\n",
    "3 2\n1 2 4\n2 3 5\n2\n1 3\n",
]


@pytest.mark.parametrize("text", WEIGHTED_FILES)
def test_weights_can_be_left_out(text):
    assert edges_of(text) == NUMBERED_AND_WEIGHTED
    assert edges_of(text, weight="none") == NUMBERED
    with pytest.raises(solver.InputError, match="toll"):
        read(text, weight="toll")


@pytest.mark.parametrize(
    "text",
    [
        "digraph { 1 -> 2 [dir=none] 2 -> 3 }",
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n",
        gexf('<edge source="1" target="2"/><edge source="2" target="3" type="directed"/>', "123"),
    ],
)
def test_a_one_way_arc_needs_undirected(text):
    with pytest.raises(solver.InputError, match="--undirected"):
        read(text)
    assert [(int(u), int(v), w) for u, v, w in edges_of(text, undirected=True)] == NUMBERED


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("f", "graph {\na --\n}", "line 3: expected a name, not '}'"),
        ("f", "graph {\na -> b }", "line 2: expected '--', not '->'"),
        ("f", "graph {\na -- b\n", "line 2: expected '}', not the end of the file"),
        ("f", 'graph {\n"a -- b }', "line 2: a quotation mark is never closed"),
        ("f", "graph {\n/* a }", "line 2: a comment is never closed"),
        ("f", "graph {\n2a -- b }", "line 2: '2a' is no number"),
        ("f", "graph { a -- b }\nb -- c", "line 2: expected nothing after"),
        ("f", "graph { a -- b }\ngraph { c }", "line 2: a second graph"),
        ("f", "graph {" + "{" * 5000, "nesting"),
        ("f.dot", "a -- b\n", "line 1: expected 'graph'"),
        ("f", gexf('<edge source="a" target="z"/>'), "line 5: .*'z', which is not among the nodes"),
        ("f", gexf('<edge source="a"/>'), "line 5: this <edge> lacks its 'target'"),
        ("f", gexf("", "aa"), "line 4: a second node has the id 'a'"),
        ("f", "\n\n<gexf>\n<graph></gexf>", "line 4: this is not well-formed XML"),
        ("f", "<gexf><graph/>\n<graph/></gexf>", "line 2: a second graph"),
        ("f", "<gexf/>", "holds no <graph>"),
        ("f", '<!DOCTYPE g [<!ENTITY a "b">]><gexf>&a;</gexf>', "line 1: XML entities"),
        ("f", "<gexf>" + "<a>" * 200, "nesting"),
        ("f", "*Vertices 99999999999\n", "line 1: .* beyond the limit"),
        ("f", "*Vertices 9999999\n*Edges\n1 2", "line 1: .* never mentions"),
        ("f", "*Vertices 2\n*Edges\n1 3\n", "line 3: vertex 3 is out of range"),
        ("f", "*Vertices 2\n*Edges\n1 2 far\n", "line 3: the weight 'far' is not a number"),
        ("f", "*Vertices 2\n*Matrix\n0 1\n1\n", "line 2: the matrix has 3 entries"),
        ("f", "*Vertices 2\n*Triangles\n", "line 2: '.Triangles' is no section"),
        ("f", "*Vertices 2\n1\n2\n", "no network"),
        ("f", "*Vertices 2\n*Edges\n*Network b\n*Vertices 2\n", "line 4: a second graph"),
        ("f.g6", "Bw\nBW\n", "line 2: a second graph"),
        ("f.g6", "Dh\n", "line 1: .* 5 vertices need 2 characters"),
        ("f.g6", "D1c\n", "line 1: '1' is no character"),
        ("f.g6", "~?\n", "line 1: the line ends"),
        ("f.s6", ":~~~~~~~~\n", "line 1: .* beyond the limit"),
        ("f.s6", ":~~??~~~~\n", "line 1: .* never mentions"),
        ("f.sif", "a\tpp\tb\nb pp c\n", "line 2: 'b pp c' has spaces where"),
        ("f.sif", "a pp b\nb c\n", "line 2: in SIF a line holds"),
        ("f.graph", "3 2\n2\n1 3\n1\n", "line 3: vertex 2 lists 3, but 3 does not list 2"),
        ("f.graph", "3 2 1\n2 4\n1 4 3 5\n2 6\n", "line 3: .* with the same weight"),
        ("f.graph", "3 2 1\n2 4\n1 4 3\n2 5\n", "line 3: expected a weight after each"),
        ("f.graph", "3 3\n2\n1 3\n2\n", "line 1: 3 edges are announced, but 2"),
        ("f.graph", "4 3\n2\n1 3\n", "line 1: .* 4 vertices are announced, but 2 lines"),
        ("f.graph", "3 2\n2\n1 3\n2\n2 1\n2\n1\n", "line 5: .* more lines follow"),
        ("f.graph", "3 2\n1\n0 2\n1\n", "line 2: vertex 1 lists itself"),
        ("f.graph", "99999999999 2\n2\n1 3\n", "line 1: .* beyond the limit"),
        ("f", "9 3\n1 2 4\n2 3 5\n2\n1 3\n", "line 1: 3 edges are announced, but 2"),
        ("f", "3 2\n1 2 4\n2 3 5\n3\n1 3\n", "line 4: 3 terminals are announced, but 2"),
        ("f", "3 2\n1 2 4\n2 3 5\n2\n1 4\n", "line 5: terminal 4 is out of range"),
        ("f", "3 2\n1 2 4\n2 3 5\n1\n1\n2 1\n1 2 1\n", "line 6: .* one instance only"),
    ],
)
def test_a_fault_is_refused_with_its_place(name, text, message):
    with pytest.raises(solver.InputError, match=message):
        read(text, name)


def test_a_short_file_cannot_ask_for_a_huge_graph(monkeypatch):
    group = "{" + " ".join(map(str, range(4000))) + "}"
    with pytest.raises(solver.InputError, match="limit of 10,000,000 edges"):
        read(f"graph {{ {group} -- {group} }}")
    monkeypatch.setattr(mixed_graph, "MOST_COPIES", 10_000)
    with pytest.raises(solver.InputError, match="limit of 10,000 attribute values"):
        read(f"graph {{ node [a=1 b=2 c=3] {group} }}")

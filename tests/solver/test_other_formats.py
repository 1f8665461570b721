"""Tables, DIMACS and networkx's formats, as people save them."""

import gzip
import json
from decimal import Decimal

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.decomposition.elimination import MinDegree, eliminate
from solver.dp.answer_text import answer_json
from solver.graph.formats import Choices, parse, text
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.instance import InstanceData
from solver.runtime.supervisor import Supervisor
from tests.graphs import TINY, solve

PATH = [("Köln", "Bad Ems", Decimal("1.5")), ("Bad Ems", "Aue", 2)]
NUMBERED = [(0, 1, Decimal("1.5")), (1, 2, 2)]


def edges_of(data, columns=None):
    graph = parse(data.encode() if isinstance(data, str) else data, "file", Choices(columns)).graph
    pairs = zip(graph.ends.tolist(), graph.weights.units, strict=True)
    return [(graph.names[u], graph.names[v], graph.weights.number(w)) for (u, v), w in pairs]


@pytest.mark.parametrize(
    "data",
    [
        "Köln,Bad Ems,1.5\nBad Ems,Aue,2",
        "Köln, Bad Ems , 1.5\n\n,,\nBad Ems,Aue,2,\n",
        "weight\tto\tfrom\n1.5\tBad Ems\tKöln\n2\tAue\tBad Ems\n".encode("utf-16"),
        "Plan;;\r\nVon;Nach;Länge (km)\r\nKöln;Bad Ems;1,5\r\nBad Ems;Aue;2\r\n".encode("cp1252"),
        "sep=;\nKöln;Bad Ems;1,5\nBad Ems;Aue;2\n",
        ',source,target,weight\n0,Köln,Bad Ems,"1,5"\n1,Bad Ems,Aue,2\n',
        "From,To,Price\nKöln,Bad Ems,$1.50\nBad Ems,Aue,$2.00\n",
        "source,target,weight,tags\nKöln,Bad Ems,1.5,x;y\nBad Ems,Aue,2,x;z\n",
        "0,1,2\nKöln,Bad Ems,1.5\nBad Ems,Aue,2\n",
        ",0,1,2\n0,Köln,Bad Ems,1.5\n1,Bad Ems,Aue,2\n",
        '"from" "to" "weight"\n"1" "Köln" "Bad Ems" 1.5\n"2" "Bad Ems" "Aue" 2\n',
        "0,Köln,Bad Ems,1.5\n1,Bad Ems,Aue,2\n",
        "1.5|Köln|Bad Ems\n2|Bad Ems|Aue\n",
        '# roads\nKöln "Bad Ems" 1.5\n"Bad Ems"  Aue 2 # short\n',
        "Source,Target,Type,Id,Weight\nKöln,Bad Ems,Undirected,0,1.5\nBad Ems,Aue,Undirected,1,2\n",
        "one,other,toll\nKo\u0308ln,Bad Ems,1.5\nBad Ems,Aue,2\n",
    ],
)
def test_spellings_of_a_table(data):
    assert edges_of(data) == PATH


@pytest.mark.parametrize(
    "data",
    [
        "0 1 1.5\n1 2 2\n",
        "0 1 1,5\n1 2 2,0\n",
        "3 2\n0 1 1.5\n1 2 2\n",
        "My small graph\n0 1 1.5\n1 2 2\n",
        "# u v w\n0\t1\t1.5\n1\t2\t2\n",
        "0 1 {'weight': 1.5, 'c': 'a b'}\n1 2 {'weight': np.float64(2.0)}\n",
        "u,v,weight\n0,1.0,1.5\n1,2.0,2e0\n",
        "0 1 {'travel_time': 1.5}\n1 2 {'travel_time': 2}\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n0 1 1.5\n1 2 2\n",
        "".join(f"{u:.18e} {v:.18e} {float(w):.18e}\n" for u, v, w in NUMBERED),
        "graph [ node [ id 0 ] node [ id 1 ] node [ id 2 ] edge [ source 0 target 1 Length 15e-1 ] "
        "edge [ source 1 target 2 Length 2 ] ]",
        "1.5,0,1\n2,1,2\n",
    ],
)
def test_spellings_of_a_numbered_edge_list(data):
    assert edges_of(data) == NUMBERED


@pytest.mark.parametrize(
    "data",
    ["0,a,b\n1,b,c\n", "parent,child\na,b\nb,c\n", "from,to,day\na,b,2019-01-01\nb,c,2020-01-01\n"],
)
def test_what_is_no_weight(data):
    assert edges_of(data) == [("a", "b", 1), ("b", "c", 1)]


def test_marks_between_thousands():
    assert edges_of("a;b;1.234,5\nb;c;2.000\n") == [("a", "b", 1234.5), ("b", "c", 2000)]
    assert edges_of('a,b,"1,234.5"\nb,c,"2,000"\n') == [("a", "b", 1234.5), ("b", "c", 2000)]


def test_columns_can_be_named():
    table = "from,to,toll,minutes\na,b,1,7\n"
    assert (
        edges_of(table, ["from", "to", "Minutes"]) == edges_of(table, [1, 2, 4]) == [("a", "b", 7)]
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("from,to,toll,minutes\na,b,1,7\n", "line 2: cannot tell which column is the weight"),
        ("a,b\nb,c,3\nc,d,4\n", "line 1: expected two ends and a weight"),
        ("a,b,x\nb,c,3\nc,d,4\n", "line 1: the weight 'x' is not a number"),
        ("a,b,1\nb,c,\nc,d,4\n", "line 2: expected two ends and a weight"),
        ("a,b,1\nb,c,NaN\nc,d,4\n", "line 2: the weight 'NaN'"),
        ("a,b,1\nb,c,-3\n", "line 2: the weight -3 is negative"),
        ("a,b,1\nb,c,3,5\nc,d,4\n", "line 2: .* has 4 columns"),
        ("a,b,1\n#b,c,3\n", "line 2: '#b' may be a name or a remark"),
        ("a;b;1.200\nb;c;950\n", "line 1: .* decimals or thousands"),
        ("0,2,9\n2,0,3\n9,3,0\n", "adjacency matrix"),
        ("source,target\n#a,b\nb,c\n", "line 2: '#a' may be a name"),
        ("a\tb\t1,234\n", "line 1: .* decimals or thousands"),
        (",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n", "adjacency matrix"),
        (f"a,b,{2**61}\nb,c,{2**61}\n", "too many digits"),
        ("Dear reader\n", "names no terminals|no format"),
        (b"PK\3\4", "save the sheet as CSV"),
        ("p tw 3 3\n1 2\n2 3\n", "line 1: 3 edges are announced, but 2"),
        ("p tw 3 2\n1 2\n2 4\n", "line 3: vertex 4 is out of range"),
        ("p tw 3 99999999999\n", "beyond the limit"),
        ("p sp 2 1\na 1 2 5\n", "line 2: .* directed"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "line 1: XML entities"),
        ("<graphml>" + "<a>" * 200, "nesting"),
        ('{"nodes": ' + "[" * 200, "nesting"),
        ("graph [\n" + "a [ " * 200, "nesting"),
        ("<graphml>\n<graph></graphml>", "line 2"),
        (
            '{"nodes": [{"id": "a"}], "links": [{"source": 0, "target": "a"}]}',
            "not among the nodes",
        ),
        ("graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]", "directed"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_place(data, message):
    with pytest.raises(solver.InputError, match=message):
        solve(parse(data.encode() if isinstance(data, str) else data, "file"))


def test_dimacs_counts_an_edge_once():
    for announced in (2, 4):
        assert edges_of(f"c x\np edge 3 {announced}\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n") == [
            (1, 2, 1),
            (2, 3, 1),
        ]


def test_printed_floats_are_not_too_many_digits():
    table = "".join(f"{n},{n + 1},{(n + 1) / 7}\n" for n in range(300))
    instance = parse(table.encode(), "file").with_terminals([0, 300])
    assert solve(instance).value == pytest.approx(300 * 301 / 14, rel=1e-12)


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: "\n".join(nx.generate_gml(graph)),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    ],
)
def test_what_networkx_writes(write):
    graph = nx.MultiGraph()
    for x, name in enumerate(["Köln", "b", "c", "d"]):
        graph.add_node(name, terminal=name in ("Köln", "d"), x=float(x), y=1.0)
    graph.add_edge("Köln", "b", "slow", weight=5.0)
    graph.add_edge("Köln", "b", "fast", weight=0.1)
    graph.add_weighted_edges_from([("b", "c", 0.2), ("c", "d", 0.4)])
    instance = parse(write(graph).encode(), "file")
    solution = solve(instance)
    assert solution.value == Decimal("0.7") and instance.coordinates[3].tolist() == [3, 1]
    assert (solution.edges[0], solution.keys[0]) == (("Köln", "b"), "fast")


def test_a_bomb_is_refused(monkeypatch):
    monkeypatch.setattr(text, "MOST_BYTES", 2**24)
    with pytest.raises(solver.InputError, match="beyond the limit of 16 MB"):
        parse(gzip.compress(bytes(2**25 + 1), 1), "file")


def test_a_file_without_terminals_needs_some(caplog):
    instance = parse(
        TINY.split("SECTION Terminals")[0].encode() + b"SECTION Presolve\nFixed 9", "f"
    )
    with pytest.raises(solver.InputError, match="--terminals"):
        solve(instance)
    assert solve(instance.with_terminals([1, 2])).value == 4 and "add 9" in caplog.text


_WEIGHTS = st.integers(0, 10**9) | st.decimals(0, 1000, places=4)


@settings(max_examples=150)
@given(st.lists(st.text(min_size=1, max_size=5), min_size=2, max_size=6, unique=True), st.data())
def test_every_writer_reads_back_equal(names, data):
    name = st.sampled_from(names)
    graph = nx.MultiGraph()
    graph.add_nodes_from(names)
    nx.add_path(graph, names, weight=10)
    graph.add_weighted_edges_from(data.draw(st.lists(st.tuples(name, name, _WEIGHTS), max_size=8)))
    instance = InstanceData.from_networkx(graph, data.draw(st.sets(name)))
    tree = eliminate(MinDegree(instance.graph), Supervisor())
    for decomposition in (None, tree):
        back = parse("\n".join(stp_lines(instance, decomposition)).encode(), "file")
        assert nx.utils.graphs_equal(
            nx.MultiGraph(back.to_networkx(), name=""), instance.to_networkx()
        ) or list(map(str, back.graph.names)) == names == sorted(names, key=int)
        assert back.decomposition == decomposition
    solution = solve(instance, preset="classic", representation="sets")
    answer = json.loads(answer_json(solution), parse_float=Decimal)
    assert (answer["value"], list(map(tuple, answer["edges"]))) == (solution.value, solution.edges)

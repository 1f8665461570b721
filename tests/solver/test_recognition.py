"""Which format a file is taken for, and whether the user is told of a guess."""

import random
import re
import subprocess
import sys

import networkx as nx
import pytest

import solver
from solver.graph.formats import Choices, parse
from solver.graph.formats.recognition import kind_of
from solver.graph.formats.registry import ENDINGS, READERS
from solver.graph.formats.unread import refuse_binary

RING = "4 4\n2 4\n1 3\n2 4\n1 3\n"


@pytest.mark.parametrize(
    ("name", "text", "kind"),
    [
        ("f.txt", "digraph G {\ngraph [bb=1]\n}", "DOT"),
        ("f.dot", "graph [ node [ id 1 ] ]", "GML"),
        ("f.xml", '<?xml version="1.0"?><!-- <graphml> --><gexf/>', "GEXF"),
        ("f.gexf", "<!-- <gexf> --><g:graphml/>", "GraphML"),
        ("f.txt", "% x\n*Vertices 2\n", "Pajek"),
        ("f.txt", ">>sparse6<<:An", "graph6"),
        ("f.S6.gz", ":An", "graph6"),
        ("f.txt", "3 2\n2\n1 3\n2\n", "METIS"),
        ("f.txt", "4 6\n2 3 4\n1 3 4\n1 2 4\n1 2 3\n", "METIS"),
        ("f.txt", "4 4\n2 3 4\n1 3\n1 2\n1\n", "METIS"),
        ("f.stp.txt", "3 2\n1 2 4\n2 3 5\n2\n1 3\n", "OR-Library"),
        ("f.sif", "1 pp 2\n2 pp 3\n", "SIF"),
        ("f.sif", "TP53 pp 7157\n", "SIF"),
        ("f.net", "a b\nb c\n", "table"),
        ("f.dot", "a,b,1\nb,c,2\n", "table"),
        ("f.sif", "a,b,1\nb,c,2\n", "table"),
        ("f.graph", "a b 1\nb c 2\n", "table"),
        ("f.txt", "3 2\n1 2 4\n2 3 5\n", "table"),
        ("f.txt", "3 3\n1 2 4\n2 3 5\n1 3 1\n", "table"),
        ("f.txt", "4 4\n1 2\n2 3\n3 4\n4 1\n", "table"),
        ("f.txt", "a hub 1\nb hub 2\n", "table"),
        ("f.txt", "1 x 2.5\n2 x 1\n", "table"),
        ("f.txt", "0 a b\n1 b c\n", "table"),
        ("f.txt", "source type target\na pp b\nb pp c\n", "table"),
        ("f.txt", "<s> a 1\na b 2\n", "table"),
        ("f.txt", "graph tree\ntree leaf\n", "table"),
        ("f.dl", "dl n=3\nformat=edgelist1\ndata:\n1 2\n2 3\n", "table"),
        ("f.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n2 1\n", "table"),
    ],
)
def test_what_is_certain_goes_without_saying(name, text, kind, caplog):
    assert kind_of(text, name) == kind
    assert kind in READERS
    assert not caplog.text


@pytest.mark.parametrize(
    ("name", "text", "kind", "warning"),
    [
        ("f.graph", RING, "METIS", "read as METIS; .* --columns"),
        ("f.txt", RING, "METIS", "read as METIS; .* --columns"),
        ("f.graph", "4 4\n1 2\n2 3\n3 4\n4 1\n", "table", "not as METIS"),
        ("f.graph", "3 2\n1 2 4\n2 3 5\n", "table", "not as METIS"),
        ("f.graph", "1 2 # x\n2 3\n", "table", "not as METIS"),
        ("f.txt", "2 1 11\n1 2 5\n3 1 5\n", "table", "not as METIS; .* with .graph"),
        ("f.txt", "1 pp 2\n2 pp 3\n", "SIF", "read as SIF"),
        ("f.txt", "a\tbinds\tb\tc\nb\tbinds\tc\nd\n", "SIF", "read as SIF"),
        ("f.sif", "1 1 2\n2 1 3\n", "SIF", "read as SIF"),
        ("f.sif", "a b 4\nb c 5\n", "table", "not as SIF"),
        ("f.sif", "a b\nb c\n", "table", "not as SIF"),
        ("f.txt", "1 x 2\n2 y 1\n", "table", "not as SIF; .* with .sif"),
        ("f.txt", "Dhc\n", "graph6", "read as graph6"),
    ],
)
def test_a_guess_is_never_silent(name, text, kind, warning, caplog):
    assert kind_of(text, name) == kind
    assert len(caplog.messages) == 1
    assert re.search(warning, caplog.messages[0])


@pytest.mark.parametrize("text", ["1 on 2\n2 on 3\n3 on 4\n", "1 on 2\n1 on 3\n1 on 4\n"])
def test_equally_likely_readings_are_refused(text):
    with pytest.raises(solver.InputError, match=r"SIF or a table.* \.sif.*--columns"):
        kind_of(text, "f.txt")


@pytest.mark.parametrize(
    ("name", "text"), [("f.graph", RING), ("f.sif", "1 pp 2\n"), ("f", "1 on 2\n2 on 3\n3 on 4")]
)
def test_columns_force_the_table(name, text, caplog):
    assert kind_of(text, name, has_columns=True) == "table"
    assert not caplog.text


@pytest.mark.parametrize("seed", range(40))
def test_a_graph_is_read_back_as_metis_and_as_an_edge_list(seed):
    """The graphs have about as many edges as vertices, which is when the two look most alike."""
    chance = random.Random(seed)
    count = chance.randint(4, 9)
    graph = nx.gnm_random_graph(count, count + chance.randint(-1, 1), seed=seed)
    graph = nx.relabel_nodes(graph, lambda vertex: vertex + 1)
    heading = f"{count} {graph.number_of_edges()}\n"
    neighbours = "".join(" ".join(map(str, graph[vertex])) + "\n" for vertex in sorted(graph))
    rows = "".join(f"{u} {v} 1\n" for u, v in graph.edges)
    pairs = "".join(f"{u} {v}\n" for u, v in graph.edges)
    for text in (heading + neighbours, heading + rows, rows, pairs):
        for name in ("f.txt", "f.graph"):
            back = parse(text.encode(), name).to_networkx()
            assert nx.utils.edges_equal(back.edges(), graph.edges()), (name, text)


def test_a_long_first_list_of_neighbours_is_still_metis():
    leaves = range(2, 20_002)
    text = "20001 20000\n" + " ".join(map(str, leaves)) + "\n" + "1\n" * len(leaves)
    assert kind_of(text, "f.txt") == "METIS"


@pytest.mark.parametrize(
    ("name", "text", "named"),
    [
        ("f", "NAME : x\nTYPE : TSP\nNODE_COORD_SECTION\n1 2 3\n", "TSPLIB"),
        ("f", "NAME: x\nTYPE: HCP\nDIMENSION: 2\nEDGE_DATA_SECTION\n1 2\n-1\n", "TSPLIB"),
        ("f.g6", "&DI?AO?\n", "digraph6"),
        ("f", "# x\nLEDA.GRAPH\nstring\nint\n", "LEDA"),
        ("f", "DL N=2\nFORMAT = FULLMATRIX\nDATA:\n0 1\n1 0\n", "UCINET"),
        ("f", "dl n=2 format=edgelist1\nlabels embedded\ndata:\na b\n", "UCINET"),
        ("f", '(tlp "2.3"\n(nodes 0..1)\n)', "Tulip"),
        ("f", '<graph xmlns="http://www.cs.rpi.edu/XGMML">\n</graph>', "XGMML"),
        ("f.csv", "nodedef>name VARCHAR\na\nedgedef>node1,node2\na,a\n", "GDF"),
        ("f", "c x\np cnf 2 1\n1 2 0\n", "DIMACS CNF"),
        ("f", "%%MatrixMarket matrix array real general\n1 1\n3\n", "dense Matrix Market"),
        ("f.graphml", "<!DOCTYPE html>\n<html><body>", "HTML"),
        ("f", '<?xml version="1.0"?><osm/>', "OpenStreetMap"),
        ("f", "<network>\n<link/>\n</network>\n", "XML that starts with <network>"),
        ("f", "%PDF-1.4\n1 0 obj\n", "PDF"),
        ("f", "graph TD\nA --> B\n", "Mermaid"),
        ("f.tgf", "1 a\n2 b\n#\n1 2\n", "Trivial Graph Format"),
        ("f.adjlist", "1 2 3\n2 3 4\n", "adjacency list"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, text, named):
    with pytest.raises(solver.InputError, match=f"{named}.*which Bagwise does not read"):
        parse(text.encode(), name)


def test_a_binary_format_is_named():
    with pytest.raises(solver.InputError, match="PNG"):
        refuse_binary(b"\x89PNG\r\n\x1a\n\0\0")


def test_the_endings_are_distinct_and_cover_old_and_new_formats():
    assert len(set(ENDINGS)) == len(ENDINGS)
    assert {".stp", ".gr", ".csv", ".gv", ".gexf", ".net", ".s6", ".sif", ".graph"} <= set(ENDINGS)


def test_plain_files_are_read_without_networkx():
    program = (
        "import sys; from solver.graph.formats import parse\n"
        "for data in (b'a,b,1', b'1 2 3', b'p tw 2 1\\n1 2', b'3 2\\n2\\n1 3\\n2'):\n"
        "    parse(data, 'f')\n"
        "sys.exit('networkx' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


def test_columns_turn_a_metis_file_into_other_edges():
    as_metis = parse(RING.encode(), "f.graph").to_networkx()
    as_table = parse(RING.encode(), "f.graph", Choices(columns=[1, 2])).to_networkx()
    assert as_metis.has_edge(1, 2) and not as_metis.has_edge(2, 4)
    assert as_table.has_edge(2, 4) and not as_table.has_edge(1, 2)


def test_parsing_names_a_binary_format():
    with pytest.raises(solver.InputError, match="PDF"):
        parse(b"%PDF-1.7\n\0\xff", "f.csv")


def test_a_tab_between_quotation_marks_does_not_make_a_table_sif():
    text = '#node1\tnode2\tscore\n"Bad\tEms"\tAue\t0.5\nAue\tUlm\t0.25\n'
    assert kind_of(text, "f.tsv") == "table"

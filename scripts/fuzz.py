"""Fuzz one parser, guided by coverage: `python scripts/fuzz.py stp -max_total_time=300`.

Needs `pip install atheris`. Any exception but `InputError`, a hang or a blow-up is a finding.
Most parsers are named by their files' endings, such as `graphml`, `dot` and `net`. `txt` stands
for OR-Library, and for all else that is told by its structure alone.
"""

import logging
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import atheris

# Readers that load on first use are imported here too, or the fuzzer could not see into them.
with atheris.instrument_imports(include=["solver", "explorer"]):
    from explorer.documents.lessons import parse_lesson
    from explorer.documents.workspace_reader import parse_workspace
    from solver import InputError
    from solver.graph import formats
    from solver.graph.formats import dot, gexf, gml, graph6, graphml, node_link, pajek  # noqa: F401
    from solver.graph.formats.td import parse_td
    from solver.graph.formats.text import Lines, text_of

ROOT = Path(__file__).parents[1]
_TD = b"s td 2 3 4\nb 1 1 2 4\nb 2 2 3 4\n1 2\n"
_ARCS = b"SECTION Graph\nNodes 4\nArcs 2\nA 1 2 1.5\nA 2 1 1.5\nEND\nSECTION Tree Decomposition\n"
_TABLES = [
    b'T;;\nfrom;to;cost\na;b;1,5\n"c";b;1.000,2\n',
    b",u,v,w\n0,1,2,0.12345678901234567\n1,2,3,1e-5\n",
    b"# x\n0 1 {'weight': 2}\n1 2 {}\n",
]
_NAMED_GRAPH = formats.parse(b"a,b\nb,c\nc,1\n", "f.csv")
_GRAPHS_BY_ENDING = {
    "graphml": [
        b'<graphml><key id="w" for="edge" attr.name="length" attr.type="string"/>'
        b'<graph edgedefault="directed"><node id="n0"/><node id="n1"/>'
        b'<edge source="n0" target="n1" directed="false"><data key="w">2</data></edge>'
        b"</graph></graphml>"
    ],
    "gml": [b'graph [ node [ id 1 label "a" ] node [ id 2 ] edge [ source 1 target 2 cost 1e2 ] ]'],
    "json": [
        b'{"nodes": [{"key": "a"}, {"key": "b"}], '
        b'"edges": [{"source": "a", "target": "b", "attributes": {"weight": 2}}]}'
    ],
    "dot": [
        b'/* x */ strict graph "G" { node [pos="1,2!"] a:n -- {b <c>} -- "d" + "e" [len=1.5] }',
        b"digraph { edge [dir=none] subgraph s { 1 -> 2 [key=0, weight=2] } 2 [terminal=true] }",
    ],
    "gexf": [
        b'<gexf><graph defaultedgetype="directed"><attributes class="edge">'
        b'<attribute id="0" title="cost"><default>2</default></attribute></attributes><nodes>'
        b'<node id="a" label="A"><viz:position x="1" y="2"/></node><node id="b"/></nodes><edges>'
        b'<edge source="a" target="b" type="mutual" weight="3" start="1"><attvalues>'
        b'<attvalue for="0" value="1"/></attvalues></edge></edges></graph></gexf>'
    ],
    "net": [
        b'*Network n\n*Vertices 3\n1 "a b" 0.1 0.2\n*Arcs\n1 2 3 c Red\n2 1 3\n*Edgeslist\n1 2 3\n',
        b"*Vertices 3 1\n*Matrix\n0 1.5\n*Partition p\n*Vertices 3\n1\n",
    ],
    "g6": [b">>graph6<<Dhc\n", b":Fa@x^\n"],
    "sif": [b"source\ttype\ttarget\na b\tpp\tc\td\ne\n", b"1 pp 2\n2 -1 3\n"],
    "graph": [b"% x\n4 2 11 2\n1 1 2 4\n1 1 1 4 3 5\n1 1 2 5\n1 1\n", b"4 3\n2 3\n1 3\n1 2\n\n"],
    "txt": [b"3 2\n1 2 4\n2 3 5\n2\n1 3\n", b"3 2\n2\n1 3\n2\n", b"1 pp 2\n2 pp 3\n"],
}
PARSERS = {
    "stp": (
        lambda data: formats.parse(data, "f.stp"),
        [(ROOT / "samples/ladder.stp").read_bytes(), _ARCS + _TD],
    ),
    "dimacs": (
        lambda data: formats.parse(data, "f.col"),
        [b"c x\np edge 3 2\ne 1 2\ne 2 3\n", b"p tw 3 2\n1 2\n2 3\n"],
    ),
    "table": (lambda data: formats.parse(data, "f.csv"), _TABLES),
    "td": (lambda data: parse_td(Lines(text_of(data))), [_TD]),
    "named-td": (
        lambda data: parse_td(Lines(text_of(data)), _NAMED_GRAPH),
        [b"s td 2 3 4\nb 1 a b c\nb 2 c 1\n1 2\n"],
    ),
    "workspace": (
        lambda data: parse_workspace(data, "f"),
        [path.read_bytes() for path in (ROOT / "tests/explorer/workspaces").iterdir()],
    ),
    "lesson": (
        lambda data: parse_lesson(data, Path("f")),
        [path.read_bytes() for path in (ROOT / "resources/lessons").iterdir()],
    ),
}
PARSERS |= {
    ending: (partial(formats.parse, source=f"f.{ending}"), seeds)
    for ending, seeds in _GRAPHS_BY_ENDING.items()
}


def main():
    parse, seeds = PARSERS[sys.argv[1]]
    logging.disable(logging.WARNING)

    def attempt(data):
        with suppress(InputError):
            parse(data)

    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            (Path(corpus) / str(number)).write_bytes(seed)
        atheris.Setup(
            [sys.argv[0], corpus, "-timeout=20", "-rss_limit_mb=1500", *sys.argv[2:]], attempt
        )
        atheris.Fuzz()


if __name__ == "__main__":
    main()

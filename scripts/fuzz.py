"""Fuzz one parser, guided by coverage: `python scripts/fuzz.py stp -max_total_time=300`.

Needs `pip install atheris`. Any exception but `InputError`, a hang or a blow-up is a finding.
"""

import logging
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["solver", "explorer"]):
    from explorer.lessons import parse_lesson
    from explorer.workspace import parse_workspace
    from solver import InputError, formats
    from solver.formats.td import parse_td
    from solver.formats.text import Lines, text_of

ROOT = Path(__file__).parents[1]
_TD = b"s td 2 3 4\nb 1 1 2 4\nb 2 2 3 4\n1 2\n"
_ARCS = b"SECTION Graph\nNodes 4\nArcs 2\nA 1 2 1.5\nA 2 1 1.5\nEND\nSECTION Tree Decomposition\n"
_TABLES = [
    b'T;;\nfrom;to;cost\na;b;1,5\n"c";b;1.000,2\n',
    b",u,v,w\n0,1,2,0.12345678901234567\n1,2,3,1e-5\n",
    b"# x\n0 1 {'weight': 2}\n1 2 {}\n",
]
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
    "workspace": (
        lambda data: parse_workspace(data, "f"),
        [path.read_bytes() for path in (ROOT / "tests/explorer/workspaces").iterdir()],
    ),
    "lesson": (
        lambda data: parse_lesson(data, Path("f")),
        [path.read_bytes() for path in (ROOT / "resources/lessons").iterdir()],
    ),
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

import bz2
import gzip
import lzma
from decimal import Decimal

import pytest

import solver
from solver.graph import formats
from solver.graph.formats import parse
from tests.graphs import TINY, solve

TD = "c a comment\ns td 2 3 4\nb 1 1 2 4\nb 2 2 3 4\n1 2\n"


def parsed(text):
    return parse(text.encode() if isinstance(text, str) else text, "tiny.stp")


def with_section(section):
    return TINY.replace("EOF", f"{section}\nEND\nEOF")


@pytest.mark.parametrize(
    "data",
    [
        TINY,
        TINY.lower(),
        TINY.replace("\n", "\r\n"),
        TINY.replace("\n", "\r"),
        TINY.replace(" ", "\t"),
        TINY.replace("END\n", ""),
        TINY.replace("E 1 2 5", "E 1 2 5 # spare"),
        TINY.replace("E 1 4 2", "A 1 4 2 2"),
        TINY.replace("Terminals 3\nT 1", "Terminals 2\nRoot 1"),
        with_section("SECTION Unheard\nE 1 2 0"),
        with_section("SECTION Presolve\nFixed 4\nEND\nSECTION Terminals\nT 99"),
        TINY.encode("utf-8-sig"),
        TINY.encode("utf-16"),
        TINY.encode("utf-16-le"),
        ("Übung\n" + TINY).encode("cp1252"),
        gzip.compress(TINY.encode()),
        bz2.compress(TINY.encode()),
        lzma.compress(TINY.encode()),
    ],
    ids=lambda data: "",
)
def test_spellings_of_one_instance(data):
    solution = solve(parsed(data))
    assert (solution.value, sorted(solution.edges)) == (7, [(1, 4), (2, 4), (3, 4)])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 1 4 2", "E 1 4 -2", "line 6: the weight -2 is negative"),
        ("E 1 4 2", "E 1 4 nan", "line 6: the weight 'nan' is not a number"),
        ("E 1 4 2", "E 1 4", "line 6: expected 'E FROM TO WEIGHT'"),
        ("E 1 4 2", "E 1 9 2", "line 6: vertex 9 is out of range"),
        ("E 1 4 2", "E 1 x 2", "line 6: a vertex must be a whole number"),
        ("E 1 4 2\n", "", "line 4: 5 edges are announced, but 4 are listed"),
        ("E 1 4 2", "A 1 4 2", "line 6: .* directed"),
        ("E 1 4 2", f"E 1 4 {2**62}", "beyond the limit of 2"),
        ("T 3\n", "", "3 terminals are announced, but 2"),
        ("T 3", "TP 3 5", "line 15: this is a prize-collecting"),
        ("Nodes 4", "Nodes 99999999999", "line 3: .* beyond the limit"),
        ("Nodes 4\n", "", "line 4: 'Nodes COUNT' must come before"),
        (TINY, " \n", "empty"),
        (TINY, "hello", "no 'SECTION Graph'"),
        (TINY, "ISO-10303-21;", "STEP"),
        (TINY, TD, "this is a tree decomposition"),
        (TINY, "PNG\0\0", "not a text file"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    with pytest.raises(solver.InputError, match=f"^tiny.stp.*{message}"):
        parsed(TINY.replace(old, new))


def test_a_damaged_archive_and_a_missing_file(tmp_path):
    with pytest.raises(solver.InputError, match="damaged"):
        parsed(gzip.compress(TINY.encode())[:-9])
    with pytest.raises(solver.InputError, match=r"none\.stp: cannot read the file: no such file"):
        formats.read(tmp_path / "none.stp")


def test_decimal_weights_add_exactly():
    text = TINY.replace("1 4 2", "1 4 0.1").replace("2 4 2", "2 4 0.2").replace("4 3\n", "4 0.4\n")
    assert solve(parsed(text)).value == Decimal("0.7")


def test_coordinates_and_names():
    points = "".join(f"\nDD {vertex} {vertex}.5 -{vertex}" for vertex in range(1, 5))
    instance = parsed(
        with_section(f'SECTION Coordinates{points}\nEND\nSECTION Names\nN 1 "Pad #1"')
    )
    assert instance.coordinates.tolist() == [[1.5, -1], [2.5, -2], [3.5, -3], [4.5, -4]]
    assert instance.terminals == ("Pad #1", "2", "3")


def test_a_decomposition_in_the_file_or_beside_it(tmp_path):
    embedded = parsed(with_section(f"SECTION Tree Decomposition\n{TD}"))
    assert solve(embedded, preset="rank", decomposition="given").bags == 2
    path = tmp_path / "tiny.td.xz"
    path.write_bytes(lzma.compress(TD.encode()))
    assert solve(parsed(TINY), preset="rank", decomposition=path).bags == 2
    with pytest.raises(solver.InputError, match="comes with no tree decomposition"):
        solve(parsed(TINY), decomposition="given")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("s td 2 3 4\n", "", "line 2: a tree decomposition starts with"),
        ("b 2 2", "b 1 2", "line 4: bag 1 is listed twice"),
        ("b 2 2 3 4\n", "", "2 bags are announced, but 1"),
        ("\n1 2\n", "\n1 3\n", "line 5: bag 3 is out of range"),
        ("\n1 2\n", "\n1 2 3\n", "line 5: expected"),
    ],
)
def test_a_fault_in_a_td_file(tmp_path, old, new, message):
    path = tmp_path / "tiny.td"
    path.write_text(TD.replace(old, new))
    with pytest.raises(solver.InputError, match=rf"tiny\.td.*{message}"):
        solve(parsed(TINY), decomposition=str(path))

"""Which numbers of a file are its weights. One rule holds for every format, and is never silent."""

import pickle
from decimal import Decimal

import pytest

import solver
from solver.graph import formats
from solver.graph.formats.choices import Attribute, AttributeSummary, TableHead
from tests.graphs import TINY, solve
from tests.solver.reading import (
    WRITERS,
    as_graphml,
    as_table,
    edges_of,
    read_text,
    triangle_weights,
)

RIGHT = [4, 5, 7]
OTHER = [30, 20, 10]
ONES = [1, 1, 1]
TIMES = [1082040961, 1082155839, 1082414391]

in_every_format = pytest.mark.parametrize("write", WRITERS)


@in_every_format
@pytest.mark.parametrize(
    "fields",
    [
        {"weight": RIGHT},
        {"Cost": RIGHT, "edge_id": OTHER},
        {"length_m": ["4", "5", "7"], "highway": ["path", "path", "road"]},
        {"distance": ["4 km", "5 km", "7km"]},
    ],
)
def test_a_plain_weight_needs_no_remark(write, fields, caplog):
    assert triangle_weights(read_text(write(fields))) == RIGHT
    assert not caplog.text


@in_every_format
@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"toll": RIGHT}, "'toll' is taken as the weight;"),
        ({"z": RIGHT}, "'z' is taken"),
        ({"label": ["4", "5", "7"]}, "'label' is taken"),
        ({"cost": OTHER, "weight": RIGHT}, "'weight' is taken as the weight, and not 'cost'"),
        ({"lanes": OTHER, "length": RIGHT}, "and not 'lanes'"),
        ({"cost_per_km": OTHER, "total_cost": RIGHT}, "'total_cost' is taken"),
        ({"osmid": OTHER, "time": TIMES, "delay": RIGHT}, "'delay' is taken"),
        ({"length": RIGHT, "cost": RIGHT}, "'length' is taken"),
        ({"cost": [9, None, None], "length": RIGHT}, "and not 'cost'"),
    ],
)
def test_a_choice_is_said(write, fields, said, caplog):
    assert triangle_weights(read_text(write(fields))) == RIGHT
    assert said in caplog.text and "--weight" in caplog.text


@in_every_format
@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"SUID": OTHER}, "'SUID' is an identifier"),
        ({"OBJECTID": OTHER}, "is an identifier"),
        ({"linkNo": OTHER}, "is an identifier"),
        ({"eid": OTHER, "label": OTHER}, "'label' is an identifier"),
        ({"timestamp": OTHER}, "holds time stamps"),
        ({"year": [1999, 2004, 2010]}, "holds time stamps"),
        ({"t": TIMES}, "holds time stamps"),
        ({"t": [1000 * time + 7 for time in TIMES]}, "holds time stamps"),
        ({"day": [20190131, 20190201, 20200715]}, "holds time stamps"),
        ({"speed": [100, None, None]}, "is missing on most edges"),
        ({"penwidth": OTHER}, "is drawn"),
        ({"kind": ["10 Gbps", "1 Gbps", "1 Gbps"]}, "does not hold plain numbers"),
    ],
)
def test_numbers_that_are_no_weights_are_passed_over_aloud(write, fields, reason, caplog):
    assert triangle_weights(read_text(write(fields))) == ONES
    assert "every edge weighs 1" in caplog.text and reason in caplog.text


@in_every_format
@pytest.mark.parametrize(
    "fields",
    [
        {"length": OTHER, "cost": RIGHT},
        {"capacity": OTHER, "delay": RIGHT},
        {"label": OTHER, "delay": RIGHT},
        {"weight": [3, None, None], "cost": RIGHT},
    ],
)
def test_equally_likely_weights_are_left_to_the_user(write, fields, caplog):
    text = write(fields)
    first, second = fields
    with pytest.raises(solver.InputError, match=f"'{first}' or '{second}'.*--weight"):
        read_text(text)
    assert triangle_weights(read_text(text, weight=second.upper())) == RIGHT
    assert triangle_weights(read_text(text, weight="none")) == ONES
    assert triangle_weights(read_text(text, needs_weights=False)) == ONES
    assert not caplog.text


@in_every_format
def test_the_user_may_name_any_attribute_but_no_unknown_one(write):
    text = write({"SUID": OTHER, "time": TIMES})
    assert triangle_weights(read_text(text, weight="SUID")) == OTHER
    assert triangle_weights(read_text(text, weight="time")) == TIMES
    with pytest.raises(solver.InputError, match=r"no \w+ 'toll'.*'SUID'.*'time'"):
        read_text(text, weight="toll")


@in_every_format
@pytest.mark.parametrize("values", [[4, -5, 7], [4, "five", 7], ["4 km", "500 m", "7 km"]])
def test_a_bad_weight_matters_only_if_weights_do(write, values):
    text = write({"cost": values})
    with pytest.raises(solver.InputError, match=r"the weight .*--weight none"):
        read_text(text)
    assert triangle_weights(read_text(text, weight="none")) == ONES
    assert triangle_weights(read_text(text, needs_weights=False)) == ONES


@in_every_format
def test_weights_that_can_be_read_are_kept_without_need(write, caplog):
    assert triangle_weights(read_text(write({"toll": RIGHT}), needs_weights=False)) == RIGHT
    assert not caplog.text


def test_an_attribute_called_weight_may_be_left_out_where_it_is_1(caplog):
    assert triangle_weights(read_text(as_graphml({"weight": [None, 5, None]}))) == [1, 5, 1]
    assert "weigh 1: 2 of them" in caplog.text


def test_labels_may_have_decimal_commas():
    instance = read_text(as_graphml({"label": ["1,5", "2", "0,25"]}))
    assert triangle_weights(instance) == [Decimal("1.5"), 2, Decimal("0.25")]


def test_the_preview_comes_before_the_refusal():
    fields = {"length": OTHER, "cost": [4, 5, None], "road": ["a", "b", "c"]}
    previews = []
    for write in (as_graphml, as_table):
        with pytest.raises(solver.InputError, match="cannot tell"):
            read_text(write(fields), previews.append)
    summary, table = pickle.loads(pickle.dumps(previews))
    offered = (Attribute("length", ("30", "10", "20"), 3), Attribute("cost", ("4", "5"), 2))
    assert summary == AttributeSummary(offered, None, False, 3, is_in_doubt=True)
    assert isinstance(table, TableHead) and "--weight" in table.layout.doubt[1]


@pytest.mark.parametrize("text", [TINY, "p sp 2 2\na 1 2 5\na 2 1 5\n"])
def test_weights_without_a_name(text):
    assert {weight for *_, weight in edges_of(read_text(text, weight="None"))} == {1}
    with pytest.raises(solver.InputError, match="no names, so there is no 'cost'"):
        read_text(text, weight="cost")


@pytest.mark.parametrize("line", ["E 1 4 -2", "E 1 4 x", "E 1 4", f"E 1 4 {2**62}"])
def test_the_shape_of_an_stp_file_needs_no_weights(line):
    assert read_text(TINY.replace("E 1 4 2", line), needs_weights=False).graph.edge_count == 5


def test_read_takes_the_choices(tmp_path):
    path = tmp_path / "roads.graphml"
    text = as_graphml({"length": OTHER, "cost": RIGHT})
    path.write_text(text.replace('"undirected"', '"directed"'))
    instance = formats.read(path, weight="cost", undirected=True).with_terminals("123")
    assert solve(instance).value == 9
    with pytest.raises(solver.InputError, match="must be a name"):
        formats.read(path, weight=3)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("# SRC DST UNIXTS\n1 2 4\n2 3 5\n1 3 7\n", ONES),
        ("# Nodes: 3 Edges: 3\n# FromNodeId\tToNodeId\tDate\n1\t2\t4\n2\t3\t5\n1\t3\t7\n", ONES),
        ("# Columns: cost, to, from\n4 2 1\n5 3 2\n7 3 1\n", RIGHT),
        ("// from to\n1 2 4\n2 3 5\n1 3 7\n", RIGHT),
        ("# roads by year\n1 2 4\n2 3 5\n1 3 7\n", RIGHT),
        ("1 2 1082040961\n2 3 1082155839\n1 3 1082414391\n", ONES),
        ("1 2 1000000000\n2 3 2000000000\n1 3 1500000000\n", [10**9, 2 * 10**9, 15 * 10**8]),
        ("1,2,4,1289241911.72\n2,3,5,1289241941.53\n1,3,7,1289243140.39\n", RIGHT),
        ("% sym positive\n% 3 3 3\n1 2 4 11\n2 3 5 12\n1 3 7 13\n", RIGHT),
        ("% sym unweighted\n1 2\n2 3\n1 3\n", ONES),
        (
            "#node1\tnode2\tnode1_string_id\tscore\n1\t2\t9606.1\t4\n2\t3\t9606.2\t5\n1\t3\t9606.1\t7",
            RIGHT,
        ),
        (",name,from_bus,to_bus,length_km,df\n0,,1,2,4,1\n1,,2,3,5,1\n2,,1,3,7,1\n", RIGHT),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n% 3 3 3\n2 1\n3 2\n3 1\n", ONES),
        ("%%MatrixMarket matrix coordinate real symmetric\n2 1 4\n3 2 5\n3 1 7\n", RIGHT),
        ("%%MatrixMarket matrix coordinate integer general\n1 2 2\n2 3 5\n1 3 7\n", [2, 5, 7]),
        ("%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 4\n3 2 5\n3 1 7\n", RIGHT),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1 4\n3 2 5\n3 1 7\n", ONES),
    ],
)
def test_edge_lists_of_the_public_collections(text, weights):
    instance = read_text(text)
    assert triangle_weights(instance) == weights and instance.graph.edge_count == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("% bip unweighted\n1 1\n1 2\n", "bipartite"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 2\n1 2 5\n2 3 1\n", "not square"),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n1\n0\n", "dense"),
    ],
)
def test_lists_whose_numbers_are_not_one_set_of_vertices(text, message):
    with pytest.raises(solver.InputError, match=message):
        read_text(text)


def test_a_line_of_counts_that_could_be_an_edge_is_skipped_aloud(caplog):
    assert edges_of(read_text("3 2\n7 8\n8 9\n")) == [("7", "8", 1), ("8", "9", 1)]
    assert "line 1 is taken as the numbers of vertices and edges" in caplog.text


def test_row_numbers_without_a_title_are_skipped_aloud(caplog):
    assert edges_of(read_text("from to\n1 7 8\n2 8 9\n")) == [("7", "8", 1), ("8", "9", 1)]
    assert "the first column is taken as the numbers of the rows" in caplog.text


def test_ends_that_are_not_the_first_columns_are_said(caplog):
    assert edges_of(read_text("one,length,other\na,4,b\n")) == [("a", "b", 4)]
    assert "columns 1 and 3 are taken as the ends" in caplog.text


def test_columns_and_weight_together():
    text = "#node1\tnode2\tlow\thigh\n1\t2\t4\t30\n2\t3\t5\t20\n1\t3\t7\t10\n"
    assert triangle_weights(read_text(text, columns=["node1", "node2", "low"])) == RIGHT
    assert triangle_weights(read_text(text, columns=["#node1", 2], weight="4")) == OTHER
    with pytest.raises(solver.InputError, match="name different columns"):
        read_text(text, columns=[1, 2, 3], weight="high")
    with pytest.raises(solver.InputError, match="holds an end"):
        read_text(text, weight="node2")
    with pytest.raises(solver.InputError, match="no column '5'"):
        read_text(text, weight="5")


def test_unused_weights_may_be_missing_but_names_are_not_cut():
    assert triangle_weights(read_text("1 2\n2 3 5\n1 3\n", weight="none")) == ONES
    with pytest.raises(solver.InputError, match=r"line 2: .* has 3 columns"):
        read_text("a b\nBad Ems b\na c\n", weight="none")

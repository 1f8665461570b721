"""Files that invite a misreading: each is read rightly, or the reader says what it guessed."""

import json
import re
from decimal import Decimal

import pytest

import solver
from explorer.text.advice import without_flags
from solver.graph.formats.choices import TableHead
from tests.solver.reading import (
    TRIANGLE,
    WRITERS,
    as_cytoscape,
    as_dictionaries,
    as_gml,
    as_graphml,
    as_graphology,
    edges_of,
    read_text,
    triangle_weights,
)

RIGHT = [4, 5, 7]
OTHER = [30, 20, 10]
ONES = [1, 1, 1]

in_every_format = pytest.mark.parametrize("write", WRITERS)


def rows(pattern):
    """Return the triangle's edges, each as the pattern with U, V and W filled in."""
    return "".join(
        pattern.replace("U", str(u)).replace("V", str(v)).replace("W", str(weight)) + "\n"
        for (u, v), weight in zip(TRIANGLE, RIGHT, strict=True)
    )


def gml(attributes):
    nodes = "node [ id 1 ] node [ id 2 ] node [ id 3 ]"
    return f"graph [ {nodes}\n{rows(f'edge [ source U target V {attributes} ]')}]"


def node_link(attributes):
    edges = rows(f'{{"source": U, "target": V, {attributes}}}').strip().replace("\n", ",")
    return f'{{"nodes": {json.dumps([{"id": own} for own in (1, 2, 3)])}, "links": [{edges}]}}'


def dot(attributes):
    return f"graph {{\n{rows(f'U -- V [{attributes}]')}}}"


def xml(key, content):
    edges = rows(f'<edge source="U" target="V"><data key="d">{content}</data></edge>')
    return f'<graphml><key id="d" for="edge" {key}/><graph>{edges}</graph></graphml>'


def yed(*labels):
    drawn = "".join(f"<y:EdgeLabel>{label}</y:EdgeLabel>" for label in labels)
    return xml('yfiles.type="edgegraphics"', f"<y:PolyLineEdge>{drawn}</y:PolyLineEdge>")


@pytest.mark.parametrize("banner", ["", "% sym posweighted\n% 3 3 3\n"])
@pytest.mark.parametrize(
    "text",
    [
        rows("U V\tW"),
        rows("U\tV W"),
        rows("U V  W\t110000000W"),
        rows("U\tV\tW 110000000W"),
        "1 2 4\n2\t3\t5\n1\t3\t7\n",
    ],
)
def test_spaces_and_tabs_may_be_mixed(banner, text, caplog):
    assert triangle_weights(read_text(banner + text)) == RIGHT
    assert banner or "both spaces and tabs" in caplog.text


@pytest.mark.parametrize("text", ["a b\t4\nb c\t5\n", "a\tb 4\nb\tc 5\n", "a b 4\nb\tc\t5\n"])
def test_names_may_stand_between_mixed_spaces_and_tabs(text):
    assert edges_of(read_text(text)) == [("a", "b", 4), ("b", "c", 5)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Gate 1\tGate 2\nGate 2\tGate 3\n", {"Gate 1", "Gate 2", "Gate 3"}),
        ("0 0\t0 1\t4\n0 1\t1 1\t5\n", {"0 0", "0 1", "1 1"}),
        ("from\tto\n0 0\t0 1\n", {"0 0", "0 1"}),
        ("My roads\na\tb\nb\tc\n", {"a", "b", "c"}),
        ("a\tGate 1\nb\tGate 2\n", {"a", "b", "Gate 1", "Gate 2"}),
    ],
)
def test_names_between_tabs_keep_their_spaces(text, names):
    assert set(read_text(text).graph.names) == names


@pytest.mark.parametrize(
    "text",
    [
        gml("data [ weight W ]"),
        gml("attributes [ road [ cost W ] ] graphics [ width 2 ]"),
        gml('attribute [ name "weight" value W ] attribute [ name "lanes" value 2 ]'),
        node_link('"attr": {"weight": W}'),
        node_link('"data": {"attributes": {"weight": W}}'),
        node_link('"cost": {"value": W, "unit": "EUR"}'),
        node_link('"delay": W, "survey": {"lanes": 2}, "label": {"fontSize": 9}'),
        node_link('"length": W, "font": {"weight": 700}'),
        node_link('"attributes": [{"key": "weight", "value": W}]'),
        rows("U V {'data': {'weight': W}, 'lanes': 2}"),
        xml('attr.name="road"', "<weight>W</weight>"),
    ],
)
def test_nested_weights_are_found(text):
    assert triangle_weights(read_text(text)) == RIGHT


@pytest.mark.parametrize("write", [as_graphology, as_cytoscape, as_dictionaries])
@pytest.mark.parametrize("name", ["toll", "road.toll", "data.road.toll"])
def test_a_nested_weight_can_be_named(write, name):
    text = write({"road": [{"toll": toll, "lanes": 2} for toll in RIGHT]})
    assert triangle_weights(read_text(text, weight=name)) == RIGHT


def test_an_outer_weight_does_not_hide_an_inner_one():
    text = node_link('"weight": 1, "attributes": {"weight": W}')
    with pytest.raises(solver.InputError, match=r"'weight' or 'attributes\.weight'"):
        read_text(text)
    assert triangle_weights(read_text(text, weight="attributes.weight")) == RIGHT
    assert triangle_weights(read_text(text, weight="weight")) == ONES


def test_a_drawing_is_the_weight_only_by_name():
    text = gml("graphics [ width W ]")
    assert triangle_weights(read_text(text)) == ONES
    assert triangle_weights(read_text(text, weight="graphics.width")) == RIGHT


@pytest.mark.parametrize(
    "text",
    [
        dot("headlabel=W"),
        dot("taillabel=W"),
        dot("label=W, headlabel=1"),
        dot('label="w=W"'),
        dot("label=<<b>W</b>>"),
        dot(r'label="W\l"'),
        gml('LabelGraphics [ text "W" fontSize 12 ]'),
        gml('label "road" LabelGraphics [ text "road" ] LabelGraphics [ text "W" ]'),
        yed("road", "W"),
        yed("&lt;html>&lt;b>W&lt;/b>"),
        xml('attr.name="label"', "cost: W"),
        xml('attr.name="label"', "(W km)"),
    ],
)
def test_a_number_in_a_label_is_taken_aloud(text, caplog):
    assert triangle_weights(read_text(text)) == RIGHT
    assert re.search("label' is taken as the weight", caplog.text)


@in_every_format
@pytest.mark.parametrize("label", ["{}/10", "id: {}", "road {}", "cost={}; cap=9"])
def test_other_numbers_in_labels_are_passed_over_aloud(write, label, caplog):
    assert triangle_weights(read_text(write({"label": list(map(label.format, RIGHT))}))) == ONES
    assert "'label' does not hold plain numbers" in caplog.text


def test_any_caption_will_do_in_the_label_that_the_user_names():
    assert triangle_weights(read_text(dot('label="toll: W"'), weight="label")) == RIGHT


def test_two_numeric_labels_are_left_to_the_user():
    with pytest.raises(solver.InputError, match="'label' or 'label 2'"):
        read_text(yed("10", "W"))
    assert triangle_weights(read_text(yed("10", "W"), weight="label 2")) == RIGHT


def test_dot_names_have_no_markup():
    text = r"""graph { 1 [label=<<b>Ash</b> &amp;<br/>Oak>]; 2 [label="Cedar\nTree\l"];
        3 [label="Elm \N"]; 4 [shape=record, label="{<f0> Fir|Yew}"]; 5 [label="a<b>c"] }"""
    assert read_text(text).aliases == ("Ash & Oak", "Cedar Tree", "Elm 3", "Fir Yew", "a<b>c")


@pytest.mark.parametrize(
    "remark",
    ["Format: source target timestamp (seconds)", "user item timestamp", "node_i node_j edge_id"],
)
def test_a_remark_may_title_time_stamps_and_ids(remark, caplog):
    assert triangle_weights(read_text(f"# A network\n# {remark}\n" + rows("U V W"))) == ONES
    assert "every edge weighs 1" in caplog.text


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("# who wrote to whom at what time\n" + rows("U V W"), "a remark says 'time'"),
        ("".join(f"{row} {row + 1} {7 * row + 3}\n" for row in range(12)), "it rises"),
    ],
)
def test_a_third_column_that_may_be_no_weight_is_taken_aloud(text, hint, caplog):
    assert read_text(text).graph.weights.units.min() > 1
    assert f"column 3 is taken as the weight, although {hint}" in caplog.text


@pytest.mark.parametrize(
    "text",
    [
        rows("13859820W0 U V"),
        rows("13859820W0\tU\tV\tMP\tPC"),
        "# t i j\n" + rows("13859820W0 U V"),
        "20 1 2\n40 2 3\n40 1 3\n100 1 2\n120 2 3\n",
    ],
)
def test_a_contact_list_starts_with_its_times(text, caplog):
    instance = read_text(text)
    assert set(instance.graph.names) == {1, 2, 3} and set(instance.graph.weights.units) == {1}
    assert "holds time stamps" in caplog.text


def test_ids_that_look_like_times_stay_vertices():
    assert edges_of(read_text("1385982020 1385982041 4\n")) == [("1385982020", "1385982041", 4)]


@pytest.mark.parametrize(
    "text", ["1\tbinds\t2\n1\tinhibits\t3\n4\tbinds\t3\n", "a activates b\na inhibits c\n"]
)
def test_sif_is_told_by_its_verbs(text, caplog):
    assert all(len(str(name)) == 1 for name in read_text(text).graph.names)
    assert "read as SIF" in caplog.text


def test_sif_with_other_relations_is_never_silently_a_table(caplog):
    read_text("1 x 2\n1 y 3\n4 x 3\n")
    assert "not as SIF" in caplog.text
    previews = []
    for weight in (None, "none"):
        with pytest.raises(solver.InputError, match="may be SIF or a table") as refusal:
            read_text("a likes b\na hates c\n", previews.append, weight=weight)
    assert isinstance(previews[0], TableHead) and previews[0].layout.doubt
    assert without_flags(str(refusal.value)).endswith("end the file's name with .sif")


@in_every_format
@pytest.mark.parametrize("name", ["euclid", "dist_euclid", "cost_index", "trips_year", "valid"])
def test_names_are_judged_by_whole_words(write, name, caplog):
    assert triangle_weights(read_text(write({name: RIGHT}))) == RIGHT
    assert f"'{name}' is taken" in caplog.text


@in_every_format
@pytest.mark.parametrize("name", ["index", "risk_code", "year"])
def test_fractions_are_no_codes_or_years(write, name):
    assert triangle_weights(read_text(write({name: [4.5, 5, 7]}))) == [Decimal("4.5"), 5, 7]


@in_every_format
@pytest.mark.parametrize("ticks", [1, 10**3, 10**6, 10**9])
def test_midnights_are_time_stamps_in_any_unit(write, ticks, caplog):
    midnights = [(1104537600 + 86400 * day) * ticks for day in range(3)]
    assert triangle_weights(read_text(write({"time": midnights}))) == ONES
    assert "holds time stamps" in caplog.text


@in_every_format
def test_an_exact_name_beats_a_partial_one(write, caplog):
    assert triangle_weights(read_text(write({"total_distance": OTHER, "cost": RIGHT}))) == RIGHT
    assert "and not 'total_distance'" in caplog.text


def test_among_unknown_names_a_number_beats_a_text(caplog):
    fields = {"LinkSpeed": list(map(str, OTHER)), "LinkSpeedRaw": RIGHT}
    assert triangle_weights(read_text(as_gml(fields))) == RIGHT
    assert "and not 'LinkSpeed'" in caplog.text
    with pytest.raises(solver.InputError, match="cannot tell"):
        read_text(as_graphml(fields))  # here both are text


@pytest.mark.parametrize("sizes", ["3 3 3\n", ""])
def test_a_matrix_without_values_need_not_say_so(sizes):
    instance = read_text(f"%MatrixMarket\n{sizes}" + rows("V U"))
    assert triangle_weights(instance) == ONES and instance.graph.edge_count == 3


@pytest.mark.parametrize("last", ["0.W", "1W"])
def test_four_untitled_columns_need_only_their_weight_named(last):
    text = rows(f"U V W {last}")
    with pytest.raises(solver.InputError, match="which column is the weight, '3' or '4'"):
        read_text(text)
    assert triangle_weights(read_text(text, weight="3")) == RIGHT
    assert triangle_weights(read_text(text, weight="none")) == ONES
    assert triangle_weights(read_text(text, needs_weights=False)) == ONES

"""Vertices that have both an id and a name, as terminals and in a `.td` file."""

import json

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import solver
from solver.graph.formats import parse, read_decomposition
from tests.graphs import solve
from tests.solver.reading import graphml, read_text


def path_with(labels, ids=("n0", "n1", "n2", "n3"), key="name"):
    nodes = {own: {key: label} if label else {} for own, label in zip(ids, labels, strict=False)}
    order = list(nodes)
    return read_text(graphml(nodes, [(u, v, {}) for u, v in nx.utils.pairwise(order)]))


def names_of(instance):
    return instance.with_readable_names().graph.names


@pytest.mark.parametrize("key", ["name", "Label"])
def test_the_answer_has_names_only_if_the_terminals_do(key):
    instance = path_with(["Köln", "Bad Ems", "Aue"], key=key)
    assert solve(instance.with_terminals(["n0", "n1"])).edges == [("n0", "n1")]
    assert solve(instance.with_terminals(["Köln", "n1"])).edges == [("Köln", "Bad Ems")]
    assert instance.with_typed_terminals(["Ko\u0308ln"]).terminals == ("Köln",)
    assert instance.with_readable_names().with_terminals(["n2"]).terminals == ("Aue",)


def test_a_repeated_or_missing_label_leaves_the_others(caplog):
    instance = path_with(["Aue", "Neustadt", None, "Neustadt"])
    assert names_of(instance) == ("Aue", "Neustadt (n1)", "n2", "Neustadt (n3)")
    assert "get the id added" in caplog.text
    with pytest.raises(solver.InputError, match=r"'Neustadt \(n1\)' or 'Neustadt \(n3\)'"):
        instance.with_terminals(["Neustadt"])


def test_an_id_wins_over_a_name_that_is_spelled_alike():
    instance = path_with(["1", "2", "3"], ids="012")
    for own in (instance, instance.with_readable_names()):
        assert own.with_typed_terminals(["1"]).graph.terminals == [1]
        with pytest.raises(solver.InputError, match=r"did you mean '3 \(2\)'"):
            own.with_typed_terminals(["3"])


@settings(max_examples=100)
@given(st.lists(st.sampled_from([None, "a", "0", "1", "a (0)", "a (1)", "1 (0)"]), max_size=4))
def test_no_spelling_stands_for_two_vertices(labels):
    instance = path_with(labels, ids="0123")
    for vertex, name in enumerate(names_of(instance)):
        for word in (name, str(vertex)):
            assert instance.with_typed_terminals([word]).graph.terminals == [vertex]


def test_what_is_no_name():
    assert names_of(path_with(["x", "y"], ids=["Köln", "Aue"])) == ("Köln", "Aue")
    assert names_of(path_with(["town", "town", "farm", "farm"])) == ("n0", "n1", "n2", "n3")


def test_the_choice_between_name_and_label_is_said(caplog):
    nodes = {1: {"name": "Aue", "label": "A"}, 2: {"name": "Ems", "label": "E"}}
    assert names_of(read_text(graphml(nodes, []))) == ("Aue", "Ems")
    assert "from 'name', and not from 'label'" in caplog.text


def test_a_guessed_encoding_is_said_if_it_shows_in_a_name(caplog):
    parse("# Übung\na,b\n".encode("cp1252"), "file")
    assert not caplog.text
    parse("Köln,b\n".encode("cp1252"), "file")
    assert "Windows-1252, with names such as 'Köln'" in caplog.text


def test_d3_refers_to_nodes_by_position():
    nodes = [{"name": "Aue"}, {"name": "Ems"}]
    text = json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 0, "value": 3}]})
    assert solve(read_text(text).with_terminals(["Aue", "Ems"])).value == 3


def test_gml_prints_its_labels_and_accepts_its_ids():
    text = """graph [ node [ id 7 label "Aue" Longitude 12.7 Latitude 50.6 ]
      node [ id 8 label "Ems" Longitude 7.7 Latitude 50.3 ] edge [ source 7 target 8 ] ]"""
    instance = read_text(text)
    assert instance.with_typed_terminals(["7", "Ems"]).terminals == ("Aue", "Ems")
    assert instance.coordinates.tolist() == [[12.7, 50.6], [7.7, 50.3]]


def test_the_numbers_that_networkx_writes_as_gml_labels_are_not_mixed_with_its_ids():
    instance = read_text("\n".join(nx.generate_gml(nx.path_graph([1, 2, 3]))))
    assert instance.with_typed_terminals(["1"]).graph.terminals == [0]
    with pytest.raises(solver.InputError, match="not a vertex"):
        instance.with_typed_terminals(["0"])


@pytest.fixture
def bags_of(tmp_path):
    def read(instance, first, second):
        path = tmp_path / "own.td"
        path.write_text(f"s td 2 2 3\nb 1 {first}\nb 2 {second}\n1 2\n", encoding="utf-8")
        return [sorted(bag) for bag in read_decomposition(path, instance).bags]

    return read


@pytest.mark.parametrize(
    "bags", [('Köln "Bad Ems"', '"Bad Ems" Aue'), ("n0 n1", "n1 Aue"), ("1 2", "2 3")]
)
def test_a_td_file_by_names_ids_or_numbers(bags, bags_of, tmp_path, caplog):
    instance = path_with(["Köln", "Bad Ems", "Aue"]).with_terminals(["n0", "n2"])
    assert bags_of(instance, *bags) == [[0, 1], [1, 2]]
    assert solve(instance, preset="rank", decomposition=tmp_path / "own.td").bags == 2
    assert not caplog.text


@pytest.mark.parametrize(
    ("table", "bags", "expected", "said"),
    [
        ("0 1\n1 2\n", ("0 1", "1 2"), [[0, 1], [1, 2]], ""),  # 0 can only be a name
        ("u v\n2 1\n1 3\n", ("1 2", "2 3"), [[0, 1], [1, 2]], ""),  # valid only as numbers
        ("u v\n2 1\n1 3\n", ("2 1", "1 3"), [[0, 1], [1, 2]], "taken as names"),
        ("u v\n3 2\n2 1\n", ("1 2", "2 3"), [[0, 1], [1, 2]], "taken to count"),  # valid as both
        ("u v\n3 2\n2 1\n", ('"1" "2"', '"2" "3"'), [[1, 2], [0, 1]], ""),
    ],
)
def test_numbers_that_could_be_names(table, bags, expected, said, bags_of, caplog):
    assert bags_of(read_text(table), *bags) == expected
    assert said in caplog.text and bool(said) == bool(caplog.text)


@pytest.mark.parametrize(
    ("table", "bags", "message"),
    [
        ("a b\nb c\n", ("a b", "b z"), "line 3: the graph has no vertex 'z'"),
        ("a b\nb c\n", ("a b", "b 3"), "line 3: .* either names or numbers"),
        ("a b\nb c\n", ("1 2", "2 4"), "line 3: vertex 4 is out of range"),
        ("u v\n2 1\n1 3\n", ("1 3", "2"), "If its numbers count .* If they are"),
    ],
)
def test_a_fault_in_a_td_file_with_names(table, bags, message, bags_of):
    with pytest.raises(solver.InputError, match=message):
        bags_of(read_text(table), *bags)

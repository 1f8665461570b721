import itertools

import networkx as nx
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from explorer.layout.graphs import spring_layout
from explorer.layout.trees import tidy_layout
from solver.graph.instance import InstanceData
from tests.graphs import grid, problems


@given(st.lists(st.integers(0, 10**6), max_size=60), st.booleans())
def test_a_tidy_tree_is_layered_centred_and_apart(choices, bracket):
    parent = [-1] + [choice % (node + 1) for node, choice in enumerate(choices)]
    widths = np.array([1.0 + node % 3 for node in range(len(parent))])
    layout = tidy_layout(parent, reversed(range(len(parent))), widths, bracket)
    (x, y), widths = layout.points.T, widths / widths.max()
    for node in range(len(parent)):
        children = [child for child, above in enumerate(parent) if above == node]
        assert all(y[child] == y[node] + 1 for child in children)
        assert not children or np.isclose(x[node], (x[children].min() + x[children].max()) / 2)
    assert (layout.room >= widths - 1e-9).all()
    for a, b in itertools.combinations(range(len(parent)), 2):
        assert y[a] != y[b] or abs(x[a] - x[b]) >= (layout.room[a] + layout.room[b]) / 2 - 1e-9


@given(problems(12))
def test_any_graph_gets_distinct_finite_points(problem):
    points = spring_layout(InstanceData.from_networkx(*problem).graph)
    assert np.isfinite(points).all()
    assert len(np.unique(points.round(3), axis=0)) == len(points)


def test_a_large_grid_is_untangled_the_same_way_each_time():
    graph = grid(40, 60).graph
    points = spring_layout(graph)
    assert (points == spring_layout(graph)).all()
    z = (points @ [1, 1j]).reshape(40, 60)
    turns = ((z[1:, :-1] - z[:-1, :-1]).conj() * (z[:-1, 1:] - z[:-1, :-1])).imag
    assert (turns > 0).all() or (turns < 0).all()


def test_a_graph_without_vertices():
    assert spring_layout(InstanceData.from_networkx(nx.Graph(), []).graph).shape == (0, 2)

"""Write the instances in `samples/`. Every random choice is seeded."""

from dataclasses import replace
from pathlib import Path

import networkx as nx

from explorer.documents.document import Document
from explorer.documents.generators import grid, instance_of, partial_k_tree, rectilinear
from explorer.documents.workspace import Workspace
from explorer.documents.workspace_writer import workspace_text
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.weights import weights_from
from solver.problems.registry import BUILT_IN

SAMPLES = Path(__file__).parents[1] / "samples"


def lettered(places, edges, terminals):
    """`places` is a picture, with each vertex's letter where it is to be drawn."""
    graph = nx.MultiGraph()
    found = {
        letter: (column, -2 * row)
        for row, line in enumerate(places.splitlines())
        for column, letter in enumerate(line)
        if letter.isalpha()
    }
    for letter, position in sorted(found.items()):
        graph.add_node(letter, position=position, terminal=letter in terminals)
    for edge in edges.split():
        graph.add_edge(edge[0], edge[1], weight=int(edge[2:]))
    return graph


def first_steps():
    places = """
    a       b       c


f       d       e


    g       h       i

                j
"""
    edges = "ab2 ad4 bc2 bd3 be1 ce5 de6 df5 dg3 eh2 ei4 fg1 gh3 hj3 ij1"
    return lettered(places, edges, "acfj")


def ladder():
    places = """
a    c    e    g    i    k


b    d    f    h    j    l
"""
    edges = "ab3 cd1 ef4 gh1 ij5 kl2 ac2 ce6 eg2 gi3 ik1 bd4 df2 fh5 hj2 jl4"
    return lettered(places, edges, "afil")


def two_hubs():
    places = """
          a


c   d   e   f   g   h


          b

      i       j
"""
    edges = "ac2 ad4 ae1 af5 ag3 ah6 bc5 bd1 be4 bf2 bg4 bh2 bi1 bj3 ij1"
    return lettered(places, edges, "cdfgj")


def finished_early():
    places = """
     a         f         j

b       d   e     h   i

     c         g         k
"""
    edges = "ab5 bc5 ad2 bd4 cd2 de1 ef2 eg3 fh2 gh1 hi2 ij3 ik1 jk2"
    return lettered(places, edges, "abc")


def free_edges():
    places = """
a       b       c


    d       e


f       g       h

    i       j
"""
    edges = "ab4 ab2 bc3 ad3 bd0 be0 de0 ce5 df4 dg2 eg3 eh4 fi1 gi2 gj0 hj3 hj1"
    return lettered(places, edges, "acfh")


def heavy_hubs():
    """The largest independent set is a, c, e, g and i, but the heaviest is b, f and h."""
    places = """
a       b       c


    d       e


f       g       h

        i
"""
    edges = "ab1 bc1 ad1 bd1 be1 de1 df1 dg1 eh1 fg1 gh1 fi1 hi1"
    weights = {"a": 2, "b": 6, "c": 1, "d": 4, "e": 3, "f": 4, "g": 3, "h": 5, "i": 2}
    instance = instance_of(lettered(places, edges, terminals=""), "heavy-hubs")
    vertex_weights = weights_from([weights[name] for name in instance.graph.names])
    graph = replace(instance.graph, vertex_weights=vertex_weights)
    return replace(instance, graph=graph, lacks_terminals=True)


def write_as_workspace(instance, problem):
    """STP has no place for the weights of vertices, and a workspace has."""
    workspace = Workspace(
        Document("", instance, instance.coordinates * [1, -1]),
        options=BUILT_IN[problem].table.resolve("classic"),
        original=None,
        root_vertices=None,
        step=0,
        runs=[],
        baseline=None,
        own=(),
        problem=problem,
    )
    (SAMPLES / f"{instance.name}.bagwise").write_text(workspace_text(workspace), newline="\n")


def main():
    graphs = {
        "first-steps": first_steps(),
        "ladder": ladder(),
        "two-hubs": two_hubs(),
        "finished-early": finished_early(),
        "free-edges": free_edges(),
        "grid": grid(6, 6, terminals=6, seed=1),
        "tangle": partial_k_tree(120, k=7, terminals=20, seed=1),
        "circuit": rectilinear(90, width=70, height=50, seed=1),
        "motherboard": rectilinear(470, width=250, height=120, seed=3),
    }
    for name, graph in graphs.items():
        (SAMPLES / f"{name}.stp").write_text(
            "\n".join(stp_lines(instance_of(graph, name))) + "\n", newline="\n"
        )
    write_as_workspace(heavy_hubs(), "independent-set")


if __name__ == "__main__":
    main()

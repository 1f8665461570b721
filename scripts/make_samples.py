"""Write the instances in `samples/`. Every random choice is seeded."""

import itertools
import random
from pathlib import Path

import networkx as nx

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


def with_weights_and_terminals(graph, terminals, seed):
    chance = random.Random(seed)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randint(1, 9)
    chosen = set(chance.sample(sorted(graph), terminals))
    nx.set_node_attributes(graph, {vertex: vertex in chosen for vertex in graph}, "terminal")
    return graph


def grid(side, terminals, seed):
    graph = nx.grid_2d_graph(side, side)
    nx.set_node_attributes(graph, {(y, x): (x, -y) for y, x in graph}, "position")
    return with_weights_and_terminals(graph, terminals, seed)


def partial_k_tree(vertices, k, terminals, seed):
    chance = random.Random(seed)
    graph, cliques = nx.empty_graph(k), [list(range(k))]
    nx.add_cycle(graph, range(k))
    for vertex in range(k, vertices):
        clique = chance.choice(cliques[-3 * k :] if chance.random() < 0.75 else cliques)
        graph.add_edges_from((vertex, other) for other in chance.sample(clique, 2 + vertex % 2))
        cliques += [[*rest, vertex] for rest in itertools.combinations(clique, k - 1)]
    return with_weights_and_terminals(graph, terminals, seed)


def rectilinear(terminals, width, height, seed):
    """Neighbouring terminals linked by L-shaped wires; corners and crossings are vertices."""
    chance = random.Random(seed)
    pins = chance.sample(sorted(itertools.product(range(width), range(height))), terminals)

    def distance(p, q):
        return abs(p[0] - q[0]) + abs(p[1] - q[1])

    wires = nx.Graph()
    for p in pins:
        near = sorted(pins, key=lambda q: distance(p, q))[1:12]
        for q in near:
            if p < q and all(max(distance(p, r), distance(q, r)) >= distance(p, q) for r in near):
                corner = chance.choice([(p[0], q[1]), (q[0], p[1])])
                for start, end in ((p, corner), (corner, q)):
                    (x0, y0), (x1, y1) = sorted([start, end])
                    nx.add_path(wires, itertools.product(range(x0, x1 + 1), range(y0, y1 + 1)))
    for point in sorted(set(wires) - set(pins)):
        if wires.degree(point) == 2:
            p, q = wires[point]
            if p[0] == q[0] or p[1] == q[1]:
                wires.remove_node(point)
                wires.add_edge(p, q)
    graph = nx.Graph()
    for point in sorted(max(nx.connected_components(wires), key=len)):
        graph.add_node(point, position=point, terminal=point in pins)
    graph.add_edges_from((p, q, {"weight": distance(p, q)}) for p, q in wires.edges if p in graph)
    return graph


def stp_lines(name, graph):
    number = {vertex: index for index, vertex in enumerate(graph, start=1)}
    terminals = [vertex for vertex, terminal in graph.nodes(data="terminal") if terminal]
    edges = [f"E {number[u]} {number[v]} {weight}" for u, v, weight in graph.edges(data="weight")]
    sections = {
        "Comment": [f'Name "{name}"', 'Creator "Bagwise, scripts/make_samples.py"'],
        "Graph": [f"Nodes {len(graph)}", f"Edges {len(edges)}", *edges],
        "Terminals": [f"Terminals {len(terminals)}", *(f"T {number[t]}" for t in terminals)],
        "Coordinates": [f"DD {number[v]} {p[0]} {p[1]}" for v, p in graph.nodes("position") if p],
        "Names": [f"N {number[vertex]} {vertex}" for vertex in graph if isinstance(vertex, str)],
    }
    yield "33D32945 STP File, STP Format Version 1.0"
    for title, lines in sections.items():
        if lines:
            yield from ["", f"SECTION {title}", *lines, "END"]
    yield from ["", "EOF", ""]


def main():
    graphs = {
        "first-steps": first_steps(),
        "ladder": ladder(),
        "two-hubs": two_hubs(),
        "finished-early": finished_early(),
        "free-edges": free_edges(),
        "grid": grid(6, terminals=6, seed=1),
        "tangle": partial_k_tree(120, k=7, terminals=20, seed=1),
        "circuit": rectilinear(90, width=70, height=50, seed=1),
        "motherboard": rectilinear(470, width=250, height=120, seed=3),
    }
    for name, graph in graphs.items():
        (SAMPLES / f"{name}.stp").write_text("\n".join(stp_lines(name, graph)), newline="\n")


if __name__ == "__main__":
    main()

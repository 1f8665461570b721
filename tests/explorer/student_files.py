"""Problems' files as students write them, mistakes and all."""

from pathlib import Path

COVER = """
import itertools, os, solver

class Cover(solver.VertexProblem):
    goal = "min"

    def introduce(self, vertex):
        {introduce}
        return ["in", "out"]

    def edge(self, a, b, weight):
        if {allowed}:
            yield a, b, 0

    def forget(self, state, weight):
        yield {charge} if state == "in" else 0

    def value_of(self, graph, assignment):
        if all("in" in (assignment[u], assignment[v]) for u, v in graph.edges()):
            return sum({defined} for v, weight in graph.nodes("weight") if assignment[v] == "in")

{on_loading}
"""
SOUND = {
    "introduce": "pass",
    "allowed": '"in" in (a, b)',
    "charge": "weight",
    "defined": "weight",
    "on_loading": "",
}


def write_cover(name="cover.py", **changes):
    """Write vertex cover, with some of its lines changed."""
    Path(name).write_text(COVER.format(**SOUND | changes))

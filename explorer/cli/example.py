"""The smallest example of a failed check: as JSON and as a workspace."""

import itertools
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition
from explorer.documents.workspace import ENDING, Workspace
from explorer.documents.workspace_writer import workspace_text
from explorer.documents.writing import save_text
from explorer.layout import graphs
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Number
from solver.options import Options


class Example(NamedTuple):
    """A DP goes wrong on this instance, with its own bags, under these options."""

    instance: InstanceData
    options: Options

    @property
    def tree(self) -> TreeDecomposition:
        assert self.instance.decomposition is not None
        return self.instance.decomposition


def example_json(example: Example) -> dict[str, object]:
    """Describe the example by the names of its vertices. Bags are numbered from 1."""
    graph = example.instance.graph
    names = graph.names
    return {
        "vertices": [
            [name, _plain(graph.weight_of_vertex(vertex))] for vertex, name in enumerate(names)
        ],
        "edges": [
            [names[u], names[v], _plain(graph.weight_of_edge(edge))]
            for edge, (u, v) in enumerate(graph.ends.tolist())
        ],
        "bags": [[names[vertex] for vertex in bag] for bag in example.tree.bags],
        "links": [[int(a) + 1, int(b) + 1] for a, b in example.tree.links],
        "root": example.options["root"],
        "options": dict(example.options),
    }


def save_example(example: Example, problem: str, stem: str, chosen_path: Path | None) -> Path:
    """Save the example as a workspace of that problem, and return where it is.

    Unless the user has chosen a path, it goes into the current folder and replaces no file.
    """
    folder = Path() if chosen_path is None else chosen_path.parent
    text = workspace_text(_workspace_of(example, problem), folder)
    path = chosen_path or _harmless_path(f"{stem}-example", text)
    save_text(path, text)
    return path


def _workspace_of(example: Example, problem: str) -> Workspace:
    instance = example.instance
    return Workspace(
        document=Document("", instance, graphs.positions(instance)),
        options=example.options,
        original=example.tree,
        root_vertices=None,
        step=0,
        runs=[],
        baseline=None,
        own=(OwnDecomposition("given", "given", example.tree, instance.graph.vertex_count),),
        problem=problem,
    )


def _harmless_path(stem: str, text: str) -> Path:
    """Return the first path that is free, or whose file already holds exactly this text."""
    path = Path(stem + ENDING)
    numbers = itertools.count(2)
    while (path.exists() or path.is_symlink()) and not _holds(path, text):
        path = Path(f"{stem}-{next(numbers)}{ENDING}")
    return path


def _holds(path: Path, text: str) -> bool:
    with suppress(OSError):
        return path.is_file() and path.read_bytes() == text.encode()
    return False


def _plain(weight: Number) -> int | float:
    return weight if isinstance(weight, int) else float(weight)

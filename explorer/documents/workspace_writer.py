"""Writes a workspace as JSON. docs/workspaces.md describes the format."""

import json
import os
from pathlib import Path

from explorer.documents.own_decompositions import OwnDecomposition
from explorer.documents.past_runs import History, PastRun
from explorer.documents.workspace import FORMAT, VERSION, Workspace
from solver.dp.loading import split_name
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Weights, format_number
from solver.options import Options, Value
from solver.problems.registry import DEFAULT_DRIVER

Members = dict[str, object]


def workspace_text(workspace: Workspace, folder: Path | None = None) -> str:
    """Return the file's content, with one member on each line.

    If `folder` says where the file goes, the path of a problem's file is written relative to it.
    """
    members = _Writer(workspace, folder).members()
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in members.items()]
    return "{\n" + ",\n".join(lines) + "\n}\n"


class _Writer:
    def __init__(self, workspace: Workspace, folder: Path | None) -> None:
        self._workspace = workspace
        self._folder = folder
        self._tree_numbers: dict[TreeDecomposition, int] = {}

    def members(self) -> Members:
        """Use version 1 while it can say everything, so that an older Bagwise opens the file."""
        workspace = self._workspace
        has_vertex_weights = workspace.document.graph.vertex_weights is not None
        is_version_1 = workspace.problem == DEFAULT_DRIVER.name and not has_vertex_weights
        members: Members = {"format": FORMAT, "version": 1 if is_version_1 else VERSION}
        members |= self._graph()
        if not is_version_1:
            members |= self._added_in_version_2()
        members |= self._work()
        if workspace.other_runs:
            members["other_runs"] = [
                {"problem": self._problem(name), **self._history(history)}
                for name, history in workspace.other_runs.items()
            ]
        members["decompositions"] = [
            {"bags": tree.bags, "links": tree.links} for tree in self._tree_numbers
        ]
        return members

    def _graph(self) -> Members:
        document = self._workspace.document
        graph = document.graph
        weighted_ends = zip(graph.ends.tolist(), _texts(graph.weights), strict=True)
        return {
            "name": document.instance.name,
            "vertices": list(graph.names),
            "ids": document.instance.aliases,
            "positions": document.positions.tolist(),
            "terminals": graph.terminals,
            "edges": [[u, v, weight] for (u, v), weight in weighted_ends],
            "keys": graph.keys,
        }

    def _added_in_version_2(self) -> Members:
        instance = self._workspace.document.instance
        weights = instance.graph.vertex_weights
        return {
            "terminals": None if instance.lacks_terminals else instance.graph.terminals,
            "vertex_weights": None if weights is None else _texts(weights),
            "problem": self._problem(self._workspace.problem),
        }

    def _problem(self, name: str) -> object:
        parts = split_name(name)
        if parts is None:
            return name
        path, class_name = parts
        return {"file": _seen_from(self._folder, path).as_posix(), "class": class_name or None}

    def _work(self) -> Members:
        workspace = self._workspace
        return {
            "given": self._tree(self._given()),
            "options": self._options(workspace.options),
            "decomposition": self._tree(workspace.original),
            "root": workspace.root_vertices,
            "step": workspace.step,
            **self._history(History(workspace.runs, workspace.baseline)),
            "own": [self._own(own) for own in workspace.own],
        }

    def _given(self) -> TreeDecomposition | None:
        """Return the decomposition that came with the graph's file, if the edits have spared it."""
        document = self._workspace.document
        for own in self._workspace.own:
            if own.value == "given" and not own.fault:
                return own.tree_for(document.graph)
        return document.instance.decomposition

    def _history(self, history: History) -> Members:
        runs, baseline = history
        return {
            "runs": [self._run(run) for run in runs],
            "baseline": None if baseline is None else runs.index(baseline),
        }

    def _run(self, run: PastRun) -> Members:
        return {
            "options": self._options(run.options),
            "decomposition": self._tree(run.original),
            "restructured": self._tree(run.decomposition),
            "root": run.root,
            "value": run.value,
            **run.totals._asdict(),
            "by_bag": run.by_bag.tolist(),
        }

    def _own(self, own: OwnDecomposition) -> Members:
        return {
            "option": self._option(own.value),
            "decomposition": self._tree(own.tree),
            "vertices": own.vertex_count,
            "root": None if own.root is None else own.root.choice,
            "root_vertices": None if own.root is None else own.root.vertices,
        }

    def _tree(self, tree: TreeDecomposition | None) -> int | None:
        """Return the tree's place in `decompositions`. Equal trees are written only once."""
        if tree is None:
            return None
        return self._tree_numbers.setdefault(tree, len(self._tree_numbers))

    def _options(self, options: Options) -> Members:
        return {name: self._option(value) for name, value in options.items()}

    def _option(self, value: Value) -> object:
        """A `.td` file is saved by the name that it has in the list, which no other one has."""
        if not isinstance(value, Path):
            return value
        for own in self._workspace.own:
            if own.value == value:
                return {"file": own.name}
        return {"file": value.name}


def _texts(weights: Weights) -> list[str]:
    """Write weights as text, because a JSON number would not keep a decimal exact."""
    return [format_number(weights.number(units)) for units in weights.units.tolist()]


def _seen_from(folder: Path | None, path: Path) -> Path:
    """Return the way from the folder to the file, so that the two can be moved together."""
    if folder is None:
        return path
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve()))
    except ValueError:  # Windows has no way from one drive to another
        return path

"""A saved workspace: the graph and everything that was done with it, as versioned JSON."""

import json
import math
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition, Root
from explorer.documents.past_runs import PastRun, Totals
from solver.decomposition.choose import is_users
from solver.decomposition.validate import decomposition_fault
from solver.errors import InputError
from solver.graph.formats.text import check_nesting, located, quoted
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import format_number
from solver.options import Options, Value, checked_value
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.options import OPTIONS, conflicts, resolve

ENDING = ".bagwise"
FORMAT, VERSION = "bagwise-workspace", 1


@dataclass(frozen=True, eq=False)
class Workspace:
    document: Document
    options: Options
    original: TreeDecomposition | None  # the decomposition itself, before restructuring
    root_vertices: tuple[int, ...] | None
    step: int
    runs: list[PastRun]
    baseline: PastRun | None
    own: tuple[OwnDecomposition, ...]
    # A built-in problem's name, or `PATH.py` or `PATH.py:Class`. Such a file has not been run.
    problem: str = DEFAULT_DRIVER.name

    def overridden(self, overrides: Options) -> "Workspace":
        options = {**self.options, **overrides}
        options |= {name: OPTIONS[name].values[0] for name in conflicts(options)}
        is_unreduced_now = options["reductions"] == "none" != self.options["reductions"]
        original = None if "decomposition" in overrides or is_unreduced_now else self.original
        root = None if "root" in overrides else self.root_vertices
        return replace(self, options=options, original=original, root_vertices=root)


def is_workspace(data: bytes) -> bool:
    return FORMAT.encode() in data[:200]


def workspace_text(workspace: Workspace) -> str:
    document, trees = workspace.document, dict[TreeDecomposition, int]()
    graph = document.graph

    def tree(decomposition: TreeDecomposition | None) -> int | None:
        return None if decomposition is None else trees.setdefault(decomposition, len(trees))

    def option(value: Value) -> object:
        """A file is saved by the name that it has in the list, which no other one has."""
        if not isinstance(value, Path):
            return value
        return {"file": next((own.name for own in workspace.own if own.value == value), value.name)}

    def options(values: Options) -> dict[str, object]:
        return {name: option(value) for name, value in values.items()}

    weights = (format_number(graph.weights.number(units)) for units in graph.weights.units.tolist())
    members = {
        "format": FORMAT,
        "version": VERSION,
        "name": document.instance.name,
        "vertices": list(graph.names),
        "ids": document.instance.aliases,
        "positions": document.positions.tolist(),
        "terminals": graph.terminals,
        "edges": [[*ends, w] for ends, w in zip(graph.ends.tolist(), weights, strict=True)],
        "keys": graph.keys,
        "given": tree(_given(workspace)),
        "options": options(workspace.options),
        "decomposition": tree(workspace.original),
        "root": workspace.root_vertices,
        "step": workspace.step,
        "runs": [
            {
                "options": options(run.options),
                "decomposition": tree(run.original),
                "restructured": tree(run.decomposition),
                "root": run.root,
                "value": run.value,
                **run.totals._asdict(),
                "by_bag": run.by_bag.tolist(),
            }
            for run in workspace.runs
        ],
        "baseline": workspace.baseline and workspace.runs.index(workspace.baseline),
        "own": [
            {
                "option": option(own.value),
                "decomposition": tree(own.tree),
                "vertices": own.vertex_count,
                "root": own.root and own.root.choice,
                "root_vertices": own.root and own.root.vertices,
            }
            for own in workspace.own
        ],
        "decompositions": [{"bags": tree.bags, "links": tree.links} for tree in trees],
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in members.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _given(workspace: Workspace) -> TreeDecomposition | None:
    """Return the decomposition that came with the instance's file, if the edits have spared it."""
    for own in workspace.own:
        if own.value == "given" and not own.fault:
            return own.tree_for(workspace.document.graph)
    return workspace.document.instance.decomposition


def parse_workspace(data: bytes, source: str) -> Workspace:
    with located(source):
        check_nesting(data.decode("latin-1"))
        try:
            members = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"the workspace is damaged: it is not valid JSON ({error})") from None
        whole = _Part(members, "")
        if not isinstance(members, dict) or members.get("format") != FORMAT:
            raise InputError("this is not a Bagwise workspace")
        if (version := whole["version"].whole(2**31)) > VERSION:
            raise InputError(
                f"this workspace has format version {version}, and this Bagwise reads up to "
                f"{VERSION}; update Bagwise to open it"
            )
        return _workspace(whole, source)


class _Part:
    """A value of the JSON that knows where it is, to say so if it is not what it should be."""

    def __init__(self, value: Any, path: str) -> None:
        self.value, self._path = value, path

    def damaged(self, problem: str) -> InputError:
        return InputError(f"the workspace is damaged: {self._path.lstrip('.') or 'it'} {problem}")

    def of(self, *kinds: type) -> Any:
        if type(self.value) not in kinds:
            raise self.damaged(f"should not be {quoted(json.dumps(self.value))}")
        if isinstance(self.value, str) and any("\ud800" <= c <= "\udfff" for c in self.value):
            raise self.damaged("is not valid text")
        return self.value

    def __getitem__(self, key: str) -> "_Part":
        if key not in self.of(dict):
            raise self.damaged(f"lacks {key!r}")
        return _Part(self.value[key], f"{self._path}.{key}")

    def optional(self, key: str) -> "_Part | None":
        return None if self.of(dict).get(key) is None else self[key]

    def items(self, count: int | None = None) -> list["_Part"]:
        if count not in (None, len(self.of(list))):
            raise self.damaged(f"should have {count} entries")
        return [_Part(item, f"{self._path}[{n}]") for n, item in enumerate(self.value)]

    def whole(self, below: int) -> int:
        if not 0 <= self.of(int) < below:
            raise self.damaged("is out of range")
        return self.value

    def real(self) -> float:
        if not -1e100 < self.of(int, float) < 1e100 or math.isnan(self.value):
            raise self.damaged("is out of range")
        return float(self.value)

    def one_of(self, choices: list[Any]) -> Any:
        return None if self.value is None else choices[self.whole(len(choices))]


def _workspace(whole: _Part, source: str) -> Workspace:
    graph = _graph(whole)
    count = graph.vertex_count
    points = [[x.real() for x in point.items(2)] for point in whole["positions"].items(count)]
    parts = whole["decompositions"].items()
    trees = [_tree(part) for part in parts]
    given = whole["given"].one_of(trees)
    runs = [_run(part, number, trees) for number, part in enumerate(whole["runs"].items(), start=1)]
    original = whole["decomposition"].one_of(trees)
    for part, tree in zip(parts, trees, strict=True):
        # One of a reduced graph is checked against that graph, when it is used.
        uses = [
            (original, _options(whole["options"])),
            *((run.original, run.options) for run in runs),
        ]
        is_used = any(tree is own and options["reductions"] == "none" for own, options in uses)
        if is_used and (fault := decomposition_fault(graph, tree)):
            raise part.damaged(f"is not valid: {fault}")
    ids = _ids(whole, graph)
    instance = InstanceData(
        graph,
        whole["name"].of(str),
        decomposition=given,
        aliases=ids,
        aliases_are_ids=ids is not None,
    )
    workspace = Workspace(
        Document(source, instance, np.array(points).reshape(-1, 2)),
        _options(whole["options"]),
        original,
        _vertices(whole["root"], count),
        whole["step"].whole(2**31),
        runs,
        whole["baseline"].one_of(runs),
        own=(),
    )
    if listed := whole.optional("own"):
        own = tuple(_own(part, graph, trees) for part in listed.items())
    else:
        own = _own_in_earlier_file(workspace)
    return replace(workspace, own=own)


def _vertices(part: _Part, count: int) -> tuple[int, ...] | None:
    return None if part.value is None else tuple(vertex.whole(count) for vertex in part.items())


def _ids(whole: _Part, graph: Graph) -> tuple[int | str, ...] | None:
    part = whole.optional("ids")
    if part is None:
        return None
    ids = tuple(entry.of(int, str) for entry in part.items(graph.vertex_count))
    vertex_of = {str(name): vertex for vertex, name in enumerate(graph.names)}
    for vertex, own_id in enumerate(ids):
        if vertex_of.setdefault(str(own_id), vertex) != vertex:
            raise part.damaged("has an id that stands for two vertices")
    return ids


def _own(part: _Part, graph: Graph, trees: list[TreeDecomposition]) -> OwnDecomposition:
    value: Value = "given"
    name = "given"
    if part["option"].value != "given":
        name = part["option"]["file"].of(str)
        value = Path(name)
    root = None
    if part["root"].value is not None:
        try:
            choice = checked_value(OPTIONS["root"], part["root"].value)
        except InputError:
            raise part["root"].damaged("is not a root") from None
        root = Root(choice, _vertices(part["root_vertices"], graph.vertex_count))
    tree = trees[part["decomposition"].whole(len(trees))]
    vertex_count = part["vertices"].whole(graph.vertex_count + 1)
    return OwnDecomposition(value, name, tree, vertex_count, root).checked(graph)


def _own_in_earlier_file(workspace: Workspace) -> tuple[OwnDecomposition, ...]:
    """A file without the key `own` has the user's decompositions only where they were used."""
    graph = workspace.document.graph
    found: dict[Value, tuple[TreeDecomposition | None, Root | None]] = {}
    for run in workspace.runs:
        if run.options["reductions"] == "none":
            root = Root(run.options["root"], run.decomposition.bags[run.root])
            found[run.options["decomposition"]] = run.original, root
    found["given"] = workspace.document.instance.decomposition, None
    if workspace.options["reductions"] == "none" and workspace.original is not None:
        root = Root(workspace.options["root"], workspace.root_vertices)
        found[workspace.options["decomposition"]] = workspace.original, root
    return tuple(
        OwnDecomposition(value, str(value), tree, graph.vertex_count, root).checked(graph)
        for value, (tree, root) in found.items()
        if is_users(value) and tree is not None
    )


def _graph(whole: _Part) -> Graph:
    names = tuple(name.of(int, str) for name in whole["vertices"].items())
    if len(set(map(str, names))) < len(names):
        raise whole["vertices"].damaged("has a name twice")
    is_terminal = np.zeros(len(names), dtype=np.bool_)
    is_terminal[[terminal.whole(len(names)) for terminal in whole["terminals"].items()]] = True
    edges = [edge.items(3) for edge in whole["edges"].items()]
    ends = np.array(
        [[u.whole(len(names)), v.whole(len(names))] for u, v, _ in edges], dtype=np.int32
    )
    keys = whole.value.get("keys") and tuple(
        k.of(int, str) for k in whole["keys"].items(len(edges))
    )
    column = WeightColumn()
    for *_, weight in edges:
        text = weight.of(str)
        try:
            column.add(text)
        except ValueError:
            raise weight.damaged("is not a weight") from None
    return Graph(names, ends.reshape(-1, 2), column.weights(), is_terminal, keys or None)


def _tree(part: _Part) -> TreeDecomposition:
    # A decomposition that came with a file is kept even if it does not fit, so allow any vertex.
    bags = [{vertex.whole(2**62) for vertex in bag.items()} for bag in part["bags"].items()]
    links = [[end.whole(len(bags)) for end in link.items(2)] for link in part["links"].items()]
    return TreeDecomposition.of(bags, links)


def _options(part: _Part) -> Options:
    """An option that is newer than the file takes its plain value."""
    values, file = dict(part.of(dict)), None
    if isinstance(values.get("decomposition"), dict):
        file, values["decomposition"] = Path(part["decomposition"]["file"].of(str)), "given"
    try:
        if unknown := values.keys() - OPTIONS.keys():
            raise InputError(f"{min(unknown)!r} is unknown, and may need a newer Bagwise")
        options = resolve("classic", values)
    except InputError as error:
        raise part.damaged(f"cannot be used: {error}") from None
    return {**options, "decomposition": file} if file else options


def _run(part: _Part, number: int, trees: list[TreeDecomposition]) -> PastRun:
    original, shaped = (
        trees[part[key].whole(len(trees))] for key in ("decomposition", "restructured")
    )
    by_bag = [
        [n.whole(2**63) for n in row.items(3)] for row in part["by_bag"].items(len(shaped.bags))
    ]
    totals = Totals(
        part["pairs"].whole(2**63), part["rows"].whole(2**63), abs(part["seconds"].real())
    )
    root, value = part["root"].whole(len(shaped.bags)), part["value"].of(str, type(None))
    return PastRun(
        number,
        _options(part["options"]),
        original,
        shaped,
        root,
        value,
        totals,
        np.array(by_bag, dtype=np.int64),
    )

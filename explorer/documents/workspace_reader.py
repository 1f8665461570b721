"""Reads a workspace of any format version. This never runs the file of a problem."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.documents.json_part import Part
from explorer.documents.own_decompositions import OwnDecomposition, Root
from explorer.documents.past_runs import History, PastRun, Totals
from explorer.documents.problem_names import driver_without_running, file_name, identity_of
from explorer.documents.workspace import FORMAT, VERSION, Workspace, is_reduced
from solver.decomposition.choose import is_users
from solver.decomposition.options import DECOMPOSITION_TABLE
from solver.errors import InputError
from solver.graph.axioms import decomposition_fault
from solver.graph.formats.text import check_nesting, located, quoted
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Weights
from solver.options import PLAIN_PRESET, Options, OptionTable, Value, checked_value
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER

_INT32_END = 2**31
_INT64_END = 2**63
_ANY_VERTEX = 2**62


def parse_workspace(data: bytes, source: str) -> Workspace:
    """Read a workspace. The path of its problem's file is taken from the folder of `source`."""
    with located(source):
        check_nesting(data.decode("latin-1"))
        try:
            members = json.loads(data)
        except (ValueError, RecursionError) as error:
            raise InputError(f"the workspace is damaged: it is not valid JSON ({error})") from None
        if not isinstance(members, dict) or members.get("format") != FORMAT:
            raise InputError("this is not a Bagwise workspace")
        whole = Part(members)
        version = whole["version"].whole(_INT32_END)
        if version > VERSION:
            raise InputError(
                f"this workspace has format version {version}, and this Bagwise reads up to "
                f"{VERSION}; update Bagwise to open it"
            )
        problem = DEFAULT_DRIVER.name if version < 2 else _problem(whole["problem"], source)
        return _workspace(whole, source, problem)


def _problem(part: Part, source: str) -> str:
    """Return a built-in problem's name, or the full path of a file and perhaps a class."""
    if isinstance(part.of(str, dict), str):
        if part.value not in BUILT_IN:
            raise InputError(
                f"the problem {quoted(part.value)} is unknown, and may need a newer Bagwise"
            )
        return part.value
    file = part["file"].of(str)
    # The user is shown this path when asked whether to run it, so nothing in it may be hidden.
    if not file.lower().endswith(".py") or not file.isprintable():
        raise part["file"].damaged("is not the path of a .py file")
    class_part = part.optional("class")
    class_name = "" if class_part is None else class_part.of(str)
    if class_name and not class_name.isidentifier():
        raise part["class"].damaged("is not the name of a class")
    folder = Path(source).resolve().parent
    return file_name(Path(os.path.normpath(folder / file)), class_name)


def _workspace(whole: Part, source: str, problem: str) -> Workspace:
    table = driver_without_running(problem).table
    graph = _graph(whole)
    positions = _positions(whole["positions"], graph.vertex_count)
    trees = [_tree(part) for part in whole["decompositions"].items()]
    ids = _ids(whole, graph)
    instance = InstanceData(
        graph,
        whole["name"].of(str),
        decomposition=whole["given"].entry_or_none(trees),
        lacks_terminals=whole["terminals"].value is None,
        aliases=ids,
        aliases_are_ids=ids is not None,
    )
    history = _history(whole, trees, table)
    workspace = Workspace(
        document=Document(source, instance, positions),
        options=_options(whole["options"], table),
        original=whole["decomposition"].entry_or_none(trees),
        root_vertices=_vertices(whole["root"], graph.vertex_count),
        step=whole["step"].whole(_INT32_END),
        runs=history.runs,
        baseline=history.baseline,
        own=(),
        problem=problem,
        other_runs=_other_runs(whole, trees, source),
    )
    _require_valid_trees(workspace, trees, whole["decompositions"].items())
    listed = whole.optional("own")
    if listed is None:
        return replace(workspace, own=_own_in_earlier_file(workspace))
    return replace(workspace, own=tuple(_own(part, graph, trees) for part in listed.items()))


# The graph


def _graph(whole: Part) -> Graph:
    names = tuple(name.of(int, str) for name in whole["vertices"].items())
    count = len(names)
    if len(set(map(str, names))) < count:
        raise whole["vertices"].damaged("has a name twice")
    is_terminal = np.zeros(count, dtype=np.bool_)
    is_terminal[list(_vertices(whole["terminals"], count) or ())] = True
    edges = [edge.items(3) for edge in whole["edges"].items()]
    ends = [[u.whole(count), v.whole(count)] for u, v, _ in edges]
    keys = None
    if whole.value.get("keys"):
        keys = tuple(key.of(int, str) for key in whole["keys"].items(len(edges)))
    vertex_weights = whole.optional("vertex_weights")
    return Graph(
        names,
        np.array(ends, dtype=np.int32).reshape(-1, 2),
        _weights([weight for _, _, weight in edges]),
        is_terminal,
        keys,
        None if vertex_weights is None else _weights(vertex_weights.items(count)),
    )


def _weights(parts: list[Part]) -> Weights:
    column = WeightColumn()
    for part in parts:
        text = part.of(str)
        try:
            column.add(text)
        except ValueError:
            raise part.damaged("is not a weight") from None
    return column.weights()


def _positions(part: Part, count: int) -> NDArray[np.float64]:
    points = [[number.real() for number in point.items(2)] for point in part.items(count)]
    return np.array(points).reshape(-1, 2)


def _vertices(part: Part, count: int) -> tuple[int, ...] | None:
    if part.value is None:
        return None
    return tuple(vertex.whole(count) for vertex in part.items())


def _ids(whole: Part, graph: Graph) -> tuple[int | str, ...] | None:
    part = whole.optional("ids")
    if part is None:
        return None
    ids = tuple(entry.of(int, str) for entry in part.items(graph.vertex_count))
    vertex_of = {str(name): vertex for vertex, name in enumerate(graph.names)}
    for vertex, own_id in enumerate(ids):
        if vertex_of.setdefault(str(own_id), vertex) != vertex:
            raise part.damaged("has an id that stands for two vertices")
    return ids


# Decompositions


def _tree(part: Part) -> TreeDecomposition:
    # A decomposition that came with a file is kept even if it does not fit, so allow any vertex.
    bags = [{vertex.whole(_ANY_VERTEX) for vertex in bag.items()} for bag in part["bags"].items()]
    links = [[end.whole(len(bags)) for end in link.items(2)] for link in part["links"].items()]
    return TreeDecomposition.of(bags, links)


def _require_valid_trees(
    workspace: Workspace, trees: list[TreeDecomposition], parts: list[Part]
) -> None:
    """Check each tree of the whole graph. One of a reduced graph is checked when it is used."""
    uses = [(workspace.original, workspace.options)]
    uses += [(run.original, run.options) for run in workspace.runs]
    for history in workspace.other_runs.values():
        uses += [(run.original, run.options) for run in history.runs]
    of_whole_graph = [tree for tree, options in uses if not is_reduced(options)]
    for part, tree in zip(parts, trees, strict=True):
        if any(tree is used for used in of_whole_graph):
            fault = decomposition_fault(workspace.document.graph, tree)
            if fault:
                raise part.damaged(f"is not valid: {fault}")


def _own(part: Part, graph: Graph, trees: list[TreeDecomposition]) -> OwnDecomposition:
    value: Value = "given"
    name = "given"
    if part["option"].value != "given":
        name = part["option"]["file"].of(str)
        value = Path(name)
    root = None
    if part["root"].value is not None:
        try:
            choice = checked_value(DECOMPOSITION_TABLE.options["root"], part["root"].value)
        except InputError:
            raise part["root"].damaged("is not a root") from None
        root = Root(choice, _vertices(part["root_vertices"], graph.vertex_count))
    tree = part["decomposition"].entry_of(trees)
    vertex_count = part["vertices"].whole(graph.vertex_count + 1)
    return OwnDecomposition(value, name, tree, vertex_count, root).checked(graph)


def _own_in_earlier_file(workspace: Workspace) -> tuple[OwnDecomposition, ...]:
    """A file without the key `own` has the user's decompositions only where they were used."""
    graph = workspace.document.graph
    found: dict[Value, tuple[TreeDecomposition | None, Root | None]] = {}
    for run in workspace.runs:
        if not is_reduced(run.options):
            root = Root(run.options["root"], run.decomposition.bags[run.root])
            found[run.options["decomposition"]] = (run.original, root)
    found["given"] = (workspace.document.instance.decomposition, None)
    if not is_reduced(workspace.options) and workspace.original is not None:
        root = Root(workspace.options["root"], workspace.root_vertices)
        found[workspace.options["decomposition"]] = (workspace.original, root)
    return tuple(
        OwnDecomposition(value, str(value), tree, graph.vertex_count, root).checked(graph)
        for value, (tree, root) in found.items()
        if is_users(value) and tree is not None
    )


# Options and runs


def _options(part: Part, table: OptionTable) -> Options:
    """An option that is newer than the file takes its plain value."""
    values = dict(part.of(dict))
    file = None
    if isinstance(values.get("decomposition"), dict):
        # The bags are in the workspace, so the file itself need not exist any more.
        file = Path(part["decomposition"]["file"].of(str))
        values["decomposition"] = "given"
    unknown = values.keys() - table.options.keys()
    try:
        if unknown:
            raise InputError(f"{min(unknown)!r} is unknown, and may need a newer Bagwise")
        options = table.resolve(PLAIN_PRESET, values)
    except InputError as error:
        raise part.damaged(f"cannot be used: {error}") from None
    return options if file is None else {**options, "decomposition": file}


def _history(part: Part, trees: list[TreeDecomposition], table: OptionTable) -> History:
    numbered = enumerate(part["runs"].items(), start=1)
    runs = [_run(entry, number, trees, table) for number, entry in numbered]
    return History(runs, part["baseline"].entry_or_none(runs))


def _other_runs(whole: Part, trees: list[TreeDecomposition], source: str) -> dict[str, History]:
    """Read the runs of the other problems, each with its own table of options."""
    listed = whole.optional("other_runs")
    if listed is None:
        return {}
    histories = {}
    for part in listed.items():
        driver = driver_without_running(_problem(part["problem"], source))
        histories[identity_of(driver)] = _history(part, trees, driver.table)
    return histories


def _run(part: Part, number: int, trees: list[TreeDecomposition], table: OptionTable) -> PastRun:
    original = part["decomposition"].entry_of(trees)
    restructured = part["restructured"].entry_of(trees)
    bag_count = len(restructured.bags)
    by_bag = [
        [figure.whole(_INT64_END) for figure in row.items(3)]
        for row in part["by_bag"].items(bag_count)
    ]
    totals = Totals(
        pairs=part["pairs"].whole(_INT64_END),
        rows=part["rows"].whole(_INT64_END),
        seconds=abs(part["seconds"].real()),
    )
    return PastRun(
        number=number,
        options=_options(part["options"], table),
        original=original,
        decomposition=restructured,
        root=part["root"].whole(bag_count),
        value=part["value"].of(str, type(None)),
        totals=totals,
        by_bag=np.array(by_bag, dtype=np.int64),
    )

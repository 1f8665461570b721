"""What the user can name as an instance: a file, standard input or a sample."""

import csv
import functools
import sys
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import resources
from pathlib import Path

from explorer.documents.problem_names import file_of
from explorer.documents.workspace import ENDING, Workspace, is_workspace
from explorer.documents.workspace_reader import parse_workspace
from solver.dp.driver import Driver
from solver.errors import InputError
from solver.graph import formats
from solver.graph.formats.choices import NO_CHOICES, NO_WEIGHT, Choices, OnPreview
from solver.graph.formats.text import located, read_bytes, read_stream
from solver.graph.instance import InstanceData
from solver.graph.weights import weights_from
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER

SAMPLE_PREFIX = "sample:"
STANDARD_INPUT = "-"
TEACHING_PRESET = "rank"  # of the default problem; its tables are those that a student would make


@dataclass(frozen=True)
class Sample:
    """A sample comes with Bagwise. The window starts it with its `preset` and its `options`."""

    name: str
    title: str
    about: str
    preset: str
    options: Mapping[str, object] = field(default_factory=dict)
    opening_join: int | None = None  # counted from 1; otherwise it opens at the largest
    problem: str = DEFAULT_DRIVER.name  # the built-in problem that it was made for
    ending: str = ".stp"  # of its file

    @property
    def source(self) -> str:
        return SAMPLE_PREFIX + self.name

    def problem_after(self, chosen: Driver) -> Driver:
        """Return the problem that the sample opens with, for a user who has chosen that one.

        A sample of the default problem is just a graph, on which the user's choice stays. Any
        other sample brings its problem along, but never displaces a file of the user's own.
        """
        if self.problem == DEFAULT_DRIVER.name or file_of(chosen):
            return chosen
        return BUILT_IN[self.problem]


@functools.cache
def samples() -> dict[str, Sample]:
    """Return the samples by their sources. The first one is what the window opens on."""
    index = tomllib.loads(_sample_file("index.toml").decode())
    listed = (Sample(name, **entry) for name, entry in index.items())
    return {sample.source: sample for sample in listed}


def first_sample() -> str:
    return next(iter(samples()))


def load(source: str, terminals: str | None = None, choices: Choices = NO_CHOICES) -> InstanceData:
    """Read a source, and return only its instance, even if it is a workspace."""
    loaded = load_whole(source, terminals, choices)
    return loaded.document.instance if isinstance(loaded, Workspace) else loaded


def load_whole(
    source: str,
    terminals: str | None = None,
    choices: Choices = NO_CHOICES,
    on_preview: OnPreview = None,
) -> InstanceData | Workspace:
    """Read a source. `terminals` is a comma-separated list that replaces the file's own.

    A workspace whose terminals or weights are replaced gives only its graph, because its runs
    are about another instance.
    """
    data, place = _bytes_and_place(source)
    return _parsed(source, data, place, terminals, choices, on_preview)


def load_with_problem(
    source: str, terminals: str | None, choices: Choices
) -> tuple[InstanceData, str]:
    """Read a source, and also return the name of the problem that it was made for."""
    data, place = _bytes_and_place(source)
    loaded = _parsed(source, data, place, terminals, choices, None)
    if isinstance(loaded, Workspace):
        return loaded.document.instance, loaded.problem
    if is_workspace(data):  # only its graph was taken
        return loaded, parse_workspace(data, place).problem
    return loaded, _problem_of_plain(source)


def problem_of(source: str) -> str:
    """Return the name of a source's problem, without reading a graph file or emptying a pipe.

    A file that cannot be read counts as a plain graph. Opening it will say what is wrong.
    """
    if source != STANDARD_INPUT and source not in samples():
        with suppress(InputError, OSError):
            data = read_bytes(Path(source)) if Path(source).is_file() else b""
            if is_workspace(data):
                return parse_workspace(data, source).problem
    return _problem_of_plain(source)


def _problem_of_plain(source: str) -> str:
    return samples()[source].problem if source in samples() else DEFAULT_DRIVER.name


def _parsed(
    source: str,
    data: bytes,
    place: str,
    terminals: str | None,
    choices: Choices,
    on_preview: OnPreview,
) -> InstanceData | Workspace:
    """A sample is never a workspace of the user's, even if it is stored as one."""
    if is_workspace(data) or source.endswith(ENDING):
        workspace = parse_workspace(data, place)
        if terminals is None and choices.weight is None and source not in samples():
            return workspace
        with located(place):
            instance = _instance_in(workspace, choices)
    else:
        instance = formats.parse(data, place, choices, on_preview)
        instance = replace(instance, name=formats.name_of(place.removeprefix(SAMPLE_PREFIX)))
    if terminals is None:
        return instance
    return instance.with_typed_terminals(_names_in(terminals))


def _names_in(listing: str) -> list[str]:
    """Split a list at its commas. A name that has a comma of its own can be quoted, as in CSV."""
    line = " ".join(listing.splitlines())
    cells = next(csv.reader([line], skipinitialspace=True), [])
    return [cell.strip() for cell in cells if cell.strip()]


def _bytes_and_place(source: str) -> tuple[bytes, str]:
    """Return the source's content, and what messages call it."""
    if source == STANDARD_INPUT:
        data = read_stream(sys.stdin.buffer) if sys.stdin else b""
        return data, "standard input"
    if source.startswith(SAMPLE_PREFIX):
        if source not in samples():
            raise InputError(f"there is no {source}; choose from {', '.join(samples())}")
        sample = samples()[source]
        return _sample_file(sample.name + sample.ending), source
    with located(source):
        return read_bytes(Path(source)), source


def _instance_in(workspace: Workspace, choices: Choices) -> InstanceData:
    """Take the graph out of a workspace. It keeps its drawing."""
    if choices.weight_name is not None:
        raise InputError(f"a workspace's weights have no name, so --weight can only be {NO_WEIGHT}")
    document = workspace.document
    graph = document.graph
    if choices.is_unweighted:
        graph = replace(graph, weights=weights_from([1] * graph.edge_count))
    coordinates = document.positions * [1, -1]  # on the screen, y grows downwards
    return replace(document.instance, graph=graph, coordinates=coordinates)


def _sample_file(name: str) -> bytes:
    return (resources.files("explorer.samples") / name).read_bytes()

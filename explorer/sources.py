"""What the user can name as an instance: a file, standard input or a sample."""

import csv
import functools
import sys
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from importlib import resources
from pathlib import Path

from explorer.workspace import ENDING, Workspace, is_workspace, parse_workspace
from solver import formats
from solver.errors import InputError
from solver.formats.choices import Choices, Columns, Preview, TableHead
from solver.formats.table_layout import Layout
from solver.formats.text import located, read_bytes, read_stream
from solver.instance import Instance

SAMPLE_PREFIX = "sample:"
STANDARD_INPUT = "-"


@dataclass(frozen=True)
class Sample:
    """`preset` and `options` are what the window starts it with."""

    name: str
    title: str
    about: str
    preset: str
    options: Mapping[str, object] = field(default_factory=dict)
    opening_join: int | None = None  # counted from 1; otherwise it opens at the largest

    @property
    def source(self) -> str:
        return SAMPLE_PREFIX + self.name


@functools.cache
def samples() -> dict[str, Sample]:
    """By source. The first one is what the window opens on."""
    index = tomllib.loads(_sample_file("index.toml").decode())
    listed = (Sample(name, **entry) for name, entry in index.items())
    return {sample.source: sample for sample in listed}


def first_sample() -> str:
    return next(iter(samples()))


def load(source: str, terminals: str | None = None, columns: Columns = None) -> Instance:
    loaded = load_whole(source, terminals, columns)
    return loaded.document.instance if isinstance(loaded, Workspace) else loaded


def load_whole(
    source: str,
    terminals: str | None = None,
    columns: Columns = None,
    on_table: Callable[[str, Layout], None] | None = None,
) -> Instance | Workspace:
    """`terminals` is a comma-separated list of names that replaces the file's own."""

    def on_preview(preview: Preview) -> None:
        if on_table is not None and isinstance(preview, TableHead):
            on_table(preview.head, preview.layout)

    if source == STANDARD_INPUT:
        data, place = read_stream(sys.stdin.buffer) if sys.stdin else b"", "standard input"
    elif source.startswith(SAMPLE_PREFIX):
        if source not in samples():
            raise InputError(f"there is no {source}; choose from {', '.join(samples())}")
        data, place = _sample_file(f"{samples()[source].name}.stp"), source
    else:
        with located(source):
            data, place = read_bytes(Path(source)), source
    if is_workspace(data) or source.endswith(ENDING):
        workspace = parse_workspace(data, place)
        if terminals is None:
            return workspace
        instance = replace(
            workspace.document.instance, _coordinates=workspace.document.positions * [1, -1]
        )
    else:
        instance = replace(
            formats.parse(data, place, Choices(columns), on_preview),
            name=formats.name_of(place.removeprefix(SAMPLE_PREFIX)),
        )
    if terminals is None:
        return instance
    listed = " ".join(terminals.splitlines())
    words = filter(None, map(str.strip, next(csv.reader([listed], skipinitialspace=True), [])))
    return instance._with_typed_terminals(words)


def _sample_file(name: str) -> bytes:
    return (resources.files("explorer.samples") / name).read_bytes()

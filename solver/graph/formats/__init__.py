"""Reading and writing files, one module for each format."""

import logging
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from solver.errors import InputError
from solver.graph.formats.choices import NO_CHOICES, NO_WEIGHT, Choices, Columns, OnPreview
from solver.graph.formats.recognition import MayBeTableError, kind_of
from solver.graph.formats.registry import READERS, Reader
from solver.graph.formats.table import refused_head
from solver.graph.formats.td import parse_td
from solver.graph.formats.text import (
    Lines,
    decoded,
    located,
    quoted,
    read_bytes,
    text_of,
    uncompressed,
)
from solver.graph.formats.unread import refuse_binary
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition

__all__ = ["Choices", "Columns", "name_of", "parse", "read", "read_decomposition"]


def read(
    path: str | os.PathLike[str],
    *,
    columns: Sequence[str | int] | None = None,
    weight: str | None = None,
    undirected: bool = False,
) -> InstanceData:
    """Read a file. `solver.read` describes the arguments."""
    path = Path(path)
    if not isinstance(weight, str | None):
        raise InputError(f"the weight must be a name or 'none', not {weight!r}")
    with located(str(path)):
        data = read_bytes(path)
    columns = columns.split(",") if isinstance(columns, str) else columns
    instance = parse(data, str(path), Choices(columns, weight, undirected))
    return replace(instance, name=name_of(path))


def name_of(path: str | Path) -> str:
    return uncompressed(Path(path)).stem


def parse(
    data: bytes, source: str, choices: Choices = NO_CHOICES, on_preview: OnPreview = None
) -> InstanceData:
    """Read the instance in `data`. `source` says in messages where it came from.

    `on_preview` is shown what there is to choose, before any refusal about weights or directions.
    """
    with located(source):
        refuse_binary(data)
        text, is_encoding_guessed = decoded(data)
        kind = _recognise(text, source, choices, on_preview)
        if kind != "table" and choices.columns is not None:
            raise InputError(f"only a table has columns, and this is {kind}")
        if choices.needs_weights:
            instance = READERS[kind](text, choices, on_preview)
        else:
            instance = _shape_of(READERS[kind], text, choices, on_preview)
    if is_encoding_guessed:
        _warn_of_guessed_letters(instance)
    return replace(instance, name=source)


def _recognise(text: str, source: str, choices: Choices, on_preview: OnPreview) -> str:
    """Tell the format. A file that may be a table is previewed as one before it is refused."""
    try:
        return kind_of(text, source, has_columns=choices.columns is not None)
    except MayBeTableError as error:
        if on_preview is not None:
            on_preview(refused_head(text, str(error)))
        raise


def _warn_of_guessed_letters(instance: InstanceData) -> None:
    """The encoding matters only if it shows in a vertex's name."""
    names = instance.with_readable_names().graph.names
    guessed = (name for name in names if isinstance(name, str) and not name.isascii())
    example = next(guessed, None)
    if example is not None:
        logging.getLogger("solver").warning(
            "the file is not in UTF-8, so it is read as Windows-1252, with names such as %s",
            quoted(example),
        )


def _shape_of(reader: Reader, text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    """Read a graph whatever its directions and weights are.

    Weights that can be read are kept, so that the edges are those that a solve would see.
    """
    choices = replace(choices, undirected=True)
    with suppress(InputError):
        return reader(text, choices, on_preview)
    return reader(text, replace(choices, weight=NO_WEIGHT), on_preview)


def read_decomposition(path: Path, instance: InstanceData | None = None) -> TreeDecomposition:
    """Read a `.td` file. Given the `instance`, the file may use the names of its vertices."""
    with located(str(path)):
        return parse_td(Lines(text_of(read_bytes(path))), instance)

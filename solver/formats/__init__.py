"""Reading and writing files, one module for each format. Private, except for `read`."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError
from solver.formats.dimacs import parse_dimacs
from solver.formats.stp import parse_stp
from solver.formats.table import parse_table, without_attributes
from solver.formats.table_layout import Layout, guess_layout, head_of
from solver.formats.td import parse_td
from solver.formats.text import COMPRESSED_ENDINGS, Lines, located, read_bytes, text_of
from solver.instance import Instance

Columns = Sequence[str | int] | Layout | None

_SIGNS = {
    "GraphML": r"\A\s*+<(\?xml|!--|!doctype|graphml)",
    "JSON": r'\A\s*+(\{\s*+["}]|\[\s*+[\[{])',
    "STP": (
        r"\A\s*+(33d32945|iso-10303)|^[ \t]*+(section[ "
        r"\t]++(graph|comment)[ \t]*+(#|$)|s td \d)"
    ),
    "DIMACS": r"\A(?:[ \t]*+(?:[c#%][^\n]*+)?\n)*+[ \t]*+p[ \t]++[a-z]++[ \t]++\d++[ \t]++\d",
    "GML": r"^[ \t]*+graph\s*+\[",
}
_KIND_BY_ENDING = {".stp": "STP", ".graphml": "GraphML", ".gml": "GML", ".json": "JSON"}
_KIND_BY_ENDING |= {".col": "DIMACS"}


def read(path: str | os.PathLike[str], *, columns: Sequence[str | int] | None = None) -> Instance:
    """Read an instance in any format of the manual, plain or compressed.

    For a table, `columns` names the two ends and perhaps the weight, by title or number from 1.
    """
    path = Path(path)
    with located(str(path)):
        data = read_bytes(path)
    columns = columns.split(",") if isinstance(columns, str) else columns
    return replace(parse(data, str(path), columns), name=name_of(path))


def _uncompressed(path: str | Path) -> Path:
    path = Path(path)
    return Path(path.stem) if path.suffix.lower() in COMPRESSED_ENDINGS else path


def name_of(path: str | Path) -> str:
    return _uncompressed(path).stem


def parse(
    data: bytes,
    source: str,
    columns: Columns = None,
    on_table: Callable[[str, Layout], None] | None = None,
) -> Instance:
    """The instance in `data`. `source` says in messages where it came from.

    `on_table` is given a table's first lines and its layout, before it is read.
    """
    with located(source):
        text = text_of(data)
        kind = _kind_of(text, source)
        if kind == "table":
            instance = _table(without_attributes(text), columns, on_table)
        elif columns is not None:
            raise InputError(f"only a table has columns, and this is {kind}")
        elif kind in ("STP", "DIMACS"):
            instance = (parse_stp if kind == "STP" else parse_dimacs)(Lines(text))
        else:
            from solver.formats.attributed import parse_attributed  # networkx is slow to load

            instance = parse_attributed(text, kind)
    return replace(instance, name=source)


def _kind_of(text: str, source: str) -> str:
    """The content decides. The ending only chooses whose complaint a strange file gets."""
    head = text[: 2**18]
    for kind, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            return kind
    return _KIND_BY_ENDING.get(_uncompressed(source).suffix.lower(), "table")


def _table(text: str, columns: Columns, on_table: Callable[[str, Layout], None] | None) -> Instance:
    head = head_of(text)
    layout = columns if isinstance(columns, Layout) else guess_layout(head)
    if columns is not None and not isinstance(columns, Layout):
        layout = layout.with_columns(columns)
    if on_table is not None:
        on_table(head, layout)
    return parse_table(text, layout)


def read_decomposition(path: Path) -> TreeDecomposition:
    with located(str(path)):
        return parse_td(Lines(text_of(read_bytes(path))))

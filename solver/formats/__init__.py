"""Reading and writing files, one module for each format. Private, except for `read`."""

import os
from dataclasses import replace
from pathlib import Path

from solver.decomposition.tree import TreeDecomposition
from solver.formats.stp import parse_stp
from solver.formats.td import parse_td
from solver.formats.text import COMPRESSED_ENDINGS, lines_of, located, read_bytes
from solver.instance import Instance


def read(path: str | os.PathLike[str]) -> Instance:
    """Read a SteinLib STP or PACE 2018 file, plain or compressed with gzip, bzip2 or xz."""
    path = Path(path)
    with located(str(path)):
        data = read_bytes(path)
    return replace(parse(data, str(path)), name=name_of(path))


def name_of(path: str | Path) -> str:
    path = Path(path)
    return Path(path.stem).stem if path.suffix.lower() in COMPRESSED_ENDINGS else path.stem


def parse(data: bytes, source: str) -> Instance:
    """The instance in `data`. `source` says in messages where it came from."""
    with located(source):
        return replace(parse_stp(lines_of(data)), name=source)


def read_decomposition(path: Path) -> TreeDecomposition:
    with located(str(path)):
        return parse_td(lines_of(read_bytes(path)))

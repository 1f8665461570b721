"""What the user can name as an instance: a file, standard input or a sample."""

import functools
import sys
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib import resources

from solver import formats
from solver.errors import InputError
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


def load(source: str, terminals: str | None = None) -> Instance:
    """`terminals` is a comma-separated list of names that replaces the file's own."""
    if source == STANDARD_INPUT:
        instance = formats.parse(sys.stdin.buffer.read() if sys.stdin else b"", "standard input")
    elif source.startswith(SAMPLE_PREFIX):
        if source not in samples():
            raise InputError(f"there is no {source}; choose from {', '.join(samples())}")
        name = samples()[source].name
        instance = replace(formats.parse(_sample_file(f"{name}.stp"), source), name=name)
    else:
        instance = formats.read(source)
    if terminals is None:
        return instance
    by_text = {str(name): name for name in instance._graph.names}
    words = filter(None, (word.strip() for word in terminals.split(",")))
    return instance.with_terminals(by_text.get(word, word) for word in words)


def _sample_file(name: str) -> bytes:
    return (resources.files("explorer.samples") / name).read_bytes()

"""What a sweep is to run: one `SweepRun` for each row of its CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from explorer.sweep.columns import FAILED, Row
from solver.dp.answer_text import failure_status
from solver.dp.driver import Driver
from solver.errors import InputError, LimitError, NoSolutionError, ProblemError
from solver.graph.formats import read_decomposition
from solver.graph.formats.choices import NO_CHOICES, Choices
from solver.graph.instance import InstanceData
from solver.options import Options, Value
from solver.problems.registry import DEFAULT_DRIVER

ALL = "all"


@dataclass(frozen=True)
class SweepRun:
    """A run is one file under one set of options.

    With the root `all`, it only counts the bags. The sweep then adds a run for each of them.
    """

    file: str
    terminals: str | None
    preset: str
    overrides: Mapping[str, Value]
    choices: Choices = NO_CHOICES
    problem: str = DEFAULT_DRIVER.name  # as it was typed: two files may name their classes alike
    driver: Driver = DEFAULT_DRIVER

    @property
    def counts_bags(self) -> bool:
        return self.overrides.get("root") == ALL

    def with_root(self, root: Value) -> "SweepRun":
        return replace(self, overrides={**self.overrides, "root": root})

    def options(self) -> Options:
        """Return every option's value, or raise `InputError` if they cannot be combined."""
        run = self.with_root("first") if self.counts_bags else self
        return self.driver.table.resolve(self.preset, run.overrides)

    def key_cells(self) -> Row:
        """Return the cells that say what was asked for, even if that cannot be done."""
        try:
            options = {**self.options(), **self.overrides}
        except InputError:
            options = {**self.driver.table.presets[self.preset].options, **self.overrides}
        columns = self.choices.columns
        return {
            "file": self.file,
            "terminals": self.terminals,
            "preset": self.preset,
            **{f"options.{name}": value for name, value in options.items()},
            "columns": ",".join(map(str, columns)) if isinstance(columns, Sequence) else None,
            "weight": self.choices.weight,
            "undirected": self.choices.undirected,
            "problem": self.problem,
        }

    def newer_columns(self) -> list[str]:
        """List the columns that this run needs, and that an earlier version's CSV may lack."""
        is_needed = {
            "weight": self.choices.weight is not None,
            "undirected": self.choices.undirected,
            "problem": self.problem != DEFAULT_DRIVER.name,
        }
        return [name for name in is_needed if is_needed[name]]

    def failed(self, error: BaseException) -> Row:
        """Return the row of this run, given the error that ended it."""
        one_line = " ".join(str(error).split())
        return self.key_cells() | {"status": _status_of(error), "message": one_line}

    def self_contained(self, instance: InstanceData) -> tuple[InstanceData, Options]:
        """Read the `.td` file that the options name, since it may not exist where the run is."""
        options = self.options()
        method = options["decomposition"]
        if not isinstance(method, Path):
            return instance, options
        with_bags = replace(instance, decomposition=read_decomposition(method, instance))
        return with_bags, {**options, "decomposition": "given"}


def _status_of(error: BaseException) -> str:
    if isinstance(error, NoSolutionError | LimitError):
        return failure_status(error)
    if isinstance(error, ProblemError):
        return FAILED  # so that the run is repeated once the student has mended the file
    return "bad-input" if isinstance(error, InputError) else FAILED

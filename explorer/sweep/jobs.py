"""What a sweep is to run, and running one of those."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from explorer.messages.opening import Limits
from solver.decomposition.choose import decompose
from solver.decomposition.restructure import restructure
from solver.dp import driver, solving
from solver.errors import InputError, LimitError, NoTreeError
from solver.graph.formats import read_decomposition
from solver.graph.formats.choices import NO_CHOICES, Choices
from solver.graph.instance import InstanceData
from solver.graph.weights import format_number
from solver.options import Options, Value, checked_value
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.options import OPTIONS, PRESETS, resolve
from solver.runtime.supervisor import STAGES, Supervisor

ALL = "all"
Row = dict[str, Any]

_OPTION_COLUMNS = [f"options.{name}" for name in OPTIONS]
_READING_COLUMNS = ["columns", "weight", "undirected"]
KEY_COLUMNS = ["file", "terminals", "preset", *_OPTION_COLUMNS, *_READING_COLUMNS]
COLUMNS = [
    *["file", "terminals", "preset"],
    *["status", "value", "engine", "bags", "largest_bag", "root", "rows", "pairs", "joincost"],
    *(f"remaining.{name}" for name in ("vertices", "edges", "terminals")),
    *(f"seconds.{stage}" for stage in STAGES),
    *_OPTION_COLUMNS,
    "message",
    *_READING_COLUMNS,
]
_STATUSES = {InputError: "bad-input", NoTreeError: "no-tree", LimitError: "limit"}
_SWITCH_WORDS = {"true": True, "on": True, "false": False, "off": False}


@dataclass(frozen=True)
class Job:
    """With the root `all`, a job only counts the bags."""

    file: str
    terminals: str | None
    preset: str
    overrides: Mapping[str, Value]
    choices: Choices = NO_CHOICES

    @property
    def counts_bags(self) -> bool:
        return self.overrides.get("root") == ALL

    def with_root(self, root: Value) -> "Job":
        return replace(self, overrides={**self.overrides, "root": root})

    def options(self) -> Options:
        return resolve(
            self.preset, (self.with_root("first") if self.counts_bags else self).overrides
        )

    def key_cells(self) -> Row:
        try:
            options = {**self.options(), **self.overrides}
        except InputError:
            options = {**PRESETS[self.preset].options, **self.overrides}
        columns = self.choices.columns
        return {
            "file": self.file,
            "terminals": self.terminals,
            "preset": self.preset,
            **{f"options.{name}": options[name] for name in OPTIONS},
            "columns": ",".join(map(str, columns)) if isinstance(columns, Sequence) else None,
            "weight": self.choices.weight,
            "undirected": self.choices.undirected,
        }

    def check_fits(self, path: Path | None, columns: Sequence[str]) -> None:
        """Refuse an earlier version's CSV if it could not tell this run from the ones in it."""
        for name in ("weight", "undirected"):
            if getattr(self.choices, name) and name not in columns:
                raise InputError(
                    f"{path} has no column for --{name}, so it cannot tell these runs from its "
                    "own; write them to a new file"
                )

    def failed(self, error: BaseException) -> Row:
        status = _STATUSES.get(type(error), "failed")  # type: ignore[arg-type]
        return self.key_cells() | {"status": status, "message": " ".join(str(error).split())}


def parse_variations(texts: Sequence[str]) -> dict[str, list[Value]]:
    """From `NAME=a,b` or `NAME=all`."""
    varied: dict[str, list[Value]] = {}
    for text in texts:
        name, _, words = text.partition("=")
        name = name.strip().replace("_", "-")
        if name not in (*OPTIONS, "preset") or not words:
            raise InputError(
                f"cannot vary {text!r}: write NAME=VALUE,VALUE or NAME=all, where NAME is preset "
                "or one of 'bagwise options'"
            )
        for word in words.split(","):
            varied.setdefault(name, []).extend(_values(name, word.strip()))
    return {
        name: [ALL] if ALL in values else list(dict.fromkeys(values))
        for name, values in varied.items()
    }


def _values(name: str, word: str) -> list[Value]:
    if name == "preset":
        if word != ALL:
            resolve(word)
        return list(PRESETS) if word == ALL else [word]
    if word == ALL:
        return [ALL] if name == "root" else list(OPTIONS[name].values)
    if OPTIONS[name].is_switch and word.lower() not in _SWITCH_WORDS:
        raise InputError(f"{name} cannot be {word!r}; choose from on, off, all")
    value = _SWITCH_WORDS.get(word.lower(), word) if OPTIONS[name].is_switch else word
    return [checked_value(OPTIONS[name], value)]


def jobs_for(base: Job, files: Sequence[str], varied: Mapping[str, list[Value]]) -> Iterator[Job]:
    for file, *values in itertools.product(dict.fromkeys(files), *varied.values()):
        chosen = dict(zip(varied, values, strict=True))
        preset = str(chosen.pop("preset", base.preset))
        yield replace(base, file=str(file), preset=preset, overrides={**base.overrides, **chosen})


def self_contained(instance: InstanceData, job: Job) -> tuple[InstanceData, Options]:
    """A `.td` file is read here, since it may not exist where the job runs."""
    options = job.options()
    if isinstance(path := options["decomposition"], Path):
        given = replace(instance, decomposition=read_decomposition(path, instance))
        return given, {**options, "decomposition": "given"}
    return instance, options


def run_job(
    instance: InstanceData,
    options: Options,
    counts_bags: bool,
    limits: Limits,
    supervisor: Supervisor | None = None,
) -> Row | int | Exception:
    """The figures, or the number of bags. An expected failure is returned, not raised."""
    supervisor = supervisor or Supervisor()
    supervisor.limit(limits.seconds, limits.megabytes)
    supervisor.threads = limits.threads or 1
    try:
        if counts_bags:
            costs = DEFAULT_DRIVER.cost_model(instance.graph)
            tree = supervisor.supervise(
                lambda: decompose(instance, options["decomposition"], costs, supervisor)
            )
            return len(restructure(tree, options).bags)
        solution = solving.solve(DEFAULT_DRIVER, instance, options, driver.Job(supervisor)).solution
    except (InputError, NoTreeError, LimitError) as error:
        return error
    row = {field.name: getattr(solution, field.name) for field in fields(solution)}
    for group in ("remaining", "seconds"):
        row |= {f"{group}.{name}": figure for name, figure in row[group].items()}
    return {name: row[name] for name in COLUMNS if name in row} | {
        "value": format_number(solution.value)
    }

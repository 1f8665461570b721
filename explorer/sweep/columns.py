"""The columns of a sweep's CSV. Scripts may count on their places, so new ones go at the end."""

from typing import Any

from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER
from solver.runtime.supervisor import STAGES

Row = dict[str, Any]

_FIRST_OPTIONS = [f"options.{name}" for name in DEFAULT_DRIVER.table.options]
_FURTHER_OPTIONS = sorted(
    {f"options.{name}" for driver in BUILT_IN.values() for name in driver.table.options}
    - set(_FIRST_OPTIONS)
)
_ASKED = ["file", "terminals", "preset"]
_READING = ["columns", "weight", "undirected"]

# These say what was asked for. Two runs are the same run if they agree in all of them.
KEY_COLUMNS = [*_ASKED, *_FIRST_OPTIONS, *_READING, "problem", *_FURTHER_OPTIONS]

FIGURE_COLUMNS = [
    *["status", "value", "engine", "bags", "largest_bag", "root", "rows", "pairs", "joincost"],
    *(f"remaining.{name}" for name in ("vertices", "edges", "terminals")),
    *(f"seconds.{stage}" for stage in STAGES),
]

# Every problem has the same columns, so one file can hold the runs of several.
COLUMNS = [
    *_ASKED,
    *FIGURE_COLUMNS,
    *_FIRST_OPTIONS,
    "message",
    *_READING,
    "problem",
    *_FURTHER_OPTIONS,
]

# This status tells of the machine or of a bug, so resuming tries such a run again.
FAILED = "failed"

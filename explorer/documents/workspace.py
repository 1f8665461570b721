"""A workspace is a graph, its problem, and everything that was done with them.

`workspace_writer.py` saves one as versioned JSON, and `workspace_reader.py` reads it back.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from explorer.documents.document import Document
from explorer.documents.own_decompositions import OwnDecomposition
from explorer.documents.past_runs import History, PastRun
from explorer.documents.problem_names import driver_without_running, identity_of, is_called, name_of
from solver.dp.driver import Driver
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import WINDOW_PRESET, Options, OptionTable
from solver.problems.registry import DEFAULT_DRIVER

ENDING = ".bagwise"
FORMAT = "bagwise-workspace"
VERSION = 2  # the newest; it added the problem and vertex weights
_HEAD_BYTES = 200  # the format's name comes first in the file


@dataclass(frozen=True, eq=False)
class Workspace:
    document: Document
    options: Options
    original: TreeDecomposition | None  # the decomposition itself, before restructuring
    root_vertices: tuple[int, ...] | None
    step: int
    runs: list[PastRun]
    baseline: PastRun | None
    own: tuple[OwnDecomposition, ...]
    # A built-in problem's name, or `PATH.py` or `PATH.py:Class`. Such a file has not been run.
    problem: str = DEFAULT_DRIVER.name
    # The runs of the other problems that were tried on this graph, by `identity_of`.
    other_runs: Mapping[str, History] = field(default_factory=dict)

    @property
    def table(self) -> OptionTable:
        """Return the table of the problem's options. This runs no file."""
        return driver_without_running(self.problem).table

    def overridden(self, overrides: Options) -> "Workspace":
        """Return the workspace with other options. A saved one that conflicts with them yields."""
        table = self.table
        options = {name: overrides.get(name, value) for name, value in self.options.items()}
        for name in table.conflicts(options):
            options[name] = table.options[name].values[0]
        is_unreduced_now = is_reduced(self.options) and not is_reduced(options)
        keeps_bags = "decomposition" not in overrides and not is_unreduced_now
        return replace(
            self,
            options=options,
            original=self.original if keeps_bags else None,
            root_vertices=None if "root" in overrides else self.root_vertices,
        )

    def for_problem(self, problem: Driver) -> "Workspace":
        """Return the same graph, bags and root for another problem. Each problem keeps its runs."""
        if is_called(problem, self.problem):
            return self
        other_runs = dict(self.other_runs)
        saved_identity = identity_of(driver_without_running(self.problem))
        other_runs[saved_identity] = History(self.runs, self.baseline)
        history = other_runs.pop(identity_of(problem), History([], None))
        table = problem.table
        shared = {name: value for name, value in self.options.items() if name in table.options}
        return replace(
            self,
            problem=name_of(problem),
            options=table.combined(WINDOW_PRESET, shared),
            original=None if is_reduced(self.options) else self.original,
            runs=history.runs,
            baseline=history.baseline,
            other_runs=other_runs,
        )


def is_reduced(options: Options) -> bool:
    """Say whether the engines get a smaller graph than the user's. Not every problem reduces."""
    return options.get("reductions", "none") != "none"


def is_workspace(data: bytes) -> bool:
    """Tell a workspace by its content, whatever its file is called."""
    return FORMAT.encode() in data[:_HEAD_BYTES]

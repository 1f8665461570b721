"""What is remembered of a run once its tables are gone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.text.wording import setting
from solver.dp.run import Records
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options, OptionTable


class Totals(NamedTuple):
    """These are a run's figures, summed over all its nodes."""

    pairs: int
    rows: int
    seconds: float


def totals_of(figures: Records) -> Totals:
    return Totals(
        pairs=int(figures.pairs.sum()),
        rows=int(figures.rows.sum()),
        seconds=float(figures.nanoseconds.sum()) / 1e9,
    )


@dataclass(frozen=True, eq=False)
class PastRun:
    """A past run has enough to be compared with another, and to be made again."""

    number: int
    options: Options
    original: TreeDecomposition  # kept, since a .td file or a heuristic may not give it again
    decomposition: TreeDecomposition  # after restructuring
    root: int
    value: str | None  # None if the run gave no answer
    totals: Totals
    by_bag: NDArray[np.int64]  # (bags, 3): pairs, rows and nanoseconds

    @property
    def has_tables(self) -> bool:
        """Say whether the run made tables on its decomposition. Some engines need none."""
        return bool(self.by_bag.any())

    def differences(self, other: Options) -> list[str]:
        """List the run's settings that differ from these options of the same problem."""
        return [
            setting(name, value) for name, value in self.options.items() if other[name] != value
        ]

    def summary(self, table: OptionTable) -> str:
        """Give the run's options as the nearest preset, and what differs from that."""
        differences = {
            name: self.differences(preset.options) for name, preset in table.presets.items()
        }
        nearest = min(differences, key=lambda name: len(differences[name]))
        return ", ".join([nearest, *differences[nearest]])


class History(NamedTuple):
    """A history has the runs of one problem on one graph, and the one that is pinned."""

    runs: list[PastRun]
    baseline: PastRun | None

"""What is remembered of a run once its tables are gone."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.text.wording import setting
from solver.dp.run import Records
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options
from solver.problems.steiner.options import PRESETS


class Totals(NamedTuple):
    pairs: int
    rows: int
    seconds: float


def totals_of(figures: Records) -> Totals:
    return Totals(
        int(figures.pairs.sum()), int(figures.rows.sum()), float(figures.nanoseconds.sum()) / 1e9
    )


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    options: Options
    original: TreeDecomposition  # kept, since a .td file or a heuristic may not give it again
    decomposition: TreeDecomposition  # after restructuring
    root: int
    value: str | None  # None if the run did not finish
    totals: Totals
    by_bag: NDArray[np.int64]  # (bags, 3): pairs, rows and nanoseconds

    def differences(self, other: Options) -> list[str]:
        return [
            setting(name, value) for name, value in self.options.items() if other[name] != value
        ]

    @property
    def summary(self) -> str:
        """Its options, as the nearest preset and what differs from that."""
        preset = min(PRESETS, key=lambda name: len(self.differences(PRESETS[name].options)))
        return ", ".join([preset, *self.differences(PRESETS[preset].options)])

"""Progress on standard error: a bar on a terminal, and otherwise only the news of compiling."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from solver.runtime.supervisor import Progress

_QUIET_SECONDS = 0.4  # a quick run shows no bar


class _Bar:
    def __init__(self) -> None:
        self._visible_from = time.monotonic() + _QUIET_SECONDS
        self._bar: Any = None
        self._stage = ""

    def show(self, progress: Progress) -> None:
        if progress.stage != self._stage:
            self.close()
            self._stage = progress.stage
            if progress.stage == "compile":
                print("bagwise: compiling the kernels, which is done only once", file=sys.stderr)
        if self._stage == "compile" or time.monotonic() < self._visible_from:
            return
        if self._bar is None and sys.stderr.isatty():
            from tqdm import tqdm

            known = progress.fraction is not None
            layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}" if known else "{desc} {elapsed}"
            self._bar = tqdm(desc=self._stage, total=1.0, bar_format=layout, leave=False)
        if self._bar is not None:
            self._bar.n = progress.fraction or 0.0
            self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    bar = _Bar()
    try:
        yield bar.show
    finally:
        bar.close()

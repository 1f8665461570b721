"""Progress on standard error: a bar on a terminal, and otherwise only the news of compiling."""

import sys
import time
from typing import Any

from solver.runtime.supervisor import Progress

COMPILING_NEWS = "bagwise: compiling the kernels, which is done only once"
_QUIET_SECONDS = 0.4  # a quick run shows no bar


class ProgressBar:
    """It shows one stage at a time, and leaves nothing on the terminal once it is closed."""

    def __init__(self) -> None:
        self._visible_from = time.monotonic() + _QUIET_SECONDS
        self._bar: Any = None
        self._stage = ""
        self._shows_fraction = False

    def show(self, progress: Progress) -> None:
        if progress.stage != self._stage:
            self.close()
            self._stage = progress.stage
            if progress.stage == "compile":
                print(COMPILING_NEWS, file=sys.stderr)
        if self._stage == "compile" or time.monotonic() < self._visible_from:
            return
        if progress.fraction is not None and not self._shows_fraction:
            self.close()  # the stage has found out how far it is
        if self._bar is None and sys.stderr.isatty():
            self._bar = _new_bar(progress)
            self._shows_fraction = progress.fraction is not None
        if self._bar is not None:
            self._bar.n = progress.fraction or 0.0
            self._bar.refresh()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None


def _new_bar(progress: Progress) -> Any:
    """A stage that cannot tell how far it is shows only the time that it has taken."""
    from tqdm import tqdm  # which is slow to load

    if progress.fraction is None:
        layout = "{desc} {elapsed}"
    else:
        layout = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    return tqdm(desc=progress.stage, total=1.0, bar_format=layout, leave=False)

"""Gets kernels ready before the clock runs, by compiling them or by loading them from the cache."""

import functools
import pkgutil
import subprocess
import sys
from collections.abc import Sequence
from typing import NamedTuple

from solver.runtime import kernel_cache
from solver.runtime.supervisor import Progress, Supervisor


class Kernels(NamedTuple):
    """Some kernels that are compiled together, when the first of them is needed.

    `exercise` names a function, as `module:function`, which calls each of them once. It is only a
    name, so that asking whether the kernels are compiled does not load numba.
    """

    name: str
    exercise: str
    arguments: tuple[str, ...] = ()
    family: str = kernel_cache.USUAL_FAMILY

    @property
    def is_compiled(self) -> bool:
        return kernel_cache.is_compiled(self.name, self.family)


def needs_compiling(wanted: Sequence[Kernels]) -> bool:
    return not all(kernels.is_compiled for kernels in wanted)


def prepare(wanted: Sequence[Kernels], supervisor: Supervisor) -> None:
    """Load the kernels with the clock stopped. A second process helps if several must compile."""
    missing = [kernels for kernels in wanted if not kernels.is_compiled]
    if missing:
        supervisor.announce(Progress("compile"))
    helper = None
    if len(missing) > 1 and supervisor.threads > 1 and kernel_cache.folder() and sys.executable:
        helper = _compile_elsewhere(missing[-1])

    def load_all() -> None:
        for kernels in wanted:
            if helper is not None and kernels == missing[-1]:
                helper.wait()
            load(kernels)

    try:
        supervisor.off_the_clock(load_all, is_long=bool(missing))
    finally:
        if helper is not None:
            helper.kill()
            helper.wait()


@functools.cache
def load(kernels: Kernels) -> None:
    """Compile the kernels, or load them from the cache, once in each process."""
    pkgutil.resolve_name(kernels.exercise)(*kernels.arguments)
    kernel_cache.mark_compiled(kernels.name, kernels.family)


def _compile_elsewhere(kernels: Kernels) -> subprocess.Popen[bytes]:
    """Start a process that leaves the kernels in the cache."""
    code = (
        f"import sys; sys.path[:] = {sys.path!r}; "
        f"from solver.runtime.compiling import Kernels, load; load({kernels!r})"
    )
    silent = subprocess.DEVNULL
    return subprocess.Popen(
        [sys.executable, "-c", code], stdin=silent, stdout=silent, stderr=silent
    )

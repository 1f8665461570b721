import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]

# Before numba or Qt loads, and inherited by every process that a test starts.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["BAGWISE_CACHE"] = str(ROOT / ".kernel_cache")
os.environ["BAGWISE_STATE"] = str(ROOT / ".kernel_cache" / "state")
os.environ["QT_QPA_PLATFORM"] = "offscreen"

# A shell's background jobs ignore Ctrl-C, and so would the processes that tests send it to.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

# Each of these takes half a minute to compile, so their tests belong to `make test-long`.
RARE_REPRESENTATIONS = ("adjacency", "cutrow", "connections")


@pytest.hookimpl(tryfirst=True)  # before `-m` selects by the marks
def pytest_collection_modifyitems(items):
    for item in items:
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        if parameters.get("representation") in RARE_REPRESENTATIONS:
            item.add_marker(pytest.mark.long)


@pytest.hookimpl(tryfirst=True)  # before pytest-xdist starts its workers
def pytest_sessionstart(session):
    """Compile each family of kernels once. Otherwise every worker would compile them all."""
    if not session.config.getoption("numprocesses", None):
        return
    flags = ["--reductions classic --engine terminals", "--engine treewidth"]
    if session.config.getoption("markexpr") != "not long":
        flags += [f"--representation {name}" for name in RARE_REPRESENTATIONS]
    flags.append("--representation sets --decomposition exact")

    def solve(own_flags):
        line = f"solve sample:ladder --preset classic --threads 1 {own_flags}"
        subprocess.run([sys.executable, "-m", "explorer", *line.split()], capture_output=True)

    with ThreadPoolExecutor(session.config.getoption("numprocesses")) as pool:
        list(pool.map(solve, flags))


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared" / "instances"
    if not folder.is_dir():
        pytest.skip("the shared instances are not here")
    return folder


@pytest.fixture(scope="session")
def kernels():
    """The default kernels, compiled and cached."""
    from solver.problems.steiner.compiling import kernels_for
    from solver.problems.steiner.options import resolve
    from solver.runtime import compiling
    from solver.runtime.supervisor import Supervisor

    compiling.prepare(kernels_for(resolve()), Supervisor())

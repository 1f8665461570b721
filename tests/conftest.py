import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parents[1]

# Before numba or Qt loads, and inherited by every process that a test starts.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
os.environ["BAGWISE_CACHE"] = str(ROOT / ".kernel_cache")
os.environ["BAGWISE_STATE"] = str(ROOT / ".kernel_cache" / "state")
os.environ["QT_QPA_PLATFORM"] = "offscreen"

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared" / "instances"
    if not folder.is_dir():
        pytest.skip("the shared instances are not here")
    return folder


@pytest.fixture(scope="session")
def kernels():
    """The default kernels, compiled and cached."""
    from solver.kernels import prepare_kernels
    from solver.limits import Watch
    from solver.options import resolve

    prepare_kernels(resolve(), Watch())

"""What the solver learns of its machine: the processor, and the limits of control groups."""

import math
import os
import signal
import subprocess
import sys

import psutil
import pytest

import solver
from solver.runtime import cgroups, kernel_cache, supervisor
from tests.graphs import grid, solve

MB = 2**20
VERSION_2 = ("0::/job/step\n", "/ {}/all rw - cgroup2 cgroup2 rw")


@pytest.fixture
def lay_out(tmp_path, monkeypatch):
    """Imitate /proc/self and the groups' files."""
    monkeypatch.setattr(cgroups, "_OWN_PROCESS", tmp_path)
    monkeypatch.setattr(cgroups, "_groups", cgroups._groups.__wrapped__)

    def write(membership, mount, files):
        files["cgroup"] = membership
        files["mountinfo"] = f"1 0 0:1 / / rw - ext4 /dev/a rw\n2 1 0:2 {mount.format(tmp_path)}\n"
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(str(content))

    return write


def test_an_enclosing_group_limits_memory_and_cached_files_are_free(lay_out):
    files = {
        "all/job/memory.max": 500 * MB,
        "all/job/memory.current": 490 * MB,
        "all/job/memory.stat": f"anon 1\nactive_file {100 * MB}\ninactive_file {190 * MB}\n",
        "all/job/step/memory.max": "max\n",
        "all/job/step/memory.current": 20 * MB,
    }
    lay_out(*VERSION_2, files)
    assert supervisor.free_memory() == 300 * MB
    supervisor.Supervisor().reserve(250 * MB)
    with pytest.raises(solver.LimitError, match="memory"):
        supervisor.Supervisor().reserve(290 * MB)


@pytest.mark.parametrize(("hidden_limit", "free"), [(2**63 - 4096, 250), (200 * MB, 50)])
def test_a_container_of_version_1_sees_its_own_group_as_the_top(lay_out, hidden_limit, free):
    files = {
        "memory/memory.limit_in_bytes": 400 * MB,
        "memory/memory.usage_in_bytes": 200 * MB,
        "memory/memory.stat": (
            f"total_inactive_file {50 * MB}\nhierarchical_memory_limit {hidden_limit}\n"
        ),
    }
    mount = "/docker/a {}/memory rw shared:9 - cgroup cgroup rw,memory"
    lay_out("4:memory:/docker/a\n1:cpu:/\n0::/\n", mount, files)
    assert cgroups.free_bytes() == free * MB


@pytest.mark.parametrize("membership", ["", "nonsense", VERSION_2[0]])
def test_groups_that_cannot_be_read_limit_nothing(lay_out, membership):
    lay_out(membership, VERSION_2[1], {"all/memory.max": "much", "all/cpu.max": "max 100000"})
    assert (cgroups.free_bytes(), cgroups.cores()) == (math.inf, math.inf)


@pytest.mark.parametrize(("quota", "threads"), [(50_000, 1), (250_000, 3), (1_600_000, 4)])
def test_a_quota_bounds_the_usual_threads(lay_out, monkeypatch, quota, threads):
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: range(64), raising=False)
    lay_out(*VERSION_2, {"all/job/cpu.max": f"{quota} 100000", "all/job/step/cpu.max": "max 1"})
    assert supervisor.usual_threads() == threads


@pytest.mark.parametrize(("quota", "cores"), [(-1, 3), (200_000, 2), (800_000, 3)])
def test_a_quota_of_version_1_and_the_affinity_both_count(lay_out, monkeypatch, quota, cores):
    monkeypatch.setattr(psutil.Process, "cpu_affinity", lambda _: [0, 5, 6], raising=False)
    files = {"cpu/job/cpu.cfs_quota_us": quota, "cpu/job/cpu.cfs_period_us": 100_000}
    lay_out("2:cpu,cpuacct:/job\n", "/ {}/cpu rw - cgroup cgroup rw,cpu,cpuacct", files)
    assert supervisor.usable_cores() == cores


def test_the_cache_knows_the_processor_as_numba_does(kernels):
    from numba.core.registry import cpu_target

    triple, name, features = cpu_target.target_context.codegen().magic_tuple()
    assert kernel_cache._processor()[:2] == (triple, name)
    # numba itself switches AVX off on some processors.
    others = {feature for feature in features.split(",") if "avx" not in feature}
    assert others <= set(kernel_cache._processor()[2].split(","))


def test_each_processor_has_a_cache_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("BAGWISE_CACHE", str(tmp_path))
    folders = set()
    for processor in [("x86", "zen", "+avx"), ("x86", "zen", "-avx"), ("x86", "core", "+avx")]:
        monkeypatch.setattr(kernel_cache, "_processor", lambda processor=processor: processor)
        folders.add(kernel_cache.folder.__wrapped__())
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    folders.add(kernel_cache.folder.__wrapped__())
    assert len(folders) == 4


def test_asking_the_cache_does_not_load_numba(tmp_path):
    code = (
        "import sys; from solver.runtime import kernel_cache; "
        "assert 'llvmlite' not in sys.modules; "
        "assert not kernel_cache.is_compiled('reductions'); assert 'numba' not in sys.modules"
    )
    environment = os.environ | {"BAGWISE_CACHE": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], check=True, env=environment)


def test_the_library_leaves_signals_to_its_caller(kernels, monkeypatch):
    installed = []
    monkeypatch.setattr(signal, "signal", lambda *arguments: installed.append(arguments))
    assert solve(grid(3, 3)).status == "optimal"
    assert not installed


def test_a_family_hashes_its_own_kernels_and_the_shared_ones():
    def packages_of(family):
        return {path.parent.name for path in kernel_cache._kernel_sources(family)}

    assert packages_of("reductions") == {"runtime", "reductions", "bounds", "network"}
    assert packages_of("terminaldp") == {"runtime", "terminaldp"}
    assert packages_of("exact") == {"runtime", "exact"}
    usual = packages_of(kernel_cache.USUAL_FAMILY)
    assert usual >= {"runtime", "bagdp", "partitions", "costs", "steiner", "decomposition"}
    assert usual.isdisjoint({"reductions", "terminaldp", "exact"})

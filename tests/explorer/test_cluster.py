"""Sweeps on Dask clusters that are not as they should be. All of them listen on loopback only."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from explorer.cli import main
from explorer.messages.opening import Limits
from explorer.sweep.cluster import DaskPool
from explorer.sweep.runs import SweepRun
from solver import InputError
from tests.explorer.student_files import write_cover
from tests.graphs import grid

distributed = pytest.importorskip("distributed")

WITHOUT_BAGWISE = "import sys; sys.modules.update(solver=None, explorer=None); "


class Cluster:
    """A scheduler and workers, each in a process that may or may not be able to import Bagwise."""

    def __init__(self, folder):
        self.file = folder / "scheduler.json"
        self.processes = []

    def start(self, program, has_bagwise, *flags):
        code = f"from distributed.cli.dask_{program} import main; main()"
        command = [sys.executable, "-c", code if has_bagwise else WITHOUT_BAGWISE + code]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--scheduler-file", self.file, *flags]
        environment = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
        self.processes.append(subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment))
        return self.processes[-1]

    def start_scheduler(self):
        self.scheduler = self.start("scheduler", False, "--port", "0")
        until(lambda: self.file.exists() and self.file.read_text().endswith("}"))
        self.address = json.loads(self.file.read_text())["address"]

    def start_worker(self, has_bagwise=True):
        return self.start("worker", has_bagwise, "--no-nanny", "--nthreads", "1")


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def statuses():
    with Path("out.csv").open(newline="") as file:
        return [(row["status"], row["value"]) for row in csv.DictReader(file)]


@pytest.fixture
def cluster(tmp_path, monkeypatch, kernels):
    monkeypatch.chdir(tmp_path)
    cluster = Cluster(tmp_path)
    try:
        cluster.start_scheduler()
        yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.mark.long
def test_only_the_workers_need_bagwise_and_one_without_it_ends_the_sweep(cluster, capsys):
    line = ["sweep", "sample:grid", "--vary", "preset=rank,thesis", "-o", "out.csv"]
    line += ["--scheduler", cluster.address]
    bare = cluster.start_worker(has_bagwise=False)
    assert main(line) == 2
    assert capsys.readouterr().err.count("install the same versions of Bagwise") == 1
    assert statuses() == []
    bare.terminate()
    bare.wait()
    cluster.start_worker()
    assert main(line) == 0
    assert statuses() == [("optimal", "54")] * 2


@pytest.mark.long
def test_a_worker_lost_between_finishing_and_handing_over_costs_nothing(cluster, monkeypatch):
    worker = cluster.start_worker()
    result = distributed.Future.result
    seen = []

    def result_after_the_loss(future):
        until(future.done)
        worker.kill()
        until(lambda: future.status != "finished")
        seen.append(future.status)
        cluster.start_worker()
        return result(future)

    monkeypatch.setattr(distributed.Future, "result", result_after_the_loss)
    assert main(["sweep", "sample:grid", "-o", "out.csv", "--scheduler", cluster.address]) == 0
    assert seen == ["lost"]
    assert statuses() == [("optimal", "54")]


@pytest.mark.long
def test_a_run_that_kills_its_workers_fails_alone_but_a_lost_scheduler_ends_all(cluster):
    worker = cluster.start_worker()
    job = SweepRun("dear", None, "classic", {})
    pool = DaskPool(cluster.address, Limits(60, None, 1))
    try:
        pool.submit(job, grid(11, 11), job.options())
        until(lambda: "call" in str(pool._client.call_stack()))
        worker.kill()
        assert job.failed(pool.next_done()[1])["status"] == "failed"
        pool.submit(job, grid(3, 3), job.options())
        cluster.scheduler.kill()
        with pytest.raises(InputError, match="scheduler has gone"):
            pool.next_done()
        pool.submit(job, grid(3, 3), job.options())
        with pytest.raises(InputError, match="scheduler has gone"):
            pool.next_done()
    finally:
        pool.close()


@pytest.mark.long
def test_a_students_mistakes_cost_one_row_each_and_no_worker(cluster, monkeypatch, tmp_path):
    worker = cluster.start_worker()
    elsewhere = tmp_path / "elsewhere"  # so that the worker cannot find the file by its name
    elsewhere.mkdir()
    monkeypatch.chdir(elsewhere)
    mistakes = "{'crash': os.abort, 'loop': lambda: sum(itertools.count())}"
    write_cover(introduce=f"print({mistakes}.get(vertex, str)())")
    for name in ("crash", "loop", "fine"):
        Path(f"{name}.edges").write_text(f"{name} b\nb c\n")
    files = ["crash.edges", "loop.edges", "fine.edges"]
    flags = ["--problem", "cover.py", "--time-limit", "3", "--scheduler", cluster.address]
    assert main(["sweep", *files, *flags, "-o", "out.csv"]) == 0
    assert sorted(statuses()) == [("failed", ""), ("limit", ""), ("optimal", "1")]
    assert worker.poll() is None

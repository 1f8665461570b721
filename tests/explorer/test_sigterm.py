"""SIGTERM ends each command like a time limit, and leaves no process behind."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import networkx as nx
import psutil
import pytest

from explorer.cli import main
from solver.runtime.supervisor import Supervisor
from tests.graphs import TINY, grid, stp_of

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows sends no SIGTERM")
MESSAGE = "bagwise: the process was told to end (SIGTERM)"


@pytest.fixture
def start(tmp_path, monkeypatch, kernels):
    """Start the command in a process group of its own."""
    monkeypatch.chdir(tmp_path)
    Path("tiny.stp").write_text(TINY)
    Path("dear.stp").write_text(stp_of(grid(11, 11)))
    started = []

    def popen(line):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-m", "explorer", *line.split()]
        started.append(psutil.Popen(command, text=True, start_new_session=True, **pipes))
        return started[-1]

    yield popen
    for process in started:
        with process, suppress(psutil.NoSuchProcess):
            process.kill()


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def end(process, whole_group=False):
    """Send SIGTERM, check how the command and its children end, and return its output."""
    children = process.children(recursive=True)
    (os.killpg if whole_group else os.kill)(process.pid, signal.SIGTERM)
    assert process.wait(60) == 4
    until(lambda: all(map(has_ended, children)))
    errors = process.stderr.read()
    assert errors.splitlines()[-1] == MESSAGE and "Traceback" not in errors
    return process.stdout.read()


@pytest.mark.parametrize(("stage", "reductions"), [("reduce", "classic"), ("search", "none")])
def test_a_solve_prints_its_best_tree(tmp_path, monkeypatch, capsys, kernels, stage, reductions):
    instance = grid(40, 40, terminals=60, heaviest=1)
    (tmp_path / "hard.stp").write_text(stp_of(instance))
    announce = Supervisor.announce

    def announce_and_signal(supervisor, progress):
        announce(supervisor, progress)
        if progress.stage == stage:
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(Supervisor, "announce", announce_and_signal)
    handler = signal.getsignal(signal.SIGTERM)
    flags = ["--json", "--engine", "terminals", "--reductions", reductions, "--time-limit", "60"]
    assert main(["solve", str(tmp_path / "hard.stp"), *flags]) == 4
    output, errors = capsys.readouterr()
    answer = json.loads(output)
    tree = nx.Graph([tuple(map(int, edge)) for edge in answer["edges"]])
    assert nx.is_tree(tree) and set(instance.terminals) <= set(tree)
    assert (answer["status"], answer["value"]) == ("limit", tree.number_of_edges())
    assert errors.startswith(f"{MESSAGE}; the best tree found")
    assert signal.getsignal(signal.SIGTERM) == handler
    monkeypatch.undo()
    assert main(["solve", "sample:grid"]) == 0


def test_a_compile_is_left_and_its_helper_ended(start, tmp_path, monkeypatch):
    monkeypatch.setenv("BAGWISE_CACHE", str(tmp_path / "cold"))
    solving = start("solve sample:grid --json --threads 2")
    assert "compiling" in solving.stderr.readline()
    until(solving.children)
    assert json.loads(end(solving))["status"] == "limit"


def test_a_wait_for_input_is_interrupted(start):
    solving = start("solve - --json")
    solving.stdin.write(" " * 2**20)  # more than a pipe holds, so the command is reading by now
    solving.stdin.flush()
    assert json.loads(end(solving))["status"] == "limit"


@pytest.mark.parametrize("whole_group", [False, True])
def test_a_sweep_keeps_its_finished_rows_and_no_others(start, whole_group):
    sweeping = start("sweep tiny.stp dear.stp --preset classic --jobs 1 -o out.csv")
    until(lambda: Path("out.csv").exists() and "optimal" in Path("out.csv").read_text())
    end(sweeping, whole_group)
    assert len(Path("out.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize("line", ["render dear.stp -o out.png", "dear.stp"])
def test_render_and_the_window_end_with_their_workers(start, line, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    drawing = start(f"{line} --preset classic")
    until(lambda: any(child.cpu_times().user > 0.2 for child in drawing.children()))
    end(drawing)
    assert not Path("out.png").exists()

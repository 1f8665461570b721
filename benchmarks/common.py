"""What the benchmarks share: the real instances, a virtual screen, and running the command."""

import contextlib
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

INSTANCES = Path(os.getenv("BAGWISE_INSTANCES", Path(__file__).parents[2] / "shared" / "instances"))
BAGWISE = [sys.executable, "-m", "explorer"]


def suite(name):
    """The rows of a suite's expected.csv, each with its instance's `path`."""
    with (INSTANCES / name / "expected.csv").open(encoding="utf-8") as index:
        return [row | {"path": INSTANCES / name / row["file"]} for row in csv.DictReader(index)]


def solve(path, *flags, **keywords):
    """The JSON of `bagwise solve`."""
    command = [*BAGWISE, "solve", str(path), "--json", *flags]
    return json.loads(subprocess.run(command, capture_output=True, check=False, **keywords).stdout)


class Measured(NamedTuple):
    answer: dict
    seconds: float
    megabytes: float


def measured_solve(path, *flags):
    """With the whole process's time and peak memory."""
    start = time.perf_counter()
    command = [*BAGWISE, "solve", str(path), "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.loads(process.stdout.read())
        usage = os.wait4(process.pid, 0)[2]
    return Measured(answer, time.perf_counter() - start, usage.ru_maxrss / 1024)


@contextlib.contextmanager
def virtual_screen(size="1920x1080"):
    """Points DISPLAY at a new Xvfb, and yields the file that holds its pixels."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-displayfd", "1", "-noreset", "-screen", "0", f"{size}x24", "-fbdir", folder]
        with subprocess.Popen(["Xvfb", *flags], stdout=subprocess.PIPE, text=True) as server:
            display = f":{server.stdout.readline().strip()}"
            os.environ.update(DISPLAY=display, QT_QPA_PLATFORM="xcb", XDG_CONFIG_HOME=folder)
            try:
                yield Path(folder) / "Xvfb_screen0"
            finally:
                server.terminate()

"""Solve, decompose and render with the lowest declared version of every dependency.

    /usr/bin/python3 scripts/check_oldest.py

The script installs the checkout into `.venv/oldest`, on the Python that runs it. It needs only the
standard library.
"""

import csv
import io
import json
import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv" / "oldest"
PYTHON = ENVIRONMENT / "bin" / "python"
BAGWISE = ENVIRONMENT / "bin" / "bagwise"
SCORE = ROOT.parent / "shared" / "tools" / "score.py"

OPTIMA = {"sample:first-steps": 14, "sample:grid": 54}
GRID_TREEWIDTH = 6  # that of any grid is its shorter side
LEAST_COLOURS = 200

# These two programs run in the installation, which has Qt and Dask.
COUNT_COLOURS = """
import sys
from PySide6.QtGui import QImage
image = QImage(sys.argv[1]).convertToFormat(QImage.Format.Format_RGB32)
print(len(set(memoryview(bytes(image.constBits())).cast("I"))))
"""
SWEEP_ON_DASK = """
import subprocess, sys
from distributed import LocalCluster
with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as c:
    subprocess.run([*sys.argv[1:], "--scheduler", c.scheduler_address], check=True)
"""


def lowest(requirement: str) -> str:
    """Turn `name>=1.2,<2; marker` into `name==1.2; marker`."""
    versions, semicolon, marker = requirement.partition(";")
    name = re.split(r"[<>=!~ ]", versions)[0]
    floor = re.search(r">=\s*([\w.]+)", versions)
    if floor is None:
        sys.exit(f"pyproject.toml gives {name} no lowest version")
    return f"{name}=={floor[1]}{semicolon}{marker}"


def lowest_requirements() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    requirements = project["dependencies"] + project["optional-dependencies"]["dask"]
    return [lowest(requirement) for requirement in requirements]


def output_of(*command: str | Path) -> str:
    """Run a command outside the checkout. It must succeed, and print no traceback."""
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=ENVIRONMENT)
    if done.returncode != 0 or "Traceback" in done.stderr:
        words = " ".join(map(str, command))
        sys.exit(f"{words}\nended with exit code {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"{what}: {found!r}, but it should be {wanted!r}")
    print(f"{what}: {found}\n", end="", flush=True)  # in one piece, since two threads print


def install() -> None:
    subprocess.run(
        [sys.executable, ROOT / "explorer/system/system_libraries.py", "--for-venv"], check=True
    )
    subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check"]
    output_of(*pip, "--editable", ROOT, *lowest_requirements())
    subprocess.run([PYTHON, "-m", "explorer.system.system_libraries"], check=True)
    print("Python", sys.version.split()[0], "with", end=" ")
    print(*dict.fromkeys(pin.partition(";")[0] for pin in lowest_requirements()), flush=True)


def check_solving() -> None:
    for sample, optimum in OPTIMA.items():
        for flags in ([], ["--preset", "rank"], ["--engine", "terminals", "--reductions", "none"]):
            answer = json.loads(output_of(BAGWISE, "solve", sample, "--json", *flags))
            expect(" ".join(["solve", sample, *flags]), answer["value"], optimum)


def check_decomposing() -> None:
    lines = output_of(BAGWISE, "decompose", "sample:grid", "--method", "exact").splitlines()
    bags = [line.split()[2:] for line in lines if line.startswith("b ")]
    expect("the grid's treewidth", max(map(len, bags)) - 1, GRID_TREEWIDTH)


def check_rendering(folder: Path) -> None:
    for view in ("window", "graph"):
        picture = folder / f"{view}.png"
        output_of(BAGWISE, "render", "sample:grid", "--view", view, "-o", picture)
        colours = int(output_of(PYTHON, "-c", COUNT_COLOURS, picture))
        expect(f"the picture of the {view} is not blank", colours >= LEAST_COLOURS, True)
    output_of(BAGWISE, "render", "sample:grid", "--steps", "1-3", "-o", folder / "handout.pdf")
    expect("the handout has text", b"/Font" in (folder / "handout.pdf").read_bytes(), True)
    output_of(BAGWISE, "render", "sample:grid", "-o", folder / "answer.json")
    answer = json.loads((folder / "answer.json").read_text(encoding="utf-8"))
    expect("the window's optimum", answer["value"], OPTIMA["sample:grid"])


def check_sweeping() -> None:
    table = output_of(PYTHON, "-c", SWEEP_ON_DASK, BAGWISE, "sweep", *OPTIMA)
    values = {row["file"]: row["value"] for row in csv.DictReader(io.StringIO(table))}
    expect("a sweep on Dask", values, {sample: str(value) for sample, value in OPTIMA.items()})


def check_suite(suite: str) -> None:
    summary = output_of(PYTHON, SCORE, suite, "--", BAGWISE, "solve").splitlines()[-1]
    right, _, total, *_ = summary.split()
    expect(f"right answers in {suite}", right, total)


def run_two_at_a_time(checks: list[Callable[[], None]]) -> None:
    with ThreadPoolExecutor(2) as threads:
        for running in [threads.submit(check) for check in checks]:
            running.result()


def main() -> None:
    install()
    run_two_at_a_time([check_solving, check_decomposing])  # these compile the kernels
    suites = ["awkward", "found"] if SCORE.exists() else []
    scoring = [partial(check_suite, suite) for suite in suites]
    with tempfile.TemporaryDirectory() as folder:
        run_two_at_a_time([*scoring, partial(check_rendering, Path(folder)), check_sweeping])


if __name__ == "__main__":
    main()

import json
import os
import shutil
import signal
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import psutil
import pytest
from PySide6.QtGui import QImage

from explorer.cli import main
from explorer.system import system_libraries
from solver.problems.steiner.options import OPTIONS
from tests.conftest import ROOT
from tests.graphs import TINY, grid, stp_of

COMMAND = [sys.executable, "-m", "explorer"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs X11 or a pseudo-terminal")


@pytest.fixture
def bagwise(capsys, tmp_path, monkeypatch, kernels):
    monkeypatch.chdir(tmp_path)
    Path("tiny.stp").write_text(TINY)
    Path("dear.stp").write_text(stp_of(grid(11, 11)))

    def run(line):
        return main(line.split()), *capsys.readouterr()

    return run


def process(*arguments, **keywords):
    return subprocess.run(
        [*COMMAND, *arguments], capture_output=True, text=True, check=False, **keywords
    )


def test_solve_prints_the_pace_answer(bagwise):
    assert bagwise("solve tiny.stp") == (0, "VALUE 7\n1 4\n2 4\n3 4\n", "")
    assert bagwise("solve tiny.stp --terminals 1,2")[1] == "VALUE 4\n1 4\n2 4\n"
    named = TINY.replace("EOF", "SECTION Names\nN 4 Bad Ems\nEND")
    assert process("solve", "-", input=named).stdout.splitlines()[1] == "1\tBad Ems"


def test_json_has_the_promised_keys(bagwise):
    answer = json.loads(bagwise("solve tiny.stp --json --preset rank --root 2")[1])
    assert answer.keys() >= {"engine", "bags", "largest_bag", "rows", "pairs", "joincost"}
    assert [answer[key] for key in ("format", "status", "value", "root")] == [1, "optimal", 7, 2]
    assert answer["edges"] == [[1, 4], [2, 4], [3, 4]]
    assert answer["remaining"] == {"vertices": 4, "edges": 5, "terminals": 3}
    assert list(answer["seconds"]) == ["read", "compile", "reduce", "decompose", "search"]


@pytest.mark.parametrize(
    ("line", "code", "words"),
    [
        ("solve none.stp", 2, "none.stp: cannot read"),
        ("solve tiny.stp --terminals 1,zebra", 2, "zebra"),
        ("solve tiny.stp --table-reduction some", 2, "choose from"),
        ("solve sample:none", 2, "sample:ladder"),
        ("solve apart.stp", 3, "terminals 1 and 5"),
        ("solve dear.stp --preset classic --time-limit 0.2", 4, "time limit"),
        ("solve dear.stp --memory-limit 10", 4, "memory limit"),
        ("render tiny.stp -o a.bmp", 2, ".png"),
    ],
)
def test_a_failure_is_one_line_and_an_exit_code(bagwise, line, code, words):
    Path("apart.stp").write_text(TINY.replace("Nodes 4", "Nodes 5").replace("T 3", "T 5"))
    found, output, errors = bagwise(line)
    assert (found, output, errors.count("\n")) == (code, "", 1)
    assert words in errors


def test_what_decompose_prints_can_be_solved_on(bagwise):
    Path("grid.td").write_text(bagwise("decompose sample:grid --preset rank --method min-fill")[1])
    answers = [
        json.loads(
            bagwise(f"solve sample:grid --json --preset rank --root 5 --decomposition {m}")[1]
        )
        for m in ("grid.td", "min-fill")
    ]
    assert answers[0] | {"seconds": 0} == answers[1] | {"seconds": 0}


def test_options_lists_the_table(bagwise):
    listed = json.loads(bagwise("options --json")[1])
    assert [entry["name"] for entry in listed] == list(OPTIONS)
    assert all(entry["default"] in entry["values"] and entry["about"] for entry in listed)
    assert "--table-reduction: none, always" in bagwise("options")[1]


@pytest.mark.parametrize(
    "view",
    [
        "window",
        "table",
        *(
            pytest.param(view, marks=pytest.mark.long)
            for view in ("graph", "decomposition", "nice")
        ),
    ],
)
def test_render_draws_each_view(bagwise, view):
    done = process("render", "sample:first-steps", "-o", "a.png", "--view", view, "--step", "9")
    assert (done.returncode, done.stderr) == (0, "")
    image = QImage("a.png")
    assert image.size().toTuple() == (1280, 720) or view == "table"  # as large as its rows
    assert len(set(memoryview(image.constBits()).cast("I"))) > 100


def test_render_refuses_a_step_that_is_not_there(bagwise):
    done = process("render", "tiny.stp", "-o", "a.png", "--step", "999")
    assert (done.returncode, "there is no step 999" in done.stderr) == (2, True)


@on_linux
def test_without_a_display_it_solves_instead(bagwise, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    code, output, errors = bagwise("tiny.stp")
    assert (code, "Optimum 7" in output, "no display" in errors) == (0, True, True)


@on_linux
def test_a_terminal_shows_a_bar_and_ctrl_c_ends_a_kernel(bagwise):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    arguments = [*COMMAND, "solve", "dear.stp", "--preset", "classic", "--time-limit", "60"]
    with subprocess.Popen(arguments, stderr=theirs) as solving:
        os.close(theirs)
        seen = b""
        while b"% |" not in seen:
            seen += os.read(ours, 1000)
        solving.send_signal(signal.SIGINT)
        assert solving.wait(30) == 130
    os.close(ours)


@pytest.fixture
def x11(monkeypatch, tmp_path):
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    arguments = [
        "Xvfb",
        "-displayfd",
        "1",
        "-noreset",
        "-screen",
        "0",
        "1280x720x24",
        "-fbdir",
        tmp_path,
    ]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as server:
        monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        yield tmp_path / "Xvfb_screen0"
        server.terminate()


@on_linux
def test_a_missing_x11_library_names_its_package(bagwise, x11, monkeypatch):
    monkeypatch.setattr(system_libraries, "_loads", lambda name: "cursor" not in name)
    code, _, errors = bagwise("tiny.stp")
    assert (code, "libxcb-cursor0" in errors or "xcb-util-cursor" in errors) == (2, True)


@on_linux
def test_the_real_window_draws_the_optimum_on_x11_and_leaves_no_process(bagwise, x11):
    optimum = bytes([0x1C, 0x38, 0xD2])
    with subprocess.Popen(COMMAND, stderr=subprocess.PIPE, text=True) as window:
        deadline = time.monotonic() + 60
        while x11.read_bytes().count(optimum) < 100 and time.monotonic() < deadline:
            time.sleep(0.2)
        drawn, helpers = x11.read_bytes().count(optimum), psutil.Process(window.pid).children()
        window.send_signal(signal.SIGINT)
        errors = window.communicate(timeout=30)[1]
    assert (drawn >= 100, window.returncode, "Traceback" in errors) == (True, 130, False)
    alive = psutil.wait_procs(helpers, timeout=3)[1]
    assert all(helper.status() == psutil.STATUS_ZOMBIE for helper in alive)


def test_the_wheel_works_outside_the_checkout(tmp_path):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "build", "*.egg-info"))
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        names = set(wheel.namelist())
    modules = [
        path for package in ("solver", "explorer") for path in (ROOT / package).rglob("*.py")
    ]
    assert {path.relative_to(ROOT).as_posix() for path in modules} <= names
    assert {"explorer/samples/ladder.stp", "explorer/resources/icons/open.svg"} <= names
    arguments = "render", "sample:ladder", "-o", "../a.png", "--representation", "sets"
    assert process(*arguments, cwd=tmp_path / "site").returncode == 0

"""The machine fails the command, or the window."""

import errno
import os
import signal
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QFileDialog

from explorer.documents import edits
from tests.explorer.test_cli import COMMAND, on_linux, process

_ONE_KERNEL = (
    "from solver.runtime.jit import kernel\n@kernel\ndef f(x):\n    return x + 1\nprint(f(1))\n"
)


@pytest.fixture
def run_kernel(tmp_path, monkeypatch):
    """Starts processes that compile or load one small kernel, with a cache of their own."""
    (tmp_path / "one.py").write_text(_ONE_KERNEL)
    monkeypatch.setenv("BAGWISE_CACHE", str(tmp_path / "cache"))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return lambda: subprocess.Popen([sys.executable, tmp_path / "one.py"], **pipes)


def test_two_copies_at_once_and_then_a_damaged_cache(run_kernel, tmp_path):
    assert [copy.communicate() for copy in [run_kernel(), run_kernel()]] == [("2\n", "")] * 2
    for ending in ("nbc", "nbi"):
        (file,) = tmp_path.rglob(f"*.{ending}")
        file.write_bytes(damaged := file.read_bytes()[:40])
        assert run_kernel().communicate() == ("2\n", "")
        assert file.read_bytes() != damaged


def test_a_cache_that_cannot_be_written(run_kernel, tmp_path):
    (tmp_path / "cache").write_text("in the way, even for root")
    output, errors = run_kernel().communicate()
    assert output == "2\n" and "set BAGWISE_CACHE" in errors and "Traceback" not in errors


@on_linux
def test_ctrl_c_during_a_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("BAGWISE_CACHE", str(tmp_path))
    command = [*COMMAND, "solve", "sample:grid", "--preset", "rank"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as solving:
        assert "compiling" in solving.stderr.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            solving.wait(1.5)
        solving.send_signal(signal.SIGINT)
        assert (solving.wait(30), solving.stderr.read()) == (130, "bagwise: interrupted\n")


@on_linux
def test_output_to_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "options"], stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_memory_runs_out(kernels):
    done = process("solve", "sample:tangle", "--preset", "classic", "--memory-limit", "50")
    assert done.returncode == 4 and "memory limit of 50 MB" in done.stderr


def test_a_full_disk_loses_neither_the_old_file_nor_the_edit(user, tmp_path, monkeypatch):
    (path := tmp_path / "class.bagwise").write_text("the old one")
    user.session.edit(edits.rename_vertex(user.session.document, 0, "new"), "rename")

    def fail(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", fail)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.wait().press("Ctrl+S")
    assert "no space left" in user.window.notice.label.text()
    assert path.read_text() == "the old one" and user.window.saving.has_changes
    assert not list(tmp_path.glob(".*"))

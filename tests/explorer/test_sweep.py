import _thread
import csv
import io
import json
import multiprocessing
import queue
import threading
import time
from pathlib import Path

import psutil
import pytest

from explorer.cli import main
from explorer.sweep.pools import next_from
from tests.graphs import TINY, grid, stp_of


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, kernels):
    monkeypatch.chdir(tmp_path)
    Path("=tiny.stp").write_text(TINY)
    Path("dear.stp").write_text(stp_of(grid(11, 11)))


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def written():
    return rows_of(Path("out.csv").read_text()) if Path("out.csv").exists() else []


def once(condition, action):
    """Do it on another thread, as soon as the condition holds."""

    def supervisor():
        deadline = time.monotonic() + 120
        while not condition() and time.monotonic() < deadline:
            time.sleep(0.01)
        action()

    threading.Thread(target=supervisor, daemon=True).start()


def test_one_row_for_each_run_with_the_figures_of_the_json(capsys):
    assert (
        main(["sweep", "sample:ladder", "--vary", "preset=rank,thesis", "--vary", "root=all"]) == 0
    )
    rows = rows_of(capsys.readouterr().out)
    for preset in ("rank", "thesis"):
        own = [row for row in rows if row["preset"] == preset]
        assert sorted(int(row["root"]) for row in own) == list(range(1, int(own[0]["bags"]) + 1))
    row = rows[-1]
    main(["solve", "sample:ladder", "--json", "--preset", row["preset"], "--root", row["root"]])
    answer = json.loads(capsys.readouterr().out)
    assert all(
        row[key] == str(answer[key]) for key in ("status", "value", "rows", "pairs", "joincost")
    )
    assert {f"seconds.{stage}" for stage in answer["seconds"]} <= row.keys()


def test_failures_are_rows(capsys):
    line = "sweep =tiny.stp dear.stp none.stp --preset classic --time-limit 0.5 --vary root=1,999"
    assert main(line.split()) == 0
    output, errors = capsys.readouterr()
    found = {(row["file"], row["options.root"]): row["status"] for row in rows_of(output)}
    assert [found[file, "1"] for file in ("'=tiny.stp", "dear.stp", "none.stp")] == [
        "optimal",
        "limit",
        "bad-input",
    ]
    assert "4 bad-input" in errors


def test_an_interrupted_file_is_resumed_and_another_is_left_alone(capsys):
    line = [
        "sweep",
        "=tiny.stp",
        "--vary",
        "last-join=on,off",
        "--vary",
        "join=all",
        "-o",
        "out.csv",
    ]
    main(line)
    lines = Path("out.csv").read_text().splitlines(keepends=True)
    Path("out.csv").write_text("".join(lines[:4]) + lines[4][:30])
    main(line)
    assert "3 already done" in capsys.readouterr().err
    assert Path("out.csv").read_text().startswith("".join(lines[:4]))
    assert (
        len({(row["options.join"], row["options.last-join"]) for row in written()})
        == len(written())
        == 8
    )
    assert main([*line[:-1], "=tiny.stp"]) == 2
    assert Path("=tiny.stp").read_text() == TINY


@pytest.mark.parametrize("vary", ["join", "speed=1", "join=fast", "preset=best", "root=0"])
def test_a_bad_variation_is_refused_before_anything_runs(vary):
    assert main(["sweep", "=tiny.stp", "--vary", vary, "-o", "out.csv"]) == 2
    assert not Path("out.csv").exists()


def test_a_killed_local_process_costs_one_run():
    once(written, lambda: (time.sleep(0.3), multiprocessing.active_children()[0].kill()))
    line = (
        "sweep =tiny.stp dear.stp sample:grid --preset classic --jobs 1 --time-limit 60 -o out.csv"
    )
    assert main(line.split()) == 0
    assert [row["status"] for row in written()] == ["optimal", "failed", "optimal"]


def test_wildcards_are_expanded_where_the_shell_leaves_them(capsys):
    Path("set [1]").mkdir()
    for name in ("b.stp", "a.stp", "c.txt"):
        Path("set [1]", name).write_text(TINY)
    assert main(["sweep", "set [1]/*.stp", "?tiny.stp", "*.gr", "--jobs", "1"]) == 0
    found = {row["file"]: row["status"] for row in rows_of(capsys.readouterr().out)}
    assert found == {
        str(Path("set [1]/a.stp")): "optimal",
        str(Path("set [1]/b.stp")): "optimal",
        "'=tiny.stp": "optimal",
        "*.gr": "bad-input",
    }


def test_a_failed_run_is_repeated_on_resuming_and_its_row_replaced(capsys):
    line = ["sweep", "=tiny.stp", "--preset", "rank", "--jobs", "1", "-o", "out.csv", "--vary"]
    main([*line, "root=1,2"])
    header, first, second = Path("out.csv").read_text().splitlines(keepends=True)
    failed = first.replace("optimal", "failed")
    of_another_sweep = failed.replace("=tiny", "=other")
    place = header.split(",").index("options.root")
    cells = failed.split(",")
    failed_to_count = ",".join([*cells[:place], "all", *cells[place + 1 :]])
    Path("out.csv").write_text(header + failed + failed_to_count + of_another_sweep + second)
    assert main([*line, "root=all"]) == 0
    assert "1 already done" in capsys.readouterr().err
    assert Path("out.csv").read_text().startswith(header + of_another_sweep + second)
    own = written()[1:]
    assert {row["status"] for row in own} == {"optimal"}
    assert sorted(int(row["root"]) for row in own) == list(range(1, int(own[0]["bags"]) + 1))


def test_waiting_for_a_run_hears_a_ctrl_c_that_cannot_break_a_wait():
    """On Windows, Ctrl-C only sets a flag for Python to find. So does `interrupt_main`."""
    arrivals = queue.SimpleQueue()
    rescue = threading.Timer(30, arrivals.put, ["the wait did not wake by itself"])
    rescue.start()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, _thread.interrupt_main).start()
        next_from(arrivals)
    was_rescued = rescue.finished.is_set() or not rescue.is_alive()
    rescue.cancel()
    assert not was_rescued


@pytest.mark.long
def test_a_dask_cluster_gets_the_instances_and_outlives_a_killed_worker(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster:
        victim = psutil.Process(cluster.workers[0].pid)
        (tmp_path / "elsewhere").mkdir()
        monkeypatch.chdir(tmp_path / "elsewhere")  # the workers cannot see this file by its name
        Path("own.stp").write_text(stp_of(grid(7, 9)))
        once(lambda: len(written()) > 3, victim.kill)
        flags = ["--preset", "rank", "--vary", "root=all", "-o", "out.csv", "--scheduler"]
        assert main(["sweep", "own.stp", *flags, cluster.scheduler_address]) == 0
        assert not victim.is_running() or victim.status() == psutil.STATUS_ZOMBIE
    rows = written()
    assert sorted(int(row["root"]) for row in rows) == list(range(1, int(rows[0]["bags"]) + 1))
    assert len({(row["status"], row["value"]) for row in rows}) == 1

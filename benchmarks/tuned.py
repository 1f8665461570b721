"""The preset `tuned`: against van der Zanden's solver, on whole instances, and as graphs grow.

Give any of `peer`, `thesis`, `large` and `scaling` to run only those.
"""

import random
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from common import INSTANCES, measured_solve, solve, suite


def peer_instances():
    """List the instances of track 2 that van der Zanden's solver takes 2 to 30 s for."""
    finished = [row for row in suite("track2") if row["zanden_s"] not in ("", ">30")]
    return [row for row in finished if float(row["zanden_s"]) >= 2]


def peer():
    for threads in ("2", "1"):
        ratios = []
        for row in peer_instances():
            flags = "--preset", "tuned", "--decomposition", "given", "--threads", threads
            answer = solve(row["path"], *flags)
            assert answer["value"] == int(row["optimum"])
            ratios.append(float(row["zanden_s"]) / answer["seconds"]["search"])
        print(
            f"{threads} threads, {len(ratios)} instances: {geometric_mean(ratios):.1f} times "
            f"faster (least {min(ratios):.1f}, most {max(ratios):.1f})"
        )


def thesis():
    runs = [(measured_solve(row["path"], "--preset", "tuned"), row) for row in suite("thesis")]
    assert all(run.answer["value"] == int(row["optimum"]) for run, row in runs)
    seconds, megabytes = (
        max(getattr(run, what) for run, _ in runs) for what in ("seconds", "megabytes")
    )
    print(f"the thesis's instances, whole process: at most {seconds:.2f} s and {megabytes:.0f} MB")


def large():
    run = measured_solve(INSTANCES / "track2" / "instance079.gr.xz", "--preset", "tuned")
    print(f"instance079: {run.answer['value']} in {run.seconds:.1f} s and {run.megabytes:.0f} MB")


def strip(columns, rows=5):
    """A grid of fixed width, with a tenth of its vertices as terminals."""
    chance, count = random.Random(0), rows * columns
    yield f"SECTION Graph\nNodes {count}\n"
    for v in range(1, count + 1):
        for other in [v + 1] * (v % rows != 0) + [v + rows] * (v + rows <= count):
            yield f"E {v} {other} {chance.randint(1, 100)}\n"
    yield "END\nSECTION Terminals\n"
    yield from (f"T {v}\n" for v in chance.sample(range(1, count + 1), count // 10))


def scaling():
    with tempfile.TemporaryDirectory() as folder:
        for columns in (400, 4_000, 40_000):
            path = Path(folder) / "strip.stp"
            path.write_text("".join(strip(columns)))
            run = measured_solve(path, "--preset", "tuned")
            own = sum(run.answer["seconds"].values()) - run.answer["seconds"]["compile"]
            print(
                f"{5 * columns:,} vertices, bags of {run.answer['largest_bag']}: "
                f"{run.seconds:.2f} s ({own:.2f} s from reading on), {run.megabytes:.0f} MB"
            )


if __name__ == "__main__":
    solve("sample:grid")  # so that the kernels are cached
    for part in (peer, thesis, large, scaling):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()

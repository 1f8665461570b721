"""This checkout against another one, such as the last release: `against.py FOLDER [PART...]`.

`counts` compares the values, rows and pairs of the bag DP's four presets on the thesis's instances.
`peer`, `thesis`, `large` and `scaling` time the runs of `tuned.py`. The two checkouts take turns on
each instance, so that a machine whose speed drifts treats both alike.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

from common import INSTANCES, solve, suite
from tuned import peer_instances, strip

CHECKOUTS = [Path(__file__).parents[1], Path(sys.argv[1]).resolve()]
REPEATS = 2  # of a short run, of which the quickest counts

# It goes through the public API, which both checkouts have.
COUNTING = """
import json, sys, solver
for path in sys.argv[2:]:
    try:
        found = solver.solve(solver.read(path), preset=sys.argv[1], time_limit=10)
        print(json.dumps([found.value, found.rows, found.pairs]))
    except solver.LimitError:
        print("null")
"""


def counts_in(checkout, preset, paths):
    command = [sys.executable, "-c", COUNTING, preset, *paths]
    output = subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def counts():
    paths = [row["path"] for row in suite("thesis")]
    for preset in ("classic", "rank", "thesis", "tuned"):
        ours, theirs = (counts_in(checkout, preset, paths) for checkout in CHECKOUTS)
        finished = [(a, b) for a, b in zip(ours, theirs, strict=True) if a and b]
        same = sum(a == b for a, b in finished)
        print(f"{preset}: {same} the same, of {len(finished)} that both finish within 10 s")


def ratio(path, *flags, stage=None, repeats=REPEATS):
    """Divide our time by theirs: of one stage, or else of the whole process."""
    seconds = {checkout: [] for checkout in CHECKOUTS}
    for repeat in range(repeats):
        for checkout in CHECKOUTS[::-1] if repeat % 2 else CHECKOUTS:
            start = time.perf_counter()
            answer = solve(path, "--preset", "tuned", *flags, cwd=checkout)
            whole = time.perf_counter() - start
            seconds[checkout].append(answer["seconds"][stage] if stage else whole)
    ours, theirs = (min(seconds[checkout]) for checkout in CHECKOUTS)
    return ours / theirs


def report(what, ratios):
    print(f"{what}: {geometric_mean(ratios):.3f} times the other's time ({len(ratios)} runs)")


def peer():
    flags = "--decomposition", "given"
    ratios = [ratio(row["path"], *flags, stage="search", repeats=1) for row in peer_instances()]
    report("track 2, the search", ratios)


def thesis():
    report("the thesis's instances", [ratio(row["path"], repeats=1) for row in suite("thesis")])


def large():
    report("instance079", [ratio(INSTANCES / "track2" / "instance079.gr.xz", repeats=1)])


def scaling():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "strip.stp"
        for columns in (400, 4_000, 40_000):
            path.write_text("".join(strip(columns)))
            report(f"a grid of {5 * columns:,} vertices", [ratio(path)])


if __name__ == "__main__":
    for checkout in CHECKOUTS:
        # This caches the kernels.
        solve(checkout / "samples" / "grid.stp", "--preset", "tuned", cwd=checkout)
    for part in (counts, peer, thesis, large, scaling):
        if part.__name__ in sys.argv[2:] or len(sys.argv) == 2:
            part()

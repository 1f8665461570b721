"""What collecting the figures of every node costs: the kernels against a build without them."""

import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import geometric_mean

from common import INSTANCES

from solver.graph import formats
from solver.problems.steiner.costs.model import SteinerCosts

FILES = [f"track2/instance{number}.gr.xz" for number in ("025", "037", "051", "069", "087")]
ROUNDS = 5


def strip_counters():
    """Before anything compiles, make counting and the clock do nothing."""
    from solver.problems.steiner.bagdp import bucket, journal, pairs, queue_loop
    from solver.runtime.jit import helper

    nothing = helper(lambda scratch, reason: None)
    for module in (bucket, journal, pairs):
        module.tally_one = nothing
    queue_loop.FIGURE_COUNT = 0
    queue_loop.nanoseconds = helper(lambda: 0)


def serve(is_stripped):
    """For each line of input, time every instance once."""
    if is_stripped:
        strip_counters()
    from solver.decomposition import shape
    from solver.problems.steiner.bagdp.run import Run
    from solver.problems.steiner.options import resolve
    from solver.runtime.supervisor import Supervisor

    options, supervisor, shapes = resolve("tuned"), Supervisor(threads=1), []
    for instance in (formats.read(INSTANCES / file) for file in FILES):
        tree = shape.unrooted(
            instance.graph,
            instance.decomposition,
            options,
            SteinerCosts(instance.graph),
            supervisor,
        )
        shapes.append((instance.graph, shape.rooted(instance.graph, tree, options)))
    for _ in sys.stdin:
        seconds = []
        for graph, shaped in shapes:
            run, start = Run(graph, shaped, options, supervisor), time.perf_counter()
            run.solve()
            seconds.append(time.perf_counter() - start)
        print(json.dumps(seconds), flush=True)


def main():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with tempfile.TemporaryDirectory() as cache:
        apart = os.environ | {"BAGWISE_CACHE": cache}
        with (
            subprocess.Popen([sys.executable, __file__, "whole"], **pipes) as whole,
            subprocess.Popen([sys.executable, __file__, "stripped"], env=apart, **pipes) as bare,
        ):
            times = {whole: [], bare: []}
            for _ in range(1 + ROUNDS):  # in turns, so that both see the same machine
                for process, rounds in times.items():
                    process.stdin.write("\n")
                    rounds.append(json.loads(process.stdout.readline()))
    best = [map(min, zip(*rounds, strict=True)) for rounds in times.values()]
    ratios = [counted / stripped for counted, stripped in zip(*best, strict=True)]
    print(" ".join(f"{ratio - 1:+.1%}" for ratio in ratios))
    print(f"collecting the figures costs {geometric_mean(ratios) - 1:+.1%}")


if __name__ == "__main__":
    serve(sys.argv[1] == "stripped") if len(sys.argv) > 1 else main()

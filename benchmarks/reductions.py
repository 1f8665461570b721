"""The share of edges that each level leaves on each set of VLSI instances, and how soon."""

import re
import sys
import time
from collections import defaultdict
from statistics import mean

from common import suite

from solver.graph import formats
from solver.problems.steiner.compiling import REDUCTION_KERNELS
from solver.problems.steiner.reductions.reducer import Reducer, tests_of
from solver.runtime import compiling
from solver.runtime.supervisor import Supervisor


def main():
    compiling.prepare([REDUCTION_KERNELS], Supervisor())
    for level in sys.argv[1:] or ["classic", "extended", "strong"]:
        shares, slowest = defaultdict(list), 0
        for row in suite("vlsi"):
            graph, start = formats.read(row["path"]).graph, time.perf_counter()
            left = Reducer(graph, Supervisor()).run(tests_of(level)).result().graph.edge_count
            slowest = max(slowest, (time.perf_counter() - start) * (graph.edge_count <= 25_000))
            for name in (re.match("[a-z]+", row["file"])[0], "all"):
                shares[name].append(left / graph.edge_count)
        means = ", ".join(f"{name} {mean(own):.2%}" for name, own in shares.items())
        print(f"{level}: {means}; at most {slowest:.1f} s for up to 25,000 edges", flush=True)


if __name__ == "__main__":
    main()

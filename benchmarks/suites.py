"""Whole processes on whole suites, 30 s each, with peers beside us if asked.

    python benchmarks/suites.py track1 track2 vlsi treewidth
    python benchmarks/suites.py track1 track2 vlsi --every 16 --plot docs/images/solved.png \\
        --solvers bagwise steinerpy networkx

The peers and the plot need `pip install steinerpy matplotlib`. A peer counts as having solved an
instance if its tree has the optimal weight, though networkx's approximation proves nothing.
"""

import argparse
import os
import subprocess
import sys
import threading
import time

from common import BAGWISE, suite

_PEER = """
import sys, networkx as nx, solver
instance, graph = solver.read(sys.argv[1]), nx.Graph()
edges = sorted(instance.to_networkx().edges(data="weight"), key=lambda edge: -edge[2])
graph.add_weighted_edges_from(edges)
terminals = list(instance.terminals)
"""
_NETWORKX = "print('VALUE', round(nx.approximation.steiner_tree(graph, terminals).size('weight')))"
_STEINERPY = """from steinerpy import SteinerProblem
print('VALUE', round(SteinerProblem(graph, [terminals]).get_solution(time_limit=60).objective))"""
COMMANDS = {
    "bagwise": [*BAGWISE, "solve"],
    "bagwise-1": [*BAGWISE, "solve", "--threads", "1"],
    "networkx": [sys.executable, "-c", _PEER + _NETWORKX],
    "steinerpy": [sys.executable, "-c", _PEER + _STEINERPY],
}


def measure(solver, row, limit):
    """Whether it is right (None if there is no answer), the seconds, and the MB."""
    is_width, start = "treewidth" in row, time.perf_counter()
    command = [*BAGWISE, "decompose", "--method", "exact"] if is_width else COMMANDS[solver]
    process = subprocess.Popen(
        [*command, row["path"]], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    (timer := threading.Timer(limit, process.kill)).start()
    words = process.stdout.read().split()
    timer.cancel()
    _, status, usage = os.wait4(process.pid, 0)
    is_right = None
    if not status and is_width:
        is_right = int(words[3]) - 1 == int(row["treewidth"])
    elif not status:
        is_right = words[words.index("VALUE") + 1] == row["optimum"]
    return is_right, time.perf_counter() - start, usage.ru_maxrss / 1024


def plot(times, total, limit, path):
    from matplotlib.figure import Figure

    axes = Figure(figsize=(6.4, 3.6), layout="constrained").subplots()
    for (solver, own), style in zip(times.items(), ["-", "--", "-.", ":"], strict=False):
        axes.step(
            [0.2, *sorted(own), limit],
            [*range(len(own) + 1), len(own)],
            style,
            where="post",
            label=solver,
        )
    axes.set(
        xscale="log",
        xlabel="seconds, whole process",
        ylabel=f"optimal, of {total}",
        ylim=(0, total + 1),
    )
    axes.legend()
    axes.figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("suites", nargs="+")
    parser.add_argument("--solvers", nargs="+", choices=COMMANDS, default=["bagwise"])
    parser.add_argument("--every", type=int, default=1, help="take only every n-th instance")
    parser.add_argument("--limit", type=float, default=30)
    parser.add_argument("--plot")
    arguments = parser.parse_args()
    for warm_up in (["solve"], ["decompose", "--method", "exact"]):
        subprocess.run([*BAGWISE, *warm_up, "sample:grid"], capture_output=True, check=True)
    times, total = {solver: [] for solver in arguments.solvers}, 0
    for name in arguments.suites:
        rows = suite(name)[arguments.every // 2 :: arguments.every]
        total += len(rows)
        for solver in arguments.solvers:
            results = []
            for row in rows:
                results.append(result := measure(solver, row, arguments.limit))
                print(
                    name,
                    solver,
                    row["file"],
                    "{} {:.2f} s {:.0f} MB".format(*result),
                    file=sys.stderr,
                )
            solved = [
                (row, result[1]) for row, result in zip(rows, results, strict=True) if result[0]
            ]
            times[solver] += [seconds for _, seconds in solved]
            both = [
                (own, float(row["tamaki_s"]))
                for row, own in solved
                if row.get("tamaki_s", ">")[0] != ">"
            ]
            against = (
                f", {sum(a for a, _ in both):.0f} s against "
                f"{sum(b for _, b in both):.0f} s on {len(both)}" * bool(both)
            )
            other, peak = (
                sum(result[0] is False for result in results),
                max(result[2] for result in results),
            )
            print(
                f"{name}, {solver}: {len(solved)} of {len(rows)}, "
                f"{other} not optimal, {peak:.0f} MB at most{against}",
                flush=True,
            )
    if arguments.plot:
        plot(times, total, arguments.limit, arguments.plot)


if __name__ == "__main__":
    main()

"""Seconds and peak memory of reading large files, each in a new process."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

_READ = "import solver,sys,time;t=time.time();solver.read(sys.argv[1]);print(time.time()-t)"
FORMATS = {
    "STP": ("SECTION Graph\nNodes {n}\nEdges {m}\n", "E {} {} {}\n"),
    "PACE 2017": ("p tw {n} {m}\n", "{} {}\n"),
    "CSV with names and decimals": ("from,to,cost\n", "v{},v{},{}.25\n"),
}


def main():
    for edges in map(int, sys.argv[1:] or [10**6, 10**7]):
        for name, (head, line) in FORMATS.items():
            with tempfile.TemporaryDirectory() as folder:
                chance = np.random.default_rng(0)
                with (path := Path(folder) / "graph").open("w") as file:
                    file.write(head.format(n=edges // 3, m=edges))
                    for _ in range(edges // 10**5):
                        columns = chance.integers(1, edges // 3, (3, 10**5)).tolist()
                        file.write("".join(map(line.format, *columns)))
                reader = subprocess.Popen(
                    [sys.executable, "-c", _READ, path], stdout=subprocess.PIPE
                )
                seconds, usage = float(reader.stdout.read()), os.wait4(reader.pid, 0)[2]
            print(
                f"| {name} | {edges:,} | {seconds:.1f} | {usage.ru_maxrss / 1024:.0f} |", flush=True
            )


if __name__ == "__main__":
    main()

"""How long compiling takes, and how soon the window shows a solved sample with its tables."""

import os
import subprocess
import tempfile
import time

from common import BAGWISE, INSTANCES, measured_solve, solve, virtual_screen

FIRST_BLOCK = bytes([0x00, 0x9F, 0xE6])  # the colour of a row's first block, as Xvfb stores it


def seconds_until_rows_show(screen):
    start = time.perf_counter()
    with subprocess.Popen(BAGWISE) as window:
        while screen.read_bytes().count(FIRST_BLOCK) < 100:
            time.sleep(0.03)
        seconds = time.perf_counter() - start
        window.terminate()
    time.sleep(1)
    return seconds


def main():
    with virtual_screen("1280x720") as screen, tempfile.TemporaryDirectory() as cache:
        os.environ["BAGWISE_CACHE"] = f"{cache}/window"
        print(f"window usable, first start: {seconds_until_rows_show(screen):.2f} s")
        os.environ["BAGWISE_CACHE"] = f"{cache}/solve"
        for label in ("compiling", "loading"):
            print(
                f"{label} the default kernels: {solve('sample:grid')['seconds']['compile']:.2f} s"
            )
        easy = measured_solve(next((INSTANCES / "thesis").glob("b01*")))
        print(f"solving b01, whole process: {easy.seconds:.2f} s")
        print(f"window usable, later starts: {seconds_until_rows_show(screen):.2f} s")


if __name__ == "__main__":
    main()

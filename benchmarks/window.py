"""How quickly the real window answers on two real instances, on a 1920x1080 virtual screen."""

import random
import sys
import time

import numpy as np
from common import INSTANCES, solve, virtual_screen
from PySide6.QtCore import QTimer

from explorer.window.application import application
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker.process import Worker


class Bench:
    def __init__(self):
        self.qt = application()
        self.window = MainWindow(Worker(), Preferences(None))
        self.window.resize(1920, 1080)
        self.window.show()
        self.session, self.selection = self.window.session, self.window.selection
        self.settle()
        self.longest_freeze, self._last_beat = 0.0, time.perf_counter()
        self._heart = QTimer(interval=2)
        self._heart.timeout.connect(self._beat)
        self._heart.start()

    def _beat(self):
        now = time.perf_counter()
        self.longest_freeze, self._last_beat = max(self.longest_freeze, now - self._last_beat), now

    def settle(self):
        """Until the work is done, the rows have arrived, and all of it is painted."""
        calm = 0
        while calm < 3:
            self.qt.processEvents()
            is_busy = self.session.activity is not None or self.window.tables.is_waiting
            calm = 0 if is_busy else calm + 1
            if is_busy:
                time.sleep(0.0005)

    def timed(self, action, *arguments):
        start = time.perf_counter()
        action(*arguments)
        self.settle()
        return 1000 * (time.perf_counter() - start)

    def steps(self):
        largest, count = self.selection.largest_join(), len(self.selection.nice)
        around = [step for step in range(largest - 50, largest + 50) if 0 <= step < count]
        report("a step, in order", [self.timed(self.selection.go_to, step) for step in around])
        jumps = random.Random(0).sample(range(count), 200)
        report("a step, at random", [self.timed(self.selection.go_to, step) for step in jumps])
        self.timed(self.selection.go_to, largest)

    def pans(self):
        for name, pane in self.window.pictures.panes.items():
            view, rates = pane.view, {}
            for zoom in np.geomspace(1, view.reading_zoom(), 6):
                view.zoom_to_step()
                view.look_at(view.centre, zoom)
                frames = [self.timed(view.pan, 3 * (-1) ** (i // 10), 2) for i in range(20)]
                rates[zoom] = 1000 / np.mean(frames)
            print(f"  panning the {name}: {min(rates.values()):.0f} frames/s at the slowest zoom")
            view.fit()

    def scrolls(self):
        self.timed(self.selection.go_to, int(self.session.result.figures.rows.argmax()))
        table = self.window.step.own
        bar, rows = table.view.verticalScrollBar(), table.model.rowCount()
        report(f"scrolling {rows:,} rows", [self.timed(bar.setValue, 3 * i) for i in range(200)])
        places = np.linspace(0, bar.maximum(), 100).astype(int).tolist()
        report("dragging the scroll bar", [self.timed(bar.setValue, place) for place in places])

    def stops(self):
        times = []
        for delay in (0.3, 0.8, 1.3, 1.8, 2.3):
            self.session.solve()
            deadline = time.perf_counter() + delay
            while time.perf_counter() < deadline:
                self.qt.processEvents()
                time.sleep(0.001)
            if self.session.activity is not None:
                times.append(self.timed(self.session.stop))
        report("Stop", times)


def report(what, milliseconds):
    median, high, most = np.percentile(milliseconds, [50, 95, 100])
    print(f"  {what}: median {median:.0f} ms, 95% {high:.0f} ms, slowest {most:.0f} ms")


def large():
    bench = Bench()
    path, start = INSTANCES / "track2" / "instance079.gr.xz", time.perf_counter()
    bench.timed(bench.session.open, str(path))
    print(f"instance079 opens with all three views in {time.perf_counter() - start:.1f} s")
    bench.pans()
    for name, pane in bench.window.pictures.panes.items():
        print(
            f"  drawing the {name} anew, once a pan rests: {bench.timed(pane.view.redraw):.0f} ms"
        )
    bench.window.close()


def real():
    path = INSTANCES / "thesis" / "es250fst08.gr"
    bench = Bench()
    print(f"default options, open and solve: {bench.timed(bench.session.open, str(path)):.0f} ms")
    bench.steps()
    bench.pans()
    bench.timed(bench.session.choose_preset, "rank")
    seconds = bench.timed(bench.session.solve) / 1000
    print(f"preset rank, bags of {bench.session.solution.largest_bag}, solve: {seconds:.1f} s")
    bench.steps()
    bench.scrolls()
    bench.stops()
    print(f"longest freeze throughout: {1000 * bench.longest_freeze:.0f} ms")
    bench.window.close()


def main():
    solve("sample:grid")  # so that the kernels are cached
    with virtual_screen():
        for part in (real, large):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
        application().shutdown()


if __name__ == "__main__":
    main()

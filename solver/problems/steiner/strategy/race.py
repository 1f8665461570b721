"""Lets the bag DP and the terminal DP race on one graph, when neither is sure to be quick.

With a thread to spare, the terminal DP runs beside the bag DP, from the decomposing on. With one
thread, it goes first, for half of the time that is predicted for the bag DP. If the bag DP cannot
run, or runs out of memory, the terminal DP goes on alone.
"""

import math
import threading
from dataclasses import replace

from solver.errors import LimitError, Stopped
from solver.problems.steiner.strategy.engines import Engines, TerminalRun
from solver.problems.steiner.trees import Outcome

_SURE_SECONDS = 1.0  # a bag DP that is predicted to be so quick needs no rival
_TURN_SECONDS = 0.02  # after so much work, the terminal DP looks whether it should give way


class Race:
    def __init__(self, engines: Engines, terminal_run: TerminalRun) -> None:
        self._engines = engines
        self._terminal_run = terminal_run
        self._job = engines.job
        self._bag_supervisor = self._job.supervisor.branch()
        self._rival = threading.Thread(target=self._run_terminals, args=(math.inf,), daemon=True)
        self._must_give_way = threading.Event()  # the terminal DP must, to the bag DP
        self._terminals_have_won = threading.Event()
        self._terminals_failure: Exception | None = None
        self._about_bags = ""  # what was predicted for the bag DP, or why it could not run

    def run(self) -> Outcome:
        """Return the outcome of whichever engine ends first."""
        if self._job.supervisor.threads > 1:
            self._rival.start()
        try:
            return self._by_bags() or self._by_terminals()
        finally:
            self._must_give_way.set()
            self._wait_for_rival()

    def _by_bags(self) -> Outcome | None:
        """Run the bag DP. Return None if the terminal DP beats it, or if it meets a limit."""
        threads = self._job.supervisor.threads
        try:
            shaped = self._engines.shape(self._bag_supervisor)
            seconds = shaped.predicted_seconds
            largest_bag = shaped.nice.decomposition.largest_bag
            self._about_bags = f"bags of up to {largest_bag} predict {seconds:.2g} s"
            is_sure = seconds < _SURE_SECONDS
            if is_sure:
                self._must_give_way.set()
            elif threads == 1:
                with self._job.stopwatch.timing("search"):
                    self._run_terminals(seconds / 2)
            has_rival = not self._must_give_way.is_set()
            self._bag_supervisor.threads = max(threads - 1, 1) if has_rival else threads
            outcome = self._engines.run_bags(shaped, self._bag_supervisor)
        except Stopped:
            return None
        except LimitError as error:
            self._about_bags = str(error)
            return None
        reason = f"the bag DP, as {self._about_bags}"
        return replace(
            outcome, reason=reason if is_sure else f"{reason}, and it beat the terminal DP"
        )

    def _by_terminals(self) -> Outcome:
        """Let the terminal DP finish. It may have given way to a bag DP that then failed."""
        with self._job.stopwatch.timing("search"):
            self._job.supervisor.check()
            self._wait_for_rival()
            if self._terminals_failure is None:
                self._must_give_way.clear()
                self._run_terminals(math.inf)
        if not self._terminals_have_won.is_set():
            raise self._terminals_failure or Stopped
        reason = "the terminal DP, which ended first"
        if self._about_bags:
            reason += f"; {self._about_bags}"
        return self._terminal_run.outcome(reason)

    def _run_terminals(self, seconds: float) -> None:
        """Give the terminal DP this much work, unless it wins or must give way before that."""
        try:
            while seconds > 0:
                if self._must_give_way.is_set() or self._terminals_have_won.is_set():
                    return
                if self._terminal_run.ends_within(_TURN_SECONDS):
                    self._terminals_have_won.set()
                    self._bag_supervisor.stop()
                seconds -= _TURN_SECONDS
        except Exception as error:
            self._terminal_run.search.release()
            self._terminals_failure = error
            self._must_give_way.set()

    def _wait_for_rival(self) -> None:
        if self._rival.is_alive():
            self._rival.join()

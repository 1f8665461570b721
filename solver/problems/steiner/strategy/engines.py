"""Solves one graph on the bag DP, on the terminal DP, or on whichever ends first."""

import math
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.elimination import TooWide
from solver.dp.solution import Outcome
from solver.errors import LimitError, Stopped
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import LARGEST_BAG
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run, too_wide
from solver.problems.steiner.compiling import load_kernels
from solver.runtime.supervisor import Progress, Stopwatch, Supervisor

if TYPE_CHECKING:
    from solver.problems.steiner.terminaldp.search import Search

_GIVE_UP_ABOVE = 100  # a bag so large that finishing the elimination would only waste time
_OUT_OF_REACH = 40  # where the terminal DP is there to fall back on
WORK_PER_SECOND = 200_000_000
SURE_SECONDS = 1.0  # a bag DP that is predicted to be so quick needs no rival


def shape_for(
    instance: InstanceData, options: Options, supervisor: Supervisor, stopwatch: Stopwatch
) -> shape.Shape:
    """Raises `LimitError` if it is too wide."""
    graph, most = instance.graph, _OUT_OF_REACH if options["engine"] == "auto" else _GIVE_UP_ABOVE
    supervisor.progress = Progress("decompose")
    with stopwatch.timing("decompose"):
        try:
            decomposition = decompose(instance, options["decomposition"], supervisor, most)
        except TooWide:
            raise too_wide(f"more than {most}") from None
    if decomposition.largest_bag > LARGEST_BAG:
        raise too_wide(decomposition.largest_bag)
    with stopwatch.timing("compile"), supervisor.clock_paused():
        load_kernels({**options, "engine": "treewidth", "reductions": "none"})
    with stopwatch.timing("search"):
        return shape.rooted(
            graph, shape.unrooted(graph, decomposition, options, supervisor), options
        )


def predicted_seconds(shaped: shape.Shape) -> float:
    return float(shaped.joincosts.seconds_by_root[shaped.nice.root])


def bag_outcome(run: Run) -> Outcome:
    units, edges = run.solve()
    tree, figures = run.nice.decomposition, run.figures
    rows, pairs = int(figures.rows.sum()), int(figures.pairs.sum())
    return Outcome(
        units,
        edges,
        "treewidth",
        "",
        rows,
        pairs,
        len(tree.bags),
        tree.largest_bag,
        run.nice.root + 1,
        round(run.shape.joincost),
    )


def terminal_outcome(search: "Search", reason: str = "") -> Outcome:
    units, edges = search.best.upper // search.factor, search.best.edges.tolist()
    return Outcome(units, edges, "terminals", reason, sum(search.states), search.pairs)


def ends_within(search: "Search", stretches: Iterator[None], seconds: float) -> bool:
    """Give the terminal DP about this much more work."""
    deadline = search.work + seconds * WORK_PER_SECOND
    return all(search.work <= deadline for _ in stretches)


def race(
    instance: InstanceData,
    search: "Search",
    stretches: Iterator[None],
    options: Options,
    supervisor: Supervisor,
    stopwatch: Stopwatch,
) -> Outcome:
    """With a thread to spare, the terminal DP runs beside the bag DP, from its decomposing on.
    With one thread it goes first, for half of the time predicted for the other."""
    bag_supervisor, give_way, failures = supervisor.branch(), threading.Event(), list[Exception]()
    has_won = threading.Event()

    def run_terminals(seconds: float) -> None:
        try:
            while seconds > 0 and not give_way.is_set() and not has_won.is_set():
                if ends_within(search, stretches, 0.02):
                    has_won.set()
                    bag_supervisor.stop()
                seconds -= 0.02
        except Exception as error:
            search.release()
            failures.append(error)
            give_way.set()

    rival, why = threading.Thread(target=run_terminals, args=(math.inf,), daemon=True), ""
    if supervisor.threads > 1:
        rival.start()
    try:
        with suppress(Stopped):
            try:
                shaped = shape_for(instance, options, bag_supervisor, stopwatch)
                seconds, size = predicted_seconds(shaped), shaped.nice.decomposition.largest_bag
                why = f"bags of up to {size} predict {seconds:.2g} s"
                with stopwatch.timing("search"):
                    if seconds < SURE_SECONDS:
                        give_way.set()
                    elif supervisor.threads == 1:
                        run_terminals(seconds / 2)
                    bag_supervisor.threads = max(supervisor.threads - (not give_way.is_set()), 1)
                    outcome = bag_outcome(Run(instance.graph, shaped, options, bag_supervisor))
                won = "" if seconds < SURE_SECONDS else ", and it beat the terminal DP"
                return replace(outcome, reason=f"the bag DP, as {why}{won}")
            except LimitError as error:
                why = str(error)
        with stopwatch.timing("search"):
            supervisor.check()
            if rival.is_alive():
                rival.join()
            if not failures:  # it may have given way to a bag DP that then ran out of memory
                give_way.clear()
                run_terminals(math.inf)
        if not has_won.is_set():
            raise failures[0] if failures else Stopped
        return terminal_outcome(search, "the terminal DP, which ended first" + (why and f"; {why}"))
    finally:
        give_way.set()
        if rival.is_alive():
            rival.join()

"""What the worker can be asked to do. It remembers the last run, to hand out its tables."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from explorer.documents.workspace import Workspace
from explorer.layout import graphs
from explorer.problems.steiner import explanations
from explorer.problems.steiner.reading import Reader
from explorer.worker import opening
from explorer.worker.messages import (
    Document,
    Explanation,
    GroupExplanation,
    Known,
    Launch,
    Lens,
    Limits,
    Page,
    Partial,
    Plan,
    Question,
    Result,
    ShownRow,
)
from explorer.worker.planning import Planner
from solver.dp.solution import Outcome, Solution
from solver.errors import LimitError, Stopped
from solver.graph.tree_decomposition import LARGEST_BAG
from solver.options import Options
from solver.problems.steiner import pipeline
from solver.problems.steiner.bagdp import explain
from solver.problems.steiner.bagdp.figures import blank_figures
from solver.problems.steiner.bagdp.run import JoinGroups, Run
from solver.problems.steiner.compiling import prepare_kernels
from solver.problems.steiner.strategy import engines
from solver.problems.steiner.terminaldp.view import SubsetView
from solver.runtime.supervisor import (
    MEGABYTE,
    Progress,
    Stopwatch,
    Supervisor,
    free_memory,
    usual_threads,
)

if TYPE_CHECKING:
    from solver.problems.steiner.terminaldp.search import Search

_MOST_KEPT_BYTES = 1024 * MEGABYTE


class Service:
    def __init__(self, report: Callable[[object], None]) -> None:
        """`report` sends the window something ahead of a request's answer."""
        self.report = report
        self.supervisor = Supervisor(on_progress=self._progressed)
        self.is_cancelled = False
        self._reported: int | None = None  # while solving, the node up to which figures were sent
        self._reader: Reader | None = None
        self._search: Search | None = None
        self._planner = Planner(self.supervisor)

    def _progressed(self, progress: Progress) -> None:
        self.report(progress)
        if self._reported is not None and self._reader is not None:
            run = self._reader.run
            start, self._reported = self._reported, run.done
            self.report(Partial(start, run.figures[start : self._reported + 1].copy()))

    def carry_on(self) -> None:
        """Go on with the same request after a limit has stopped one part of it."""
        self.supervisor.reset()
        if self.is_cancelled or self.supervisor.left_work_behind:
            raise Stopped

    def open(self, launch: Launch) -> Document | Workspace:
        supervisor = self.supervisor
        supervisor.limit(launch.limits.seconds, launch.limits.megabytes)
        supervisor.announce(Progress("read"))
        if launch.recipe is not None:
            from explorer.documents.generators import generate  # networkx is slow to load

            instance = generate(*launch.recipe)
        else:
            loaded = launch.instance or opening.read(launch, self.report)
            if isinstance(loaded, Workspace):
                return loaded
            instance = loaded if launch.keeps_ids else loaded.with_readable_names()
        supervisor.announce(Progress("layout"))
        return Document(
            launch.source, instance, supervisor.supervise(lambda: graphs.positions(instance))
        )

    def plan(self, document: Document, options: Options, known: Known, limits: Limits) -> Plan:
        self.supervisor.limit(limits.seconds, limits.megabytes)
        return self._planner.plan(document, options, known)

    def solve(self, plan: Plan, options: Options, limits: Limits) -> Result:
        self._reader = self._search = None
        supervisor, stopwatch = self.supervisor, Stopwatch(dict(plan.seconds))
        supervisor.limit(limits.seconds, limits.megabytes)
        supervisor.threads = limits.threads or usual_threads()
        with stopwatch.timing("compile"):
            prepare_kernels(options, supervisor)
        supervisor.announce(Progress("search", 0.0))
        patience, reason = _patience_with_terminals(plan)
        result = Result(options, blank_figures(len(plan.nice)), 0, None, None, 0)
        try:
            if patience:
                with stopwatch.timing("search"):
                    outcome = supervisor.supervise(
                        lambda: self._by_terminals(plan, patience, reason)
                    )
                if outcome is not None and self._search is not None:
                    sizes = list(
                        zip(map(len, self._search.levels), self._search.states, strict=True)
                    )
                    return replace(
                        result, solution=_lifted(plan, outcome, stopwatch), subsets=sizes[1:]
                    )
                reason += ", and the terminal DP did not end in half that"
            run = Run(plan.document.graph, plan.shape, options, supervisor, _table_budget(limits))
            self._reader, self._reported = Reader(run, options), 0
            result = replace(result, figures=run.figures, bytes_per_row=run.engine.bytes_per_row)
            with stopwatch.timing("search"):
                outcome = replace(
                    supervisor.supervise(lambda: engines.bag_outcome(run)), reason=reason
                )
            return replace(result, done=run.done, solution=_lifted(plan, outcome, stopwatch))
        except (Stopped, LimitError) as failure:
            self._search, done = None, self._reader.run.done if self._reader else 0
            return replace(result, done=done, failure=_with_bounds(failure, plan))
        finally:
            self._reported = None

    def _by_terminals(self, plan: Plan, seconds: float, reason: str) -> Outcome | None:
        from solver.problems.steiner.terminaldp.search import Search  # which loads numba

        search = Search(plan.document.graph, plan.options, self.supervisor, keeps_pairs=True)
        if not engines.ends_within(search, search.stretches(), seconds):
            return None
        self._search = search
        return engines.terminal_outcome(search, reason)

    def subset(self, number: int) -> SubsetView:
        if self._search is None:
            raise Stopped
        return self._search.view(number)

    def pages(self, wanted: Sequence[tuple[int, int, Lens]]) -> list[Page]:
        return [self._read().page(*key) for key in wanted]

    def join_groups(self, node: int) -> JoinGroups:
        return self._read().run.join_groups(node)

    def explanation(self, node: int, row: ShownRow | int) -> Explanation:
        reader = self._read()
        return explanations.explanation(
            reader, node, reader.row(node, row) if isinstance(row, int) else row
        )

    def ancestor(self, top: int, number: int, node: int) -> Explanation:
        return self.explanation(node, explain.ancestor(self._read().run, top, number, node))

    def group(self, node: int, vertices: frozenset[int] | None) -> GroupExplanation | None:
        return explanations.group_explanation(self._read(), node, vertices)

    def questions(self, node: int) -> list[Question]:
        return explanations.questions(self._read(), node)

    def _read(self) -> Reader:
        if self._reader is None:
            raise Stopped
        return self._reader


def _patience_with_terminals(plan: Plan) -> tuple[float, str]:
    """How many seconds the terminal DP gets before the bag DP, and why."""
    size, seconds = plan.original.largest_bag, engines.predicted_seconds(plan.shape)
    if plan.options["engine"] != "auto":
        return (math.inf if plan.options["engine"] == "terminals" else 0), ""
    if size > LARGEST_BAG:
        return math.inf, f"bags of {size} are too large for the bag DP"
    return seconds / 2 * (seconds > engines.SURE_SECONDS), f"the bag DP predicts {seconds:.2g} s"


def _lifted(plan: Plan, outcome: Outcome, stopwatch: Stopwatch) -> Solution:
    outcome = plan.reduction.lifted(outcome) if plan.reduction else outcome
    return pipeline.checked(plan.whole.graph, outcome, stopwatch)


def _with_bounds(failure: Exception, plan: Plan) -> Exception:
    if not (isinstance(failure, LimitError) and plan.reduction and plan.reduction.history.bounds):
        return failure
    lower, upper = map(plan.whole.graph.weights.number, plan.reduction.history.bounds[-1][1:])
    return pipeline.unproven(failure, upper, lower)


def _table_budget(limits: Limits) -> int:
    room = limits.megabytes * MEGABYTE if limits.megabytes else free_memory()
    return int(min(_MOST_KEPT_BYTES, room / 8))

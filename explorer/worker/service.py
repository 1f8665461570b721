"""What the worker can be asked to do. It remembers the last run, to hand out its tables."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from explorer.documents.document import Document
from explorer.documents.workspace import Workspace
from explorer.layout import graphs
from explorer.messages.opening import Launch, Limits
from explorer.messages.solving import Partial, Plan, Result
from explorer.problems.readers import reader_for
from explorer.problems.steiner.reading import Reader
from explorer.worker import opening
from explorer.worker.plain_answers import plain_answer
from explorer.worker.planning import Planner
from solver.dp.driver import Driver, Job
from solver.dp.run import blank_figures
from solver.dp.solving import Known, carry_out
from solver.errors import LimitError, NoSolutionError, ProblemError, Stopped
from solver.options import Options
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
            self.report(
                Partial(start, run.figures[start : self._reported + 1].copy(), run.bytes_per_row)
            )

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

    def plan(
        self, problem: Driver, document: Document, options: Options, known: Known, limits: Limits
    ) -> Plan:
        self.supervisor.limit(limits.seconds, limits.megabytes)
        return self._planner.plan(problem, document, options, known)

    def solve(self, plan: Plan, options: Options, limits: Limits) -> Result:
        """Carry out the plan, and keep the engine that worked on the graph that is shown."""
        self._reader = self._search = None
        self.supervisor.limit(limits.seconds, limits.megabytes)
        self.supervisor.threads = limits.threads or usual_threads()

        def keep(engine: Any) -> None:
            if hasattr(engine, "nice"):
                self._reader = reader_for(plan, engine, options)
                self._reported = 0
            else:
                self._search = engine

        job = Job(
            self.supervisor,
            Stopwatch(dict(plan.seconds)),
            is_shown=True,
            table_budget=_table_budget(limits),
            on_engine=keep,
        )
        result = Result(options, blank_figures(len(plan.nice)), 0, None, None, 0)
        try:
            result = replace(
                result,
                answer=plain_answer(carry_out(replace(plan.solver_plan, options=options), job)),
            )
        except (Stopped, LimitError, NoSolutionError, ProblemError) as failure:
            result = replace(result, failure=failure)
        finally:
            self._reported = None
        return self._with_engine(result)

    def _with_engine(self, result: Result) -> Result:
        """Add the figures of the engine that won, or of the bag DP as far as it came."""
        search = self._search
        if search is not None and result.solution and result.solution.engine == "terminals":
            self._reader = None
            sizes = list(zip(map(len, search.levels), search.states, strict=True))
            return replace(result, subsets=sizes[1:])
        self._search = None
        if self._reader is None:
            return result
        run = self._reader.run
        return replace(result, figures=run.figures, done=run.done, bytes_per_row=run.bytes_per_row)

    def search(self) -> "Search":
        """Return the terminal DP's last run."""
        if self._search is None:
            raise Stopped
        return self._search

    def reader(self) -> Reader:
        """Return what reads the last run's tables."""
        if self._reader is None:
            raise Stopped
        return self._reader


def _table_budget(limits: Limits) -> int:
    room = limits.megabytes * MEGABYTE if limits.megabytes else free_memory()
    return int(min(_MOST_KEPT_BYTES, room / 8))

"""What the worker can be asked to do. It remembers the last run, to hand out its tables."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

from explorer.documents.document import Document
from explorer.documents.workspace import Workspace
from explorer.layout import graphs
from explorer.messages.joins import GroupList
from explorer.messages.opening import Launch, Limits
from explorer.messages.solving import Partial, Plan, Result
from explorer.problems.advisers import adviser_for
from explorer.problems.interface import Reader
from explorer.problems.readers import reader_for
from explorer.worker import opening
from explorer.worker.plain_answers import plain_answer
from explorer.worker.planning import Planner
from solver.dp.driver import Driver, Job
from solver.dp.interrupting import Endless, StuckError, impatient
from solver.dp.python_driver import FileDriver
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

_MOST_KEPT_BYTES = 1024 * MEGABYTE
_KEPT_SHARE = 1 / 8  # of the memory that is free
# One call of the user's code may take so long while the tables are read.
_PATIENCE_SECONDS = 3.0
_SECOND_PATIENCE_SECONDS = 0.3  # once a call has been found endless


class Service:
    """The window asks for work by naming a method, or a function that takes the service."""

    def __init__(self, report: Callable[[object], None]) -> None:
        """`report` sends the window something ahead of a request's answer."""
        self.report = report
        self.supervisor = Supervisor(on_progress=self._progressed)
        self.is_cancelled = False
        self._reported: int | None = None  # while solving, the node up to which figures were sent
        self._reader: Reader | None = None
        self._is_reading = False
        self._endless_call: ProblemError | None = None  # the first that reading this run has met
        self._other_engine: object = None  # a problem's own, which makes no tables
        self._plan: Plan | None = None  # of the last run
        self._planner = Planner(self.supervisor)

    @property
    def is_using_tables(self) -> bool:
        """Say whether the present request works on tables that the window will want to show."""
        return self._reported is not None or self._is_reading

    def _progressed(self, progress: Progress) -> None:
        """Pass on the progress, and the figures of the nodes that were made since last time."""
        self.report(progress)
        reader = self._reader
        start = self._reported
        if reader is None or start is None:
            return
        run = reader.run
        done = run.done
        self._reported = done
        self.report(Partial(start, run.figures[start : done + 1].copy(), run.bytes_per_row))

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
        positions = supervisor.supervise(lambda: graphs.positions(instance))
        return Document(launch.source, instance, positions)

    def plan(
        self, problem: Driver, document: Document, options: Options, known: Known, limits: Limits
    ) -> Plan:
        self.supervisor.limit(limits.seconds, limits.megabytes)
        return self._planner.plan(problem, document, options, known)

    def solve(self, plan: Plan, options: Options, limits: Limits) -> Result:
        """Carry out the plan, and keep the engine that worked on the graph that is shown.

        A run that fails keeps its tables too, so that the user can see where it went wrong.
        """
        self._plan = plan
        self._forget_engines()
        self.supervisor.limit(limits.seconds, limits.megabytes)
        self.supervisor.threads = limits.threads or usual_threads()

        def keep(engine: Any) -> None:
            if engine is None:
                self._forget_engines()
            elif hasattr(engine, "nice"):  # it is a `Run`, with a table for each node
                self._reader = reader_for(plan, engine, options)
                self._reported = 0
            else:
                self._other_engine = engine

        job = Job(
            self.supervisor,
            Stopwatch(dict(plan.seconds)),
            is_shown=True,
            table_budget=_table_budget(limits),
            on_engine=keep,
        )
        result = Result(options, blank_figures(len(plan.nice)))
        try:
            answer = carry_out(replace(plan.solver_plan, options=options), job)
            result = replace(result, answer=plain_answer(answer))
        except (Stopped, LimitError, NoSolutionError, ProblemError) as failure:
            result = replace(result, failure=_as_shown(failure, plan.driver))
        finally:
            self._reported = None
        return self._with_figures(plan, result)

    def _forget_engines(self) -> None:
        self._reader = None
        self._endless_call = None
        self._other_engine = None

    def _with_figures(self, plan: Plan, result: Result) -> Result:
        """Add the figures of the engine that won, or of the tables as far as they came."""
        if self._other_engine is not None and result.solution is not None:
            summary = adviser_for(plan.driver).summary_of(self._other_engine, result.solution)
            if summary is not None:
                self._reader = None
                return replace(result, summary=summary)
        self._other_engine = None
        if self._reader is None:
            return result
        if result.answer is not None:
            # A fault in `describe` must not cost the answer. The tables will report it.
            with suppress(ProblemError), self.reading() as reader:
                result = replace(result, marks=reader.optimum_marks())
        run = self._reader.run
        return replace(result, figures=run.figures, done=run.done, bytes_per_row=run.bytes_per_row)

    def join_groups(self, node: int) -> GroupList:
        """List the groups of one of the last run's joins."""
        with self.reading() as reader:
            assert self._plan is not None
            return adviser_for(self._plan.driver).join_groups(self._plan, reader, node)

    def ask_other_engine(self, question: Callable[..., object], *arguments: object) -> object:
        """Call a problem's own function on the engine that gave the last result its summary."""
        if self._other_engine is None:
            raise Stopped
        return question(self._other_engine, *arguments)

    @contextmanager
    def reading(self) -> Iterator[Reader]:
        """Give what reads the last run's tables. A fault in the user's code is blamed on it."""
        reader = self._reader
        if reader is None:
            raise Stopped
        self._is_reading = True
        try:
            with self._ending_endless_calls(), reader.guard():
                yield reader
        finally:
            self._is_reading = False

    @contextmanager
    def _ending_endless_calls(self) -> Iterator[None]:
        """Reading runs the user's code, such as `describe`, and no time limit applies to it.

        Every table is likely to meet the same loop, so only the first is waited for at length.
        """
        assert self._plan is not None
        problem = self._plan.driver
        if not isinstance(problem, FileDriver):
            yield
            return
        seconds = _PATIENCE_SECONDS if self._endless_call is None else _SECOND_PATIENCE_SECONDS
        try:
            with impatient(seconds, problem.file):
                yield
        except ProblemError as error:
            if not isinstance(error.__cause__, Endless):
                raise
            self._endless_call = self._endless_call or error
            raise self._endless_call from None


def _as_shown(failure: Exception, problem: Driver) -> Exception:
    """A stop in an endless loop of the user's is shown like any other error in their code."""
    if isinstance(problem, FileDriver) and isinstance(failure.__cause__, StuckError):
        return failure.__cause__
    return failure


def _table_budget(limits: Limits) -> int:
    """Return the bytes that an engine may spend on keeping tables for the window."""
    room = limits.megabytes * MEGABYTE if limits.megabytes else free_memory()
    return int(min(_MOST_KEPT_BYTES, room * _KEPT_SHARE))

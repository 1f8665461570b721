"""Which problem and options go with the user to the next graph that they open."""

from explorer.documents import sources
from explorer.documents.problem_names import WaitingDriver
from explorer.messages.opening import Launch
from explorer.model.setup import Setup
from solver.decomposition.choose import is_users
from solver.dp.driver import Driver
from solver.options import WINDOW_PRESET, Options
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER


class CarryOver:
    """What the user has chosen is carried over. What only came with a sample is not."""

    def __init__(self) -> None:
        self._sample_options: Options | None = None
        self._sample_problem: Driver | None = None

    def options_for(self, source: str, problem: Driver, options: Options) -> Options:
        """Return the options to open a source with, given the present problem and options."""
        sample = sources.samples().get(source)
        if sample is not None:
            return BUILT_IN[sample.problem].table.resolve(sample.preset, sample.options)
        general = for_another_graph(options, problem)
        if general == self._sample_options:
            return problem.table.resolve(WINDOW_PRESET)
        return general

    def problem_for(self, launch: Launch, present: Driver) -> Driver:
        """Return the problem that a launch opens under, unless its source is a workspace."""
        if launch.problem is not None:
            return launch.problem
        sample = sources.samples().get(launch.source)
        if sample is not None:
            return sample.problem_after(self._chosen(present))
        return DEFAULT_DRIVER if _is_declined(present) else present

    def note_opened(self, launch: Launch, setup: Setup, problem_before: Driver) -> None:
        """Remember what a sample has brought along. A new or generated graph brings options."""
        is_sample = launch.source in sources.samples()
        is_chosen = launch.problem is not None or setup.problem is self._chosen(problem_before)
        self._sample_problem = setup.problem if is_sample and not is_chosen else None
        self._sample_options = None
        if is_sample or not launch.source:
            self._sample_options = for_another_graph(setup.options, setup.problem)

    def note_chosen_problem(self) -> None:
        self._sample_problem = None

    def _chosen(self, present: Driver) -> Driver:
        if _is_declined(present) or present is self._sample_problem:
            return DEFAULT_DRIVER
        return present


def _is_declined(problem: Driver) -> bool:
    """Say whether the problem is a workspace's file that the user has not agreed to run."""
    return isinstance(problem, WaitingDriver) and not problem.is_trusted


def for_another_graph(options: Options, problem: Driver) -> Options:
    """Return the same options, less those that make sense for one instance only."""
    defaults = problem.table.resolve(WINDOW_PRESET)
    general = {**options, "root": defaults["root"]}
    if options["decomposition"] == "exact" or is_users(options["decomposition"]):
        general["decomposition"] = defaults["decomposition"]
    return general


def for_another_problem(options: Options, problem: Driver) -> Options:
    """Return a value for each of the problem's options, and for no other."""
    table = problem.table
    shared = {name: value for name, value in options.items() if name in table.options}
    return table.combined(WINDOW_PRESET, shared)

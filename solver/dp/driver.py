"""How a problem plugs in: its driver, and the plan and the job that the driver is handed.

`solving.py` plans every solve and carries it out. Whatever depends on the problem, it asks of the
problem's driver. A driver holds nothing of any one solve, and can be sent to another process.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from solver.decomposition.cost_model import CostModel
from solver.decomposition.exact.narrowest import EXACT_KERNELS
from solver.decomposition.shape import Shape
from solver.dp.reduction import Reduction
from solver.dp.solution import Answer, Solution
from solver.errors import LimitError
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options, OptionTable
from solver.runtime import compiling
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import Stopwatch, Supervisor

T = TypeVar("T")


@dataclass
class Job:
    """A job holds what belongs to one solve, apart from what is to be solved."""

    supervisor: Supervisor
    stopwatch: Stopwatch = field(default_factory=Stopwatch)
    # A solve that is shown always gets a nice decomposition, and its engines keep what they make.
    is_shown: bool = False
    table_budget: int = 0  # the bytes that an engine may spend on keeping tables for that
    # This is given each engine that starts on the plan's own graph: a `Run`, or a problem's own.
    # It is given None if they are all given up, because the search goes on with another graph.
    on_engine: Callable[[Any], None] = lambda engine: None
    # A driver may leave here the best that it has found so far, for its own `at_limit`.
    best: Any = None


@dataclass(frozen=True, eq=False)
class Plan:
    """A plan is everything that is decided before an engine runs."""

    driver: "Driver"
    options: Options
    whole: InstanceData  # as the user gave it
    instance: InstanceData  # as the engines get it: the whole, or what the reduction leaves
    method: Any  # the value of the option `decomposition` that holds for that instance
    reduction: Reduction | None = None
    own_tree: TreeDecomposition | None = None  # the user's bags for the whole, if they are in use
    tree: TreeDecomposition | None = None  # before restructuring
    is_narrowest: bool = False  # the tree is proven to be
    shape: Shape | None = None  # None if the driver decomposes only when it finds that it must
    obstacle: Exception | None = None  # why the plan cannot be carried out


class Driver(ABC):
    """A driver brings a problem's words, options, cost model and engines."""

    name: str  # as `--problem` takes it, and as a solution gives it
    title: str
    about: str
    goal: str  # min, max or count
    table: OptionTable
    uses_loops = True  # whether an edge from a vertex to itself gets a step

    @abstractmethod
    def cost_model(self, graph: Graph) -> CostModel: ...

    @abstractmethod
    def search(self, plan: Plan, job: Job) -> Answer:
        """Run the engines, and return an answer that was checked against the whole graph."""

    @abstractmethod
    def parts_of(self, solution: Solution) -> Sequence[Sequence[str]]:
        """Return the words of each line that `bagwise solve` prints after the value."""

    def require_input(self, instance: InstanceData) -> None:
        """Raise `InputError` if the problem needs something that the file does not say."""
        return None

    def obstacle(self, graph: Graph) -> Exception | None:
        """Return a `NoSolutionError` if that much is plain without a search."""
        return None

    def kernels(self, options: Options) -> list[Kernels]:
        """List all kernels that a solve with these options may reach."""
        return [EXACT_KERNELS] if options["decomposition"] == "exact" else []

    def prepare(self, options: Options, supervisor: Supervisor) -> None:
        """Get the kernels ready, with the clock stopped."""
        compiling.prepare(self.kernels(options), supervisor)

    def supervise(self, work: Callable[[], T], supervisor: Supervisor) -> T:
        """Return `work()`, which runs the problem's code, or raise at a limit or a stop."""
        return supervisor.supervise(work)

    def reduce(self, graph: Graph, options: Options, job: Job) -> Reduction | None:
        """Shrink the graph, if the problem can and the options ask for it."""
        return None

    def reducing_options(self, options: Options) -> object:
        """Return a value that is equal for all options under which `reduce` does the same."""
        return None

    def needs_shape(self, options: Options, reduction: Reduction | None) -> bool:
        """Say whether the search is sure to run on a nice decomposition of the plan's graph."""
        return True

    def with_tables(self, options: Options) -> Options:
        """Return the nearest options under which every node of the plan gets its table."""
        return options

    def at_limit(self, error: LimitError, graph: Graph, options: Options, job: Job) -> LimitError:
        """Return the error that ends a solve at a limit, with the best solution if there is one."""
        return error

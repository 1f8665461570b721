"""The driver of every problem that is written as a `Problem` or a `VertexProblem`."""

import inspect
import math
import re
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from solver.decomposition.cost_model import CostModel, SizeCosts
from solver.decomposition.options import DECOMPOSITION_TABLE
from solver.dp.calling import Caller
from solver.dp.driver import Driver, Job, Plan
from solver.dp.interrupting import supervise_users_code
from solver.dp.loading import load_problem
from solver.dp.origins import PartialSolution, ancestors, partial_solution
from solver.dp.places import error_at, file_of
from solver.dp.problem import AnyProblem, Value, VertexProblem, has_own, plain_text
from solver.dp.python_engine import PythonRun, Row
from solver.dp.rule_facts import facts_of
from solver.dp.rules import Rules, rules_of
from solver.dp.solution import Answer, Solution, edge_keys, labelled_edges
from solver.errors import NoSolutionError
from solver.graph.instance import Graph
from solver.graph.weights import format_number
from solver.runtime.supervisor import Supervisor

T = TypeVar("T")


class PythonDriver(Driver):
    """It runs a problem's rules on the plain-Python engine.

    If the solutions are sets of vertices, `chosen_state` is the state of a vertex in the set.
    """

    table = DECOMPOSITION_TABLE

    def __init__(
        self, problem: AnyProblem, name: str | None = None, chosen_state: Hashable = None
    ) -> None:
        problem_class = type(problem)
        self.problem = problem
        self.chosen_state = chosen_state
        self.goal = Caller(problem).goal.name
        self.name = name or problem_class.__name__
        self.title = _in_words(problem_class.__name__)
        self.about = _first_paragraph(problem_class.__doc__)
        self.file = file_of(problem)
        self.facts = facts_of(problem)
        self.is_by_vertex = isinstance(problem, VertexProblem)
        self._joins_equal_states = self.is_by_vertex and not has_own(problem, "join")

    def cost_model(self, graph: Graph) -> CostModel:
        """Guess at few states for each vertex. Only equal states make for as few pairs as rows."""
        if self._joins_equal_states or self.chosen_state is not None:
            return SizeCosts(rows_per_vertex=2, pairs_per_vertex=2)
        return SizeCosts(rows_per_vertex=3, pairs_per_vertex=4)

    def supervise(self, work: Callable[[], T], supervisor: Supervisor) -> T:
        return supervise_users_code(supervisor, work, self.file)

    def search(self, plan: Plan, job: Job) -> Answer:
        assert plan.shape is not None
        graph = plan.whole.graph
        with job.stopwatch.timing("search"):
            run = PythonRun(rules_of(self.problem, graph), plan.shape.nice, job.supervisor)
            job.on_engine(run)
            run.solve()
            with run.rules.caller.blaming_states():
                value, found = self._best_of(run)
        vertices = self.vertices_in(found)
        solution = Solution(
            problem=self.name,
            status="optimal",
            value=value,
            lower_bound=value,
            vertices=[graph.names[vertex] for vertex in vertices],
            edges=labelled_edges(graph, found.edges),
            keys=edge_keys(graph, found.edges),
            assignment=_assignment(graph, found),
            engine="treewidth",
            reason="the problem's rules ran in plain Python",
            bags=len(run.nice.decomposition.bags),
            largest_bag=run.nice.decomposition.largest_bag,
            root=run.nice.root + 1,
            rows=int(run.figures.rows.sum()),
            pairs=int(run.figures.pairs.sum()),
            joincost=round(plan.shape.joincost),
            remaining=graph.size(),
            seconds={},
        )
        return Answer(solution, vertices, found.edges)

    def vertices_in(self, found: PartialSolution) -> list[int]:
        """Return the vertices that a solution is made of, as far as that can be told."""
        if self.chosen_state is None:
            return found.vertices
        return [vertex for vertex, state in found.states.items() if state == self.chosen_state]

    def parts_of(self, solution: Solution) -> Sequence[Sequence[str]]:
        """Give each vertex with its state, or else only the vertices of the solution."""
        if self.chosen_state is not None or not solution.assignment:
            return [[str(vertex)] for vertex in solution.vertices]
        return [[str(vertex), plain_text(state)] for vertex, state in solution.assignment.items()]

    def _best_of(self, run: PythonRun) -> tuple[Value, PartialSolution]:
        """Read the answer off the root's table. A count is about no one solution."""
        root = len(run.nice) - 1
        rows = [run.tables[root][number] for number in run.answers()]
        if run.rules.goal.counts:
            return sum(row.value for row in rows), PartialSolution({}, [], [])
        if not rows:
            raise NoSolutionError(f"there is no solution: {_why_none(run)}")
        found = partial_solution(run, root, rows[0])
        value = _value_along(run, rows[0])
        _check_by_definition(run.rules, value, found)
        for state in found.states.values():
            plain_text(state)  # a faulty `__str__` must fail now, and not when the answer is shown
        return value, found


class FileDriver(PythonDriver):
    """The problem comes from a user's file, which making this driver runs.

    The driver takes the file's source along to other processes, and runs it there only once the
    rules are needed. So the window can hold the driver without ever running the user's code.
    """

    def __init__(self, path: Path, class_name: str, source: bytes) -> None:
        self.path = path
        self.class_name = class_name
        self.source = source
        super().__init__(self.problem)

    @cached_property
    def problem(self) -> AnyProblem:  # type: ignore[override]
        return load_problem(self.path, self.class_name, self.source)

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "problem"}


def _assignment(graph: Graph, found: PartialSolution) -> dict[Hashable, Hashable]:
    return {graph.names[vertex]: state for vertex, state in found.states.items()}


def _why_none(run: PythonRun) -> str:
    empty = [node for node, table in enumerate(run.tables) if not table]
    if empty:
        return f"no row is left in step {empty[0] + 1}"
    return "no row of the root is accepted"


def _value_along(run: PythonRun, row: Row) -> Value:
    """Return a root row's value. Floats are added anew, so that their order does not show."""
    if not isinstance(row.value, float):
        return row.value
    root = len(run.nice) - 1
    try:
        return math.fsum(ancestor.adds for _, ancestor in ancestors(run, root, row))
    except (OverflowError, ValueError):  # the sum is infinite, or undefined
        return row.value


def judges_assignments(rules: Rules) -> bool:
    """Say whether the problem has a `value_of` that takes the assignment of a solution."""
    problem = rules.problem
    if has_own(problem, "candidates"):
        return False
    return rules.has_vertex_states and has_own(problem, "value_of")


def _check_by_definition(rules: Rules, value: Value, found: PartialSolution) -> None:
    """Raise unless the solution has this value by the problem's own `value_of`, if it can tell."""
    if not judges_assignments(rules):
        return
    defined = rules.caller.value_of(rules.graph.as_networkx(), _assignment(rules.graph, found))
    if defined is not None and are_equal(defined, value):
        return
    verdict = "rejects it"
    if defined is not None:
        verdict = f"says that it is worth {format_number(defined)}"
    complaint = (
        f"the rules found a solution of value {format_number(value)}, but value_of {verdict}; "
        "Check my DP (bagwise check) looks for a small example"
    )
    raise error_at(rules.problem.value_of, complaint)


def are_equal(a: Value, b: Value) -> bool:
    """Compare two values. Floats that were added in different orders may differ a little."""
    if isinstance(a, float) or isinstance(b, float):
        return math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)
    return bool(a == b)


def _in_words(class_name: str) -> str:
    """Turn `DominatingSet` into `Dominating set`."""
    words = re.sub(
        r"(?<=[a-z0-9])([A-Z])(?=[a-z])", lambda match: " " + match[1].lower(), class_name
    )
    return words.replace("_", " ").strip()


def _first_paragraph(docstring: str | None) -> str:
    return " ".join(inspect.cleandoc(docstring or "").split("\n\n")[0].split())

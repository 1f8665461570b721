"""Learns from a DP's runs which states its vertices take, and what becomes of those states."""

from collections import defaultdict
from collections.abc import Hashable

from solver.decomposition.nice import Kind
from solver.dp.problem import Value, VertexProblem, has_own, plain_text
from solver.dp.python_engine import PythonRun

_MOST_DESCRIBED = 100  # states of one run


class Survey:
    """A survey gathers what the rules did, over all the runs that it is shown."""

    def __init__(self) -> None:
        self.let_go: set[Hashable] = set()  # the states in which `forget` let a vertex leave
        self.successors: dict[Hashable, set[Hashable]] = defaultdict(set)  # by an edge
        self.yielded: dict[Kind, set[Value]] = defaultdict(set)  # the values, for each rule

    def study(self, run: PythonRun) -> list[list[Hashable]]:
        """Learn from a finished run, and return the states that each vertex had in it."""
        seen: list[dict[Hashable, None]] = [{} for _ in run.rules.graph.names]
        for node in range(len(run.nice)):
            self._study_rule(run, node)
            if run.rules.has_vertex_states:
                bag = run.nice.vertices(node)
                for row in run.tables[node]:
                    for vertex in bag:
                        seen[vertex][run.rules.state_of(row.state, bag, vertex)] = None
        states = [list(own) for own in seen]
        _describe_some(run, states)
        return states

    def is_unfinished(self, state: Hashable) -> bool:
        """Say whether `forget` refuses a state, which edges can turn into one that it lets go."""
        if state in self.let_go:
            return False
        return any(later in self.let_go for later in self.reachable_from(state))

    def reachable_from(self, state: Hashable) -> list[Hashable]:
        """List this state, and all that any number of edges can turn it into."""
        reached = [state]
        for earlier in reached:
            reached += [later for later in self.successors[earlier] if later not in reached]
        return reached

    def can_change(self, state: Hashable) -> bool:
        """Say whether an edge ever turned this state into another."""
        return bool(self.successors[state] - {state})

    def _study_rule(self, run: PythonRun, node: int) -> None:
        rules = run.rules
        kind = run.kinds[node]
        is_about_states = rules.has_vertex_states and kind in (Kind.EDGE, Kind.FORGET)
        if not is_about_states:
            for attempt in run.attempts(node):
                self.yielded[kind].update(row.adds for row in attempt.candidates)
            return

        (child,) = run.children[node]
        bag = run.nice.vertices(child)
        subject = int(run.nice.subject[node])
        vertices = rules.graph.ends[subject].tolist() if kind == Kind.EDGE else [subject]
        for attempt in run.attempts(node):
            source = run.tables[child][attempt.sources[0]]
            for row in attempt.candidates:
                self.yielded[kind].add(row.adds)
                for vertex in vertices:
                    before = rules.state_of(source.state, bag, vertex)
                    if kind == Kind.FORGET:
                        self.let_go.add(before)
                    else:
                        self.successors[before].add(rules.state_of(row.state, bag, vertex))


def _describe_some(run: PythonRun, vertex_states: list[list[Hashable]]) -> None:
    """Put states into words as the window does, so that an error in `describe` shows up."""
    caller = run.rules.caller
    if isinstance(caller.problem, VertexProblem):
        states = [state for own in vertex_states for state in own]
    else:
        states = [row.state for table in run.tables for row in table]
    for state in list(dict.fromkeys(states))[:_MOST_DESCRIBED]:
        if not has_own(caller.problem, "describe"):
            plain_text(state)
        elif isinstance(caller.problem, VertexProblem):
            caller.returned("describe", state)
        else:
            caller.listed("describe", state)

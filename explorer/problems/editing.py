"""Lists what the graph's editor and the generators offer under each problem."""

from typing import NamedTuple

from explorer.documents.edits import VertexSwitch
from explorer.problems.steiner import edits as steiner_edits
from solver.dp.driver import Driver
from solver.problems.steiner.driver import SteinerDriver


class VertexEdits(NamedTuple):
    """These come on top of moving, renaming and deleting, which every problem has."""

    switches: tuple[VertexSwitch, ...] = ()
    has_weights: bool = True


def vertex_edits(problem: Driver) -> VertexEdits:
    """Offer only what makes a difference to the problem."""
    if isinstance(problem, SteinerDriver):
        return VertexEdits(steiner_edits.SWITCHES, has_weights=False)
    return VertexEdits()


def idle_generator_fields(problem: Driver) -> tuple[str, ...]:
    """Name the numbers of a generated graph that make no difference to the problem."""
    return () if isinstance(problem, SteinerDriver) else steiner_edits.GENERATOR_FIELDS

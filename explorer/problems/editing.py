"""Lists what the graph's editor and the generators offer under each problem."""

from collections.abc import Callable
from typing import NamedTuple

from explorer.documents.document import Document
from explorer.problems.steiner import edits as steiner_edits
from solver.dp.driver import Driver
from solver.problems.steiner.driver import SteinerDriver


class VertexSwitch(NamedTuple):
    """A switch is something that a vertex is or is not, and that one key changes."""

    name: str
    key: str
    is_on: Callable[[Document, int], bool]
    toggle: Callable[[Document, int], Document]


class VertexEdits(NamedTuple):
    """These come on top of moving, renaming and deleting, which every problem has."""

    switches: tuple[VertexSwitch, ...] = ()
    has_weights: bool = True


_TERMINAL = VertexSwitch("terminal", "T", steiner_edits.is_terminal, steiner_edits.toggle_terminal)


def vertex_edits(problem: Driver) -> VertexEdits:
    """Offer only what makes a difference to the problem."""
    if isinstance(problem, SteinerDriver):
        return VertexEdits((_TERMINAL,), has_weights=False)
    return VertexEdits()


def idle_generator_fields(problem: Driver) -> tuple[str, ...]:
    """Name the numbers of a generated graph that make no difference to the problem."""
    return () if isinstance(problem, SteinerDriver) else ("terminals",)

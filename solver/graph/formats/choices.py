"""What the user may decide about reading a file, and what a reader shows to help them decide."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solver.graph.formats.table_layout import Layout

Columns = Sequence[str | int] | Layout | None

NO_WEIGHT = "none"


@dataclass(frozen=True)
class Choices:
    """The user's answers to the questions that a file may leave open.

    `columns` names a table's two ends and perhaps its weight, or is its whole layout.
    `weight` names an attribute or a column. With `NO_WEIGHT` every edge weighs 1, and with None
    the reader works the weight out. `undirected` takes every arc as an edge.
    A caller that only wants the graph's shape turns `needs_weights` off. Nothing about weights or
    directions is then refused or warned of.
    """

    columns: Columns = None
    weight: str | None = None
    undirected: bool = False
    needs_weights: bool = True

    @property
    def is_unweighted(self) -> bool:
        return self.weight is not None and self.weight.strip().lower() == NO_WEIGHT

    @property
    def weight_name(self) -> str | None:
        """Return the attribute or column that the user named, if any."""
        return None if self.is_unweighted else self.weight


NO_CHOICES = Choices()


@dataclass(frozen=True)
class TableHead:
    """The first lines of a table, and how they are about to be read."""

    head: str
    layout: Layout


@dataclass(frozen=True)
class Attribute:
    """An attribute of the edges that holds numbers. It stands on `edge_count` of them."""

    name: str
    samples: tuple[str, ...]
    edge_count: int


@dataclass(frozen=True)
class AttributeSummary:
    """The attributes that could be the weight of a graph that has `edge_count` edges.

    `chosen` is None if every edge weighs 1, and also if the reader cannot tell: then
    `is_in_doubt` is set, and a refusal follows. A format without named weights, such as STP,
    shows a summary only if it has one-way arcs, and lists no attributes in it.
    """

    weights: tuple[Attribute, ...]
    chosen: str | None
    has_one_way_arcs: bool
    edge_count: int = 0
    is_in_doubt: bool = False


Preview = TableHead | AttributeSummary
OnPreview = Callable[[Preview], None] | None

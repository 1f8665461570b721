"""What a panel shows on the graph in place of the current step."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from explorer.documents.document import Document


@dataclass(frozen=True, eq=False)
class Overlay:
    """An overlay's `document` has the open graph's positions, but may lack some of its vertices."""

    document: Document
    ringed: Sequence[int]
    legend: tuple[str, str]  # what the ringed vertices are, and the faded ones, if any
    faded: Sequence[int] = ()
    levels: Mapping[int, int] = field(default_factory=dict)  # each vertex's, on the cost scale
    fixed: Sequence[int] = ()  # edges of the open graph

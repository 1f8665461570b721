"""Finds the names that people gave to vertices whose ids are mere numbers."""

import logging
import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from solver.graph.formats.text import encodable, quoted
from solver.graph.instance import as_typed

_NAME_ATTRIBUTES = ("name", "label", "shared name", "shared_name")
# 7, n7, node_7, yEd's n2::n7 for a vertex in a group, or a UUID.
_SERIAL = re.compile(
    r"(n|v|node|vertex|id)?[ _-]?\d+(\.0)?(::n\d+){0,100}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}",
    re.IGNORECASE | re.ASCII,
)

_log = logging.getLogger("solver")


def readable_names(
    ids: Sequence[Hashable], vertices: Sequence[Mapping[str, Any]]
) -> tuple[str, ...] | None:
    """Return a name for each vertex, or None if the ids are all there is.

    `vertices` holds their attributes, with keys in lower case. No two names are equal, and no name
    is spelled like the id of another vertex.
    """
    spelled_ids = [as_typed(own) for own in ids]
    if not all(map(_SERIAL.fullmatch, spelled_ids)):
        return None
    offers = {key: [_tidy(own.get(key)) for own in vertices] for key in _NAME_ATTRIBUTES}
    offers = {key: labels for key, labels in offers.items() if _are_names(labels, spelled_ids)}
    if not offers:
        return None
    taken = max(offers, key=lambda key: len(set(offers[key]) - {""}))
    rivals = [key for key, labels in offers.items() if labels != offers[taken]]
    if rivals:
        _log.warning(
            "the vertices' names are taken from %s, and not from %s",
            quoted(taken),
            quoted(rivals[0]),
        )
    return _made_unique(offers[taken], spelled_ids)


def _tidy(label: object) -> str:
    """Put a label on one line. A missing one is empty."""
    if label is None or isinstance(label, dict | list):
        return ""
    return " ".join(encodable(as_typed(label)).split())


def _are_names(labels: list[str], ids: list[str]) -> bool:
    """Labels that repeat the ids add nothing, and labels that are all shared name classes."""
    uses = Counter(label for label, own in zip(labels, ids, strict=True) if label not in ("", own))
    return 1 in uses.values()


def _made_unique(labels: list[str], ids: list[str]) -> tuple[str, ...]:
    """A vertex without a label keeps its id. An ambiguous label gets the id added, in brackets."""
    names = [label or own for label, own in zip(labels, ids, strict=True)]
    uses = Counter(names)
    known_ids = set(ids)
    # If one label is another vertex's id, no number may be a name. Otherwise the terminals 1,6
    # could be read half as ids and half as names.
    has_clash = any(name != own and name in known_ids for name, own in zip(names, ids, strict=True))
    taken = known_ids | set(names)
    changed = []
    for vertex, (name, own) in enumerate(zip(names, ids, strict=True)):
        could_be_an_id = has_clash and _SERIAL.fullmatch(name)
        if name != own and (uses[name] > 1 or could_be_an_id):
            while name in taken:
                name += f" ({own})"
            taken.add(name)
            names[vertex] = name
            changed.append(name)
    if changed:
        _log.warning(
            "names that could mean two vertices get the id added, as in %s: %d of them",
            quoted(changed[0]),
            len(changed),
        )
    return tuple(names)

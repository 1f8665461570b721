"""Decides which attribute or column of the edges is their weight, by one rule for all formats.

A guess is never silent. The choice comes with a note whenever it was a guess or passed over
other numbers, and there is no choice when two readings are equally likely.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from solver.errors import InputError
from solver.graph.formats.fields import (
    WEIGHT_WORDS,
    Field,
    bare,
    has_weight_word,
    holds_time_stamps,
    is_about_drawing,
    is_identifier,
    is_label,
    is_titled_as_weight,
    words_of,
)
from solver.graph.formats.text import listed, quoted

ADVICE = "choose another weight with --weight NAME, or --weight none"

_IS_AN_IDENTIFIER = "is an identifier"
_NUMBER_WITH_ANY_UNIT = re.compile(r"-?\d[\d.,]*([^\d.,]\D*)?")  # such as "10 Gbps"
_NUMBER_AMONG_WORDS = re.compile(r"\b\d")  # such as "5/10", but not "e5"
_WEIGHT_AMONG_WORDS = re.compile(rf"""\b({WEIGHT_WORDS})['" ]{{0,3}}[=:]['" ]{{0,3}}\d""", re.I)
_SIDE_LABELS = ("xlabel", "headlabel", "taillabel")


class _Claim(IntEnum):
    """How strongly a name says that its values are the weights. The weakest comes first."""

    SIDE_LABEL = auto()  # DOT's `headlabel`
    UNKNOWN = auto()  # `delay`
    VALUE = auto()  # `value`, as D3 and many GML files call the weight
    HAS_A_WEIGHT_WORD = auto()  # `total_distance`
    LIKE_A_WEIGHT = auto()  # `cost`
    WEIGHT = auto()  # `weight`


@dataclass(frozen=True)
class WeightChoice:
    """Without a `field` every edge weighs 1, unless there is a `doubt`, which is a refusal."""

    field: Field | None
    note: str = ""
    doubt: str = ""


def field_named(name: str, fields: Sequence[Field], noun: str) -> Field:
    """Find the field that the user named.

    The exact spelling is tried first, then any case. Last, the name may have more or less of a
    nested attribute's path, so that `data.weight` and `weight` find each other.
    """
    for field in fields:
        if field.name == name:
            return field
    wanted = name.strip().lower()
    for field in fields:
        if field.name.lower() == wanted:
            return field
    nested = [field for field in fields if _end_alike(field.name.lower(), wanted)]
    if len(nested) == 1:
        return nested[0]
    problem = f"the edges have no {noun} {quoted(name)}"
    if not fields:
        raise InputError(f"{problem}, nor any other; leave --weight out, or give --weight none")
    numbers_first = sorted(fields, key=lambda field: not field.is_numeric)
    names = listed([quoted(field.name) for field in numbers_first], "or", most=20)
    raise InputError(f"{problem}; --weight can be none, {names}")


def _end_alike(path: str, other: str) -> bool:
    return path.endswith(f".{other}") or other.endswith(f".{path}")


def choose_weight(fields: Sequence[Field], edge_count: int, noun: str) -> WeightChoice:
    """Work out the weight. `noun` is what messages call a field: "attribute" or "column"."""
    fields = [field for field in fields if _holds_numbers(field)]
    if not fields:
        return WeightChoice(None)
    objections = {field.name: _objection(field, fields, edge_count) for field in fields}
    candidates = [field for field in fields if not objections[field.name]]
    if not candidates:
        return WeightChoice(None, _note_on_taking_none(objections, noun))

    best = _strongest(candidates, edge_count)
    taken = best[0]
    if any(field.values != taken.values for field in best):
        names = listed([quoted(field.name) for field in best], "or")
        doubt = (
            f"cannot tell which {noun} is the weight, {names}; "
            "choose with --weight NAME, or --weight none"
        )
        return WeightChoice(None, doubt=doubt)
    # Beside a plain `weight` or `cost`, nobody expects the edge's id to count.
    rivals = [
        field.name
        for field in fields
        if field is not taken and objections[field.name] != _IS_AN_IDENTIFIER
    ]
    return WeightChoice(taken, _note_on_taking(taken, rivals, noun))


def _note_on_taking_none(objections: dict[str, str], noun: str) -> str:
    reasons = [f"the {noun} {quoted(name)} {objection}" for name, objection in objections.items()]
    return (
        f"every edge weighs 1, because {listed(reasons, 'and')}; "
        "to take a weight, give --weight NAME"
    )


def _note_on_taking(field: Field, rivals: list[str], noun: str) -> str:
    if is_titled_as_weight(field.name) and not rivals:
        return ""
    note = f"the {noun} {quoted(field.name)} is taken as the weight"
    if rivals:
        note += f", and not {listed([quoted(name) for name in rivals], 'or')}"
    return f"{note}; to change that, give --weight NAME or --weight none"


def _holds_numbers(field: Field) -> bool:
    """Tell whether somebody who reads the file might take the field for the weight."""
    if is_titled_as_weight(field.name) or field.is_numeric:
        return True
    if is_label(field.name) and any(map(_NUMBER_AMONG_WORDS.search, field.judged)):
        return True
    return any(
        _NUMBER_WITH_ANY_UNIT.fullmatch(value) or _WEIGHT_AMONG_WORDS.search(value)
        for value in field.judged
    )


def _objection(field: Field, fields: Sequence[Field], edge_count: int) -> str:
    """Say why the field cannot be the weight, as the end of a sentence. It is empty if it can."""
    claim = _claim(field.name)
    if claim == _Claim.WEIGHT:
        return ""  # networkx and Gephi leave out a weight of 1, so it may well be mostly absent
    if is_identifier(field) or _repeats_an_identifier(field, fields):
        return _IS_AN_IDENTIFIER
    if claim < _Claim.HAS_A_WEIGHT_WORD:
        if holds_time_stamps(field):
            return "holds time stamps"
        if is_about_drawing(_innermost(field.name)):
            return "tells how an edge is drawn"
    if _is_mostly_absent(field, edge_count):
        return "is missing on most edges"
    if not field.is_numeric and not is_titled_as_weight(field.name):
        return "does not hold plain numbers"
    return ""


def _strongest(candidates: list[Field], edge_count: int) -> list[Field]:
    """Return the candidates with the best claim."""

    def strength(field: Field) -> _Claim:
        if _is_mostly_absent(field, edge_count):  # only a `weight` is a candidate in spite of that
            return _Claim.LIKE_A_WEIGHT
        return _claim(field.name)

    greatest = max(map(strength, candidates))
    best = [field for field in candidates if strength(field) == greatest]
    return _plainest(best) if greatest == _Claim.UNKNOWN else best


def _plainest(fields: list[Field]) -> list[Field]:
    """Choose among fields whose names say nothing.

    An outer attribute beats a nested one. A number beats a text, as the Topology Zoo's
    `LinkSpeedRaw` beats its `LinkSpeed`. A label is always a text, so that does not count.
    """
    typed = [field for field in fields if field.is_typed]
    if not typed:
        return fields
    outer = [field for field in typed if _innermost(field.name) == field.name]
    labels = [field for field in fields if is_label(field.name) and not field.is_typed]
    winners = {field.name for field in (outer or typed) + labels}
    return [field for field in fields if field.name in winners]


def _innermost(name: str) -> str:
    """A nested attribute is called like `road.cost`. Return its last part."""
    return name.rpartition(".")[2]


def _claim(name: str) -> _Claim:
    if re.fullmatch("(edge)?weights?", bare(name)) or _innermost(name).lower() == "weight":
        return _Claim.WEIGHT
    if is_titled_as_weight(name):
        return _Claim.LIKE_A_WEIGHT
    words = words_of(name)
    is_rate = "per" in words  # a cost per kilometre is not the edge's cost
    if has_weight_word(name) and not is_rate:
        return _Claim.HAS_A_WEIGHT_WORD
    if words == ["value"]:
        return _Claim.VALUE
    if name in _SIDE_LABELS:
        return _Claim.SIDE_LABEL
    return _Claim.UNKNOWN


def _repeats_an_identifier(field: Field, fields: Sequence[Field]) -> bool:
    """Some programs label each edge with its id."""
    if not is_label(field.name):
        return False
    return any(is_identifier(other) and other.values == field.values for other in fields)


def _is_mostly_absent(field: Field, edge_count: int) -> bool:
    return 2 * len(field.values) < edge_count

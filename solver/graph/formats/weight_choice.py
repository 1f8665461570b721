"""Decides which attribute or column of the edges is their weight, by one rule for all formats.

A guess is never silent. The choice comes with a note whenever it was a guess or passed over
other numbers, and there is no choice when two readings are equally likely.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from solver.errors import InputError
from solver.graph.formats.numerals import is_quantity
from solver.graph.formats.text import listed, quoted

_WEIGHT_WORDS = "weight|cost|length|distance|dist|price|gewicht|kosten|preis|länge|entfernung"
WEIGHT_TITLE = rf"(edge)?({_WEIGHT_WORDS}|len|w)s?(km|m)?"
ADVICE = "choose another weight with --weight NAME, or --weight none"

# These three are matched against a name's words, which are joined by spaces.
_IDENTIFIER = re.compile(
    r"(.* )?(\w*(?<!pa)(?<!gr)(?<!\bb)ids?|key|index|idx|no|nr|ref|code|type|name)( \d+)?"
    r"|id .*|edge(key|index|no|nr)|unnamed( \d+)?|source|target|from|to|u|v"
)
_TIME_STAMP = re.compile(
    r"(?!.* per )(.* )?(time ?stamps?|time ?set|unix ?(ts|time)|ts|epoch|date|datetime|year"
    r"|created|updated|modified)( .*)?"
)
_DRAWING = re.compile(
    r"colou?r|opacity|alpha|(pen|line|stroke) ?width|(font|arrow) ?size"
    r"|lat|lon|lng|latitude|longitude|(un)?directed|one ?way|reversed|selected|hidden"
)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_UNIX_SECONDS = range(788_918_400, 2**31)  # from 1995 to 2038
_JUDGED_VALUES = 1000


class _Claim(IntEnum):
    """How strongly a name says that its values are the weights."""

    UNKNOWN = 0
    VALUE = 1  # D3 and many GML files call the weight `value`
    LIKE_A_WEIGHT = 2
    WEIGHT = 3


@dataclass(frozen=True)
class Field:
    """An attribute or a column, with its values on those edges that have one."""

    name: str
    values: Sequence[str]

    @cached_property
    def judged(self) -> Sequence[str]:
        """Values from all over the file, few enough to look at each."""
        return self.values[:: len(self.values) // _JUDGED_VALUES + 1]

    @cached_property
    def is_numeric(self) -> bool:
        """Half of the values are enough, so that a typing error is reported as one."""
        return 2 * sum(map(is_quantity, self.judged)) >= len(self.judged) > 0


@dataclass(frozen=True)
class WeightChoice:
    """Without a `field` every edge weighs 1, unless there is a `doubt`, which is a refusal."""

    field: Field | None
    note: str = ""
    doubt: str = ""


def bare(name: str) -> str:
    """A name in lower case, without punctuation and without a unit in brackets."""
    return re.sub(r"\(.*|\[.*|[\W_]", "", name.lower())


def is_titled_as_weight(name: str) -> bool:
    return bool(re.fullmatch(WEIGHT_TITLE, bare(name)))


def field_named(name: str, fields: Sequence[Field], noun: str) -> Field:
    """The field that the user named. Case matters only between names that differ in no more."""
    exact = [field for field in fields if field.name == name]
    alike = [field for field in fields if field.name.lower() == name.strip().lower()]
    if exact or alike:
        return (exact or alike)[0]
    problem = f"the edges have no {noun} {quoted(name)}"
    if not fields:
        raise InputError(f"{problem}, nor any other; leave --weight out, or give --weight none")
    numbers_first = sorted(fields, key=lambda field: not field.is_numeric)
    names = listed([quoted(field.name) for field in numbers_first], "or", most=20)
    raise InputError(f"{problem}; --weight can be none, {names}")


def choose_weight(fields: Sequence[Field], edge_count: int, noun: str) -> WeightChoice:
    """Work out the weight. `noun` is what messages call a field: "attribute" or "column"."""
    fields = [field for field in fields if _holds_numbers(field)]
    objections = {field.name: _objection(field, fields, edge_count) for field in fields}
    best = _strongest([field for field in fields if not objections[field.name]], edge_count)
    if any(field.values != best[0].values for field in best[1:]):
        names = listed([quoted(field.name) for field in best], "or")
        doubt = (
            f"cannot tell which {noun} is the weight, {names}; "
            "choose with --weight NAME, or --weight none"
        )
        return WeightChoice(None, doubt=doubt)
    others = [field.name for field in fields if not best or field is not best[0]]
    if best:
        # Beside a plain `weight` or `cost`, nobody expects the edge's id to count.
        rivals = [name for name in others if objections[name] != "is an identifier"]
        return WeightChoice(best[0], _note_on_taking(best[0], rivals, noun))
    if not others:
        return WeightChoice(None)
    reasons = listed([f"the {noun} {quoted(name)} {objections[name]}" for name in others], "and")
    note = f"every edge weighs 1, because {reasons}; to take a weight, give --weight NAME"
    return WeightChoice(None, note)


def _note_on_taking(field: Field, rivals: list[str], noun: str) -> str:
    if is_titled_as_weight(field.name) and not rivals:
        return ""
    note = f"the {noun} {quoted(field.name)} is taken as the weight"
    if rivals:
        note += f", and not {listed([quoted(name) for name in rivals], 'or')}"
    return f"{note}; to change that, give --weight NAME or --weight none"


def _holds_numbers(field: Field) -> bool:
    """Whether a reader of the file might take the field for the weight."""
    if is_titled_as_weight(field.name):
        return True
    return field.is_numeric or any(
        re.fullmatch(r"-?\d[\d.,]*([^\d.,]\D*)?", value) for value in field.judged
    )


def _objection(field: Field, fields: Sequence[Field], edge_count: int) -> str:
    """Why the field cannot be the weight, as the end of a sentence. Empty if it can."""
    claim = _claim(field.name)
    if claim == _Claim.WEIGHT:
        return ""  # networkx and Gephi leave out a weight of 1, so it may well be mostly absent
    if _is_identifier(field.name) or _repeats_an_identifier(field, fields):
        return "is an identifier"
    if claim < _Claim.LIKE_A_WEIGHT:
        if _TIME_STAMP.fullmatch(_words(field.name)) or are_time_stamps(field.judged):
            return "holds time stamps"
        if _DRAWING.fullmatch(_words(field.name)):
            return "tells how an edge is drawn"
    if _is_mostly_absent(field, edge_count):
        return "is missing on most edges"
    if not field.is_numeric and not is_titled_as_weight(field.name):
        return "does not hold plain numbers"
    return ""


def _strongest(candidates: list[Field], edge_count: int) -> list[Field]:
    """The candidates with the best claim. A `weight` that most edges lack has no better one."""

    def strength(field: Field) -> _Claim:
        if _is_mostly_absent(field, edge_count):
            return _Claim.LIKE_A_WEIGHT
        return _claim(field.name)

    greatest = max(map(strength, candidates), default=None)
    return [field for field in candidates if strength(field) == greatest]


def _claim(name: str) -> _Claim:
    words = _words(name).split()
    if re.fullmatch("(edge)?weights?", bare(name)):
        return _Claim.WEIGHT
    has_weight_word = any(re.fullmatch(f"({_WEIGHT_WORDS})s?", word) for word in words)
    is_rate = "per" in words  # a cost per kilometre is not the edge's cost
    if is_titled_as_weight(name) or (has_weight_word and not is_rate):
        return _Claim.LIKE_A_WEIGHT
    return _Claim.VALUE if words == ["value"] else _Claim.UNKNOWN


def _words(name: str) -> str:
    """`LinkSpeedRaw` and `link_speed_raw` both give "link speed raw"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", name[:200])
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def _is_identifier(name: str) -> bool:
    return bool(_IDENTIFIER.fullmatch(_words(name)))


def _repeats_an_identifier(field: Field, fields: Sequence[Field]) -> bool:
    """Some programs label each edge with its id."""
    if bare(field.name) not in ("label", "edgelabel"):
        return False
    return any(_is_identifier(other.name) and other.values == field.values for other in fields)


def _is_mostly_absent(field: Field, edge_count: int) -> bool:
    return 2 * len(field.values) < edge_count


def are_time_stamps(values: Sequence[str]) -> bool:
    """Whether all values are dates, or Unix times in seconds or milliseconds.

    Weights of that size are usually round numbers, and times hardly ever are.
    """
    if values and all(map(_DATE.fullmatch, values)):
        return True
    if not values or not all(re.fullmatch(r"[0-9]{9,13}(\.[0-9]+)?", value) for value in values):
        return False
    wholes = [int(float(value)) for value in values]
    if all(whole % 100_000 == 0 for whole in wholes):
        return False
    return any(all(whole // scale in _UNIX_SECONDS for whole in wholes) for scale in (1, 1000))

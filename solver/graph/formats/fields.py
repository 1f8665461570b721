"""An attribute or a column of the edges, and what its name and its values say that it holds.

Names are judged by their whole words, so `link_id` is an identifier and `euclid` is none.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.graph.formats.numerals import is_quantity

WEIGHT_WORDS = "weight|cost|length|distance|dist|price|gewicht|kosten|preis|länge|entfernung"
WEIGHT_TITLE = rf"(edge)?({WEIGHT_WORDS}|len|w)s?(km|m)?"

# Some programs write "id" and the thing that it identifies as one word, such as `osmid`.
_IDENTIFIED = (
    "edge|link|arc|line|linear|node|vertex|object|feature|row|record|way|road|street|route|segment"
    "|seg|trip|user|item|source|target|from|to|osm|geo|ogc|com|tl|su|uu|gu|[efgnortuv]"
)
_ID_WORD = re.compile(rf"({_IDENTIFIED})?ids?")
# As a name's last word, these announce an identifier unless the values have fractions.
_CODE_WORD = re.compile("(edge)?(key|no|nr)|ref|code|type|name|unnamed")
_INDEX_WORD = re.compile("(edge)?(index|idx)")
_NAMES_OF_ENDS = {"source", "target", "from", "to", "u", "v"}

_TIME_STAMP_WORDS = re.compile(r"\b(time ?stamps?|time ?set|unix ?(ts|time)|ts|epoch|datetime)\b")
_DATE_WORDS = {"date", "created", "updated", "modified"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
_YEAR = re.compile(r"[12]\d{3}(\.0)?")
_UNIX_TIME = re.compile(r"[0-9]{9,19}(\.[0-9]+)?")
_UNIX_SECONDS = range(788_918_400, 2**31)  # from 1995 to 2038
_TICKS_PER_SECOND = (1, 10**3, 10**6, 10**9)
_ROUND_NUMBER = 100_000

_DRAWING = re.compile(
    r"colou?r|opacity|alpha|(pen|line|stroke) ?width|(font|arrow) ?size"
    r"|lat|lon|lng|latitude|longitude|(un)?directed|one ?way|reversed|selected|hidden"
)
_LABEL = re.compile(r"(.* )?((edge|x|head|tail)?labels?|text|title|caption)( \d+)?")
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]0*")
_MOST_JUDGED_VALUES = 1000
_LONGEST_JUDGED_NAME = 200


@dataclass(frozen=True)
class Field:
    """An attribute or a column, with its values on those edges that have one.

    `is_typed` says that the file stores the values as numbers, and not as text.
    """

    name: str
    values: Sequence[str]
    is_typed: bool = False

    @cached_property
    def judged(self) -> Sequence[str]:
        """Return values from all over the file, few enough to look at each."""
        step = len(self.values) // _MOST_JUDGED_VALUES + 1
        return self.values[::step]

    @cached_property
    def is_numeric(self) -> bool:
        """Half of the values are enough, so that a typing error is reported as one."""
        numbers = sum(map(is_quantity, self.judged))
        return numbers > 0 and 2 * numbers >= len(self.judged)

    @cached_property
    def has_fractions(self) -> bool:
        return any(map(_FRACTION.fullmatch, self.judged))


def bare(name: str) -> str:
    """Return the name in lower case, without punctuation and without a unit in brackets."""
    return re.sub(r"\(.*|\[.*|[\W_]", "", name.lower())


def words_of(name: str) -> list[str]:
    """Split a name, so that `LinkSpeed` and `link_speed` both give "link" and "speed"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])", " ", name[:_LONGEST_JUDGED_NAME])
    return re.findall(r"[^\W_]+", spaced.lower())


def is_titled_as_weight(name: str) -> bool:
    """Tell whether the whole name means a weight, as `cost` and `length_km` do."""
    return bool(re.fullmatch(WEIGHT_TITLE, bare(name)))


def has_weight_word(name: str) -> bool:
    """Tell whether one word of the name means a weight, as in `total_distance`."""
    return any(re.fullmatch(f"({WEIGHT_WORDS})s?", word) for word in words_of(name))


def is_label(name: str) -> bool:
    return bool(_LABEL.fullmatch(" ".join(words_of(name))))


def is_about_drawing(name: str) -> bool:
    return bool(_DRAWING.fullmatch(" ".join(words_of(name))))


def is_titled_as_id(name: str) -> bool:
    """Tell whether the name starts or ends with "id", as `id_road`, `LinkID` and `osmid` do."""
    words = [word for word in words_of(name) if not word.isdigit()]
    return bool(words) and (words[0] == "id" or bool(_ID_WORD.fullmatch(words[-1])))


def is_identifier(field: Field) -> bool:
    words = [word for word in words_of(field.name) if not word.isdigit()]
    if is_titled_as_id(field.name) or " ".join(words) in _NAMES_OF_ENDS:
        return True
    if not words or field.has_fractions:
        return False
    if _INDEX_WORD.fullmatch(words[-1]):
        return not has_weight_word(field.name)  # a `cost_index` measures a cost
    return bool(_CODE_WORD.fullmatch(words[-1]))


def is_titled_as_time_stamp(name: str) -> bool:
    words = words_of(name)
    return "per" not in words and bool(_TIME_STAMP_WORDS.search(" ".join(words)))


def holds_time_stamps(field: Field) -> bool:
    """Judge by the name and the values together, since `trips_year` may well count trips."""
    if is_titled_as_time_stamp(field.name) or are_time_stamps(field.judged):
        return True
    words = words_of(field.name)
    if "per" in words or field.has_fractions:
        return False
    if words == ["year"] or not _DATE_WORDS.isdisjoint(words):
        return True
    return "year" in words and all(map(_YEAR.fullmatch, field.judged))


def are_time_stamps(values: Sequence[str]) -> bool:
    """Tell whether all values are dates, or Unix times in seconds or in a finer unit."""
    if not values:
        return False
    if all(map(_DATE.fullmatch, values)):
        return True
    if not all(map(_UNIX_TIME.fullmatch, values)):
        return False
    ticks = [int(value.partition(".")[0]) for value in values]
    for ticks_per_second in _TICKS_PER_SECOND:
        seconds = [tick // ticks_per_second for tick in ticks]
        if all(second in _UNIX_SECONDS for second in seconds):
            # Weights of this size are usually round numbers. Times are not, even at midnight.
            return any(second % _ROUND_NUMBER for second in seconds)
    return False

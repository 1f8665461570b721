"""Edge weights as 64-bit integers, so that sums and comparisons are exact."""

import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Context, Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError

Number = int | float | Decimal

DECIMAL = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
LARGEST_TOTAL = 2**62  # the weights of `Weights.positive` total less; see `solver.runtime.sums`
_MOST_DIGITS = 18  # so many always fit into 64 bits
_LONGEST_WORD = 39
_EXACT = Context(prec=60)


@dataclass(frozen=True, eq=False)
class Weights:
    """Edge `e` weighs `units[e] / 10**places`; `kind` is the type that the user gave."""

    units: NDArray[np.int64]
    places: int = 0
    kind: type[Number] = int
    is_rounded: bool = False  # only floats are; each is then less than one unit out

    def number(self, units: int) -> Number:
        """Return a sum of units as the kind of number that the user gave."""
        if self.kind is int:
            return int(units)
        exact = Decimal(int(units)).scaleb(-self.places, _EXACT)
        if self.kind is float:
            return float(exact)
        return Decimal(format_number(exact))

    def of(self, edges: NDArray[Any]) -> "Weights":
        """Return the weights of some edges, given by their numbers or by a mask."""
        return replace(self, units=self.units[edges])

    def positive(self) -> tuple[NDArray[np.int64], int]:
        """Return strictly positive weights with no new optima, and the factor that scaled them.

        Every argument of the form "a cycle can be made cheaper" needs positive weights. A free
        edge gets weight 1 and the others are scaled by more than all free edges together, so
        `cost // factor` is the true cost of any set of edges.
        """
        is_free = self.units == 0
        factor = int(is_free.sum()) + 1
        return np.where(is_free, 1, self.units * factor), factor


def format_number(number: Number) -> str:
    """Write a weight or cost as people do, with no exponent and no trailing zeros."""
    if isinstance(number, Decimal):
        return f"{number.normalize(_EXACT):f}"
    if isinstance(number, int):
        return f"{Decimal(number):f}"  # str refuses a count of more than 4,300 digits
    return str(number)


def as_weight(value: object) -> Number:
    """Return `value` as a weight. The `ValueError` completes the sentence "The weight ..."."""
    weight: Number
    if isinstance(value, Decimal):
        weight = value
    elif isinstance(value, numbers.Integral):
        weight = int(value)
    elif isinstance(value, numbers.Real):
        weight = float(value)
    else:
        raise ValueError(f"{value!r} is not a number")
    if not Decimal(weight).is_finite():
        raise ValueError(f"{value} is not a finite number")
    if weight < 0:
        raise ValueError(f"{value} is negative")
    return weight


def parse_weight(word: str) -> Number:
    """Read a weight as files write it, exactly. The `ValueError` is as for `as_weight`."""
    if len(word) > _LONGEST_WORD or not DECIMAL.fullmatch(word):
        raise ValueError(f"{word[: _LONGEST_WORD + 1]!r} is not a number")
    if word.isdigit():
        return int(word)
    return as_weight(Decimal(word))


def weights_from(values: Sequence[Number]) -> Weights:
    """Integers and decimals stay exact. Floats are rounded only as far as their total needs."""
    kinds = set(map(type, values))
    if kinds <= {int}:
        return _checked([int(value) for value in values], 0, int)
    decimals = [Decimal(str(value)) for value in values]
    needed_places = max(map(_places_of, decimals))
    possible_places = _MOST_DIGITS - max(decimals).adjusted()  # beside the largest's whole digits
    if float in kinds:
        return _rounded(decimals, needed_places, possible_places)
    if needed_places > possible_places:
        raise too_many_digits()
    return _checked(_scaled(decimals, needed_places), needed_places, Decimal)


def _places_of(value: Decimal) -> int:
    """Count the decimal places. The count is negative for a number like 500, which ends in 0."""
    return -int(value.normalize(_EXACT).as_tuple().exponent)


def _rounded(decimals: list[Decimal], needed_places: int, possible_places: int) -> Weights:
    """Give up one decimal place after the other, until the total fits."""
    places = min(needed_places, possible_places)
    units = _scaled(decimals, places)
    while not _fits(units):
        places -= 1
        units = _scaled(decimals, places)
    return Weights(np.array(units, dtype=np.int64), places, float, places < needed_places)


def _scaled(decimals: list[Decimal], places: int) -> list[int]:
    """Return the weights in units of the given place. A positive weight never becomes 0."""
    units = []
    for value in decimals:
        rounded = round(value.scaleb(places, _EXACT))
        units.append(max(rounded, 1) if value > 0 else 0)
    return units


def _fits(units: list[int]) -> bool:
    """Tell whether the total stays within the limit even after `Weights.positive`."""
    factor = units.count(0) + 1
    return (sum(units) + 1) * factor <= LARGEST_TOTAL


def _checked(units: list[int], places: int, kind: type[Number]) -> Weights:
    if not _fits(units):
        raise too_many_digits()
    return Weights(np.array(units, dtype=np.int64), places, kind)


def too_many_digits() -> InputError:
    return InputError(
        "the weights have too many digits to add exactly (the limit for their total is 2^62); "
        "round them or scale them down"
    )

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
_MOST_DIGITS = 18
_EXACT = Context(prec=60)


@dataclass(frozen=True, eq=False)
class Weights:
    """Edge `e` weighs `units[e] / 10**places`; `kind` is the type that the user gave."""

    units: NDArray[np.int64]
    places: int = 0
    kind: type[Number] = int
    is_rounded: bool = False  # only floats are; each is then less than one unit out

    def number(self, units: int) -> Number:
        """A sum of units as the kind of number that the user gave."""
        if self.kind is int:
            return int(units)
        exact = Decimal(int(units)).scaleb(-self.places, _EXACT)
        return float(exact) if self.kind is float else Decimal(format_number(exact))

    def of(self, edges: NDArray[Any]) -> "Weights":
        return replace(self, units=self.units[edges])

    def positive(self) -> tuple[NDArray[np.int64], int]:
        """Strictly positive weights with no new optima, and the factor that scaled them.

        Every argument of the form "a cycle can be made cheaper" needs positive weights. A free
        edge gets weight 1 and the others are scaled by more than all free edges together, so
        `cost // factor` is the true cost of any set of edges.
        """
        free = self.units == 0
        factor = int(free.sum()) + 1
        return self.units * factor + free, factor


def format_number(number: Number) -> str:
    """A weight or cost as people write it: no exponent and no trailing zeros."""
    if isinstance(number, Decimal):
        return f"{number.normalize(_EXACT):f}"
    if isinstance(number, int):
        return f"{Decimal(number):f}"  # str refuses a count of more than 4,300 digits
    return str(number)


def as_weight(value: object) -> Number:
    """`value` as a weight. The `ValueError` completes the sentence "The weight ..."."""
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
    """A weight as files write it, exactly. The `ValueError` is as for `as_weight`."""
    if word.isascii() and word.isdigit() and len(word) < 40:
        return int(word)
    if len(word) >= 40 or not DECIMAL.fullmatch(word):
        raise ValueError(f"{word[:40]!r} is not a number")
    return as_weight(Decimal(word))


def weights_from(values: Sequence[Number]) -> Weights:
    """Integers and decimals stay exact. Floats are rounded only as far as their total needs."""
    kinds = set(map(type, values))
    if kinds <= {int}:
        return _checked([int(value) for value in values], 0, int)
    decimals = [Decimal(str(value)) for value in values]
    places = max(-int(value.normalize(_EXACT).as_tuple().exponent) for value in decimals)
    room = _MOST_DIGITS - max(decimals).adjusted()
    if float in kinds:
        wanted, places = places, min(places, room)
        while not _fits(units := _scaled(decimals, places)):
            places -= 1
        return replace(_checked(units, places, float), is_rounded=places < wanted)
    if places > room:
        raise too_many_digits()
    return _checked(_scaled(decimals, places), places, Decimal)


def _scaled(decimals: list[Decimal], places: int) -> list[int]:
    return [round(value.scaleb(places, _EXACT)) or int(value > 0) for value in decimals]


def _fits(units: list[int]) -> bool:
    return (sum(units) + 1) * (units.count(0) + 1) <= LARGEST_TOTAL


def _checked(units: list[int], places: int, kind: type[Number]) -> Weights:
    if not _fits(units):
        raise too_many_digits()
    return Weights(np.array(units, dtype=np.int64), places, kind)


def too_many_digits() -> InputError:
    return InputError(
        "the weights have too many digits to add exactly (the limit for their total is 2^62); "
        "round them or scale them down"
    )

"""The weights of a file, gathered exactly and without an object for each."""

import math
from array import array
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

import numpy as np
from numpy.typing import NDArray

from solver.graph.formats.text import LineError, all_match
from solver.graph.weights import LARGEST_TOTAL, Weights, parse_weight, too_many_digits

_LIKE_A_FLOAT = 10**14  # nobody types this many digits behind a point; a program printed them
_MANY_PLACES = 10  # nor a smaller number that fills this many decimals
_FLOAT_NOISE = 1e-12  # what a sum of thousands of floats can be out by, relative to its size
_SHORT_DECIMAL = r"[0-9]{1,9}(?:\.[0-9]{1,9})?"
_MOST_DIGITS = 18  # so many always fit into 64 bits
_ROUNDED = Context(prec=_MOST_DIGITS)
_MOST_EXACT_PLACES = 200  # with more, an estimate of the total could overflow a float
_SMALLEST_TOTAL = 1e-200  # dividing by less could do so too


class WeightColumn:
    """Weight `i` is `digits[i] / 10**places[i]`."""

    def __init__(self) -> None:
        self._digits = array("q")
        self._places = array("h")
        self._has_point = False  # whether the file writes any weight as a decimal

    def __len__(self) -> int:
        return len(self._digits)

    def add(self, word: str) -> None:
        """Add one weight. The `ValueError` completes the sentence "The weight ..."."""
        whole, point, fraction = word.partition(".")
        fraction = fraction.rstrip("0")
        digits = whole + fraction
        if len(digits) <= _MOST_DIGITS and digits.isdigit() and digits.isascii():
            self._digits.append(int(digits))
            self._places.append(len(fraction))
            self._has_point |= bool(point)
        else:
            self._add_unusual(word)

    def _add_unusual(self, word: str) -> None:
        """Add a weight that has a sign, an exponent or many digits, unless it is no weight."""
        weight = parse_weight(word)
        if weight >= LARGEST_TOTAL:
            raise ValueError(f"{word} is beyond the limit of 2^62")
        self._has_point |= isinstance(weight, Decimal)
        digits = int(weight)
        places = 0
        if digits != weight:
            rounded = Decimal(weight).normalize(_ROUNDED)
            places = max(-int(rounded.as_tuple().exponent), 0)
            digits = int(rounded.scaleb(places, _ROUNDED))
        self._digits.append(digits)
        self._places.append(places)

    def extend(self, words: Sequence[str], line_of: Callable[[int], int], advice: str = "") -> None:
        """Add many weights. The message about a bad one names its line, and ends in `advice`.

        Whole numbers and short decimals are the usual cases, and are converted all at once.
        """
        if _are_short_integers(words):
            self._digits.extend(map(int, words))
            self._places.frombytes(bytes(self._places.itemsize * len(words)))  # all are 0
            return
        spaced = " ".join(words) + " "
        if spaced.count(" ") == len(words) and all_match(_SHORT_DECIMAL, spaced, " "):
            self._extend_by_decimals(spaced)
            return
        for index, word in enumerate(words):
            try:
                self.add(word)
            except ValueError as error:
                raise LineError(line_of(index), f"the weight {error}{advice}") from None

    def _extend_by_decimals(self, spaced: str) -> None:
        """Add the short decimals of a text in which a space follows each."""
        digits = np.fromstring(spaced.replace(".", ""), np.int64, sep=" ")
        characters = np.frombuffer(spaced.encode(), np.uint8)
        spaces = np.flatnonzero(characters == ord(" "))
        points = np.flatnonzero(characters == ord("."))
        # A word's places are the characters between its point and the space that ends it.
        word_of_point = np.searchsorted(spaces, points)
        places = np.zeros(len(digits), np.int16)
        places[word_of_point] = spaces[word_of_point] - points - 1
        self._digits.frombytes(digits.tobytes())
        self._places.frombytes(places.tobytes())
        self._has_point = True

    def digits(self, index: int) -> int:
        return self._digits[index]

    def value(self, index: int) -> float:
        return self._digits[index] * 10.0 ** -self._places[index]

    def are_one_float(self, a: int, b: int) -> bool:
        """Tell whether two weights differ only in the last digits that were printed of a float."""
        is_printed = any(self._digits[own] >= _LIKE_A_FLOAT and self._places[own] for own in (a, b))
        return is_printed and math.isclose(self.value(a), self.value(b), rel_tol=_FLOAT_NOISE)

    def weights(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> Weights:
        """The weights are exact, unless they are printed floats whose total has too many digits."""
        digits = np.array(self._digits, np.int64)[chosen]
        places = np.array(self._places, np.int64)[chosen]
        _drop_trailing_zeros(digits, places)
        # `Weights.positive` multiplies the total by one more than the number of free edges.
        free_edges = int((digits == 0).sum())
        largest_total = LARGEST_TOTAL // (free_edges + 1)
        units = _exact_units(digits, places, largest_total)
        if units is not None:
            return Weights(units, int(places.max(initial=0)), Decimal if self._has_point else int)
        if not _has_printed_float(digits, places):
            raise too_many_digits()
        return _rounded_weights(digits, places, largest_total)


def _are_short_integers(words: Sequence[str]) -> bool:
    joined = "".join(words)
    if not (joined.isascii() and joined.isdigit()):
        return False
    return all(words) and max(map(len, words)) <= _MOST_DIGITS


def _drop_trailing_zeros(digits: NDArray[np.int64], places: NDArray[np.int64]) -> None:
    """Turn 1.50 into 1.5, in place."""
    while True:
        ends_in_zero = (places > 0) & (digits % 10 == 0)
        if not ends_in_zero.any():
            return
        digits[ends_in_zero] //= 10
        places[ends_in_zero] -= 1


def _exact_units(
    digits: NDArray[np.int64], places: NDArray[np.int64], largest_total: int
) -> NDArray[np.int64] | None:
    """Return the weights in units of the finest decimal place, or None if they total too much."""
    finest = int(places.max(initial=0))
    if finest > _MOST_EXACT_PLACES:
        return None
    shifts = finest - places
    # A rough total in floats comes first, so that the exact one cannot overflow.
    if (digits * 10.0**shifts).sum() >= 1.5 * largest_total:
        return None
    units: NDArray[np.int64] = digits * 10 ** np.minimum(shifts, _MOST_DIGITS)  # only 0 shifts more
    return units if int(units.sum()) < largest_total else None


def _has_printed_float(digits: NDArray[np.int64], places: NDArray[np.int64]) -> bool:
    has_many_digits = (digits >= _LIKE_A_FLOAT) & (places > 0)
    fills_many_places = (places >= _MANY_PLACES) & (digits >= 10 ** (_MANY_PLACES - 1))
    return bool((has_many_digits | fills_many_places).any())


def _rounded_weights(
    digits: NDArray[np.int64], places: NDArray[np.int64], largest_total: int
) -> Weights:
    """Keep as many places as leave the total below half of its limit. No weight becomes 0."""
    values = digits * 10.0**-places
    largest_factor = largest_total / 2 / max(values.sum(), _SMALLEST_TOTAL)
    kept_places = min(int(np.floor(np.log10(largest_factor))), int(places.max()))
    units = np.rint(values * 10.0**kept_places).astype(np.int64)
    units[(units == 0) & (digits > 0)] = 1
    return Weights(units, kept_places, float, is_rounded=True)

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
_ROUNDED = Context(prec=18)


class WeightColumn:
    """Weight `i` is `digits[i] / 10**places[i]`."""

    def __init__(self) -> None:
        self._digits, self._places = array("q"), array("h")
        self._has_point = False

    def __len__(self) -> int:
        return len(self._digits)

    def add(self, word: str) -> None:
        """The `ValueError` completes the sentence "The weight ..."."""
        whole, point, fraction = word.partition(".")
        fraction = fraction.rstrip("0")
        plain = whole + fraction
        if len(plain) <= 18 and plain.isdigit() and plain.isascii():
            digits, places = int(plain), len(fraction)
            self._has_point |= bool(point)
        else:
            weight = parse_weight(word)
            if weight >= LARGEST_TOTAL:
                raise ValueError(f"{word} is beyond the limit of 2^62")
            self._has_point |= isinstance(weight, Decimal)
            digits, places = int(weight), 0
            if digits != weight:
                weight = Decimal(weight).normalize(_ROUNDED)
                places = max(-int(weight.as_tuple().exponent), 0)
                digits = int(weight.scaleb(places, _ROUNDED))
        self._digits.append(digits)
        self._places.append(places)

    def extend(self, words: Sequence[str], line_of: Callable[[int], int], advice: str = "") -> None:
        """Add many weights. The message about a bad one names its line, and ends in `advice`."""
        joined, start = "".join(words), len(self)
        if joined.isascii() and joined.isdigit() and all(words) and max(map(len, words)) <= 18:
            self._digits.extend(map(int, words))
            self._places.frombytes(bytes(2 * len(words)))
            return
        joined = " ".join(words) + " "
        if joined.count(" ") == len(words) and all_match(_SHORT_DECIMAL, joined, " "):
            self._digits.frombytes(
                np.fromstring(joined.replace(".", ""), np.int64, sep=" ").tobytes()
            )
            codes, places = np.frombuffer(joined.encode(), np.uint8), np.zeros(len(words), np.int16)
            ends, points = (np.flatnonzero(codes == ord(mark)) for mark in " .")
            owners = np.searchsorted(ends, points)
            places[owners] = ends[owners] - points - 1
            self._places.frombytes(places.tobytes())
            self._has_point = True
            return
        try:
            for word in words:
                self.add(word)
        except ValueError as error:
            raise LineError(line_of(len(self) - start), f"the weight {error}{advice}") from None

    def digits(self, index: int) -> int:
        return self._digits[index]

    def value(self, index: int) -> float:
        return self._digits[index] * 10.0 ** -self._places[index]

    def are_one_float(self, a: int, b: int) -> bool:
        """Whether two weights differ only in the last digits that a program printed of a float."""
        is_printed = any(self._digits[own] >= _LIKE_A_FLOAT and self._places[own] for own in (a, b))
        return is_printed and math.isclose(self.value(a), self.value(b), rel_tol=_FLOAT_NOISE)

    def weights(self, chosen: NDArray[np.bool_] | slice = slice(None)) -> Weights:
        """The weights are exact, unless they are printed floats whose total has too many digits."""
        digits = np.array(self._digits, np.int64)[chosen]
        own = np.array(self._places, np.int64)[chosen]
        while (ends_in_zero := (own > 0) & (digits % 10 == 0)).any():
            digits[ends_in_zero] //= 10
            own -= ends_in_zero
        places, room = int(own.max(initial=0)), LARGEST_TOTAL // (int((digits == 0).sum()) + 1)
        if places <= 200 and (digits * 10.0 ** (places - own)).sum() < 1.5 * room:
            units = digits * 10 ** np.minimum(places - own, 18)
            if int(units.sum()) < room:
                return Weights(units, places, Decimal if self._has_point else int)
        has_many_digits = (digits >= _LIKE_A_FLOAT) & (own > 0)
        has_many_places = (own >= _MANY_PLACES) & (digits >= 10 ** (_MANY_PLACES - 1))
        if not (has_many_digits | has_many_places).any():
            raise too_many_digits()
        values = digits * 10.0**-own
        largest_factor = room / 2 / max(values.sum(), 1e-200)
        places = min(int(np.floor(np.log10(largest_factor))), places)
        units = np.maximum(np.rint(values * 10.0**places).astype(np.int64), digits > 0)
        return Weights(units, places, float, is_rounded=True)

"""The weights of a file, gathered exactly and without an object for each."""

import re
from array import array
from collections.abc import Callable, Sequence
from decimal import Context, Decimal

import numpy as np

from solver.formats.text import LineError
from solver.weights import LARGEST_TOTAL, ROOMY_TOTAL, Weights, parse_weight, too_many_digits

_LIKE_A_FLOAT = 10**14  # nobody types this many digits behind a point; a program printed them
_SHORT_DECIMALS = re.compile(r"(?:\d{1,9}+(?:\.\d{1,9}+)?+ )++", re.ASCII)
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

    def extend(self, words: Sequence[str], line_of: Callable[[int], int]) -> None:
        joined, start = "".join(words), len(self)
        if joined.isascii() and joined.isdigit() and all(words) and max(map(len, words)) <= 18:
            self._digits.extend(map(int, words))
            self._places.frombytes(bytes(2 * len(words)))
            return
        if _SHORT_DECIMALS.fullmatch(joined := " ".join(words) + " ") and joined.count(" ") == len(
            words
        ):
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
            raise LineError(line_of(len(self) - start), f"the weight {error}") from None

    def weights(self) -> Weights:
        """Exact, unless they are printed floats whose total needs too many digits."""
        digits, own = np.array(self._digits, np.int64), np.array(self._places, np.int64)
        while (ends_in_zero := (own > 0) & (digits % 10 == 0)).any():
            digits[ends_in_zero] //= 10
            own -= ends_in_zero
        places, room = int(own.max(initial=0)), LARGEST_TOTAL // (int((digits == 0).sum()) + 1)
        if places <= 200 and (digits * 10.0 ** (places - own)).sum() < 1.5 * room:
            units = digits * 10 ** np.minimum(places - own, 18)
            if int(units.sum()) < room:
                return Weights(units, places, Decimal if self._has_point else int)
        if not ((digits >= _LIKE_A_FLOAT) & (own > 0)).any():
            raise too_many_digits()
        values = digits * 10.0**-own
        places = min(
            int(
                np.floor(
                    np.log10(room * ROOMY_TOTAL / LARGEST_TOTAL / 2 / max(values.sum(), 1e-200))
                )
            ),
            places,
        )
        units = np.maximum(np.rint(values * 10.0**places).astype(np.int64), digits > 0)
        return Weights(units, places, float, is_rounded=True)

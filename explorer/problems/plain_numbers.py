"""Takes a value out of a user's own number type, which the window could not unpickle."""

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any


def plain_number(value: Any) -> Any:
    """Return the same number in one of Python's own types."""
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, Decimal):
        return Decimal(value)
    if isinstance(value, numbers.Rational):
        return Fraction(value)
    return float(value)

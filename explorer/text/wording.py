"""Numbers and lists as the window and the summaries say them."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal

from solver.graph.weights import Number, format_number

_MOST_DIGITS = 24


def count(number: float, noun: str, plural: str = "") -> str:
    """Write a number with its noun. By default, the plural adds an s."""
    if number != 1:
        noun = plural or noun + "s"
    return f"{figure(number)} {noun}"


def figure(number: float) -> str:
    """Write a whole number exactly, as long as that is readable."""
    return f"{int(number):,}" if number < 1e10 else short(number)


def short(number: float) -> str:
    """Write a number with at most three digits, as in 1.2M."""
    if number >= 1e15:
        return f"10^{math.log10(number):.0f}"
    for unit in ("", "k", "M", "G"):
        if number < 999.5:
            return f"{number:.3g}{unit}"
        number /= 1000
    return f"{number:.3g}T"


def duration(seconds: float) -> str:
    if 0 < seconds < 1e-6:
        return f"{seconds * 1e9:.0f} ns"
    if seconds < 0.0009995:
        return f"{seconds * 1e6:.0f} µs"
    if seconds < 0.9995:
        return f"{seconds * 1e3:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 120 else f"{seconds / 60:.1f} min"


def size(byte_count: float) -> str:
    for unit in ("B", "kB", "MB"):
        if byte_count < 999.5:
            return f"{byte_count:.3g} {unit}"
        byte_count /= 1000
    return f"{byte_count:.3g} GB"


def signed(text: Callable[[float], str]) -> Callable[[float], str]:
    """Return a way of writing numbers that is like `text`, but with a sign before all but 0."""

    def with_sign(number: float) -> str:
        if number == 0:
            return text(0)
        sign = "−" if number < 0 else "+"
        return sign + text(abs(number))

    return with_sign


def side_by_side(names: Iterable[str]) -> str:
    """Write the members of a set. Commas part them if a name has a space, as `Bad Ems` has."""
    members = list(names)
    separator = ", " if any(" " in name for name in members) else " "
    return separator.join(members)


def listed(words: Iterable[str], most: int = 16) -> str:
    """Write a list such as `a, b and c`. A longer one than `most` ends in `and 5 more`."""
    items = list(words)
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


def setting(name: str, value: object) -> str:
    """Write an option with its value. A file is called by its name alone."""
    if isinstance(value, bool):
        value = "on" if value else "off"
    return f"{name.replace('-', ' ')} {getattr(value, 'name', value)}"


def ratio(before: float, after: float) -> str:
    """Write a change as a percentage or, from double on, as a factor."""
    if before == after:
        return "same"
    if not before:
        return "new"
    if after >= 2 * before:
        factor = float(f"{after / before:.2g}")  # rounded to two digits
        return f"×{short(factor)}"
    percent = 100 * (after / before - 1)
    if abs(percent) < 0.05:
        return "+<0.1%" if percent > 0 else "−<0.1%"
    decimals = 1 if abs(percent) < 1 or percent < -99 else 0
    return f"{percent:+.{decimals}f}%".replace("-", "−")


def value_text(value: Number) -> str:
    """Write a row's value in full, unless it is a count with too many digits to read."""
    text = format_number(value)
    if isinstance(value, int) and len(text) > _MOST_DIGITS:
        mantissa, _, exponent = f"{Decimal(value):.5e}".partition("e+")
        return f"≈{mantissa}×10^{exponent}"
    return text


def equation(*sides: str) -> str:
    """Join the sides with equals signs. Empty and repeated ones are left out."""
    return " = ".join(dict.fromkeys(side for side in sides if side))


def sentence(message: str) -> str:
    """Make a sentence of a command-line message. A file's name at its start keeps its case."""
    first = message.split(" ", 1)[0]
    text = message[:1].upper() + message[1:] if first.isalpha() else message
    return text if text.endswith((".", "?")) else text + "."

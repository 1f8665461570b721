"""Shortens the names of states, for tables that have no room for them in full."""

import re
from collections.abc import Collection

_SHORT_ENOUGH = 3  # letters
_NUMBER_OR_WORD = re.compile(r"-?\d+(?:\.\d+)?|[^\W\d_]+")


def short_names(names: Collection[str]) -> dict[str, str]:
    """Map each name to as few letters of each word as tell all the names apart.

    For example, `(True, False)` becomes `TF`. If no such letters do, the names stay as they are.
    """
    longest = max(map(len, names), default=0)
    for letters in range(1, longest):
        short = {name: _shortened(name, letters) for name in names}
        if len(set(short.values())) == len(short):
            return short
    return {name: name for name in names}


def _shortened(name: str, letters: int) -> str:
    """Cut each word of a name to so many letters. Numbers stay whole, and commas part them."""
    parts = _NUMBER_OR_WORD.findall(name)
    if len(name) <= _SHORT_ENOUGH or not parts:
        return name
    starts = [part[:letters] if part.isalpha() else part for part in parts]
    has_only_words = all(part.isalpha() for part in parts)
    return "".join(starts) if has_only_words else ",".join(starts)

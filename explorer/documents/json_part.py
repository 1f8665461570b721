"""Checks the values in a workspace's JSON, and names the place of any that is wrong."""

import json
from collections.abc import Sequence
from typing import Any, TypeVar

from solver.errors import InputError
from solver.graph.formats.text import quoted

T = TypeVar("T")

_LARGEST_REAL = 1e100


class Part:
    """A part is a value of the JSON that knows where it is, as in `edges[3][2]`."""

    def __init__(self, value: Any, path: str = "") -> None:
        self.value = value
        self._path = path

    def damaged(self, complaint: str) -> InputError:
        """Make the error that says what is wrong with this part."""
        subject = self._path.lstrip(".") or "it"
        return InputError(f"the workspace is damaged: {subject} {complaint}")

    def of(self, *kinds: type) -> Any:
        """Return the value, which must have one of these types."""
        if type(self.value) not in kinds:
            raise self.damaged(f"should not be {quoted(json.dumps(self.value))}")
        if isinstance(self.value, str) and _has_lone_surrogate(self.value):
            raise self.damaged("is not valid text")
        return self.value

    def __getitem__(self, key: str) -> "Part":
        if key not in self.of(dict):
            raise self.damaged(f"lacks {key!r}")
        return Part(self.value[key], f"{self._path}.{key}")

    def optional(self, key: str) -> "Part | None":
        """Return a member of this object, or None if it is missing or null."""
        return None if self.of(dict).get(key) is None else self[key]

    def items(self, count: int | None = None) -> list["Part"]:
        """Return the entries of this list. If `count` is given, there must be that many."""
        entries = self.of(list)
        if count is not None and len(entries) != count:
            raise self.damaged(f"should have {count} entries")
        return [Part(entry, f"{self._path}[{place}]") for place, entry in enumerate(entries)]

    def whole(self, below: int) -> int:
        """Return the value, which must be a whole number from 0 to `below - 1`."""
        if not 0 <= self.of(int) < below:
            raise self.damaged("is out of range")
        return self.value

    def real(self) -> float:
        """Return the value, which must be a finite number."""
        if not -_LARGEST_REAL < self.of(int, float) < _LARGEST_REAL:
            raise self.damaged("is out of range")
        return float(self.value)

    def entry_of(self, choices: Sequence[T]) -> T:
        """Return the choice that has this value as its number."""
        return choices[self.whole(len(choices))]

    def entry_or_none(self, choices: Sequence[T]) -> T | None:
        """Return the choice that has this value as its number, or None for null."""
        return None if self.value is None else self.entry_of(choices)


def _has_lone_surrogate(text: str) -> bool:
    """JSON can spell half of a character, which no file or widget could take."""
    return any("\ud800" <= character <= "\udfff" for character in text)

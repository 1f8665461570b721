"""Numbers as people write them: with a decimal comma, marks between the thousands, or a unit."""

import re
from collections.abc import Callable

from solver.errors import InputError
from solver.graph.formats.text import quoted

_LONGEST_NUMBER = 59
_CURRENCIES = "$€£¥"
_NUMBER = re.compile(r"[$€£¥]? ?[+-]?[\d.,]*\d[\d.,]*([eE][+-]?\d+)? ?[$€£¥]?", re.ASCII)
_UNIT = re.compile(r"(?<=\d)[ \xa0]?(km|m|cm|mm|mi|miles|ft|h|min|s|ms|EUR|USD)\Z")
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}

# It makes the error for the word at an index, so that the message can name the word's place.
Refusal = Callable[[int, str], InputError]


def is_number(word: str) -> bool:
    return len(word) <= _LONGEST_NUMBER and bool(_NUMBER.fullmatch(word))


def is_quantity(word: str) -> bool:
    """Tell whether the word is a number, perhaps with a unit of length, time or money."""
    return len(word) <= _LONGEST_NUMBER and is_number(_UNIT.sub("", word))


def plain_numbers(
    words: list[str], refusal: Refusal, mark: str = "", favours_comma: bool = False
) -> list[str]:
    """Rewrite the words with a decimal point, and without a unit or marks between thousands.

    `mark` is the decimal mark, if it is known. `favours_comma` says that the file comes from a
    country with a decimal comma, as a table with semicolons does.
    """
    joined = "".join(words)
    words = _without_unit(words, joined)
    if mark != "," and "," not in joined:
        if not mark and favours_comma and "." in joined:
            _check_points(words, refusal)
        return words
    mark = mark or _decimal_mark(words, favours_comma, refusal)
    return [_with_point(word, mark) for word in words]


def _without_unit(words: list[str], joined: str) -> list[str]:
    """Different units stay, and are refused later, because their numbers cannot be added."""
    signs = [sign for sign in _CURRENCIES if sign in joined]
    if len(signs) == 1:
        return [word.strip(signs[0] + " \xa0") for word in words]
    unit = _UNIT.search(words[0]) if words else None
    if unit:
        shorter = [word.removesuffix(unit[1]).rstrip() for word in words]
        if all(word.endswith(unit[1]) for word in words) and all(map(is_number, shorter)):
            return shorter
    return words


def _check_points(words: list[str], refusal: Refusal) -> None:
    """Where a comma would mark the decimals, refuse points that could all mark thousands."""
    dotted = [word for word in words if "." in word]
    if all(map(_GROUPED["."].fullmatch, dotted)):
        raise refusal(
            words.index(dotted[0]),
            f"the point in {quoted(dotted[0])} may mark decimals or thousands; "
            "write the weights with a decimal comma, or without the point",
        )


def _decimal_mark(words: list[str], favours_comma: bool, refusal: Refusal) -> str:
    """Work out whether a point or a comma marks the decimals, where some words have commas."""
    commas = [word for word in words if "," in word]
    if any(word.rfind(".") > word.rfind(",") or word.count(",") > 1 for word in commas):
        return "."  # as in 1,234.5 or 1,234,567
    if favours_comma or not all(map(_GROUPED[","].fullmatch, commas)):
        return ","  # as in 1,5
    if any("." in word for word in words):
        return "."
    raise refusal(
        words.index(commas[0]),
        f"the comma in {quoted(commas[0])} may mark decimals or thousands; "
        "write the weights with a point, or without the comma",
    )


def _with_point(word: str, mark: str) -> str:
    thousands = "," if mark == "." else "."
    whole, has_mark, fraction = word.partition(mark)
    if thousands in whole and _GROUPED[thousands].fullmatch(whole):
        whole = whole.replace(thousands, "")
    return f"{whole}.{fraction}" if has_mark else whole

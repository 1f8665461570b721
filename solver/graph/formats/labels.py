"""The texts that a drawing shows on its vertices and edges, and the numbers in them."""

import html
import re
from collections.abc import Iterable, Sequence

from solver.graph.formats.fields import is_titled_as_weight
from solver.graph.formats.numerals import is_quantity

_TAG_THAT_SEPARATES = re.compile(r"</?(br|hr|vr|p|div|td|tr|table)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"<[^<>]*>")
_CAPTION = re.compile(r"([^\W\d][\w ]{0,30}?) ?[=:] ?(.+)")  # "cost: 5" and "w=5"
_BRACKETS = ("()", "[]", "{}")


def without_markup(label: str) -> str:
    """Return the text that a label in HTML shows, on one line."""
    text = _TAG.sub("", _TAG_THAT_SEPARATES.sub(" ", label))
    return " ".join(html.unescape(text).split())


def shown_text(label: str) -> str:
    """Return the text that yEd shows. It takes a label for HTML if it starts with that tag."""
    label = label.strip()
    return without_markup(label) if label.lower().startswith("<html>") else label


def as_attributes(labels: Iterable[str]) -> dict[str, str]:
    """Name the labels of one edge `label`, `label 2` and so on.

    Numbers come first, so that they share a name in whatever order the labels were drawn.
    """
    distinct = dict.fromkeys(filter(None, map(shown_text, labels)))
    numbers_first = sorted(distinct, key=lambda text: not is_quantity(_taken_apart(text)[1]))
    attributes = {}
    for place, text in enumerate(numbers_first, start=1):
        attributes["label" if place == 1 else f"label {place}"] = text
    return attributes


def numbers_in(labels: Sequence[str], takes_any_caption: bool) -> Sequence[str]:
    """Return the numbers in labels like "(5)" or "cost: 5". Other labels stay as they are.

    All labels must have the same caption or none. Unless `takes_any_caption`, it has to be a word
    for a weight or a single letter, because "id: 5" is no weight.
    """
    parts = [_taken_apart(label) for label in labels]
    captions = {caption for caption, _ in parts if caption}
    numbers = [number for _, number in parts]
    if len(captions) > 1 or not all(map(is_quantity, numbers)):
        return labels
    means_weight = all(len(caption) == 1 or is_titled_as_weight(caption) for caption in captions)
    return numbers if means_weight or takes_any_caption else labels


def _taken_apart(label: str) -> tuple[str, str]:
    """Split a label into its caption, which may be empty, and the rest without its brackets."""
    if label[:1] + label[-1:] in _BRACKETS:
        label = label[1:-1].strip()
    captioned = _CAPTION.fullmatch(label)
    if captioned is None:
        return "", label
    return captioned[1].lower(), captioned[2]

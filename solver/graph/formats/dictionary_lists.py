"""The edge lists of networkx, in which each line ends in a dictionary such as `{'weight': 3}`.

The dictionaries are taken apart as text, so nothing in them is ever run.
"""

import re

from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edge_attributes import EdgeAttributes

_DICTIONARY = re.compile(r"""\{(?:['"][^{\n]*)?\}[ \t]*$""", re.MULTILINE)
# A value may be wrapped, as in np.float64(2.0).
_ENTRY = re.compile(
    r"""['"]([^'"\n]{1,60})['"]: *(?:[\w.]{1,20}\()?(?:'([^']*)'|"([^"]*)"|([^,)}'"]*))"""
)
_GRID_VERTEX = re.compile(r"\((-?\d+), (-?\d+)\)")


def has_dictionaries(text: str) -> bool:
    return "{" in text and _DICTIONARY.search(text) is not None


def with_weight_column(
    text: str, choices: Choices, on_preview: OnPreview
) -> tuple[str, EdgeAttributes]:
    """The text with each dictionary replaced by its weight, and what the dictionaries held."""
    text = _GRID_VERTEX.sub(r"(\1_\2)", text)
    attributes = EdgeAttributes(map(_entries, _DICTIONARY.findall(text)), choices)
    if on_preview is not None:
        on_preview(attributes.summary(has_one_way_arcs=False))
    words = iter(attributes.weight_words())
    return _DICTIONARY.sub(lambda _: _as_cell(next(words)), text), attributes


def _entries(dictionary: str) -> dict[str, str]:
    return {name: "".join(value) for name, *value in _ENTRY.findall(dictionary)}


def _as_cell(word: str) -> str:
    return f'"{word}"' if " " in word else word

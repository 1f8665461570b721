"""The edge lists of networkx, in which each line ends in a dictionary such as `{'weight': 3}`.

The dictionaries are taken apart as text, so nothing in them is ever run.
"""

import re
from typing import Any

from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edge_attributes import EdgeAttributes
from solver.graph.formats.text import MOST_NESTING, too_deep

_OPENING = re.compile(r"""\{(['"]|\}$)""")
_ENTRY_OR_CLOSING = re.compile(
    r"""['"](?P<name>[^'"\n]{1,60})['"]:[ ]*
        (?: (?P<opening>\{)
          | (?:[\w.]{1,20}\()?  # a value may be wrapped, as in np.float64(2.0)
            (?P<value>'[^']*'|"[^"]*"|[^,)}'"]*) )
      | \}""",
    re.VERBOSE,
)
_GRID_VERTEX = re.compile(r"\((-?\d+), (-?\d+)\)")


def has_dictionaries(text: str) -> bool:
    return "{" in text and any(_split(line)[1] for line in text.split("\n"))


def with_weight_column(
    text: str, choices: Choices, on_preview: OnPreview
) -> tuple[str, EdgeAttributes]:
    """Return the text with each dictionary replaced by its weight, and what they held."""
    text = _GRID_VERTEX.sub(r"(\1_\2)", text)
    parts = [_split(line) for line in text.split("\n")]
    dictionaries = (_entries(dictionary) for _, dictionary in parts if dictionary)
    attributes = EdgeAttributes(dictionaries, choices)
    if on_preview is not None:
        on_preview(attributes.summary(has_one_way_arcs=False))
    weights = iter(attributes.weight_words())
    lines = [ends + _as_cell(next(weights)) if dictionary else ends for ends, dictionary in parts]
    return "\n".join(lines), attributes


def _split(line: str) -> tuple[str, str]:
    """Split a line before the dictionary that ends it. Without one, the second part is empty."""
    content = line.rstrip()
    opening = _OPENING.search(content) if content.endswith("}") else None
    if opening is None:
        return line, ""
    return content[: opening.start()], content[opening.start() :]


def _entries(dictionary: str) -> dict[str, Any]:
    outermost: dict[str, Any] = {}
    unclosed = [outermost]
    for name, opening, value in _ENTRY_OR_CLOSING.findall(dictionary):
        if opening:
            inner: dict[str, Any] = {}
            unclosed[-1][name] = inner
            unclosed.append(inner)
            if len(unclosed) > MOST_NESTING:
                raise too_deep()
        elif name:
            unclosed[-1][name] = value.strip("'\"")
        elif len(unclosed) > 1:
            unclosed.pop()
    return outermost


def _as_cell(word: str) -> str:
    return f'"{word}"' if " " in word else word

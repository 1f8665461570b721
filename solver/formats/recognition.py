"""Tells which format a text is in."""

import re
from pathlib import Path

from solver.formats.text import uncompressed

_SIGNS = {
    "GraphML": r"\A\s*<(\?xml|!--|!doctype|graphml)",
    "JSON": r'\A\s*(\{\s*["}]|\[\s*[\[{])',
    "STP": (r"\A\s*(33d32945|iso-10303)|^[ \t]*(section[ \t]+(graph|comment)[ \t]*(#|$)|s td \d)"),
    "DIMACS": r"\A(?:[ \t]*(?:[c#%][^\n]*)?\n)*[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d",
    "GML": r"^[ \t]*graph\s*\[",
}
_KIND_BY_ENDING = {".stp": "STP", ".graphml": "GraphML", ".gml": "GML", ".json": "JSON"}
_KIND_BY_ENDING |= {".col": "DIMACS"}


def kind_of(text: str, source: str) -> str:
    """The content decides. The ending only chooses whose complaint a strange file gets."""
    head = text[: 2**18]
    for kind, sign in _SIGNS.items():
        if re.search(sign, head, re.IGNORECASE | re.MULTILINE):
            return kind
    return _KIND_BY_ENDING.get(uncompressed(Path(source)).suffix.lower(), "table")

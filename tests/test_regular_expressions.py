"""Python 3.11.0 to 3.11.4 mishandle possessive quantifiers and atomic groups, so none is used."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_ESCAPE_OR_SET = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]")
_POSSESSIVE = re.compile(r"[*+?}]\+|\(\?>")


def possessive_strings(source):
    """Look at every string, because patterns are often put together from pieces."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.JoinedStr):
            text = "".join(p.value if isinstance(p, ast.Constant) else "x" for p in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            text = node.value
        else:
            continue
        if _POSSESSIVE.search(_ESCAPE_OR_SET.sub("x", text).replace("C++", "C")):
            yield text


@pytest.mark.parametrize(
    ("source", "is_found"),
    [
        (r'r"\d++"', True),
        (r'r"[ \t]*+"', True),
        ('f"(?:{line}){{1,9}}+"', True),
        ('"(?>a)"', True),
        (r'r"[*+]\++\}+"', False),
        ('f"{word}+"', False),
    ],
)
def test_the_check_itself(source, is_found):
    assert any(possessive_strings(source)) == is_found


def test_no_pattern_is_possessive():
    paths = [path for folder in ("solver", "explorer") for path in (ROOT / folder).rglob("*.py")]
    found = {path.name: list(possessive_strings(path.read_bytes())) for path in paths}
    assert paths and {name: texts for name, texts in found.items() if texts} == {}

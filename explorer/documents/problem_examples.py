"""The problem files that come with Bagwise, for a user to copy and then change."""

import ast
from importlib import resources
from typing import NamedTuple

PROBLEM_ENDING = ".py"
_TEMPLATE = "template"


class Example(NamedTuple):
    name: str  # of its file, without the ending
    source: bytes

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def about(self) -> str:
        """Return the first line of the file's docstring. The file is parsed, and not run."""
        docstring = ast.get_docstring(ast.parse(self.source)) or ""
        return docstring.partition("\n")[0]


def template() -> Example:
    """Return the commented file that a new problem starts from."""
    return Example("my_problem", _shipped()[_TEMPLATE])


def examples() -> list[Example]:
    """Return the finished examples, in the order of their names."""
    return [Example(name, source) for name, source in _shipped().items() if name != _TEMPLATE]


def _shipped() -> dict[str, bytes]:
    folder = resources.files("explorer.resources") / "problems"
    files = sorted(folder.iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(PROBLEM_ENDING): file.read_bytes()
        for file in files
        if file.name.endswith(PROBLEM_ENDING) and not file.name.startswith("_")
    }

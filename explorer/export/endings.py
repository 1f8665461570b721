"""Which endings each kind of export takes. No Qt, so that a bad name is refused at once."""

from pathlib import Path

from explorer.text.wording import listed
from solver.errors import InputError

FIGURE_ENDINGS = (".png", ".svg", ".pdf", ".tex")
DATA_ENDINGS = {
    ".stp": "instance",
    ".gr": "instance",
    ".td": "decomposition",
    ".sol": "solution",
    ".json": "solution",
}
_ENDINGS = {"window": (".png",), "handout": (".pdf",), "data": tuple(DATA_ENDINGS)}


def check_ending(what: str, path: Path) -> str:
    """Return the path's ending in lower case, or raise if this kind of export cannot have it."""
    allowed = _ENDINGS.get(what, FIGURE_ENDINGS)
    if path.suffix.lower() not in allowed:
        choices = listed(allowed).replace(" and ", " or ")
        raise InputError(f"cannot write {path}: the name of the {what} must end in {choices}")
    return path.suffix.lower()

"""The dialog of File > Generate."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from explorer.panels.numbers_dialog import Fields, NumbersDialog
from explorer.problems.editing import idle_generator_fields
from solver.dp.driver import Driver

# Each field has its usual value, its least and its greatest. The names are the generators' own.
_COMMON: Fields = {"terminals": (4, 0, 1500), "seed": (1, 0, 999_999)}
_FAMILIES: dict[str, Fields] = {
    "grid": {"rows": (3, 1, 200), "columns": (4, 1, 200), **_COMMON},
    "partial k-tree": {"vertices": (12, 1, 20_000), "k": (3, 1, 15), **_COMMON},
    "random": {"vertices": (10, 1, 5000), "edges": (15, 0, 20_000), **_COMMON},
    "rectilinear": {
        "width": (12, 1, 500),
        "height": (9, 1, 500),
        "pins": (8, 1, 1500),
        "seed": _COMMON["seed"],
    },
}


def ask_for_recipe(
    window: QWidget, problem: Driver, generate: Callable[[str, dict[str, int]], None]
) -> None:
    """Ask for a family and its numbers. One that means nothing to the problem stays as usual."""
    idle = idle_generator_fields(problem)
    asked = {
        family: {name: field for name, field in fields.items() if name not in idle}
        for family, fields in _FAMILIES.items()
    }

    def accept(family: str, numbers: dict[str, int]) -> None:
        usual = {name: value for name, (value, _, _) in _FAMILIES[family].items()}
        generate(family, {**usual, **numbers})

    dialog = NumbersDialog(window, "Generate an instance", asked)
    dialog.chosen.connect(accept)
    dialog.open()

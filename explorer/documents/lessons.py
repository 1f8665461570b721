"""Lessons are data: TOML files of pages, each of which sets the window's state. See the manual."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from explorer.documents import sources
from solver.errors import InputError
from solver.graph.formats.text import located, read_bytes
from solver.options import Options
from solver.problems.steiner.options import resolve

PLACES = ("graph", "decomposition", "nice", "panel", "timeline", "toolbar", "status")
PANELS = ("step", "group", "build", "joins", "roots", "runs", "reduce", "subsets", "width")
PICTURES = ("pairs", "elimination", "lattice")
MEASURES = ("pairs", "rows", "time", "memory", "predicted", "as root")
FIGURES = (
    *("vertices", "edges", "terminals", "optimum", "width", "bags", "steps", "joins", "root"),
    *("rows", "pairs", "joincost", "best_root", "best_joincost", "worst_root", "worst_joincost"),
    *("bag", "step_rows", "step_pairs", "left_rows", "right_rows", "dependent", "stranded"),
    *("step_share", "previous_rows", "previous_pairs", "row", "row_cost"),
)


@dataclass(frozen=True)
class Page:
    text: str
    instance: str
    options: Options = field(default_factory=dict)
    stated: Options = field(default_factory=dict)  # those that the page itself asks for
    step: int | str = 1
    look_at: str = "graph"
    panel: str = "step"
    picture: str = "pairs"
    colour_by: str = "pairs"
    vertex: str = ""
    group: str = ""
    row: int = 0
    eliminated: int = 0
    dropped: bool = False
    optimum: bool = False


@dataclass(frozen=True)
class Lesson:
    title: str
    pages: list[Page]


def built_in() -> list[Lesson]:
    files = sorted(
        (resources.files("explorer.resources") / "lessons").iterdir(), key=lambda f: f.name
    )
    return [parse_lesson(file.read_bytes(), Path(file.name)) for file in files]


def read_lesson(path: Path) -> Lesson:
    with located(str(path)):
        data = read_bytes(path)
    return parse_lesson(data, path)


def parse_lesson(data: bytes, path: Path) -> Lesson:
    """`instance`, `preset` and `options` at the top hold for every page that has none."""
    with located(str(path)):
        try:
            whole = tomllib.loads(data.decode("utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not a lesson in TOML: {error}") from None
        title, pages = whole.pop("title", None), whole.pop("page", None)
        if not isinstance(title, str) or not isinstance(pages, list) or not pages:
            raise InputError("a lesson needs a title and at least one [[page]]")
        return Lesson(
            title, [_page(whole, entry, n, path) for n, entry in enumerate(pages, start=1)]
        )


def _page(common: Mapping[str, Any], own: Any, number: int, path: Path) -> Page:
    try:
        values = {
            "options": {},
            **common,
            **(own if isinstance(own, dict) else {}),
        }
        kinds: dict[str, Any] = {f.name: f.type for f in fields(Page) if f.name != "stated"} | {
            "preset": str,
            "options": dict,
        }
        choices = {"look_at": PLACES, "panel": PANELS, "picture": PICTURES, "colour_by": MEASURES}
        for key, value in values.items():
            if key not in kinds:
                raise InputError(f"{key!r} is not known; the keys are {', '.join(kinds)}")
            if not isinstance(value, kinds[key]) or value not in choices.get(key, [value]):
                hint = f"; choose from {', '.join(choices[key])}" if key in choices else ""
                raise InputError(f"{key} cannot be {value!r}{hint}")
        if missing := {"text", "instance"} - values.keys():
            raise InputError(f"it needs {min(missing)!r}")
        template = Template(values["text"])
        if unknown := set(template.get_identifiers()) - set(FIGURES):
            raise InputError(f"${min(unknown)} is not a figure; choose from {', '.join(FIGURES)}")
        if not values["instance"].startswith(sources.SAMPLE_PREFIX):
            values["instance"] = str(path.parent / values["instance"])
        preset, given = values.pop("preset", None), values.pop("options")
        options = resolve(preset or "rank", given)
        names = options if preset else [name.replace("_", "-") for name in given]
        return Page(options=options, stated={name: options[name] for name in names}, **values)
    except InputError as error:
        raise InputError(f"page {number}: {error}") from None

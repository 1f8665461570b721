"""Lessons are data: TOML files of pages, each of which sets the window's state. See the manual."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from importlib import resources
from pathlib import Path
from string import Template
from typing import Any

from explorer.documents import sources
from explorer.documents.workspace import ENDING
from solver.dp.driver import Driver
from solver.errors import InputError
from solver.graph.formats.text import located, read_bytes
from solver.options import Options
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER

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
    """A page has a text, and says what the window shows beside it."""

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

    @property
    def problem(self) -> Driver | None:
        """The page's text is about this problem, whatever the user has chosen.

        It is None for a workspace, which names its own.
        """
        if self.instance.endswith(ENDING):
            return None
        sample = sources.samples().get(self.instance)
        return DEFAULT_DRIVER if sample is None else BUILT_IN[sample.problem]


@dataclass(frozen=True)
class Lesson:
    title: str
    pages: list[Page]


_TYPES_OF_KEYS: dict[str, Any] = {
    **{key.name: key.type for key in fields(Page) if key.name != "stated"},
    "preset": str,
    "options": dict,
}
_CHOICES = {"look_at": PLACES, "panel": PANELS, "picture": PICTURES, "colour_by": MEASURES}


def built_in() -> list[Lesson]:
    """Return the lessons that come with Bagwise, in the order of their files' names."""
    folder = resources.files("explorer.resources") / "lessons"
    files = sorted(folder.iterdir(), key=lambda file: file.name)
    return [parse_lesson(file.read_bytes(), Path(file.name)) for file in files]


def read_lesson(path: Path) -> Lesson:
    with located(str(path)):
        data = read_bytes(path)
    return parse_lesson(data, path)


def parse_lesson(data: bytes, path: Path) -> Lesson:
    """Read a lesson. A key at its top, such as `instance`, holds for every page that lacks it."""
    with located(str(path)):
        try:
            common = tomllib.loads(data.decode("utf-8-sig"))
        except (ValueError, RecursionError) as error:
            raise InputError(f"this is not a lesson in TOML: {error}") from None
        title = common.pop("title", None)
        entries = common.pop("page", None)
        if not isinstance(title, str) or not isinstance(entries, list) or not entries:
            raise InputError("a lesson needs a title and at least one [[page]]")
        pages = []
        for number, entry in enumerate(entries, start=1):
            own = entry if isinstance(entry, dict) else {}
            try:
                pages.append(_page({**common, **own}, path.parent))
            except InputError as error:
                raise InputError(f"page {number}: {error}") from None
        return Lesson(title, pages)


def _page(values: dict[str, Any], folder: Path) -> Page:
    """Make a page. The path of its instance is taken from the lesson's folder."""
    _check_keys(values)
    _check_figures(values["text"])
    if not values["instance"].startswith(sources.SAMPLE_PREFIX):
        values["instance"] = str(folder / values["instance"])
    preset = values.pop("preset", None)
    given = values.pop("options", {})
    options = DEFAULT_DRIVER.table.resolve(preset or sources.TEACHING_PRESET, given)
    stated_names = options if preset else [name.replace("_", "-") for name in given]
    stated = {name: options[name] for name in stated_names}
    page = Page(options=options, stated=stated, **values)
    if page.problem is None:
        return page
    shared = {name: options[name] for name in page.problem.table.options}
    return replace(page, options=shared)


def _check_keys(values: Mapping[str, Any]) -> None:
    for key, value in values.items():
        if key not in _TYPES_OF_KEYS:
            raise InputError(f"{key!r} is not known; the keys are {', '.join(_TYPES_OF_KEYS)}")
        if key in _CHOICES and value not in _CHOICES[key]:
            raise InputError(f"{key} cannot be {value!r}; choose from {', '.join(_CHOICES[key])}")
        if not isinstance(value, _TYPES_OF_KEYS[key]):
            raise InputError(f"{key} cannot be {value!r}")
    if missing := {"text", "instance"} - values.keys():
        raise InputError(f"it needs {min(missing)!r}")


def _check_figures(text: str) -> None:
    """A page's text may quote figures of the run, such as `$rows`."""
    if unknown := set(Template(text).get_identifiers()) - set(FIGURES):
        raise InputError(f"${min(unknown)} is not a figure; choose from {', '.join(FIGURES)}")

"""What the window sends the worker to open something, and the questions that come back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.graph.formats.choices import Choices, Preview
from solver.graph.instance import InstanceData
from solver.options import Options


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    megabytes: float | None = None
    threads: int | None = None


@dataclass(frozen=True)
class Launch:
    """What the command line asks the window to start with."""

    source: str
    options: Options
    instance: InstanceData | None = None  # if already read, as standard input must be
    recipe: tuple[str, dict[str, int]] | None = None  # a generator's family and arguments
    terminals: str | None = None
    choices: Choices = field(default_factory=Choices)
    keeps_ids: bool = False  # for output that scripts read; otherwise vertices show their names
    overrides: Options = field(default_factory=dict)  # flags, which win over a workspace's options
    limits: Limits = Limits()


class FilePreview(NamedTuple):
    """What there is to choose about a file that is being opened."""

    launch: Launch
    preview: Preview
    is_refused: bool = False  # the file does not open unless something is chosen

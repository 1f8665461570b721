"""What the window sends the worker to open something, and the questions that come back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from solver.dp.driver import Driver
from solver.graph.formats.choices import Choices, Preview
from solver.graph.instance import InstanceData
from solver.options import Options


@dataclass(frozen=True)
class Limits:
    """These are the limits of each solve. None leaves one to the machine."""

    seconds: float | None = None
    megabytes: float | None = None
    threads: int | None = None


@dataclass(frozen=True)
class Launch:
    """A launch says what the window is to open, and with which problem and options."""

    source: str
    options: Options  # from the table of the problem that the source opens under
    instance: InstanceData | None = None  # if already read, as standard input must be
    recipe: tuple[str, dict[str, int]] | None = None  # a generator's family and arguments
    terminals: str | None = None
    choices: Choices = field(default_factory=Choices)
    keeps_ids: bool = False  # for output that scripts read; otherwise vertices show their names
    overrides: Options = field(default_factory=dict)  # flags, which win over a workspace's options
    limits: Limits = Limits()
    problem: Driver | None = None  # None: a sample's or workspace's own, or else the current one


class FilePreview(NamedTuple):
    """This says what there is to choose about a file that is being opened."""

    launch: Launch
    preview: Preview
    is_refused: bool = False  # the file does not open unless something is chosen

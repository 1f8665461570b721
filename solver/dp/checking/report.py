"""What a check of a DP found."""

from dataclasses import dataclass

from solver.graph.instance import InstanceData
from solver.options import Options


@dataclass(frozen=True)
class Report:
    """A report holds none of the user's objects, so it can be sent to the window's process."""

    has_passed: bool
    # The first sentence is the verdict. Each is plain text, and fit to stand on a line of its own.
    sentences: tuple[str, ...]
    # A failed check has a small graph, with vertex weights and with its `decomposition`.
    example: InstanceData | None = None
    # The DP goes wrong on the example under these. They have a value for every option of the
    # problem: `decomposition` is "given", and `root` is the number of a bag.
    options: Options | None = None
    # If the user's code raised an error, this is where.
    file: str | None = None
    line: int | None = None
    # These of the sentences only describe the example, so a picture of it can take their place.
    about_example: tuple[str, ...] = ()

"""Reads a file for the window, and tells the window if the user has something to choose."""

import logging
from collections.abc import Callable
from dataclasses import replace

from explorer.documents import sources
from explorer.documents.workspace import Workspace
from explorer.messages.opening import FilePreview, Launch
from solver.errors import InputError
from solver.graph.formats.choices import NO_WEIGHT, Choices, Preview, TableHead
from solver.graph.formats.fields import is_titled_as_weight
from solver.graph.instance import InstanceData


def read(launch: Launch, report: Callable[[FilePreview], None]) -> InstanceData | Workspace:
    """Read the launch's source, and report at most one `FilePreview` on the way."""
    unreported: list[Preview] = []

    def on_preview(preview: Preview) -> None:
        if _has_open_question(preview, launch.choices):
            report(FilePreview(launch, preview, _will_be_refused(preview, launch.choices)))
        else:
            unreported.append(preview)

    try:
        return sources.load_whole(launch.source, launch.terminals, launch.choices, on_preview)
    except InputError:
        if unreported and _opens_without_weights(launch):
            report(FilePreview(launch, unreported[-1], is_refused=True))
        raise


def _will_be_refused(preview: Preview, choices: Choices) -> bool:
    if isinstance(preview, TableHead):
        return preview.layout.doubt is not None
    return preview.is_in_doubt or (preview.has_one_way_arcs and not choices.undirected)


def _has_open_question(preview: Preview, choices: Choices) -> bool:
    """Tell whether the file can be read in two ways, between which the user has not chosen."""
    if _will_be_refused(preview, choices):
        return True
    if choices.weight is not None or choices.columns is not None:
        return False
    if isinstance(preview, TableHead):
        return True  # its separator and its first line are guesses too
    if preview.chosen is not None and not is_titled_as_weight(preview.chosen):
        return True
    return any(attribute.name != preview.chosen for attribute in preview.weights)


def _opens_without_weights(launch: Launch) -> bool:
    """Tell whether the weights were the only trouble, so that choosing others can help."""
    choices = replace(launch.choices, weight=NO_WEIGHT, undirected=True)
    logging.disable(logging.WARNING)  # this reading is not the one that the user gets
    try:
        sources.load_whole(launch.source, launch.terminals, choices)
    except InputError:
        return False
    finally:
        logging.disable(logging.NOTSET)
    return True

"""Fits the readers' messages to the window, where there are no flags to give."""

import re

_READING_FLAG = re.compile(r"--(weight|columns|undirected)\b")


def without_flags(message: str) -> str:
    """Drop the advice that is meant for the command line.

    A reader says what happened first, and puts each piece of advice after a semicolon.
    """
    finding, *advice = message.split("; ")
    kept = [clause for clause in advice if not _READING_FLAG.search(clause)]
    return "; ".join([finding, *kept])

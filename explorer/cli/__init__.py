"""The `bagwise` command. Qt loads only for a window or a picture."""

import gc
import logging
import os
import sys
import threading
from collections.abc import Sequence

from explorer.cli.arguments import parse
from explorer.system import sigterm
from explorer.system.streams import prepare_streams
from solver.errors import InputError, LimitError, NoSolutionError
from solver.runtime.supervisor import collect_garbage_rarely
from solver.runtime.termination import termination

_DONE = 0
_BAD_INPUT = 2
_NO_SOLUTION = 3
_LIMIT_REACHED = 4
_INTERRUPTED = 130
_CLOSED_PIPE = 141  # what a shell reports for a filter that SIGPIPE ended


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line, by default that of this process, and return the exit code."""
    prepare_streams()
    logging.basicConfig(format="bagwise: warning: %(message)s", level=logging.WARNING)
    collect_garbage_rarely()
    owns_the_process = argv is None
    words = sys.argv[1:] if argv is None else list(argv)
    with sigterm.ending_like_a_time_limit():
        code = _run(words)
        was_cut_short = code in (_INTERRUPTED, _LIMIT_REACHED) or termination.is_requested
    is_work_left = threading.active_count() > 1
    if was_cut_short and is_work_left and owns_the_process:
        sigterm.exit_at_once(code)
    if owns_the_process:
        gc.freeze()  # otherwise Python ends with a slow search for garbage among numba's objects
    return code


def _run(words: list[str]) -> int:
    """Run a command, and turn each way in which it can fail into a message and an exit code.

    A command returns None, unless it has an exit code of its own to give.
    """
    try:
        arguments = parse(words)
        own_code = arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        return _failed(str(error), _BAD_INPUT)
    except NoSolutionError as error:
        return _failed(str(error), _NO_SOLUTION)
    except LimitError as error:
        return _failed(str(error), _LIMIT_REACHED)
    except KeyboardInterrupt as error:
        notes = getattr(error, "__notes__", [])  # one says where a user's own code was stuck
        return _failed("; ".join(["interrupted", *notes]), _INTERRUPTED)
    except MemoryError:
        return _failed("the machine's free memory ran out", _LIMIT_REACHED)
    except BrokenPipeError:
        _discard_output()
        return _CLOSED_PIPE
    except OSError as error:
        code = _failed(f"cannot write the output: {error.strerror}", _BAD_INPUT)
        _discard_output()
        return code
    return own_code or _DONE


def _failed(message: str, code: int) -> int:
    print(f"bagwise: {message}", file=sys.stderr)
    return code


def _discard_output() -> None:
    """Send what is left to nowhere. Otherwise Python complains again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

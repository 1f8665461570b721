"""The `bagwise` command. Qt loads only for a window or a picture."""

import logging
import os
import sys
import threading
from collections.abc import Sequence

from explorer.cli.arguments import parse
from explorer.system import sigterm
from explorer.system.streams import prepare_streams
from solver.errors import InputError, LimitError, NoTreeError
from solver.runtime.supervisor import collect_garbage_rarely
from solver.runtime.termination import termination

EXIT_CODES = {InputError: 2, NoTreeError: 3, LimitError: 4}
_INTERRUPTED = 130
_CLOSED_PIPE = 141  # what a shell reports for a filter that SIGPIPE ended


def _discard_output() -> None:
    """Otherwise Python complains again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    prepare_streams()
    logging.basicConfig(format="bagwise: warning: %(message)s", level=logging.WARNING)
    collect_garbage_rarely()
    with sigterm.ending_like_a_time_limit():
        code = _run(sys.argv[1:] if argv is None else list(argv))
        was_cut_short = code == _INTERRUPTED or termination.is_requested
    if was_cut_short and threading.active_count() > 1 and argv is None:
        sigterm.exit_at_once(code)
    return code


def _run(words: list[str]) -> int:
    """Run a command, and turn each way in which it can fail into a message and an exit code."""
    try:
        arguments = parse(words)
        arguments.run(arguments)
        sys.stdout.flush()
    except (InputError, NoTreeError, LimitError) as error:
        print(f"bagwise: {error}", file=sys.stderr)
        return next(code for kind, code in EXIT_CODES.items() if isinstance(error, kind))
    except KeyboardInterrupt:
        print("bagwise: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except MemoryError:
        print("bagwise: the machine's free memory ran out", file=sys.stderr)
        return EXIT_CODES[LimitError]
    except BrokenPipeError:
        _discard_output()
        return _CLOSED_PIPE
    except OSError as error:
        print(f"bagwise: cannot write the output: {error.strerror}", file=sys.stderr)
        _discard_output()
        return EXIT_CODES[InputError]
    return 0

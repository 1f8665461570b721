"""The `bagwise` command. Qt loads only for a window or a picture."""

import logging
import os
import sys
import threading
from collections.abc import Sequence

from explorer.cli.arguments import parse
from solver.errors import InputError, LimitError, NoTreeError
from solver.limits import collect_garbage_rarely

EXIT_CODES = {InputError: 2, NoTreeError: 3, LimitError: 4}
_INTERRUPTED = 130
_CLOSED_PIPE = 141  # what a shell reports for a filter that SIGPIPE ended


def _discard_output() -> None:
    """Otherwise Python complains again when it flushes at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def main(argv: Sequence[str] | None = None) -> int:
    logging.basicConfig(format="bagwise: warning: %(message)s", level=logging.WARNING)
    collect_garbage_rarely()
    try:
        arguments = parse(sys.argv[1:] if argv is None else list(argv))
        arguments.run(arguments)
        sys.stdout.flush()
    except (InputError, NoTreeError, LimitError) as error:
        print(f"bagwise: {error}", file=sys.stderr)
        return next(code for kind, code in EXIT_CODES.items() if isinstance(error, kind))
    except KeyboardInterrupt:
        print("bagwise: interrupted", file=sys.stderr)
        if threading.active_count() > 1 and argv is None:
            os._exit(_INTERRUPTED)  # a compiler that is still at work would crash an orderly exit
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

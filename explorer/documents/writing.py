"""Writing a file so that a failure leaves the old one whole."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from solver.errors import InputError


def save_bytes(path: Path, data: bytes) -> None:
    """Write a draft beside `path`, which takes its place once it is safely on the disk."""
    path = path.resolve()
    draft = path.with_name(f".{os.getpid()}-{path.name}")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"cannot write {path}: {reason}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save_text(path: Path, text: str) -> None:
    save_bytes(path, text.encode())

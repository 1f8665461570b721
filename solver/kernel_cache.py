"""Where compiled kernels are kept. Does not import numba, so asking is quick."""

import functools
import hashlib
import os
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs

_SOURCES = Path(__file__).parent


@functools.cache
def folder() -> Path | None:
    """The cache of this exact source, or None if it cannot be written.

    numba notices an edit only in the file of the outermost kernel, so the name hashes them all.
    """
    digest = hashlib.sha256()
    for setting in (sys.version, metadata.version("numba"), os.getenv("NUMBA_BOUNDSCHECK", "")):
        digest.update(setting.encode())
    for source in _kernel_sources():
        digest.update(source.read_bytes())
    base = os.getenv("BAGWISE_CACHE") or platformdirs.user_cache_dir("bagwise", appauthor=False)
    path = Path(base) / f"kernels-{digest.hexdigest()[:16]}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        return None
    return path


def is_compiled(name: str) -> bool:
    """Whether the kernels called `name` will load rather than compile."""
    marker = _marker(name)
    return marker is not None and marker.exists()


def mark_compiled(name: str) -> None:
    marker = _marker(name)
    if marker is not None and not marker.exists():
        try:
            marker.touch()
        except OSError:
            return  # the next start merely expects to compile


@functools.cache
def _kernel_sources() -> list[Path]:
    """Kernels, and the modules that they take constants from."""
    mentions = (b"solver.jit", b"numba", b"IntEnum", b"np.dtype(")
    sources = sorted(_SOURCES.rglob("*.py"))
    return [path for path in sources if any(word in path.read_bytes() for word in mentions)]


@functools.cache
def _marker(name: str) -> Path | None:
    """numba also compiles anew for sources that were moved or touched."""
    stamps = [(str(path), path.stat().st_mtime) for path in _kernel_sources()]
    cache = folder()
    return cache and cache / f"{name}-{hashlib.sha256(repr(stamps).encode()).hexdigest()[:16]}"

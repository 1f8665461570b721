"""Where compiled kernels are kept. Does not import numba, so asking is quick."""

import functools
import hashlib
import logging
import os
import re
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs

_SOURCES = Path(__file__).parents[1]


# Each family of kernels has a cache of its own, so that an edit to one leaves the others compiled.
# A package joins a family by a line of this form in its `__init__.py`. The line is read and not
# imported, since importing may load numba.
_DECLARATION = re.compile(r'^KERNEL_FAMILY = "(\w+)"', re.MULTILINE)
USUAL_FAMILY = "kernels"  # of the packages that declare none
_SHARED_FOLDERS = ("runtime", "graph")  # whose sources every family uses

# These environment variables change the machine code that numba writes.
_COMPILER_SETTINGS = (
    "NUMBA_BOUNDSCHECK",
    "NUMBA_CPU_NAME",
    "NUMBA_CPU_FEATURES",
    "NUMBA_ENABLE_AVX",
)


@functools.cache
def family_of(package: Path) -> str:
    """Return the family of the kernels in a package's folder."""
    try:
        declaration = _DECLARATION.search((package / "__init__.py").read_text(encoding="utf-8"))
    except OSError:
        return USUAL_FAMILY
    return declaration[1] if declaration else USUAL_FAMILY


@functools.cache
def folder(family: str = USUAL_FAMILY) -> Path | None:
    """Return the cache of this exact source on this processor, or None if it cannot be written.

    numba notices an edit only in the file of the outermost kernel, so the name hashes them all.
    """
    settings = [os.getenv(name) for name in _COMPILER_SETTINGS]
    compiler = (sys.version, metadata.version("numba"), settings, _processor())
    digest = hashlib.sha256(repr(compiler).encode())
    for source in _kernel_sources(family):
        digest.update(source.read_bytes())
    base = os.getenv("BAGWISE_CACHE") or platformdirs.user_cache_dir("bagwise", appauthor=False)
    path = Path(base) / f"{family}-{digest.hexdigest()[:16]}"
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError:
        logging.getLogger("solver").warning(
            "cannot write to %s, so the kernels compile at every start; set BAGWISE_CACHE to "
            "another folder",
            base,
        )
        return None
    return path


def is_compiled(name: str, family: str = USUAL_FAMILY) -> bool:
    """Whether the kernels called `name` will load rather than compile."""
    marker = _marker(name, family)
    return marker is not None and marker.exists()


def mark_compiled(name: str, family: str = USUAL_FAMILY) -> None:
    marker = _marker(name, family)
    if marker is not None and not marker.exists():
        try:
            marker.touch()
        except OSError:
            return  # the next start merely expects to compile


@functools.cache
def _processor() -> tuple[str, str, str]:
    """Return the processor's architecture, name and features, from LLVM as numba gets them.

    numba loads only kernels that were compiled for the same three. Machines that share a home
    folder must therefore not take each other's kernels for their own.
    """
    from llvmlite import binding  # much lighter than numba, which loads it anyway

    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system
        features = ""
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


@functools.cache
def _kernel_sources(family: str) -> list[Path]:
    """List a family's kernels, and the modules that they take constants from."""
    mentions = (b"solver.runtime.jit", b"import numba", b"IntEnum", b"np.dtype(")
    sources = []
    for directory, _, names in os.walk(_SOURCES):
        package = Path(directory)
        if package.name in _SHARED_FOLDERS or family_of(package) == family:
            for path in (package / name for name in names if name.endswith(".py")):
                text = path.read_bytes()
                if any(word in text for word in mentions):
                    sources.append(path)
    return sorted(sources)


@functools.cache
def _marker(name: str, family: str) -> Path | None:
    """numba also compiles anew for sources that were moved or touched."""
    stamps = [(str(path), path.stat().st_mtime) for path in _kernel_sources(family)]
    cache = folder(family)
    return cache and cache / f"{name}-{hashlib.sha256(repr(stamps).encode()).hexdigest()[:16]}"

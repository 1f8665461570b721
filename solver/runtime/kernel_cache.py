"""Where compiled kernels are kept. Does not import numba, so asking is quick."""

import functools
import hashlib
import logging
import os
import sys
import tempfile
from importlib import metadata
from pathlib import Path

import platformdirs

_SOURCES = Path(__file__).parents[1]


# Each family of kernels has a cache of its own, so that an edit to one leaves the others compiled.
# A family is listed with the folders of its sources. Kernels in no such folder are the bag DP's.
_FAMILIES = {
    "reductions": ("reductions", "bounds", "network"),
    "terminaldp": ("terminaldp",),
    "exact": ("exact",),
}
_BAG_DP = "bagdp"
_SHARED_FOLDERS = ("runtime", "graph")  # whose sources every family uses

# These environment variables change the machine code that numba writes.
_COMPILER_SETTINGS = (
    "NUMBA_BOUNDSCHECK",
    "NUMBA_CPU_NAME",
    "NUMBA_CPU_FEATURES",
    "NUMBA_ENABLE_AVX",
)


def family_of(name: str) -> str:
    """Return the family of a module, given by its dotted name, or of some named kernels."""
    parts = name.split(".")
    packages = parts[:-1] or parts
    for family, folders in _FAMILIES.items():
        if any(package in folders for package in packages):
            return family
    return _BAG_DP


@functools.cache
def folder(family: str = _BAG_DP) -> Path | None:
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
    for path in sorted(_SOURCES.rglob("*.py")):
        parts = path.relative_to(_SOURCES).with_suffix("").parts
        is_used = parts[0] in _SHARED_FOLDERS or family_of(".".join(parts)) == family
        if is_used and any(word in path.read_bytes() for word in mentions):
            sources.append(path)
    return sources


@functools.cache
def _marker(name: str) -> Path | None:
    """numba also compiles anew for sources that were moved or touched."""
    family = family_of(name)
    stamps = [(str(path), path.stat().st_mtime) for path in _kernel_sources(family)]
    cache = folder(family)
    return cache and cache / f"{name}-{hashlib.sha256(repr(stamps).encode()).hexdigest()[:16]}"

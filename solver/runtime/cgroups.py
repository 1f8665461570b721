"""How much memory and processor time Linux's control groups leave this process.

Containers, batch systems and systemd put a process into a group with limits of its own, while the
figures for the machine still show all of its memory and cores. Groups nest, and the limit of every
enclosing group applies. Both versions of the interface are in use, sometimes side by side.
"""

import functools
import math
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_PROCESS = Path("/proc/self")


def free_bytes() -> float:
    """Return the memory that the tightest group has left, or infinity if none has a limit."""
    return min(map(_free_bytes_in, _groups("memory")), default=math.inf)


def cores() -> float:
    """Return the tightest quota of processor time in cores, or infinity if there is none."""
    return min(map(_cores_in, _groups("cpu")), default=math.inf)


def _free_bytes_in(group: Path) -> float:
    """Files that are merely cached count as free, since Linux drops them before it kills."""
    with suppress(OSError, ValueError):  # the group sets no limit, or writes "max"
        if (group / "memory.max").exists():  # version 2
            limit = int(_text(group / "memory.max"))
            used = int(_text(group / "memory.current"))
            figures = _figures(group / "memory.stat")
            cached = figures.get("active_file", 0) + figures.get("inactive_file", 0)
        else:
            limit = int(_text(group / "memory.limit_in_bytes"))
            used = int(_text(group / "memory.usage_in_bytes"))
            figures = _figures(group / "memory.stat")
            cached = figures.get("total_active_file", 0) + figures.get("total_inactive_file", 0)
            # This figure also covers the enclosing groups that a container cannot see.
            limit = min(limit, figures.get("hierarchical_memory_limit", limit))
        return max(limit - max(used - cached, 0), 0)
    return math.inf


def _cores_in(group: Path) -> float:
    with suppress(OSError, ValueError):  # the group sets no quota, or writes "max"
        if (group / "cpu.max").exists():  # version 2
            quota, period = _text(group / "cpu.max").split()
        else:
            quota = _text(group / "cpu.cfs_quota_us")
            period = _text(group / "cpu.cfs_period_us")
        if int(quota) > 0 and int(period) > 0:
            return int(quota) / int(period)
    return math.inf


@functools.cache
def _groups(controller: str) -> list[Path]:
    """Return the folders of this process's group for a resource, and of the groups around it."""
    folders: list[Path] = []
    with suppress(OSError, ValueError):  # this is not Linux, or it has no groups
        for line in _text(_OWN_PROCESS / "cgroup").splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers:  # version 2 has one hierarchy for all resources
                folders += _folders_of(Path(group), _mounts("cgroup2"))
            elif controller in controllers.split(","):
                folders += _folders_of(Path(group), _mounts("cgroup", controller))
    return folders


def _mounts(file_system: str, option: str | None = None) -> Iterator[tuple[Path, Path]]:
    """For each mount of a hierarchy, yield the topmost group that it shows, and its folder."""
    for line in _text(_OWN_PROCESS / "mountinfo").splitlines():
        place, _, source = line.partition(" - ")
        kind, *_, options = source.split(" ")
        if kind == file_system and (option is None or option in options.split(",")):
            top, folder = place.split(" ")[3:5]
            yield Path(top), Path(folder)


def _folders_of(group: Path, mounts: Iterator[tuple[Path, Path]]) -> Iterator[Path]:
    for top, folder in mounts:
        yield folder
        if group.is_relative_to(top):
            for name in group.relative_to(top).parts:
                folder /= name
                yield folder


def _figures(path: Path) -> dict[str, int]:
    """Read a file that has a name and a number on each line."""
    with suppress(OSError):  # some sandboxes give a limit, but no statistics
        return {name: int(number) for name, number in map(str.split, _text(path).splitlines())}
    return {}


def _text(path: Path) -> str:
    return os.fsdecode(path.read_bytes())

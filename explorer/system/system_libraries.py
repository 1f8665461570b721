"""The Linux libraries that Qt's wheels need but do not bring, and the packages that hold them.

`make` runs this module to install whichever are missing, so it uses the standard library only.
"""

import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
from typing import NamedTuple


class Packages(NamedTuple):
    """Each family of distributions has its own name for the package that holds a library."""

    apt: str
    dnf: str
    pacman: str


ALWAYS = {
    "libGL.so.1": Packages("libgl1", "libglvnd-glx", "libglvnd"),
    "libEGL.so.1": Packages("libegl1", "libglvnd-egl", "libglvnd"),
    "libglib-2.0.so.0": Packages("libglib2.0-0", "glib2", "glib2"),
    "libdbus-1.so.3": Packages("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": Packages("libfontconfig1", "fontconfig", "fontconfig"),
    "libX11.so.6": Packages("libx11-6", "libX11", "libx11"),
    "libxkbcommon.so.0": Packages("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
FOR_X11 = {
    "libX11-xcb.so.1": Packages("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxkbcommon-x11.so.0": Packages("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libxcb-cursor.so.0": Packages("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": Packages("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": Packages("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": Packages("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": Packages(
        "libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"
    ),
    "libxcb-util.so.1": Packages("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-randr.so.0": Packages("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": Packages("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-shape.so.0": Packages("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": Packages("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": Packages("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": Packages("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": Packages("libxcb-xkb1", "libxcb", "libxcb"),
}
_XVFB = Packages("xvfb", "xorg-x11-server-Xvfb", "xorg-server-xvfb")
_VENV = Packages(f"python3.{sys.version_info.minor}-venv", "python3", "python")
_INSTALLERS = {
    "apt": ["apt-get", "install", "-y"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}


def missing(libraries: dict[str, Packages]) -> dict[str, Packages]:
    """Return those of the libraries that cannot be loaded."""
    if sys.platform != "linux":
        return {}
    return {name: packages for name, packages in libraries.items() if not _loads(name)}


def install_command(needed: list[Packages]) -> list[str]:
    """Return the words of the command that installs these packages on this machine."""
    manager = _package_manager()
    names = {getattr(packages, manager) for packages in needed}
    return _INSTALLERS[manager] + sorted(names)


def _package_manager() -> str:
    """Name this machine's package manager, or Debian's if none that is known is there."""
    for manager, (program, *_) in _INSTALLERS.items():
        if shutil.which(program):
            return manager
    return "apt"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _needed(arguments: list[str]) -> list[Packages]:
    """List what is missing for the purpose that `make` names: the venv, the window or the tests."""
    if sys.platform != "linux":
        return []
    if "--for-venv" in arguments:
        return [] if importlib.util.find_spec("ensurepip") else [_VENV]
    needed = list(missing(ALWAYS | FOR_X11).values())
    if "--for-tests" in arguments and not shutil.which("Xvfb"):
        needed.append(_XVFB)
    return needed


def _install(needed: list[Packages]) -> int:
    """Install the packages, and return an exit code."""
    if not needed:
        return 0
    command = install_command(needed)
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    print("Some system packages are missing. Running:", *as_root, *command, flush=True)
    try:
        if command[0] == "apt-get":
            subprocess.run([*as_root, "apt-get", "update", "-qq"], check=False)
        subprocess.run([*as_root, *command], check=True)
    except (OSError, subprocess.CalledProcessError):
        print("That failed. Install those packages yourself, then try again.", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(_install(_needed(sys.argv)))

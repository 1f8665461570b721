"""Finds out whether a window can open, before Qt is loaded. Qt aborts the process if it cannot."""

import ctypes
import os
import sys

from explorer.system import system_libraries
from solver.errors import InputError


def _uses_x11() -> bool:
    default = "wayland" if os.getenv("WAYLAND_DISPLAY") else "xcb"
    platform = os.getenv("QT_QPA_PLATFORM") or default
    return sys.platform == "linux" and platform == "xcb"


def missing_display() -> str | None:
    """Return why there is no screen to open a window on, or None if there is one."""
    if not _uses_x11():
        return None
    name = os.getenv("DISPLAY")
    if not name:
        return "there is no display"
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return None  # `require_libraries` says what to install
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    failed = xcb.xcb_connection_has_error(connection)
    xcb.xcb_disconnect(connection)
    return f"the display {name} does not answer" if failed else None


def require_libraries(for_screen: bool) -> None:
    """Raise `InputError`, with the command that installs them, if Qt lacks system libraries."""
    needed = system_libraries.ALWAYS
    if for_screen and _uses_x11():
        needed = needed | system_libraries.FOR_X11
    missing = system_libraries.missing(needed)
    if missing:
        command = " ".join(system_libraries.install_command(list(missing.values())))
        raise InputError(f"Qt cannot start without {', '.join(missing)}. Run: sudo {command}")

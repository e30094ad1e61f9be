"""Whether a window can open. Asked before Qt loads, because Qt aborts the process if it cannot."""

import ctypes
import os
import sys

from engine.core.notices import Refusal

_NO_WINDOW = "run Tailwright on a desktop, or use its commands (tailwright --help)"
_LIBRARIES = {"libEGL.so.1": "libegl1", "libGL.so.1": "libgl1", "libxkbcommon.so.0": "libxkbcommon0"}
_X11_LIBRARIES = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _x_server_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a server whose last client leaves resets itself, and would then turn Qt away.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def require_display() -> None:
    if sys.platform != "linux":
        return
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    x11, display = platform == "xcb", os.environ.get("DISPLAY")
    if x11 and not display:
        raise Refusal("display.none", f"There is no display to open the window on: {_NO_WINDOW}.")
    needed = _LIBRARIES | (_X11_LIBRARIES if x11 else {})
    if missing := " ".join(package for library, package in needed.items() if not _loads(library)):
        raise Refusal(
            "display.libraries",
            f"The window needs system libraries that are missing: install {missing} (Debian's names).",
        )
    if x11 and not _x_server_answers():
        raise Refusal("display.none", f"The display {display} does not answer: {_NO_WINDOW}.")

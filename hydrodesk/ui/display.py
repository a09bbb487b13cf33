"""Whether a window can be opened. Qt aborts the process when it cannot, so this is settled first."""

import ctypes
import os
import sys

from hydrodesk.errors import InputError

WITHOUT_A_DISPLAY = """These commands need none:
  hydrodesk solve FILE         flows, heads and findings
  hydrodesk check FILE         the design checks
  hydrodesk simulate FILE      a run through the day
  hydrodesk surge FILE         a surge case
  hydrodesk size-turbine       turbines for a head and a flow
  hydrodesk energy FILE        a plant's yearly energy
  hydrodesk calc               worksheets
  hydrodesk convert FILE OUT   between .hydro, .json and .inp
  hydrodesk --help             all commands"""


def require_display() -> None:
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") not in ("xcb", "wayland", ""):
        return
    if not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(f"There is no display to open the window on. {WITHOUT_A_DISPLAY}")
    try:
        ctypes.CDLL("libEGL.so.1")
    except OSError:
        raise InputError(
            "The window needs system libraries that are missing, such as libEGL. "
            "`python installer/start.py` names the packages that hold them."
        ) from None

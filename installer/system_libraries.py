"""The system libraries and fonts that Qt needs on Linux, and the packages that hold them."""

import ctypes
import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

Say = Callable[[str], None]

INSTALLERS = {
    "apt-get": ["apt-get", "install", "-y", "--no-install-recommends"],
    "dnf": ["dnf", "install", "-y"],
    "pacman": ["pacman", "-S", "--needed", "--noconfirm"],
}
# Each library, with its package under each installer above.
LIBRARIES = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libX11.so.6": ("libx11-6", "libX11", "libx11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libfreetype.so.6": ("libfreetype6", "freetype", "freetype2"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
    "libzstd.so.1": ("libzstd1", "libzstd", "zstd"),
}
FONTS = ("fonts-dejavu-core", "dejavu-sans-fonts", "ttf-dejavu")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_fonts() -> bool:
    folders = (Path("/usr/share/fonts"), Path("/usr/local/share/fonts"), Path.home() / ".local/share/fonts")
    if any(next(folder.rglob("*.[ot]t[fc]"), None) for folder in folders):
        return True
    return bool(shutil.which("fc-list") and subprocess.run(["fc-list"], capture_output=True).stdout)


def missing() -> dict[str, tuple[str, str, str]]:
    lacking = {library: packages for library, packages in LIBRARIES.items() if not _loads(library)}
    return lacking if _has_fonts() else {**lacking, "fonts": FONTS}


def install(packages: dict[str, list[str]], say: Say) -> bool:
    """As root, install the packages listed for this system's installer. Otherwise, print the command that does."""
    installer = next((name for name in packages if shutil.which(name)), None)
    if installer is None:
        say("Install them with this system's package manager, and start again.")
        return False
    command = [*INSTALLERS[installer], *packages[installer]]
    update = installer == "apt-get"
    if os.geteuid() != 0:
        say(
            "Run this once, and start again:\n\n  " + "sudo apt-get update && " * update + f"sudo {' '.join(command)}\n"
        )
        return False
    say(f"Installing {' '.join(packages[installer])}")
    quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
    if update:
        subprocess.run(["apt-get", "update"], env=quiet, capture_output=True)
    done = subprocess.run(command, env=quiet, capture_output=True, text=True)
    if done.returncode:
        say(f"{done.stderr[-2000:]}`{' '.join(command)}` failed.")
    return done.returncode == 0


def provide(say: Say) -> bool:
    """Whether the window now has what it needs."""
    lacking = missing()
    if not lacking:
        return True
    say(f"The window needs what this system lacks: {', '.join(lacking)}.")
    return install({name: sorted({row[i] for row in lacking.values()}) for i, name in enumerate(INSTALLERS)}, say)

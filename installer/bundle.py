"""Build the bundle that needs no Python, and this platform's installer, in `dist`. Run `start.py --bundle`."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import debian
import notices

from hydrodesk.version import __version__

ROOT = Path(__file__).resolve().parent.parent
BUILD, DIST = ROOT / "build", ROOT / "dist"


def draw_icon(name: str) -> None:
    from PySide6.QtGui import QImage

    if not QImage(str(ROOT / "resources" / "icon.svg")).save(str(BUILD / name)):
        sys.exit(f"Qt could not write {name}.")


def run(*command: str | Path) -> None:
    if not shutil.which(command[0]):
        sys.exit(f"The bundle is in {DIST}. Its installer needs {command[0]}, which is not on the PATH.")
    subprocess.run(command, check=True, cwd=ROOT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--licences",
        type=Path,
        default=Path("/usr/share/common-licenses"),
        help="a folder with LGPL-3, GPL-3 and Apache-2.0",
    )
    notices.write_notices(BUILD / "licences", parser.parse_args().licences)
    os.umask(0o022)  # so that every user can read what is installed
    system = platform.system()
    if system != "Linux":
        draw_icon("icon.ico" if system == "Windows" else "icon.icns")
    run(sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level=WARN", "installer/hydrodesk.spec")
    if system == "Windows":
        run("iscc", f"/DVersion={__version__}", "installer/windows.iss")
    elif system == "Darwin":
        run(
            "hdiutil",
            "create",
            "-ov",
            "-volname",
            "HydroDesk",
            "-srcfolder",
            DIST / "HydroDesk.app",
            DIST / f"HydroDesk-{__version__}.dmg",
        )
    elif shutil.which("dpkg-deb"):
        debian.build_package(DIST / "hydrodesk", __version__)
    print(f"Built in {DIST}: {', '.join(sorted(each.name for each in DIST.iterdir()))}")


if __name__ == "__main__":
    main()

"""A bundle as a Debian package."""

import re
import shutil
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_PLACES = {
    "installer/linux/hydrodesk.desktop": "usr/share/applications/hydrodesk.desktop",
    "installer/linux/hydrodesk.xml": "usr/share/mime/packages/hydrodesk.xml",
    "resources/icon.svg": "usr/share/icons/hicolor/scalable/apps/hydrodesk.svg",
    "build/licences/NOTICE.txt": "usr/share/doc/hydrodesk/copyright",
}


def _output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True).stdout


def needed_packages(bundle: Path) -> list[str]:
    """Those of this system that hold the libraries which the bundle links to, and does not hold itself."""
    libraries = list(bundle.rglob("*.so*"))
    needed = set(re.findall(r"NEEDED\s+(\S+)", _output("objdump", "-p", *libraries))) - {
        each.name for each in libraries
    }
    owners = _output("dpkg-query", "-S", *(f"*-linux-gnu/{name}" for name in needed))
    packages = set(re.findall(r"^([a-z0-9.+-]+):", owners, re.MULTILINE)) - {"libc6"}
    version = _output("dpkg-query", "-W", "-f=${source:Upstream-Version}\n", "libc6").split()[0]
    return [f"libc6 (>= {version})", *sorted(packages), "fonts-dejavu-core"]


def build_package(bundle: Path, version: str) -> Path:
    tree, architecture = ROOT / "build" / "debian", _output("dpkg", "--print-architecture").strip()
    shutil.rmtree(tree, ignore_errors=True)
    shutil.copytree(bundle, tree / "opt/hydrodesk", symlinks=True)
    for place in (*_PLACES.values(), "usr/bin/hydrodesk", "DEBIAN/control"):
        (tree / place).parent.mkdir(parents=True, exist_ok=True)
    for source, place in _PLACES.items():
        shutil.copyfile(ROOT / source, tree / place)
    (tree / "usr/bin/hydrodesk").symlink_to("/opt/hydrodesk/hydrodesk")
    fields = {
        "Package": "hydrodesk",
        "Version": version,
        "Architecture": architecture,
        "Maintainer": "HydroDesk",
        "Section": "science",
        "Priority": "optional",
        "Installed-Size": _output("du", "-sk", tree).split()[0],
        "Depends": ", ".join(needed_packages(bundle)),
        "Description": "Design pump stations and hydropower plants",
    }
    (tree / "DEBIAN/control").write_text(
        "".join(f"{key}: {value}\n" for key, value in fields.items()), encoding="utf-8"
    )
    package = ROOT / "dist" / f"hydrodesk_{version}_{architecture}.deb"
    subprocess.run(["dpkg-deb", "--root-owner-group", "-Zxz", "-z3", "--build", tree, package], check=True)
    return package

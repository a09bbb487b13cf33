"""The licence notices that go with a bundle."""

import importlib.metadata
import shutil
import sys
import sysconfig
import tomllib
from collections.abc import Iterable
from pathlib import Path

from packaging.requirements import Requirement

ROOT = Path(__file__).resolve().parent.parent
_NOT_IN_WHEELS = ("LGPL-3", "GPL-3", "Apache-2.0")


def dependencies(requirements: Iterable[str]) -> dict[str, importlib.metadata.Distribution]:
    """All that is needed at run time, however indirectly."""
    found: dict[str, importlib.metadata.Distribution] = {}
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            own = importlib.metadata.distribution(requirement.name)
            found |= {own.name: own, **dependencies(own.requires or ())}
    return found


def write_notices(folder: Path, texts: Path) -> None:
    """`texts` holds the licences that the wheels only name."""
    if missing := [name for name in _NOT_IN_WHEELS if not (texts / name).is_file()]:
        sys.exit(
            f"{texts} lacks the licence texts {', '.join(missing)}. Save them in a folder, and name it with --licences."
        )
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in _NOT_IN_WHEELS:
        shutil.copyfile(texts / name, folder / name)
    shutil.copyfile(ROOT / "LICENSE", folder / "HydroDesk.txt")
    pythons = (Path(home) / "LICENSE.txt" for home in (sysconfig.get_path("stdlib"), sys.base_prefix))
    shutil.copyfile(next(each for each in pythons if each.exists()), folder / "Python.txt")
    lines = [f"Python {sys.version.split()[0]}"]
    direct = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    for name, package in sorted(dependencies(direct).items(), key=lambda each: each[0].lower()):
        licence = package.metadata.get_all("License-Expression") or package.metadata.get_all("License") or [""]
        lines.append(f"{name} {package.version}  {licence[0] if len(licence[0]) < 80 else ''}".rstrip())
        own = [
            each
            for each in package.files or ()
            if each.name.upper().startswith(("LICEN", "COPYING", "NOTICE")) and each.suffix not in (".py", ".pyc")
        ]
        if own:
            (folder / f"{name}.txt").write_bytes(b"\n\n".join(each.read_binary() for each in own))
    notice = (ROOT / "installer" / "NOTICE.txt").read_text(encoding="utf-8")
    (folder / "NOTICE.txt").write_text("\n".join([notice, *lines, ""]), encoding="utf-8")

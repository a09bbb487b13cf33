"""Where things are: what ships with the program, installed or in a checkout, and the user's own folders."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent
_SHIPPED = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent


def resource(name: str) -> Path:
    return _SHIPPED / "resources" / name


def examples() -> list[Path]:
    return sorted((_SHIPPED / "projects").glob("*.json"))


def manual() -> Path:
    """Its first page."""
    return _SHIPPED / "docs" / "README.md"


def user_folder() -> Path:
    """The folder for settings, the log and recovery copies. It may not exist yet."""
    return Path(os.environ.get("HYDRODESK_HOME") or platformdirs.user_data_dir("HydroDesk", appauthor=False))

"""Opening and saving a design in the form that a file's ending names."""

import os
from pathlib import Path

from hydrodesk import disk
from hydrodesk.errors import InputError
from hydrodesk.exchange.design_json import from_json, to_json
from hydrodesk.model.design import Design

PROJECT_SUFFIX = ".hydro"
SUFFIXES = (PROJECT_SUFFIX, ".json")


def _is_project(path: Path) -> bool:
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name must end in {' or '.join(SUFFIXES)}.")
    return path.suffix.lower() == PROJECT_SUFFIX


def load(path: str | os.PathLike[str]) -> Design:
    """Read a `.hydro` project or a `.json` design. Raises InputError, naming the file and the cause."""
    path = Path(path)
    project = _is_project(path)
    content = disk.read_bytes(path)
    try:
        if not project:
            return from_json(content)
        from hydrodesk.storage.project import from_sqlite  # loaded late: SQLAlchemy is slow to import

        return from_sqlite(content, path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def save(design: Design, path: str | os.PathLike[str]) -> None:
    """Write a `.hydro` project or a `.json` design, all or nothing. Raises InputError if it cannot."""
    path = Path(path)
    if not _is_project(path):
        disk.write_bytes(path, to_json(design))
        return
    from hydrodesk.storage.project import to_sqlite

    # SQLite would play such a leftover into the new file, and ruin it.
    for ending in ("-wal", "-journal"):
        if os.path.isfile(log := f"{path}{ending}") and os.path.getsize(log):  # noqa: PTH113, PTH202
            raise InputError(f"{path}: cannot be saved while another program has changes to it under way, in {log}.")
    disk.write_bytes(path, to_sqlite(design))

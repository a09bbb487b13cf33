"""Whole-file reading and all-or-nothing writing, with the system's refusals put in plain words."""

import contextlib
import errno
import hashlib
import os
import re
import secrets
import stat
import time
from pathlib import Path

from hydrodesk.errors import InputError

MAX_FILE_BYTES = 200_000_000
_ABANDONED_AFTER_S = 3600
_CAUSES = {
    errno.ENOSPC: "the disk is full",
    errno.EDQUOT: "your disk quota is used up",
    errno.EFBIG: "the file would be larger than this disk allows",
    errno.EROFS: "the folder is read-only",
    errno.EISDIR: "it is a folder",
    errno.ENOTDIR: "its folder does not exist",
    errno.ENAMETOOLONG: "the name is too long",
}


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is a folder or a device, not a file.")
        if status.st_size > limit:
            raise InputError(f"{path}: the file has {status.st_size / 1e6:.0f} MB; the limit is {limit / 1e6:.0f} MB.")
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {_CAUSES.get(error.errno or 0, error.strerror)}.") from None


def fingerprint(path: Path) -> str | None:
    """A digest of the file's content, or None when there is no such file to read."""
    try:
        return hashlib.sha256(read_bytes(path)).hexdigest()
    except InputError:
        return None


def write_bytes(path: Path, content: bytes) -> None:
    """Replace the file in one step, so that a crash or a full disk leaves the old content whole."""
    try:
        _replace(Path(os.path.realpath(path)), content)
    except OSError as error:
        if isinstance(error, PermissionError):
            cause = "the folder or file is read-only, or another program holds it open"
        elif isinstance(error, FileNotFoundError):
            cause = "its folder does not exist"
        else:
            cause = _CAUSES.get(error.errno or 0, str(error.strerror))
        raise InputError(f"{path}: cannot be saved: {cause}. Nothing on disk was changed.") from None


def _replace(target: Path, content: bytes) -> None:
    mode = stat.S_IMODE(target.stat().st_mode) if target.exists() else None
    # A rename needs only the folder's permission, so the file's own protection is honoured here.
    if mode is not None and not (mode & 0o222 and os.access(target, os.W_OK)):
        raise PermissionError
    draft = target.with_name(f".hydrodesk-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if mode is not None:
            with contextlib.suppress(OSError):  # some network drives keep no modes
                draft.chmod(mode)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    with contextlib.suppress(OSError):  # the save has happened; the rest is housekeeping that Windows may refuse
        _remove_abandoned_drafts(target.parent)
        folder = os.open(target.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _remove_abandoned_drafts(folder: Path) -> None:
    for draft in folder.glob(".hydrodesk-*.tmp"):
        ours = re.fullmatch(r"\.hydrodesk-[0-9a-f]{12}\.tmp", draft.name)
        if ours and time.time() - draft.stat().st_mtime > _ABANDONED_AFTER_S:
            draft.unlink()

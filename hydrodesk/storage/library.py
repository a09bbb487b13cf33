"""The user's own library of pump curves: one SQLite file that all her windows share."""

import contextlib
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from pydantic import ValidationError
from sqlalchemy import Column, Connection, MetaData, Table, Text, delete, select
from sqlalchemy.exc import SQLAlchemyError

from hydrodesk.errors import InputError
from hydrodesk.locations import user_folder
from hydrodesk.model.design import Design
from hydrodesk.model.edits.curves import add_curves
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.storage import schema

_APPLICATION_ID = 0x4859444C  # "HYDL"
_VERSION = 1
_metadata = MetaData()
_curves = Table("pump_curves", _metadata, Column("id", Text, primary_key=True), Column("curve", Text, nullable=False))


def library_path() -> Path:
    return user_folder() / "pump-library.sqlite"


@contextlib.contextmanager
def _transaction() -> Iterator[Connection]:
    path = library_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with contextlib.closing(sqlite3.connect(path)) as database, schema.connect(database) as connection:
            marks = [
                connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("application_id", "user_version")
            ]
            if marks == [0, 0] and not connection.exec_driver_sql("SELECT count(*) FROM sqlite_master").scalar():
                connection.exec_driver_sql("BEGIN IMMEDIATE")
                _metadata.create_all(connection)
                connection.exec_driver_sql(f"PRAGMA application_id = {_APPLICATION_ID}")
                connection.exec_driver_sql(f"PRAGMA user_version = {_VERSION}")
            elif marks != [_APPLICATION_ID, _VERSION]:
                raise InputError(
                    f"{path}: this library is another program's, or a newer HydroDesk's. It is left as it is."
                )
            yield connection
    except (OSError, sqlite3.Error, SQLAlchemyError, ValidationError) as error:
        cause = str(getattr(error, "orig", error)).splitlines()[0]
        raise InputError(f"{path}: the pump library cannot be used ({cause}). It is left as it is.") from None


def _read(connection: Connection) -> list[PumpCurve]:
    return [
        PumpCurve.model_validate_json(text)
        for text in connection.scalars(select(_curves.c.curve).order_by(_curves.c.id))
    ]


def library_curves() -> list[PumpCurve]:
    if not library_path().exists():
        return []
    with _transaction() as connection:
        return _read(connection)


def add_to_library(curves: Sequence[PumpCurve]) -> None:
    """Nothing is replaced: a curve that is already there is skipped, and a different one of its name is renamed,
    with its family."""
    with _transaction() as connection:
        known = {curve.id: curve for curve in _read(connection)}
        clashing = {curve.family for curve in curves if known.get(curve.id, curve) != curve} - {None}
        families = {curve.family for curve in known.values() if curve.family}
        renamed = [
            c.replace(family=free_name(families, f"{c.family:.90} v2")) if c.family in clashing else c for c in curves
        ]
        if renamed:
            merged = add_curves(Design(pump_curves=tuple(known.values())), renamed)[0].pump_curves
            if rows := [{"id": c.id, "curve": c.model_dump_json()} for c in merged if c.id not in known]:
                connection.execute(_curves.insert(), rows)


def remove_from_library(ids: Collection[str]) -> None:
    with _transaction() as connection:
        for id in ids:
            connection.execute(delete(_curves).where(_curves.c.id == id))

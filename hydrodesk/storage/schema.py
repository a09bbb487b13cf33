"""Databases in memory, and the migrations that bring one up to the present format."""

import contextlib
import functools
import json
import sqlite3
import threading
from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import Connection, StaticPool, create_engine

APPLICATION_ID = 0x48594452  # "HYDR"
FILE_VERSION = 6
"""SQLite's `user_version`, and the name of the newest Alembic revision."""
MIGRATIONS = Path(__file__).with_name("migrations")

_alembic = threading.Lock()  # Alembic keeps its context in module globals


@contextlib.contextmanager
def connect(database: sqlite3.Connection) -> Iterator[Connection]:
    """One transaction on an open database."""
    engine = create_engine(
        "sqlite://",
        creator=lambda: database,
        poolclass=StaticPool,
        json_serializer=functools.partial(json.dumps, ensure_ascii=False),
    )
    with engine.begin() as connection:
        yield connection


def upgrade(connection: Connection) -> None:
    from alembic import command, config  # loaded late: opening a current file needs no migration

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with _alembic:
        command.upgrade(settings, "head")
    connection.exec_driver_sql(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.exec_driver_sql(f"PRAGMA user_version = {FILE_VERSION}")


@functools.cache
def blank() -> bytes:
    """A project file with its tables and no rows."""
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        with connect(database) as connection:
            upgrade(connection)
        return database.serialize()

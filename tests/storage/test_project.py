import contextlib
import errno
import multiprocessing
import os
import random
import shutil
import sqlite3
import time
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from hydrodesk import InputError, Note, load, save
from hydrodesk.storage import schema, tables
from tests.rigs import random_design, station

FORMATS = Path(__file__).with_name("formats")


@pytest.fixture
def project(tmp_path):
    path = tmp_path / "Pumpwerk Süd #1 100%.hydro"
    save(station(), path)
    return path


def run_sql(path, statement):
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def test_save_then_open_gives_an_equal_design(project):
    note = Note(id="'); DROP TABLE nodes; --", text="<b>Süd</b>\n=1+1 \0", position=(0.1, -3))
    for seed in range(25):
        drawn = random_design(seed).with_elements(note).replace(title="1e3")
        save(drawn, project)
        assert load(project) == drawn


def test_any_sqlite_client_can_read_it(project):
    rows = run_sql(project, "SELECT id, kind, from_node, fields ->> 'k' FROM links ORDER BY number")
    assert rows == [("A", "pump", "Sump", None), ("Main", "resistance", "Out", 1000)]


def test_the_migrations_build_the_declared_tables():
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(schema.blank())
        with schema.connect(database) as connection:
            context = MigrationContext.configure(connection)
            assert compare_metadata(context, tables.metadata) == []
            assert context.get_current_revision() == str(schema.FILE_VERSION)


@pytest.mark.parametrize("version", range(1, schema.FILE_VERSION + 1))
def test_a_file_of_each_format_opens_whole_and_untouched(version, tmp_path):
    path = Path(shutil.copy(FORMATS / f"version-{version}.hydro", tmp_path))
    before = path.read_bytes()
    assert run_sql(path, "PRAGMA user_version") == [(version,)]
    assert load(path) == load(FORMATS / f"version-{version}.json")
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 99", "newer HydroDesk"),
        ("PRAGMA application_id = 7", "another program"),
        ("DROP TABLE links", "damaged"),
        ("UPDATE links SET fields = '{'", "damaged"),
        ("UPDATE links SET fields = '3'", "damaged"),
        ("DELETE FROM nodes WHERE id = 'Top'", "link “Main”: to names node “Top”"),
    ],
)
def test_a_newer_foreign_or_damaged_file_is_refused_and_left_alone(project, statement, words):
    run_sql(project, statement)
    before = project.read_bytes()
    with pytest.raises(InputError, match=words):
        load(project)
    assert project.read_bytes() == before


def test_a_file_cut_short_or_overwritten_never_opens_as_something_else(project):
    whole, rng = project.read_bytes(), random.Random(1)
    for length in [0, 10, 100, *rng.sample(range(len(whole) - 4096), 20)]:
        project.write_bytes(whole[:length])
        with pytest.raises(InputError):
            load(project)
    for _ in range(100):
        at = rng.randrange(len(whole) - 512)
        project.write_bytes(whole[:at] + rng.randbytes(512) + whole[at + 512 :])
        with contextlib.suppress(InputError):
            assert load(project) == station()


def test_changes_in_a_clients_write_ahead_log_are_read_and_not_overwritten(project):
    with contextlib.closing(sqlite3.connect(project, isolation_level=None)) as client:
        client.execute("PRAGMA journal_mode = WAL")
        client.execute("""UPDATE project SET value = '"Edited"' WHERE key = 'title'""")
        assert load(project).title == "Edited"
        with pytest.raises(InputError, match="another program"):
            save(station(), project)
    assert load(project).title == "Edited"


@pytest.mark.parametrize(
    ("code", "words"), [(errno.ENOSPC, "disk is full"), (errno.EACCES, "read-only"), (errno.EROFS, "read-only")]
)
def test_a_failed_save_names_the_cause_and_loses_nothing(project, monkeypatch, code, words):
    def refuse(_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(InputError, match=words):
        save(random_design(1), project)
    assert load(project) == station()
    assert list(project.parent.iterdir()) == [project]


def test_a_read_only_file_is_not_replaced(project):
    project.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save(random_design(1), project)
    assert load(project) == station()


def keep_saving(designs, path, started):
    """Says when the bytes are about to reach the disk, so that the kill falls on the part that matters."""
    from hydrodesk import disk

    write = disk.write_bytes

    def announced(*arguments):
        started.send(True)
        write(*arguments)

    disk.write_bytes = announced
    while True:
        for each in designs:
            save(each, path)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_kill_during_a_save_leaves_the_old_or_the_new_project(project):
    notes = [Note(id=str(number), text="x" * 5000, position=(0, 0)) for number in range(400)]
    designs = [station().with_elements(*notes).replace(title=title) for title in ("one", "two")]
    save(designs[0], project)
    rng, context = random.Random(2), multiprocessing.get_context("fork")
    for _ in range(50):
        old = load(project)
        receiver, sender = context.Pipe(duplex=False)
        child = context.Process(
            target=keep_saving, args=(designs[::-1] if old == designs[0] else designs, project, sender)
        )
        child.start()
        assert receiver.poll(60)
        time.sleep(rng.uniform(0, 0.003))
        child.kill()
        child.join()
        assert load(project) in designs
    assert list(project.parent.glob(".hydrodesk-*.tmp")), "no kill fell inside a write"

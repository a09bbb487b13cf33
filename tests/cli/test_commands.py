import json
import os
import subprocess
import sys

import pytest

from hydrodesk import load, save
from hydrodesk.cli import main
from hydrodesk.locations import examples
from hydrodesk.model.edits.naming import rename
from tests.rigs import design, loss, station, tank


@pytest.fixture
def run(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hydrodesk", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return (ended.value.code, *capsys.readouterr())

    return run


@pytest.fixture
def file(tmp_path):
    save(station(), tmp_path / "station.json")
    return tmp_path / "station.json"


def test_solve_prints_one_json_object(run, file):
    status, out, _ = run("solve", file, "--json")
    assert (status, json.loads(out)["links"]["A"]["flow"]) == (0, pytest.approx(0.1))


def test_tables_take_units_and_keep_names_as_text(run, file):
    save(rename(station(), station().link("A").ref, "[bold]A[/x]"), file)
    status, out, _ = run("solve", file, "--units", "us")
    assert status == 0
    assert all(text in out for text in ("[bold]A[/x]", "gpm", "≈1585", "estimated from one duty point"))


def test_convert_there_and_back(run, file):
    assert run("convert", file, file.with_name("a.hydro"))[0] == 0
    assert run("convert", file.with_name("a.hydro"), file.with_name("b.json"))[0] == 0
    assert file.with_name("b.json").read_bytes() == file.read_bytes()


def test_exit_statuses(run, file):
    assert run("solve", file.with_name("absent.json"), "--json") == (
        2,
        "",
        f"{file.with_name('absent.json')}: there is no such file.\n",
    )
    assert "no such command" in run("sovle")[2]
    save(design(tank("A", 1), tank("B", 0), loss("R", "A", "B", 0)), file)
    status, out, error = run("solve", file, "--json")
    assert (status, out) == (3, "")
    assert "station.json" in error


@pytest.mark.parametrize("path", examples(), ids=lambda path: path.stem)
def test_the_examples_are_sound(run, path):
    findings = json.loads(run("solve", path, "--json")[1])["findings"]
    assert [each["message"] for each in findings if each["severity"] != "note"] == []
    assert all(node.position for node in load(path).nodes)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
@pytest.mark.parametrize("display", [None, "nonsense"])
def test_without_a_display_the_message_is_plain(display):
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    environment |= {"DISPLAY": display} if display else {}
    done = subprocess.run(
        [sys.executable, "-m", "hydrodesk"], env=environment, capture_output=True, text=True, timeout=60
    )
    assert done.returncode == 2
    assert "hydrodesk solve FILE" in done.stderr

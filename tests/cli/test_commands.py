import json
import os
import subprocess
import sys

import pytest

from hydrodesk import Override, Scenario, load, save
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


def test_analysis_commands_take_a_scenario(run, file):
    higher = Override(element_type="node", element="Top", field="level", value=35)
    save(station().with_elements(Scenario(id="Flood", overrides=[higher])), file)
    assert json.loads(run("solve", file, "--scenario", "Flood", "--json")[1])["links"]["A"]["flow"] == pytest.approx(
        0.05
    )
    checked = json.loads(run("check", file, "--scenario", "Flood", "--json")[1])
    assert (checked["checks"][0]["check"], checked["checks"][0]["value"]) == (
        "Preferred region, left",
        pytest.approx(0.5, rel=2e-3),
    )
    assert "Fails" in run("check", file, "--scenario", "Flood")[1]
    status, _, err = run("solve", file, "--scenario", "Drought")
    assert (status, "no scenario “Drought”" in err) == (2, True)


def test_read_pump_refuses_by_name_what_options_then_supply(run, tmp_path):
    (table := tmp_path / "pump.csv").write_text("Q;H (m)\n0;40\n1,800;30\n")
    given = []
    for option in (["--decimal", "point"], ["--unit", "flow=m3/h"], ["--speed-rpm", "1450"]):
        status, out, err = run("read", "pump", table, *given, "--json")
        assert (status, out, option[0] in err) == (2, "", True)
        given += option
    assert json.loads(run("read", "pump", table, *given, "--json")[1])["pump_curves"][0]["head"] == [[0, 40], [0.5, 30]]
    assert "The table says “m”, but ft is used" in run("read", "pump", table, *given, "--unit", "head=ft")[1]

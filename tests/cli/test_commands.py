import json
import os
import subprocess
import sys

import pytest

from hydrodesk import Override, Scenario, load, save
from hydrodesk.cli import main
from hydrodesk.locations import examples
from hydrodesk.model.edits.naming import rename
from tests.rigs import design, loss, plant, station, tank, turbine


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
    assert all(text in out for text in ("[bold]A[/x]", "gpm", "≈ 1585", "estimated from one duty point"))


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


def test_size_turbine_takes_units_and_names_a_bad_option(run):
    best = json.loads(run("size-turbine", "--head", "328.084 ft", "--flow", "20", "--units", "2", "--json")[1])[
        "candidates"
    ][0]
    assert (best["type"], best["poles"], best["runner_diameter"]) == ("francis", 10, pytest.approx(1.069, rel=2e-3))
    assert "Throat diameter" in run("size-turbine", "--head", "100", "--flow", "10")[1]
    status, _, err = run("size-turbine", "--head", "3 kg", "--flow", "10")
    assert (status, err.startswith("--head: “kg” is not a unit")) == (2, True)


def test_energy_from_a_record(run, file):
    save(plant(turbine(rated_efficiency=0.9, generator_efficiency=1)), file)
    (table := file.with_name("flows.csv")).write_text("date,flow\n2020-01-01,12000\n2020-01-03,15000\n")
    assert "--flows" in run("energy", file)[2]
    assert "--unit flow=UNIT" in run("energy", file, "--flows", table)[2]
    read = json.loads(run("read", "flows", table, "--unit", "flow=L/s", "--json")[1])
    assert (read["days"], read["missing"], read["mean_flow"]) == (2, 1, 13.5)
    result = json.loads(run("energy", file, "--flows", table, "--unit", "flow=L/s", "--json")[1])
    assert (result["annual_energy_kwh"], result["capacity_factor"]) == pytest.approx((0.9 * 9810 * 8766, 1))
    assert "record_short" in [each["code"] for each in result["findings"]]
    assert "Capacity factor" in run("energy", file, "--flows", table, "--unit", "flow=L/s")[1]


def test_read_hill(run, tmp_path):
    (table := tmp_path / "hill.csv").write_text("80%,,90%,\n40,10,40,14\n50,11,50,15\n60,12,60,16\n")
    assert "--pairs" in run("read", "hill", table)[2]
    read = json.loads(run("read", "hill", table, "--unit", "head=m", "--unit", "flow=m3/s", "--json")[1])
    assert read["turbine_hills"][0]["points"][:2] == [[40, 10, 0.8], [40, 14, 0.9]]


def test_read_profile_accounts_for_its_table_and_takes_answers(run, tmp_path):
    (table := tmp_path / "route.csv").write_text(
        "Sta,Existing ground,Proposed ground,Invert\n0+00,9,9,5\n1+00,8,7,4\n9,9,9,9\n"
    )
    assert "--column HEADING=ground" in run("read", "profile", table)[2]
    options = "--column", "C=ground", "--skip-rows", "4", "--diameter", "2 ft"
    read = json.loads(run("read", "profile", table, *options, "--json")[1])
    assert (read["ground"], read["profile"]) == ([[0, 2.7432], [30.48, 2.1336]], [[0, 1.8288], [30.48, 1.524]])
    assert {"sheet": "", "place": "row 4", "why": "as asked"} in read["account"]["left_out"]
    assert "column C “Proposed ground” as Ground level, in ft" in run("read", "profile", table, *options)[1]


@pytest.mark.parametrize(
    "option", ["--unit=head=furlong/2", "--unit=head=kg", "--column=Z=head", "--sheet=2", "--skip-rows=x"]
)
def test_a_bad_option_of_read_is_named(run, tmp_path, option):
    (table := tmp_path / "pump.csv").write_text("1450 rpm\nQ (L/s),H\n0,40\n10,30\n")
    status, _, err = run("read", "pump", table, option)
    assert (status, f"“{option.split('=')[-1 if 'unit' in option else 1]}”" in err) == (2, True)


def test_calc_runs_every_sheet_on_its_example_and_takes_units(run):
    for each in json.loads(run("calc", "--json")[1])["worksheets"]:
        assert json.loads(run("calc", each["name"], "--json")[1])["results"]
        assert run("calc", each["name"], "--units", "US")[0] == 0
    assert json.loads(run("calc", "bend", "flow=360 m3/h", "--json")[1])["inputs"]["flow"] == pytest.approx(0.1)
    status, _, error = run("calc", "bend", "flow=3 kg")
    assert (status, "flow" in error) == (2, True)


def test_report_needs_no_display_and_names_a_bad_section(run, file):
    plain = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    out = file.with_suffix(".pdf")
    done = subprocess.run([sys.executable, "-m", "hydrodesk", "report", file, out], env=plain, capture_output=True)
    assert (done.returncode, done.stderr, out.read_bytes()[:4]) == (0, b"", b"%PDF")
    written = json.loads(run("report", file, file.with_suffix(".xlsx"), "--sections", "results", "--json")[1])
    assert written["sections"] == ["Summary", "Steady state"]
    assert "“surges”" in run("report", file, out, "--without", "surges")[2]
    assert run("report", file, file.with_suffix(".doc"))[0] == 2

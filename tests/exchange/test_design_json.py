import json

import pytest

from hydrodesk import InputError, load, save
from hydrodesk.exchange.design_json import from_json, to_json
from tests.rigs import random_design, station


def with_pipe(**fields):
    nodes = [{"id": "A", "kind": "reservoir", "level": 5}, {"id": "B", "kind": "reservoir", "level": 0}]
    pipe = {
        "id": "Main",
        "kind": "pipe",
        "from": "A",
        "to": "B",
        "length": 9,
        "diameter": 0.2,
        "friction": {"law": "blasius"},
    }
    pipe = {key: value for key, value in (pipe | fields).items() if value is not None}
    return json.dumps({"format": "hydrodesk", "version": 1, "nodes": nodes, "links": [pipe]}).encode()


def test_round_trip():
    for seed in range(30):
        assert from_json(to_json(random_design(seed))) == random_design(seed)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding(encoding):
    drawn = station().replace(title="Übergabe [\n 1,\n 2\n ] 泵")
    assert from_json(to_json(drawn).decode().replace("\n", "\r\n").encode(encoding)) == drawn


def test_a_material_and_size_stand_for_diameter_and_friction():
    pipe = from_json(with_pipe(diameter=None, friction=None, material="pe", size="OD 110 SDR11 PN16")).links[0]
    assert (pipe.diameter, pipe.friction.roughness) == (0.09, 7e-6)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (with_pipe(diameter=-0.2), "link “Main”: diameter must be at least 0.0001, but is -0.2"),
        (with_pipe(diameter="200"), "link “Main”: diameter must be a number"),
        (with_pipe(diameter=True), "link “Main”: diameter must be a number"),
        (with_pipe(length=float("nan")), "link “Main”: length must be"),
        (with_pipe(lenght=3), r"lenght is not a known key here \(did you mean length\?\)"),
        (with_pipe(to="Tower"), "link “Main”: to names node “Tower”"),
        (with_pipe(to=None, to_node="B"), "to is missing"),
        (with_pipe(kind="hose"), "'kind' is 'hose'"),
        (with_pipe(friction={"law": "colebrook"}), "friction.roughness is missing"),
        (with_pipe(friction={"law": "colebrook", "roughness": 0.15}), "check the units"),
        (with_pipe(fittings=[{"name": "elbo"}]), "“elbo” needs its k"),
        (with_pipe(profile=[[50, 1]]), "past the length"),
        (with_pipe().replace(b'"length": 9', b'"length": 9, "length": 8'), "“length” is given twice in “Main”"),
        (with_pipe().replace(b'"version": 1', b'"version": 7'), "newer HydroDesk"),
        (with_pipe().replace(b'"B", "kind"', b'"A", "kind"'), "two nodes are named “A”"),
        (with_pipe()[:-9], "not valid JSON, at line 1"),
        (b'{"title": "\xe9"}', "not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "not a HydroDesk design"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named(content, words):
    with pytest.raises(InputError, match=words):
        from_json(content)


def test_files_are_told_by_their_ending_in_any_case(tmp_path):
    save(station(), tmp_path / "A.JSON")
    assert load(tmp_path / "A.JSON") == station()
    with pytest.raises(InputError, match=r"a\.txt: the name must end in"):
        save(station(), tmp_path / "a.txt")

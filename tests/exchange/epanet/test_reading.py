import os
import random
import re

import pytest

from hydrodesk import HydroDeskError, InputError, load, simulate, solve
from hydrodesk.exchange.design_json import from_json, to_json
from hydrodesk.exchange.epanet.reading import from_inp
from hydrodesk.exchange.epanet.writing import to_inp
from hydrodesk.exchange.tables.flows.record import FLOWS
from hydrodesk.exchange.tables.hills.points import HILLS
from hydrodesk.exchange.tables.pumps.curves import PUMPS
from hydrodesk.model.edits.naming import rename
from hydrodesk.model.elements import Ref
from tests.exchange.tables import reading
from tests.networks import random_network
from tests.rigs import random_design

NET = """[TITLE]
Château d'eau
[JUNCTIONS]
Église 10 5
[RESERVOIRS]
Étang 50
[PIPES]
P1 Étang Église 100 200 120
[OPTIONS]
Units LPS
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_any_encoding_line_end_and_case_of_keywords(encoding, end, tmp_path):
    text = re.sub(r"\[\w+]|Units LPS", lambda match: match[0].lower(), NET).replace("\n", end)
    (path := tmp_path / "réseau.INP").write_bytes(text.encode(encoding))
    assert load(path) == from_inp(NET.encode()) == from_inp(to_inp(load(path))[0]).replace(epanet=load(path).epanet)
    assert load(path).node("Église").demand == 0.005


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("10 5", "10,5 5", r"line 4, \[JUNCTIONS\]: the elevation is “10,5”.*decimal point"),
        ("Étang Église", "Étang église", r"line 8, \[PIPES\]: there is no node “église”.*did you mean “Église”"),
        ("100 200", "100 -200", r"line 8, \[PIPES\]: “P1”: diameter must be at least"),
        ("200 120", "200", "the roughness is missing"),
        ("Étang 50", "Église 50", r"line 6, \[RESERVOIRS\]: there is already a node"),
        ("LPS", "litres", r"line 10, \[OPTIONS\]: the flow unit"),
        ("[PIPES]", "[PIEPS]", r"line 7: \[PIEPS\] is not a section"),
    ],
)
def test_a_faulty_line_is_named(old, new, said):
    with pytest.raises(InputError, match=said):
        from_inp(NET.replace(old, new).encode())


def test_what_is_not_simulated_is_listed_and_kept_until_what_it_names_is_gone():
    rule = "[RULES]\nRULE 1\nIF NODE Église PRESSURE ABOVE 60\nTHEN PIPE P1 STATUS IS CLOSED\n"
    design = from_inp((NET + "Demand Model PDA\n" + rule).encode())
    (finding,) = (each for each in solve(design).findings if each.code == "not_simulated")
    assert "rules, pressure-driven demand" in finding.message
    assert b"THEN PIPE P1" in to_inp(design)[0]
    content, remarks = to_inp(rename(design, Ref("link", "P1"), "Main"))
    assert b"RULE 1" not in content
    assert "[RULES] are left out" in remarks[0].message


def test_too_many_elements_are_refused():
    with pytest.raises(InputError, match="limit is 200,000"):
        from_inp(b"[JUNCTIONS]\n" + b"J 1\n" * 200_001)


JUNK = [
    "",
    "0",
    "-1",
    "1e30",
    "1e-30",
    "nan",
    "*",
    ";",
    '"',
    "[",
    "J1",
    "OPEN",
    "9:99",
    "é",
    "1e9",
    "1,5",
    "null",
    "{}",
    "[]",
    "true",
]


def mangled(text, rng):
    parts = re.split(r"([\s,]+)", text)
    for _ in range(rng.randint(1, 3)):
        parts[rng.randrange(len(parts))] = rng.choice([*JUNK, *rng.sample(parts, 5)])
    return "".join(parts)


def whole_use(design):
    solve(design)
    to_inp(design)
    simulate(design.replace(operation=design.operation.replace(duration=min(design.operation.duration, 120))))


READERS = {
    "inp": (lambda seed: random_network(seed % 7, "LPS", "D-W"), lambda text: whole_use(from_inp(text.encode()))),
    "json": (
        lambda seed: to_json(random_design(seed % 7, 6)).decode(),
        lambda text: whole_use(from_json(text.encode())),
    ),
    "flows": (
        lambda _: "Date,Q (m3/s)\n" + "".join(f"2001-01-{n:02} 10:00,{n}.5\n" for n in range(1, 9)),
        lambda text: reading.read(FLOWS, text).result,
    ),
    "pump": (
        lambda _: "1450 rpm\nQ (L/s),H (m),eta (%)\n0,40,0\n10,38,55\n20,33,70\n30,24,62\n",
        lambda text: reading.read(PUMPS, text).result,
    ),
    "hill": (
        lambda _: (
            "n11 (rpm),Q11 (m3/s),eta\n"
            + "".join(f"{n},0.{q},0.{90 - q - n % 7}\n" for n in (60, 70, 80) for q in (3, 5, 7))
        ),
        lambda text: reading.read(HILLS, text).result,
    ),
}


@pytest.mark.parametrize("kind", READERS)
def test_a_mangled_file_gives_a_result_or_a_clear_error(kind):
    (make, read), outcomes = READERS[kind], set()
    for seed in range(int(os.environ.get("FUZZ_SEEDS", 150))):
        try:
            read(mangled(make(seed), random.Random(seed)))
            outcomes.add("read")
        except HydroDeskError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Узел", "cp1251"), ("Łódź", "cp1250"), ("节点", "gbk"), ("ポンプ", "shift_jis"), ("Château", "cp1252")],
)
def test_a_legacy_encoding_is_found_and_named(name, encoding):
    design = from_inp(f"[JUNCTIONS]\n{name} 0 1\n[RESERVOIRS]\nR 50\n[PIPES]\nP R {name} 100 8 100\n".encode(encoding))
    assert design.nodes[0].id == name
    assert ("import_remark" in {each.code for each in solve(design).findings}) == (encoding != "cp1252")


def test_several_faulty_lines_and_a_mistyped_section_are_named():
    with pytest.raises(InputError, match=r"(?s)line 2.*line 3"):
        from_inp(b"[JUNCTIONS]\nA x\nB y\n")
    with pytest.raises(InputError, match=r"line 3: \[PIPE5\] is not a section"):
        from_inp(b"[JUNCTIONS]\nA 1\n[PIPE5]\n")


def test_controls_that_cannot_act_or_that_override_a_speed_are_pointed_out():
    text = (
        "[RESERVOIRS]\nR 0\n[TANKS]\nT 20 1 0 5 9 0\n[PUMPS]\nP R T HEAD C SPEED 0.9\n[CURVES]\nC 100 40\n[CONTROLS]\n"
    )
    design = from_inp(f"{text}LINK P CLOSED IF NODE T ABOVE 6\nLINK P OPEN IF NODE T BELOW 0.5\n".encode())
    assert {"level_not_reached", "speed_overridden"} <= {each.code for each in solve(design).findings}

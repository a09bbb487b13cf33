import numpy as np
import pytest

from hydrodesk import InputError
from hydrodesk.core.turbines.surfaces import fitted
from hydrodesk.exchange.tables.hills.points import HILLS
from tests.exchange.tables.reading import read, said, workbook
from tests.rigs import shared

CONTOURS = {85: [(40, 10), (50, 11), (60, 12)], 90: [(40, 14), (50, 15), (60, 16)], 92.5: [(45, 18), (55, 19)]}
POINTS = sorted((head, flow, level / 100) for level, points in CONTOURS.items() for head, flow in points)


def hill_of(text, **answers):
    return read(HILLS, text, **answers).result.hill


def side_by_side(titles, headings):
    cells = ([f"{p[n][0]},{p[n][1]}" if n < len(p) else "," for p in CONTOURS.values()] for n in range(3))
    return "\n".join([",".join(titles.format(level) + "," for level in CONTOURS), *headings, *map(",".join, cells)])


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(["Eta;Net head (m);Q (m³/s)", *(f"{e};{h};{q}".replace(".", ",") for h, q, e in POINTS)]),
        "\n".join(
            ["H [m],P [kW],Efficiency %", *(f"{h},{998.2 * 9.80665 * h * q * e / 1e3},{100 * e}" for h, q, e in POINTS)]
        ),
        side_by_side("η = {} %", [",".join(["H (m),Q (m3/s)"] * 3)]),
        "\n".join(
            f"Efficiency {e} %\nH (m),Q (m3/s)\n" + "\n".join(f"{h},{q}" for h, q in p) for e, p in CONTOURS.items()
        ),
    ],
)
def test_every_form_gives_the_same_hill(text):
    hill = hill_of(text)
    assert (hill.axes, np.array(hill.points)) == ("prototype", pytest.approx(np.array(POINTS)))


@pytest.mark.parametrize("title", ["Rend_{}%", "{}%", "{}"])
def test_pairs_without_headings_must_be_named(title):
    with pytest.raises(InputError, match="not clear what"):
        hill_of(side_by_side(title, []))
    hill = hill_of(side_by_side(title, []), pairs=("head", "flow"), units={"head": "m", "flow": "m3/s"})
    assert np.array(hill.points) == pytest.approx(np.array(POINTS))


def test_unit_quantities_and_the_factors_of_the_test_code():
    plain = "\n".join(["n11,Q11 (l/s),eta", *(f"{n},{q * 50},{e}" for n, q, e in POINTS)])
    factors = "\n".join(["nED,QED,eta", *(f"{n / 187.8934},{q * 0.05 / 3.131557},{e}" for n, q, e in POINTS)])
    for text in (plain, factors):
        hill = hill_of(text)
        assert (hill.axes, np.array(hill.points)) == ("unit", pytest.approx(np.array(POINTS) * (1, 0.05, 1), rel=1e-5))


@pytest.mark.parametrize("kept", [0, 1])
def test_contours_that_are_left_out_are_predicted(kept):
    reading = read(HILLS, shared("data/hills/colina_1.csv"), units={"head": "m", "flow": "m3/s", "power": "MW"})
    hill = reading.result.hill
    assert (len(hill.points), reading.findings) == (1399, ())
    levels = sorted({point[2] for point in hill.points})[kept::2]
    head, flow, efficiency = np.array([point for point in hill.points if point[2] not in levels]).T
    errors = (
        fitted(hill.replace(points=[p for p in hill.points if p[2] in levels])).at(head**-0.5, flow / head**0.5)
        - efficiency
    )
    assert np.isfinite(errors).mean() > 0.8, "only points outside the contours that are kept get no value"
    assert np.sqrt(np.nanmean(errors**2)) < 0.006


def test_a_workbook_of_contours_in_head_and_power():
    reading = read(HILLS, shared("data/hills/colina.xlsx"), pairs=("head", "power"), units={"head": "m", "power": "MW"})
    hill, findings = reading.result.hill, reading.findings
    best = (55.3073, 336.657e6 / (998.2 * 9.80665 * 55.3073 * 0.9578), 0.9578)
    assert max(hill.points, key=lambda point: point[2]) == pytest.approx(best, rel=1e-5)
    assert ["contours up to 76.0 % were left out" in each.message for each in findings] == [True]


HEADS, FLOWS = (80, 90, 100, 110), (4, 6, 8, 10)


def eta(head, flow):
    return round(93 - 0.01 * (head - 100) ** 2 - 0.47 * (flow - 8) ** 2, 2)


def power(head, flow):
    return round(998.2 * 9.80665 * head * flow * eta(head, flow) / 1e5, 2)


def lines(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part))


def scattered(heading, row):
    return lines(heading, (row(h, q) for h in HEADS for q in FLOWS))


GRID = [",".join(map(str, (q, *(eta(h, q) for h in HEADS)))) for q in FLOWS]
TURNED = [",".join(map(str, (h, *(eta(h, q) for q in FLOWS)))) for h in HEADS]
PAIRS = [",".join(f"{q},{eta(h, q)}" for h in HEADS) for q in FLOWS]
LAYOUTS = {
    "grid": lines("Efficiency (%)", "Flow (m3/s) \\ Net head (m),80,90,100,110", GRID),
    "grid, heads down": lines("H (m) \\ Q (m3/s),4,6,8,10", TURNED),
    "grid, with a slash": lines("Turbine efficiency", "Q [m3/s] / H [m],80,90,100,110", GRID),
    "grid, under a merged heading": lines(",Net head (m),,,", "Flow (m3/s),80,90,100,110", GRID),
    "grid, beside a merged heading": lines("Flow (m3/s),Net head (m),,,", ",80,90,100,110", GRID),
    "grid, with a title in the corner": lines("Efficiency (%),Net head (m),,,", "Flow (m3/s),80,90,100,110", GRID),
    "grid, named in its title": lines("Efficiency by flow (m3/s) and net head (m)", "Flow,80,90,100,110", GRID),
    "grid, heads with units": lines("Flow (m3/s),80 m,90 m,100 m,110 m", GRID),
    "grid, heads as equations": lines("Q (m3/s),H=80 m,H=90 m,H=100 m,H=110 m", GRID),
    "grid, heads in words": lines("Q (m3/s)," + ",".join(f"Efficiency at {h} m (%)" for h in HEADS), GRID),
    "grid, flows with units": lines("Net head (m),4 m3/s,6 m3/s,8 m3/s,10 m3/s", TURNED),
    "grid, flows as shares": lines(
        "Rated flow 10 m3/s", "Flow (% of rated),80 m,90 m,100 m,110 m", (row.replace(",", "0,", 1) for row in GRID)
    ),
    "pairs": lines(",".join(f"Hn = {h} m," for h in HEADS), ",".join(["Q (m3/s),eta (%)"] * 4), PAIRS),
    "blocks": lines(
        *(
            lines(f"Net head = {h} m", "Flow (m3/s),Efficiency (%)", (f"{q},{eta(h, q)}" for q in FLOWS), "")
            for h in HEADS
        )
    ),
    "blocks, titles in cells": lines(
        *(lines(f"Net head,{h},m", "Flow (m3/s),Efficiency (%)", (f"{q},{eta(h, q)}" for q in FLOWS)) for h in HEADS)
    ),
    "blocks, one heading": lines(
        "Flow (m3/s),Efficiency (%)", *(lines(f"H = {h} m", (f"{q},{eta(h, q)}" for q in FLOWS)) for h in HEADS)
    ),
    "blocks of power": lines(
        *(
            lines(f"Head (m): {h}", "Output (kW),Efficiency (%)", (f"{power(h, q)},{eta(h, q)}" for q in FLOWS))
            for h in HEADS
        )
    ),
    "a head for each run of rows": scattered(
        "Net head (m),Flow (m3/s),Efficiency (%)", lambda h, q: f"{h if q == 4 else ''},{q},{eta(h, q)}"
    ),
    "gross head first": scattered("Gross head (m),Head (m),Q (m3/s),eta", lambda h, q: f"{h + 3},{h},{q},{eta(h, q)}"),
    "head loss first": scattered(
        "Q (m3/s),Head loss (m),Net head (m),eta", lambda h, q: f"{q},{q / 3},{h},{eta(h, q)}"
    ),
    "three efficiencies": scattered(
        "H (m),Q (m3/s),Overall efficiency,Generator efficiency,Efficiency",
        lambda h, q: f"{h},{q},{eta(h, q) - 3},96.5,{eta(h, q)}",
    ),
    "model and prototype": scattered(
        "H (m),Q (m3/s),Model efficiency,Prototype efficiency", lambda h, q: f"{h},{q},{eta(h, q) - 2},{eta(h, q)}"
    ),
    "told by the balance": scattered(
        "H (m),Q (m3/s),P (kW),Eff A,Eff B", lambda h, q: f"{h},{q},{power(h, q)},{eta(h, q) - 3},{eta(h, q)}"
    ),
    "generator output": scattered(
        "H (m),Generator output (kW),Turbine output (kW),eta",
        lambda h, q: f"{h},{0.96 * power(h, q)},{power(h, q)},{eta(h, q)}",
    ),
    "no efficiency": scattered("H (m),Q (m3/s),Shaft power (kW)", lambda h, q: f"{h},{q},{power(h, q)}"),
    "an opening beside": scattered(
        "Opening (%),Net head (m),Q (m3/s),Efficiency (%)", lambda h, q: f"{9 * q},{h},{q},{eta(h, q)}"
    ),
}
KNOWN = np.array([(h, q, eta(h, q) / 100) for h in HEADS for q in FLOWS])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_grids_blocks_and_decoys_give_the_same_hill(layout):
    assert np.array(hill_of(LAYOUTS[layout]).points) == pytest.approx(KNOWN, rel=1e-4)


def test_a_sheet_for_each_head(tmp_path):
    sheets = {f"H={h}m": [("Q (m3/s)", "eta"), *((q, eta(h, q)) for q in FLOWS)] for h in HEADS}
    assert np.array(hill_of(workbook(tmp_path / "hill.xls", sheets)).points) == pytest.approx(KNOWN)


def test_a_grid_in_unit_quantities():
    hill = hill_of(
        lines(
            "Q11 (l/s) \\ n11,80,90,100,110",
            (f"{100 * q}," + row.partition(",")[2] for q, row in zip(FLOWS, GRID, strict=True)),
        )
    )
    assert (hill.axes, np.array(hill.points)) == ("unit", pytest.approx(KNOWN * (1, 0.1, 1)))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (scattered("Gross head (m),Q (m3/s),eta", lambda h, q: f"{h},{q},{eta(h, q)}"), "not the turbine's net head"),
        (
            scattered("H (m),Q (m3/s),Overall efficiency", lambda h, q: f"{h},{q},{eta(h, q)}"),
            "not the turbine's effic",
        ),
        (
            scattered("H (m),Q (m3/s),Eff A,Eff B", lambda h, q: f"{h},{q},{eta(h, q)},{eta(h, q) - 2}"),
            "which one column",
        ),
        (lines("Flow (m3/s),80,90,100,110", GRID), "unit of net head is not given"),
        (
            lines(LAYOUTS["grid"], "", "Runner B", LAYOUTS["grid"].replace(",9", ",8").replace("80,80", "80,90")),
            "two efficiencies",
        ),
    ],
    ids=range(5),
)
def test_what_a_hill_leaves_open_is_asked(text, words):
    with pytest.raises(InputError, match=words):
        hill_of(text)


def test_the_column_that_lost_is_named_with_why():
    assert "Left out column A “Gross head (m)”: it is not the turbine's own." in said(
        read(HILLS, LAYOUTS["gross head first"])
    )

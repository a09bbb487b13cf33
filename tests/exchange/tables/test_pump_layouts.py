"""Makers' and test beds' layouts, all of one pump or of one pair of pumps."""

import math

import numpy as np
import pytest

from hydrodesk import InputError
from hydrodesk.exchange.tables.pumps.curves import PUMPS
from hydrodesk.exchange.text import decode
from tests.exchange.tables.reading import read, said, workbook

LARGE, SMALL = [(0, 40), (0.01, 38), (0.02, 32), (0.03, 22)], [(0, 30), (0.01, 28), (0.02, 22), (0.03, 12)]
BOTH = "0,40,30\n10,38,28\n20,32,22\n30,22,12"
WEIGHT = 998.2 * 9.80665


def curves_of(text, **answers):
    return read(PUMPS, text, **{"usual_speed_rpm": 2900, **answers}).result


def rows(label, points, form="{label},{q:g},{h}"):
    return "\n".join(form.format(label=label, q=1000 * q, h=h) for q, h in points)


def plain(points):
    return rows("", points, "{q:g},{h}")


def in_a_column(heading, first, second):
    return f"{heading},Q (L/s),H (m)\n{rows(first, LARGE)}\n{rows(second, SMALL)}"


TWO = {
    "catalogue": "Model,kW,HP,Q m3/h,0,36,72,108\n,,,Q l/s,0,10,20,30\n"
    "XA 32B,11,15,H m,40,38,32,22\nXA 32C,7.5,10,H m,30,28,22,12",
    "catalogue, one H": "Type,P2 (kW),l/s,0,10,20,30\nCM 5-4,11,H (m),40,38,32,22\nCM 5-3,7.5,,30,28,22,12",
    "catalogue, merged": "Model,Power (kW),Flow (L/s),,,\n,,0,10,20,30\n,,Total head (m),,,\n"
    "P 40,11,40,38,32,22\nP 30,7.5,30,28,22,12",
    "catalogue, title": "Head in metres\nFlow (L/s),0,10,20,30\nAlpha,40,38,32,22\nBeta,30,28,22,12\nTotal,7,6,5,4",
    "catalogue, gaps": "Pump,Q (L/s),0,10,20,30,40\nAlpha,H (m),40,38,32,22,-\nBeta,H (m),30,28,22,12,",
    "catalogue, corner": "Head (m)\nImpeller (mm) \\ Flow (L/s),0,10,20,30\n200,40,38,32,22\n180,30,28,22,12",
    "catalogue, spaces": "Q (L/s)  0 10 20 30\nAlpha H (m)  40 38 32 22\nBeta H (m)  30 28 22 12",
    "rows, one under another": "Alpha\nQ (L/s),0,10,20,30\nH (m),40,38,32,22\n\n"
    "Beta\nQ (L/s),0,10,20,30\nH (m),30,28,22,12",
    "catalogue, printed": "             l/min  0    600   1200  1800\n      kW  HP  l/s  0     10    20    30\n"
    "H = TOTAL HEAD METRES\nAlpha 11      15  40    38    32    22\nBeta  7.5     10  30    28    22    12",
    "as measured and as corrected": "Model,Measured,,,Corrected,\n,Speed,Flow,Head,Flow,Head\n,rpm,L/s,m,L/s,m\n"
    + "\n".join(
        rows(name, points, "{label},2950,{q:g}.1,{h}.5,{q:g},{h}") for name, points in (("A", LARGE), ("B", SMALL))
    ),
    "a motor's rating beside": f"Model,Motor (kW),Q (L/s),H (m)\n{rows('Alpha,11', LARGE)}\n{rows('Beta,7.5', SMALL)}",
    "a duty point under": in_a_column("Model", "Alpha", "Beta") + "\n\nDuty point\n,15,33",
    "rows, named": "Q (L/s),0,10,20,30\nHead 200 mm (m),40,38,32,22\nHead 180 mm (m),30,28,22,12",
    "models in headings": f"Flow (L/s),Head NB 65-200 (m),Head NB 65-160 (m)\n{BOTH}",
    "letters in headings": f"Flow (L/s),Head A (m),Head B (m)\n{BOTH}",
    "only models in headings": f"Flow (L/s),Alpha (m),Beta (m)\n{BOTH}",
    "sizes under a heading": f"Flow (L/s),Head (m),\n,200 mm,180 mm\n{BOTH}",
    "bare sizes under a heading": f"Flow (L/s),Head (m),\n,200,180\n{BOTH}",
    "sizes over headings": f",Ø200,Ø180\nFlow (L/s),Head (m),Head (m)\n{BOTH}",
    "sizes under a title": f"Total head in m\nFlow (L/s),200 mm,180 mm\n{BOTH}",
    "pairs": "Alpha,,Beta,\nQ (L/s),H (m),Q (L/s),H (m)\n0,40,0,30\n10,38,10,28\n20,32,20,22\n30,22,30,12",
    "pairs, head first": "H (m),Q (L/s),H (m),Q (L/s)\n40,0,12,30\n38,10,22,20\n32,20,28,10\n22,30,30,0",
    "flows for each head": "Head (m),Flow A (L/s),Flow B (L/s)\n40,0,\n38,10,\n32,20,\n30,,0\n28,,10\n22,30,20\n12,,30",
    "a column of models": in_a_column("Model", "Alpha", "Beta"),
    "a column of numbered models": in_a_column("Pump", "5030", "5020"),
    "a column with another heading": in_a_column("Artikel", "Alpha", "Beta"),
    "a column of trims": in_a_column("Trim", '9 1/2"', "8-3/4"),
    "a column of speeds": in_a_column("Speed (rpm)", 2900, 2500),
    "a column of frequencies": in_a_column("Frequency (Hz)", 50, 43),
    "a model named once": f"Model,Q (L/s),H (m)\nAlpha{rows('', LARGE)}\nBeta{rows('', SMALL)}",
    "nothing between": f"Q (L/s),H (m)\n{plain(LARGE)}\n\n{plain(SMALL)}",
    "subtitles": f"Q (L/s),H (m)\nAlpha\n{plain(LARGE)}\nBeta\n{plain(SMALL)}",
    "sizes between": f"Q (L/s),H (m)\n200 mm\n{plain(LARGE)}\n180 mm\n{plain(SMALL)}",
    "titled blocks": f"Impeller,200,mm\nQ (L/s),H (m)\n{plain(LARGE)}\nImpeller,180,mm\nQ (L/s),H (m)\n{plain(SMALL)}",
}


@pytest.mark.parametrize("layout", TWO)
def test_two_pumps_are_told_apart(layout):
    large, small = curves_of(TWO[layout])
    assert np.array([large.head, small.head]) == pytest.approx(np.array([LARGE, SMALL]))
    assert (large.id != small.id, large.power, small.power) == (True, (), ())
    sized = any(word in layout for word in ("size", "corner", "titled", "rows, named"))
    assert small.impeller_diameter == pytest.approx(0.18 if sized else 0.22225 if "trims" in layout else None)
    assert small.speed_rpm == (2500 if "speeds" in layout else 2900 * 43 / 50 if "frequencies" in layout else 2900)


def test_a_frequency_that_the_speed_belongs_to_is_found():
    curves = curves_of(f"Flow (L/s),Head 60 Hz (m),Head 50 Hz (m)\n{BOTH}", speed_rpm=1750)
    assert [each.speed_rpm for each in curves] == pytest.approx([1750, 1750 * 5 / 6])


def test_a_sump_pumps_table_of_flows_at_each_head():
    small, large = curves_of("Flow in GPH\nModel,5 ft,10 ft,15 ft,20 ft\nM53,2580,2040,1140,\nM98,4320,3660,2700,1500")
    gph = 3.785411784e-3 / 3600
    assert np.array(small.head) == pytest.approx(
        np.array([(1140 * gph, 4.572), (2040 * gph, 3.048), (2580 * gph, 1.524)])
    )
    assert len(large.head) == 4


@pytest.mark.parametrize("size", ['9-1/2"', "9 1/2 in", "9½″", "9.5 in", "9-1/2 inch"])
def test_a_fraction_of_an_inch(size):
    in_heading = curves_of(f"Flow (L/s)\tHead {size} (m)\n0\t40\n10\t38\n20\t32")
    in_title = curves_of(f"Impeller: {size}\nFlow (L/s),Head (m)\n{plain(LARGE)}")
    before = curves_of(f'Model 4N, {size} impeller, 3" solids\nFlow (L/s)\tHead (m)\n0\t40\n10\t38\n20\t32')
    assert [each.impeller_diameter for each in (*in_heading, *in_title, *before)] == [0.2413] * 3


@pytest.mark.parametrize(
    ("flow", "size"),
    [
        ("GPH", 3.785411784e-3 / 3600),
        ("Imp. GPH", 4.54609e-3 / 3600),
        ("BPD", 0.158987295 / 86400),
        ("l/h", 1e-3 / 3600),
        ("barrels per hour", 0.158987295 / 3600),
        ("m³/min", 1 / 60),
        ("ｍ３／ｈ", 1 / 3600),
        ("㎥/h", 1 / 3600),
        ("US gal/min", 3.785411784e-3 / 60),
        ("1000 gpm", 3.785411784 / 60),
        ("ft³/min", 0.3048**3 / 60),
    ],
)
@pytest.mark.parametrize(("head", "metres"), [("kgf/cm²", 98066.5 / WEIGHT), ("mbar", 100 / WEIGHT)])
def test_the_units_of_the_trade(flow, size, head, metres):
    (curve,) = curves_of(f"Capacity ({flow}),Pressure ({head})\n0,40\n10,38\n20,32")
    assert curve.head[1] == pytest.approx((10 * size, 38 * metres))


@pytest.mark.parametrize(
    ("heading", "row"),
    [
        ("Flow (L/s),System head (m),Pump head (m)", "{q:g},7,{h}"),
        ("Point,Flow (L/s),Flow (m3/h),Head (ft),Head (m)", "1{q:g},{q:g},{m3h},{ft},{h}"),
        ("Flow (L/s),Suction (kPa),Discharge (kPa)", "{q:g},-20,{kpa20}"),
        ("Flow (L/s),P out (kPa),P in (kPa)", "{q:g},{kpa20},-20"),
        ("Flow (L/s),Pd (kPa),Ps (kPa)", "{q:g},{kpa20},-20"),
        ("Flow (L/s),p1 (kPa),p2 (kPa)", "{q:g},-20,{kpa20}"),
        ("Flow (L/s),Inlet pressure (kPa abs),Outlet pressure (kPa)", "{q:g},81.325,{kpa20}"),
        ("Flow (L/s),Suction vacuum (mbar),Discharge pressure (kPa)", "{q:g},200,{kpa20}"),
        (",Suction,Discharge\nFlow (L/s),Pressure (kPa),Pressure (kPa)", "{q:g},-20,{kpa20}"),
        ("Flow (L/s),Discharge pressure (kPa),Suction pressure (kPa),TDH (m)", "{q:g},500,20,{h}"),
        ("Flow (L/s),Suction head (m),Discharge head (m),Velocity head (m)", "{q:g},2,{more},0.5"),
        ("Discharge (L/s),Head (m)", "{q:g},{h}"),
        ("Flow in L/s, head in m\nFlow,Head", "{q:g},{h}"),
        ("流量 (L/s),扬程 (m)", "{q:g},{h}"),
        ("Q (L/s),H (m),Remark", "{q:g},{h},point at {q:g}"),
        ("Flow L/s Total head m", "{q:g} {h}"),
    ],
)
def test_the_head_is_the_pumps_own(heading, row):
    values = [
        {"q": 1000 * q, "h": h, "m3h": 3600 * q, "ft": h / 0.3048, "kpa20": h * WEIGHT / 1e3 - 20, "more": h + 1.5}
        for q, h in LARGE
    ]
    (curve,) = curves_of("\n".join([heading, *(row.format(**each) for each in values)]))
    assert np.array(curve.head) == pytest.approx(np.array(LARGE))


def test_a_test_sheets_bores_and_gauge_height_enter_the_head():
    notes = "Suction diameter: 150 mm\nDischarge diameter: 100 mm\nGauge height: 0.4 m\n"
    (curve,) = curves_of(f"{notes}Q (L/s),Suction (m),Discharge (m)\n0,1,41\n15,1,38\n30,1,23")
    speeds = [0.03 / (math.pi * bore**2 / 4) for bore in (0.15, 0.1)]
    assert curve.head[-1][1] == pytest.approx(22 + 0.4 + (speeds[1] ** 2 - speeds[0] ** 2) / 2 / 9.80665)


@pytest.mark.parametrize("speeds", [(1495, 1488, 1488, 1470), (1560, 1540, 1460, 1380)])
def test_a_speed_that_sags_is_corrected_by_the_affinity_laws(speeds):
    tested = [
        (n, 1000 * q * n / 1450, h * (n / 1450) ** 2, 9 * (n / 1450) ** 3)
        for n, (q, h) in zip(speeds, LARGE, strict=True)
    ]
    text = "Rated speed 1450 rpm\nn (rpm),Q (L/s),H (m),P2 (kW)\n" + "\n".join(
        ",".join(map(str, each)) for each in tested
    )
    reading = read(PUMPS, text)
    (curve,) = reading.result
    assert (curve.speed_rpm, np.array(curve.head)) == (1450, pytest.approx(np.array(LARGE)))
    assert [power for _, power in curve.power] == pytest.approx([9000] * 4)
    assert "corrected to 1450 rpm" in said(reading)


def test_of_two_powers_the_one_that_balances_is_the_shafts():
    points = [(q, h, 70, WEIGHT * q * h / 700) for q, h in LARGE[1:]]
    text = "Q (m3/s),H (m),eta,Power A (kW),Power B (kW)\n" + "\n".join(
        f"{q},{h},{e},{p / 0.9},{p}" for q, h, e, p in points
    )
    assert curves_of(text)[0].power[0][1] == pytest.approx(1000 * points[0][3])


@pytest.mark.parametrize(
    "text",
    [
        "GPM at total feet of head\nModel,HP,10,20,30,Shut-off (ft)\nA,1/2,120,55,-,27\nB,3/4,150,95,20,32",
        "Head (ft),Model A (GPM),Model B (GPM)\n10,120,150\n20,55,95\n30,,20\nShut-off head (ft),27,32",
        "FLOW PER MINUTE\nMODEL,282,,284,\nFeet,Gal.,Liters,Gal.,Liters\n10,120,454,150,568\n20,55,208,95,360\n"
        "30,--,--,20,76\nShut-off Head:,27 ft. (8.2m),,32 ft. (9.8m)",
        "In gallons per minute\nOrder No.,A,B\nHP,1/2,3/4\nTotal Head Feet\n"
        "10,120,150\n20,55,95\n30,-,20\nShut-off,27,32",
    ],
    ids=range(4),
)
def test_flows_at_each_head_with_the_shut_off_head(text):
    small, large = curves_of(text)
    assert np.array(small.head) / (3.785411784e-3 / 60, 0.3048) == pytest.approx(
        np.array([(0, 27), (55, 20), (120, 10)])
    )
    assert (len(large.head), large.impeller_diameter) == (4, None)


@pytest.mark.parametrize(
    "text",
    [
        "Rated point: 20 L/s at 32 m\nFlow (% of rated),Head (% of rated)\n0,125\n50,118.75\n100,100\n150,68.75",
        "Q (L/s),H (m)\nShut-off,40\n10,38\n20,32\n30,22",
        "4 stages\nQ (L/s),Head per stage (m)\n0,10\n10,9.5\n20,8\n30,5.5",
        "Q (L/s),Y (J/kg)\n" + "\n".join(f"{1000 * q},{9.80665 * h}" for q, h in LARGE),
    ],
    ids=range(4),
)
def test_shares_stages_and_specific_work_are_multiplied_out(text):
    assert np.array(curves_of(text)[0].head) == pytest.approx(np.array(LARGE))


def test_a_row_of_ratings_gives_the_speed_and_the_impeller_and_no_point():
    ratings = "Model,Speed (rpm),Impeller (mm),Rated flow (L/s),Rated head (m),Power (kW)\nXA,1450,210,15,33,11"
    (curve,) = read(PUMPS, f"{ratings}\n\nQ (L/s),H (m)\n{plain(LARGE)}").result
    assert (list(curve.head), curve.speed_rpm, curve.impeller_diameter) == (LARGE, 1450, 0.21)


def test_a_sheet_for_each_model_in_an_old_workbook(tmp_path):
    sheets = {
        name: [("Flow （L/s）", "Head （m）"), *((1000 * q, h) for q, h in points)]
        for name, points in (("A", LARGE), ("B", SMALL))
    }
    reading = read(PUMPS, workbook(tmp_path / "Pump.xls", {"Notes": [["Made up"]], **sheets}), speed_rpm=1450)
    assert [(each.id, list(each.head)) for each in reading.result] == [("Pump A", LARGE), ("Pump B", SMALL)]
    assert "Left out sheet “Notes”" in said(reading)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Q (L/s),Discharge pressure (bar)\n0,4\n10,3.8\n20,3", "gauge after the pump"),
        ("Q (L/s),Q (m3/h),H (m)\n0,0,40\n10,20,38\n20,40,32", "which one column holds the flow"),
        ("Q (L/s),H (m),H (m)\n" + BOTH, "which one column holds the head"),
        ("Q (L/s),H (m)\n0,52.5*\n10,49\n20,41", "row 2: “52.5\\*” is not a number"),
        ("Q (L/s),H (m)\nclosed,52\n10,49\n20,41", "row 2: “closed” is not a number"),
        ("Q (L/s),H (m)\n0,52\n10,49\n20,41\n3O,29", "row 5: “3O” is not a number"),
        ("Q (gpm),H (ft)\n0,140\n500,130\n1,000,110\n1,500,80", "more cells than the heading"),
        ("Q (L/s),H (m)\n0,52\n10,49 ft\n20,41", "is in ft"),
        ("0,40\n10,38\n20,32", "no column of head"),
        ("Q (L/s),Pressure A (bar),Pressure B (bar)\n0,1,5\n10,1,4.8\n20,1,4", "two curves, or the suction"),
        ("Q (L/s),Imupaine (bar),Pressure (bar)\n0,1,5\n10,0.9,4.8\n20,0.8,4", "two curves, or the suction"),
        ("Q (L/s),Pressure 1 (bar),Pressure 2 (bar)\n" + BOTH, "two curves, or the suction"),
        ("Q (L/s),Outlet (psi),Inlet (inHg)\n" + BOTH, "a pressure or a vacuum"),
        ("Q (L/s) 0 10 20 30\nAlpha 7.5 40 38 32 22\nBeta 5.5 30 28 22 12", "does not line up"),
        ("Flow (% of rated),H (m)\n0,40\n100,30\n150,20", "shares of some flow"),
    ],
)
def test_what_would_be_misread_is_asked_or_refused(text, words):
    with pytest.raises(InputError, match=words):
        curves_of(text)


@pytest.mark.parametrize(
    ("stray", "words"),
    [("15;35", "Row 4, “15;35”, was left out"), (",35", "left out in row 4"), ("Total,110", "row 4: totals")],
)
def test_a_row_of_numbers_is_never_dropped_unmentioned(stray, words):
    reading = read(PUMPS, f"Q (L/s),H (m)\n0,40\n10,38\n{stray}\n20,32\n30,22", speed_rpm=1450)
    assert (list(reading.result[0].head), words in said(reading)) == (LARGE, True)


@pytest.mark.parametrize(
    "title", ["Kennlinie © Werk", "Hydro® 50", "Pump™ ½", "Ø 200 ±2", "Débit à 20 °C", "Größe", "£ € §"]
)
def test_a_short_western_file_is_not_taken_for_an_asian_one(title):
    text = f"{title}\r\nQ (m³/h);H (m)\r\n0;32,5\r\n"
    assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("title", "code_page"),
    [("ポンプ性能", "cp932"), ("水泵性能曲线", "gb18030"), ("Насос", "cp1251"), ("2020年1月1日", "cp932")],
)
def test_other_scripts_keep_their_code_pages(title, code_page):
    assert decode(f"{title}\nQ,H\n0,1".encode(code_page)).startswith(title)

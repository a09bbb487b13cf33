import numpy as np
import pytest

from hydrodesk import InputError
from hydrodesk.core.turbines.surfaces import fitted
from hydrodesk.exchange.tables.cells import read_sheets, sheet_from_text
from hydrodesk.exchange.tables.hill_columns import understand_hill
from hydrodesk.exchange.tables.hill_points import build_hill
from tests.rigs import shared

CONTOURS = {85: [(40, 10), (50, 11), (60, 12)], 90: [(40, 14), (50, 15), (60, 16)], 92.5: [(45, 18), (55, 19)]}
POINTS = sorted((head, flow, level / 100) for level, points in CONTOURS.items() for head, flow in points)


def table_of(text):
    return understand_hill({"": sheet_from_text(text)}, "Hill")


def with_units(table, **units):
    for index, column in enumerate(table.columns):
        table = table.with_column(index, unit=units.get(column.role, column.unit))
    return table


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
    hill = build_hill(table_of(text)).hill
    assert (hill.axes, np.array(hill.points)) == ("prototype", pytest.approx(np.array(POINTS)))


@pytest.mark.parametrize("title", ["Rend_{}%", "{}%", "{}"])
def test_pairs_without_headings_must_be_named(title):
    table = table_of(side_by_side(title, []))
    with pytest.raises(InputError, match="not clear what"):
        build_hill(table)
    assert np.array(
        build_hill(with_units(table.with_pairs("head", "flow"), head="m", flow="m3/s")).hill.points
    ) == pytest.approx(np.array(POINTS))


def test_unit_quantities_and_the_factors_of_the_test_code():
    plain = "\n".join(["n11,Q11 (l/s),eta", *(f"{n},{q * 50},{e}" for n, q, e in POINTS)])
    factors = "\n".join(["nED,QED,eta", *(f"{n / 187.8934},{q * 0.05 / 3.131557},{e}" for n, q, e in POINTS)])
    for text in (plain, factors):
        hill = build_hill(table_of(text)).hill
        assert (hill.axes, np.array(hill.points)) == ("unit", pytest.approx(np.array(POINTS) * (1, 0.05, 1), rel=1e-5))


@pytest.mark.parametrize("kept", [0, 1])
def test_contours_that_are_left_out_are_predicted(kept):
    table = understand_hill(read_sheets(shared("data/hills/colina_1.csv")), "")
    hill, findings = build_hill(with_units(table, head="m", flow="m3/s", power="MW"))
    assert (len(hill.points), findings) == (1399, [])
    levels = sorted({point[2] for point in hill.points})[kept::2]
    head, flow, efficiency = np.array([point for point in hill.points if point[2] not in levels]).T
    errors = (
        fitted(hill.replace(points=[p for p in hill.points if p[2] in levels])).at(head**-0.5, flow / head**0.5)
        - efficiency
    )
    assert np.isfinite(errors).mean() > 0.8, "only points outside the contours that are kept get no value"
    assert np.sqrt(np.nanmean(errors**2)) < 0.006


def test_a_workbook_of_contours_in_head_and_power():
    table = understand_hill(read_sheets(shared("data/hills/colina.xlsx")), "").with_pairs("head", "power")
    hill, findings = build_hill(with_units(table, head="m", power="MW"))
    best = (55.3073, 336.657e6 / (998.2 * 9.80665 * 55.3073 * 0.9578), 0.9578)
    assert max(hill.points, key=lambda point: point[2]) == pytest.approx(best, rel=1e-5)
    assert ["contours up to 76.0 % were left out" in each.message for each in findings] == [True]

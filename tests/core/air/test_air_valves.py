"""Air valves' places and sizes, against AWWA M51's figures."""

import numpy as np
import pytest

import hydrodesk as hd
from hydrodesk.core.air.proposal import propose
from hydrodesk.core.air.sizing import burst_flow, orifice, orifices_needed
from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.network.profile import find_path, main_ends
from hydrodesk.core.network.routes import points_along
from hydrodesk.core.pipes.collapse import SAFETY_FACTOR, allowed_suction
from tests.mains import FOOT, air_valve, lift_station, transfer_main
from tests.rigs import BOOK_SITE, BOOK_WATER, design, pipe, tank

INCH, PSI, CFM = 0.0254, 6894.757, FOOT**3 / 60
AIR = conditions_of(BOOK_WATER, BOOK_SITE)


def proposed(main, **more):
    steady = hd.solve(main)
    return propose(main, find_path(main, steady, main_ends(main, steady)), **more)


@pytest.mark.parametrize(("psi", "scfm"), [(-1, 264), (-2, 359), (-5, 502), (1, 271), (2, 379)])
def test_a_two_inch_orifice_passes_what_the_manuals_tables_give(psi, scfm):
    """The tables are not quite those of an isentropic nozzle."""
    assert (orifice(scfm * CFM, psi * PSI, 0.6, AIR) / (2 * INCH)) ** 2 == pytest.approx(1, rel=0.03)


def test_a_burst_runs_as_the_manual_has_it():
    """0.0472 C √(S d⁵) scfm."""
    for bore, material, slope, scfm in ((24, "cast_iron", 0.04, 2930), (6.13, "pvc", 0.05, 187)):
        own = pipe("P", "A", "B", 100, bore * INCH, hd.HazenWilliams(c=100), material=material)
        assert burst_flow(own, slope, design(), AIR) / CFM == pytest.approx(scfm, rel=0.005)


def test_thin_steel_buckles_as_the_manual_has_it():
    thin = pipe("P", "A", "B", diameter=0.995, material="steel", wall_thickness=0.005)
    assert SAFETY_FACTOR * allowed_suction(thin) / PSI == pytest.approx(66e6 * 0.005**3, rel=0.005)


@pytest.mark.parametrize("backwards", [False, True])
def test_the_lift_station_gets_a_two_inch_valve_on_its_crest(backwards):
    main = lift_station()
    main = main.with_elements(main.link("Force main").reversed()) if backwards else main
    found = proposed(main, inches=True)
    ((_, distance, elevation, place, inflow, duty, *_),) = found.table.rows
    assert (distance / FOOT, elevation / FOOT, inflow / INCH) == pytest.approx((2000, 166, 2))
    assert (place, duty) == ("Crest", "Burst")
    assert found.steady.links["Pump 1"].flow == pytest.approx(hd.solve(lift_station(vented=True)).links["Pump 1"].flow)


def test_a_surveyed_route_keeps_its_line_and_is_left_with_no_unvented_crest_or_long_run():
    main = transfer_main()
    before = np.array([each[:2] for each in points_along(main, [(main.link("Rising main"), True)])])
    found = proposed(main)
    pieces = [(link, forward) for link, forward in found.path if link.id.startswith("Rising main")]
    after = np.array([each[:2] for each in points_along(found.design, pieces)])
    assert np.interp(before[:, 0], *after.T) == pytest.approx(before[:, 1], abs=1e-5)
    places = [row[3] for row in found.table.rows]
    assert places.count("Crest") == 3
    assert {"Long run", "Fall steepens"} <= set(places)
    assert max(link.length for link, _ in pieces) < 1600
    assert not {"subatmospheric", "air_not_swept", "air_valve_small"} & {each.code for each in hd.check(found.design)}
    assert len({each.position for each in found.design.nodes}) == len(found.design.nodes)
    again = proposed(found.design)
    assert (again.added, again.enlarged, again.design) == (0, 0, found.design)


def test_a_siphon_and_a_crest_above_the_source_get_no_valve():
    main = lift_station()
    assert not proposed(main.with_elements(main.link("Force main").replace(siphon=True))).added
    assert not proposed(design(tank("A", 20), tank("B", 0), pipe("P", "A", "B", 300, profile=[(100, 23)]))).added


def test_a_knee_above_the_grade_line_gets_one():
    found = proposed(design(tank("A", 20, 18), tank("B", 0, -1), pipe("P", "A", "B", 300, profile=[(150, 17)])))
    assert [row[1:4] for row in found.table.rows] == [[150, 17, "Above the grade line"]]


def test_a_valve_that_is_too_small_is_a_finding_and_is_enlarged():
    main = lift_station(vented=True)
    main = main.with_elements(air_valve("Crest", 166 * FOOT, 0.01))
    assert "air_valve_small" in {each.code for each in hd.check(main)}
    found = proposed(main)
    assert found.enlarged == 1
    assert (
        found.design.node("Crest").inflow_diameter >= orifices_needed(main, hd.solve(main), main.node("Crest")).inflow
    )

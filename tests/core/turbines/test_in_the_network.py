import math

import numpy as np
import pytest

from hydrodesk import Outlet, TurbineHill, solve
from hydrodesk.core.turbines.hill_chart import duty_at, hill_chart, placed
from hydrodesk.core.turbines.machine import machine_of, matched
from tests.rigs import codes, design, joint, loss, plant, tank, turbine


def dome(n11, q11):
    return 0.92 - 1e-4 * (n11 - 62) ** 2 - 0.8 * (q11 - 0.7) ** 2


MODEL = TurbineHill(
    id="H",
    axes="unit",
    points=[(n, q, dome(n, q)) for n in np.linspace(50, 80, 9).tolist() for q in np.linspace(0.3, 0.95, 12).tolist()],
)


def test_units_share_a_penstock():
    """110 = 0.1 (2 q)² + 100 (q / 8)², for two units at 80 %."""
    result = solve(plant(turbine("A", opening=0.8), turbine("B", opening=0.8), gross=110, k=0.1)).links["A"]
    flow = math.sqrt(110 / (0.4 + 100 / 64))
    assert (result.flow, result.head, result.water_power) == pytest.approx(
        (flow, 110 - 0.4 * flow**2, 9810 * flow * result.head)
    )
    assert result.generator_power == pytest.approx(0.97 * result.efficiency * result.water_power)


def test_a_stated_efficiency_holds_at_the_rated_point():
    result = solve(plant(turbine(rated_efficiency=0.91))).links["T"]
    assert (result.shaft_power, "efficiency" in result.estimated) == (pytest.approx(0.91 * 9810e3), False)


def test_a_pelton_discharges_to_air_and_its_water_falls_to_the_tailrace():
    parts = (
        tank("Lake", 405),
        joint("In", 5),
        joint("Pit"),
        tank("Tail", 0),
        loss("P", "Lake", "In", 25),
        loss("Race", "Pit", "Tail", 0.5),
    )
    solution = solve(design(*parts, turbine(end="Pit", type="pelton", head=300, flow=2)))
    unit = solution.links["T"]
    assert (unit.flow, unit.head, unit.head_loss, solution.links["Race"].flow) == pytest.approx((2, 300, 303, 2))
    drowned = solve(design(*parts, turbine(end="Pit", type="pelton", head=300, flow=2, elevation=1)))
    assert ("runner_flooded", "T") in codes(drowned) - codes(solution)


def test_a_pelton_may_end_at_an_outlet():
    solution = solve(
        design(
            tank("In", 300, 290), Outlet(id="Tail", elevation=-2), turbine(type="pelton", head=300, flow=2, elevation=0)
        )
    )
    assert solution.links["T"].flow == pytest.approx(2)


@pytest.mark.parametrize("type", ["pelton", "francis"])
def test_a_unit_is_set_by_flow_or_by_power(type):
    units = turbine("A", type=type, control="flow", set_flow=6), turbine("B", type=type, control="power", set_power=6e6)
    links = solve(plant(*(each.replace(elevation=1) for each in units), gross=110, k=0.05)).links
    assert (links["A"].flow, links["B"].generator_power) == pytest.approx((6, 6e6), rel=1e-4)
    assert links["A"].opening == pytest.approx(0.6 / math.sqrt(links["A"].head / 100), rel=1e-4)


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        ("turbine_too_high", turbine(elevation=1)),
        ("turbine_cannot_meet", turbine(control="power", set_power=2e7)),
        ("turbine_cannot_meet", turbine(control="flow", set_flow=11)),
        ("minimum_flow", turbine(opening=0.3)),
        ("turbine_off_head", turbine(head=70)),
        ("outside_hill", turbine(head=30)),
        ("turbine_no_head", turbine(start="Tail", end="In")),
        ("outside_range", turbine(speed_rpm=1500)),
        ("not_synchronous", turbine(speed_rpm=620)),
    ],
)
def test_findings(code, unit):
    assert (code, "T") in codes(solve(plant(unit))) - codes(solve(plant(turbine())))


def test_each_type_has_the_character_of_its_hill():
    def kept(unit):
        machine = machine_of(unit, plant())
        return float(machine.efficiency(unit.rated_head, 0.45 * unit.rated_flow)) / hill_chart(machine, "flow").best[2]

    pelton, francis = kept(turbine(type="pelton", head=500, flow=2)), kept(turbine())
    kaplan, propeller = (kept(turbine(type="kaplan", head=15, form=form)) for form in ("adjustable", "propeller"))
    assert min(pelton, kaplan) > 0.98 > 0.93 > francis > 0.8 > 0.5 > propeller


@pytest.mark.parametrize("axes", ["unit", "flow", "power"])
def test_the_contours_that_are_drawn_are_of_the_hill_that_is_solved(axes):
    machine = machine_of(turbine(), plant())
    for contour in hill_chart(machine, axes).contours[2:]:
        x, y = (values[len(values) // 2] for values in contour.lines[0])
        speed, opening = duty_at(machine, axes, x, y)
        head, _ = placed(machine, "flow", speed, opening)
        assert solve(plant(turbine(opening=opening), gross=float(head))).links["T"].efficiency == pytest.approx(
            contour.level, abs=2e-3
        )


def test_a_models_hill_is_scaled_and_never_extended():
    unit = turbine(hill="H", runner_diameter=1.1, speed_rpm=600, opening=0.8)
    result = solve(plant(MODEL, unit)).links["T"]
    assert (result.efficiency, "efficiency" in result.estimated) == (pytest.approx(dome(66, 8 / 12.1), abs=5e-4), False)
    stepped = solve(plant(MODEL.replace(diameter=0.35, test_head=25), unit)).links["T"]
    assert stepped.efficiency - result.efficiency == pytest.approx(0.08 * 0.7 * (1 - (0.35 * 5 / 11) ** 0.2), abs=2e-4)
    outside = solve(plant(MODEL, unit.replace(opening=0.3)))
    assert (outside.links["T"].shaft_power, ("outside_hill", "T") in codes(outside)) == (None, True)


def test_a_prototypes_hill_gives_the_same_as_its_unit_quantities():
    points = [((750 * 0.8 / n) ** 2, q * 0.8**2 * 750 * 0.8 / n, e) for n, q, e in MODEL.points]
    real = TurbineHill(id="H", axes="prototype", points=points, speed_rpm=750, diameter=0.8)
    unit = turbine(type="pelton", hill="H", runner_diameter=1.1, speed_rpm=600, opening=0.8, elevation=0)
    assert solve(plant(real, unit)).links["T"].efficiency == pytest.approx(dome(66, 8 / 12.1), abs=5e-4)
    for hill in (MODEL, real):
        assert machine_of(matched(turbine(), hill, 50), plant(hill)).surface.at(1, 1) > 0.85

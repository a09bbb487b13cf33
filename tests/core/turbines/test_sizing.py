import json
import math
import random

import pytest

from hydrodesk import InputError, size_turbine
from hydrodesk.core.turbines.sketches import sketch, triangles

G = 9.80665


@pytest.mark.parametrize("seed", range(10))
def test_every_candidate_is_physical_or_there_is_a_reason(seed):
    rng = random.Random(seed)
    for _ in range(30):
        head, flow, grid = 2 * 750 ** rng.random(), 0.01 * 80_000 ** rng.random(), rng.choice([50, 60])
        sizing = size_turbine(head, flow, frequency=grid)
        json.dumps(sizing.to_dict(), allow_nan=False)
        assert sizing.candidates or sizing.findings[0].message.startswith("No turbine fits")
        for unit in sizing.candidates:
            runner, omega = unit.runner, math.pi * unit.speed_rpm / 30
            assert (unit.speed_rpm * unit.poles, unit.poles % 2) == (pytest.approx(120 * grid), 0)
            assert 0.7 < unit.efficiency < unit.hydraulic_efficiency < 0.97
            assert unit.shaft_power == pytest.approx(998.2 * G * flow * head * unit.efficiency, rel=1e-4)
            assert unit.runaway_speed_rpm > 1.5 * unit.speed_rpm
            for each in runner.passages:
                euler = each.inlet.blade * each.inlet.whirl - each.exit.blade * each.exit.whirl
                assert euler == pytest.approx(unit.hydraulic_efficiency * G * head)
            inlet, leaving = runner.passages[-1].inlet, runner.passages[-1].exit
            if unit.type == "pelton":
                assert inlet.blade == pytest.approx(omega * runner.diameter / 2)
                assert unit.jets * math.pi / 4 * runner.jet_diameter**2 * inlet.whirl == pytest.approx(flow)
                assert unit.jets * runner.jet_force * inlet.blade * 0.985 == pytest.approx(unit.shaft_power)
                assert leaving.relative < inlet.relative
            elif unit.type == "francis":
                mean = (runner.crown_diameter + runner.band_diameter) / 2
                assert (inlet.blade, math.pi * mean * runner.width * inlet.through) == pytest.approx(
                    (omega * mean / 2, flow)
                )
            else:
                assert 0 < runner.hub_diameter < runner.diameter == pytest.approx(2 * inlet.blade / omega)
                assert math.pi / 4 * (runner.diameter**2 - runner.hub_diameter**2) * inlet.through == pytest.approx(
                    flow
                )
        for unit in sizing.candidates[:1]:
            assert all(math.isfinite(x + y) for shape in sketch(unit).shapes for x, y in shape.points)
            assert triangles(unit).arrows


@pytest.mark.parametrize(
    ("head", "flow", "type"),
    [(800, 3, "pelton"), (250, 0.2, "pelton"), (100, 10, "francis"), (100, 400, "francis"), (12, 60, "kaplan")],
)
def test_the_first_candidate_is_the_textbooks_type(head, flow, type):
    assert size_turbine(head, flow).candidates[0].type == type


def test_a_fixed_choice_holds_and_the_rest_follows():
    (unit,) = size_turbine(12, 120, units=2, type="bulb", speed_rpm=167, speed_ratio=1.8, flow_ratio=0.6).candidates
    assert (unit.poles, unit.flow, unit.runner.speed_ratio, unit.runner.flow_ratio) == pytest.approx((36, 60, 1.8, 0.6))
    usual, slow = (
        size_turbine(400, 1, jets=1, speed_rpm=600, speed_ratio=ratio).candidates[0] for ratio in (0.46, 0.38)
    )
    assert slow.efficiency < usual.efficiency - 0.03


def test_thin_air_and_warm_water_lower_the_setting():
    """At 2000 m the air gives 79.5 kPa. Water at 30 °C has 995.7 kg/m³, and boils at 4.25 kPa."""
    low, high = (
        size_turbine(100, 10, speed_rpm=600, **site).candidates[0]
        for site in ({}, {"altitude": 2000, "temperature_c": 30})
    )
    assert low.max_setting - high.max_setting == pytest.approx(98986 / 998.2 / G - 75250 / 995.7 / G, abs=0.01)


def test_where_nothing_fits_what_is_suggested_does():
    assert "With 3 units" in size_turbine(2, 800).findings[0].message
    assert size_turbine(2, 800, units=3).candidates
    assert "Leave the type" in size_turbine(600, 2, type="kaplan").findings[0].message


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"head": -1}, "head must be at least"),
        ({"speed_rpm": 700}, "600 and 750 rpm"),
        ({"type": "turgo"}, "type must be"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(InputError, match=words):
        size_turbine(**{"head": 100, "flow": 10, **arguments})

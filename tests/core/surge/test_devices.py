"""Each device against a closed form, or against a rigid column integrated by SciPy."""

import math
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from hydrodesk import AirValve, AirVessel, Darcy, DemandChange, ReliefValve, SurgeCase, SurgeTank, surge
from hydrodesk.core.plant.stability import thoma_area
from tests.rigs import SMOOTH, G, codes, design, joint, loss, pipe, tank

AREA, AIR = math.pi / 4, 101325 / 9810


def tunnel(device, before, after, duration, friction=SMOOTH, level=100, length=1000, wave_speed=5000):
    """A lake, a stiff pipe of 1 m bore, and a device where the draw changes at once."""
    change = DemandChange(element="Draw", times=(0, 0.01), values=(before, after))
    parts = tank("Lake", level, 0), device, joint("Draw", 0, before), loss("Stub", "D", "Draw", 1e-6)
    main = pipe("Main", "Lake", "D", length, 1.0, friction, wave_speed=wave_speed)
    return surge(design(*parts, main, SurgeCase(id="Case", duration=duration, events=[change])))


def rigid(head_at, rates, state, times, k=0.0, level=100):
    """The flow comes first in the state."""

    def slopes(_, y):
        return [G * AREA / 1000 * (level - head_at(*y) - k * y[0] * abs(y[0])), *rates(*y)]

    return solve_ivp(slopes, (0, times[-1]), state, t_eval=times, rtol=1e-8, atol=1e-9, max_step=0.2).y


def shaft(**fields):
    return SurgeTank(**{"id": "D", "elevation": 50, "top": 150, "area": 5} | fields)


@pytest.mark.parametrize(("slope", "surface"), [(90, 5), (30, 10)])
def test_a_simple_tank_swings_as_a_sine(slope, surface):
    run = tunnel(shaft(slope_deg=slope), 2, 0, 200)
    pace = math.sqrt(G * AREA / (1000 * surface))
    height = 2 / (surface * pace)
    assert run.nodes["D"].level == pytest.approx(100 + height * np.sin(pace * run.time), abs=0.005 * height)


def test_a_throttled_tank_with_a_chamber_and_friction():
    run = tunnel(shaft(inflow_k=0.5, outflow_k=2, chambers=[(102, 20)]), 2, 0, 300, Darcy(factor=0.02))
    k = 20 / (2 * G * AREA**2)
    level = rigid(
        lambda q, z: z + (0.5 if q > 0 else -2) * q * q,
        lambda q, z: [q / (20 if z > 102 else 5)],
        [2, 100 - 4 * k],
        run.time,
        k,
    )[1]
    assert level.max() > 102
    assert run.nodes["D"].level == pytest.approx(level, abs=0.05)


def test_a_differential_tank_and_its_riser():
    run = tunnel(shaft(form="differential", area=8, riser_area=1, inflow_k=3, outflow_k=3), 2, 0, 150)

    def rates(q, riser, outer):
        port = math.copysign(math.sqrt(abs(riser - outer) / 3), riser - outer)
        return [q - port, port / 8]

    _, riser, outer = rigid(lambda q, riser, outer: riser, rates, [2, 100, 100], run.time)
    assert run.nodes["D"].level == pytest.approx(outer, abs=0.05)
    assert run.nodes["D"].riser_level == pytest.approx(riser, abs=0.08)


def test_a_tank_spills_over_its_weir_when_the_sine_reaches_it():
    run = tunnel(shaft(top=105, weir_length=2), 2, 0, 100)
    level = rigid(lambda q, z: z, lambda q, z: [(q - 3.4 * max(z - 105, 0) ** 1.5) / 5], [2, 100], run.time)[1]
    assert run.nodes["D"].level == pytest.approx(level, abs=0.05)
    pace = math.sqrt(G * AREA / 5000)
    spill = next(each for each in run.findings if each.code == "tank_overflow")
    assert float(re.search(r"from ([\d.]+) s", spill.message)[1]) == pytest.approx(
        math.asin(12.5 * pace) / pace, abs=0.15
    )


def test_a_tank_that_drains_is_a_finding():
    assert ("tank_drained", "D") in codes(tunnel(shaft(elevation=95), 0, 2, 60))


def test_a_one_way_tank_feeds_until_the_column_is_up_to_speed_and_takes_nothing_back():
    run = tunnel(shaft(form="one_way", water_level=90, area=1e4), 0, 1, 30)
    time = 1000 / (G * AREA * 10)
    assert (90 - run.nodes["D"].level[-1]) * 1e4 == pytest.approx(time / 2, rel=0.01)
    assert run.nodes["D"].device_flow.max() == 0


def test_an_air_vessel_follows_its_gas_law():
    vessel = AirVessel(id="D", elevation=0, volume=40, gas_volume=15, area=10, polytropic_exponent=1.3, inflow_k=10)
    run = tunnel(vessel, -1, 0, 60)
    constant = (100 - 2.5 + AIR) * 15**1.3

    def head(q, gas):
        return constant / gas**1.3 - AIR + (40 - gas) / 10 + 10 * max(q, 0) ** 2

    gas = rigid(head, lambda q, gas: [-q], [-1, 15], run.time)[1]
    assert run.nodes["D"].gas_volume == pytest.approx(gas, rel=0.005)
    assert ("vessel_empty", "D") in codes(tunnel(vessel.replace(volume=16), -1, 0, 60))


def test_an_air_valve_passes_what_a_nozzle_does():
    """A long pipe draws a steady flow from the pocket, which then stands at the pressure that feeds it."""
    run = tunnel(
        AirValve(id="D", elevation=0, inflow_diameter=0.05, outflow_diameter=0),
        0,
        0.3,
        5,
        level=1,
        length=1e5,
        wave_speed=1000,
    )
    ratio, growth = (
        1 + run.nodes["D"].head[-1] / AIR,
        np.diff(run.nodes["D"].gas_volume[-2:])[0] / (run.time[-1] - run.time[-2]),
    )
    nozzle = (
        0.6 * math.pi / 4 * 0.05**2 * 101325 * math.sqrt(7 / (287 * 293) * (ratio ** (2 / 1.4) - ratio ** (2.4 / 1.4)))
    )
    assert 0.6 < ratio < 0.95
    assert growth * ratio * 101325 / (287 * 293) == pytest.approx(nozzle, rel=0.01)
    assert ("air_admitted", "D") in codes(run)


def test_a_relief_valve_shares_the_wave_with_its_orifice():
    relief = ReliefValve(id="D", elevation=0, set_pressure=110 * 9810, diameter=0.15)
    run = tunnel(relief, 1, 0, 1.5, wave_speed=1000)
    head = brentq(
        lambda h: 100 + 1000 / (G * AREA) * (1 - 0.6 * math.pi / 4 * 0.15**2 * math.sqrt(2 * G * h)) - h, 121, 300
    )
    assert run.nodes["D"].max_head == pytest.approx(head, rel=1e-4)
    assert ("relief_opened", "D") in codes(run)


def test_thoma_area_by_hand():
    """4,000 m of 10 m² at 2.5 m/s, losing 6 m of 306: L A V² / (2 g h (H − h)) = 7.08 m²."""
    assert thoma_area(4000 * 2.5, 25, 6, 300, G) == pytest.approx(7.079, abs=1e-3)

"""Pumps and turbines against closed forms and separate integrations."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hydrodesk import (
    Deflector,
    Governor,
    LoadRejection,
    LoadStep,
    Opening,
    PumpCurve,
    PumpSpeed,
    PumpTrip,
    SurgeCase,
    surge,
)
from hydrodesk.core.network.steady import solve
from hydrodesk.core.surge.four_quadrant import radial_default
from tests.rigs import DUTY_CURVE, SMOOTH, G, codes, design, joint, pipe, plant, pump, shared, station, tank, turbine

TRIP = PumpTrip(element="A", time=0)


def run_of(base, duration, *events, **more):
    return surge(base.with_elements(SurgeCase(id="Case", duration=duration, events=events, **more)))


@pytest.mark.parametrize(("inertia", "flywheel"), [(2, 0), (2, 6)])
def test_a_pump_on_a_square_law_runs_down_as_a_hyperbola(inertia, flywheel):
    """With no lift it stays at its best point, so its torque goes with n², and n = n0 / (1 + t/τ)."""
    run = run_of(station(DUTY_CURVE, 0, 3000, inertia=inertia, flywheel=flywheel), 10, TRIP)
    constant = (inertia + flywheel) * (50 * math.pi) ** 2 / (1000 * G * 0.1 * 30 / 0.8)
    assert run.links["A"].speed_rpm == pytest.approx(1500 / (1 + run.time / constant), rel=2e-3)


def test_without_a_check_valve_a_pump_ends_at_the_runaway_of_its_own_table():
    angles = np.arange(0, 361, 5.0)
    head, torque = (np.interp(angles, np.linspace(0, 360, 1441), each) for each in radial_default())
    torque[angles <= 60] = (angles[angles <= 60] - 40) / 40
    curve = DUTY_CURVE.replace(four_quadrant=np.column_stack([angles, head, torque]).tolist())
    run = run_of(station(curve, 30, 1e-3, inertia=1, check_valve=False), 40, TRIP)
    size = 1 / math.sqrt(head[8])  # no torque at 40°, under its rated head
    assert run.links["A"].speed_rpm[-1] == pytest.approx(-1500 * size * math.cos(math.radians(40)), rel=2e-3)
    assert run.links["A"].flow[-1] == pytest.approx(-0.1 * size * math.sin(math.radians(40)), rel=2e-3)


def test_a_pump_start_speeds_a_rigid_column_up():
    main = pipe("Main", "Out", "Top", 200, 0.3, SMOOTH, wave_speed=20_000)
    base = design(
        DUTY_CURVE, tank("Sump", 0, -1), joint("Out"), tank("Top", 20), pump("A", "Sump", "Out", speed_rpm=0), main
    )
    run = run_of(base, 10, PumpSpeed(element="A", times=(0, 5), values=(0, 1500)))

    def slope(time, flow):
        return max(40 * min(time / 5, 1) ** 2 - 1000 * flow[0] ** 2 - 20, 0) * G * math.pi * 0.15**2 / 200

    expected = solve_ivp(slope, (0, run.time[-1]), [0], t_eval=run.time, max_step=0.02).y[0]
    assert run.links["A"].flow == pytest.approx(expected, abs=1e-3)


def test_the_default_four_quadrants_follow_the_classic_table():
    """Its landmarks are rounded from the same tests, so this checks the shape between them."""
    _, _, angles, *measured = np.loadtxt(shared("data/suter/radial_89pt_WH_WB.csv"), delimiter=",", skiprows=1).T
    for own, theirs in zip(radial_default(), measured, strict=True):
        assert np.sqrt(np.mean((np.interp(angles, np.linspace(0, 360, 1441), own) - theirs) ** 2)) < 0.06


def test_the_radial_default_warns_for_an_axial_pump():
    axial = PumpCurve(id="C", speed_rpm=980, head=[(2, 5)], efficiency=[(2, 0.8)])
    assert ("radial_default", "A") in codes(run_of(station(axial, 4, 0.25), 2, TRIP))


def pelton(**more):
    return plant(turbine(type="pelton", flow=1, elevation=0, speed_rpm=300, inertia=5000, **more))


REJECT = LoadRejection(element="T", time=0)


@pytest.mark.parametrize("type", ["pelton", "francis", "kaplan"])
def test_a_rejected_unit_starts_at_its_torque_over_its_inertia_and_ends_near_runaway(type):
    head = 30 if type == "kaplan" else 100
    base = plant(turbine(type=type, head=head, flow=5, elevation=0, inertia=2000), gross=head)
    run = run_of(base, 200, REJECT, time_step=0.005)
    speed, steady = run.links["T"].speed_rpm * math.pi / 30, run.steady.links["T"]
    early = run_of(base, 0.002, REJECT).links["T"].speed_rpm * math.pi / 30
    assert (early[-1] - early[0]) / 0.002 == pytest.approx(steady.shaft_power / speed[0] / 2000, rel=0.01)
    low, high = {"pelton": (1.7, 1.95), "francis": (1.5, 2.2), "kaplan": (2, 2.6)}[type]  # ESHA's ranges
    assert low < speed[-1] / speed[0] < high
    change = run.links["T"].flow[-1] / 5 - 1
    assert {"pelton": abs(change) < 1e-6, "francis": abs(change) > 0.01, "kaplan": change > 0.1}[type]


def test_a_deflector_cuts_the_torque_and_leaves_the_flow():
    """Torque falls evenly to nothing in T, so a heavy rotor gains T / (2 Tm)."""
    run = run_of(pelton(flywheel=95_000), 3, REJECT, Deflector(element="T", times=(0, 2), values=(0, 1)))
    starting_time = 1e5 * (10 * math.pi) ** 2 / run.steady.links["T"].shaft_power
    assert run.links["T"].max_speed_rpm / 300 - 1 == pytest.approx(1 / starting_time, rel=0.02)
    assert run.links["T"].flow == pytest.approx(1, rel=1e-6)


def test_a_unit_closes_from_part_opening_to_shut():
    run = run_of(plant(turbine(opening=0.3)), 8, REJECT, Opening(element="T", times=(0, 4), values=(0.3, 0)))
    assert run.links["T"].flow[-1] == 0
    assert run.links["T"].speed_rpm[-1] < run.links["T"].max_speed_rpm


def test_a_governor_settles_on_its_droop_and_keeps_to_its_rate():
    base = pelton(governor=Governor(droop=0.05, closing_time=20))
    run = run_of(base, 200, LoadStep(element="T", time=1, power=400e3))
    unit = run.links["T"]
    assert unit.speed_rpm[-1] / 300 - 1 == pytest.approx(0.05 * (1 - unit.opening[-1]), rel=1e-3)
    assert 0.4 < unit.opening[-1] < 0.55
    assert (np.diff(unit.opening) / np.diff(run.time)).min() == pytest.approx(-1 / 20, rel=1e-3)


def test_a_small_load_step_follows_the_linear_model():
    """Tm dw/dt = κ − D w − load, where the wheel's torque and the load's slopes with speed cancel at the best speed."""
    base = pelton(opening=0.66, governor=Governor(gain=2, integral_time=4, droop=0))
    power = solve(base).links["T"].generator_power
    run = run_of(base, 30, LoadStep(element="T", time=0, power=0.99 * power))
    starting_time = 5000 * (10 * math.pi) ** 2 / run.steady.links["T"].shaft_power

    def slopes(_, y):
        slip, gate, integral = y
        return [(gate / 0.66 + 0.01) / starting_time, (-2 * (slip + integral / 4) - gate) / 0.2, slip]

    expected = solve_ivp(slopes, (0, run.time[-1]), [0, 0, 0], t_eval=run.time, max_step=0.05).y[0]
    assert run.links["T"].max_speed_rpm / 300 - 1 == pytest.approx(expected.max(), rel=0.08)

"""Surges that start from a vented crest, or open one: against statics, the steady state and a rigid column."""

import contextlib
import math
import random

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hydrodesk as hd
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.run import run_once
from tests.core.network.test_crests import series
from tests.core.surge.test_engine import drift
from tests.mains import air_valve, lift_station, vented_network
from tests.rigs import G, codes, design, joint, pipe, tank

AREA = math.pi / 4 * 0.3**2


def ran(main, *events, **more):
    return run_once(main, hd.SurgeCase(id="Case", events=events, **more), Progress())


def test_with_no_event_mains_that_run_part_full_hold_still():
    part_full = 0
    for seed in range(40):
        rng = random.Random(seed)
        elevations = sorted((rng.uniform(0, 36) for _ in range(rng.randint(1, 5))), reverse=rng.random() < 0.7)
        lengths = [rng.choice([3, 40, 300, 900]) + 36 for _ in range(len(elevations) + 1)]
        vented = [z == max(elevations) or rng.random() < 0.4 for z in elevations]
        backwards = [n for n in range(len(lengths)) if rng.random() < 0.3]
        main = series(0, elevations, lengths, rng.uniform(-10, 5), vented, backwards=backwards)
        if rng.random() < 0.3:
            main = main.with_elements(main.link("P").replace(speed_rpm=0))
        if not {"below_vapour_pressure", "subatmospheric"} & {each.code for each in hd.solve(main).findings}:
            run = ran(main, duration=5, time_step=rng.choice([None, 0.05]))
            assert drift(run) < 1e-3, seed
            part_full += any(each.code == "part_full" for each in run.steady.findings)
    assert part_full > 20


def test_with_no_event_random_networks_with_open_vents_hold_still():
    held = 0
    for seed in (1, 159, 252, 312, 317, 358, 427, 493, *range(2, 40)):
        network = vented_network(seed)
        with contextlib.suppress(hd.InputError):
            run = ran(network, duration=1)
            said = {each.code for each in (*run.steady.findings, *run.findings)}
            if "part_full" in said and not said & {"pump_unstable", "column_separation", "subatmospheric"}:
                assert max(np.ptp(each.head) for each in run.nodes.values() if each.max_head is not None) < 1e-3, seed
                held += 1
    assert held > 10


def falling_leg(*leg):
    valve = hd.Valve(id="V", from_node="U", to_node="AV", diameter=0.3, loss_coefficient=10)
    nodes = tank("R", 45, 20), joint("U", 24), air_valve("AV", 24, 0.3, 0.3), tank("Top", 20, 18)
    return design(*nodes, pipe("A", "R", "U", 200, 0.3, wave_speed=1000), valve, *leg)


@pytest.mark.parametrize("backwards", [False, True])
def test_a_falling_leg_drains_past_a_junction_to_the_level_of_its_tank(backwards):
    """It falls 9 m in 100 m, so 4 m of it is 44.4 m long."""
    leg = (
        pipe("B", "AV", "J", 20, 0.3, wave_speed=1000),
        pipe("C", "J", "Top", 780, 0.3, wave_speed=1000, profile=[(80, 15)]),
    )
    main = falling_leg(joint("J", 22.2), *(each.reversed() if backwards else each for each in leg))
    run = ran(main, hd.Opening(element="V", times=(1, 21), values=(1, 0)))
    swings = run.nodes["AV"].gas_volume[run.time > run.time[-1] / 2]
    assert (swings.max() + swings.min()) / 2 == pytest.approx(AREA * 400 / 9, rel=0.04)
    assert run.nodes["J"].head[-1] == pytest.approx(22.2, abs=0.01)
    assert not {"column_separation", "run_too_short", "surge_low_pressure"} & {code for code, _ in codes(run)}


def test_a_draining_leg_follows_a_rigid_column_that_shortens():
    leg = pipe("B", "AV", "Top", 400, 0.3, wave_speed=1000)
    main = falling_leg(leg, tank("Top", 10, -16), tank("R", 25, 20))
    run = ran(main, hd.Opening(element="V", times=(0, 0), values=(1, 0)), duration=200)
    first = run.nodes["AV"].gas_volume[0] / AREA, run.links["B"].flow[0] / AREA

    def slopes(_, state):
        empty, speed = state
        return speed, G * (24 - 0.1 * empty - 10) / (400 - empty) - 0.02 / 0.6 * speed * abs(speed)

    empty = solve_ivp(slopes, (0, run.time[-1]), first, t_eval=run.time, rtol=1e-8).y[0]
    assert first[0] == pytest.approx(run.steady.links["B"].part_full_length)
    assert run.nodes["AV"].gas_volume / AREA == pytest.approx(empty, abs=1.5)


@pytest.mark.parametrize("outlet", [False, True])
def test_a_started_pump_fills_the_leg_and_reaches_its_duty(outlet):
    main = lift_station(vented=True)
    main = main.with_elements(hd.Outlet(id="Manhole", elevation=main.node("Manhole").level)) if outlet else main
    steady = hd.solve(main)
    stopped = main.with_elements(main.link("Pump 1").replace(speed_rpm=0))
    run = ran(stopped, hd.PumpSpeed(element="Pump 1", times=(1, 2), values=(0, 1750)))
    assert "run_too_short" not in {code for code, _ in codes(run)}
    assert run.links["Pump 1"].flow[-1] == pytest.approx(steady.links["Pump 1"].flow, rel=0.005)
    empty = steady.links["Falling leg"].part_full_length * math.pi / 4 * main.link("Falling leg").diameter ** 2
    assert run.nodes["Crest"].gas_volume[-1] == pytest.approx(empty, rel=0.03)


def test_friction_follows_the_flow_that_a_valve_lets_by():
    wall = hd.Colebrook(roughness=1e-5)
    valve = hd.Valve(id="V", from_node="End", to_node="Sink", diameter=0.1, loss_coefficient=5)
    main = design(tank("Lake", 60, 0), joint("End"), tank("Sink", 0), pipe("P", "Lake", "End", 3000, 0.1, wall), valve)
    run = ran(main, hd.Opening(element="V", times=(0, 30), values=(1, 0.05)), duration=400)
    assert run.links["V"].flow[-1] == pytest.approx(
        hd.solve(main.with_elements(valve.replace(opening=0.05))).links["V"].flow, rel=0.002
    )


def test_air_that_reaches_a_fork_is_a_finding():
    legs = pipe("B", "AV", "J", 20, 0.3), pipe("C", "J", "Top", 400, 0.2), pipe("D", "J", "Top", 500, 0.2)
    run = ran(falling_leg(joint("J", 23), *legs), hd.Opening(element="V", times=(1, 21), values=(1, 0)), duration=200)
    assert ("air_not_followed", "AV") in codes(run)
    assert np.isfinite(run.nodes["J"].head).all()

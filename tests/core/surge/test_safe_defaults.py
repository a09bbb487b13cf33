"""The automatic duration, step and starting states, and what a run says that it leaves out."""

import numpy as np
import pytest

import hydrodesk as hd
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge import refining
from hydrodesk.core.surge.run import broken_limits, run_once
from hydrodesk.core.surge.search import search
from hydrodesk.core.surge.sizables import of_all_cases, sizables
from hydrodesk.core.surge.standard import with_standard_cases
from hydrodesk.core.surge.study import study
from hydrodesk.core.surge.traces import path_of
from hydrodesk.core.surge.variants import variants_of
from tests.core.air.test_air_valves import proposed
from tests.core.surge.test_engine import example, line
from tests.mains import UNSURE, departures, extremes_of, random_station, transfer_main
from tests.rigs import SMOOTH, G, codes, design, joint, pipe, sound_station, tank


def once(drawn, **changes):
    return run_once(drawn, drawn.surge_cases[0].replace(**changes), Progress())


def warned(run):
    return {each.code for each in run.findings if each.severity != "note"}


@pytest.mark.parametrize("seed", [5, 8, 17, 23, 28])
def test_the_automatic_run_agrees_with_a_longer_and_a_finer_one(seed):
    gaps, run = departures(random_station(seed))
    assert not UNSURE & warned(run)
    assert max(gaps) < 0.1


def test_a_set_duration_that_ends_with_a_pocket_open_is_too_short():
    station = random_station(24)
    assert ("run_too_short", "AV0") in codes(once(station, duration=60))
    whole = once(station)
    assert whole.nodes["AV0"].gas_volume[whole.time > 60].min() == 0
    assert whole.nodes["AV0"].max_head > once(station, duration=60).nodes["AV0"].max_head + 10


def test_a_size_that_is_called_safe_is_safe_in_a_longer_run_whatever_duration_is_set():
    station = random_station(17)
    station = station.with_elements(station.surge_cases[0].replace(duration=3))
    vessel = next(each for each in sizables(station, station.surge_cases[0]) if each.tank)
    found = search(station, ["Power failure"], vessel, vessel.usual_range, Progress())
    sized = found.answer.design
    assert sized.surge_cases[0].duration is None
    assert broken_limits(once(sized, duration=6 * float(once(sized).time[-1]))) == []
    assert (
        max(each.value for each in found.trials if each.faults and each.value < found.answer.value)
        > 0.97 * found.answer.value
    )


def test_a_slow_governor_is_followed_until_it_settles():
    plant = example("francis")
    step = hd.SurgeCase(id="Step", events=[hd.LoadStep(element="Unit 1", time=1, power=6.12e6)])
    plant = plant.with_elements(step)
    assert not {"governor_hunts", "run_too_short"} & warned(once(plant))
    assert {"governor_hunts", "run_too_short"} & warned(once(plant, duration=60)) == {"run_too_short"}


def branch(times, values):
    """A short branch off a long main, whose draw of 2 m/s stops."""
    flow = 2 * np.pi / 4 * 0.2**2
    stop = hd.DemandChange(element="End", times=times, values=[flow * each for each in values])
    parts = tank("Lake", 100, 0), joint("End", 0, flow), tank("Far", 100, 0), pipe("Long", "Lake", "Far", 10_000, 0.8)
    short = pipe("Short", "Lake", "End", 10, 0.2, SMOOTH, wave_speed=1000)
    return design(*parts, short, hd.SurgeCase(id="Stop", events=[stop], duration=times[-1] + 2))


def test_the_quick_leg_of_a_table_sets_the_step():
    assert once(branch((0, 30, 30.6), (1, 1, 0))).time_step <= 0.6 / 24


@pytest.mark.parametrize("close_up", [False, True])
def test_a_short_pipe_gets_points_where_its_ringing_matters(close_up, monkeypatch):
    """A flow that falls evenly for an odd number of round trips then rings by 2 L V / (g T) each way."""
    monkeypatch.setattr(refining, "_LITTLE_WORK", 0 if close_up else 1e10)
    main = branch((1, 1.5), (1, 0))
    run = once(main, duration=40 if close_up else 3)
    height = 2 * 10 * 2 / (G * 0.5)
    assert (run.nodes["End"].max_head, run.nodes["End"].min_head) == pytest.approx(
        (100 + height, 100 - height), abs=0.1 * height
    )
    assert run.links["Short"].reaches >= 2
    assert ("step_too_coarse", "Short") in codes(once(main, time_step=0.04))


def test_a_doubt_about_the_step_comes_after_the_designs_own_faults():
    main = branch((1, 1.5), (1, 0))
    stop = main.surge_cases[0].replace(time_step=0.04)
    broken = main.link("Long").replace(pressure_rating=90 * 9810)
    in_doubt = main.link("Short").replace(pressure_rating=106 * 9810)
    main = main.with_elements(stop, broken, in_doubt)
    errors = [each.code for each in once(main).findings if each.severity == "error"]
    assert errors == ["surge_high_pressure", "step_too_coarse"]


def test_a_close_up_gives_the_extremes_of_the_whole_run_at_its_step(monkeypatch):
    main = example("air-vessel")
    whole = once(main)
    monkeypatch.setattr(refining, "_LITTLE_WORK", 0)
    joined = once(main)
    assert "The first" in next(each.message for each in joined.findings if each.code == "pipes_lumped")
    assert extremes_of(joined) == pytest.approx(extremes_of(whole), abs=0.02 * whole.size)


def test_limits_hold_between_the_points_of_the_grid_and_in_a_lumped_pipe():
    main = line(time_step=0.25)
    crossing = main.link("P").replace(profile=[(600, 0), (610, -40), (620, 0)], pressure_rating=320 * 9810)
    run = once(main.with_elements(crossing))
    along = run.links["P"].envelope
    assert (along.max_head - along.elevation).max() == pytest.approx(240 + 1000 / G)
    assert ("surge_high_pressure", "P") in codes(run)
    bridge = pipe("Bridge", "Foot", "End", 10, 0.5, SMOOTH, wave_speed=1000, profile=[(5, 103)])
    run = once(main.with_elements(joint("Foot"), main.link("P").replace(to_node="Foot"), bridge))
    assert run.links["Bridge"].reaches == 0
    assert {("surge_low_pressure", "Bridge"), ("column_separation", "Bridge")} & codes(run)


def test_the_same_closing_rate_from_part_load_gives_michauds_rise():
    main = line(12, duration=None)
    found = study(main, None, Progress())
    highest, _ = found.worst()
    assert highest.pressure / 9810 == pytest.approx(200 + 2 * 1000 / (G * 12), rel=0.002)
    assert "from 17 % open" in found.variants[highest.run].title
    assert ("part_load_worse", "V") in codes(hd.surge(main))
    assert "part_load_worse" not in {code for code, _ in codes(hd.surge(line(1)))}


def test_one_envelope_covers_both_ends_of_each_level_and_names_what_governs():
    main = line(duration=None)
    main = main.with_elements(main.node("Lake").replace(low_level=150, high_level=242))
    found = study(main, None, Progress())
    worst = found.section(path_of(found.runs[0]))
    assert worst.section.highest[-1] == pytest.approx(242 + 1.1 * 1000 / G)
    assert worst.section.lowest[-1] == pytest.approx(150 - 0.75**0.5 * 1000 / G)
    assert [found.variants[each[-1]].title for each in (worst.highest, worst.lowest)] == [
        "Shut, Lake high",
        "Shut, Lake low",
    ]
    rated = main.with_elements(main.link("P").replace(pressure_rating=330 * 9810))
    assert next(each for each in hd.surge(rated).findings if each.code == "surge_high_pressure").message.startswith(
        "With Lake high"
    )


def test_aged_pipe_starts_from_its_own_steady_state():
    main = line(duration=2).with_elements(pipe("P", "Lake", "End", 1000, 0.5, hd.Darcy(factor=0.5), wave_speed=1000))
    aged = run_once(main, main.surge_cases[0].replace(events=()), Progress(), aged=True)
    assert aged.links["P"].flow / (np.pi / 16) == pytest.approx((200 / (200 + 1.2 * 1000 / (2 * G))) ** 0.5)


def test_a_power_failure_is_tried_with_all_duty_pumps_and_a_lighter_rotor():
    station = sound_station()
    station = station.with_elements(station.link("2").replace(speed_rpm=0))
    failure = hd.SurgeCase(id="Failure", events=[hd.PumpTrip(element=id) for id in "123"])
    assert [each.label for each in variants_of(station, failure)] == [
        "",
        "all duty pumps running",
        "all duty pumps running, aged pipe",
        "all duty pumps running, half the estimated inertia",
    ]


def test_a_pump_start_is_tried_with_the_other_pumps_off():
    station = sound_station()
    start = hd.SurgeCase(id="Start", events=[hd.PumpSpeed(element="3", times=(1, 2), values=(0, 1500))])
    last = variants_of(station, start)[-1]
    assert (last.label, [each.speed_rpm for each in last.design.pumps]) == ("the other pumps off", [0, 0, 0])


def test_a_sized_closure_holds_the_governor_to_its_rate():
    plant = with_standard_cases(example("pelton"))
    closing, opening = (each for each in of_all_cases(plant) if each.case)
    assert (closing.case, opening.case) == ("Full rejection", "Load acceptance")
    assert closing.set(plant, 90).turbines[0].governor.closing_time == 90


def test_an_air_valves_slam_is_the_jump_at_its_closing_and_a_smaller_orifice_softens_it():
    station = random_station(24)
    run = once(station, duration=185)
    slam = next(each for each in run.findings if each.code == "air_slam")
    shut = np.flatnonzero((run.nodes["AV0"].gas_volume[:-1] > 0) & (run.nodes["AV0"].gas_volume[1:] == 0))[0]
    assert slam.gap == pytest.approx(np.diff(run.nodes["AV0"].head[[shut, shut + 1]])[0], rel=0.15)
    narrow = sizables(station, station.surge_cases[0])[-1].set(station, 60)
    assert once(narrow, duration=600).nodes["AV0"].max_head < run.nodes["AV0"].max_head - slam.gap / 2


def test_a_small_slam_is_named_where_it_takes_a_crest_under_the_lowest_pressure():
    station = with_standard_cases(proposed(transfer_main()).design)
    station = station.with_elements(hd.AirVessel(id="Header", elevation=0, volume=20, gas_volume=8, area=4.4))
    start = next(each for each in station.surge_cases if each.id == "Pump start")
    station = hd.in_scenario(station, start.scenario)
    run = run_once(station, start, Progress(), aged=True)
    assert {("surge_low_pressure", "Rising main 11"), ("air_slam", "AV 11")} <= codes(run)
    narrow = station.with_elements(station.node("AV 11").replace(outflow_diameter=0.016))
    assert not {("surge_low_pressure", "Rising main 11"), ("air_slam", "AV 11")} & codes(
        run_once(narrow, start, Progress(), aged=True)
    )


def test_a_rejection_from_part_load_is_tried_from_full_load_at_the_same_rate():
    plant = example("pelton")
    unit = plant.turbines[0].replace(control="opening", opening=0.5)
    events = hd.LoadRejection(element=unit.id), hd.Opening(element=unit.id, times=(1, 21), values=(0.5, 0))
    full = variants_of(plant.with_elements(unit), hd.SurgeCase(id="Rejection", events=events))[1]
    assert (full.design.link(unit.id).opening, full.case.events[1].times) == (1, (1, 41))


def test_what_is_not_modelled_is_said_where_it_matters():
    assert ("check_valve_slam", "Pump") in codes(once(example("air-vessel")))
    main = line(level=60)
    assert "negative_pressure" in warned(once(main.with_elements(joint("End", 0, 0.001))))
    relief = hd.ReliefValve(id="End", elevation=0, set_pressure=70 * 9810, diameter=0.2)
    assert "relief_too_quick" in warned(once(main.with_elements(relief)))
    assert "pipe_collapse" in warned(
        once(main.with_elements(main.link("P").replace(material="steel", wall_thickness=0.003)))
    )
    small = hd.Tank(id="Lake", level=200, elevation=0, low_level=0, high_level=300, area=0.01)
    assert "level_held" in warned(once(line().with_elements(small)))
    assert not {"negative_pressure", "relief_too_quick", "pipe_collapse", "level_held"} & warned(once(main))

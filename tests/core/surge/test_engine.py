import math
import random
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from hydrodesk import (
    AirValve,
    AirVessel,
    DemandChange,
    InputError,
    Junction,
    NoSolutionError,
    Opening,
    PumpTrip,
    ReliefValve,
    SurgeCase,
    SurgeTank,
    Valve,
    load,
    solve,
    surge,
)
from hydrodesk.core.progress import CancelledError, Progress
from hydrodesk.core.surge.run import run_case, run_once
from hydrodesk.core.surge.search import search
from hydrodesk.core.surge.sizables import sizables
from hydrodesk.core.surge.standard import with_standard_cases
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.units import SI
from tests import validation
from tests.rigs import SMOOTH, G, codes, design, joint, pipe, random_design, tank

EXAMPLES = sorted((Path(__file__).parents[3] / "projects").glob("*.json"))
AT_REST = SurgeCase(id="At rest", duration=20)


def example(name):
    return load(next(path for path in EXAMPLES if name in path.name))


def line(stroke=0.0, level=200, **case):
    """1,000 m at 1,000 m/s and 1 m/s, with no friction."""
    valve = Valve(id="V", from_node="End", to_node="Sink", diameter=0.5, loss_coefficient=2 * G * level)
    shut = Opening(element="V", times=(0, stroke), values=(1, 0))
    parts = (
        tank("Lake", level, 0),
        joint("End"),
        tank("Sink", 0),
        pipe("P", "Lake", "End", 1000, 0.5, SMOOTH, wave_speed=1000),
    )
    return design(*parts, valve, SurgeCase(**{"id": "Shut", "duration": 8, "events": [shut]} | case))


def drift(run):
    spans = [each.max_head - each.min_head for each in run.nodes.values() if each.max_head is not None]
    spans += [(own.max_head - own.min_head).max() for each in run.links.values() if (own := each.envelope)]
    starts = [
        abs(each.head[0] - head)
        for id, each in run.nodes.items()
        if (head := run.steady.nodes[id].head) is not None and id[0] != "O"
    ]
    return max(spans + starts, default=0)


def test_joukowsky():
    run = surge(line())
    assert (run.nodes["End"].max_head, run.nodes["End"].min_head) == pytest.approx((200 + 1000 / G, 200 - 1000 / G))
    assert run.by_hand[1:3] == pytest.approx((1000 / G, 2))


def test_a_slow_closure_follows_allievis_chain():
    run, heads, speeds = surge(line(6)), [200.0], [1.0]
    for opening in (2 / 3, 1 / 3, 0):
        known = 400 - heads[-1] + 1000 / G * speeds[-1]
        heads.append(brentq(lambda h, o=opening, k=known: h + 1000 / G * o * math.sqrt(h / 200) - k, 1, 999))
        speeds.append(opening * math.sqrt(heads[-1] / 200))
    assert np.interp([0, 2, 4, 6], run.time, run.nodes["End"].head) == pytest.approx(heads, rel=1e-3)


def test_a_cavity_grows_for_one_round_trip_and_holds_the_vapour_head():
    run, vapour = surge(line(level=60)), (2339 - 101325) / 9810
    assert run.nodes["End"].min_head == pytest.approx(vapour)
    assert run.nodes["End"].max_cavity_volume == pytest.approx(
        2 * (1 - (60 - vapour) * G / 1000) * math.pi / 16, rel=0.01
    )
    assert ("column_separation", "End") in codes(run)


def test_unsteady_friction_damps_the_later_swings_only():
    plain, damped = (surge(line(duration=40, unsteady_friction=each)).nodes["End"].head for each in (False, True))
    assert damped[:100].max() == pytest.approx(plain[:100].max(), rel=0.005)
    assert np.ptp(damped[-1000:]) < 0.97 * np.ptp(plain[-1000:])


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_with_no_event_an_example_holds_still(path):
    assert drift(run_case(load(path), AT_REST)) < 1e-3


def with_devices(seed):
    base, rng = random_design(seed), random.Random(seed)
    heads, devices = solve(base).nodes, []
    for node in base.nodes:
        if (
            isinstance(node, Junction)
            and not node.demand
            and (head := heads[node.id].head)
            and head > node.elevation + 1
        ):
            kind = rng.choice([SurgeTank, SurgeTank, AirVessel, AirValve, ReliefValve])
            fields = kind.sized(node.elevation, head, 0.1, head)
            form = rng.choice(
                [{}, {"form": "differential", "inflow_k": 50}, {"form": "one_way", "water_level": head - 0.5}]
            )
            devices.append(kind(id=node.id, **fields, **(form if kind is SurgeTank else {})))
    return base.with_elements(*devices)


def test_with_no_event_random_networks_hold_still_and_with_events_they_run():
    kinds, ran = set(), 0
    for seed in range(150):
        try:
            network = with_devices(seed)
            run = run_case(network, AT_REST.replace(duration=3))
        except (InputError, NoSolutionError) as error:
            assert "run stopped" not in str(error), seed
            continue
        if any(each.code in ("pump_unstable", "column_separation") for each in (*run.steady.findings, *run.findings)):
            continue
        assert drift(run) < 1e-3, seed
        events = [PumpTrip(element=each.id, time=0.1) for each in network.pumps if each.open]
        events += [
            Opening(element=k.id, times=(0, 1), values=(k.opening, 1 - k.opening))
            for k in network.links
            if isinstance(k, Valve) and k.open
        ]
        if any(getattr(each, "demand", 0) < 0 for each in network.nodes):
            events = []  # an inflow that is shut in has no bound
        assert run_once(network, AT_REST.replace(duration=5, events=events), Progress()).time[-1] >= 5 - 1e-6
        kinds, ran = kinds | {getattr(each, "form", each.kind) for each in network.nodes}, ran + 1
    assert ran > 80
    assert kinds >= {"open", "differential", "one_way", "air_vessel", "air_valve", "relief_valve"}


def extremes(run):
    """Pressure heads in the pipes that have a grid. A lumped pipe's own ringing is not followed."""
    pipes = [each.envelope for id, each in run.links.items() if each.envelope and id not in ("Suction", "Tailrace")]
    heads = [(each.max_head - each.elevation).max() for each in pipes]
    return np.array([*heads, *(each.max_speed_rpm for each in run.links.values() if each.max_speed_rpm)])


@pytest.mark.parametrize("name", ["air-vessel", "surge-tank"])
def test_halving_the_time_step_moves_peaks_by_under_one_percent(name):
    base = example(name)
    for case in base.surge_cases:
        shown = in_scenario(base, case.scenario)
        run = run_once(shown, case, Progress())
        assert extremes(run_once(shown, case.replace(time_step=run.time_step / 2), Progress())) == pytest.approx(
            extremes(run), rel=0.01
        )


def test_peaks_follow_a_pump_curve_smoothly():
    base = example("air-vessel")
    (curve,) = base.pump_curves
    curves = [
        curve.replace(head=[(flow, head * scale) for flow, head in curve.head]) for scale in (0.98, 0.99, 1, 1.01, 1.02)
    ]
    runs = [run_once(base.with_elements(each), base.surge_cases[0], Progress(), screening=True) for each in curves]
    steps = np.diff([each.nodes["Vessel"].min_head for each in runs])
    assert steps == pytest.approx(steps.mean(), rel=0.1)
    assert abs(steps.sum()) < 1


def test_a_short_pipe_that_hides_nothing_does_not_set_the_time_step_and_is_reported():
    base = line(1)
    spool = pipe("Spool", "Foot", "End", 0.3, 0.5, SMOOTH, wave_speed=1000)
    run = surge(base.with_elements(joint("Foot"), base.link("P").replace(to_node="Foot"), spool))
    assert run.links["Spool"].reaches == 0
    assert ("pipes_lumped", None) in codes(run)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"time_step": 1e-7, "duration": 1e-3}, "“P” alone"),
        ({"time_step": 1e-5, "duration": 1e6}, "Shorten the duration"),
    ],
)
def test_a_run_too_large_is_refused(case, cause):
    base = line(**case)
    with pytest.raises(InputError, match=cause):
        surge(base.with_elements(base.link("P").replace(length=5000)))


def test_a_run_that_goes_wrong_has_no_result():
    with pytest.raises(NoSolutionError, match="no result"):
        surge(line(events=[DemandChange(element="End", times=(0, 1), values=(0, -1e6))]))


def test_a_run_can_be_cancelled():
    base = line()
    with pytest.raises(CancelledError):
        run_case(base, base.surge_cases[0], Progress(cancelled=True))


def test_the_search_finds_the_closure_that_michauds_formula_gives():
    """With 30 m of rise allowed, the closure from part load decides: 30 = 2 L V / (g T). From full load, 5.85 s
    would do."""
    base = line(5, duration=None)
    base = base.replace(surge_limits=base.surge_limits.replace(max_pressure=230 * 9810))
    closing = sizables(base, base.surge_cases[0])[0]
    found = search(base, ["Shut"], closing, (1, 60), Progress())
    assert found.answer.value == pytest.approx(2000 / (30 * G), rel=0.025)
    assert surge(found.answer.design).nodes["End"].max_head <= 230.001
    none = search(base, ["Shut"], closing, (0.5, 3), Progress())
    assert none.answer is None
    assert "Nothing from" in none.worded(SI)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_the_standard_cases_run(path):
    base = load(path)
    base = base if base.surge_cases else with_standard_cases(base)
    for case in base.surge_cases:
        run = run_once(in_scenario(base, case.scenario), case, Progress())
        assert drift(run) > 0.01
        assert "run_too_short" not in {each.code for each in run.findings}


def test_the_first_peak_on_the_adelaide_rig():
    (own, _), (measured, _) = (
        validation.peak(*each, 0, 0.1) for each in (validation.adelaide(), validation.adelaide_record())
    )
    assert own == pytest.approx(measured, abs=validation.ATMOSPHERE)

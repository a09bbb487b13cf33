import math
from pathlib import Path

import numpy as np
import pytest

from hydrodesk import (
    Control,
    ControlValve,
    InputError,
    LeadLag,
    Opening,
    Operation,
    Pattern,
    PumpTrip,
    SurgeCase,
    Tank,
    load,
    simulate,
    solve,
    surge,
)
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.tracking import Tracker
from hydrodesk.core.operation.wet_well import with_wet_well
from hydrodesk.core.station.groups import station_of
from hydrodesk.core.station.wet_well import size_well
from hydrodesk.exchange.epanet.reading import from_inp
from hydrodesk.model.edits import arranging
from hydrodesk.model.edits.naming import rename
from hydrodesk.model.elements import Ref
from tests.networks import random_network
from tests.rigs import PARABOLA, G, codes, design, joint, loss, pump, shared, tank


def well(inflow=0.04, pumps="A", stages=((1.01, 1.0),), hours=2, alternate=True, **more):
    """Shallow and wide, so that each pump gives a steady 0.1 m³/s: 10 m³ lie between start and stop."""
    basin = Tank(
        **{
            "id": "Well",
            "level": 1.0,
            "elevation": 0,
            "low_level": 0.5,
            "high_level": 2,
            "area": 1000,
            "inflow": inflow,
        }
        | more
    )
    machines = [pump(id, "Well", "Top", motor_efficiency=0.9, speed_rpm=0) for id in pumps]
    group = LeadLag(tank="Well", pumps=tuple(pumps), stages=stages, alternate=alternate)
    return design(PARABOLA, basin, tank("Top", 31.005), *machines).replace(
        lead_lag=[group], operation=Operation(duration=3600 * hours)
    )


def starts(run, id):
    return run.time[1:][np.diff(run.is_on(id)) > 0]


def balanced(run):
    volumes = run.volumes
    return volumes.drawn + volumes.overflow + volumes.stored == pytest.approx(volumes.supplied, rel=1e-6, abs=1e-6)


def test_a_wet_well_cycles_as_the_closed_form_says():
    run = simulate(well())
    cycle = 10 / 0.04 + 10 / (0.1 - 0.04)
    assert np.diff(starts(run, "A")) == pytest.approx(cycle, rel=1e-3)
    totals = run.pumps["A"]
    assert (totals.starts, totals.most_starts_in_an_hour) == (17, 9)
    assert totals.energy_kwh == pytest.approx(totals.volume * 1000 * G * 30 / (0.8 * 0.9) / 3.6e6, rel=1e-3)
    assert totals.run_hours == pytest.approx(totals.volume / 0.1 / 3600, rel=1e-3)
    assert balanced(run)


@pytest.mark.parametrize(("alternate", "counts"), [(True, [9, 8]), (False, [17, 0])])
def test_pumps_take_turns(alternate, counts):
    assert [each.starts for each in simulate(well(pumps="AB", alternate=alternate)).pumps.values()] == counts


def test_the_lag_pump_joins_in_when_the_lead_cannot_keep_up():
    run = simulate(well(0.15, "AB", ((1.01, 1.0), (1.02, 1.01))))
    assert (run.is_on("A") + run.is_on("B")).max() == 2
    assert run.tanks["Well"].max_level == pytest.approx(1.02)


def test_what_the_pump_cannot_take_spills():
    run = simulate(well(0.3, high_level=1.02))
    assert run.tanks["Well"].overflow == pytest.approx(0.3 * 7200 - run.pumps["A"].volume - 20)
    assert ("tank_overflow", "Well") in codes(run)
    assert balanced(run)


def test_a_tariff_weighs_each_hour():
    base = well(0.3).with_elements(Pattern(id="Price", factors=(1, 3)))
    base = base.replace(lead_lag=(), operation=base.operation.replace(tariff="Price")).with_elements(
        base.link("A").replace(speed_rpm=None)
    )
    totals = simulate(base.with_elements(base.node("Well").replace(inflow=0.1))).pumps["A"]
    assert totals.cost == pytest.approx(totals.energy_kwh * 0.15 * 2)


def tower(**more):
    basin = Tank(**{"id": "T", "level": 12, "elevation": 10, "low_level": 10, "high_level": 14, "area": 18} | more)
    return design(basin, joint("Town", 0, 0.01), loss("K", "T", "Town", 1)).replace(operation=Operation(duration=7200))


@pytest.mark.parametrize(("volumes", "held"), [((), 36), (((0, 0), (1, 5), (4, 50)), 20)])
def test_an_empty_tank_supplies_nothing(volumes, held):
    run = simulate(tower(volumes=volumes))
    assert run.time[np.argmax(run.flow("K") == 0)] == pytest.approx(held / 0.01)
    assert (run.volumes.drawn, run.volumes.unmet) == pytest.approx((held, 72 - held))
    assert codes(run) >= {("tank_drained", "T"), ("isolated", "Town")}
    assert run.to_dict()["nodes"]["Town"]["head"][-1] is None


def test_a_pump_restarts_at_its_own_speed_and_by_the_clock():
    controls = [
        Control(link="A", action=action, when="clock", time=3600 * hour)
        for action, hour in (("close", 23), ("open", 1))
    ]
    base = design(PARABOLA, tank("Sump", 0), tank("Top", 10), pump("A", "Sump", "Top", speed_rpm=1200))
    run = simulate(
        base.replace(controls=controls, operation=Operation(duration=2 * 86400, time_step=3600, start_clock=12 * 3600))
    )
    assert (starts(run, "A") / 3600).tolist() == [13, 37]
    assert set(run.links["A"].speed_rpm) == {0, 1200}


def test_a_run_too_long_is_refused():
    with pytest.raises(InputError, match="Shorten the duration"):
        simulate(well(hours=1e5))


def test_controls_and_groups_follow_renaming_and_deleting():
    base = well(pumps="AB").replace(controls=[Control(link="A", action="close", when="below", node="Well", level=0.6)])
    renamed = rename(rename(base, Ref("node", "Well"), "Sump"), Ref("link", "A"), "Lead")
    assert (renamed.controls[0].refs, renamed.lead_lag[0].pumps) == (
        [("link", "Lead"), ("node", "Sump")],
        ("Lead", "B"),
    )
    left = arranging.delete(renamed, [Ref("link", "Lead")])
    assert (left.controls, left.lead_lag[0].pumps) == ((), ("B",))


@pytest.mark.parametrize(
    ("fields", "flow"),
    [
        ({"type": "prv", "pressure": 9810 * 20}, 0.1),
        ({"type": "prv", "pressure": 9810 * 40}, math.sqrt(0.02)),
        ({"type": "prv", "pressure": 9810 * 5}, 0),
        ({"type": "psv", "pressure": 9810 * 45}, math.sqrt(0.005)),
        ({"type": "fcv", "set_flow": 0.03}, 0.03),
        ({"type": "pbv", "pressure": 9810 * 20}, 0.1),
        ({"type": "gpv", "losses": [(0, 0), (0.05, 10)]}, 0.1),
    ],
)
def test_a_control_valve_between_two_resistances(fields, flow):
    valve = ControlValve(id="V", from_node="A", to_node="B", diameter=0.2, **fields)
    line = design(
        tank("High", 50),
        joint("A"),
        joint("B"),
        tank("Low", 10),
        loss("In", "High", "A", 1000),
        loss("Out", "B", "Low", 1000),
        valve,
    )
    assert solve(line).links["V"].flow == pytest.approx(flow, abs=1e-7)


def test_a_flow_valve_that_demand_overrides_says_so():
    valve = ControlValve(id="V", from_node="R", to_node="A", diameter=0.2, type="fcv", set_flow=0.01)
    assert ("valve_cannot_hold", "V") in codes(solve(design(tank("R", 50), joint("A", 0, 0.02), valve)))


@pytest.mark.parametrize("seed", range(4))
def test_a_skeleton_gives_the_same_state_and_a_surge_holds_still(seed):
    network = from_inp(random_network(seed, "GPM", "H-W").encode())
    whole, reduced = (
        Tracker(each := Network(network), skeleton=skeleton).balance(0, each.fixed_head[each.tank_nodes])
        for skeleton in (False, True)
    )
    assert reduced.head == pytest.approx(whole.head, abs=1e-5)
    assert reduced.flow == pytest.approx(whole.flow, abs=1e-7)
    run = surge(network.with_elements(SurgeCase(id="Still", duration=5)))
    assert max(each.max_head - each.min_head for each in run.nodes.values()) < 1e-3


@pytest.mark.parametrize(
    "event", [Opening(element="VALVE-179", times=(1, 2), values=(1, 0)), PumpTrip(element="PUMP-170", time=1)]
)
def test_tnet3_runs_a_valve_closure_and_a_pump_trip(event):
    run = surge(
        load(shared("data/networks/Tnet3.inp")).with_elements(SurgeCase(id="Case", duration=20, events=[event]))
    )
    before, own = run.time < 1, run.links[event.element]
    assert max(np.ptp(each.head[before]) for each in run.nodes.values()) < 1e-3
    assert abs(own.flow[-1]) < 0.9 * own.flow[0]
    assert max(each.max_head - each.min_head for each in run.nodes.values()) > 10


def test_a_resized_wet_well_takes_its_new_area_and_top():
    design = load(Path(__file__).parents[3] / "projects" / "sewage-lift-station.json")
    design = with_wet_well(design, station_of(design, []))
    design = design.replace(wet_well=design.wet_well.replace(area=design.wet_well.area / 3))
    assert "well_differs" in {each.code for each in size_well(design, station_of(design, [])).findings}
    run = simulate(design := with_wet_well(design, station_of(design, [])))
    assert design.node(design.lead_lag[0].tank).area == design.wet_well.area
    assert run.volumes.overflow == 0

"""Sizing and choosing, against closed forms on a station whose curves are parabolas."""

import math
import random

import numpy as np
import pytest

from hydrodesk import Darcy, Duty, Economics, InputError, WetWell, check, solve
from hydrodesk.core import costs
from hydrodesk.core.station.chart import station_chart
from hydrodesk.core.station.energy import compare_controls
from hydrodesk.core.station.groups import station_of
from hydrodesk.core.station.guided import new_station
from hydrodesk.core.station.installing import install
from hydrodesk.core.station.main_sizing import size_main
from hydrodesk.core.station.pipe_rules import submergence
from hydrodesk.core.station.selection import rank
from hydrodesk.core.station.tuning import delivered
from hydrodesk.core.station.wet_well import cycle_volume, size_well
from hydrodesk.model.station import StationBrief
from tests.rigs import DUTY_CURVE, PARABOLA, sound_station, station

ONE, TWO = (12 / 1100) ** 0.5, 2 * (12 / 1400) ** 0.5


def test_published_examples():
    assert submergence(0.2, 0.4, 9.81) == pytest.approx(1.14, abs=0.005)
    assert cycle_volume(0.1, 10) == pytest.approx(9)
    assert costs.present_value(1000, Economics(energy_price=1, years=20, discount_rate=0.05)) == pytest.approx(12462.2)


def test_the_chart_has_each_number_of_pumps_and_the_band():
    design = sound_station()
    design = design.with_elements(design.node("Top").replace(low_level=27, high_level=30))
    chart = station_chart(design, station_of(design))
    assert [each.duty[0] for each in chart.stages] == pytest.approx([ONE, TWO], rel=2e-3)
    flows, least, most = chart.band
    assert np.r_[least, most] == pytest.approx(np.r_[27 + 100 * flows**2, 30 + 100 * flows**2], rel=1e-4)
    both = chart.stages[1].pumps
    assert both.value == pytest.approx(40 - 250 * both.flow**2, rel=0.01)


def test_the_wells_levels_keep_to_the_starts_that_are_allowed():
    design = sound_station().replace(wet_well=WetWell(area=10, starts_per_hour=6, least_inflow=0.005))
    well = size_well(design, station_of(design))
    lead, lag = well.steps
    volume = 10 * (lead.start - lead.stop)
    assert min(volume / inflow + volume / (ONE - inflow) for inflow in np.linspace(0.01, 0.1, 99)) == pytest.approx(
        600, rel=3e-3
    )
    assert lag.volume == pytest.approx(150 * (TWO - ONE), rel=3e-3)
    assert well.retention == pytest.approx(10 * (lead.start / 2 + 2.15) / 0.005)
    assert [each.code for each in well.findings] == ["long_retention"]


def test_energy_by_three_kinds_of_control():
    """The pump gives 100 L/s at 30 m and 80 %. Half of that is wanted, all year."""
    economics = Economics(duty_profile=[(0.5, 1)], drive_efficiency=1)
    design = station(PARABOLA, motor_efficiency=1).replace(economics=economics)
    throttled, switched, slowed = (each.kwh_per_m3 for each in compare_controls(design, station_of(design)).controls)
    share = 0.5 / math.sqrt(25 / 40)
    heads_over_efficiency = (37.5 / 0.6, 30 / 0.8, 22.5 / (0.8 * share * (2 - share)))
    assert (throttled, switched, slowed) == pytest.approx([9810 * x / 3.6e6 for x in heads_over_efficiency], rel=1e-3)


def test_the_cheapest_main_against_a_calculation_by_hand():
    design = sound_station().replace(duty=Duty(design_flow=0.18, duty_pumps=2, ageing=0))
    main = design.link("Main").replace(material="ductile_iron", friction=Darcy(factor=0.02))
    design = design.with_elements(main)
    sizing = size_main(design, station_of(design), main)

    def total(bore):
        head = 28 + 100 * 0.18**2 + 8 * 0.02 * 1000 * 0.18**2 / (9.81 * math.pi**2 * bore**5)
        kwh = 9.81 * 0.18 * 0.525 * head / sizing.efficiency * 8766
        return 1000 * 250 * (bore / 0.3) ** 1.3 + 12.4622 * 0.15 * kwh

    bores = [each.size.diameter for each in sizing.options]
    assert [each.total for each in sizing.options] == pytest.approx([total(bore) for bore in bores], rel=1e-4)
    assert sizing.best.size.diameter == min(bores, key=total)


def test_selection_ranks_and_gives_its_reasons():
    def variant(id, flow=1, head=1, npsh=1, efficiency=1):
        factors = {"head": head, "efficiency": efficiency, "npsh_required": npsh}
        series = {name: [(x * flow, y * by) for x, y in DUTY_CURVE.series(name)] for name, by in factors.items()}
        return DUTY_CURVE.replace(id=id, impeller_diameter=0.35, **series)

    library = [
        variant("Poor", head=1.1, efficiency=0.8),
        variant("Good", head=1.1),
        variant("Weak", head=0.9),
        variant("Tiny", flow=0.3),
        variant("Huge", flow=2.5),
        variant("Thirsty", npsh=4),
    ]
    design = sound_station()
    found = rank(design, station_of(design), 0.18, [2], library, generic=False)
    assert (found[0].name, found[0].method, found[0].demand.head) == ("Good", "trim", pytest.approx(31.24))
    reasons = {each.name: each.reason.message for each in found if each.reason}
    for name, words in {"Weak": "little head", "Tiny": "small", "Huge": "of its best flow", "Thirsty": "NPSH"}.items():
        assert words in reasons[name]
    for choice in (each for each in found if not each.reason):
        result = solve(install(design, station_of(design), choice)).links["1"]
        assert 0.09 <= result.flow < 0.091
        assert result.efficiency == pytest.approx(choice.efficiency, rel=0.01)


@pytest.mark.parametrize("count", [2, 3])
def test_selection_and_the_energy_study_agree(count):
    design = new_station(StationBrief())
    choice = next(each for each in rank(design, station_of(design), 0.12, [count], []) if each.method == "trim")
    chosen = install(design, station_of(design), choice)
    assert choice.yearly_kwh == pytest.approx(
        compare_controls(chosen, station_of(chosen)).controls[1].yearly_kwh, rel=0.015
    )


def test_choosing_more_pumps_draws_their_branches():
    design = new_station(StationBrief())
    chosen = install(design, station_of(design), rank(design, station_of(design), 0.12, [3], [])[0])
    assert [solve(chosen).links[pump.id].flow > 0.04 for pump in chosen.pumps] == [True, True, True, False]
    assert len(chosen.links) == len(design.links) + 5


@pytest.mark.parametrize("seed", range(8))
def test_a_guided_station_delivers_its_flow(seed):
    rng = random.Random(seed)
    brief = StationBrief(
        flow=10 ** rng.uniform(-1.7, 0),
        sump_level=(sump := rng.uniform(-5, 300)),
        delivery_level=sump + rng.uniform(5, 120),
        length=rng.uniform(150, 5000),
        duty_pumps=rng.randint(1, 3),
        frequency=rng.choice([50, 60]),
        material=rng.choice(["ductile_iron", "pe", "steel"]),
    )
    design = new_station(brief)
    assert 1 <= delivered(design, station_of(design), brief.duty_pumps, hardest=True) / brief.flow < 1.05
    assert not [each for each in check(design) if each.severity == "error"]


def test_a_route_shorter_than_its_lift_is_refused():
    with pytest.raises(InputError, match="shorter than the difference in level"):
        new_station(StationBrief(length=2))

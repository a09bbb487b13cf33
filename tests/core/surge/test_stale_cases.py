"""Cases and limits, once the design has moved on from them."""

import hydrodesk as hd
from hydrodesk.core.plant.guided import new_plant
from hydrodesk.core.plant.installing import install, size_for
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.search import search
from hydrodesk.core.surge.sizables import sizables
from hydrodesk.core.surge.standard import differing_cases, with_standard_cases
from hydrodesk.model.plant import PlantBrief, SizingBrief
from tests.core.surge.test_engine import example


def raised(design, case=None):
    return {each.code for each in hd.surge(design, case).findings if each.severity != "note"}


def test_a_stricter_lowest_pressure_still_warns():
    design = example("air-vessel")  # its main ends 39 kPa under the tank's level
    assert "surge_low_pressure" in raised(design.replace(surge_limits=hd.SurgeLimits(min_pressure=100e3)))


def test_a_start_that_was_written_for_a_slower_pump_is_pointed_out():
    design = example("air-vessel")
    assert "start_speed" in raised(design.with_elements(design.pump_curves[0].replace(speed_rpm=2950)), "Pump start")


def test_a_new_unit_is_missed_by_the_rejection_until_the_standard_cases_add_it():
    design, brief = with_standard_cases(new_plant(PlantBrief(units=2))), SizingBrief(flow=10, units=3)
    design = install(design, brief, size_for(design, brief).candidates[0])
    assert "units_run_on" in raised(design)
    assert "units_run_on" not in raised(with_standard_cases(design))


def test_a_case_that_has_lost_its_events_warns_and_is_made_again():
    design = example("air-vessel")
    design = design.with_elements(design.surge_cases[0].replace(events=(), duration=1))
    assert "no_event" in raised(design)
    assert with_standard_cases(design).surge_cases[0].events


def test_cases_are_made_again_for_another_type_of_unit():
    design = with_standard_cases(new_plant(PlantBrief(flow=1.2, headwater=550, penstock_length=900, units=1)))
    assert (design.turbines[0].type, differing_cases(design)) == ("francis", [])
    brief = SizingBrief(flow=1.2, type="pelton")
    design = install(design, brief, size_for(design, brief).candidates[0])
    design = with_standard_cases(design, differing_cases(design))
    assert "deflector" in {each.kind for each in design.surge_cases[0].events}
    assert "underspeed" not in raised(design, "Load step")


def test_a_penstock_is_held_to_what_its_wall_bears():
    design = new_plant(
        PlantBrief(flow=2, headwater=1270, tailwater=850, tunnel_length=0, penstock_length=1500, units=1)
    )
    slam = hd.Opening(element="Unit 1", times=(0, 1), values=(1, 0))  # Joukowsky's rise is about the whole head
    assert "surge_high_pressure" in raised(design.with_elements(hd.SurgeCase(id="Slam", events=[slam], duration=8)))


def test_a_sized_vessel_is_safe_at_the_sumps_highest_level_too():
    design = example("air-vessel")
    design = design.with_elements(design.node("Sump").replace(high_level=108))
    vessel = next(each for each in sizables(design, design.surge_cases[0]) if each.tank)
    sized = search(design, ["Power failure"], vessel, (1, 8), Progress()).answer.design
    assert raised(sized.with_elements(sized.node("Sump").replace(level=108))) == {"check_valve_slam"}

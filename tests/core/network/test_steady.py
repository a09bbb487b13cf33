import json
import math

import pytest

from hydrodesk import Design, Fanning, Fitting, NoSolutionError, Outlet, Valve, solve
from hydrodesk.core.network.profile import find_path, main_ends, profile_along
from hydrodesk.model.plain import from_plain
from tests.rigs import G, check_valve, codes, design, joint, loss, pipe, shared, station, tank


def test_textbook_pipes_in_series():
    line = design(
        tank("A", 12), joint("J1"), joint("J2"), tank("B", 0),
        pipe("P1", "A", "J1", 300, 0.3, Fanning(factor=0.005), minor_loss=0.5),
        pipe("P2", "J1", "J2", 170, 0.2, Fanning(factor=0.0052), minor_loss=1.0625),
        pipe("P3", "J2", "B", 210, 0.4, Fanning(factor=0.0048), minor_loss=1),
    )  # fmt: skip
    assert solve(line).links["P2"].flow == pytest.approx(0.09945, rel=1e-3)


def test_resistances_in_parallel():
    result = solve(design(tank("A", 10), tank("B", 0), loss("1", "A", "B", 40), loss("2", "A", "B", 110)))
    assert result.links["1"].flow + result.links["2"].flow == pytest.approx(math.sqrt(10 / 15.57), rel=1e-3)


def test_a_valve_discharges_as_torricelli_says():
    valve = Valve(id="V", from_node="A", to_node="O", diameter=0.1, loss_coefficient=0.75, opening=0.5)
    result = solve(design(tank("A", 10, 0), Outlet(id="O", elevation=2), valve))
    assert result.links["V"].velocity == pytest.approx(math.sqrt(2 * G * 8 / (1 + 3)))
    assert result.nodes["O"].head == pytest.approx(4)
    assert result.links["V"].head_loss == pytest.approx(6)


def test_an_outlet_above_the_water_is_dry_and_takes_nothing_back():
    result = solve(design(tank("A", 10, 0), Outlet(id="O", elevation=30), pipe("P", "A", "O")))
    assert (result.links["P"].flow, result.nodes["O"].head) == (0, 30)
    assert codes(result) == {("outlet_dry", "O")}


def test_a_check_valve_passes_one_way_only():
    def flow(level):
        return (
            solve(
                design(
                    tank("A", level), joint("J"), tank("B", 10), check_valve("C", "A", "J"), loss("R", "J", "B", 100)
                )
            )
            .links["C"]
            .flow
        )

    assert (flow(14), flow(6)) == (pytest.approx(0.2), 0)


def test_a_demand_behind_a_backward_check_valve_is_reported_not_solved():
    result = solve(design(tank("A", 10), joint("J", demand=0.01), check_valve("C", "J", "A")))
    assert result.nodes["J"].head is None
    assert [(f.code, f.severity) for f in result.findings] == [("isolated", "error")]


def test_still_water_is_exactly_still_at_any_altitude():
    loop = [pipe("1", "A", "J"), pipe("2", "J", "B", 0.5, 2), pipe("3", "J", "K"), pipe("4", "K", "J")]
    result = solve(design(tank("A", 3210.1), tank("B", 3210.1), joint("J", 3200), joint("K", 3200), *loop))
    assert [link.flow for link in result.links.values()] == [0] * 4


def test_half_drawn_designs_solve_and_say_what_is_missing():
    assert solve(Design()).findings == ()
    assert codes(solve(design(joint("J"), joint("K"), pipe("P", "J", "K")))) >= {
        ("no_reservoir", None),
        ("isolated", "J"),
    }
    assert codes(solve(design(tank("A", 1)))) == {("unconnected", "A")}
    assert ("pipe_above_water", "A") in codes(solve(design(tank("A", 1, 3), tank("B", 0), pipe("P", "A", "B"))))


def test_two_levels_joined_without_loss_have_no_solution():
    with pytest.raises(NoSolutionError, match="Nothing limits the flow through “R”"):
        solve(design(tank("A", 1), tank("B", 0), loss("R", "A", "B", 0)))


@pytest.mark.parametrize(("summit", "code"), [(12, None), (13, "air_release"), (15.3, "below_vapour_pressure")])
def test_a_high_point_of_a_profile_is_checked(summit, code):
    # V²/2g = 10 / 100 m, so the hydraulic line is at 4.9 m halfway; air gives 10.33 m and vapour 0.24 m.
    line = pipe("P", "A", "B", 1000, 0.2, ground=[(0, 9), (500, summit + 1), (1000, 0)], burial_depth=1)
    expected = {(each, "P") for each in ("subatmospheric", code) if each}
    assert codes(solve(design(tank("A", 10, 8), tank("B", 0, -1), line))) == expected


def test_entrance_and_exit_losses_lie_at_the_ends():
    line = pipe("P", "A", "B", 85, 0.2, fittings=[Fitting(name="entrance_square"), Fitting(name="exit")])
    result = solve(design(tank("A", 10, 0), tank("B", 0, -3), line)).links["P"]
    assert result.velocity == pytest.approx(math.sqrt(2 * G))
    assert (result.start_pressure, result.end_pressure) == pytest.approx((8.5 * 1000 * G, 3 * 1000 * G))


def test_the_profile_follows_the_water_whichever_way_pipes_are_drawn():
    hill = pipe("Q", "B", "J", 150, 0.2, profile=[(50, 7)])
    line = design(tank("B", 0, -1), tank("A", 10, 5), joint("J", 2), pipe("P", "A", "J", 50), hill)
    solution = solve(line)
    assert main_ends(line, solution) == ("A", "B")
    profile = profile_along(line, solution, find_path(line, solution, ["A", "B"]))
    assert profile.distance.tolist() == [0, 0, 50, 50, 150, 200, 200]
    assert profile.pipe.tolist() == [5, 5, 2, 2, 7, -1, -1]
    assert profile.energy == pytest.approx([10, 10, 7.5, 7.5, 2.5, 0, 0])
    assert (profile.energy - profile.hydraulic)[1:-1] == pytest.approx(0.5)


def test_findings_are_worded_in_the_users_units_and_names_stay_text():
    from hydrodesk.model.edits.naming import rename
    from hydrodesk.model.units import Units

    weak = station(lift=50)
    (finding, *_) = solve(rename(weak, weak.link("A").ref, "{lift}")).findings
    assert finding.worded(Units("US")).startswith("“{lift}” makes 131.23 ft at no flow, but must lift 164.04 ft.")


def test_the_reference_cases_hold():
    for path in sorted(shared("cases").glob("steady-*.json")):
        case = json.loads(path.read_text(encoding="utf-8"))
        if "exit" in case["expect"][0]:
            continue
        solution = solve(from_plain(case["design"]))
        for wanted in case["expect"]:
            if "finding" in wanted:
                assert (wanted["finding"], wanted["element"]) in codes(solution), path.name
            elif "value" in wanted:
                group, id, key = wanted["at"].split(".")
                near = pytest.approx(wanted["value"], rel=wanted.get("within", 0), abs=wanted.get("plus_minus", 0))
                assert solution.to_dict()[group][id][key] == near, path.name

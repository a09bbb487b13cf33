import pytest

from hydrodesk import Design, Fitting, HazenWilliams, InputError, Junction, Outlet, Pipe, Pump, Reservoir, Valve, solve
from hydrodesk.core.layout import laid_out
from hydrodesk.model import catalogue
from hydrodesk.model.edits import arranging, building, copying, naming, splitting
from hydrodesk.model.edits.values import set_field
from hydrodesk.model.elements import Ref
from hydrodesk.model.fields import fields_of
from hydrodesk.model.units import Units
from tests.rigs import design, pipe, random_design, station, tank


def typed(drawn, id, name, text, units=None):
    link, units = drawn.link(id), units or Units()
    field = next(field for field in fields_of(link) if field.name == name)
    return set_field(drawn, [link.ref], field, field.read(text, link, drawn, units), units).design


def two_tanks(**fields):
    return design(tank("A", 30, 20), tank("B", 0, -2), pipe("P", "A", "B", 900, **fields))


def test_a_first_sketch_pumps_water_with_no_warning():
    drawn = building.add_node(Design(), Reservoir, (0, 0)).design
    drawn = building.add_node(drawn, Reservoir, (400, 0)).design
    drawn = building.add_link(drawn, Pipe, "Reservoir 1", "Reservoir 2").design
    drawn = splitting.insert_link(drawn, splitting.Cut("Pipe 1", 0, 0.5), Pump, (160, 0), (240, 0)).design
    solution = solve(drawn)
    assert 0.5 < solution.links["Pipe 2"].velocity < 3
    assert {finding.severity for finding in solution.findings} == {"note"}


@pytest.mark.parametrize("route", [{}, {"profile": [(100, 22), (600, 3)]}, {"ground": [(0, 21), (200, 25), (900, 0)]}])
@pytest.mark.parametrize("share", [0.1, 0.4, 0.9])
def test_cutting_a_pipe_changes_neither_flow_nor_route(route, share):
    fittings = [Fitting(name=name) for name in ("entrance_square", "elbow_90", "exit")]
    whole = two_tanks(fittings=fittings, minor_loss=2, **route)
    cut, (joint,) = splitting.insert_junction(whole, splitting.Cut("P", 0, share), (0, 0))
    assert solve(cut).links["P"].flow == pytest.approx(solve(whole).links["P"].flow)
    first, second = cut.links
    height = cut.get(joint).elevation
    line = first.centre_line(20, height) + [(first.length + x, z) for x, z in second.centre_line(height, -2)]
    assert set(whole.link("P").centre_line(20, -2)) <= set(line)


def test_material_and_size_fill_the_pipe_in_and_a_typed_bore_clears_the_size():
    drawn = typed(two_tanks(friction=HazenWilliams(c=100)), "P", "material", "polyethylene (pe)")
    drawn = typed(drawn, "P", "size", "OD 250 SDR17 PN10")
    assert (drawn.link("P").diameter, drawn.link("P").pressure_rating, drawn.link("P").friction.c) == (0.2204, 1e6, 150)
    assert typed(drawn, "P", "diameter", "8 in").link("P").size is None


def test_standard_sizes_match_their_tables():
    assert catalogue.sizes("steel")["6 in Sch 40"].diameter == pytest.approx(6.065 * 0.0254, abs=1e-4)
    assert catalogue.sizes("pvc")["8 in C900 DR18"].diameter == pytest.approx(8.04 * 0.0254, abs=5e-4)
    assert catalogue.sizes("ductile_iron")["DN 300 C40"].diameter == pytest.approx(0.326 - 2 * (0.0062 + 0.004))
    for material in ("pe", "pvc"):
        for name, size in catalogue.sizes(material).items():
            if name.startswith("OD"):
                _, outside, ratio, _ = name.split()
                assert float(outside) / size.wall_thickness / 1e3 == pytest.approx(float(ratio[3:]), rel=0.04)


def test_a_limit_is_stated_in_the_users_units():
    with pytest.raises(InputError, match=r"Must be at least 0\.003937 in"):
        typed(two_tanks(), "P", "diameter", "-3", Units("US"))


def test_references_follow_a_rename():
    renamed = naming.rename(naming.rename(station(), Ref("node", "Out"), "Header"), Ref("curve", "C"), "KSB")
    assert (renamed.link("A").to_node, renamed.link("Main").from_node, renamed.link("A").curve) == (
        "Header",
        "Header",
        "KSB",
    )
    with pytest.raises(InputError, match="already a reservoir named “Top”"):
        naming.rename(renamed, Ref("node", "Header"), "Top")


def test_a_pasted_copy_solves_as_the_original_and_shares_its_curve():
    drawn = laid_out(station())
    doubled, refs = copying.paste(drawn, copying.extract(drawn, [each.ref for each in drawn.drawn()]), (0, 200))
    assert (len(refs), len(doubled.pump_curves)) == (5, 1)
    assert solve(doubled).links["A 2"].flow == pytest.approx(0.1)
    assert arranging.delete(doubled, refs) == drawn


def test_a_curve_in_use_is_not_deleted_and_an_outlet_takes_one_link():
    with pytest.raises(InputError, match="“A” uses “C”"):
        arranging.delete(station(), [Ref("curve", "C")])
    drawn = building.add_link(two_tanks().with_elements(Outlet(id="O", elevation=0)), Valve, "A", "O").design
    with pytest.raises(ValueError, match="takes only one link"):
        building.add_link(drawn, Pipe, "B", "O")


def test_layout_gives_every_node_its_own_place_and_keeps_those_that_have_one():
    for seed in range(20):
        drawn = laid_out(random_design(seed).with_elements(Junction(id="Fixed", elevation=0, position=(0, 0))))
        assert len({node.position for node in drawn.nodes}) == len(drawn.nodes)
        assert drawn.node("Fixed").position == (0, 0)

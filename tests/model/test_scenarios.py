import pytest

from hydrodesk import InputError, Override, Scenario, in_scenario, load, save
from hydrodesk.model.edits import arranging, naming, scenarios, splitting
from hydrodesk.model.elements import Ref
from tests.rigs import design, pipe, tank

PIPE = Ref("link", "P")


def edited_in(base, edit):
    shown = in_scenario(base, "S")
    return scenarios.absorb(base, "S", shown, edit(shown))


@pytest.fixture
def base():
    main = pipe("P", "A", "B", material="ductile_iron").edited("size", "DN 200 C40")
    base = scenarios.add_scenario(design(tank("A", 10), tank("B", 0), main), "S")
    base = edited_in(base, lambda d: d.with_elements(d.link("P").edited("size", "DN 300 C40")))
    return edited_in(base, lambda d: d.replace(site=d.site.replace(altitude=900)))


def test_a_scenario_follows_the_base_in_all_that_it_does_not_set(base):
    later = base.with_elements(base.link("P").replace(length=250)).replace(site=base.site.replace(gravity=9.8))
    shown = in_scenario(later, "S")
    assert (shown.link("P").length, shown.link("P").size, later.link("P").size) == (250, "DN 300 C40", "DN 200 C40")
    assert (shown.site.gravity, shown.site.altitude, later.site.altitude) == (9.8, 900, 0)


def test_reverting_takes_the_dependent_fields_back(base):
    reverted = scenarios.revert(scenarios.revert(base, "S", [PIPE], "size"), "S", [None], "site.altitude")
    assert reverted.scenarios == (Scenario(id="S"),)


def test_overrides_follow_a_rename_a_split_and_a_deletion(base):
    assert in_scenario(naming.rename(base, PIPE, "Main"), "S").link("Main").size == "DN 300 C40"
    split = splitting.insert_junction(base, splitting.Cut("P", 0, 0.5), (0, 0)).design
    assert [link.size for link in in_scenario(split, "S").links] == ["DN 300 C40"] * 2
    assert arranging.delete(base, [PIPE]).scenarios[0].overrides == (Override(field="site.altitude", value=900),)


@pytest.mark.parametrize("name", ["a.hydro", "a.json"])
def test_scenarios_are_saved_with_blank_values_too(base, name, tmp_path):
    base = edited_in(base, lambda d: d.with_elements(d.link("P").replace(pressure_rating=None)))
    save(base, tmp_path / name)
    assert load(tmp_path / name) == base
    assert in_scenario(load(tmp_path / name), "S").link("P").pressure_rating is None


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ({"element_type": "link", "element": "Q", "field": "length", "value": 1}, "no such link"),
        ({"element_type": "link", "element": "P", "field": "length", "value": -1}, "length must be greater than 0"),
        ({"field": "site.height", "value": 1}, "height is not a known key"),
        ({"field": "title", "value": "x"}, "cannot change “title”"),
    ],
)
def test_a_bad_override_is_named(base, override, words):
    with pytest.raises(ValueError, match=words):
        base.replace(scenarios=[{"id": "S", "overrides": [override]}])


def test_an_unknown_scenario_lists_the_known(base):
    with pytest.raises(InputError, match="The design has “S”"):
        in_scenario(base, "T")

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydrodesk import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.units import SI, Units, scale_by_pint


@pytest.mark.parametrize(
    ("text", "quantity", "stored"),
    [
        ("12 in", q.DIAMETER, 0.3048),
        ('12"', q.DIAMETER, 0.3048),
        ("1 1/2 in", q.DIAMETER, 0.0381),
        ("350", q.DIAMETER, 0.35),
        ("35cm", q.DIAMETER, 0.35),
        ("350 gpm", q.FLOW, 350 * 3.785411784e-3 / 60),
        ("360 M3/H", q.FLOW, 0.1),
        ("8.64 ML/d", q.FLOW, 0.1),
        ("1 cfs", q.FLOW, 0.3048**3),
        ("12,5", q.LENGTH, 12.5),
        ("0,125", q.LENGTH, 0.125),
        ("1.250", q.LENGTH, 1.25),
        ("1 250,5", q.LENGTH, 1250.5),
        ("1,250.5", q.LENGTH, 1250.5),
        ("1.250,5", q.LENGTH, 1250.5),
        ("−3", q.ELEVATION, -3),
        ("2 KM", q.LENGTH, 2000),
        ("68 F", q.TEMPERATURE, 20),
        ("1e-6 m2/s", q.VISCOSITY, 1e-6),
        ("1 psi", q.PRESSURE, 6894.757293),
        ("1 atm", q.PRESSURE, 101325),
        ("1 hp", q.POWER, 745.699872),
        ("1 cv", q.POWER, 735.49875),
        ("25 rev/s", q.SPEED, 1500),
        ("1450 1/min", q.SPEED, 1450),
        ("80 %", q.FRACTION, 0.8),
        ("100 √ft/s", q.CHEZY, 55.208695),
    ],
)
def test_typed_values(text, quantity, stored):
    assert SI.read(text, quantity) == pytest.approx(stored, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "quantity", "words"),
    [
        ("1,250", q.LENGTH, "could be 1250 or 1.25"),
        ("12 kg", q.LENGTH, "not a unit of length"),
        ("50 Hz", q.SPEED, "not a unit"),
        ("1.2.3", q.LENGTH, "not a number"),
        ("nan", q.LENGTH, "not a number"),
        ("1e999", q.LENGTH, "too large"),
        ("9**9**9", q.LENGTH, "not a unit"),
        ("3 m", q.NUMBER, "plain number"),
    ],
)
def test_refused_values(text, quantity, words):
    with pytest.raises(InputError, match=words):
        SI.read(text, quantity)


@given(st.floats(1e-7, 1e9), st.sampled_from([(each, unit) for each in q.QUANTITIES.values() for unit in each.units]))
def test_what_is_shown_reads_back_under_any_units(value, choice):
    quantity, unit = choice
    text = f"{Units(overrides={quantity.key: unit}).entry(value, quantity)} {unit}"
    assert Units("US").read(text, quantity) == pytest.approx(value, rel=1e-6, abs=1e-4 * (quantity is q.TEMPERATURE))


def test_results_are_rounded_for_reading():
    shown = [SI.show(0.176954, q.FLOW), SI.show(6.086, q.HEAD), SI.show(-1e-9, q.HEAD), SI.show(None, q.POWER)]
    assert shown == ["177 L/s", "6.09 m", "0.00 m", "–"]


def test_the_offered_units_agree_with_pint():
    for quantity in q.QUANTITIES.values():
        for unit in set(quantity.units) - {quantity.stored}:
            ours = q.SIZES[quantity.stored][unit], q.ZEROS.get(unit, 0)
            assert ours == pytest.approx(scale_by_pint(unit, quantity.stored), rel=1e-12), unit

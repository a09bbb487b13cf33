import math

import fluids
import numpy as np
import pytest

from hydrodesk import Blasius, Chezy, Colebrook, Darcy, Fanning, HazenWilliams, Manning, Site, Water, solve
from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.pipes import friction
from tests.rigs import BOOK_WATER, G, codes, design, joint, pipe, tank


def carrying(flow, length, diameter, law, viscosity=1e-6, density=1000):
    fluid = BOOK_WATER.replace(kinematic_viscosity=viscosity, density=density)
    return solve(
        design(tank("A", 100, 0), joint("B", demand=flow), pipe("P", "A", "B", length, diameter, law), fluid=fluid)
    )


def test_colebrook_agrees_with_the_exact_solution_of_fluids():
    reynolds, roughness = (grid.ravel() for grid in np.meshgrid(np.logspace(3.61, 9, 25), [0, 1e-6, 1e-4, 1e-2, 0.3]))
    exact = [fluids.Clamond(re, e) for re, e in zip(reynolds, roughness, strict=True)]
    assert friction.colebrook(reynolds, roughness)[0] == pytest.approx(exact, rel=1e-9)


@pytest.mark.parametrize("roughness", [0, 0.001, 0.05, 0.45])
def test_loss_rises_without_a_jump_through_the_transition(roughness):
    reynolds = np.linspace(1500, 4500, 3001)
    product, _ = friction.AnyRegime(friction.colebrook, np.full(3001, roughness))(reynolds)
    growth = np.diff(np.log(product * reynolds))
    assert growth.min() > 0
    assert growth.max() < 0.01


def test_textbook_loss_by_colebrook():
    assert carrying(0.14, 400, 0.2, Colebrook(roughness=0.25e-3), 1e-5).links["P"].head_loss == pytest.approx(
        46.99, rel=1e-3
    )


def test_textbook_flow_by_colebrook():
    fluid = BOOK_WATER.replace(kinematic_viscosity=1.13e-6)
    line = design(tank("A", 6), tank("B", 0), pipe("P", "A", "B", 300, 0.3, Colebrook(roughness=3e-3)), fluid=fluid)
    assert solve(line).links["P"].flow == pytest.approx(0.1244, rel=1e-3)


def test_textbook_laminar_loss():
    result = carrying(0.3 * math.pi * 1e-4, 5, 0.02, Colebrook(roughness=0), 1.2 / 900, 900).links["P"]
    assert result.head_loss == pytest.approx(16.31, rel=1e-3)
    assert result.friction_factor == pytest.approx(64 / result.reynolds)


@pytest.mark.parametrize(
    ("law", "slope"),
    [
        (Darcy(factor=0.02), 0.02 / 0.4 * 4 / (2 * G)),
        (Fanning(factor=0.005), 0.02 / 0.4 * 4 / (2 * G)),
        (Blasius(), 0.3164 / 8e5**0.25 / 0.4 * 4 / (2 * G)),
        (Chezy(c=60), 4 / (60**2 * 0.1)),
        (Manning(n=0.012), (2 * 0.012 / 0.1 ** (2 / 3)) ** 2),
        (HazenWilliams(c=120), (2 / (0.849 * 120 * 0.1**0.63)) ** (1 / 0.54)),
    ],
)
def test_each_law_in_its_velocity_form(law, slope):
    result = carrying(2 * math.pi * 0.04, 1000, 0.4, law).links["P"]
    assert result.head_loss == pytest.approx(1000 * slope, rel=2e-3 if isinstance(law, HazenWilliams) else 1e-6)


@pytest.mark.parametrize(
    ("law", "flow", "viscosity", "flagged"),
    [
        (Blasius(), 0.05, 1e-6, True),
        (Blasius(), 0.01, 1e-6, False),
        (HazenWilliams(c=120), 0.05, 1e-4, True),
        (HazenWilliams(c=120), 0.05, 1e-6, False),
        (Colebrook(roughness=0), 0.047, 1e-4, True),
        (Colebrook(roughness=0.02), 0.05, 1e-6, True),
    ],
)
def test_a_law_outside_its_range_is_pointed_out(law, flow, viscosity, flagged):
    assert (("outside_range", "P") in codes(carrying(flow, 100, 0.2, law, viscosity))) == flagged


@pytest.mark.parametrize(
    ("celsius", "density", "viscosity", "vapour"),
    [
        (0, 999.84, 1.792e-6, 611.2),
        (20, 998.21, 1.0034e-6, 2339),
        (80, 971.8, 0.3644e-6, 47414),
        (150, 917.0, 0.199e-6, 476160),
    ],
)
def test_water_agrees_with_the_steam_tables(celsius, density, viscosity, vapour):
    water = conditions_of(Water(temperature_c=celsius), Site())
    assert water.density == pytest.approx(density, rel=1e-4)
    assert (water.kinematic_viscosity, water.vapour_pressure) == pytest.approx((viscosity, vapour), rel=2e-3)


def test_air_pressure_follows_the_standard_atmosphere_unless_given():
    assert conditions_of(Water(), Site(altitude=2000)).atmospheric_pressure == pytest.approx(79501, rel=1e-4)
    assert conditions_of(Water(), Site(altitude=2000, atmospheric_pressure=9e4)).atmospheric_pressure == 9e4

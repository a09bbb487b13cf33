"""Textbook problems, through the functions that size a unit. Answers are given to 0.5 %."""

import math

import pytest

from hydrodesk import CustomLiquid, Site, size_turbine
from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.turbines import runners, suction
from hydrodesk.core.turbines.efficiency import PartLoad, pelton_peak, reaction_peak
from hydrodesk.core.turbines.similarity import Duty, specific_speed_by_power
from hydrodesk.core.turbines.triangles import Passage, Triangle, blade_speed, spouting_velocity
from hydrodesk.core.turbines.unit import normal_inertia
from tests.rigs import G


def book(answer):
    return pytest.approx(answer, rel=5e-3)


def test_pelton_runner():
    work = Passage.over_bucket(spouting_velocity(35, G), 13, 160, 1).work
    assert (675 * work, work / (G * 35)) == book((224.8e3, 0.970))


def test_pelton_with_bucket_friction():
    jet = spouting_velocity(375.65, G)
    flow, work = area(0.15) * jet, Passage.over_bucket(jet, 0.45 * jet, 165, 0.85).work
    assert (flow, 1000 * flow * work, work / (G * 375.65), 850 * flow * work) == book((1.517, 5.04e6, 0.901, 4.284e6))


def test_jet_size():
    assert size_turbine(250, 1, jets=1).candidates[0].runner.jet_diameter == book(0.1359)


def test_francis_inlet():
    runner = runners.francis_runner(runners.Rating(30, 10, 300, G, 0.9, 0.3), 0.9 * G * 30)
    mean = (runner.crown_diameter + runner.band_diameter) / 2
    assert (mean, runner.width, runner.guide_angle, runner.inlet_blade_angle) == book((1.390, 0.315, 30.96, 143.1))


def test_francis_with_shock_free_entry():
    through = 0.7 / (math.pi * 0.75 * 0.1)
    inlet = Triangle.at_blade_angle(blade_speed(0.75, 300), through, 105)
    passage = Passage(inlet=inlet, exit=Triangle(blade=blade_speed(0.5, 300), whirl=0, through=through))
    found = inlet.guide_angle, passage.exit.exit_blade_angle, 0.93 * 997 * 0.7 * passage.work
    assert (*found, 0.93 * passage.work / (G * 16), passage.reaction) == book((15.13, 20.72, 84e3, 0.767, 0.534))


def test_kaplan_at_its_mean_diameter():
    mean = runners.axial_passages(113.2, 150, 0.94 * G * 5.5, 2, 4.5)[1]
    assert (mean.inlet.inlet_blade_angle, mean.exit.exit_blade_angle) == book((159.35, 19.17))


def test_draft_tube():
    tube = suction.cone(2.5 * area(1.5), 1, 1.5, G, loss=0.2 * 2.5**2 / (2 * G))
    assert (tube.inlet_pressure_head(4.8, 10.3), tube.efficiency) == book((4.27, 0.763))


def test_setting():
    liquid = CustomLiquid(density=1000, kinematic_viscosity=1e-6, vapour_pressure=0.2 * 9810)
    conditions = conditions_of(liquid, Site(gravity=G, atmospheric_pressure=98100))
    sigma = suction.textbook_sigma("francis", ns := specific_speed_by_power(120, 11.8e6, 25))
    assert (ns, sigma, suction.highest_setting(sigma, 25, conditions)) == book((233.2, 0.2344, 3.94))


def test_unit_quantities_and_a_model_test():
    assert Duty(200, 9, 0.9 * 9810 * 9 * 25).scaled(20 / 25) == book((178.9, 8.05, 1421e3))
    assert Duty(17.74, 1.085, 100e3).scaled(28 / 10.8, 4) == book((7.14, 27.95, 6679e3))


def test_the_published_sizing_examples():
    francis = size_turbine(100, 10, type="francis", speed_rpm=600).candidates[0]
    runner = francis.runner
    assert (runner.diameter, runner.crown_diameter, runner.band_diameter) == book((1.069, 0.990, 1.039))
    assert (runner.spiral_inlet, runner.spiral_offset, francis.runaway_speed_rpm) == book((1.17, 1.50, 1.79 * 600))
    kaplan = size_turbine(20, 30, type="kaplan", speed_rpm=300).candidates[0]
    assert (kaplan.runner.diameter, kaplan.runner.hub_diameter) == book((2.049, 0.885))
    assert (francis.max_setting, kaplan.max_setting) == pytest.approx((-1.27, -1.71), abs=0.03)
    pelton = size_turbine(400, 1, jets=1, speed_rpm=600, speed_ratio=40.8 * math.pi / 60 / math.sqrt(2 * G))
    assert (pelton.candidates[0].runner.diameter, pelton.candidates[0].runner.bucket_width) == book((1.360, 0.376))
    assert normal_inertia(9e6, 9e6, 600) == book(9270 + 783)


def test_the_published_efficiency_examples():
    peak = reaction_peak("francis", 60, 10)
    assert (peak, *(peak * PartLoad("francis", 60)([0.5, 1]))) == pytest.approx((0.932, 0.856, 0.897), abs=6e-4)
    peak = reaction_peak("kaplan", nq := 800 / math.sqrt(20), 30)
    halves = (peak * PartLoad(family, nq)(0.5) for family in ("kaplan", "propeller"))
    assert (peak, *halves) == pytest.approx((0.927, 0.923, 0.398), abs=6e-4)
    assert pelton_peak(1.616) * PartLoad("pelton", 0, 2)(0.5) == pytest.approx(0.881, abs=6e-4)

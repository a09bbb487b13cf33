"""Problems from university courses, with recomputed answers. Each goes through the sheet that a user would open."""

import math
import re

import pytest

from hydrodesk.core.worksheets.catalogue import SHEETS

CATALOGUE = [
    (0, 43.8, 0),
    (0.0083333, 42.5, 0.38),
    (0.0166667, 38.8, 0.61),
    (0.025, 33, 0.71),
    (0.0333333, 25.2, 0.71),
    (0.0416667, 16.3, 0.54),
]
RAD = 30 / math.pi
PROBLEMS = """
impeller | inlet_diameter=0.2 diameter=0.4 speed_rpm=1200 inlet_vane_deg=20 outlet_vane_deg=30 | euler_head=44.09
impeller | find=vane flow=0.118 head=25 speed_rpm=1450 diameter=0.25 width=0.05 manometric_efficiency=0.75 | outlet_vane_angle_deg=59.75
impeller | find=delivered diameter=0.17 width=0.015 open_area=0.9 outlet_vane_deg=30 speed_rpm=1450 flow=0.015 recovery=0.35
    | euler_head=12.24 head=9.23 manometric_efficiency=0.754
starting-speed | inlet_diameter=0.3 diameter=0.6 head=30 | least_speed_rpm=891.7
similar-pump | flow=0.28 head=2 power=6300 diameter=1 new_diameter=1.4 speed_rpm=500 new_speed_rpm=600 | flow=0.922 head=5.645 power=58550
similar-pump | find=stages diameter=0.3 speed_rpm=2000 flow=3 head=30 new_flow=5 new_head=200 new_speed_rpm=1500
    | head_of_a_stage=28.74 stages=7 diameter=0.391 type=Axial
reciprocating-pump | bore=0.2 stroke=0.4 speed_rpm=50 delivered=0.01 suction_length=6 suction_diameter=0.1
    | swept_flow=0.01047 slip=0.045 suction_acceleration_head=13.41 separation=It_separates
reciprocating-pump | acting=double bore=0.2 stroke=0.4 speed_rpm=40 suction_lift=5 delivery_lift=20 | power_for_the_lift=4109
hydraulic-ram | supply=0.01 supply_head=3 delivered=0.001 delivery_head=18 | daubuissons_efficiency=0.6 rankines_efficiency=0.556
hydraulic-lift | diameter=0.2 pressure=4e6 friction=0.05 | load=119400
disc-coupling | diameter=0.3 gap=0.0012 viscosity=0.5 power=500 speed_rpm=900 | torque=5.305 speed_out_rpm=747
pelton-runner | head=35 flow=0.675 bucket_speed=13 turn_deg=160 nozzle_coefficient=1 bucket_factor=1 | runner_power=224800 hydraulic_efficiency=0.97
pelton-runner | known=by_jet head=375.65 jet_diameter=0.15 nozzle_coefficient=1 speed_ratio=0.45 turn_deg=165 bucket_factor=0.85
    mechanical_efficiency=0.85 | flow=1.517 runner_power=5.04e6 hydraulic_efficiency=0.901 shaft_power=4.284e6
pelton-runner | flow=1 head=250 nozzle_coefficient=0.985 | jet_diameter=0.1359
francis-runner | head=30 flow=10 speed_rpm=300 speed_ratio=0.9 flow_ratio=0.3 hydraulic_efficiency=0.9 overall_efficiency=0.8
    | shaft_power=2.354e6 inlet_diameter=1.39 inlet_width=0.315 guide_angle_deg=30.96 inlet_blade_angle_deg=143.1
francis-runner | known=geometry flow=0.7 liquid_density=997 head=16 speed_rpm=300 diameter=0.75 exit_diameter=0.5 width=0.1
    inlet_blade_deg=105 mechanical_efficiency=0.93
    | guide_angle_deg=15.13 exit_blade_angle_deg=20.72 shaft_power=84000 overall_efficiency=0.767 degree_of_reaction=0.534
kaplan-runner | head=5.5 power=5e6 generator_efficiency=0.93 overall_efficiency=0.88 hydraulic_efficiency=0.94 tip_diameter=4.5
    hub_diameter=2 speed_rpm=150 | flow=113.2 mean_inlet_angle_deg=159.35 mean_exit_angle_deg=19.17
draft-tube | inlet_diameter=1 exit_diameter=1.5 exit_velocity=2.5 height=4.8 loss=0.2 air_head=10.3 | inlet_head_absolute=4.27 efficiency=0.763
turbine-setting | head=25 power=11.8e6 speed_rpm=120 air_head=10 vapour_head=0.2
    | specific_speed_by_power=233.2 critical_sigma=0.2344 highest_setting=3.94
similar-turbine | head=25 speed_rpm=200 flow=9 efficiency=0.9 new_head=20 | speed_rpm=178.9 flow=8.05 power=1421e3
similar-turbine | find=prototype new_head=28 new_speed_rpm=428.4 size=4 head=10.8 power=1e5 flow=1.085
    | model_speed_rpm=1064.4 flow=27.95 power=6679e3
bend | turn_deg=45 diameter=0.6 outlet_diameter=0.3 flow=0.6 pressure=88290 | force=20890 direction_deg=17.6
bend | turn_deg=135 diameter=0.3 outlet_diameter=0.3 flow=0.25 pressure=392400 | force=52880
bend | fitting=nozzle diameter=0.03 outlet_diameter=0.02 flow=0.0025 | inlet_pressure=25410 force=6.91
branch | flow=0.22 diameter=0.25 pressure=230e3 run_diameter=0.15 run_pressure=200e3 branch_diameter=0.1 branch_deg=45 rise=0.6
    | run_flow=0.1581 branch_flow=0.0619 branch_pressure=203100 force_along_the_run=5854 force_away_from_the_branch=1473
jet | diameter=0.075 velocity=20 speed=0 | normal_force=1767
jet | diameter=0.075 velocity=25 speed=0 plate_deg=60 | normal_force=2391
jet | target=vane diameter=0.075 velocity=30 entry_deg=30 exit_deg=20 | force_along=7180 force_across=628
jet | target=cup diameter=0.075 velocity=20 speed=8 turn_deg=165 | force_along=1251 efficiency=0.566
radial-vanes | velocity=30 entry_deg=20 diameter=1 inner_diameter=0.5 speed_rpm=200 exit_velocity=5 exit_deg=50
    | inlet_blade_angle_deg=30.07 exit_blade_angle_deg=24.38 euler_head=31.81 efficiency=0.693
gate | width=2 height=3 depth=4 | force=235400 depth_of_the_force=4.188
gate | shape=quadrant radius=2 width=1 top_depth=0 | force_across=19620 force_down=30820
floating-box | beam=4 draught=1.5 gravity_height=1.6 | metacentric_height=0.0389
pipe-flow | flow=0.14 length=400 diameter=0.2 roughness=0.00025 viscosity=1e-5 | head_loss=46.99
pipe-flow | find=discharge head_loss=6 length=300 diameter=0.3 roughness=0.003 viscosity=1.13e-6 | flow=0.1244
pipe-flow | find=size flow=0.1 head_loss=10 length=200 roughness=0.00015 viscosity=0.893e-6 | diameter=0.199 next_size_up=0.2
pipe-flow | length=200 diameter=0.5 friction_factor=0.024 minor_loss=1.9 | resistance=15.2
equivalent-pipe | first=40 second=110 | resistance=150
equivalent-pipe | joined=parallel first=40 second=110 | resistance=15.57
local-loss | small=0.2 large=0.4 flow=0.25 | head_loss=1.816
local-loss | change=contraction large=0.3 small=0.15 flow=0.04 contraction=0.62 | fall_of_pressure=3364
water-hammer | flow=10 length=420 diameter=2 wave_speed=1432 allowed=80
    | joukowsky_head=464.7 round_trip=0.587 closure_as_a_rigid_column=1.70 closure_by_michaud=3.41
meter | diameter=0.3 throat=0.15 venturi_coefficient=0.98 reading=0.2 gauge_density=13600 | flow=0.1258
channel | find=coefficient bed_width=2 side_slope=2 water_depth=1.33 flow=7.2 slope=0.00188679 | chezy_coefficient=30.29
channel | shape=triangle side_slope=1 flow=0.3964 slope=0.006 manning=0.012
    | normal_depth=0.4555 froude_number=1.278 critical_depth=0.5025 slope_class=Steep
settling | find=grain grain_density=2650 sinking=0.532 liquid_density=997 drag=0.44 flow=10 velocity=0.5 length=10
    | grain_diameter=0.00574 greatest_depth=10.64 width=1.88
settling | find=grain grain_density=2630 sinking=1 liquid_density=998 viscosity=0.00089 | grain_diameter=0.0206
capillarity | diameter=0.002 tension=0.073 | rise=0.0149
capillarity | case=drop diameter=9e-6 tension=0.069 | pressure_inside=30670
fluid-properties | compression=0.006 bulk_modulus=2.2e9 | pressure_to_compress=13.2e6
laminar-flow | length=5 diameter=0.02 velocity=0.3 viscosity=1.2 liquid_density=900 | head_loss=16.31 centre_velocity=0.6
laminar-flow | case=annulus inner_diameter=0.2 diameter=0.3 flow=0.05 viscosity=0.25 | friction_gradient=1524 radius_of_the_fastest=0.1242
laminar-flow | case=film thickness=0.005 slope_deg=40 viscosity=0.08 liquid_density=1000 | flow_over_the_width=0.003284 surface_velocity=0.985
laminar-flow | case=rod thickness=0.005 diameter=0.1 viscosity=0.052 liquid_density=870 | flow=0.002367
laminar-flow | case=discs thickness=0.005 inner_diameter=0.05 diameter=0.3 flow=0.009817 viscosity=0.25 | fall_of_pressure=67190
laminar-flow | case=power consistency=0.5 index=2 diameter=0.05 gradient=20000 | flow=0.000314
boundary-layer | profile=parabolic | coefficient=5.48
boundary-layer | profile=cubic | coefficient=4.64
boundary-layer | profile=sine distance=2.5 velocity=5 viscosity=1e-4 | coefficient=4.795 thickness=0.0339
potential-flow | strength=8 velocity=2 | width=4 nose_ahead=0.637
potential-flow | body=oval strength=2 spacing=10 velocity=4 | length=10.158 width=0.4846
potential-flow | body=cylinder diameter=0.2 speed_rpm=1000 fluid_density=1.1892 velocity=5 | circulation=6.58 lift=39.1 lowest_pressure=-234
gas-nozzle | diameter=0.035 pressure=5e5 temperature_c=19.85 back_pressure=3e5 | mass_flow=1.123 regime=Not_choked
gas-nozzle | diameter=0.035 pressure=5e5 temperature_c=19.85 back_pressure=2e5 | mass_flow=1.136 regime=Choked
model-scale | scale=40 velocity=8.3333 | model_velocity=1.318
channel | shape=circle find=discharge diameter=1 water_depth=0.5 slope=0.001 manning=0.013 | flow=0.3791 area=0.3927
channel | shape=parabola find=discharge spread=4 water_depth=1 | area=2.6667 wetted_perimeter=4.5912
channel | shape=rectangle bed_width=2 flow=4 | critical_depth=0.7415
jet | target=wheel velocity=20 speed=10 turn_deg=180 | efficiency=1
jet | target=hinged diameter=0.075 velocity=20 weight=3534 | swing_deg=30
"""  # noqa: E501


def pairs(text):
    return {
        key: float(value) if value[-1].isdigit() else value for key, value in (each.split("=") for each in text.split())
    }


@pytest.mark.parametrize("problem", re.split(r"\n(?=\S)", PROBLEMS.strip()), ids=lambda text: text.split()[0])
def test_a_worked_example(problem):
    name, inputs, answers = problem.split("|")
    results = SHEETS[name.strip()](**pairs(inputs)).working().results
    for key, answer in pairs(answers).items():
        assert results[key] == (
            answer.replace("_", " ") if isinstance(answer, str) else pytest.approx(answer, rel=0.005)
        ), key


@pytest.mark.parametrize(
    ("inputs", "answer"),
    [
        (
            {"speed_rpm": 150 * RAD, "diameter": 0.1, "new_diameter": 0.125, "new_flow": 0.016, "new_head": 30.5},
            (98.7 * RAD, 0.63, 7600),
        ),
        (
            {
                "curve": CATALOGUE,
                "speed_rpm": 3000,
                "diameter": 0.182,
                "new_diameter": 0.165,
                "new_flow": 1.1 / 60,
                "new_head": 24.94,
            },
            (2895, 0.71, 6300),
        ),
    ],
)
def test_the_speed_of_a_scaled_pump_for_a_duty(inputs, answer):
    results = SHEETS["similar-pump"](find="speed", **inputs).working().results
    assert (results["speed_rpm"], results["efficiency"], results["power"]) == pytest.approx(answer, rel=0.02)


def test_buckinghams_groups():
    results = SHEETS["pi-groups"](variables="gH, Q, P, μ, X = L T-1", repeating="ρ, N, D").working().results
    assert list(results.values()) == ["gH / (N² D²)", "Q / (N D³)", "P / (ρ N³ D⁵)", "μ / (ρ N D²)", "X / (N D)"]

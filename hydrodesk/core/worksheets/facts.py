"""What an element can tell a worksheet."""

from typing import Any

import numpy as np

from hydrodesk.core.network.profile import profile_along
from hydrodesk.core.network.results import PipeResult
from hydrodesk.core.network.steady import solve
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.study import study
from hydrodesk.core.turbines.machine import machine_of
from hydrodesk.core.turbines.runners import FrancisRunner, KaplanRunner
from hydrodesk.core.turbines.triangles import spouting_velocity
from hydrodesk.core.turbines.unit import Unit
from hydrodesk.core.worksheets.sheet import GRAVITY
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.links import Pump
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine


def _highest_pressure(
    base: Design, scenario: str | None, pipe: Pipe, steady: float, progress: Progress
) -> tuple[float, str]:
    if not base.surge_cases:
        return steady, "The pressure is the steady one: add surge cases, and it is their highest."
    found = study(base, scenario, progress)
    if pipe.id in found.pipes and (highest := found.extremes(pipe.id)[0]).pressure > steady:
        return highest.pressure, f"The pressure is its highest in “{found.variants[highest.run].title}”."
    return steady, "The pressure is the steady one, which no surge case passes."


def _of_unit(unit: Unit, flow: float) -> dict[str, Any]:
    runner, jet = unit.runner, spouting_velocity(unit.head, GRAVITY)
    facts: dict[str, Any] = {
        "family": "kaplan" if unit.family == "bulb" else unit.family,
        "jet_flow": flow / (unit.jets or 1),
    }
    if isinstance(runner, KaplanRunner):
        facts |= {"tip": runner.diameter, "hub": runner.hub_diameter}
    if isinstance(runner, FrancisRunner):
        inlet = runner.passages[0].inlet
        facts |= {"speed_ratio": inlet.blade / jet, "flow_ratio": inlet.through / jet}
    if tube := unit.draft_tube:
        facts |= {
            "tube_inlet": runner.diameter,
            "tube_exit": tube.exit_diameter,
            "tube_length": tube.length,
            "tube_velocity": flow / area(tube.exit_diameter),
        }
    return facts | {"hydraulic_efficiency": unit.hydraulic_efficiency}


def facts_of(
    base: Design, scenario: str | None, link_id: str, with_surge: bool, progress: Progress
) -> tuple[dict[str, Any], str]:
    """By the names that inputs give as their `of`, with a remark on where the pressure is from."""
    design = in_scenario(base, scenario)
    solution, link, remark = solve(design), design.link(link_id), ""
    result, liquid = solution.links[link_id], solution.conditions
    facts: dict[str, Any] = {
        "density": liquid.density,
        "viscosity": liquid.kinematic_viscosity,
        "dynamic_viscosity": liquid.density * liquid.kinematic_viscosity,
        "air_head": liquid.atmospheric_pressure / liquid.weight,
        "vapour_head": liquid.vapour_pressure / liquid.weight,
        "flow": abs(result.flow),
        "diameter": link.bore,
        "power": getattr(result, "shaft_power", None) or None,
        "speed": getattr(result, "speed_rpm", None) or None,
        "velocity": abs(getattr(result, "velocity", 0.0)) or None,
        **{
            name: getattr(result, name, None) or None
            for name in ("head", "efficiency", "generator_power", "setting", "wave_speed")
        },
    }
    if isinstance(link, Pipe) and isinstance(result, PipeResult):
        roughness, loss = (
            getattr(link.friction, "roughness", None),
            abs((result.head_loss or 0.0) - (result.part_full_loss or 0.0)) or None,
        )
        facts |= {"length": link.length, "minor_loss": link.total_minor_loss, "roughness": roughness, "head_loss": loss}
        facts |= {
            "fixed_factor": None if roughness is not None else result.friction_factor,
            "resistance": loss and result.flow and loss / result.flow**2,
        }
        if with_surge and result.head_loss is not None:
            profile = profile_along(design, solution, [(link, True)])
            steady = liquid.weight * float(np.nanmax(profile.energy - profile.pipe, initial=0.0))
            facts["highest_pressure"], remark = _highest_pressure(base, scenario, link, steady, progress)
    elif isinstance(link, Pump) and link.curve:
        curve = design.curve(link.curve)
        facts |= {"impeller": curve.impeller_diameter}
        facts |= {f"stage_{name}": facts[name] and facts[name] / curve.stages for name in ("head", "power")}
    elif isinstance(link, Turbine):
        facts |= _of_unit(machine_of(link, design).unit, facts["flow"]) | {
            "generator_efficiency": link.generator_efficiency
        }
    known = {name: value for name, value in facts.items() if value is not None}
    return {name: value if isinstance(value, str) else float(f"{value:.5g}") for name, value in known.items()}, remark

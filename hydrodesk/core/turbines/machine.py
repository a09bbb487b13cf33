"""A turbine with its hill. The solver, the energy study and the plots all read this."""

import functools
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions, conditions_of
from hydrodesk.core.turbines import similarity
from hydrodesk.core.turbines.families import EXPERIENCE, Range
from hydrodesk.core.turbines.surfaces import Measured, Modelled, Surface, fitted
from hydrodesk.core.turbines.unit import Unit, unit_of
from hydrodesk.model.design import Design
from hydrodesk.model.turbine import Turbine, TurbineHill


@dataclass(frozen=True)
class Machine:
    """At the grid's speed it passes Q = opening × Q_rated √(H / H_rated)."""

    unit: Unit
    surface: Surface
    diameter: float
    """The one that the hill's unit quantities refer to."""
    weight: float
    generator_efficiency: float
    minimum_flow: float

    @property
    def head_range(self) -> Range:
        """A maker's hill stands over what is usual for the type."""
        low, high = self.surface.x_range
        shares = EXPERIENCE[self.unit.family].head_range if isinstance(self.surface, Modelled) else (high**-2, low**-2)
        return shares[0] * self.unit.head, shares[1] * self.unit.head

    def full_flow(self, head: ArrayLike) -> Floats:
        return self.unit.flow * np.sqrt(np.maximum(head, 1e-12) / self.unit.head)

    def efficiency(self, head: ArrayLike, flow: ArrayLike) -> Floats:
        """NaN outside the hill."""
        full = self.full_flow(head)
        return self.surface.at(self.unit.flow / full, np.divide(flow, full))

    def shaft_power(self, head: ArrayLike, flow: ArrayLike) -> Floats:
        return self.weight * np.multiply(head, flow) * self.efficiency(head, flow)

    def generator_power(self, head: ArrayLike, flow: ArrayLike) -> Floats:
        return self.generator_efficiency * self.shaft_power(head, flow)

    def opening_for_power(self, head: float, power: float) -> float:
        """The least that gives a generator power; or, where none does, that of the nearest power."""
        if power <= 0:
            return 0.0
        low, high = 0.0, 1.0
        for _ in range(3):
            openings = np.linspace(low, high, 65)
            powers = self.generator_power(head, openings * self.full_flow(head))
            if not (powers >= power).any():
                return 1.0 if np.isnan(powers).all() else float(openings[np.nanargmax(powers)])
            first = int(np.argmax(powers >= power))
            low, high = openings[max(first - 1, 0)], openings[first]
        return float(high)


def _measured(turbine: Turbine, hill: TurbineHill, unit: Unit) -> tuple[Measured, float]:
    fit, root = fitted(hill), math.sqrt(unit.head)
    if turbine.stretch_hill:
        return Measured(fit, fit.natural_rating, estimated=True), unit.runner_diameter
    if hill.axes == "unit":
        diameter = turbine.runner_diameter or unit.runner_diameter
        rated = unit.speed_rpm * diameter / root, unit.flow / (diameter**2 * root)
        size, test_head = diameter / (hill.diameter or diameter), hill.test_head or unit.head
        guessed = turbine.runner_diameter is None
    else:
        diameter = turbine.runner_diameter or hill.diameter or unit.runner_diameter
        size, speed = diameter / (hill.diameter or diameter), unit.speed_rpm / (hill.speed_rpm or unit.speed_rpm)
        rated, test_head = (speed * size / root, unit.flow / (size**2 * root)), unit.head / (speed * size) ** 2
        guessed = False
    gain = 0.0 if turbine.type == "pelton" else similarity.step_up(fit.best_efficiency, unit.head / test_head, size)
    return Measured(fit, rated, gain, guessed or abs(gain) > 1e-4), diameter


@functools.lru_cache(maxsize=512)
def built(turbine: Turbine, hill: TurbineHill | None, conditions: Conditions, frequency: int) -> Machine:
    unit = unit_of(turbine, conditions, frequency)
    surface: Surface = Modelled.of(unit)
    diameter = unit.runner_diameter
    if hill:
        surface, diameter = _measured(turbine, hill, unit)
        if (rated := float(surface.at(1.0, 1.0))) >= 0.1:
            unit = unit_of(turbine.replace(rated_efficiency=rated), conditions, frequency)
    usual = 0.0 if hill else EXPERIENCE[turbine.family].minimum_flow  # a maker's hill has its own lower edge
    share = usual if turbine.minimum_flow is None else turbine.minimum_flow
    return Machine(unit, surface, diameter, conditions.weight, turbine.generator_efficiency, share * unit.flow)


def machine_of(turbine: Turbine, design: Design) -> Machine:
    hill = design.hill(turbine.hill) if turbine.hill else None
    return built(turbine, hill, conditions_of(design.fluid, design.site), design.hydropower.frequency)


def runner_elevation(turbine: Turbine, design: Design) -> float:
    return design.node(turbine.from_node).pipe_elevation if turbine.elevation is None else turbine.elevation


def matched(turbine: Turbine, hill: TurbineHill, frequency: int) -> Turbine:
    """With the hill, and rated where it suits: a prototype's hill gives the head and flow, and a model's gives the
    diameter and the synchronous speed."""
    speed, flow = fitted(hill).natural_rating
    turbine = turbine.replace(hill=hill.id, stretch_hill=False, runner_diameter=None)
    if hill.axes == "prototype":
        head = float(f"{speed**-2:.3g}")
        return turbine.replace(
            rated_head=head, rated_flow=float(f"{flow * math.sqrt(head):.4g}"), speed_rpm=hill.speed_rpm
        )
    root = math.sqrt(turbine.rated_head)
    diameter = math.ceil(1e3 * math.sqrt(turbine.rated_flow / (flow * root))) / 1e3
    poles = similarity.nearest_poles(frequency, speed * root / diameter)
    return turbine.replace(runner_diameter=diameter, speed_rpm=similarity.synchronous_speed(frequency, poles))

"""A steel penstock's diameter, by its cost against the energy that it loses, and its wall."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrodesk.core import costs
from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.pipes.friction import Size, area
from hydrodesk.core.plant.dispatch import dispatch_of
from hydrodesk.core.plant.energy import available_flows
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.nodes import Basin
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.plant import PenstockSteel
from hydrodesk.model.units import Units

_STEEL_DENSITY = 7850.0
_VELOCITIES = (0.7, 8.0)
_MOST_LOSS = 0.25
_STATIONS = 50


class Bore(NamedTuple):
    diameter: float
    velocity: float
    head_loss: float
    thinnest: float
    thickest: float
    mass: float
    lost_kwh: float
    steel_cost: float
    energy_cost: float

    @property
    def total(self) -> float:
        return self.steel_cost + self.energy_cost


@dataclass(frozen=True)
class PenstockSizing:
    pipe: Pipe
    others: list[str]
    """The pipes that could be sized in its place."""
    flow: float
    pressure: float
    """The highest, with the surge allowance."""
    river_known: bool
    options: list[Bore]

    @property
    def best(self) -> Bore:
        return min(self.options, key=lambda each: each.total)

    def basis(self, units: Units) -> str:
        return (
            f"The wall is for {units.show(self.pressure, q.PRESSURE)} with surge. It is priced as tapering, but the "
            "drawn pipe and its surge check have one wall all along. Buckling is not checked. "
        ) + "With no river given, full flow is assumed for half of the year. " * (not self.river_known)


def hoop_wall(pressure: Size, diameter: float, steel: PenstockSteel) -> Size:
    """e = p D / (2 σ k) + corrosion, in m (ESHA, 2004, chapter 5)."""
    return pressure * diameter / (2 * steel.allowable_stress * steel.weld_factor) + steel.corrosion


def bearable_pressure(pipe: Pipe, steel: PenstockSteel) -> float | None:
    """The same rule, for the pressure. None unless the pipe is of steel, with a wall over the corrosion allowance."""
    if pipe.material != "steel" or (wall := (pipe.wall_thickness or 0.0) - steel.corrosion) <= 0:
        return None
    return 2 * steel.allowable_stress * steel.weld_factor * wall / pipe.diameter


def handling_wall(diameter: float) -> float:
    """e = (D + 508) / 400, in mm: the least that keeps its shape."""
    return (diameter + 0.508) / 400


def round_diameter(diameter: float) -> float:
    """Up to the next step that would be ordered."""
    step = 0.01 if diameter < 0.3 else 0.05 if diameter < 2 else 0.1
    return round(math.ceil(diameter / step - 1e-9) * step, 2)


def design_pressures(plant: Plant, pipe: Pipe) -> Floats:
    """At equal steps along the pipe: static under the highest level, plus the surge allowance's share of that."""
    design = plant.design
    levels = [node.level_range[1] for node in design.nodes if isinstance(node, Basin) and node.id in plant.upstream]
    if not levels:
        raise InputError("The units draw from no reservoir. Join the waterway to one.")
    line = np.array(
        pipe.centre_line(design.node(pipe.from_node).pipe_elevation, design.node(pipe.to_node).pipe_elevation)
    )
    depth = max(levels) - np.interp(np.linspace(0, pipe.length, _STATIONS), *line.T)
    depth[np.argmax(depth)] = max(levels) - line[:, 1].min()
    return np.asarray(plant.network.conditions.weight * np.maximum(depth, 0.0) * (1 + design.penstock.surge_allowance))


def walls(pressures: Floats, diameter: float, steel: PenstockSteel) -> Floats:
    """In whole millimetres."""
    return np.ceil(np.maximum(hoop_wall(pressures, diameter, steel), handling_wall(diameter)) * 1e3 - 1e-9) / 1e3


def size_penstock(design: Design, chosen: str = "") -> PenstockSizing:
    """By default, of the pipe above the units that needs the most steel. The pipe carries its full-load share of what
    the plant turbines as drawn; with no river known, its full flow for half of the year."""
    plant, steel = Plant(design), design.penstock
    network, state = plant.network, plant.full_load()
    carried = {link.id: abs(float(state.flow[network.link_index[link.id]])) for link in design.links}
    pipes = [k for k in design.links if isinstance(k, Pipe) and k.from_node in plant.upstream and carried[k.id] > 0]
    dispatch, full = dispatch_of(plant), np.array([[carried[each.id] for each in plant.turbines]])
    if not pipes or not dispatch.modes:
        raise InputError("No pipe carries water to a unit that can run. The findings say why.")
    pipe = max(pipes, key=lambda k: (k.id == chosen, k.length * carried[k.id] * design_pressures(plant, k).mean() ** 2))
    flow, pressures, head = carried[pipe.id], design_pressures(plant, pipe), float(plant.net_heads(full).mean())
    if design.river.known:
        flows, available = available_flows(plant)
        available = flows.in_the_year(available, (np.arange(400) + 0.5) / 400)
    else:
        available = np.array([0.0, full.sum()])
    used, power = dispatch.run(available)
    heads = plant.net_heads(used[:, None] * full / full.sum()) @ (full / full.sum())[0]
    share = flow / float(full.sum())
    sizes = {
        round_diameter(math.sqrt(flow / velocity / area(1.0))) for velocity in np.geomspace(*_VELOCITIES, 60).tolist()
    }
    roughness = getattr(pipe.friction, "roughness", 0.0)
    tried = [pipe.replace(diameter=each) for each in sorted(sizes | {pipe.diameter}) if each > 2 * roughness]
    law = PipeLaw(tried, design, network.conditions)
    losses = law.loss(np.repeat(np.r_[flow, used * share][:, None], len(tried), axis=1))[0]
    # Each metre of head that the pipe's water loses costs the power that a metre gives that water.
    lost = (share * np.divide(power, heads, out=np.zeros_like(power), where=power > 0)) @ losses[1:] / len(power)
    options = []
    for each, loss, watts in zip(tried, losses[0].tolist(), lost.tolist(), strict=True):
        if loss <= _MOST_LOSS * head or each.diameter == pipe.diameter:
            wall, kwh = (
                walls(pressures, each.diameter, steel),
                watts * design.hydropower.availability * costs.HOURS_A_YEAR / 1e3,
            )
            mass = _STEEL_DENSITY * math.pi * pipe.length * float((wall * (each.diameter + wall)).mean())
            worth = costs.present_value(kwh, design.economics, design.hydropower.energy_price)
            velocity = flow / area(each.diameter)
            options.append(
                Bore(
                    each.diameter,
                    velocity,
                    loss,
                    float(wall.min()),
                    float(wall.max()),
                    mass,
                    kwh,
                    mass * steel.price,
                    worth,
                )
            )
    return PenstockSizing(pipe, [each.id for each in pipes], flow, float(pressures.max()), design.river.known, options)


def with_bore(design: Design, pipe: str, bore: Bore) -> Design:
    """In steel, with the thickest wall that it needs."""
    old = design.link(pipe)
    steel = old if getattr(old, "material", None) == "steel" else old.edited("material", "steel")
    return design.with_elements(
        steel.edited("diameter", bore.diameter).replace(wall_thickness=bore.thickest, pressure_rating=None)
    )

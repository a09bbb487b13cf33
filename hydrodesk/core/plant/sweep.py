"""Energy and worth against design flow and number of units."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrodesk.core import costs
from hydrodesk.core.arrays import Floats
from hydrodesk.core.plant.dispatch import LOADS, Dispatch, Mode
from hydrodesk.core.plant.energy import available_flows
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.core.turbines.judging import fault_of
from hydrodesk.core.turbines.machine import Machine, machine_of
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design

_PRICE_EXPONENT = 0.8


class Option(NamedTuple):
    flow: float
    units: int
    capacity: float
    yearly_kwh: float
    worth: float
    """The present value of the energy, less the plant's price."""


@dataclass(frozen=True)
class Sweep:
    options: list[Option]
    flow: float
    """The design flow as drawn."""

    @property
    def best(self) -> Option:
        return max(self.options, key=lambda each: each.worth)


def _equal_units(machine: Machine, count: int, gross: float) -> Dispatch:
    """On a waterway that loses all but the rated head when every unit passes its rated flow."""
    unit, modes = machine.unit, []
    for running in range(1, count + 1):
        loss = (gross - unit.head) * (running / count / unit.flow) ** 2
        full = np.sqrt(gross / (loss + unit.head / unit.flow**2))
        each: Floats = np.linspace(max(machine.minimum_flow, 0.01 * unit.flow), full, LOADS)
        modes.append(Mode(running * each, running * machine.generator_power(gross - loss * each**2, each)))
    return Dispatch.of(modes)


def sweep(design: Design, points: int = 25) -> Sweep:
    """Units are equal, of the largest one's type, and sized anew. The waterway is taken to be resized too, so that it
    keeps its loss at the design flow. Sizes at which no such unit is built are left out."""
    plant, inputs = Plant(design), design.hydropower
    flows, available = available_flows(plant)
    available, weights = np.sort(available), flows.weights[np.argsort(available)]
    rated = np.array([[each.rated_flow for each in plant.turbines]])
    lead, drawn = int(np.argmax(rated)), float(rated.sum())
    gross, net = plant.net_heads(np.vstack([0 * rated, rated]))[:, lead].tolist()
    if not net > 0.1:
        raise InputError("The waterway leaves the units no head at their rated flow. Enlarge it, or check the levels.")
    free = {"rated_head": min(net, 5000.0), "speed_rpm": None, "jets": None, "stretch_hill": True}
    top = max(min(float(np.quantile(available, 0.95)), 4 * drawn), 1.5 * drawn)
    options = []
    for count in sorted({1, 2, 3, len(plant.turbines)}):
        for flow in np.linspace(top / points, top, points).tolist():
            machine = machine_of(
                plant.turbines[lead].replace(**free, rated_flow=min(max(flow / count, 1e-5), 1e4)), design
            )
            if fault_of(machine.unit) is None:
                dispatch = _equal_units(machine, count, gross)
                kwh = float(dispatch.run(available)[1] @ weights) * inputs.availability * costs.HOURS_A_YEAR / 1e3
                price = count * inputs.plant_price * 1e3 * (dispatch.capacity / count / 1e6) ** _PRICE_EXPONENT
                worth = costs.present_value(kwh, design.economics, inputs.energy_price) - price
                options.append(Option(flow, count, dispatch.capacity, kwh, worth))
    if not options:
        raise InputError("No unit of this type suits the head, at any of these flows. Size the turbines first.")
    return Sweep(options, drawn)

"""Whether surge protection is at rest in the steady state, as the solver takes it to be."""

import math
from collections.abc import Iterator

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.part_full import falls_of
from hydrodesk.core.network.venting import SUCTION
from hydrodesk.model import quantities as q
from hydrodesk.model.devices import AirValve, Device, ReliefValve, SurgeTank
from hydrodesk.model.links import Pump
from hydrodesk.model.turbine import Turbine

_SLACK = 1e-6


def check_devices(network: Network, state: State) -> Iterator[Finding]:
    yield from _starved_by_air(network, state)
    for node in network.design.of_kind(Device):
        head = float(state.head[network.node_index[node.id]])
        if math.isnan(head):
            continue
        pressure = network.conditions.weight * (head - node.elevation)
        if isinstance(node, SurgeTank):
            yield from _tank(node, head)
        elif isinstance(node, AirValve) and head < node.elevation - 2 * SUCTION:
            text = (
                "“{name}” is at {pressure}, so it lets air in, and the demands beyond it cannot be met. The results "
                "assume that it is shut. Add head before it, or lower it."
            )
            yield finding("device_open", "error", node, text, pressure=q.PRESSURE(pressure))
        elif isinstance(node, ReliefValve) and pressure > node.set_pressure:
            text = "“{name}” is at {pressure}, over its set pressure, so it would spill all the time. Set it higher."
            yield finding("device_open", "error", node, text, pressure=q.PRESSURE(pressure))


def _starved_by_air(network: Network, state: State) -> Iterator[Finding]:
    """Machines and demands that the air from an open valve reaches."""
    falls = falls_of(network, state)
    for number in np.flatnonzero(falls[: len(network.links)]).tolist():
        link = network.links[number]
        top = network.design.node(link.from_node if falls[number] > 0 else link.to_node)
        if isinstance(link, Pump | Turbine) and state.flow[number]:
            text = "Air reaches “{name}” from “{top}”: it would draw more than arrives there, and cannot run so."
            yield finding("device_open", "error", link, text, top=top.id)
        if network.demand[network.node_index[top.id]] > 0:
            text = "“{name}” lies in a leg that runs part full, so it has no pressure for its demand. Add head there."
            yield finding("negative_pressure", "warning", top, text)


def _tank(tank: SurgeTank, head: float) -> Iterator[Finding]:
    top = (tank.riser_top if tank.form == "differential" else None) or tank.top
    if tank.form == "one_way":
        if (level := tank.top if tank.water_level is None else tank.water_level) > head + _SLACK:
            text = "The water in “{name}” stands {gap} above the head there, so it would feed all the time. Lower it."
            yield finding("device_open", "error", tank, text, gap=q.HEAD(level - head))
    elif head > top + _SLACK:
        text = "The steady head at “{name}” is {gap} above its top, so it would spill all the time. Raise its top."
        yield finding("tank_overflow", "error", tank, text, gap=q.HEAD(head - top))
    elif head < tank.elevation - _SLACK:
        text = "The steady head at “{name}” is {gap} below its floor, so it would draw air. Lower its floor."
        yield finding("tank_drained", "error", tank, text, gap=q.HEAD(tank.elevation - head))

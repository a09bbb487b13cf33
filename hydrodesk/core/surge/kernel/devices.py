"""Tanks, vessels, air valves and relief valves. Each gives the head at its node for a flow into it."""

import math

from hydrodesk.core.arrays import Floats
from hydrodesk.core.surge.kernel.jit import inlined, part
from hydrodesk.core.surge.kernel.layout import AIR_CONSTANT, Record, Records
from hydrodesk.core.surge.kernel.tables import piecewise

_WEIR = 1.7
"""Q = 1.7 L h^1.5 over a broad crest."""


@inlined
def throttle(device: Record, flow: float) -> float:
    return float((device.inflow if flow > 0 else device.outflow) * flow * abs(flow))


@part
def tank_level(tank: Record, tables: Floats, volume: float) -> float:
    """An empty tank stays at its floor, while air makes up the volume."""
    if volume > tank.full and tank.weir > 0:
        return float(tank.top + (volume - tank.full) / tank.area)
    return piecewise(tables, tank.table, tank.table_end, volume)


@part
def finish_tank(tank: Record, devices: Records, tables: Floats, volume: float, time: float, step: float) -> None:
    spilt = max(volume - tank.full, 0.0)
    if spilt > 0 and tank.weir > 0:
        rate = step * _WEIR * tank.weir * math.sqrt(spilt / tank.area) / tank.area
        spilt *= min(rate, 1.0)
    tank.volume, tank.other, tank.value = volume - spilt, spilt / step, tank_level(tank, tables, volume)
    if tank.partner >= 0:
        devices[tank.partner].volume += spilt
    elif spilt > 1e-9 * tank.full:
        tank.lost, tank.first_high = tank.lost + spilt, min(tank.first_high, time)
    if volume < -1e-9 * tank.full:
        tank.first_low = min(tank.first_low, time)


@inlined
def vessel_head(vessel: Record, gas: float) -> float:
    """p Vⁿ is constant. Gas that outgrows the vessel goes on expanding in the pipe."""
    depth = max(vessel.full - gas, 0.0) / vessel.area
    return float(vessel.elevation + depth + vessel.constant / gas**vessel.exponent - vessel.air_head)


@part
def air_flow(valve: Record, ratio: float) -> float:
    """In kg/s into a pocket at `ratio` times the air's pressure: an isentropic nozzle, choked below 0.528."""
    drop = min(ratio, 1 / ratio)
    passing = 0.6847 if drop < 0.5283 else math.sqrt(max(7 * (drop ** (10 / 7) - drop ** (12 / 7)), 0.0))
    driven = valve.inflow if ratio < 1 else -valve.outflow * ratio
    return float(driven * valve.air_head * valve.weight * passing / math.sqrt(AIR_CONSTANT))


@part
def pocket_ratio(valve: Record, volume: float, step: float) -> float:
    """The pressure, over the air's, at which p V = m R T holds with the air that passes in this step."""
    if valve.mass <= 0 and volume <= 0:
        return 1.0
    low, high = -1.0, 30.0  # the ratio is 1 + s |s|, which takes the root out of the flow near 1
    for _ in range(50):
        middle = 0.5 * (low + high)
        ratio = 1 + middle * abs(middle)
        held = ratio * valve.air_head * valve.weight * volume / AIR_CONSTANT
        if held > valve.mass + step * air_flow(valve, ratio):
            high = middle
        else:
            low = middle
    return 1 + low * abs(low)


@part
def relief_head(valve: Record, flow: float) -> float:
    """Q = τ Cd A √(2 g h), where τ rises from 0 at the set head to 1 at `full`."""
    head = (flow / valve.outflow) ** 2
    if head < valve.full:
        head, wanted = valve.full, flow / valve.outflow * (valve.full - valve.top)
        for _ in range(8):
            root = math.sqrt(head)
            head -= ((head - valve.top) * root - wanted) / (root + 0.5 * (head - valve.top) / root)
    return float(valve.elevation + head)

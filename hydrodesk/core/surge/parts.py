"""Links and devices as the fields of the time loop's records."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from hydrodesk.core.findings import Finding
from hydrodesk.core.pipes.friction import area, local_resistance
from hydrodesk.core.pipes.valves import SHUT_BELOW, valve_resistance
from hydrodesk.core.surge.kernel import layout
from hydrodesk.core.surge.kernel.layout import NEVER
from hydrodesk.core.surge.start import Start
from hydrodesk.errors import InputError
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.devices import AirValve, AirVessel, Device, ReliefValve, SurgeTank
from hydrodesk.model.elements import Element
from hydrodesk.model.links import Valve
from hydrodesk.model.surge import Opening

Fields = dict[str, float]
_STROKE_PIECES = 40


@dataclass
class Part:
    """One link of the time loop. Its nodes are numbered as the steady network's."""

    element: Element | None
    link: Fields
    device: Fields | None = None
    speed_rpm: float = 0.0
    """What a machine's per-unit speed refers to."""
    findings: list[Finding] = field(default_factory=list)


class Tables:
    def __init__(self) -> None:
        self.values: list[float] = [0.0]

    def add(self, name: str, values: ArrayLike) -> Fields:
        first = len(self.values)
        self.values += np.ravel(values).tolist()
        return {name: first, f"{name}_end": len(self.values)}


def valve_fields(valve: Valve, start: Start, tables: Tables) -> Fields:
    """Its schedule is of Q / √h, in enough pieces to follow its characteristic."""
    strokes = start.schedule(valve, Opening, valve.opening)
    if max(opening for _, opening in strokes) > 1:
        raise InputError(f"“{valve.id}” cannot open past 100 %. Change its event.")
    shares = np.linspace(0, 1, 2 if valve.characteristic == "linear" else _STROKE_PIECES + 1)[1:, None]
    points = [
        strokes[0],
        *(row for a, b in itertools.pairwise(np.array(strokes)) for row in (a * (1 - shares) + b * shares).tolist()),
    ]
    passages = [
        (time, max(valve_resistance(valve, opening, start.conditions.gravity), 1e-12) ** -0.5 * (opening > SHUT_BELOW))
        for time, opening in points
    ]
    return {"kind": layout.VALVE, **tables.add("schedule", passages)}


def held_valve_part(valve: ControlValve, link: Fields, open_square: float, start: Start, tables: Tables) -> Part:
    """It keeps its steady position, which counts as 100 % open. An event closes it from there as a gate valve."""
    drop, flow = start.full_loss[start.network.link_index[valve.id]], link["flow"]
    square = max(drop / (flow * abs(flow)), 0.0) if flow else open_square
    shut = not flow and (abs(drop) > 1e-4 or not start.open[start.network.link_index[valve.id]])
    coefficient = min(square / local_resistance(1.0, valve.diameter, start.conditions.gravity), 1e12)
    ends = {name: getattr(valve, name) for name in ("id", "from_node", "to_node", "diameter")}
    gate = Valve(**ends, loss_coefficient=coefficient, characteristic="gate", opening=float(not shut))
    return Part(valve, link | valve_fields(gate, start, tables) | {"offset": min(drop * flow, 0.0) / (flow or 1.0)})


def _tank(areas: list[tuple[float, float]], top: float, level: float, tables: Tables) -> Fields:
    levels = np.array([*(start for start, _ in areas), top])
    volumes = np.r_[0.0, np.cumsum(np.diff(levels) * [each for _, each in areas])]
    level = min(max(level, levels[0]), top)
    held = {"volume": float(np.interp(level, levels, volumes)), "value": level, "full": float(volumes[-1])}
    return {**held, "top": top, "area": areas[-1][1], **tables.add("table", np.column_stack([volumes, levels]))}


def _tank_parts(tank: SurgeTank, head: float, tables: Tables) -> list[tuple[Fields, Fields]]:
    one_way = tank.form == "one_way"
    level = head if not one_way else tank.top if tank.water_level is None else tank.water_level
    own = _tank(tank.surface_areas, tank.top, level, tables) | {"inflow": tank.inflow_k, "outflow": tank.outflow_k}
    parts = [({"kind": layout.TANK, "most": 0.0 if one_way else NEVER}, own | {"weir": tank.weir_length or 0.0})]
    if tank.form == "differential":
        top = tank.top if tank.riser_top is None else tank.riser_top
        parts.append(
            ({"kind": layout.TANK}, _tank([(tank.elevation, tank.riser_area or tank.area / 10)], top, head, tables))
        )
    return parts


def device_parts(device: Device, head: float, start: Start, tables: Tables) -> list[tuple[Fields, Fields]]:
    """The fields of each link into a device, with the device's own. A differential tank's riser comes second."""
    conditions = start.conditions
    common = {
        "elevation": device.elevation,
        "air_head": conditions.atmospheric_pressure / conditions.weight,
        "weight": conditions.weight,
    }
    if isinstance(device, SurgeTank):
        return _tank_parts(device, head, tables)
    if isinstance(device, AirVessel):
        gas = device.gas_volume
        pressure = head - device.elevation - (device.volume - gas) / device.area + common["air_head"]
        if pressure <= conditions.vapour_pressure / conditions.weight:
            raise InputError(
                f"The water in “{device.id}” would stand too high for the head there. Give it a larger area."
            )
        gas_law = {"constant": pressure * gas**device.polytropic_exponent, "exponent": device.polytropic_exponent}
        own = {
            "volume": gas,
            "value": gas,
            "full": device.volume,
            "area": device.area,
            "inflow": device.inflow_k,
            "outflow": device.outflow_k,
        }
        return [({"kind": layout.VESSEL}, common | gas_law | own)]
    if isinstance(device, AirValve):
        passing = [
            device.discharge_coefficient * area(each) for each in (device.inflow_diameter, device.outflow_diameter)
        ]
        opens_at = {"elevation": min(device.elevation, head)}  # lower only in a part that is cut off
        return [({"kind": layout.AIR_VALVE}, common | opens_at | {"inflow": passing[0], "outflow": passing[1]})]
    assert isinstance(device, ReliefValve)
    opens, orifice = device.set_pressure / conditions.weight, device.discharge_coefficient * area(device.diameter)
    own = {
        "top": opens,
        "full": opens * (1 + device.overpressure),
        "outflow": orifice * math.sqrt(2 * conditions.gravity),
    }
    return [({"kind": layout.RELIEF, "least": 0.0}, common | own)]

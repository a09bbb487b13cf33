"""A complete station, drawn from a few answers."""

import math

from hydrodesk.core.pipes.friction import area
from hydrodesk.core.station.demand import demand_on
from hydrodesk.core.station.groups import station_of
from hydrodesk.core.station.installing import install
from hydrodesk.core.station.pipe_rules import submergence
from hydrodesk.core.station.selection import rank
from hydrodesk.core.station.tuning import with_curve
from hydrodesk.errors import InputError
from hydrodesk.model import catalogue
from hydrodesk.model.catalogue import PipeSize
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element
from hydrodesk.model.environment import Site
from hydrodesk.model.links import CheckValve, Pump, Valve
from hydrodesk.model.nodes import Junction, Reservoir
from hydrodesk.model.pipe import Fitting, Pipe
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.model.station import Duty, StationBrief

_VELOCITIES = {"suction": 1.3, "branch": 1.8, "main": 1.7}
"""The most at the design flow. They leave room for a pump that runs alone, further out on its curve."""
_MOST_FRICTION = 40.0
_ROW = 120.0
_ALONE = 1.6
_SHUT_OFF = 1.4


def _pipe(material: str, flow: float, velocity: float, head: float, **fields: object) -> Pipe:
    """The smallest standard size that keeps to a velocity, in the lightest class that bears a head."""
    bore = math.sqrt(flow / velocity / area(1.0))
    sizes: list[PipeSize] = [s for s in catalogue.sizes(material).values() if s.diameter >= bore]
    if material == "steel":
        sizes = [size for size in sizes if size.series == "Sch STD"]
    rated = [s for s in sizes if (s.pressure_rating or (material == "steel") * math.inf) >= max(9810 * head, 1e6)]
    metric = [size for size in rated if " in " not in size.name] or rated
    lightest = min((size.pressure_rating or 0 for size in metric), default=0) if material != "ductile_iron" else None
    if fitting := [size for size in metric if lightest in (None, size.pressure_rating or 0)]:
        return Pipe.model_validate(
            {"material": material, "size": min(fitting, key=lambda s: s.diameter).name, **fields}
        )
    if material != "steel":
        return _pipe("steel", flow, velocity, head, **fields)
    return Pipe.model_validate({"material": "steel", "diameter": math.ceil(bore * 10) / 10, **fields})


def _fittings(*names: str) -> tuple[Fitting, ...]:
    return tuple(Fitting(name=name, count=names.count(name)) for name in dict.fromkeys(names))


def _drawn(brief: StationBrief, head: float, main_velocity: float) -> Design:
    count, each = brief.duty_pumps + brief.standby_pumps, brief.flow / brief.duty_pumps
    middle, rated = _ROW * (count - 1) / 2, _SHUT_OFF * head
    ends = {"id": "Suction", "from": "Sump", "to": "S", "length": 4.0}
    intake = _pipe(
        "ductile_iron",
        each,
        _VELOCITIES["suction"],
        0,
        **ends,
        fittings=_fittings("entrance_rounded", "elbow_90_long", "gate_valve"),
    )
    branch = _pipe(
        "ductile_iron", each, _VELOCITIES["branch"], rated, **ends, fittings=_fittings("elbow_90", "tee_branch")
    )
    floor = round(brief.sump_level - math.ceil(10 * submergence(_ALONE * each, intake.diameter, 9.8)) / 10, 3)
    elements: list[Element] = [
        PumpCurve(id="Duty point", speed_rpm=1450, head=((each, head),)),
        Reservoir(
            id="Sump",
            level=brief.sump_level,
            high_level=brief.sump_level + brief.sump_range,
            low_level=brief.sump_level,
            elevation=floor,
            position=(0, middle),
        ),
        Junction(id="Header", elevation=floor + 1, position=(580, middle)),
        Reservoir(
            id="Delivery", level=brief.delivery_level, elevation=brief.delivery_level - 1, position=(900, middle - 100)
        ),
    ]
    for number in range(1, count + 1):
        y, (s, d, c, v) = _ROW * (number - 1), (f"{letter}{number}" for letter in "SDCV")
        elements += [Junction(id=id, elevation=floor, position=(180 + 100 * n, y)) for n, id in enumerate((s, d, c, v))]
        elements += [
            intake.replace(id=f"Suction {number}", to_node=s, bends=((60, middle), (60, y)) if y != middle else ()),
            Pump(
                id=f"Pump {number}",
                from_node=s,
                to_node=d,
                curve="Duty point",
                speed_rpm=None if number <= brief.duty_pumps else 0,
            ),
            CheckValve(id=f"NRV {number}", from_node=d, to_node=c, **CheckValve.defaults(branch.diameter, 0)),
            Valve(id=f"Valve {number}", from_node=c, to_node=v, **Valve.defaults(branch.diameter, 0)),
            branch.replace(
                id=f"Branch {number}", from_node=v, to_node="Header", bends=((580, y),) if y != middle else ()
            ),
        ]
    route = {"id": "Rising main", "from": "Header", "to": "Delivery", "length": brief.length, "bends": ((900, middle),)}
    elements.append(_pipe(brief.material, brief.flow, main_velocity, rated, **route, fittings=_fittings("exit")))
    duty = Duty(design_flow=brief.flow, duty_pumps=brief.duty_pumps, frequency=brief.frequency)
    site = Site(altitude=min(max(brief.sump_level, -600), 9000) if brief.altitude is None else brief.altitude)
    return Design(title=brief.title, duty=duty, site=site).with_elements(*elements)


def new_station(brief: StationBrief) -> Design:
    """Pipes are sized by velocity, with a larger main where friction would be high. The pumps are the best of the
    generic range, or else an estimated curve through the duty."""
    lift = brief.delivery_level - brief.sump_level
    if abs(lift) > brief.length:
        raise InputError("The route is shorter than the difference in level. Check both, and their units.")
    head, velocity = max(lift, 0.0) + 1, _VELOCITIES["main"]
    for _ in range(8):
        design = _drawn(brief, head, velocity)
        before, head = head, demand_on(design, station_of(design), brief.flow, brief.duty_pumps).head
        if head - lift > _MOST_FRICTION and velocity > 1.1:
            velocity *= 0.85
        elif head <= before * 1.001:
            break
    station = station_of(design)
    best = next(iter(rank(design, station, brief.flow, [brief.duty_pumps], [])), None)
    if best and not best.reason:
        return install(design, station, best)
    duty = (brief.flow / brief.duty_pumps, math.ceil(head * 10) / 10)
    return with_curve(
        design, [pump.id for pump in station.pumps], PumpCurve(id="Estimate", speed_rpm=1450, head=(duty,))
    )

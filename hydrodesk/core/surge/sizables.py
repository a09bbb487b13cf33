"""What a search may change in order to make a surge safe."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from hydrodesk.core.findings import Finding
from hydrodesk.core.network.zones import zones_between
from hydrodesk.core.pumps.characteristic import characteristic_of
from hydrodesk.core.surge.four_quadrant import usual_inertia
from hydrodesk.core.surge.run import case_named
from hydrodesk.core.turbines.machine import machine_of
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirVessel, SurgeTank
from hydrodesk.model.edits.arranging import require_not_overridden
from hydrodesk.model.elements import Link, Ref
from hydrodesk.model.links import Pump
from hydrodesk.model.quantities import Quantity
from hydrodesk.model.surge import Event, LoadRejection, LoadStep, Opening, PumpTrip, SurgeCase
from hydrodesk.model.turbine import Turbine


@dataclass(frozen=True)
class Sizable:
    label: str
    quantity: Quantity
    usual_range: tuple[float, float]
    set: Callable[[Design, float], Design] = field(compare=False)
    """On the base design."""
    tank: str | None = None
    """The tank or vessel whose water is watched."""
    of_one_case: bool = False
    reach: frozenset[str] | None = None
    """The nodes that it protects, where that is not all. Faults beyond the machines do not decide its size."""

    def answers_for(self, fault: Finding, design: Design) -> bool:
        if self.reach is None or fault.ref is None or not design.has(fault.ref):
            return True
        element = design.get(fault.ref)
        return (
            element.from_node if isinstance(element, Link) else element.id
        ) in self.reach and fault.code != "overspeed"


def _closing_in(design: Design, stroke: float, name: str) -> Design:
    """Each closure keeps its start and its shape."""
    case = case_named(design, name)

    def stretched(event: Event) -> Event:
        if not (isinstance(event, Opening) and _closes(event)):
            return event
        first, last = event.span
        return event.replace(
            times=tuple(round(first + (time - first) * stroke / (last - first), 6) for time in event.times)
        )

    return design.with_elements(case.replace(events=tuple(map(stretched, case.events))))


def _closes(event: Opening) -> bool:
    return event.times[-1] > event.times[0] and event.values[-1] < event.values[0]


def _set(design: Design, value: float, refs: Sequence[Ref], name: str) -> Design:
    for ref in refs:
        require_not_overridden(design, ref, [name])
    return design.with_elements(*(design.get(ref).edited(name, value) for ref in refs))


def _range(low: float, high: float) -> tuple[float, float]:
    return float(f"{low:.1g}"), float(f"{high:.1g}")


def _own_inertia(link: Link, design: Design) -> float:
    if isinstance(link, Turbine):
        return machine_of(link, design).unit.inertia - link.flywheel
    assert isinstance(link, Pump)
    rated = characteristic_of(design.curve(link.curve or ""))
    return link.inertia or usual_inertia(rated.water_power(rated.reference_flow) / 0.75, rated.curve.speed_rpm)


def sizables(design: Design, case: SurgeCase) -> list[Sizable]:
    found, zones = [], zones_between(design, (Pump, Turbine))
    if strokes := [each.span[1] - each.span[0] for each in case.events if isinstance(each, Opening) and _closes(each)]:
        closing = functools.partial(_closing_in, name=case.id)
        found.append(
            Sizable("Closing time", q.SECONDS, _range(max(strokes) / 20, max(strokes) * 30), closing, of_one_case=True)
        )
    for node in design.nodes:
        if isinstance(node, AirVessel | SurgeTank):
            name, quantity = ("volume", q.VOLUME) if isinstance(node, AirVessel) else ("area", q.AREA)
            size, change = getattr(node, name), functools.partial(_set, refs=[node.ref], name=name)
            found.append(
                Sizable(
                    f"{name.capitalize()} of {node.id}",
                    quantity,
                    _range(size / 20, size * 30),
                    change,
                    node.id,
                    reach=zones[node.id],
                )
            )
    freed = [design.link(each.element) for each in case.events if isinstance(each, PumpTrip | LoadRejection | LoadStep)]
    if machines := [each for each in freed if getattr(each, "curve", True)]:
        own = max(_own_inertia(each, design) for each in machines)
        curves = {getattr(each, "curve", None) for each in machines} - {None}
        alike = [
            *machines,
            *(pump for pump in design.pumps if pump.curve in curves),
        ]  # a standby trips too, in its turn
        change = functools.partial(_set, refs=[each.ref for each in alike], name="flywheel")
        reach = frozenset().union(*(zones[each.to_node] for each in alike)) if curves else None
        found.append(
            Sizable("Flywheel, each", q.INERTIA, _range(own / 20, own * (100 if curves else 10)), change, reach=reach)
        )
    return found

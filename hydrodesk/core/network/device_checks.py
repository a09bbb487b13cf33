"""Whether surge protection is at rest in the steady state, as the solver takes it to be."""

from collections.abc import Iterator, Mapping

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import NodeResult
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirValve, Device, ReliefValve, SurgeTank

_SLACK = 1e-6


def check_devices(design: Design, nodes: Mapping[str, NodeResult]) -> Iterator[Finding]:
    for node in design.of_kind(Device):
        head, pressure = nodes[node.id].head, nodes[node.id].pressure
        if head is None or pressure is None:
            continue
        if isinstance(node, SurgeTank):
            yield from _tank(node, head)
        elif isinstance(node, AirValve) and head < node.elevation - _SLACK:
            text = "“{name}” is at {pressure}, so it would let air in all the time. The results assume that it is shut."
            yield finding("device_open", "error", node, text, pressure=q.PRESSURE(pressure))
        elif isinstance(node, ReliefValve) and pressure > node.set_pressure:
            text = "“{name}” is at {pressure}, over its set pressure, so it would spill all the time. Set it higher."
            yield finding("device_open", "error", node, text, pressure=q.PRESSURE(pressure))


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

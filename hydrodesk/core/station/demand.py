"""What the network asks of each pump, for a design flow and a number running."""

from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.pump_law import eye_elevation
from hydrodesk.core.pumps.running import npsh_available
from hydrodesk.core.station.cases import Case, Rig, Setting
from hydrodesk.core.station.groups import Station, station_of
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits import arranging, copying
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.elements import Link
from hydrodesk.model.nodes import Junction

_ALONE_UP_TO = 3.0
_BRANCH_GAP = 120.0


@dataclass(frozen=True)
class Demand:
    """Flows are one pump's. The duty is at the most lift with aged pipes; a pump goes furthest out on its curve
    when it runs alone, at the least lift with new pipes."""

    count: int
    installed: int
    flow: float
    head: float
    npsh: float
    alone_flows: Floats
    alone_heads: Floats
    alone_npsh: Floats
    """At the lowest suction level."""


def design_flow(design: Design, station: Station) -> float:
    """The stated one, or else what the duty pumps deliver now."""
    if design.duty.design_flow:
        return design.duty.design_flow
    flow = float(Rig(design, station).solve([Case(tuple(range(station.duty_count(design))))]).train_flows.sum())
    if flow <= 0:
        raise InputError("The pumps deliver nothing, and no design flow is stated. Enter one.")
    return flow


def _branch(design: Design, station: Station) -> tuple[list[Link], list[str]]:
    """The last train's own links, out to the nodes that it shares, and those two nodes."""
    pump = station.trains[-1][0]
    links: list[Link] = [pump]
    ends = []
    for node in (pump.from_node, pump.to_node):
        last: Link = pump
        while isinstance(joint := design.node(node), Junction) and not joint.demand and len(design.links_at(node)) == 2:
            onward = next(link for link in design.links_at(node) if link.id != last.id)
            if onward in links or len(station.trains) == 1:  # a lone pump's pipes are the whole system
                break
            links.append(last := onward)
            node = onward.to_node if onward.from_node == node else onward.from_node
        ends.append(node)
    return links, ends


def with_trains(design: Design, station: Station, installed: int) -> Design:
    """With the last pump's branch repeated until there are at least so many."""
    links, ends = _branch(design, station)
    copied = copying.extract(design, [link.ref for link in links])
    for number in range(1, installed - len(station.trains) + 1):
        if len(links) == 1:
            design = design.with_elements(
                links[0].replace(id=free_name({k.id for k in design.links}, links[0].id), bends=())
            )
            continue
        design, pasted = copying.paste(design, copied, (0.0, _BRANCH_GAP * number))
        for original, ref in zip(copied.nodes, pasted, strict=False):
            if original.id in ends:
                links_moved = tuple(link.following(ref, original.id) for link in design.links)
                design = arranging.delete(design.replace(links=links_moved), [ref])
    return design


def standby_count(design: Design, station: Station) -> int:
    return len(station.trains) - station.duty_count(design)


def demand_on(design: Design, station: Station, flow: float, count: int) -> Demand:
    if any(len(train) > 1 for train in station.trains):
        raise InputError("Selection is for pumps side by side. For pumps in series, select one pump of several stages.")
    installed = count + standby_count(design, station)
    design = with_trains(design, station, installed)
    rig = Rig(design, station_of(design, [station.pumps[0].id]))
    hardest, easiest = rig.extreme(hardest=True), rig.extreme(hardest=False)
    alone = np.linspace(0.3, _ALONE_UP_TO, 10) * flow / count
    cases = [Case(tuple(range(count)), hardest, [flow / count] * count)]
    cases += [Case((0,), setting, [each]) for setting in (easiest, Setting(hardest.levels)) for each in alone.tolist()]
    solved = rig.solve(cases)
    heads = solved.lifts
    if not np.isfinite(heads[0, :count]).all():
        raise InputError(
            "The design flow has no open path through the pumps. Join both sides to a reservoir or an outlet."
        )
    if (head := float(heads[0, :count].max())) <= 0:
        raise InputError("The design flow runs by gravity alone, so it needs no pump.")
    pumps, conditions = rig.station.pumps[:count], rig.network.conditions
    npsh = np.column_stack(
        [solved.head(p.from_node) + npsh_available(0.0, eye_elevation(p, design), conditions) for p in pumps]
    )
    return Demand(count, installed, flow / count, head, float(npsh[0].min()), alone, heads[1:11, 0], npsh[11:, 0])

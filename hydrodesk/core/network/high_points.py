"""High points in the steady state: those that an air valve opens to the air, and those that lean on suction."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.results import LinkResult, NodeResult, Results
from hydrodesk.core.network.routes import far_end
from hydrodesk.core.pipes.grade import Station
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirValve, SurgeTank
from hydrodesk.model.nodes import Outlet
from hydrodesk.model.pipe import Pipe

LEAST_SUCTION = 0.05
"""A point must stand this far above the energy line to count, in m."""
_REMEDY = (
    " stands {gap} above the grade line, with no air valve. These results count on a siphon, and air that gathers "
    "there will cut the flow. Add an air valve, or mark the pipe as a siphon if it is kept primed."
)


class Suction(NamedTuple):
    height: float
    """Of the pipe above the energy line."""
    distance: float


def in_a_siphon(design: Design, node: str) -> bool:
    return any(isinstance(link, Pipe) and link.siphon for link in design.links_at(node))


def _suction_lifts(design: Design, suction: Mapping[str, float]) -> dict[str, float]:
    """The nodes under suction that lead to a pump's inlet or from a turbine's outlet. Each has the elevation up to
    which that is the machine's own affair, and is checked by its NPSH or its setting."""
    ceilings: dict[str, float] = {}
    for start in [*(pump.from_node for pump in design.pumps), *(unit.to_node for unit in design.turbines)]:
        if start in suction:
            ceiling = design.node(start).pipe_elevation + max(link.bore or 0.0 for link in design.links_at(start))
            waiting = [start]
            while waiting:
                node = waiting.pop()
                if node in suction and ceilings.get(node, -np.inf) < ceiling:
                    ceilings[node] = ceiling
                    waiting += [far_end(link, node) for link in design.links_at(node)]
    return ceilings


def _worst_inside(pipe: Pipe, stations: list[Station], fall: float, ceiling: float) -> Suction:
    """A part-full reach is under suction only where it stands above the line drawn down from its vent."""
    places = [Suction(at.elevation - at.energy, at.distance) for at in stations[1:-1] if at.elevation > ceiling]
    if fall:
        top, foot = (stations[0], stations[-1]) if fall > 0 else (stations[-1], stations[0])
        slope = max(top.energy - abs(fall) - foot.energy, 0.0) / pipe.length
        for at in (each for each in stations if each.part_full):
            height = at.elevation - top.energy + slope * abs(at.distance - top.distance)
            if height > pipe.diameter / 2:
                places.append(Suction(height, at.distance))
    return max(places, default=Suction(0.0, 0.0))


def suction_at_high_points(
    network: Network, nodes: Results[NodeResult], links: Results[LinkResult], lines: Mapping[str, list[Station]]
) -> tuple[dict[str, float], dict[str, Suction]]:
    """By node, and by pipe. Of one stretch under suction, only the worst place is given."""
    design, heights = network.design, network.elevations - nodes.column("head")
    under = np.flatnonzero((heights > 1e-6) & ~network.fixed[: len(heights)]).tolist()
    suction = {design.nodes[number].id: float(heights[number]) for number in under}
    ceilings, in_pipes = _suction_lifts(design, suction), {}
    for id, stations in lines.items():
        pipe = design.link(id)
        assert isinstance(pipe, Pipe)
        ends = pipe.from_node, pipe.to_node
        ceiling = max(ceilings.get(end, -np.inf) for end in ends)
        worst = _worst_inside(pipe, stations, getattr(links[id], "part_full_loss", None) or 0.0, ceiling)
        at_ends = max(suction.get(end, 0.0) for end in ends if end not in ceilings) if ceiling == -np.inf else 0.0
        if not pipe.siphon and worst.height > max(LEAST_SUCTION, at_ends):
            in_pipes[id] = worst
    at_nodes = {}
    for id, height in suction.items():
        node, around = design.node(id), design.links_at(id)
        nearby = [in_pipes[link.id].height for link in around if link.id in in_pipes]
        if (
            height > max([LEAST_SUCTION, *nearby])
            and node.pipe_elevation > ceilings.get(id, -np.inf)
            and any(isinstance(link, Pipe) for link in around)
            and not (isinstance(node, Outlet | AirValve | SurgeTank) or in_a_siphon(design, id))
        ):
            at_nodes[id] = height
    return at_nodes, in_pipes


def check_high_points(
    network: Network, nodes: Results[NodeResult], links: Results[LinkResult], lines: Mapping[str, list[Station]]
) -> Iterator[Finding]:
    design = network.design
    at_nodes, in_pipes = suction_at_high_points(network, nodes, links, lines)
    for id, height in at_nodes.items():
        if network.demand[network.node_index[id]] <= 0:  # a demand under suction has a finding of its own
            yield finding("subatmospheric", "warning", design.node(id), "“{name}”" + _REMEDY, gap=q.HEAD(height))
    for id, worst in in_pipes.items():
        values = {"gap": q.HEAD(worst.height), "distance": q.LENGTH(worst.distance)}
        yield finding(
            "subatmospheric", "warning", design.link(id), "“{name}”, {distance} along it," + _REMEDY, **values
        )
    if network.vented.any():
        yield from _part_full_legs(network, links)


def _part_full_legs(network: Network, links: Results[LinkResult]) -> Iterator[Finding]:
    """One finding for each air valve that governs, with all that runs part full below it."""
    design, falls, lengths = network.design, links.column("part_full_loss"), links.column("part_full_length")
    below: dict[str, list[int]] = {}
    for number in np.flatnonzero(np.nan_to_num(falls)).tolist():
        link = network.links[number]
        below.setdefault(link.from_node if falls[number] > 0 else link.to_node, []).append(number)
    reached = {
        far_end(network.links[number], top)
        for top, numbers in below.items()
        for number in numbers
        if lengths[number] >= getattr(network.links[number], "length", 0.0) - 1e-6
    }
    for top in (id for id in below if id not in reached and isinstance(design.node(id), AirValve)):
        legs, waiting = [], [top]
        while waiting:
            node = waiting.pop()
            legs += (own := below.get(node, []))
            waiting += reached & {far_end(network.links[number], node) for number in own}
        values = {"length": q.LENGTH(lengths[legs].sum()), "fall": q.HEAD(np.abs(falls[legs]).sum())}
        if links.column("flow")[legs].any():
            text = (
                "“{name}” is open to the air, so the head there is its own level. Below it, {length} of pipe runs part "
                "full, and {fall} of head is lost."
            )
            text += " How the flow divides between its falling legs is an estimate." if len(below[top]) > 1 else ""
        else:
            text = "“{name}” is open to the air, and nothing flows over it. Below it, {length} of pipe stands empty."
        yield finding("part_full", "note", design.node(top), text, **values)

"""Findings about the network as a whole: what is cut off, and where the pressure is too low."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.kinds import boundary_of
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.results import LinkResult, NodeResult, Results
from hydrodesk.core.network.zones import zones_between
from hydrodesk.core.pipes.grade import Station
from hydrodesk.model import quantities as q
from hydrodesk.model.elements import Element, Node
from hydrodesk.model.links import CheckValve, Pump
from hydrodesk.model.pipe import Pipe

AIR_RELEASE_HEAD = 2.7
"""The absolute pressure, in metres of the liquid, below which dissolved air gathers at a high point."""
_SLACK = 1e-6
_DEEPEST_USUAL = 70.0


def check_connections(network: Network, state: State) -> list[Finding]:
    design = network.design
    found = []
    if design.nodes and not network.supplies.any() and not (network.jets and (network.demand < 0).any()):
        text = "Nothing sets the head yet. Add a reservoir, for the sump or tank that the water comes from."
        found.append(finding("no_reservoir", "error", None, text))
    jet_flows = dict(zip((jet.id for jet in network.jets), state.flow[len(network.links) :].tolist(), strict=False))
    own, size = slice(len(network.links)), len(network.fixed)
    joined = np.bincount(np.r_[network.start[own], network.end[own], network.landing], minlength=size) > 0
    odd = ~joined | np.isnan(state.head) | network.fixed
    odd[[network.node_index[id] for id in jet_flows]] = True
    for number in np.flatnonzero(odd[: len(design.nodes)]).tolist():
        node, head = design.nodes[number], float(state.head[number])
        boundary = boundary_of(node)
        if not joined[number]:
            text = "“{name}” is not joined to anything. Lay a pipe to it, or delete it."
            found.append(finding("isolated" if math.isnan(head) else "unconnected", "warning", node, text))
        elif math.isnan(head):
            found += _isolated(network, node, float(network.demand[number]))
        elif boundary.jet:
            found += _check_jet(network, node, head, jet_flows[node.id])
        elif boundary.level is not None and boundary.level < node.pipe_elevation:
            text = (
                "The pipes meet “{name}” {gap} above its water level, so they would draw air or discharge freely. "
                "Lower its pipe elevation, or use an outlet."
            )
            found.append(
                finding("pipe_above_water", "error", node, text, gap=q.HEAD(node.pipe_elevation - boundary.level))
            )
        elif boundary.level is not None and boundary.level > node.pipe_elevation + _DEEPEST_USUAL:
            text = "The pipes meet “{name}” {depth} under water. If it is not so deep, raise its pipe elevation."
            found.append(finding("pipe_deep", "note", node, text, depth=q.HEAD(head - node.pipe_elevation)))
    return found + _check_direction(network, state)


def _check_direction(network: Network, state: State) -> list[Finding]:
    """A pump that is drawn backwards still finds a duty, so its numbers alone look sound."""
    if network.demand.any() or network.emitters:
        return []
    given = np.where(network.fixed, network.outflow(state.flow), 0.0)
    sources, sinks = network.fixed_head[given > 0], network.fixed_head[given < 0]
    if not (len(sources) and len(sinks)) or sinks.max() >= sources.min():
        return []
    zones = zones_between(network.design, Pump)
    giving = {node.id for node, flow in zip(network.design.nodes, given.tolist(), strict=False) if flow > 0}
    text = "“{name}” sends water downhill, by {fall}. If it is meant to lift, it is drawn backwards: reverse it."
    return [
        finding("pump_runs_downhill", "warning", pump, text, fall=q.HEAD(sources.min() - sinks.max()))
        for pump in network.design.pumps
        if state.flow[network.link_index[pump.id]] > 0 and giving & zones[pump.from_node]
    ]


def _isolated(network: Network, node: Node, demand: float) -> list[Finding]:
    if demand:
        fate = "its demand of {flow} is not met" if demand > 0 else "its inflow of {flow} has nowhere to go"
        text = f"“{{name}}” has no open path to a reservoir, so {fate}. Open or draw one."
        return [finding("isolated", "error", node, text, flow=q.FLOW(abs(demand)))]
    # Standing water between a stopped pump and its check valve is how a standby branch should be.
    pumps = {pump.id for pump in network.design.pumps}
    standby = any(
        link.id in pumps and not network.passable[network.link_index[link.id]]
        for link in network.design.links_at(node.id)
    )
    text = "“{name}” has no open path from a reservoir, so it has no head."
    if standby and any(isinstance(link, CheckValve) for link in network.design.links_at(node.id)):
        return []
    return [finding("isolated", "note" if standby else "warning", node, text)]


def _check_jet(network: Network, node: Node, head: float, flow: float) -> Iterator[Finding]:
    link = network.design.links_at(node.id)[0]
    if not flow and head < node.pipe_elevation - _SLACK:
        text = "Nothing flows from “{name}”: it stands {gap} above the head that reaches it. Lower it, or add head."
        yield finding("outlet_dry", "warning", node, text, gap=q.HEAD(node.pipe_elevation - head))
    elif flow and link.bore is None:
        text = "“{link}” has no diameter, so the jet at “{name}” carries no velocity head. End it with a pipe or valve."
        yield finding("jet_without_bore", "note", node, text, link=link.id)
    elif flow and isinstance(link, Pipe) and link.loss_at("outlet"):
        text = "The jet at “{name}” already carries its velocity head away. Remove the exit loss from “{link}”."
        yield finding("exit_counted_twice", "warning", node, text, link=link.id)


def _lowest_pressures(network: Network, nodes: Results[NodeResult], links: Results[LinkResult]) -> Floats:
    """At each node, or just inside its pipes."""
    lowest, flow, count = nodes.column("pressure"), links.column("flow"), len(network.links)
    for ends, name, arriving in ((network.start, "start_pressure", flow < 0), (network.end, "end_pressure", flow >= 0)):
        pressures = links.column(name)
        counted = np.isfinite(pressures) & ~(
            network.fixed[ends[:count]] & arriving
        )  # a jet under water has the water's
        np.fmin.at(lowest, ends[:count][counted], pressures[counted])
    return lowest


def check_pressures(
    network: Network, nodes: Results[NodeResult], links: Results[LinkResult], lines: Mapping[str, list[Station]]
) -> Iterator[Finding]:
    """Static pressure at every node, and at every point of a pipe's profile."""
    design, conditions, lowest_at = network.design, network.conditions, _lowest_pressures(network, nodes, links)
    for number in np.flatnonzero(
        lowest_at < max(conditions.vapour_pressure - conditions.atmospheric_pressure, 0)
    ).tolist():
        node = design.nodes[number]
        if (pressure := nodes[node.id].pressure) is None or boundary_of(node).jet:
            continue
        if network.demand[number] > 0 and pressure < -_SLACK * conditions.weight:
            text = "“{name}” is at {pressure}, so its demand cannot be drawn there. Add head, or cut the losses."
            yield finding("negative_pressure", "warning", node, text, pressure=q.PRESSURE(pressure))
        yield from _too_low(node, float(lowest_at[number]), conditions, "at “{name}”")
    for id, stations in lines.items():
        if lowest := min(stations[1:-1], key=lambda at: at.hydraulic - at.elevation, default=None):
            pressure = conditions.weight * (lowest.hydraulic - lowest.elevation)
            yield from _too_low(design.link(id), pressure, conditions, "{distance} along “{name}”", lowest.distance)


def _too_low(element: Element, gauge: float, conditions: Conditions, place: str, distance: float = 0) -> list[Finding]:
    absolute = (gauge + conditions.atmospheric_pressure) / conditions.weight
    vapour = conditions.vapour_pressure / conditions.weight
    safe = max(AIR_RELEASE_HEAD, vapour)
    if absolute >= safe:
        return []
    values = {
        "absolute": q.HEAD(absolute),
        "below": q.HEAD(vapour - absolute),
        "limit": q.HEAD(AIR_RELEASE_HEAD),
        "short": q.HEAD(safe - absolute),
        "distance": q.LENGTH(distance),
    }
    if absolute < vapour:
        text = (
            f"This flow cannot be had: the pressure {place} is {{below}} below vapour pressure, so the column would "
            "break. The results assume full pipes. Lower the pipe there by {short}, or throttle downstream of it."
        )
        return [finding("below_vapour_pressure", "error", element, text, **values)]
    text = (
        f"The pressure {place} is {{absolute}} absolute. Below {{limit}}, air comes out of solution and chokes the "
        "flow. Lower the pipe there by {short}, or throttle downstream of it."
    )
    return [finding("air_release", "warning", element, text, **values)]

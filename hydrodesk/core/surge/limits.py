"""A run against the limits on pressure, level and speed."""

import math
from collections.abc import Iterator

import numpy as np

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.pipes.collapse import allowed_suction
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.plant.penstock import bearable_pressure
from hydrodesk.core.surge.results import Along, Surge
from hydrodesk.core.turbines.machine import runner_elevation
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirVessel, SurgeTank
from hydrodesk.model.elements import Element
from hydrodesk.model.pipe import Pipe

_SLACK = 1.0
"""In Pa."""
_FEED = "A vessel, a flywheel, a slower stroke or more air valves can keep it up."


def allowed_pressure(pipe: Pipe, design: Design) -> float:
    """A plant's steel pipe that has no rating is held to what its wall bears."""
    rating = pipe.pressure_rating or (bearable_pressure(pipe, design.penstock) if design.is_plant else None)
    return min(rating or math.inf, design.surge_limits.max_pressure or math.inf)


def room_left(pipe: Pipe, along: Along, design: Design, conditions: Conditions) -> tuple[float, float]:
    """The head by which its highest and its lowest pressure may grow before they break a limit that still holds."""
    weight, lowest = conditions.weight, along.min_head - along.elevation
    above = allowed_pressure(pipe, design) / weight - float((along.max_head - along.elevation).max())
    floors = design.surge_limits.min_pressure / weight, conditions.vapour_head
    below = [room for floor in floors if (room := float(lowest.min()) - floor) > 0]
    return above if above > 0 else math.inf, min(below, default=math.inf)


def envelopes(run: Surge) -> Iterator[tuple[Pipe, Along]]:
    for pipe in run.design.links:
        if isinstance(pipe, Pipe) and (along := run.links[pipe.id].envelope):
            yield pipe, along


def place_on(pipe: Pipe, along: Along, point: int, design: Design) -> tuple[Element, str]:
    """What happens at a pipe's end names the node. The words may use {name} and {distance}."""
    if point in (0, len(along.distance) - 1):
        return design.node(pipe.to_node if point else pipe.from_node), "at “{name}”"
    return pipe, "{distance} along “{name}”"


def _pressures(run: Surge) -> Iterator[Finding]:
    design, weight = run.design, run.steady.conditions.weight
    for pipe, along in envelopes(run):
        high = weight * (along.max_head - along.elevation)
        if high.max() > (allowed := allowed_pressure(pipe, design)) + _SLACK:
            text = (
                "“{name}” meets {pressure}, over the {allowed} allowed, {distance} along it. Close more slowly, "
                "add protection, or strengthen it."
            )
            amounts = {
                "pressure": q.PRESSURE(high.max()),
                "allowed": q.PRESSURE(allowed),
                "gap": q.PRESSURE(high.max() - allowed),
                "distance": q.LENGTH(along.distance[np.argmax(high)]),
            }
            yield finding("surge_high_pressure", "error", pipe, text, **amounts)
        yield from _low_pressures(pipe, along, run)


def _low_pressures(pipe: Pipe, along: Along, run: Surge) -> Iterator[Finding]:
    """Heads are total heads, so the velocity head at the time of each place's lowest is taken off too. A place in a
    suction or a siphon that is under the limit at rest is held only to its vapour pressure."""
    design, conditions, least = run.design, run.steady.conditions, run.design.surge_limits.min_pressure
    at_lowest = along.flows[along.heads.argmin(axis=0), np.arange(len(along.probes))]
    first, then = (
        np.interp(along.distance, along.probes, (flows / area(pipe.diameter)) ** 2 / (2 * conditions.gravity))
        for flows in (along.flows[0], at_lowest)
    )
    steady = conditions.weight * (np.interp(along.distance, along.probes, along.heads[0]) - first - along.elevation)
    total = conditions.weight * (along.min_head - along.elevation)
    low, words = np.where(steady >= least, total, math.inf), ""
    if low.min() >= least - _SLACK:
        low, words = low - conditions.weight * then, ", without its velocity head"
    if low.min() < least - _SLACK:
        point = int(np.argmin(low))
        element, place = place_on(pipe, along, point, design)
        text = f"The pressure {place} falls to {{pressure}}{words}, under the {{allowed}} allowed. "
        suction = any(pump.from_node in (pipe.from_node, pipe.to_node) for pump in design.pumps)
        text += "Shorten or widen the suction, or start and stop the pump more gently." if suction else _FEED
        amounts = {
            "pressure": q.PRESSURE(low[point]),
            "allowed": q.PRESSURE(least),
            "gap": q.PRESSURE(least - low[point]),
            "distance": q.LENGTH(along.distance[point]),
        }
        yield finding("surge_low_pressure", "warning", element, text, **amounts)
    if -total.min() > (bears := allowed_suction(pipe)):
        text = (
            "“{name}” meets a suction of {suction}, and its wall alone is good for {bears}, with a safety factor of 4 "
            "against buckling. Thicken or stiffen it, or keep the pressure up."
        )
        amounts = {"suction": q.PRESSURE(-total.min()), "bears": q.PRESSURE(bears)}
        yield finding("pipe_collapse", "warning", pipe, text, gap=q.PRESSURE(-total.min() - bears), **amounts)


def _unlimited(run: Surge) -> Iterator[Finding]:
    if pipes := [pipe for pipe, _ in envelopes(run) if math.isinf(allowed_pressure(pipe, run.design))]:
        text = "The highest pressure is not checked in “{first}”{more}, for want of a rating or a limit."
        more = f" and {len(pipes) - 1:,} more" * (len(pipes) > 1)
        yield finding("not_checked", "note", None, text, first=pipes[0].id, more=more)


def _draft_tubes(run: Surge) -> Iterator[Finding]:
    """The pipes' own check misses a runner that stands above its outlet node."""
    design, conditions = run.design, run.steady.conditions
    for unit in (each for each in design.turbines if each.type != "pelton" and run.links[each.id].flow.any()):
        lowest = run.nodes[unit.to_node].min_head
        if lowest is not None and (head := lowest - runner_elevation(unit, design)) < 0:
            boils = head <= conditions.vapour_head
            text = "Under the runner of “{name}” the pressure falls to {pressure}, before its velocity head. " + (
                "The column separates there. Close it more slowly, or set it lower."
                if boils
                else "A draft tube's inertia counts only if it is drawn as a pipe."
            )
            pressure = q.PRESSURE(conditions.weight * max(head, conditions.vapour_head))
            yield finding(
                "column_separation" if boils else "draft_tube",
                "error" if boils else "note",
                unit,
                text,
                pressure=pressure,
            )


def _devices(run: Surge) -> Iterator[Finding]:
    limits = run.design.surge_limits
    for node in run.design.nodes:
        result = run.nodes[node.id]
        if isinstance(node, SurgeTank) and result.max_level is not None and result.min_level is not None:
            gaps = {"floor": result.min_level - node.elevation}
            gaps |= {"top": node.top - result.max_level} if node.form != "one_way" and not node.weir_length else {}
            for edge, gap in gaps.items():
                if 1e-9 < gap < limits.freeboard:
                    text = (
                        "“{name}” comes within {left} of its {edge}, where {wanted} is wanted. "
                        "Give it more area or height."
                    )
                    yield finding(
                        "tank_margin",
                        "warning",
                        node,
                        text,
                        left=q.HEAD(gap),
                        gap=q.HEAD(limits.freeboard - gap),
                        edge=edge,
                        wanted=q.HEAD(limits.freeboard),
                    )
        if (
            isinstance(node, AirVessel)
            and 0 <= (left := 1 - (result.max_gas_volume or 0.0) / node.volume) < limits.water_left
        ):
            text = "“{name}” keeps only {left} of its volume as water, where {wanted} is wanted. Enlarge it."
            yield finding(
                "tank_margin",
                "warning",
                node,
                text,
                left=q.FRACTION(left),
                wanted=q.FRACTION(limits.water_left),
                gap=q.FRACTION(limits.water_left - left),
            )


def speed_rises(run: Surge) -> Iterator[tuple[Element, float]]:
    for turbine in run.design.turbines:
        result = run.links[turbine.id]
        if result.speed_rpm is not None and result.max_speed_rpm:
            yield turbine, result.max_speed_rpm / float(result.speed_rpm[0]) - 1


def check_limits(run: Surge) -> list[Finding]:
    found, allowed = (
        [*_pressures(run), *_unlimited(run), *_draft_tubes(run), *_devices(run)],
        run.design.surge_limits.overspeed,
    )
    for turbine, rise in speed_rises(run):
        if rise > allowed:
            text = (
                "“{name}” gains {rise} of speed, over the {allowed} allowed. "
                + ("Deflect its jets sooner" if getattr(turbine, "type", "") == "pelton" else "Close it sooner")
                + ", or add a flywheel."
            )
            found.append(
                finding(
                    "overspeed",
                    "warning",
                    turbine,
                    text,
                    rise=q.FRACTION(rise),
                    allowed=q.FRACTION(allowed),
                    gap=q.FRACTION(rise - allowed),
                )
            )
    return found

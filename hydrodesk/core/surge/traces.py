"""A run as lines to plot: histories at one place, and the long section along a path."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.profile import find_path, main_ends
from hydrodesk.core.network.results import LinkResult
from hydrodesk.core.network.routes import Path
from hydrodesk.core.surge.limits import allowed_pressure, envelopes
from hydrodesk.core.surge.results import Along, Surge
from hydrodesk.model import quantities as q
from hydrodesk.model.devices import Device
from hydrodesk.model.elements import Link, Ref
from hydrodesk.model.links import Pump
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.quantities import Quantity
from hydrodesk.model.turbine import Turbine

TRACES: dict[str, tuple[str, Quantity]] = {
    "head": ("Head", q.HEAD),
    "pressure": ("Pressure", q.PRESSURE),
    "flow": ("Flow", q.FLOW),
    "speed": ("Speed", q.SPEED),
    "frequency": ("Frequency", q.FREQUENCY),
    "opening": ("Opening", q.FRACTION),
    "level": ("Level", q.ELEVATION),
    "riser_level": ("Riser level", q.ELEVATION),
    "gas_volume": ("Gas volume", q.VOLUME),
    "cavity_volume": ("Cavity", q.VOLUME),
}


def nearest_probe(along: Along, share: float) -> int:
    return int(np.argmin(np.abs(along.probes - share * along.probes[-1])))


def traces_at(run: Surge, ref: Ref, share: float = 0.5) -> dict[str, Floats]:
    """By the keys of TRACES. A pipe's are at `share` of its length; a pump's head is that at its outlet, and any
    other link's that at its inlet."""
    element, weight = run.design.get(ref), run.steady.conditions.weight
    found: dict[str, Floats | None]
    if isinstance(element, Link):
        own = run.links[element.id]
        found = {"flow": own.flow, "speed": own.speed_rpm, "opening": own.opening}
        if isinstance(element, Turbine) and own.speed_rpm is not None:
            found["frequency"] = own.speed_rpm / own.speed_rpm[0] * run.design.hydropower.frequency
        if along := own.envelope:
            at = nearest_probe(along, share)
            found["flow"], head = along.flows[:, at], along.heads[:, at]
            elevation = float(np.interp(along.probes[at], along.distance, along.elevation))
        else:
            end = run.design.node(element.to_node if isinstance(element, Pump) else element.from_node)
            head, elevation = run.nodes[end.id].head, end.pipe_elevation
    else:
        node = run.nodes[element.id]
        found = {"flow": node.device_flow, **{name: getattr(node, name, None) for name in TRACES if name != "flow"}}
        head, elevation = node.head, run.design.node(element.id).pipe_elevation
    found |= {"head": head, "pressure": weight * (head - elevation)}
    return {name: values for name in TRACES if (values := found.get(name)) is not None and np.isfinite(values).all()}


def rarer_traces(run: Surge) -> dict[str, Ref]:
    """For each trace that only some elements have, the first that has it."""
    design = run.design
    broken = [node for node in design.nodes if run.nodes[node.id].max_cavity_volume][:1]
    special = [*design.turbines, *design.pumps, *(node for node in design.nodes if isinstance(node, Device)), *broken]
    return {name: each.ref for each in special[::-1] for name in traces_at(run, each.ref)}


@dataclass(frozen=True)
class Section:
    """Heads against `distance`. `allowed` is NaN where nothing limits the pressure."""

    distance: Floats
    pipe: Floats
    highest: Floats
    lowest: Floats
    vapour: Floats
    allowed: Floats
    least: Floats
    """At the lowest pressure that is allowed."""
    probes: Floats
    heads: Floats
    """At the probes, with a row for each time."""


def section_along(run: Surge, path: Path) -> Section | None:
    """None where no pipe of the path holds water."""
    return section_of({pipe.id: along for pipe, along in envelopes(run)}, run, path)


def section_of(pipes: Mapping[str, Along], run: Surge, path: Path) -> Section | None:
    """With the limits of a run's design."""
    conditions, start = run.steady.conditions, 0.0
    lines, probes, heads = [], [], []
    for link, forward in path:
        if not isinstance(link, Pipe):
            continue
        if along := pipes.get(link.id):
            order, origin = (1, start) if forward else (-1, start + link.length)
            allowed = allowed_pressure(link, run.design) / conditions.weight
            limits = (
                conditions.vapour_head,
                allowed if math.isfinite(allowed) else math.nan,
            )
            rows = [
                origin + order * along.distance,
                along.elevation,
                along.max_head,
                along.min_head,
                *(along.elevation + each for each in limits),
            ]
            lines.append(np.array(rows)[:, ::order])
            probes.append((origin + order * along.probes)[::order])
            heads.append(along.heads[:, ::order])
        start += link.length
    if not lines:
        return None
    distance, pipe, highest, lowest, vapour, rating = np.hstack(lines)
    least = pipe + run.design.surge_limits.min_pressure / conditions.weight
    return Section(distance, pipe, highest, lowest, vapour, rating, least, np.hstack(probes), np.hstack(heads))


def path_of(run: Surge, stops: Sequence[str] = ()) -> Path:
    """Through the `stops`, or else along the main flow: at the start, or for a run from rest, at the end."""
    flows = run.steady
    if not any(each.flow for each in flows.links.values()):
        at_end = {id: LinkResult(flow=float(each.flow[-1]), head_loss=None) for id, each in run.links.items()}
        flows = dataclasses.replace(flows, links=at_end)
    return find_path(run.design, flows, stops or main_ends(run.design, flows) or ())

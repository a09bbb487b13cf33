"""The water that a turbine or a surge tank must speed up and slow down, at full load."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import Solution, TurbineResult
from hydrodesk.core.network.steady import solve
from hydrodesk.core.network.zones import zones_between
from hydrodesk.core.pipes.friction import area
from hydrodesk.errors import HydroDeskError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import SurgeTank
from hydrodesk.model.nodes import Basin
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine

_THOMA_MARGIN = 1.5


class Column(NamedTuple):
    end: str
    length_by_velocity: float
    """Σ L V."""
    flow: float
    """At its start."""
    pipes: list[Pipe]


def at_full_load(design: Design) -> Solution:
    return solve(design.with_elements(*(each.replace(control="opening", opening=1.0) for each in design.turbines)))


def column_from(design: Design, solution: Solution, node: str, *, upstream: bool) -> Column:
    """Along the main flow, to the next free surface."""
    total, first, passed = 0.0, 0.0, {node}
    pipes: list[Pipe] = []
    while True:
        onward = [
            (solution.links[link.id].flow * (1 if (link.to_node == node) == upstream else -1), link.id)
            for link in design.links_at(node)
            if not {link.from_node, link.to_node} <= passed
        ]
        flow, id = max(onward, default=(0.0, ""))
        if flow <= 0:
            return Column(node, total, first, pipes)
        link, first = design.link(id), first or flow
        if isinstance(link, Pipe):
            total += link.length * flow / area(link.diameter)
            pipes.append(link)
        passed.add(node := link.from_node if link.to_node == node else link.to_node)
        if _is_free_surface(design, node):
            return Column(node, total, first, pipes)


def _is_free_surface(design: Design, id: str) -> bool:
    node = design.node(id)
    return isinstance(node, Basin) or (isinstance(node, SurgeTank) and node.form != "one_way")


def water_starting_time(design: Design, full_load: Solution, turbine: Turbine) -> float:
    """Tw = Σ L V / (g H), between the free surfaces on each side of a unit. The draft tube is left out."""
    ends = [(turbine.from_node, True), (turbine.to_node, False)][: 1 if turbine.type == "pelton" else 2]
    columns = (
        column_from(design, full_load, node, upstream=up) for node, up in ends if not _is_free_surface(design, node)
    )
    return sum(each.length_by_velocity for each in columns) / (design.site.gravity * turbine.rated_head)


def starting_time_of(design: Design, turbine: Turbine) -> float | None:
    """As `water_starting_time`, and None where the unit cannot run."""
    with contextlib.suppress(HydroDeskError):
        return water_starting_time(design, at_full_load(design), turbine) if turbine.open else None
    return None


def thoma_area(length_by_velocity: float, flow: float, loss: float, net_head: float, gravity: float) -> float:
    """A = L A V² / (2 g h (H − h)) (Thoma, 1910), for a tunnel that loses h of the gross head H."""
    return length_by_velocity * flow / (2 * gravity * loss * net_head)


def check_stability(design: Design) -> Iterator[Finding]:
    """Governed units make a tank that is too small swing ever wider. Pipes are taken as drawn, so new."""
    tanks = [node for node in design.nodes if isinstance(node, SurgeTank) and node.form != "one_way"]
    if not (tanks and design.turbines):
        return
    solution, zones = at_full_load(design), zones_between(design, Turbine)
    for tank in tanks:
        for upstream in (True, False):
            units = [
                solution.links[t.id]
                for t in design.turbines
                if (t.from_node if upstream else t.to_node) in zones[tank.id]
            ]
            heads = [each.head for each in units if isinstance(each, TurbineResult) and each.flow > 0 and each.head]
            column = column_from(design, solution, tank.id, upstream=upstream)
            own, far = solution.nodes[tank.id].head, solution.nodes[column.end].head
            if heads and column.flow and own is not None and far is not None and abs(far - own) > 1e-9:
                needed = thoma_area(
                    column.length_by_velocity, column.flow, abs(far - own), min(heads), design.site.gravity
                )
                yield _verdict(tank, own, needed)


def _verdict(tank: SurgeTank, level: float, needed: float) -> Finding:
    surface = [area for start, area in tank.surface_areas if start <= max(level, tank.elevation)][-1]
    surface += (tank.riser_area or tank.area / 10) * (tank.form == "differential")
    values = {"has": q.AREA(surface), "needed": q.AREA(needed), "wanted": q.AREA(_THOMA_MARGIN * needed)}
    if surface >= _THOMA_MARGIN * needed:
        return finding(
            "thoma_area", "note", tank, "“{name}” has {has}, and is stable: Thoma's area is {needed}.", **values
        )
    text = "“{name}” has {has}, and Thoma's area is {needed}. Give it {wanted}, or governed units may keep it swinging."
    return finding("thoma_area", "warning", tank, text, **values)

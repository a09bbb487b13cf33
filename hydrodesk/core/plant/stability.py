"""Whether a surge tank is large enough for governed units, by Thoma's area."""

from collections.abc import Iterator

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import TurbineResult
from hydrodesk.core.network.zones import zones_between
from hydrodesk.core.plant.water_column import at_full_load, column_from
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import SurgeTank
from hydrodesk.model.turbine import Turbine

THOMA_MARGIN = 1.5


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
    values = {"has": q.AREA(surface), "needed": q.AREA(needed), "wanted": q.AREA(THOMA_MARGIN * needed)}
    if surface >= THOMA_MARGIN * needed:
        return finding(
            "thoma_area", "note", tank, "“{name}” has {has}, and is stable: Thoma's area is {needed}.", **values
        )
    text = "“{name}” has {has}, and Thoma's area is {needed}. Give it {wanted}, or governed units may keep it swinging."
    return finding("thoma_area", "warning", tank, text, **values)

"""The water that a turbine or a surge tank must speed up and slow down, at full load."""

import contextlib
from typing import NamedTuple

from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.core.pipes.friction import area
from hydrodesk.errors import HydroDeskError
from hydrodesk.model.design import Design
from hydrodesk.model.devices import SurgeTank
from hydrodesk.model.nodes import Basin
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine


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

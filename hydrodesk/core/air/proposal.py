"""Air valves proposed along a path, sized and put in."""

import math
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.air.placing import Place, places_along
from hydrodesk.core.air.sizing import SIZE_COLUMNS, orifices_needed, size_cells, sized
from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.routes import Path, RoutePoint, points_along, survey_start
from hydrodesk.core.network.steady import high_points_under_suction, solve
from hydrodesk.core.tabular import Cell, Tabular
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirValve
from hydrodesk.model.edits.air_valves import with_air_valve_at, with_air_valves_in
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Basin, Junction
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine

_MOST_VALVES, _MOST_ROUNDS = 300, 6
_BESIDE = 1.0
"""How far along a pipe a valve goes, where the node at its end cannot become one."""


@dataclass(frozen=True)
class Proposal:
    design: Design
    """With the valves in it."""
    steady: Solution
    path: Path
    table: Tabular
    origin: str
    """The node from which the table's distances run: that where the survey starts."""
    added: int
    enlarged: int


def _out_of_bounds(design: Design, path: Path) -> dict[str, float]:
    """For each pipe, the elevation from which a valve would stop the flow or starve a machine: all of a siphon or a
    tailrace, a suction above its sump or its pump, and a gravity main above its source."""
    link, forward = path[0]
    source = design.node(link.from_node if forward else link.to_node)
    ceiling, found = source.level_range[0] if isinstance(source, Basin) else math.inf, {}
    for link, _ in path:
        if isinstance(link, Pump | Turbine):
            ceiling = math.inf if isinstance(link, Pump) else -math.inf
        elif isinstance(link, Pipe):
            found[link.id] = -math.inf if link.siphon else ceiling
    return found


def _put_in(design: Design, path: Path, places: list[Place]) -> tuple[Design, Path, dict[str, str]]:
    """With the path as it then is, and the reason for each new valve."""
    reasons, new_path, start, waiting = dict[str, str](), Path(), 0.0, sorted(places)
    for link, forward in path:
        if not isinstance(link, Pipe):
            new_path.append((link, forward))
            continue
        own = [each for each in waiting if each.distance <= start + link.length + 1e-6]
        waiting = waiting[len(own) :]
        end = design.node(link.to_node if forward else link.from_node)
        if own and own[-1].distance > start + link.length - 1e-6 and isinstance(end, Junction):
            try:
                design = with_air_valve_at(design, end.id)
                reasons[end.id] = own.pop().reason
            except InputError:  # it has a demand, so the valve goes beside it
                pass
        margin = min(_BESIDE, link.length / 4)
        inside = {min(max(each.distance - start, margin), link.length - margin): each.reason for each in own}
        design, valves, pieces = with_air_valves_in(design, link.id, list(inside), forward)
        reasons |= dict(zip(valves, inside.values(), strict=True))
        new_path += [(design.link(id), forward) for id in pieces]
        start += link.length
    return design, new_path, reasons


def _allowed(places: list[Place], points: list[RoutePoint], ceilings: dict[str, float]) -> list[Place]:
    distance, elevation = np.array([each[:2] for each in points], dtype=float).T
    pipes = (points[min(int(np.searchsorted(distance, each.distance)), len(points) - 1)].pipe for each in places)
    return [
        each
        for each, pipe in zip(places, pipes, strict=True)
        if np.interp(each.distance, distance, elevation) < ceilings[pipe.id]
    ]


def _under_suction(design: Design, path: Path) -> list[Place]:
    """The worst place that still leans on suction."""
    at_nodes, in_pipes = high_points_under_suction(design)
    points = points_along(design, path)
    heights = {each.distance: at_nodes[each.node] for each in points if each.node in at_nodes}
    for each in (each for each in points if each.pipe.id in in_pipes):
        if abs(each.along - in_pipes[each.pipe.id].distance) < 1e-6:
            heights[each.distance] = in_pipes[each.pipe.id].height
    return [Place(at, "Above the grade line") for at in sorted(heights, key=lambda at: -heights[at])]


def propose(design: Design, path: Path, *, inches: bool = False) -> Proposal:
    """A valve that is there already is enlarged if its inflow is too small. Raises InputError for a path that has no
    pipe, and NoSolutionError where there is no steady state."""
    if not (points := points_along(design, path)):
        raise InputError("No pipe lies on this path. Lay the main, and give it its profile.")
    ceilings = _out_of_bounds(design, path)
    places = _allowed(places_along(design, points), points, ceilings)
    if len(places) > _MOST_VALVES:
        raise InputError(
            f"This profile would need {len(places):,} air valves, and the limit is {_MOST_VALVES}. If its humps are "
            "only the survey's scatter, enter the pipe's own centre line."
        )
    for _ in range(_MOST_ROUNDS):
        made, new_path, reasons = _put_in(design, path, places)
        taken = {each.distance for each in places}
        more = [
            each for each in _allowed(_under_suction(made, new_path), points, ceilings) if each.distance not in taken
        ]
        if not more:
            break
        places.append(more[0])
    steady, rows, enlarged = solve(made), list[list[Cell]](), 0
    origin = survey_start(points)
    for id, distance in {each.node: each.distance for each in points_along(made, new_path) if each.node}.items():
        valve = made.node(id)
        if isinstance(valve, AirValve) and (needed := orifices_needed(made, steady, valve)):
            reason, own = reasons.get(id, "Already there"), sized(valve, needed, inches=inches)
            if id in reasons:
                valve = own
            elif valve.inflow_diameter < needed.inflow:
                valve, reason, enlarged = valve.replace(inflow_diameter=own.inflow_diameter), "Enlarged", enlarged + 1
            made = made.with_elements(valve)
            rows.append([id, distance - origin.distance, valve.elevation, reason, *size_cells(valve, needed)])
    columns = [("Air valve", None), ("Chainage", q.LENGTH), ("Elevation", q.ELEVATION), ("Place", None), *SIZE_COLUMNS]
    return Proposal(made, steady, new_path, Tabular(columns, rows), origin.node or "", len(reasons), enlarged)

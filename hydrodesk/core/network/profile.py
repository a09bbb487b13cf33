"""The long section along a path through the network: pipe, ground and grade lines."""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.kinds import boundary_of
from hydrodesk.core.network.results import PipeResult, Solution, values_of
from hydrodesk.core.network.routes import Path
from hydrodesk.core.pipes.grade import grade_line
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link
from hydrodesk.model.pipe import Pipe


@dataclass(frozen=True)
class Profile:
    """Lines against `distance`, NaN where there is no head. `ground` has its own distances."""

    distance: Floats
    pipe: Floats
    energy: Floats
    hydraulic: Floats
    ground: tuple[Floats, Floats]
    nodes: list[tuple[str, float, float]]
    """Name, distance and elevation."""
    part_full: Floats
    """The pipe's elevation where it runs part full or stands empty, and else NaN."""


def _flows(design: Design, solution: Solution) -> dict[str, float]:
    ids = [link.id for link in design.links]
    return dict(zip(ids, values_of(solution.links, "flow", ids).tolist(), strict=True))


def _reach(design: Design, solution: Solution, start: str) -> dict[str, tuple[float, Link | None]]:
    """For each node that a path leads to, its cost and the link that it arrives by. Flowing links are preferred."""
    reached: dict[str, tuple[float, Link | None]] = {}
    order, flows = itertools.count(), _flows(design, solution)
    queue: list[tuple[float, int, str, Link | None]] = [(0.0, next(order), start, None)]
    while queue:
        cost, _, node, arrival = heapq.heappop(queue)
        if node not in reached:
            reached[node] = cost, arrival
            for link in design.links_at(node):
                step = vars(link).get("length", 0.0) + 1e-3 + 1e9 * (flows[link.id] == 0)
                other = link.to_node if link.from_node == node else link.from_node
                heapq.heappush(queue, (cost + step, next(order), other, link))
    return reached


def find_path(design: Design, solution: Solution, stops: Sequence[str]) -> Path:
    """The shortest path that visits the nodes in order. Empty when they are not joined."""
    path: Path = []
    for start, end in itertools.pairwise(stops):
        reached, leg, node = _reach(design, solution, start), [], end
        if end not in reached:
            return []
        while link := reached[node][1]:
            leg.append((link, link.to_node == node))
            node = link.from_node if link.to_node == node else link.to_node
        path += leg[::-1]
    return path


def main_ends(design: Design, solution: Solution) -> tuple[str, str] | None:
    """From the node that gives the most water to the one that takes the most, or else to the furthest."""
    if not design.links:
        return None
    given = dict.fromkeys((node.id for node in design.nodes if design.links_at(node.id)), 0.0)
    for link, flow in zip(design.links, _flows(design, solution).values(), strict=True):
        given[link.from_node] += flow
        given[link.to_node] -= flow
    start = max(given, key=lambda id: round(given[id], 8))
    reached = _reach(design, solution, start)
    del reached[start]
    return start, max(reached, key=lambda id: (-round(given[id], 8), reached[id][0]))


def profile_along(design: Design, solution: Solution, path: Path) -> Profile:
    rows: list[tuple[float, float, float, float]] = []
    ground: list[tuple[float, float]] = []
    part_full: dict[int, float] = {}
    nodes: list[tuple[str, float, float]] = []
    distance = 0.0

    def head(id: str) -> float:
        value = solution.nodes[id].head
        return math.nan if value is None else value

    def visit(id: str) -> None:
        node = design.node(id)
        nodes.append((id, distance, node.pipe_elevation))
        # At a junction the hydraulic line steps from one pipe's to the next; at a free surface the lines meet.
        if boundary_of(node).level is not None:
            rows.append((distance, node.pipe_elevation, head(id), head(id)))

    visit(path[0][0].from_node if path[0][1] else path[0][0].to_node)
    for link, forward in path:
        ends = (link.from_node, link.to_node) if forward else (link.to_node, link.from_node)
        result = solution.links[link.id]
        elevations = design.node(ends[0]).pipe_elevation, design.node(ends[1]).pipe_elevation
        if isinstance(link, Pipe) and isinstance(result, PipeResult):
            pipe, flow = (link, result.flow) if forward else (link.reversed(), -result.flow)
            velocity_head = solution.conditions.velocity_head(result.velocity)
            heads, fall = (head(ends[0]), head(ends[1])), (result.part_full_loss or 0.0) * (1 if forward else -1)
            # A pipe at rest between different heads is shut somewhere, so it has no one line.
            if not flow and abs(heads[0] - heads[1] - fall) > 1e-3:
                heads = math.nan, math.nan
            for at in grade_line(pipe, elevations, heads, flow, velocity_head, fall):
                if at.part_full:
                    part_full[len(rows)] = at.elevation
                rows.append((distance + at.distance, at.elevation, at.energy, at.hydraulic))
            ground += [(distance + x, z) for x, z in pipe.ground or [(0.0, math.nan)]]
            distance += pipe.length
        else:
            velocity_head = solution.conditions.velocity_head(getattr(result, "velocity", 0.0))
            for id, elevation in zip(ends, elevations, strict=True):
                if link.bore:
                    rows.append((distance, elevation, head(id), head(id) - velocity_head))
                elif all(not each.bore for each in design.links_at(id)):
                    rows.append((distance, elevation, head(id), head(id)))
        visit(ends[1])
    rows = rows or [(at, elevation, head(id), head(id)) for id, at, elevation in nodes]  # a path of machines alone
    columns, surface = np.array(rows).reshape(-1, 4).T, np.array(ground).reshape(-1, 2).T
    reaches = np.array([part_full.get(row, math.nan) for row in range(len(rows))])
    return Profile(columns[0], columns[1], columns[2], columns[3], (surface[0], surface[1]), nodes, reaches)


def route_of(design: Design, pipe: Pipe) -> Profile:
    """One pipe and its ground, with no water."""
    ends = [design.node(pipe.from_node), design.node(pipe.to_node)]
    distance, elevation = np.array(pipe.centre_line(ends[0].pipe_elevation, ends[1].pipe_elevation)).T
    ground, unknown = np.array(pipe.ground).reshape(-1, 2).T, np.full(len(distance), np.nan)
    nodes = [(node.id, at, node.pipe_elevation) for node, at in zip(ends, (0.0, pipe.length), strict=True)]
    return Profile(distance, elevation, unknown, unknown, (ground[0], ground[1]), nodes, unknown)

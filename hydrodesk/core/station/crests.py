"""A station's unvented high points, which its checks try both primed and with air in them."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from hydrodesk.core.network.high_points import in_a_siphon
from hydrodesk.core.network.packed import Network
from hydrodesk.core.station.groups import Station
from hydrodesk.model.base import Point
from hydrodesk.model.design import Design
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.elements import Element
from hydrodesk.model.nodes import Junction
from hydrodesk.model.pipe import Pipe


def upper_hull(line: Sequence[Point]) -> list[Point]:
    """The points that a straight grade line can touch from above. No other can govern the flow."""
    hull: list[Point] = []
    for x, z in line:
        while len(hull) > 1:
            (x0, z0), (x1, z1) = hull[-2:]
            if (z1 - z0) * (x - x0) > (z - z0) * (x1 - x0):
                break
            hull.pop()
        hull.append((x, z))
    return hull


def _heights(design: Design, station: Station) -> dict[str, tuple[float, float]]:
    """For each node of the station, the elevations between which air could break a siphon near it. A suction line
    that lies under the pumps' inlets, or over the sump, must be primed to work at all."""
    inlets = max(design.node(pump.from_node).pipe_elevation for pump in station.pumps)
    sump = max((each.level_range[0] for each in station.reservoirs(design, station.suction)), default=-math.inf)
    return dict.fromkeys(station.suction, (inlets, sump)) | dict.fromkeys(station.discharge, (-math.inf, math.inf))


class Crests:
    """The junctions, and the points inside pipes, at which air could come to govern the flow."""

    def __init__(self, network: Network, station: Station) -> None:
        self._network, design = network, network.design
        heights = _heights(design, station)
        pipes = [each for each in station.pipes(design, frozenset(heights)) if not each.siphon]
        self.nodes = [
            id
            for id in dict.fromkeys(end for pipe in pipes for end in (pipe.from_node, pipe.to_node))
            if isinstance(node := design.node(id), Junction)
            and id in heights
            and heights[id][0] < node.elevation < heights[id][1]
            and not in_a_siphon(design, id)
        ]
        self.inside: list[tuple[Pipe, list[Point]]] = []
        for pipe in (each for each in pipes if each.profile or each.ground):
            low, high = heights[pipe.from_node]
            hull = upper_hull(network.centre_line(network.link_index[pipe.id]))
            if points := {x: z for x, z in hull if 1e-6 < x < pipe.length - 1e-6 and low < z < high}:
                self.inside.append((pipe, list(points.items())))

    def vented(self) -> Network:
        """The same network with a vent at each. Its pipes are cut there, and the first piece keeps the name."""
        design = self._network.design
        nodes, links = {each.id for each in design.nodes}, {each.id for each in design.links}
        vents, elements = list(self.nodes), list[Element]()
        for pipe, points in self.inside:
            ends = [pipe.from_node]
            for _, elevation in points:
                nodes.add(name := free_name(nodes, f"Crest {len(nodes)}"))
                elements.append(Junction(id=name, elevation=elevation))
                ends.append(name)
            vents += ends[1:]
            lengths = np.diff([0.0, *(x for x, _ in points), pipe.length]).tolist()
            for (start, end), length in zip(itertools.pairwise([*ends, pipe.to_node]), lengths, strict=True):
                first = start == pipe.from_node
                links.add(name := pipe.id if first else free_name(links, pipe.id))
                losses = {"minor_loss": _share_of_losses(pipe, length, first, end == pipe.to_node), "fittings": ()}
                elements.append(
                    pipe.replace(
                        id=name,
                        from_node=start,
                        to_node=end,
                        length=length,
                        open=pipe.open or not first,
                        profile=(),
                        ground=(),
                        **losses,
                    )
                )
        network = Network(design.with_elements(*elements))
        network.vented[[network.node_index[id] for id in vents]] = True
        return network


def _share_of_losses(pipe: Pipe, length: float, first: bool, last: bool) -> float:
    """K of one piece. As on the long section, local losses other than entrance and exit are spread along the pipe."""
    entering, leaving = pipe.loss_at("inlet"), pipe.loss_at("outlet")
    spread = max(pipe.total_minor_loss - entering - leaving, 0.0) * length / pipe.length
    return spread + (entering if first else 0.0) + (leaving if last else 0.0)

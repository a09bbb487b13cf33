"""A finished run's records, as results by element."""

import functools
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.surge.kernel import layout
from hydrodesk.core.surge.packing import Packed
from hydrodesk.core.surge.parts import Part
from hydrodesk.core.surge.results import Along, LinkSurge, NodeSurge
from hydrodesk.model.elements import Ref
from hydrodesk.model.pipe import Pipe


class Results(NamedTuple):
    time: Floats
    nodes: Mapping[str, NodeSurge]
    links: Mapping[str, LinkSurge]


def unpack(run: Packed) -> Results:
    found = _Unpacked(run)
    return Results(found.time, found.nodes, found.links)


class _Unpacked:
    def __init__(self, run: Packed) -> None:
        self.run, self._design = run, run.start.design
        self.time, self._nodes, self._flows, self._devices, _, self._probes = run.recorded()
        self._parts: dict[Ref, list[tuple[int, Part]]] = {}
        for number, part in enumerate(run.parts):
            if part.element:
                self._parts.setdefault(part.element.ref, []).append((number, part))
        self.nodes = {node.id: self._node(number) for number, node in enumerate(self._design.nodes)}
        pipes = self._pipes()
        self.links = {link.id: pipes.get(link.id) or self._link(link.ref) for link in self._design.links}

    def _device(self, part: Part) -> tuple[Any, Floats, Floats]:
        at = int(part.link["device"])
        return self.run.devices[at], self._devices[:, 2 * at], self._devices[:, 2 * at + 1]

    def _node(self, number: int) -> NodeSurge:
        run, at = self.run, self.run.place[number]
        record, head = run.nodes[at], self._nodes[:, 2 * at]
        if run.start.isolated[number] and record["high"] - record["low"] < 1e-6:
            return NodeSurge(np.full(len(head), np.nan), None, None)
        more: dict[str, Any] = {"cavity_volume": self._nodes[:, 2 * at + 1]} if record["most_cavity"] else {}
        for link, part in self._parts.get(self._design.nodes[number].ref, ()):
            device, value, _ = self._device(part)
            if "level" in more:
                more |= {"riser_level": value, "device_flow": more["device_flow"] + self._flows[:, link]}
                continue
            more["device_flow"] = self._flows[:, link]
            if part.link["kind"] == layout.TANK:
                more |= {"level": value, "max_level": float(device["high"]), "min_level": float(device["low"])}
            elif part.link["kind"] != layout.RELIEF:
                more |= {"gas_volume": value, "max_gas_volume": float(device["high"])}
        return NodeSurge(
            head, float(record["high"]), float(record["low"]), max_cavity_volume=float(record["most_cavity"]), **more
        )

    def _link(self, ref: Ref) -> LinkSurge:
        if ref not in self._parts:
            still = np.zeros(len(self.time))
            return (
                LinkSurge(still, still, 0.0, 0.0) if hasattr(self._design.get(ref), "speed_rpm") else LinkSurge(still)
            )
        ((number, part),) = self._parts[ref]
        if part.device is None:
            return LinkSurge(self._flows[:, number])
        device, speed, opening = self._device(part)
        extremes = (float(device[name]) * part.speed_rpm for name in ("high", "low"))
        more: dict[str, Any] = dict(zip(("max_speed_rpm", "min_speed_rpm"), extremes, strict=True))
        more["opening"] = opening if part.link["kind"] == layout.TURBINE else None
        return LinkSurge(self._flows[:, number], speed * part.speed_rpm, **more)

    def _pipes(self) -> dict[str, LinkSurge]:
        run, start, found = self.run, self.run.start, {}
        gridded = {number: at for at, number in enumerate(run.gridded)}
        edges = np.cumsum([0, *(2 * len(each) for each in run.probed)]).tolist()
        for number, pipe in enumerate(start.pipes):
            ends = run.place[[start.network.node_index[id] for id in (pipe.from_node, pipe.to_node)]]
            reaches, speed = int(run.grid.reaches[number]), float(start.wave_speeds[number])
            distance = np.linspace(0, pipe.length, max(reaches + 1, 2))
            if reaches:
                at = gridded[number]
                first, own = int(run.pipes[at]["origin"]), self._probes[:, edges[at] : edges[at + 1]]
                high, low, cavity = run.points[
                    [layout.HIGH, layout.LOW, layout.MOST_VOLUME], first : first + reaches + 1
                ]
                probes, heads, flows = distance[run.probed[at] - first], own[:, 0::2], own[:, 1::2]
            else:
                high, low, cavity = np.zeros((3, 2))
                probes, heads, flows = (
                    distance,
                    self._nodes[:, 2 * ends],
                    self._flows[:, [self._parts[pipe.ref][0][0]] * 2],
                )
            high[[0, -1]], low[[0, -1]] = run.nodes["high"][ends], run.nodes["low"][ends]
            cut_off = self.nodes[pipe.from_node].max_head is None
            along = None
            if not cut_off:
                along = Along(*self._at_every_point(pipe, distance, high, low, cavity), probes, heads, flows)
            used = pipe.length / (reaches * run.grid.step) if reaches else speed
            found[pipe.id] = LinkSurge(
                flows[:, 0], wave_speed=speed, wave_speed_used=used, reaches=reaches, envelope=along
            )
        return found

    @functools.cached_property
    def _most_emptied(self) -> dict[tuple[str, bool], float]:
        """The share of each pipe, from its start if True and else from its end."""
        pieces = ((link.id, forward) for leg in self.run.air_legs for link, forward in leg.path)
        return dict(zip(pieces, self.run.pieces["most_emptied"].tolist(), strict=True))

    def _at_every_point(
        self, pipe: Pipe, grid: Floats, high: Floats, low: Floats, cavity: Floats
    ) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Distance, elevation and the three extremes, at the points of the grid and at those of the surveyed profile.
        Heads are linear between the first, as they are in a lumped pipe. Where it has emptied, pressures are."""
        network = self.run.start.network
        line = np.array(network.centre_line(network.link_index[pipe.id]))
        inner = np.column_stack([grid, np.interp(grid, *line.T)])[1:-1]
        inner = inner[np.abs(inner[:, 0] - line[np.searchsorted(line[:, 0], inner[:, 0] - 1e-6), 0]) > 1e-6]
        distance, elevation = np.insert(line, np.searchsorted(line[:, 0], inner[:, 0]), inner, axis=0).T
        lowest, reach = np.asarray(np.interp(distance, grid, low)), grid[1]
        for forward, away in ((True, distance), (False, pipe.length - distance)):
            if share := self._most_emptied.get((pipe.id, forward)):
                airy = elevation + np.interp(distance, grid, low - np.interp(grid, *line.T))
                lowest = np.where(
                    away < math.ceil(share * pipe.length / reach) * reach, np.maximum(lowest, airy), lowest
                )
        lowest[1:-1] = np.maximum(lowest, elevation + self.run.vapour_head)[1:-1]
        volumes = np.zeros(len(distance))
        np.maximum.at(volumes, np.minimum(np.searchsorted(distance, grid - 1e-6), len(distance) - 1), cavity)
        return distance, elevation, np.maximum(np.interp(distance, grid, high), lowest), lowest, volumes

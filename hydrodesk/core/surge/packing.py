"""A design in its steady state, packed for the time loop."""

import math
from collections.abc import Iterator

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pipes.friction import LAMINAR_BELOW, area
from hydrodesk.core.surge.grid import lay_grid
from hydrodesk.core.surge.kernel import layout
from hydrodesk.core.surge.kernel.layout import NEVER, NOWHERE, Records
from hydrodesk.core.surge.machine_parts import pump_part, turbine_part
from hydrodesk.core.surge.parts import Fields, Part, Tables, device_parts, held_valve_part, valve_fields
from hydrodesk.core.surge.start import Start
from hydrodesk.errors import InputError
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.devices import Device
from hydrodesk.model.links import Pump, Valve
from hydrodesk.model.nodes import Outlet
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.surge import DemandChange
from hydrodesk.model.turbine import Turbine

MOST_JOINED = 600
_LEAST_CAPACITY = 1e-9
"""In m²/s, so that a node which is shut in keeps its head."""
_MOST_SAMPLES, _FEWEST_SAMPLES, _HISTORY_VALUES = 5000, 100, 4_000_000
_PROBES_A_PIPE, _MOST_PROBES = 65, 600
_LINK = {"end": NOWHERE, "device": -1, "least": -NEVER, "most": NEVER}
_DEVICE = {"partner": -1, "first_low": NEVER, "first_high": NEVER, "free_from": NEVER, "free_until": NEVER}


def _records(dtype: np.dtype[np.void], rows: list[Fields]) -> Records:
    return np.array([tuple(row.get(name, 0) for name in dtype.names or ()) for row in rows], dtype=dtype)


def brunone(reynolds: float) -> float:
    """k = √C* / 2, with Vardy and Brown's shear decay coefficient for smooth pipes."""
    decay = 0.00476 if reynolds < LAMINAR_BELOW else 7.41 / reynolds ** math.log10(14.3 / reynolds**0.05)
    return math.sqrt(decay) / 2


def elevations_along(pipe: Pipe, start: Start, count: int) -> tuple[Floats, Floats]:
    """Distance and elevation of evenly spaced points. A crest between two is given to the nearer inner one."""
    design = start.design
    line = np.array(
        pipe.centre_line(design.node(pipe.from_node).pipe_elevation, design.node(pipe.to_node).pipe_elevation)
    )
    distance = np.linspace(0, pipe.length, count)
    elevation = np.interp(distance, *line.T)
    if count > 2 and len(line) > 2:
        crests = line[1:-1][(line[1:-1, 1] >= line[:-2, 1]) & (line[1:-1, 1] >= line[2:, 1])]
        np.maximum.at(elevation, np.clip(np.rint(crests[:, 0] / distance[1]), 1, count - 2).astype(int), crests[:, 1])
    elevation[[0, -1]] = line[[0, -1], 1]
    return distance, elevation


class Packed:
    """Nodes are put in order of their clusters: `place` gives each steady node's place, and `order` the reverse."""

    def __init__(self, start: Start) -> None:
        self.start, self._tables, conditions = start, Tables(), start.conditions
        self.vapour_head = conditions.vapour_head
        parts = [*self._link_parts(), *self._device_parts()]
        rotors = [
            part.device["time_constant"]
            for part in parts
            if part.device and part.device.get("free_from", NEVER) < NEVER
        ]
        self.grid = lay_grid(start, rotors)
        nodes = self._nodes()
        parts += self._lumped_parts(nodes)
        self._cluster(nodes, parts)
        self._lay_pipes()
        self.tables = np.array(self._tables.values)
        self._plan_history()

    def _link_parts(self) -> Iterator[Part]:
        start, network = self.start, self.start.network
        usual = np.where(start.flow == 0, 1.0, np.abs(start.flow))
        square = network.loss(usual, exact=True)[0] / usual**2
        for number, link in enumerate([*network.links, *[None] * (len(usual) - len(network.links))]):
            if isinstance(link, Pipe) or (link and not link.open) or (network.open[number] and not start.open[number]):
                continue
            fields: Fields = {"start": network.start[number], "end": network.end[number], "flow": start.flow[number]}
            fields |= {"one_way": 1, "least": 0.0} if network.checked[number] else {}
            if isinstance(link, Pump):
                yield from filter(None, [pump_part(link, fields, start, self._tables)])
            elif isinstance(link, Turbine):
                yield turbine_part(link, fields, start, self._tables)
            elif isinstance(link, Valve):
                yield Part(link, fields | valve_fields(link, start, self._tables))
            elif isinstance(link, ControlValve):
                yield held_valve_part(link, fields, float(square[number]), start, self._tables)
            else:
                yield Part(link, fields | {"square": square[number]})

    def _device_parts(self) -> Iterator[Part]:
        for number, node in enumerate(self.start.design.nodes):
            if isinstance(node, Device):
                for link, device in device_parts(node, float(self.start.head[number]), self.start, self._tables):
                    yield Part(node, link | {"start": number}, device)

    def _nodes(self) -> Records:
        start, network = self.start, self.start.network
        nodes = np.zeros(len(network.fixed), layout.NODE)
        for name in ("head", "old", "high", "low"):
            nodes[name] = start.head
        nodes["kind"], nodes["first_cavity"] = np.where(network.fixed, layout.FIXED, layout.PLAIN), NEVER
        nodes["demand"] = np.where(start.isolated, 0.0, network.demand)
        for number, node in enumerate(start.design.nodes):
            # Air, not vapour, fills a pipe that draws back from a free outlet.
            floor = node.pipe_elevation + (0.0 if isinstance(node, Outlet) else self.vapour_head)
            nodes["floor"][number] = min(floor, start.head[number] - 1e-4)
            if len(demands := start.schedule(node, DemandChange, nodes["demand"][number])) > 1:
                for name, value in self._tables.add("schedule", demands).items():
                    nodes[name][number] = value
        for link, node in zip(network.spilling, network.landing, strict=True):  # a Pelton's tailrace keeps its flow
            nodes["demand"][node] -= start.flow[link] * (not start.isolated[node])
        return nodes

    def _lumped_parts(self, nodes: Records) -> Iterator[Part]:
        """A short pipe keeps its inertia and its friction, and half of its elasticity goes to each end."""
        start, network, grid = self.start, self.start.network, self.grid
        for number in np.flatnonzero(grid.reaches == 0).tolist():
            pipe, at = start.pipes[number], network.link_index[start.pipes[number].id]
            stiffness, ends = start.conditions.gravity * area(pipe.diameter), [network.start[at], network.end[at]]
            nodes["capacity"][ends] += stiffness * pipe.length / start.wave_speeds[number] ** 2 / (2 * grid.step)
            losses = {name: getattr(grid.friction, name)[number] for name in ("square", "linear", "offset")}
            inertia = pipe.length / stiffness / grid.step
            yield Part(pipe, {"start": ends[0], "end": ends[1], "flow": start.flow[at], "inertia": inertia, **losses})

    def _cluster(self, nodes: Records, parts: list[Part]) -> None:
        network, fixed = self.start.network, self.start.network.fixed
        attached: dict[int, list[int]] = {}
        ends = [
            [
                int(end)
                for end in (p.link["start"], p.link.get("end", NOWHERE))
                if end != NOWHERE and not fixed[int(end)]
            ]
            for p in parts
        ]
        for number, pair in enumerate(ends):
            for end in pair:
                attached.setdefault(end, []).append(number)
        order: list[int] = []
        self.parts: list[Part] = []
        groups: list[tuple[list[int], list[int]]] = [([], [number]) for number, pair in enumerate(ends) if not pair]
        while attached:
            members, inside = [next(iter(attached))], set()
            for node in members:
                for number in attached.pop(node):
                    inside.add(number)
                    members += [end for end in ends[number] if end in attached and end not in members]
            if len(members) > MOST_JOINED:
                raise InputError(
                    f"{len(members):,} nodes around “{network.design.nodes[members[0]].id}” are joined by "
                    "valves, machines "
                    f"and lumped pipes, and the limit is {MOST_JOINED}. Shorten the time step, "
                    "so that fewer are lumped."
                )
            groups.append((members[::-1], sorted(inside)))  # leaves first, which keeps the elimination sparse
        clusters = []
        for members, numbers in groups:
            cavities = [
                Part(None, {"kind": layout.CAVITY, "start": node, "most": 0.0, "offset": nodes["floor"][node]})
                for node in members
            ]
            clusters.append(
                (len(order), len(order) + len(members), len(self.parts), len(self.parts) + len(numbers) + len(members))
            )
            order += members
            self.parts += [*(parts[number] for number in numbers), *cavities]
        nodes["kind"][order], nodes["capacity"][order] = layout.JOINED, nodes["capacity"][order] + _LEAST_CAPACITY
        self.order = np.array([*order, *np.flatnonzero(nodes["kind"] != layout.JOINED)], dtype=np.intp)
        self.place, self.nodes, self.clusters = (
            np.argsort(self.order),
            nodes[self.order],
            np.array(clusters, layout.CLUSTER),
        )
        size = max((len(members) for members, _ in groups), default=0)
        self.work = np.zeros((size + 3, max(size, 1)))
        self._lay_links()

    def _lay_links(self) -> None:
        devices: list[Fields] = []
        for before, part in zip([None, *self.parts], self.parts, strict=False):
            if part.device is not None:
                riser = {"partner": len(devices) - 1} if before and before.element is part.element else {}
                part.link["device"], value = len(devices), part.device.get("value", 0.0)
                devices.append(_DEVICE | part.device | riser | {"high": value, "low": value})
        self.links, self.devices = (
            _records(layout.LINK, [_LINK | part.link for part in self.parts]),
            _records(layout.DEVICE, devices),
        )
        for end in ("start", "end"):
            self.links[end] = np.where(self.links[end] == NOWHERE, NOWHERE, self.place[self.links[end]])

    def _lay_pipes(self) -> None:
        start, network, grid = self.start, self.start.network, self.grid
        self.gridded = np.flatnonzero(grid.reaches).tolist()
        self.points = np.zeros((layout.POINT_ROWS, int((grid.reaches + 1)[self.gridded].sum()) + 1))
        self.flows, rows, first = np.zeros(self.points.shape[1]), [], 0
        for number in self.gridded:
            pipe, reaches = start.pipes[number], int(grid.reaches[number])
            at, own = network.link_index[pipe.id], slice(first, first + reaches + 1)
            ends, flow = (network.start[at], network.end[at]), start.flow[at]
            impedance = pipe.length / (reaches * grid.step) / (start.conditions.gravity * area(pipe.diameter))
            heads = np.linspace(start.head[ends[0]], start.head[ends[1]], reaches + 1)
            passed = impedance * flow - (heads[0] - heads[-1]) / reaches
            floors = np.minimum(elevations_along(pipe, start, reaches + 1)[1] + self.vapour_head, heads - 1e-4)
            rows_of_points = [layout.FORWARD, layout.BACKWARD, layout.FLOOR, layout.HIGH, layout.LOW]
            self.points[rows_of_points, own], self.flows[own] = (
                (heads + passed, heads - passed, floors, heads, heads),
                flow,
            )
            self.nodes["admittance"][self.place[list(ends)]] += 1 / impedance
            row = {name: getattr(grid.friction, name)[number] / reaches for name in ("square", "linear", "offset")}
            row["unsteady"] = start.case.unsteady_friction * brunone(grid.friction.reynolds[number]) * impedance / 2
            row |= {"first": first, "last": first + reaches, "start": self.place[ends[0]], "end": self.place[ends[1]]}
            rows.append(row | {"impedance": impedance, "first_cavity": NEVER, "start_flow": flow, "end_flow": flow})
            first += reaches + 1
        self.pipes = _records(layout.PIPE, rows)
        self.nodes["kind"][(self.nodes["kind"] == layout.PLAIN) & (self.nodes["admittance"] == 0)] = layout.FIXED

    def _plan_history(self) -> None:
        """Its size is bounded, whatever the number of points and steps. The first row is the steady state."""
        most = min(max(_MOST_PROBES // max(len(self.pipes), 1), 2), _PROBES_A_PIPE)
        self.probed = [
            np.unique(np.rint(np.linspace(first, last, most)).astype(np.intp))
            for first, last in zip(self.pipes["first"].tolist(), self.pipes["last"].tolist(), strict=True)
        ]
        self.probes = np.array(
            [(n, point) for n, each in enumerate(self.probed) for point in each.tolist()], dtype=np.intp
        ).reshape(-1, 2)
        at = self.probes[:, 1]
        pairs = (
            (self.nodes["head"], self.nodes["cavity"]),
            (self.devices["value"], self.devices["other"]),
            (self.points[layout.HIGH, at], self.flows[at]),
        )
        first = [np.column_stack(pair).ravel() for pair in pairs]
        row = np.concatenate([first[0], self.links["flow"], *first[1:]])
        self.stride = math.ceil(self.grid.steps / min(max(_HISTORY_VALUES // len(row), _FEWEST_SAMPLES), _MOST_SAMPLES))
        self.history = np.empty((math.ceil(self.grid.steps / self.stride) + 1, len(row)))
        self.history[0] = row

"""A design packed into arrays for the solver."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions, conditions_of
from hydrodesk.core.network.graph import LEAST_GRADIENT, Graph, Holds
from hydrodesk.core.network.kinds import LINK_LAWS, boundary_of
from hydrodesk.core.network.law import LinkLaw
from hydrodesk.core.network.local_laws import SquareLaw
from hydrodesk.core.network.patterns import Patterned
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.pipes.friction import local_resistance
from hydrodesk.model.base import Point
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Junction, Reservoir, Tank
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.turbine import Turbine

BRIM = 1.5e-4
"""A tank within this of a limit is at that limit, in m."""


class _JetLaw(SquareLaw[Link]):
    """A free jet is a one-way link to the air that loses the velocity head of the link that feeds it."""

    def __init__(self, links: Sequence[Link], design: Design, conditions: Conditions) -> None:
        super().__init__(links, design, conditions)
        self.one_way[:] = self.passable[:] = True

    def resistance(self, link: Link) -> float:
        return local_resistance(1.0, link.bore, self.conditions.gravity) if link.bore else 0.0


class _EmitterLaw(LinkLaw[Any]):
    """An emitter is a link to the air, with Q = C hⁿ."""

    def __init__(self, nodes: Sequence[Junction], design: Design, conditions: Conditions) -> None:
        self.links, self.spills = nodes, {}
        self.passable, self.one_way = (
            np.ones(len(nodes), bool),
            np.full(len(nodes), not design.operation.emitter_backflow),
        )
        self._at_a_metre, self._power = (
            np.array([node.emitter for node in nodes]),
            1 / design.operation.emitter_exponent,
        )

    def loss(self, flow: Floats) -> tuple[Floats, Floats]:
        secant = np.maximum(np.abs(flow) / self._at_a_metre, 1e-6) ** (self._power - 1) / self._at_a_metre
        return secant * flow, self._power * secant

    def start(self) -> tuple[Floats, Floats]:
        flow = self._at_a_metre * 20 ** (1 / self._power)
        return flow, self.loss(flow)[1]


class Network(Graph):
    """Links are grouped by kind, and jets and emitters follow them. The design's nodes keep their order, and the air
    beyond each jet, emitter or nozzle follows them as a node of fixed head.

    It starts at time zero, with its links as they are drawn. Controls act through `set_link`.
    """

    def __init__(self, design: Design, ageing: float = 0.0) -> None:
        """`ageing` is the share by which wall friction has grown."""
        self.design = design
        self.conditions = conditions_of(design.fluid, design.site)
        self.node_index = index = {node.id: number for number, node in enumerate(design.nodes)}
        self.elevations = np.array([node.pipe_elevation for node in design.nodes], dtype=float)
        groups = design.links_by_kind()
        self.links = [link for group in groups.values() for link in group]
        self.link_index = {link.id: number for number, link in enumerate(self.links)}
        laws: list[LinkLaw[Any]] = [LINK_LAWS[kind](each, design, self.conditions) for kind, each in groups.items()]
        self._own_laws = len(laws)
        for law in laws:
            if isinstance(law, PipeLaw):
                law.growth = ageing
        boundaries = [boundary_of(node) for node in design.nodes]
        self.jets = [
            node for node, each in zip(design.nodes, boundaries, strict=True) if each.jet and design.links_at(node.id)
        ]
        self.emitters = [node for node in design.of_kind(Junction) if node.emitter]
        if self.jets:
            laws.append(_JetLaw([design.links_at(node.id)[0] for node in self.jets], design, self.conditions))
        if self.emitters:
            laws.append(_EmitterLaw(self.emitters, design, self.conditions))
        edges = np.cumsum([0, *(len(law.links) for law in laws)]).tolist()
        self._parts = [(law, slice(low, high)) for law, low, high in zip(laws, edges, edges[1:], strict=False)]

        vents = [*self.jets, *self.emitters]
        air = range(len(design.nodes), len(design.nodes) + len(vents))
        self.start = np.array([index[link.from_node] for link in self.links] + [index[n.id] for n in vents], np.intp)
        self.end = np.array([index[link.to_node] for link in self.links] + [*air], dtype=np.intp)
        levels = [each.level for each in boundaries] + [node.pipe_elevation for node in vents]
        spills = {part.start + n: air for law, part in self._parts for n, air in law.spills.items()}
        self.spilling = np.array(list(spills), dtype=np.intp)
        self.landing = self.end[self.spilling]
        self.end[self.spilling] = len(levels) + np.arange(len(spills))
        self.fixed_head = np.array([*levels, *spills.values()], dtype=float)
        self.fixed = ~np.isnan(self.fixed_head)
        self.supplies = self.fixed & (np.arange(len(self.fixed)) < len(design.nodes))
        beyond = len(self.fixed) - len(design.nodes)
        self.vented = np.array([each.vent for each in boundaries] + [False] * beyond, dtype=bool)
        self.pipe_level = np.concatenate([self.elevations, self.fixed_head[len(design.nodes) :]])
        self.may_droop = any(law.droops for law in laws)
        self.open, self.checked = np.zeros((2, len(self.start)), dtype=bool)
        """Which links are passable and one-way of themselves, whatever the tanks' levels."""
        self.first_flow, self.first_gradient = np.zeros((2, len(self.start)))
        for law, part in self._parts:
            self.first_flow[part], self.first_gradient[part] = law.start()
            self.open[part], self.checked[part] = law.passable, law.one_way
        self.powered = np.zeros(len(self.start), dtype=bool)
        self.powered[
            [self.link_index[p.id] for p in design.pumps if p.curve and design.curve(p.curve).fit == "constant_power"]
        ] = True
        self._gather_holds()
        self._pack_nodes()

    def _pack_nodes(self) -> None:
        design, index, size = self.design, self.node_index, len(self.fixed)
        junctions, scale = design.of_kind(Junction), design.operation.demand_multiplier
        demands = [(index[node.id], scale * node.demand, node.pattern) for node in junctions if node.demand]
        demands += [(index[node.id], scale * each.flow, each.pattern) for node in junctions for each in node.demands]
        self._demands = Patterned(design, size, demands)
        self._levels = Patterned(
            design, size, [(index[n.id], n.level, n.pattern) for n in design.of_kind(Reservoir) if n.pattern]
        )
        self.tanks = design.of_kind(Tank)
        self.tank_nodes = np.array([index[tank.id] for tank in self.tanks], dtype=np.intp)
        limits = [
            (tank.low_level + BRIM, math.inf if tank.overflows else tank.high_level - BRIM) for tank in self.tanks
        ]
        self._empty_below, self._shut_above = np.reshape(limits, (-1, 2)).T
        self._at_tanks = np.flatnonzero(np.isin(self.start, self.tank_nodes) | np.isin(self.end, self.tank_nodes))
        self.set_time(0.0)
        self.set_tank_levels(self.fixed_head[self.tank_nodes])

    @property
    def laws(self) -> list[tuple[LinkLaw[Any], slice]]:
        """Of the design's own links, each with their places."""
        return self._parts[: self._own_laws]

    def _gather_holds(self) -> None:
        rows = [
            (part.start + number, self.node_index.get(hold.node or "", -1), hold.value, hold.sign)
            for law, part in self._parts
            for number, hold in law.holds().items()
        ]
        link, node, value, sign = np.array(rows, dtype=float).reshape(-1, 4).T
        self.holds = Holds(link.astype(np.intp), node.astype(np.intp), value, sign)

    def set_time(self, time: float) -> None:
        self.demand = self._demands.at(time)
        self.fixed_head[self._levels.places] = self._levels.at(time)[self._levels.places]

    def set_tank_levels(self, levels: Floats) -> None:
        """An empty tank gives nothing, and a full one that cannot spill takes nothing."""
        self.fixed_head[self.tank_nodes] = levels
        self.passable, self.one_way, self.sense = self.open.copy(), self.checked.copy(), np.ones(len(self.start))
        empty, full, at = *np.zeros((2, len(self.fixed)), dtype=bool), self._at_tanks
        empty[self.tank_nodes], full[self.tank_nodes] = levels <= self._empty_below, levels >= self._shut_above
        forwards = ~(empty[self.start[at]] | full[self.end[at]])
        backwards = ~(full[self.start[at]] | empty[self.end[at]] | self.checked[at])
        self.passable[at] &= forwards | backwards
        self.one_way[at], self.sense[at] = ~(forwards & backwards), np.where(backwards & ~forwards, -1, 1)

    def set_link(self, number: int, link: Link) -> None:
        """Call `set_tank_levels` after the last."""
        self.links[number], at = link, next(n for n, (_, part) in enumerate(self._parts) if number < part.stop)
        law, part = self._parts[at]
        law = law.with_link(number - part.start, link)
        self._parts[at] = law, part
        self.open[part], self.checked[part] = law.passable, law.one_way
        self.may_droop |= law.droops
        if isinstance(link, ControlValve):
            self._gather_holds()
        if type(law) is not PipeLaw:
            self.first_flow[part], self.first_gradient[part] = law.start()

    def loss(self, flow: Floats, *, exact: bool, ageing: Floats | None = None) -> tuple[Floats, Floats]:
        loss, gradient = np.empty_like(flow), np.empty_like(flow)
        for law, part in self._parts:
            if law.ages and ageing is not None:
                loss[..., part], gradient[..., part] = law.aged_loss(flow[..., part], ageing)
            else:
                loss[..., part], gradient[..., part] = (law.loss if exact else law.rising_loss)(flow[..., part])
        loss += LEAST_GRADIENT * flow
        gradient += LEAST_GRADIENT
        return loss, gradient

    def loss_at_rest(self, *, exact: bool) -> Floats:
        loss = np.zeros(len(self.start))
        for law, part in self._parts:
            loss[part] = law.loss_at_rest(exact=exact)
        return loss

    def retune(self, head: Floats) -> bool:
        tuned = [(law, part) for law, part in self._parts if type(law).retune is not LinkLaw.retune]
        return any([law.retune(head[self.start[part]] - head[self.end[part]]) for law, part in tuned])  # noqa: C419 (all)

    def centre_line(self, link: int) -> list[Point]:
        """Distance and elevation along a link. Any but a pipe has no length."""
        ends, own = self.pipe_level[[self.start[link], self.end[link]]].tolist(), self.links[link]
        return own.centre_line(*ends) if isinstance(own, Pipe) else [(0.0, ends[0]), (0.0, ends[1])]

    def lies_above(self, link: int, start_head: float, end_head: float) -> bool:
        if link >= len(self.links) or isinstance(self.links[link], Pump | Turbine):
            return False
        line = self.centre_line(link)
        return all(z > start_head + (end_head - start_head) * x / line[-1][0] for x, z in line[1:-1])

    def name(self, link: int) -> str:
        return (*self.links, *self.jets, *self.emitters)[link].id


_latest: list[Network] = []


def network_of(design: Design) -> Network:
    """The last packing is kept, as the plots ask for it again straight after the solve."""
    for network in _latest[:]:
        if network.design is design:
            return network
    _latest[:] = [network := Network(design)]
    return network

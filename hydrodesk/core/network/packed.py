"""A design packed into arrays for the solver."""

from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats, Indices, Mask
from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.network.kinds import LINK_LAWS, boundary_of
from hydrodesk.core.network.law import LinkLaw
from hydrodesk.core.network.local_laws import SquareLaw
from hydrodesk.core.pipes.friction import local_resistance
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link

LEAST_GRADIENT = 1e-7
"""A linear loss in s/m² that every link gets, far below any that shows, so that zero flow is well posed."""


class _JetLaw(SquareLaw[Link]):
    """A free jet is a one-way link to the air that loses the velocity head of the link that feeds it."""

    def resistance(self, link: Link) -> float:
        return local_resistance(1.0, link.bore, self.conditions.gravity) if link.bore else 0.0


class Graph:
    """What the solver sees: links from `start` to `end`, between nodes of fixed head or of known demand."""

    start: Indices
    end: Indices
    passable: Mask
    one_way: Mask
    first_flow: Floats
    first_gradient: Floats
    fixed: Mask
    fixed_head: Floats
    supplies: Mask
    """The fixed nodes that can give water."""
    demand: Floats
    may_droop: bool
    spilling: Indices
    """The links that end in the air, and pass their water on to the nodes of `landing`."""
    landing: Indices

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        """Every link's head loss and gradient; unless `exact`, with drooping curves filled level."""
        raise NotImplementedError

    def name(self, link: int) -> str:
        raise NotImplementedError

    def outflow(self, flow: Floats) -> Floats:
        """The net flow that leaves each node through links."""
        count = len(self.fixed)
        return np.subtract(np.bincount(self.start, flow, count), np.bincount(self.end, flow, count), dtype=float)


class Network(Graph):
    """Links are grouped by kind, and jets follow them. The design's nodes keep their order, and the air beyond
    each jet or nozzle follows them as a node of fixed head."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.conditions = conditions_of(design.fluid, design.site)
        self.boundaries = [boundary_of(node) for node in design.nodes]
        self.node_index = {node.id: index for index, node in enumerate(design.nodes)}
        groups: dict[type[Link], list[Link]] = {}
        for link in design.links:
            groups.setdefault(type(link), []).append(link)
        self.links = [link for group in groups.values() for link in group]
        self.link_index = {link.id: index for index, link in enumerate(self.links)}
        self.laws: list[LinkLaw[Any]] = [
            LINK_LAWS[kind](each, design, self.conditions) for kind, each in groups.items()
        ]

        pairs = zip(design.nodes, self.boundaries, strict=True)
        self.jets = [node for node, boundary in pairs if boundary.jet and design.links_at(node.id)]
        laws = list(self.laws)
        if self.jets:
            laws.append(_JetLaw([design.links_at(node.id)[0] for node in self.jets], design, self.conditions))
            laws[-1].one_way[:] = laws[-1].passable[:] = True
        edges = np.cumsum([0, *(len(law.links) for law in laws)]).tolist()
        self._parts = [(law, slice(low, high)) for law, low, high in zip(laws, edges, edges[1:], strict=False)]

        air = range(len(design.nodes), len(design.nodes) + len(self.jets))
        starts = [*(link.from_node for link in self.links), *(node.id for node in self.jets)]
        self.start = np.array([self.node_index[id] for id in starts], dtype=np.intp)
        self.end = np.array([*(self.node_index[link.to_node] for link in self.links), *air], dtype=np.intp)
        levels = [*(boundary.level for boundary in self.boundaries), *(node.pipe_elevation for node in self.jets)]
        spills = {part.start + n: air for law, part in self._parts for n, air in law.spills.items()}
        self.spilling = np.array(list(spills), dtype=np.intp)
        self.landing = self.end[self.spilling]
        self.end[self.spilling] = len(levels) + np.arange(len(spills))
        levels += spills.values()
        self.fixed_head = np.array(levels, dtype=float)
        self.fixed = ~np.isnan(self.fixed_head)
        self.supplies = self.fixed & (np.arange(len(levels)) < len(design.nodes))
        self.demand = np.array(
            [*(boundary.demand for boundary in self.boundaries), *[0.0] * (len(levels) - len(design.nodes))]
        )
        self.passable = np.concatenate([np.zeros(0, dtype=bool), *(law.passable for law in laws)])
        self.one_way = np.concatenate([np.zeros(0, dtype=bool), *(law.one_way for law in laws)])
        self.may_droop = any(law.droops for law in laws)
        firsts = [law.start() for law in laws]
        self.first_flow, self.first_gradient = (np.concatenate([[], *(pair[n] for pair in firsts)]) for n in (0, 1))

    def loss(self, flow: Floats, *, exact: bool, ageing: Floats | None = None) -> tuple[Floats, Floats]:
        loss, gradient = np.empty_like(flow), np.empty_like(flow)
        for law, part in self._parts:
            if law.ages and ageing is not None:
                loss[..., part], gradient[..., part] = law.aged_loss(flow[..., part], ageing)
            else:
                loss[..., part], gradient[..., part] = (law.loss if exact else law.rising_loss)(flow[..., part])
        return loss + LEAST_GRADIENT * flow, gradient + LEAST_GRADIENT

    def retune(self, head: Floats) -> bool:
        drops = head[self.start] - head[self.end]
        return any([law.retune(drops[part]) for law, part in self._parts])  # noqa: C419 (all must be asked)

    def name(self, link: int) -> str:
        return (*self.links, *self.jets)[link].id


class Stack(Graph):
    """Copies of a network side by side, to be solved as one. For a small network that costs little more than one
    solve. Give each copy its own demands, levels or closed links by writing to the rows that `by_copy` gives."""

    def __init__(self, network: Network, copies: int) -> None:
        self.network, self.copies = network, copies
        offsets = len(network.fixed) * np.arange(copies)[:, None]
        self.start, self.end = (network.start + offsets).ravel(), (network.end + offsets).ravel()
        for name in (
            "passable",
            "one_way",
            "first_flow",
            "first_gradient",
            "fixed",
            "fixed_head",
            "supplies",
            "demand",
        ):
            setattr(self, name, np.tile(getattr(network, name), copies))
        self.spilling = (network.spilling + len(network.start) * np.arange(copies)[:, None]).ravel()
        self.landing = (network.landing + offsets).ravel()
        self.may_droop = network.may_droop
        self.ageing: Floats | None = None
        """A column with each copy's growth of wall friction."""

    def by_copy(self, values: Any) -> Any:
        return values.reshape(self.copies, -1)

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        loss, gradient = self.network.loss(self.by_copy(flow), exact=exact, ageing=self.ageing)
        return loss.ravel(), gradient.ravel()

    def name(self, link: int) -> str:
        return self.network.name(link % len(self.network.start))


_latest: list[Network] = []


def network_of(design: Design) -> Network:
    """The last packing is kept, as the plots ask for it again straight after the solve."""
    for network in _latest[:]:
        if network.design is design:
            return network
    _latest[:] = [network := Network(design)]
    return network

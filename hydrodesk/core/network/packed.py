"""A design packed into arrays for the solver."""

from collections.abc import Callable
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


class Network:
    """Links are grouped by kind, and jets follow them. The design's nodes keep their order, and the air beyond
    each jet follows them as a node of fixed head."""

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
        self.start: Indices = np.array([self.node_index[id] for id in starts], dtype=np.intp)
        self.end: Indices = np.array([*(self.node_index[link.to_node] for link in self.links), *air], dtype=np.intp)
        levels = [*(boundary.level for boundary in self.boundaries), *(node.pipe_elevation for node in self.jets)]
        self.fixed_head: Floats = np.array(levels, dtype=float)
        self.fixed: Mask = ~np.isnan(self.fixed_head)
        self.supplies: Mask = self.fixed & (np.arange(len(levels)) < len(design.nodes))
        self.demand: Floats = np.array([*(boundary.demand for boundary in self.boundaries), *(0.0 for _ in air)])
        self.passable: Mask = np.concatenate([np.zeros(0, dtype=bool), *(law.passable for law in laws)])
        self.one_way: Mask = np.concatenate([np.zeros(0, dtype=bool), *(law.one_way for law in laws)])
        self.may_droop = any(law.droops for law in laws)
        self.first_flow, self.first_gradient = self._gather(lambda law, part: law.start())

    def _gather(self, ask: Callable[[LinkLaw[Any], slice], tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
        first, second = np.empty(len(self.start)), np.empty(len(self.start))
        for law, part in self._parts:
            first[part], second[part] = ask(law, part)
        return first, second

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        """Every link's head loss and gradient; unless `exact`, with drooping curves filled level."""
        loss, gradient = self._gather(lambda law, part: (law.loss if exact else law.rising_loss)(flow[part]))
        return loss + LEAST_GRADIENT * flow, gradient + LEAST_GRADIENT

    def outflow(self, flow: Floats) -> Floats:
        """The net flow that leaves each node through links."""
        count = len(self.fixed)
        return np.bincount(self.start, flow, count) - np.bincount(self.end, flow, count)  # type: ignore[return-value]

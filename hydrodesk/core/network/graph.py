"""What the solver sees of a network."""

from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats, Indices, Mask

LEAST_GRADIENT = 1e-7
"""A linear loss in s/m² that every link gets, far below any that shows, so that zero flow is well posed."""


class Holds(NamedTuple):
    """The links that throttle themselves, as `law.Hold` has them. A node of -1 stands for the link's own flow."""

    link: Indices
    node: Indices
    value: Floats
    sign: Floats

    def measured(self, flow: Floats, head: Floats) -> Floats:
        return np.where(self.node < 0, flow[self.link], head[self.node])

    def among(self, chosen: Mask) -> "Holds":
        return Holds(self.link[chosen], self.node[chosen], self.value[chosen], self.sign[chosen])

    def with_vents(self, falls: "Falls") -> "Holds":
        """Followed by a lower limit at each open vent, with the link -1."""
        less_one = np.full(len(falls.node), -1)
        return Holds(
            np.r_[self.link, less_one],
            np.r_[self.node, falls.node],
            np.r_[self.value, falls.level],
            np.r_[self.sign, less_one],
        )


class Falls(NamedTuple):
    """The links that fall from open vents, and those vents. See `venting`."""

    link: Indices
    sense: Floats
    """1 where the link starts at its vent, and -1 where it ends there."""
    vent: Indices
    """The place of each link's vent in `node`."""
    node: Indices
    level: Floats


_NONE = np.zeros(0, dtype=np.intp)
NO_FALLS = Falls(_NONE, np.zeros(0), _NONE, _NONE, np.zeros(0))


class Graph:
    """What the solver sees: links from `start` to `end`, between nodes of fixed head or of known demand."""

    start: Indices
    end: Indices
    passable: Mask
    one_way: Mask
    sense: Floats
    """1, or -1 for a one-way link that passes flow only against the direction drawn."""
    holds: Holds
    first_flow: Floats
    first_gradient: Floats
    fixed: Mask
    fixed_head: Floats
    supplies: Mask
    """The fixed nodes that can give water."""
    demand: Floats
    may_droop: bool
    powered: Mask
    """Pumps of constant power, whose head has no bound at rest."""
    spilling: Indices
    """The links that end in the air, and pass their water on to the nodes of `landing`."""
    landing: Indices
    vented: Mask
    """The nodes that let air in."""
    pipe_level: Floats
    """The elevation of the pipes at each node."""

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        """Every link's head loss and gradient; unless `exact`, with drooping curves filled level."""
        raise NotImplementedError

    def loss_at_rest(self, *, exact: bool) -> Floats:
        return self.loss(np.zeros(len(self.start)), exact=exact)[0]

    def name(self, link: int) -> str:
        raise NotImplementedError

    def lies_above(self, link: int, start_head: float, end_head: float) -> bool:
        """Whether air can pass along a link: it is no machine, and nowhere dips under the line between two heads."""
        raise NotImplementedError

    def outflow(self, flow: Floats) -> Floats:
        """The net flow that leaves each node through links."""
        count = len(self.fixed)
        return np.subtract(np.bincount(self.start, flow, count), np.bincount(self.end, flow, count), dtype=float)

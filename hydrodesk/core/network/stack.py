"""Many cases of one network, solved as one."""

from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.graph import Graph, Holds
from hydrodesk.core.network.packed import Network

_TILED = "passable one_way sense powered first_flow first_gradient fixed fixed_head supplies demand vented pipe_level"


class Stack(Graph):
    """Copies of a network side by side, to be solved as one. For a small network that costs little more than one
    solve. Give each copy its own demands, levels or closed links by writing to the rows that `by_copy` gives."""

    def __init__(self, network: Network, copies: int) -> None:
        self.network, self.copies = network, copies
        offsets = len(network.fixed) * np.arange(copies)[:, None]
        self.start, self.end = (network.start + offsets).ravel(), (network.end + offsets).ravel()
        for name in _TILED.split():
            setattr(self, name, np.concatenate([getattr(network, name)] * copies))
        self.spilling = (network.spilling + len(network.start) * np.arange(copies)[:, None]).ravel()
        self.landing = (network.landing + offsets).ravel()
        holds, first_links = network.holds, len(network.start) * np.arange(copies)[:, None]
        nodes = np.where(holds.node < 0, -1, holds.node + offsets).ravel()
        self.holds = Holds(
            (holds.link + first_links).ravel(), nodes, np.tile(holds.value, copies), np.tile(holds.sign, copies)
        )
        self.may_droop = network.may_droop
        self.ageing: Floats | None = None
        """A column with each copy's growth of wall friction."""

    def by_copy(self, values: Any) -> Any:
        return values.reshape(self.copies, -1)

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        loss, gradient = self.network.loss(self.by_copy(flow), exact=exact, ageing=self.ageing)
        return loss.ravel(), gradient.ravel()

    def lies_above(self, link: int, start_head: float, end_head: float) -> bool:
        return self.network.lies_above(link % len(self.network.start), start_head, end_head)

    def name(self, link: int) -> str:
        return self.network.name(link % len(self.network.start))

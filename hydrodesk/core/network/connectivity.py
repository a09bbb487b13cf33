"""Which nodes are joined, as links open and shut."""

import numpy as np

from hydrodesk.core.arrays import Indices, Mask
from hydrodesk.core.network.graph import Graph
from hydrodesk.core.network.topology import pieces


class Connectivity:
    """Few links ever shut. So the parts that the others make are kept, and only those few are looked at again."""

    def __init__(self, network: Graph) -> None:
        self._network = network
        self._cut, self._count = np.zeros(len(network.start), dtype=bool), -1

    def _contract(self, cut: Mask) -> None:
        network = self._network
        self._count, self._piece = pieces(len(network.fixed), network.start[~cut], network.end[~cut])
        self._starts, self._ends = self._piece[network.start], self._piece[network.end]
        self._cut, self._held = cut, np.bincount(self._piece, network.fixed, self._count)

    def parts(self, active: Mask) -> tuple[Indices, Mask]:
        """Each node's part, and whether a fixed head lies in that part."""
        network = self._network
        if self._count < 0:
            self._contract(~active)
        elif not (active | self._cut).all():
            self._contract(self._cut | ~active | network.one_way)
        joining, leader = np.flatnonzero(active & self._cut), list(range(self._count))
        joining = joining[self._starts[joining] != self._ends[joining]]
        for a, b in zip(self._starts[joining].tolist(), self._ends[joining].tolist(), strict=True):
            while leader[a] != a:
                a = leader[a]
            while leader[b] != b:
                b = leader[b]
            leader[max(a, b)] = min(a, b)
        for piece in range(self._count):  # a leader always comes before its followers
            leader[piece] = leader[leader[piece]]
        labels = np.array(leader, dtype=np.intp)
        return labels[self._piece], (np.bincount(labels, self._held) > 0)[labels][self._piece]

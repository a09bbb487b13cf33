"""A network with its dead ends folded in, and its runs of pipe joined up. That is exact, and it leaves a town's
network about half of its nodes. It pays when the network is solved many times."""

from collections.abc import Collection

import numpy as np
from scipy import sparse

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.graph import Graph, Holds
from hydrodesk.core.network.newton import NO_FLOW
from hydrodesk.core.network.packed import Network
from hydrodesk.model.pipe import Pipe


def _hang(network: Network, plain: Mask) -> dict[int, int]:
    """The nodes that can go, each with the link by which it hangs from another."""
    starts, ends = network.start.tolist(), network.end.tolist()
    stays = network.fixed.copy()
    stays[network.start[~plain]] = stays[network.end[~plain]] = stays[network.landing] = True
    around: list[set[int]] = [set() for _ in stays]
    for link in np.flatnonzero(plain).tolist():
        around[starts[link]].add(link)
        around[ends[link]].add(link)
    hanging: dict[int, int] = {}
    for leaf in (waiting := [node for node, links in enumerate(around) if len(links) == 1]):
        if not stays[leaf] and len(around[leaf]) == 1:
            hanging[leaf] = link = around[leaf].pop()
            around[other := starts[link] + ends[link] - leaf].remove(link)
            waiting.append(other)
    stays |= [len(links) != 2 for links in around]
    for root in np.flatnonzero(stays).tolist():
        for link in around[root]:
            node, run = root, {}
            while not stays[node := starts[link] + ends[link] - node] and node not in hanging:
                run[node] = link
                (link,) = around[node] - {link}
            if node != root:  # a ring is left as it is
                hanging |= run
    return hanging


class Skeleton(Graph):
    """Each link stands for one of the network's, with the run of pipes that leads to it. It is not for a network
    with air valves, where any junction may come to stand in a part-full leg."""

    def __init__(self, network: Network, controlled: Collection[int]) -> None:
        self._network, size, count = network, len(network.fixed), len(network.start)
        plain = network.open & ~network.checked & ~network.fixed[network.start] & ~network.fixed[network.end]
        plain &= [isinstance(link, Pipe) for link in network.links] + [False] * (count - len(network.links))
        plain[list(controlled)] = False
        hanging = _hang(network, plain)
        nodes, links = (np.array(list(each), dtype=np.intp) for each in (hanging, hanging.values()))
        parents = np.arange(size)
        parents[nodes] = network.start[links] + network.end[links] - nodes
        # A row for each node: the links from its root down to it, signed by the way that they are drawn.
        paths = sparse.csr_matrix(
            (np.where(network.end[links] == nodes, 1.0, -1.0), (nodes, links)), shape=(size, count)
        )
        while (parents[parents] != parents).any():
            paths, parents = paths + paths[parents], parents[parents]
        self._paths, self._down = paths, paths.T.tocsr()
        self._nodes, self._links = np.flatnonzero(parents == np.arange(size)), np.setdiff1d(np.arange(count), links)
        self._root = np.searchsorted(self._nodes, parents)
        self.start, self.end = self._root[network.start[self._links]], self._root[network.end[self._links]]
        runs = (
            sparse.identity(count, format="csr")[self._links]
            + paths[network.start[self._links]]
            - paths[network.end[self._links]]
        )
        runs.eliminate_zeros()
        members = runs.tocoo()
        self._owner, self._sign = np.zeros(count, dtype=np.intp), np.zeros(count)
        self._owner[members.col], self._sign[members.col] = members.row, members.data
        self._in_a_run = np.abs(self._sign)
        self._runs_gradient = abs(runs) @ network.first_gradient - network.first_gradient[self._links]
        self._on_root = self._root[network.start]
        self.fixed, self.supplies, self.powered = (
            network.fixed[self._nodes],
            network.supplies[self._nodes],
            network.powered[self._links],
        )
        self.spilling, self.landing = np.searchsorted(self._links, network.spilling), self._root[network.landing]
        self.vented, self.pipe_level = network.vented[self._nodes], network.pipe_level[self._nodes]
        self._demand: Floats | None = None
        self._last_loss = np.zeros(count)
        self.follow()

    def follow(self) -> None:
        """Takes up the network's present state."""
        network, holds = self._network, self._network.holds
        for name in ("passable", "one_way", "sense", "first_flow"):
            setattr(self, name, getattr(network, name)[self._links])
        self.fixed_head, self.may_droop = network.fixed_head[self._nodes], network.may_droop
        self.first_gradient = self._runs_gradient + network.first_gradient[self._links]
        self.holds = Holds(
            np.searchsorted(self._links, holds.link), np.where(holds.node < 0, -1, self._root[holds.node]), *holds[2:]
        )
        if network.demand is not self._demand:
            self._demand, self._drawn = network.demand, self._down @ network.demand
            self.demand = np.asarray(np.bincount(self._root, network.demand), dtype=float)

    def _spread(self, flow: Floats) -> Floats:
        return np.asarray(flow.take(self._owner) * self._sign + self._drawn)

    def loss(self, flow: Floats, *, exact: bool) -> tuple[Floats, Floats]:
        loss, gradient = self._network.loss(self._spread(flow), exact=exact)
        self._last_loss = loss
        return self._summed(loss * self._sign), self._summed(gradient * self._in_a_run)

    def _summed(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self._owner, values, len(self._links)), dtype=float)

    def loss_at_rest(self, *, exact: bool) -> Floats:
        return self._network.loss_at_rest(exact=exact)[self._links]

    def name(self, link: int) -> str:
        return self._network.name(int(self._links[link]))

    def whole(self, state: State) -> State:
        """Straight after the solve, whose last losses were those of this state."""
        flow = self._spread(state.flow)
        if (dead := np.isnan(state.head)).any():
            flow[dead[self._on_root]] = 0.0
        flow *= np.abs(flow) >= NO_FLOW
        head = state.head.take(self._root) - self._paths @ self._last_loss
        shut, throttled = np.zeros((2, len(flow)), dtype=bool)
        shut[self._links], throttled[self._links] = state.shut, state.throttled
        return State(flow, head, shut, state.part.take(self._root), throttled)

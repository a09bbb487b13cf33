"""Flows and heads of a packed network, with each one-way link open or shut as the heads decide."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from hydrodesk.core.arrays import Floats, Indices, Mask
from hydrodesk.core.network.newton import NO_FLOW, Mode, Newton
from hydrodesk.core.network.packed import LEAST_GRADIENT, Graph
from hydrodesk.errors import NoSolutionError

_OPENING_HEAD = 1e-7
_TOLERANCE = 1e-8
_MOST_FALLS = 100


@dataclass(frozen=True)
class State:
    flow: Floats
    head: Floats
    """NaN at nodes that are cut off."""
    shut: Mask
    """One-way links that the heads hold shut."""
    part: Indices
    """For each node, a label of the connected part that it is in."""


class Equilibrium:
    def __init__(self, network: Graph, tolerance: float = _TOLERANCE) -> None:
        self.network = network
        self._passable = network.passable
        self._tolerance = tolerance
        self._newton = Newton(network)

    def solve(self, flow: Floats | None = None) -> State:
        """`flow` is where to start from, if something near is known."""
        network = self.network
        landed: Floats = np.zeros(len(network.demand))
        for _ in range(_MOST_FALLS):
            state = self._solve_for(network.demand - landed, flow)
            arriving = np.bincount(network.landing, state.flow[network.spilling], len(landed))
            before, landed = landed, np.where(network.fixed, 0.0, arriving)
            if np.abs(landed - before).max(initial=0.0) <= self._tolerance * landed.max(initial=0.0):
                return state
            flow = state.flow
        raise NoSolutionError(f"The water that falls from {self._name(network.spilling[0])} finds its way back to it.")

    def _solve_for(self, demand: Floats, flow: Floats | None) -> State:
        """With drooping curves filled level there is one solution. If it lies on no filled part, it is the answer;
        otherwise it lies to the right of the stable duty, and the true curves are followed from there.
        """
        network = self.network
        state = self._settle(demand, self._starved(demand), flow, exact=False)
        if network.may_droop:
            gap = network.loss(state.flow, exact=True)[0] - network.loss(state.flow, exact=False)[0]
            if (gap[self._passable & ~state.shut] > _OPENING_HEAD).any():
                state = self._settle(demand, state.shut, state.flow, exact=True)
        return state

    def _settle(self, demand: Floats, shut: Mask, flow: Floats | None, *, exact: bool) -> State:
        network = self.network
        tried: set[bytes] = set()
        singly = False
        for _ in range(50 + 10 * int(network.one_way.sum())):
            part, live = self._connected(self._passable & ~shut)
            active = self._passable & ~shut & live[network.start]
            solved, head = self._balance(network.first_flow if flow is None else flow, active, live, demand, exact)
            backwards = active & network.one_way & (solved < -NO_FLOW - self._tolerance * np.abs(solved).max(initial=0))
            solved[(np.abs(solved) < NO_FLOW) | (network.one_way & (solved < 0))] = 0.0
            state = State(solved, np.where(live, head, np.nan), shut, part)
            change = backwards | self._opening(state, live, demand, exact)
            if not change.any():
                self._require_bounded(state, exact)
                return state
            # Changing all at once is quick, but can go round in a circle. One at a time, lowest first, does not.
            if shut.tobytes() in tried:
                if singly:
                    break
                singly, tried = True, set()
            tried.add(shut.tobytes())
            shut = shut ^ (np.arange(len(shut)) == np.argmax(change) if singly else change)
            flow = state.flow if exact else None
        raise NoSolutionError(
            f"{self._name(int(np.argmax(change)))} keeps opening and shutting, so there is no steady state. "
            "Look for pumps with drooping curves that work against each other."
        )

    def _balance(self, flow: Floats, active: Mask, live: Mask, demand: Floats, exact: bool) -> tuple[Floats, Floats]:
        if not active.any():
            return np.zeros_like(flow), self.network.fixed_head

        def run(start: Floats, mode: Mode, tolerance: float, limit: int) -> tuple[Floats, Floats] | None:
            return self._newton.run(start, active, live, demand, mode, tolerance=tolerance, limit=limit)

        if not exact:
            found = run(flow, Mode.FILLED, self._tolerance, 300)
        else:
            near = run(flow, Mode.CAUTIOUS, 1e-3, 2000)
            found = near and run(near[0], Mode.EXACT, self._tolerance, 15)
            if near and (not found or np.abs(found[0] - near[0]).max() > 0.1 * np.abs(near[0]).max() + NO_FLOW):
                found = run(near[0], Mode.CAUTIOUS, self._tolerance, 5000)
        if not found:
            raise NoSolutionError(
                f"No steady state was found; the flow does not settle around {self._name(self._newton.worst_link)}. "
                "Check the sizes and units there."
            )
        return found

    def _opening(self, state: State, live: Mask, demand: Floats, exact: bool) -> Mask:
        """The shut links that should open."""
        network, shut = self.network, state.shut & self._passable
        fed = np.bincount(state.part, demand) < -NO_FLOW
        if not (shut & (live[network.start] | fed[state.part[network.start]])).any():
            return np.zeros_like(shut)
        at_rest = network.loss(np.zeros(len(shut)), exact=exact)[0]
        offered, needed = state.head[network.start] - at_rest, state.head[network.end] + at_rest
        opening: Mask = shut & (offered - state.head[network.end] > _OPENING_HEAD)
        # A pocket between shut links has no head to compare. It fills through the inlet that offers the most head,
        # unless water is fed into it: then it empties through the outlet that needs the least.
        best: dict[int, tuple[float, int]] = {}
        for link in np.flatnonzero(shut & ~(live[network.start] & live[network.end])).tolist():
            start, end = network.start[link], network.end[link]
            if live[start] and not fed[state.part[end]]:
                pocket, rank = state.part[end], -offered[link]
            elif not live[start] and fed[state.part[start]] and state.part[start] != state.part[end]:
                pocket, rank = state.part[start], needed[link] if live[end] else np.inf
            else:
                continue
            best[pocket] = min(best.get(pocket, (rank, link)), (rank, link))
        opening[[link for _, link in best.values()]] = True
        return opening

    def _graph(self, start: Indices, end: Indices) -> sparse.csr_matrix:
        size = len(self.network.fixed) + 1  # the last node stands for all sources
        order = np.argsort(start, kind="stable")
        pointers = np.searchsorted(start[order], np.arange(size + 1))
        return sparse.csr_matrix((np.ones(len(start)), end[order], pointers), shape=(size, size))

    def _connected(self, active: Mask) -> tuple[Indices, Mask]:
        """Each node's part, and whether a fixed head lies in that part."""
        network = self.network
        graph = self._graph(network.start[active], network.end[active])
        count, part = csgraph.connected_components(graph, directed=False)
        return part[:-1], np.bincount(part[:-1], network.fixed, count)[part[:-1]] > 0

    def _starved(self, demand: Floats) -> Mask:
        """The one-way links that no water can reach."""
        network = self.network
        one_way, both_ways = self._passable & network.one_way, self._passable & ~network.one_way
        if not one_way.any():
            return one_way
        root, sources = len(network.fixed), np.flatnonzero(network.supplies | (demand < 0))
        start = np.concatenate([network.start[self._passable], network.end[both_ways], np.full(len(sources), root)])
        end = np.concatenate([network.end[self._passable], network.start[both_ways], sources])
        reached = np.zeros(root + 1, dtype=bool)
        reached[csgraph.breadth_first_order(self._graph(start, end), root, return_predecessors=False)] = True
        starved: Mask = one_way & ~reached[network.start]
        return starved

    def _require_bounded(self, state: State, exact: bool) -> None:
        """Where only the solver's own token loss holds the flow back, the design has no answer."""
        if len(state.flow) and np.abs(state.flow).max() * LEAST_GRADIENT > 1e-3:
            loss = self.network.loss(state.flow, exact=exact)[0]
            link = int(np.argmax(np.abs(state.flow)))
            if np.abs(state.flow[link]) * LEAST_GRADIENT > 1e-3 * np.abs(loss[np.abs(state.flow) > 1]).max():
                raise NoSolutionError(
                    f"Nothing limits the flow through {self._name(link)}: different heads are joined with no loss "
                    "between them. Give it a loss, or add a pipe."
                )

    def _name(self, link: int) -> str:
        return f"“{self.network.name(link)}”"

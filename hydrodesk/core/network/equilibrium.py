"""Flows and heads of a packed network, with each one-way link and air valve open or shut as the heads decide."""

from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats, Indices, Mask
from hydrodesk.core.network.connectivity import Connectivity
from hydrodesk.core.network.graph import LEAST_GRADIENT, NO_FALLS, Falls, Graph
from hydrodesk.core.network.newton import NO_FLOW, Balance, Mode, Newton, PowerlessError
from hydrodesk.core.network.topology import reached_from_last
from hydrodesk.core.network.venting import Venting
from hydrodesk.errors import NoSolutionError

_OPENING_HEAD = 1e-7
_PAST_HEAD = 1e-5
_WILD_FLOW = 1e4
TOLERANCE = 1e-8
_MOST_FALLS = 100


class State(NamedTuple):
    flow: Floats
    head: Floats
    """NaN at nodes that are cut off."""
    shut: Mask
    """One-way links that the heads hold shut."""
    part: Indices
    """For each node, a label of the connected part that it is in."""
    throttled: Mask
    """The links that are holding a set point."""


class Equilibrium:
    def __init__(self, network: Graph, tolerance: float = TOLERANCE) -> None:
        self.network = network
        self._connectivity = Connectivity(network)
        self._tolerance = tolerance
        self._newton = Newton(network)
        self._has_vents = bool(network.vented.any())
        self._venting: Venting | None = None

    @property
    def _passable(self) -> Mask:
        return self.network.passable & ~self._venting.dry if self._venting else self.network.passable

    def solve(self, flow: Floats | None = None, like: State | None = None) -> State:
        """`flow` is where to start from, if something near is known, and `like` has its links shut as they may be."""
        network = self.network
        if not len(network.spilling):
            return self._solve_for(network.demand, flow, like)
        landed: Floats = np.zeros(len(network.demand))
        for _ in range(_MOST_FALLS):
            state = self._solve_for(network.demand - landed, flow, like)
            arriving = np.bincount(network.landing, state.flow[network.spilling], len(landed))
            before, landed = landed, np.where(network.fixed, 0.0, arriving)
            if np.abs(landed - before).max(initial=0.0) <= self._tolerance * landed.max(initial=0.0):
                return state
            flow = state.flow
        raise NoSolutionError(f"The water that falls from {self._name(network.spilling[0])} finds its way back to it.")

    def _solve_for(self, demand: Floats, flow: Floats | None, like: State | None) -> State:
        """With drooping curves filled level there is one solution. If it lies on no filled part, it is the answer;
        otherwise it lies to the right of the stable duty, and the true curves are followed from there.
        """
        network = self.network
        self._venting = Venting(network) if self._has_vents else None
        holding = np.zeros(len(network.start), dtype=bool)
        if like:
            holding[network.holds.link] = like.throttled[network.holds.link]
        state = self._settle(
            demand, like.shut & network.one_way if like else self._starved(demand), holding, flow, exact=False
        )
        if network.may_droop:
            gap = network.loss(state.flow, exact=True)[0] - network.loss(state.flow, exact=False)[0]
            if (gap[self._passable & ~state.shut] > _OPENING_HEAD).any():
                state = self._settle(demand, state.shut, state.throttled, state.flow, exact=True)
        return state

    def _settle(self, demand: Floats, shut: Mask, holding: Mask, flow: Floats | None, *, exact: bool) -> State:
        network, holds, venting = self.network, self.network.holds, self._venting
        tried: set[bytes] = set()
        singly, helpless, change = False, np.zeros_like(shut), shut
        for _ in range(50 + 10 * (np.count_nonzero(network.one_way) + len(holds.link) + 3 * int(network.vented.sum()))):
            part, live = self._connectivity.parts(self._passable & ~shut)
            active = self._passable & ~shut & live[network.start]
            holding = holding & active
            falls = venting.falls(active) if venting else NO_FALLS
            holding[falls.link] = False
            try:
                solved, head, added, fall = self._balance(
                    network.first_flow if flow is None else flow, active, live, demand, holding, falls, exact
                )
            except NoSolutionError:
                if not (venting and len(falls.node)):
                    raise
                venting.give_way(falls.node.tolist(), active)
                continue
            except PowerlessError as error:
                if venting and error.vent is not None:
                    if error.closing:
                        venting.give_way([error.vent], active)
                    else:
                        venting.close(error.vent)
                    continue
                change = np.zeros_like(shut)
                change[error.link] = True
                holding = holding & ~change
                if error.closing and error.cuts_flow and network.one_way[error.link]:
                    shut = shut | change
                elif error.closing:
                    helpless |= change
                continue
            if venting and venting.correct(solved, fall, active):
                continue
            along, size = solved * network.sense, np.abs(solved)
            backwards = active & network.one_way & (along < -NO_FLOW - min(self._tolerance, 1e-6) * size.max(initial=0))
            solved[(size < NO_FLOW) | (network.one_way & (along < 0))] = 0.0
            state = State(solved, np.where(live, head, np.nan), shut, part, holding)
            switching, turning = backwards | self._opening(state, live, demand, exact), np.zeros_like(shut)
            if len(holds.link):
                past = holds.sign * (holds.measured(solved, head) - holds.value) > np.where(
                    holds.node < 0, 10 * NO_FLOW, _PAST_HEAD
                )
                turning[holds.link] = np.where(holding[holds.link], added[holds.link] < -_PAST_HEAD, past)
                turning &= active & ~helpless
                if venting:  # a valve that must throttle a falling leg backs the water up to its vent
                    for node in falls.node[falls.vent[turning[falls.link]]].tolist():
                        venting.close(node)
            if not (change := switching | turning).any():
                if venting and venting.extend(solved, state.head, fall, active, exact=exact):
                    flow = np.where(solved == 0, network.first_flow, solved)
                    continue
                self._require_bounded(state, exact)
                if (stalled := active & network.powered & (solved == 0)).any():
                    part, live = self._connectivity.parts(active & ~stalled)
                    return State(solved, np.where(live, head, np.nan), shut, part, holding)
                return state
            # Changing all at once is quick, but can go round in a circle. One at a time, lowest first, does not.
            key = shut.tobytes() + holding.tobytes() + helpless.tobytes() + (venting.key if venting else b"")
            if key in tried:
                if singly:
                    break
                singly, tried = True, set()
            tried.add(key)
            chosen = np.arange(len(shut)) == np.argmax(change) if singly else change
            shut, holding = shut ^ (switching & chosen), holding ^ (turning & chosen)
            helpless &= ~(switching & chosen).any()
            near = exact or (flow is not None and size.max() < _WILD_FLOW)
            flow = np.where(solved == 0, network.first_flow, solved) if near else None
        raise NoSolutionError(
            f"{self._name(int(np.argmax(change)))} keeps opening and shutting, so there is no steady state. "
            "Look for pumps with drooping curves, or control valves, that work against each other."
        )

    def _balance(
        self, flow: Floats, active: Mask, live: Mask, demand: Floats, holding: Mask, falls: Falls, exact: bool
    ) -> Balance:
        if not active.any():
            self.network.loss(np.zeros_like(flow), exact=exact)  # a skeleton's dead ends still need their losses
            return Balance(np.zeros_like(flow), self.network.fixed_head, np.zeros_like(flow), np.zeros_like(flow))
        holds = self.network.holds.among(holding[self.network.holds.link])

        def run(start: Floats, mode: Mode, tolerance: float, limit: int) -> Balance | None:
            return self._newton.run(start, active, live, demand, holds, falls, mode, tolerance=tolerance, limit=limit)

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

    def _ends(self, links: Indices | Mask) -> tuple[Indices, Indices]:
        """In the direction that they pass flow."""
        network = self.network
        start, end, forwards = network.start[links], network.end[links], network.sense[links] > 0
        return np.where(forwards, start, end), np.where(forwards, end, start)

    def _opening(self, state: State, live: Mask, demand: Floats, exact: bool) -> Mask:
        """The shut links that should open."""
        network, holds, opening = self.network, self.network.holds, np.zeros_like(state.shut)
        if not len(shut := np.flatnonzero(state.shut & self._passable)):
            return opening
        starts, ends = self._ends(shut)
        pockets = ~(live[starts] & live[ends])
        fed = np.bincount(state.part, demand) < -NO_FLOW if pockets.any() else live
        if not (live[starts] | fed[state.part[starts]]).any():
            return opening
        at_rest = network.loss_at_rest(exact=exact)[shut] * network.sense[shut]
        offered, needed = state.head[starts] - at_rest, state.head[ends] + at_rest
        opening[shut] = offered - state.head[ends] > _OPENING_HEAD
        opening[holds.link] &= (holds.node < 0) | (holds.sign * (holds.value - state.head[holds.node]) > _PAST_HEAD)
        # A pocket between shut links has no head to compare. It fills through the inlet that offers the most head,
        # unless water is fed into it: then it empties through the outlet that needs the least.
        best: dict[int, tuple[float, int]] = {}
        for number in np.flatnonzero(pockets).tolist():
            start, end, link = starts[number], ends[number], shut[number]
            if live[start] and not fed[state.part[end]]:
                pocket, rank = state.part[end], -offered[number]
            elif not live[start] and fed[state.part[start]] and state.part[start] != state.part[end]:
                pocket, rank = state.part[start], needed[number] if live[end] else np.inf
            else:
                continue
            best[pocket] = min(best.get(pocket, (rank, link)), (rank, link))
        opening[[link for _, link in best.values()]] = True
        return opening

    def _starved(self, demand: Floats) -> Mask:
        """The one-way links that no water can reach. A main with an air valve holds water of its own."""
        network = self.network
        one_way, both_ways = self._passable & network.one_way, self._passable & ~network.one_way
        if not one_way.any():
            return one_way
        root, sources = len(network.fixed), np.flatnonzero(network.supplies | network.vented | (demand < 0))
        starts, ends = self._ends(self._passable)  # the last node stands for all sources
        start = np.concatenate([starts, network.end[both_ways], np.full(len(sources), root)])
        end = np.concatenate([ends, network.start[both_ways], sources])
        reached = reached_from_last(root + 1, start, end)
        starved: Mask = one_way & ~reached[np.where(network.sense > 0, network.start, network.end)]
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

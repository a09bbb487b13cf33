"""The global gradient method (Todini and Pilati, 1988): Newton's method on heads and flows together.

It works in corrections to the heads, not the heads themselves, so that rounding in a head of hundreds of metres
does not show as flow in a link of almost no loss.
"""

import copy
import enum
from typing import Any, NamedTuple

import numpy as np
import qdldl

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.network.graph import LEAST_GRADIENT, Falls, Graph, Holds
from hydrodesk.core.network.topology import head_pattern

NO_FLOW = 1e-10
"""Flows below this, in m³/s, are zero."""
_WIDEST_SPREAD = 1e-13
_DIVERGED = 1e30
_ROUGH = 1e-5
_MOST_ADDED = 1e5


class Mode(enum.Enum):
    FILLED = enum.auto()
    """Drooping curves filled level: the problem is convex."""
    CAUTIOUS = enum.auto()
    """True curves, with every gradient taken as positive: slow, but it settles only on a stable duty."""
    EXACT = enum.auto()
    """True curves and gradients, to finish from close by."""


class Balance(NamedTuple):
    flow: Floats
    head: Floats
    added: Floats
    """The loss that each link adds, in order to hold its set point."""
    fall: Floats
    """The loss that each link adds by running part full."""


class PowerlessError(Exception):
    """No loss that a link could add would hold its set point, or else the head at a `vent`."""

    def __init__(self, link: int, vent: int | None, *, closing: bool, cuts_flow: bool) -> None:
        self.link, self.vent, self.closing, self.cuts_flow = link, vent, closing, cuts_flow


class _HeadMatrix:
    """The matrix of the free nodes. Its pattern holds every link, open or not, so it is ordered only once."""

    def __init__(self, network: Graph) -> None:
        self.free = np.flatnonzero(~network.fixed)
        size = len(self.free)
        row = np.full(len(network.fixed), -1)
        row[self.free] = np.arange(size)
        pattern, self._slots = head_pattern(size, row[network.start], row[network.end])
        self._matrix = copy.copy(pattern)
        self._matrix.data = np.empty(len(pattern.data))
        self._factors: Any = None

    def solve(self, conductance: Floats, idle: Floats, right: Floats) -> Floats:
        """`idle` is 1 for each free node that is cut off, and else 0."""
        entries = np.concatenate([idle, conductance, conductance, -conductance])
        self._matrix.data[:] = np.bincount(self._slots, entries, len(self._matrix.data) + 1)[:-1]
        # qdldl keeps its old factors when a pivot is zero. The residuals are tested anew, so that cannot pass.
        if self._factors is None:
            self._factors = qdldl.Solver(self._matrix, upper=True)
        else:
            self._factors.update(self._matrix, upper=True)
        return self.again(right)

    def again(self, right: Floats) -> Floats:
        """With the same matrix."""
        solution: Floats = self._factors.solve(right)
        return solution


class Newton:
    def __init__(self, network: Graph) -> None:
        self._network = network
        self._matrix = _HeadMatrix(network)
        self.worst_link = 0
        """After a failure, the link that was furthest from balance."""

    def _pushes(self, holds: Holds) -> Floats:
        """A row for each link: what a metre of added loss in it feeds to the free nodes."""
        network, rows = self._network, np.arange(len(holds.link))
        pushes = np.zeros((len(rows), len(network.fixed)))
        pushes[rows, network.start[holds.link]], pushes[rows, network.end[holds.link]] = 1.0, -1.0
        return pushes[:, self._matrix.free]

    def _pushes_of_falls(self, falls: Falls, conductance: Floats) -> Floats:
        """A row for each open vent: what a metre of its fall feeds to the free nodes."""
        network, fed = self._network, falls.sense * conductance[falls.link]
        pushes = np.zeros((len(falls.node), len(network.fixed)))
        np.add.at(pushes, (falls.vent, network.start[falls.link]), fed)
        np.add.at(pushes, (falls.vent, network.end[falls.link]), -fed)
        return pushes[:, self._matrix.free]

    def _hold(self, holds: Holds, pushes: Floats, flow: Floats, head: Floats, added: Floats) -> tuple[Floats, Floats]:
        """In the linearised network, the further losses that meet the set points, and what they do to the heads.
        `flow` and `added` are those of these links. A vent is among them as a hold with the link -1."""
        free, responses = self._matrix.free, np.zeros((len(pushes), len(head)))
        for number in range(len(pushes) if len(free) else 0):
            responses[number][free] = self._matrix.again(pushes[number])

        def on_flows() -> Floats:
            return np.asarray(responses[:, free] @ pushes.T - np.eye(len(pushes)))

        if len(pushes) == 1 and (node := int(holds.node[0])) >= 0:  # as is usual, and far quicker without arrays
            more = (holds.value - head[node]) / (responses[0, node] - 1e-11 * holds.sign[0] or 1e-11)
            if abs(added[0] + more[0]) <= _MOST_ADDED:
                return more, more[0] * responses[0]
        else:
            by_flow = holds.node < 0
            effects = np.where(by_flow, on_flows(), responses[:, holds.node]).T - np.diag(1e-11 * holds.sign)
            try:
                more = np.linalg.solve(effects, holds.value - np.where(by_flow, flow, head[holds.node]))
            except np.linalg.LinAlgError:
                more = np.full(len(pushes), -2 * _MOST_ADDED)
        if np.abs(total := added + more).max() > _MOST_ADDED:
            worst = int(np.argmax(total if total.max() > _MOST_ADDED else -total))
            wild = np.abs(total) > 1e-3 * _MOST_ADDED
            if (wild & (holds.link < 0)).any() and (wild & (total < 0)).any():
                worst = int(np.argmin(total))  # of a valve and a vent in series, the one that would add head yields
            cuts_flow = bool(on_flows()[worst, worst] < -1e-8)
            vent = int(holds.node[worst]) if holds.link[worst] < 0 else None
            raise PowerlessError(int(holds.link[worst]), vent, closing=bool(total[worst] > 0), cuts_flow=cuts_flow)
        return np.asarray(more), np.asarray(more @ responses)

    def run(
        self,
        flow: Floats,
        active: Mask,
        live: Mask,
        demand: Floats,
        holds: Holds,
        falls: Falls,
        mode: Mode,
        *,
        tolerance: float,
        limit: int,
    ) -> Balance | None:
        """With only the `active` links passing flow, and `holds` and `falls` met. None if it does not converge."""
        network, free = self._network, self._matrix.free
        exact = mode is not Mode.FILLED
        weight, wet = active.astype(float), live[free].astype(float)
        flow = flow * weight
        head = np.where(network.fixed, network.fixed_head, 0.0)
        loss, gradient = network.loss(flow, exact=exact)
        unstarted = (flow == 0) | (flow == network.first_flow)
        gradient = np.where(unstarted, network.first_gradient + LEAST_GRADIENT, gradient)
        drop, correction, added = head[network.start] - head[network.end], np.zeros(len(head)), np.zeros(len(flow))
        idle, drained = 1 - wet, -wet
        held, pushes, fall = holds.link, self._pushes(holds), np.zeros(len(flow))
        vents, vent_falls = len(falls.node), np.zeros(len(falls.node))
        if vents:
            holds = holds.with_vents(falls)
            alone = falls.link[np.bincount(falls.vent)[falls.vent] == 1]
        for iteration in range(limit):
            if mode is not Mode.EXACT:
                gradient = np.abs(gradient)
                gradient = np.maximum(gradient, _WIDEST_SPREAD * (gradient * weight).max())
            gradient[held] = 1.0  # any will do, as the added loss makes up the difference
            if vents:
                gradient[alone] = 1.0
            conductance = weight / gradient
            step = conductance * (drop - loss)
            if len(free):
                surplus = (network.outflow(flow + step) + demand).take(free) * drained
                try:
                    correction[free] = self._matrix.solve(conductance, idle, surplus)
                except RuntimeError:  # a zero pivot in the first factorisation
                    return None
            if len(held) or vents:
                passing, rows, so_far = flow[held] + step[held] + pushes @ correction[free], pushes, added[held]
                if vents:
                    rows = np.vstack([pushes, self._pushes_of_falls(falls, conductance)])
                    passing, so_far = np.r_[passing, np.zeros(vents)], np.r_[so_far, vent_falls]
                more, rise = self._hold(holds, rows, passing, head + correction, so_far)
                if vents:
                    more, further = more[: len(held)], more[len(held) :]
                    vent_falls += further
                    fall[falls.link] = falls.sense * vent_falls[falls.vent]
                    step[falls.link] -= falls.sense * conductance[falls.link] * further[falls.vent]
                step[held] -= more
                added[held] += more
                correction += rise
            step += conductance * (correction.take(network.start) - correction.take(network.end))
            head += correction
            drop = head.take(network.start) - head.take(network.end) - added
            if vents:
                drop -= fall
            moved = float(np.abs(step).max())
            if not moved < _DIVERGED:
                return None

            before = float((loss - drop) @ step)
            share = 1.0
            loss, gradient = network.loss(flow + step, exact=exact)
            # From the second step on, continuity holds, and the step runs downhill on the network's content.
            # Where the slope at its end has turned steeply uphill, it has overshot.
            while iteration and before < 0 and mode is not Mode.EXACT and share * moved > NO_FLOW:
                after = float((loss - drop) @ step)
                if after <= -0.5 * before:
                    break
                share *= min(max((before / (before - after)) ** 0.5, 0.01), 0.7)
                loss, gradient = network.loss(flow + share * step, exact=exact)
            flow = flow + share * step

            flow_tolerance = tolerance * float(np.abs(flow).max()) + 0.1 * NO_FLOW
            if tolerance > _ROUGH and share == 1 and mode is Mode.FILLED:  # the next step, as far as it can be foreseen
                moved = min(moved, float(np.abs(conductance * (loss - drop)).max()))
            if moved <= flow_tolerance:
                head_error = float((np.abs(loss - drop) * weight).max())
                leak = float(np.abs((network.outflow(flow) + demand)[free] * wet).max(initial=0.0))
                if head_error <= tolerance * (1 + float(np.abs(drop * weight).max())) and leak <= flow_tolerance:
                    return Balance(flow, head, added, fall)
        self.worst_link = int(np.argmax(np.abs(loss - drop) * weight))
        return None

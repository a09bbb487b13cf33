"""The global gradient method (Todini and Pilati, 1988): Newton's method on heads and flows together.

It works in corrections to the heads, not the heads themselves, so that rounding in a head of hundreds of metres
does not show as flow in a link of almost no loss.
"""

import enum
from typing import Any

import numpy as np
import qdldl
from scipy import sparse

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.network.packed import LEAST_GRADIENT, Graph

NO_FLOW = 1e-10
"""Flows below this, in m³/s, are zero."""
_WIDEST_SPREAD = 1e-13
_DIVERGED = 1e30


class Mode(enum.Enum):
    FILLED = enum.auto()
    """Drooping curves filled level: the problem is convex."""
    CAUTIOUS = enum.auto()
    """True curves, with every gradient taken as positive: slow, but it settles only on a stable duty."""
    EXACT = enum.auto()
    """True curves and gradients, to finish from close by."""


class _HeadMatrix:
    """The matrix of the free nodes. Its pattern holds every link, open or not, so it is ordered only once."""

    def __init__(self, network: Graph) -> None:
        self.free = np.flatnonzero(~network.fixed)
        size = len(self.free)
        row = np.full(len(network.fixed), -1)
        row[self.free] = np.arange(size)
        start, end = row[network.start], row[network.end]
        rows = np.concatenate([np.arange(size), start, end, np.minimum(start, end)])
        columns = np.concatenate([np.arange(size), start, end, np.maximum(start, end)])
        spare = size * size  # takes the entries of fixed nodes, and is dropped
        keys, slots = np.unique(np.append(np.where(rows < 0, spare, columns * size + rows), spare), return_inverse=True)
        self._slots, keys = slots[:-1], keys[:-1]
        pointers = np.searchsorted(keys, np.arange(size + 1) * size)
        self._matrix = sparse.csc_matrix((np.ones(len(keys)), keys % max(size, 1), pointers), shape=(size, size))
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
        solution: Floats = self._factors.solve(right)
        return solution


class Newton:
    def __init__(self, network: Graph) -> None:
        self._network = network
        self._matrix = _HeadMatrix(network)
        self.worst_link = 0
        """After a failure, the link that was furthest from balance."""

    def run(
        self, flow: Floats, active: Mask, live: Mask, demand: Floats, mode: Mode, *, tolerance: float, limit: int
    ) -> tuple[Floats, Floats] | None:
        """Flows and heads with only the `active` links passing flow, or None if they do not converge."""
        network, free = self._network, self._matrix.free
        exact = mode is not Mode.FILLED
        weight, wet = active.astype(float), live[free].astype(float)
        flow = flow * weight
        head = np.where(network.fixed, network.fixed_head, 0.0)
        loss, gradient = network.loss(flow, exact=exact)
        unstarted = (flow == 0) | (flow == network.first_flow)
        gradient = np.where(unstarted, network.first_gradient + LEAST_GRADIENT, gradient)
        drop, correction = head[network.start] - head[network.end], np.zeros_like(head)

        for iteration in range(limit):
            if mode is not Mode.EXACT:
                gradient = np.abs(gradient)
                gradient = np.maximum(gradient, _WIDEST_SPREAD * (gradient * weight).max())
            conductance = weight / gradient
            step = conductance * (drop - loss)
            if len(free):
                surplus = -(network.outflow(flow + step) + demand)[free] * wet
                try:
                    correction[free] = self._matrix.solve(conductance, 1 - wet, surplus)
                except RuntimeError:  # a zero pivot in the first factorisation
                    return None
                step += conductance * (correction[network.start] - correction[network.end])
                head = head + correction
                drop = head[network.start] - head[network.end]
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
            if moved <= flow_tolerance:
                head_error = float((np.abs(loss - drop) * weight).max())
                leak = float(np.abs((network.outflow(flow) + demand)[free] * wet).max(initial=0.0))
                if head_error <= tolerance * (1 + float(np.abs(drop * weight).max())) and leak <= flow_tolerance:
                    return flow, head
        self.worst_link = int(np.argmax(np.abs(loss - drop) * weight))
        return None

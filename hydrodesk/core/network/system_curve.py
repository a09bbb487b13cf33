"""The system curve that a pump works against, found from the network itself."""

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.equilibrium import Equilibrium, State
from hydrodesk.core.network.packed import Network
from hydrodesk.errors import NoSolutionError
from hydrodesk.model.links import Pump

_TOLERANCE = 1e-3
"""On the last change of flow. Newton's error is its square, far finer than a plot can show."""
_MOST_SOLVES = 40
_SMOOTH_WITHIN = 0.002
_DRAWN = 81


def system_heads(network: Network, pump: Pump, flows: Floats) -> tuple[Floats, Floats, Floats]:
    """Flows, and the heads that each would leave at the pump's inlet and need at its outlet.

    The pump is taken out, and its flow drawn from its inlet and fed to its outlet, with every other pump running as
    it is set. The network is solved at the given flows, which must be positive and rising, and at more where the
    curve has a corner; a cubic fills in between. Heads are NaN where the flow has nowhere to come from or go.
    """
    from scipy.interpolate import CubicSpline

    link = network.link_index[pump.id]
    ends = [network.start[link], network.end[link]]
    passable = network.passable.copy()
    passable[link] = False
    equilibrium = Equilibrium(network, passable, _TOLERANCE)
    state: State | None = None

    def heads_at(flow: float) -> Floats:
        nonlocal state
        demand = network.demand.copy()
        demand[ends] += (flow, -flow)
        try:
            state = equilibrium.solve(demand, state)
        except NoSolutionError:
            state = None
        return np.full(2, np.nan) if state is None else state.head[ends]

    solved = {flow: heads_at(flow) for flow in flows.tolist()}
    while True:
        flows = np.array(sorted(solved))
        heads = np.array([solved[flow] for flow in flows.tolist()])
        if not np.isfinite(heads).all():
            return flows, heads[:, 0], heads[:, 1]
        # A square law has no third difference, so a large one shows where a valve opens or a flow turns.
        spline = CubicSpline(flows, heads)
        doubt = np.abs(spline.c[0]).max(axis=1) * np.diff(flows) ** 3 / 8
        rough = np.flatnonzero(doubt > _SMOOTH_WITHIN * np.abs(heads[:, 1] - heads[:, 0]).max() + 1e-6)
        if not len(rough) or len(solved) + len(rough) > _MOST_SOLVES:
            break
        solved |= {flow: heads_at(flow) for flow in ((flows[rough] + flows[rough + 1]) / 2).tolist()}
    if not len(rough):
        flows = np.union1d(flows, np.linspace(flows[0], flows[-1], _DRAWN))
        heads = spline(flows)
    return flows, heads[:, 0], heads[:, 1]

"""The system curve that a pump works against, found from the network itself."""

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.equilibrium import Equilibrium
from hydrodesk.core.network.packed import Network, Stack
from hydrodesk.core.network.results import Solution
from hydrodesk.errors import NoSolutionError
from hydrodesk.model.links import Pump

_TOLERANCE = 1e-3
"""On the last change of flow. Newton's error is its square, far finer than a plot can show."""


def system_heads(network: Network, solution: Solution, pump: Pump, flows: Floats) -> tuple[Floats, Floats]:
    """The heads that each positive flow would leave at the pump's inlet and need at its outlet.

    The pump is taken out, and its flow drawn from its inlet and fed to its outlet, with every other pump running as
    it is set. Heads are NaN where the flow has nowhere to come from or go.
    """
    link = network.link_index[pump.id]
    inlet, outlet = network.start[link], network.end[link]
    stack = Stack(network, len(flows))
    stack.by_copy(stack.passable)[:, link] = False
    stack.by_copy(stack.demand)[:, inlet] += flows
    stack.by_copy(stack.demand)[:, outlet] -= flows
    near = [solution.links[each.id].flow for each in network.links] + [0.0] * len(network.jets)
    try:
        heads = stack.by_copy(Equilibrium(stack, _TOLERANCE).solve(np.tile(near, len(flows))).head)
    except NoSolutionError:
        return np.full(len(flows), np.nan), np.full(len(flows), np.nan)
    return heads[:, inlet], heads[:, outlet]

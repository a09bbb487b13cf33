"""A network that is solved again and again as it changes, each time from the last solution."""

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.controls import Controller
from hydrodesk.core.network.equilibrium import TOLERANCE, Equilibrium, State
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.network.skeleton import Skeleton
from hydrodesk.errors import NoSolutionError

_MOST_TUNINGS, _MOST_SWITCHES = 300, 20
_ROUGH = 1e-3


class Tracker:
    def __init__(self, network: Network, tolerance: float = TOLERANCE, *, skeleton: bool = False) -> None:
        self.network, self.controller, design = network, Controller(network), network.design
        controlled = [network.link_index[each.link] for each in design.controls]
        self._skeleton = Skeleton(network, controlled) if skeleton and not network.vented.any() else None
        for law, _ in network.laws if tolerance >= _ROUGH else ():
            if isinstance(law, PipeLaw):
                law.six_figures = True
        self._equilibrium = Equilibrium(self._skeleton or network, tolerance)
        self._last: State | None = None

    def _solve(self) -> State:
        if self._skeleton:
            self._skeleton.follow()
        last, first_flow = self._last, self._equilibrium.network.first_flow
        self._last = self._equilibrium.solve(np.where(last.flow == 0, first_flow, last.flow) if last else None, last)
        return self._skeleton.whole(self._last) if self._skeleton else self._last

    def balance(self, time: float, levels: Floats) -> State:
        """The state in which every set point is met as nearly as it can be, and no control has more to do."""
        self.controller.act(time, levels)
        switches = 0
        for _ in range(_MOST_TUNINGS):
            state = self._solve()
            if switched := self.controller.act_on_heads(state.head):
                if (switches := switches + 1) > _MOST_SWITCHES:
                    raise NoSolutionError(
                        f"The controls by head keep switching “{switched}”. Set their heads further apart."
                    )
            elif not self.network.retune(state.head):
                return state
        raise NoSolutionError(
            "The turbines' openings do not settle. Lower their set flow or power, or set them by opening."
        )

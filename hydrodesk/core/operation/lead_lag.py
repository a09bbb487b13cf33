"""Lead and lag pumps, started and stopped by a tank's level."""

import numpy as np

from hydrodesk.core.arrays import Floats, Indices
from hydrodesk.core.network.controls import REACHED, Controller
from hydrodesk.model.operation import LeadLag


class Rota:
    """Between a stage's levels, it starts as the pumps are drawn."""

    def __init__(self, group: LeadLag, controller: Controller) -> None:
        self._group, self._controller, network = group, controller, controller.network
        self.tank = [tank.id for tank in network.tanks].index(group.tank)
        self._sign = 1 if group.stages[0][0] > group.stages[0][1] else -1
        self._order = [network.link_index[id] for id in group.pumps if network.design.link(id).open]
        self._stages = group.stages[: len(self._order)]
        drawn_on = [place for place in self._order if network.open[place]]
        self._running = dict(zip(range(len(self._stages)), drawn_on, strict=False))
        self._resting = [place for place in self._order if place not in self._running.values()]

    def act(self, level: float) -> None:
        for stage, (_, stop) in enumerate(self._stages):
            if stage in self._running and self._sign * (level - stop) <= REACHED:
                self._resting.append(self._running.pop(stage))
        for stage, (start, _) in enumerate(self._stages):
            if stage not in self._running and self._sign * (level - start) >= -REACHED:
                next_up = self._resting[0] if self._group.alternate else min(self._resting, key=self._order.index)
                self._resting.remove(next_up)
                self._running[stage] = next_up
        for place in self._order:
            self._controller.order(place, "close" if place in self._resting else "open")

    def levels_awaited(self) -> tuple[Indices, Floats]:
        levels = [stop if stage in self._running else start for stage, (start, stop) in enumerate(self._stages)]
        return np.full(len(levels), self.tank), np.array(levels)

"""Speed patterns and controls, acting on a network."""

import math

import numpy as np

from hydrodesk.core.arrays import Floats, Indices, Mask
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.patterns import factor_at
from hydrodesk.model.elements import Action, Link
from hydrodesk.model.operation import DAY, Control
from hydrodesk.model.problems import plain_errors

REACHED = 1e-7
"""A level this near a control's has reached it, in m."""
_ON_TIME = 1e-6


class Controller:
    def __init__(self, network: Network) -> None:
        self.network, design = network, network.design
        self.changed: dict[int, Link] = {}
        """The links that it has set, by their places. Each change makes a new dictionary."""
        self._outcomes: dict[tuple[int, Action, float], tuple[Link, Link]] = {}
        self._same: dict[Link, Link] = {}
        controls, tanks = (
            [each for each in design.controls if each.enabled],
            {t.id: n for n, t in enumerate(network.tanks)},
        )
        self._orders = [(network.link_index[each.link], each.action, each.setting) for each in controls]
        self._of_link: dict[int, list[int]] = {}
        for number, (place, _, _) in enumerate(self._orders):
            self._of_link.setdefault(place, []).append(number)
        self._would_change = np.array(
            [self._outcome(*each) is not network.links[each[0]] for each in self._orders], dtype=bool
        )
        self._nodes = np.array([network.node_index.get(each.node or "", 0) for each in controls], dtype=np.intp)
        self._tanks = np.array([tanks.get(each.node or "", -1) for each in controls], dtype=np.intp)
        self._levels = np.array([each.level for each in controls], dtype=float)
        self._signs = np.array([{"above": 1, "below": -1}.get(each.when, 0) for each in controls], dtype=float)
        self._by_level = (self._signs != 0) & network.fixed[self._nodes]
        self._by_head = (self._signs != 0) & ~self._by_level
        self._timed = [(number, each) for number, each in enumerate(controls) if not each.by_level]
        self._patterned = [pump for pump in design.pumps if pump.pattern]

    def _outcome(self, place: int, action: Action, setting: float) -> Link:
        """The link's own object, if the order would not change it."""
        link = self.network.links[place]
        if (known := self._outcomes.get(key := (id(link), action, setting))) is None:
            with plain_errors():
                after = link.commanded(action, setting, self.network.design)
            known = self._outcomes[key] = link, link if after == link else self._same.setdefault(after, after)
        return known[1]

    def order(self, place: int, action: Action, setting: float = 0.0) -> None:
        if (after := self._outcome(place, action, setting)) is not self.network.links[place]:
            self.network.set_link(place, after)
            self.changed = {**self.changed, place: after}
            for number in self._of_link.get(place, ()):
                self._would_change[number] = self._outcome(*self._orders[number]) is not after

    def _met(self, heads: Floats) -> Mask:
        return np.asarray(self._signs * (heads[self._nodes] - self._levels) >= -REACHED)

    def _wait(self, control: Control, time: float) -> float:
        if control.when == "time":
            return control.time - time
        return (control.time - self.network.design.operation.start_clock - time + _ON_TIME) % DAY - _ON_TIME

    def act(self, time: float, levels: Floats) -> None:
        """Patterns first, and then the controls by time and by the tanks' levels, in order."""
        network = self.network
        network.fixed_head[network.tank_nodes] = levels
        for pump in self._patterned:
            self.order(network.link_index[pump.id], "set", max(factor_at(network.design, pump.pattern, time), 0.0))
        if self._orders:
            due = self._by_level & self._met(network.fixed_head)
            due[[number for number, each in self._timed if abs(self._wait(each, time)) <= _ON_TIME]] = True
            for number in np.flatnonzero(due).tolist():
                if self._would_change[number]:
                    self.order(*self._orders[number])
        network.set_tank_levels(levels)

    def act_on_heads(self, heads: Floats) -> str:
        """The name of a link that the controls by head have changed, if any."""
        if not self._by_head.any():
            return ""
        network, before = self.network, list(self.network.links)
        orders = [self._orders[number] for number in np.flatnonzero(self._by_head & self._met(heads)).tolist()]
        for each in orders:
            self.order(*each)
        network.set_tank_levels(network.fixed_head[network.tank_nodes])
        return next((before[place].id for place, _, _ in orders if network.links[place] != before[place]), "")

    def next_time(self, time: float) -> float:
        """When a control by time next has something to do."""
        waits = (self._wait(each, time) for number, each in self._timed if self._would_change[number])
        return round(
            time + min((wait for wait in waits if wait > _ON_TIME), default=DAY if self._timed else math.inf), 7
        )

    def levels_awaited(self) -> tuple[Indices, Floats]:
        """Tanks, by number, with levels not yet reached at which a control has something to do."""
        ahead = (self._tanks >= 0) & self._would_change & ~self._met(self.network.fixed_head)
        return self._tanks[ahead], self._levels[ahead]

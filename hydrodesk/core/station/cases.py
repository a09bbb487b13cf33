"""A station solved in many cases at once: which pumps run, how the levels stand, and how old the pipes are."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.controls import Controller
from hydrodesk.core.network.equilibrium import Equilibrium
from hydrodesk.core.network.packed import Network, network_of
from hydrodesk.core.network.stack import Stack
from hydrodesk.core.pumps.running import RunningPump
from hydrodesk.core.station.groups import Station, train_name, with_running
from hydrodesk.model.design import Design
from hydrodesk.model.links import Pump

_MOST_LINKS_AT_ONCE, _MOST_HOLDS_AT_ONCE = 20_000, 40


class Setting(NamedTuple):
    """Reservoirs that are not named stand at their present level."""

    levels: Mapping[str, float] = {}
    aged: bool = False


class Case(NamedTuple):
    running: tuple[int, ...]
    """Which trains run, by number."""
    setting: Setting = Setting()
    imposed: Sequence[float] = ()
    """A flow for each running train, if it is to be forced through in place of its pumps."""


@dataclass(frozen=True)
class Solved:
    """A row for each case."""

    cases: Sequence[Case]
    flows: Floats
    heads: Floats
    rig: "Rig"

    def flow(self, link: str) -> Floats:
        return self.flows[:, self.rig.network.link_index[link]]

    def head(self, node: str) -> Floats:
        return self.heads[:, self.rig.network.node_index[node]]

    @property
    def train_flows(self) -> Floats:
        return np.column_stack([self.flow(train[0].id) for train in self.rig.station.trains])

    @property
    def lifts(self) -> Floats:
        """From each train's inlet to its outlet."""
        return np.column_stack([self.head(t[-1].to_node) - self.head(t[0].from_node) for t in self.rig.station.trains])


def head_in_series(pumps: Sequence[RunningPump], flow: float, *, filled: bool) -> float:
    return sum(pump.head(flow, filled=filled)[0] for pump in pumps)


class Rig:
    """A station with every pump ready to run. Other stations stay as they are set."""

    def __init__(self, design: Design, station: Station) -> None:
        self.station = station
        self.design = with_running(design, station, len(station.trains))
        self.network = network = Network(self.design) if design.moves else network_of(self.design)
        Controller(network).act(0.0, levels := network.fixed_head[network.tank_nodes])
        if network.tanks:  # one of its own that is full or empty now must not shut every case off
            own = [tank.id in station.suction or tank.id in station.discharge for tank in network.tanks]
            network.set_tank_levels(np.where(own, [sum(tank.level_range) / 2 for tank in network.tanks], levels))
            network.fixed_head[network.tank_nodes] = levels
        self.pumps: dict[str, RunningPump] = {}
        for pump in station.pumps:
            ready = self.design.link(pump.id)
            assert isinstance(ready, Pump)
            conditions = self.network.conditions
            running = RunningPump.of(ready, self.design, conditions)
            running = running or RunningPump.of(ready.replace(speed_rpm=None), self.design, conditions)
            assert running is not None
            self.pumps[pump.id] = running

    @property
    def estimated(self) -> bool:
        return any(pump.rated.estimated for pump in self.pumps.values())

    def extreme(self, *, hardest: bool) -> Setting:
        """The most lift with aged pipes, or the least with new ones."""
        design, station = self.design, self.station
        levels = {node.id: node.level_range[hardest] for node in station.reservoirs(design, station.discharge)}
        levels |= {node.id: node.level_range[not hardest] for node in station.reservoirs(design, station.suction)}
        return Setting(levels, hardest)

    def solve(self, cases: Sequence[Case], tolerance: float = 1e-7) -> Solved:
        """Raises NoSolutionError if any case has no steady state."""
        batch = max(
            min(
                _MOST_LINKS_AT_ONCE // len(self.network.start),
                int(_MOST_HOLDS_AT_ONCE / (len(self.network.holds.link) or 1e-3)),
            ),
            1,
        )
        parts = [self._solve(cases[first : first + batch], tolerance) for first in range(0, len(cases), batch)]
        return Solved(cases, np.vstack([flows for flows, _ in parts]), np.vstack([heads for _, heads in parts]), self)

    def _solve(self, cases: Sequence[Case], tolerance: float) -> tuple[Floats, Floats]:
        network, nodes, trains = self.network, self.network.node_index, self.station.trains
        stack = Stack(network, len(cases))
        passable, demand, levels = (stack.by_copy(each) for each in (stack.passable, stack.demand, stack.fixed_head))
        for number, train in enumerate(trains):
            pumping = np.array([number in case.running and not case.imposed for case in cases])
            forced = [
                case.imposed[case.running.index(number)] if case.imposed and number in case.running else 0
                for case in cases
            ]
            for pump in train:
                passable[:, network.link_index[pump.id]] = pumping
            demand[:, nodes[train[0].from_node]] += forced
            demand[:, nodes[train[-1].to_node]] -= forced
        for row, case in enumerate(cases):
            for id, level in case.setting.levels.items():
                levels[row, nodes[id]] = level
        if any(case.setting.aged for case in cases):
            stack.ageing = np.array([[self.design.duty.ageing * case.setting.aged] for case in cases])
        state = Equilibrium(stack, tolerance).solve()
        return stack.by_copy(state.flow), stack.by_copy(state.head)

    def train(self, number: int) -> tuple[RunningPump, ...]:
        return tuple(self.pumps[pump.id] for pump in self.station.trains[number])

    def train_head(self, number: int, flow: float, *, filled: bool = False) -> float:
        return head_in_series(self.train(number), flow, filled=filled)

    def input_power(self, flows: Sequence[float]) -> float:
        """Electrical, with each train at its flow. NaN where a curve does not say."""
        pairs = [
            (pump, flow) for train, flow in zip(self.station.trains, flows, strict=False) if flow > 0 for pump in train
        ]
        return sum(
            power.number if (power := self.pumps[pump.id].input_power(flow)) else math.nan for pump, flow in pairs
        )

    def describe(self, case: Case) -> str:
        """Such as `Pump 1 + Pump 2, Sump low, aged pipe`."""
        words = [" + ".join(train_name(self.station.trains[number]) for number in case.running)]
        for node in self.station.reservoirs(self.design, frozenset(case.setting.levels)):
            low, high = node.level_range
            words += [f"{node.id} {'low' if case.setting.levels[node.id] == low else 'high'}"] * (low < high)
        return ", ".join(words + [f"{'aged' if case.setting.aged else 'new'} pipe"] * bool(self.design.duty.ageing))

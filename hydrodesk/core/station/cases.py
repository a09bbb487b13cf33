"""A station solved in many cases at once: which pumps run, how the levels stand, and how old the pipes are."""

import functools
import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.network.controls import Controller
from hydrodesk.core.network.equilibrium import Equilibrium
from hydrodesk.core.network.packed import Network, network_of
from hydrodesk.core.network.stack import Stack
from hydrodesk.core.pumps.running import RunningPump
from hydrodesk.core.station.crests import Crests
from hydrodesk.core.station.groups import Station, train_name, with_running
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element
from hydrodesk.model.links import Pump
from hydrodesk.model.pipe import Pipe

_MOST_LINKS_AT_ONCE, _MOST_HOLDS_AT_ONCE = 20_000, 40
_SUCTION = 1e-3
_VENTS_OPEN = 0.1
"""The share of the vents that a batch allows for as holds."""


class Setting(NamedTuple):
    """Reservoirs that are not named stand at their present level."""

    levels: Mapping[str, float] = {}
    aged: bool = False
    primed: bool = True
    """Whether crests with no air valve work as siphons. If not, air has gathered there, and they govern."""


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
    with_air: Mask
    """The cases in which air at an unvented crest has made a difference."""

    def flow(self, link: str) -> Floats:
        return self.flows[:, self.rig.network.link_index[link]]

    def head(self, node: str) -> Floats:
        return self.heads[:, self.rig.network.node_index[node]]

    @functools.cached_property
    def _losses(self) -> Floats:
        ageing = np.array([[self.rig.design.duty.ageing * case.setting.aged] for case in self.cases])
        return self.rig.network.loss(self.flows, exact=True, ageing=ageing)[0]

    def heads_along(self, pipe: Pipe, distance: Floats) -> Floats:
        """A column for each distance. The line is drawn down from the higher end by the loss of the full pipe, so
        beyond a crest that governs it is an upper bound."""
        link = self.rig.network.link_index[pipe.id]
        start, end = self.head(pipe.from_node)[:, None], self.head(pipe.to_node)[:, None]
        loss, share = self._losses[:, [link]], distance / pipe.length
        return np.where(start >= end, start - loss * share, end + loss * (1 - share))

    def highest_pressure(self, pipe: Pipe) -> Floats:
        """Below an open air valve, the line is drawn up from the lower end."""
        network = self.rig.network
        distance, elevation = np.array(network.centre_line(link := network.link_index[pipe.id])).T
        ends = [network.start[link], network.end[link]]
        heads, open_to_air = self.heads_along(pipe, distance), self.open_vents[:, ends].any(axis=1)
        fall = np.abs(self.head(pipe.from_node) - self.head(pipe.to_node)) - np.abs(self._losses[:, link])
        heads -= np.where(open_to_air & ~self.with_air, fall, 0.0)[:, None]
        return np.asarray(network.conditions.weight * (heads - elevation).max(axis=1))

    @property
    def open_vents(self) -> Mask:
        """By node, those that stand open to the air."""
        network = self.rig.network
        return ~network.fixed & (np.abs(self.heads - network.pipe_level) < 1e-6) & network.vented.any()

    def crest_pressures(self) -> Iterator[tuple[Element, Floats]]:
        """As heads: at each junction that has no air valve, and the least among each pipe's own high points."""
        design, crests = self.rig.design, self.rig.crests
        for id in crests.nodes:
            yield design.node(id), self.head(id) - design.node(id).pipe_elevation
        for pipe, points in crests.inside:
            distance, elevation = np.array(points).T
            yield pipe, (self.heads_along(pipe, distance) - elevation).min(axis=1)

    @property
    def leans_on_suction(self) -> Mask:
        found = np.zeros(len(self.cases), dtype=bool)
        for _, heads in self.crest_pressures():
            found |= heads < -_SUCTION
        return found

    @property
    def has_governing_crest(self) -> bool:
        """In any case. A system curve then has a kink."""
        return bool(self.with_air.any() or self.open_vents.any())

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
        self.network = self._at_time_zero(Network(self.design) if design.moves else network_of(self.design))
        self.pumps: dict[str, RunningPump] = {}
        for pump in station.pumps:
            ready = self.design.link(pump.id)
            assert isinstance(ready, Pump)
            conditions = self.network.conditions
            running = RunningPump.of(ready, self.design, conditions)
            running = running or RunningPump.of(ready.replace(speed_rpm=None), self.design, conditions)
            assert running is not None
            self.pumps[pump.id] = running

    def _at_time_zero(self, network: Network) -> Network:
        Controller(network).act(0.0, levels := network.fixed_head[network.tank_nodes])
        if network.tanks:  # one of its own that is full or empty now must not shut every case off
            own = [tank.id in self.station.suction or tank.id in self.station.discharge for tank in network.tanks]
            network.set_tank_levels(np.where(own, [sum(tank.level_range) / 2 for tank in network.tanks], levels))
            network.fixed_head[network.tank_nodes] = levels
        return network

    @functools.cached_property
    def crests(self) -> Crests:
        return Crests(self.network, self.station)

    @functools.cached_property
    def _with_air(self) -> Network:
        return self._at_time_zero(self.crests.vented())

    @property
    def estimated(self) -> bool:
        return any(pump.rated.estimated for pump in self.pumps.values())

    def extreme(self, *, hardest: bool) -> Setting:
        """The most lift with aged pipes and air at the crests, or the least with new pipes that are primed."""
        design, station = self.design, self.station
        levels = {node.id: node.level_range[hardest] for node in station.reservoirs(design, station.discharge)}
        levels |= {node.id: node.level_range[not hardest] for node in station.reservoirs(design, station.suction)}
        return Setting(levels, aged=hardest, primed=not hardest)

    def solve(self, cases: Sequence[Case], tolerance: float = 1e-7) -> Solved:
        """Raises NoSolutionError if any case has no steady state."""
        flows, heads = self._in_batches(self.network, cases, tolerance)
        with_air = np.array([not case.setting.primed for case in cases])
        if with_air.any():
            with_air &= Solved(cases, flows, heads, self, with_air).leans_on_suction
        if with_air.any():
            vented, own = self._with_air, self.network
            other_flows, other_heads = self._in_batches(vented, list(itertools.compress(cases, with_air)), tolerance)
            flows[with_air, : len(own.links)] = other_flows[:, [vented.link_index[id] for id in own.link_index]]
            heads[with_air, : len(own.node_index)] = other_heads[:, : len(own.node_index)]
        return Solved(cases, flows, heads, self, with_air)

    def _in_batches(self, network: Network, cases: Sequence[Case], tolerance: float) -> tuple[Floats, Floats]:
        holds = len(network.holds.link) + _VENTS_OPEN * int(network.vented.sum())
        batch = max(min(_MOST_LINKS_AT_ONCE // len(network.start), int(_MOST_HOLDS_AT_ONCE / (holds or 1e-3))), 1)
        parts = [self._solve(network, cases[at : at + batch], tolerance) for at in range(0, len(cases), batch)]
        return np.vstack([flows for flows, _ in parts]), np.vstack([heads for _, heads in parts])

    def _solve(self, network: Network, cases: Sequence[Case], tolerance: float) -> tuple[Floats, Floats]:
        nodes, trains = network.node_index, self.station.trains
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
        if self.design.duty.ageing:
            words.append("aged pipe" if case.setting.aged else "new pipe")
        return ", ".join(words if case.setting.primed else [*words, "air at the crest"])

"""What a run through the day gives. A value holds from its time until the next, except a level, which moves evenly."""

import functools
import math
import types
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.findings import Finding
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import results_of, siphons_in
from hydrodesk.core.tabular import Tabular
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element, Link, Ref
from hydrodesk.model.units import Units

_EVERY_STEP_UP_TO = 300_000
"""Elements times steps. Of a larger run, only the report times are printed."""
_LOOKS = 8


@dataclass(frozen=True)
class PumpTotals:
    starts: int
    most_starts_in_an_hour: int
    run_hours: float
    volume: float
    energy_kwh: float | None
    """None where its curve gives no power."""
    cost: float | None


@dataclass(frozen=True)
class TankTotals:
    min_level: float
    max_level: float
    overflow: float


@dataclass(frozen=True)
class Volumes:
    """What is supplied is drawn, spilt or stored. `unmet` is the demand of nodes that were cut off."""

    supplied: float
    drawn: float
    overflow: float
    stored: float
    unmet: float


class Step(NamedTuple):
    time: float
    state: State
    links: Mapping[int, Link]
    """Those that controls have set, by their places in the network."""


class Moment(NamedTuple):
    time: float
    elements: Mapping[Ref, Element]
    """Those that no longer stand as they are drawn."""
    solution: Solution


class _Series(Mapping[str, Any]):
    """By id, an object whose attributes are those of the steady result, each with a value for each time."""

    def __init__(self, run: "Simulation", element_type: Literal["node", "link"]) -> None:
        self._run, self._type = run, element_type

    def __getitem__(self, id: str) -> Any:
        return types.SimpleNamespace(**self._run.histories(Ref(self._type, id)))

    def __iter__(self) -> Iterator[str]:
        return (each.id for each in self._run.design.collection(self._type))

    def __len__(self) -> int:
        return len(self._run.design.collection(self._type))


@dataclass(frozen=True, eq=False)
class Simulation:
    time: Floats
    pumps: Mapping[str, PumpTotals]
    tanks: Mapping[str, TankTotals]
    volumes: Volumes
    findings: tuple[Finding, ...]
    design: Design = field(repr=False)
    _steps: Sequence[Step] = field(repr=False)
    _network: Network = field(repr=False)

    @property
    def nodes(self) -> Mapping[str, Any]:
        return _Series(self, "node")

    @property
    def links(self) -> Mapping[str, Any]:
        return _Series(self, "link")

    def head(self, node: str) -> Floats:
        place = self._network.node_index[node]
        return np.array([step.state.head[place] for step in self._steps])

    def pressure(self, node: str) -> Floats:
        return self._network.conditions.weight * (self.head(node) - self.design.node(node).pipe_elevation)

    def flow(self, link: str) -> Floats:
        place = self._network.link_index[link]
        return np.array([step.state.flow[place] for step in self._steps])

    def is_on(self, link: str) -> Floats:
        place, drawn = self._network.link_index[link], self.design.link(link)
        return np.array([is_on(step.links.get(place, drawn)) for step in self._steps], dtype=float)

    def _network_at(self, step: Step) -> Network:
        network = self._network
        for place in self._steps[-1].links:
            if network.links[place] is not (link := step.links.get(place) or self.design.link(network.links[place].id)):
                network.set_link(place, link)
        network.set_time(step.time)
        network.retune(step.state.head)
        return network

    def at(self, number: int) -> Moment:
        step = self._steps[number]
        network = self._network_at(step)
        levels = step.state.head[network.tank_nodes].tolist()
        tanks = [
            t.replace(level=min(max(z, t.low_level), t.high_level)) for t, z in zip(network.tanks, levels, strict=True)
        ]
        nodes, links, _ = results_of(network, step.state)
        elements: list[Element] = [*tanks, *step.links.values()]
        return Moment(step.time, {each.ref: each for each in elements}, Solution(nodes, links, (), network.conditions))

    def siphons(self) -> Iterator[Finding]:
        """The high points that lean on suction: at some even times, and when each pump delivers most."""
        even = np.linspace(0, len(self._steps) - 1, _LOOKS).astype(int).tolist()
        found: dict[Ref | None, Finding] = {}
        for number in sorted({*even, *(int(self.flow(id).argmax()) for id in list(self.pumps)[:_LOOKS])}):
            step = self._steps[number]
            for each in siphons_in(self._network_at(step), step.state) if step.state.flow.any() else ():
                found.setdefault(each.ref, each.preceded_by("At {time}: ", time=q.HOURS(step.time)))
        yield from found.values()

    def _tabulated(self, steps: Sequence[Step]) -> Callable[[Ref], dict[str, Floats]]:
        results = [results_of(self._network_at(step), step.state)[:2] for step in steps]

        @functools.cache
        def table(side: int, name: str) -> Floats:
            return np.array([each[side].column(name) for each in results])

        unwanted = {"estimated", "wave_speed"}
        if not self._network.vented.any():
            unwanted |= {"part_full_length", "part_full_loss"}

        def histories(ref: Ref) -> dict[str, Floats]:
            first = results[0][side := int(ref.type == "link")]
            names = [name for name in type(first[ref.id]).model_fields if name not in unwanted]
            found = {name: table(side, name)[:, first.index[ref.id]] for name in names}
            return found | ({"level": found["head"]} if not side and ref.id in self.tanks else {})

        return histories

    @functools.cached_property
    def histories(self) -> Callable[[Ref], dict[str, Floats]]:
        return self._tabulated(self._steps)

    def summary(self, units: Units) -> str:
        pumps = self.pumps.values()
        if not pumps or any(each.energy_kwh is None for each in pumps):
            return ""
        energy, cost = (
            units.show(sum(getattr(each, name) for each in pumps), q.NUMBER) for name in ("energy_kwh", "cost")
        )
        return (
            f"{energy} kWh{f', costing {cost}' * any(each.cost for each in pumps)}. Most starts in an hour: "
            f"{max(each.most_starts_in_an_hour for each in pumps)}."
        )

    def tables(self) -> dict[str, Tabular]:
        pumps = [
            ("Pump", None),
            ("Starts", None),
            ("Most in an hour", None),
            ("Running", q.HOURS),
            ("Volume", q.VOLUME),
        ]
        tables = {
            "Pumps": Tabular(
                [*pumps, ("Energy (kWh)", q.NUMBER), ("Cost", q.NUMBER)],
                [
                    (id, p.starts, p.most_starts_in_an_hour, 3600 * p.run_hours, p.volume, p.energy_kwh, p.cost)
                    for id, p in self.pumps.items()
                ],
            ),
            "Tanks": Tabular(
                [("Tank", None), ("Lowest", q.ELEVATION), ("Highest", q.ELEVATION), ("Overflow", q.VOLUME)],
                [(id, *vars(each).values()) for id, each in self.tanks.items()],
            ),
            "Volumes": Tabular(
                [("Water", None), ("Volume", q.VOLUME)],
                [(name.capitalize(), each) for name, each in vars(self.volumes).items()],
            ),
        }
        return {title: table for title, table in tables.items() if table.rows}

    def to_dict(self) -> dict[str, Any]:
        """What `hydrodesk simulate --json` prints."""
        design, steps = self.design, self._steps
        if len(steps) * (len(design.nodes) + len(design.links)) > _EVERY_STEP_UP_TO:
            period = design.operation.report_step
            steps = [each for each in steps if abs(math.remainder(each.time, period)) < 1e-6 or each is steps[-1]]
        histories = self._tabulated(steps)

        def listed(element: Element) -> dict[str, list[float | None]]:
            return {
                name: np.where(np.isnan(each), np.array(None), each).tolist()
                for name, each in histories(element.ref).items()
            }

        return {
            "time": [each.time for each in steps],
            "nodes": {each.id: listed(each) for each in design.nodes},
            "links": {each.id: listed(each) for each in design.links},
            **{key: {id: vars(each) for id, each in getattr(self, key).items()} for key in ("pumps", "tanks")},
            "volumes": vars(self.volumes),
            "findings": [each.to_dict() for each in self.findings],
        }


def is_on(link: Link) -> bool:
    return link.open and getattr(link, "speed_rpm", None) != 0

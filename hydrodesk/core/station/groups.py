"""Which pumps of a design work together as one station."""

from collections.abc import Iterable
from dataclasses import dataclass

from hydrodesk.core.network.patterns import factor_at
from hydrodesk.core.network.zones import zones_between
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Basin, Junction, Reservoir
from hydrodesk.model.pipe import Pipe

Train = tuple[Pump, ...]
"""Pumps in series, which start and stop together. Most trains are one pump."""


@dataclass(frozen=True)
class Station:
    trains: tuple[Train, ...]
    """Side by side. Those that are running come first."""
    suction: frozenset[str]
    """The nodes before the pumps."""
    discharge: frozenset[str]
    first: bool
    """The project's design flow and number of duty pumps are the first station's."""

    @property
    def pumps(self) -> list[Pump]:
        return [pump for train in self.trains for pump in train]

    def duty_count(self, design: Design) -> int:
        if self.first:
            return min(design.duty.duty_pumps or len(self.trains), len(self.trains))
        stages = [len(each.stages) for each in design.lead_lag if self.pumps[0].id in each.pumps]
        ready = sum(all(pump.speed_rpm != 0 for pump in train) for train in self.trains)
        return min(max([ready, *stages]) or len(self.trains), len(self.trains))

    def stated_flow(self, design: Design) -> float | None:
        return design.duty.design_flow if self.first else None

    @property
    def running_count(self) -> int:
        return sum(map(is_running, self.trains))

    def pipes(self, design: Design, side: frozenset[str]) -> list[Pipe]:
        return [link for link in design.links if isinstance(link, Pipe) and link.from_node in side]

    def main(self, design: Design) -> Pipe | None:
        """The rising main: the longest pipe after the pumps."""
        return max(self.pipes(design, self.discharge), key=lambda pipe: pipe.length, default=None)

    def reservoirs(self, design: Design, side: frozenset[str]) -> list[Basin]:
        """A tank whose level starts and stops pumps has those levels as its range. A reservoir's range takes in
        its pattern."""
        basins = {node.id: node for node in design.nodes if node.id in side and isinstance(node, Basin)}
        for each in [node for node in basins.values() if isinstance(node, Reservoir) and node.pattern]:
            factors = design.pattern(each.pattern or "").factors
            levels = [level * factor for level in each.level_range for factor in (min(factors), max(factors))]
            now = each.level * factor_at(design, each.pattern, 0.0)
            basins[each.id] = each.replace(level=now, low_level=min(levels), high_level=max(levels), pattern=None)
        for group in (each for each in design.lead_lag if each.tank in basins):
            levels, tank = [level for stage in group.stages for level in stage], basins[group.tank]
            low, high = min(levels), max(levels)
            basins[tank.id] = tank.replace(low_level=low, high_level=high, level=min(max(tank.level, low), high))
        return list(basins.values())


def is_running(train: Train) -> bool:
    return all(pump.open and pump.speed_rpm != 0 for pump in train)


def train_name(train: Train) -> str:
    return " → ".join(pump.id for pump in train)


def stations(design: Design) -> list[Station]:
    """Pumps are in series where nothing else enters or leaves between them, and trains between the same two
    sides are one station. Pumps that have no curve, or are closed with no control to open them, are out of service."""
    zones = zones_between(design, Pump)
    feeding: dict[frozenset[str], list[Pump]] = {}
    drawing: dict[frozenset[str], list[Pump]] = {}
    for pump in design.pumps:
        if pump.curve:
            feeding.setdefault(zones[pump.to_node], []).append(pump)
            drawing.setdefault(zones[pump.from_node], []).append(pump)

    def only_passes(zone: frozenset[str]) -> bool:
        plain = all(isinstance(node := design.node(id), Junction) and not node.draws for id in zone)
        return (
            len(feeding.get(zone, ())) == len(drawing.get(zone, ())) == 1 and feeding[zone] != drawing[zone] and plain
        )

    controlled = {each.link for each in design.controls}
    grouped: dict[tuple[frozenset[str], frozenset[str]], list[Train]] = {}
    for first in (pump for pump in design.pumps if pump.curve and not only_passes(zones[pump.from_node])):
        train = [first]
        while only_passes(zone := zones[train[-1].to_node]):
            train += drawing[zone]
        if all(pump.open or pump.id in controlled for pump in train):
            grouped.setdefault((zones[first.from_node], zone), []).append(tuple(train))
    return [
        Station(tuple(sorted(trains, key=lambda t: not is_running(t))), *sides, number == 0)
        for number, (sides, trains) in enumerate(grouped.items())
    ]


def station_of(design: Design, pumps: Iterable[str] = ()) -> Station:
    """The station that has one of these pumps, or else the first. Raises InputError if there is none."""
    found, wanted = stations(design), set(pumps)
    if not found:
        if design.pumps:
            raise InputError("No pump is in service: each is closed, or has no curve.")
        raise InputError("There is no pump yet. Drop one on a pipe, or start from File > New pump station.")
    return next((each for each in found if wanted & {pump.id for pump in each.pumps}), found[0])


def by_hand(design: Design, station: Station) -> Design:
    """With no control or pattern acting on the station's pumps."""
    ids = {pump.id for pump in station.pumps}
    if len(controls := tuple(each for each in design.controls if each.link not in ids)) < len(design.controls):
        design = design.replace(controls=controls)
    patterned = [pump.replace(pattern=None) for pump in design.pumps if pump.id in ids and pump.pattern]
    return design.with_elements(*patterned) if patterned else design


def with_control_of(drawn: Design, changed: Design) -> Design:
    """Undoes `by_hand`: the controls and patterns come back, and a pump that they switch starts as it was drawn."""
    controls = tuple(each for each in drawn.controls if all(map(changed.has, each.refs)))
    switched = {each.link for each in controls}
    pumps = [
        changed.link(pump.id).replace(open=pump.open, pattern=pump.pattern)
        for pump in drawn.pumps
        if changed.has(pump.ref) and (pump.pattern or pump.id in switched)
    ]
    return changed.replace(controls=controls).with_elements(*pumps) if controls or pumps else changed


def with_running(design: Design, station: Station, count: int) -> Design:
    """The first `count` trains on, and the others off. One that is started takes the speed of those that run."""
    lead = station.trains[0][0]
    ratio = lead.speed_rpm / design.curve(lead.curve or "").speed_rpm if lead.speed_rpm else None
    design, changed = by_hand(design, station), []
    for number, train in enumerate(station.trains):
        for pump in (each.replace(pattern=None) if each.pattern else each for each in train):
            if number >= count and is_running((pump,)):
                changed.append(pump.replace(speed_rpm=0))
            elif number < count and not is_running((pump,)):
                speed = pump.speed_rpm or (ratio and ratio * design.curve(pump.curve or "").speed_rpm)
                changed.append(pump.replace(open=True, speed_rpm=speed))
    return design.with_elements(*changed) if changed else design


def at_speed(design: Design, pumps: Iterable[str], ratio: float) -> Design:
    """Those of the pumps that run, at a share of their curves' speeds."""
    wanted = set(pumps)
    running = [pump for pump in design.pumps if pump.id in wanted and pump.curve and is_running((pump,))]
    speeds = (
        None if ratio == 1 else float(f"{ratio * design.curve(pump.curve or '').speed_rpm:.10g}") for pump in running
    )
    return design.with_elements(*(pump.replace(speed_rpm=speed) for pump, speed in zip(running, speeds, strict=True)))

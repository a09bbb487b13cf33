"""The other states that a case may start from: the ends of the levels' ranges, aged pipe, other loads, and a lighter
rotor than was estimated."""

import contextlib
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hydrodesk.core.network.results import Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.core.network.zones import zones_between
from hydrodesk.core.station.groups import by_hand, is_running, stations, with_running
from hydrodesk.core.surge.by_hand import hand_check
from hydrodesk.core.surge.machine_parts import estimated_inertia
from hydrodesk.errors import NoSolutionError
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link
from hydrodesk.model.links import Pump, Valve
from hydrodesk.model.nodes import Basin, Reservoir, Tank
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.surge import LoadRejection, Opening, PumpSpeed, PumpTrip, SurgeCase
from hydrodesk.model.turbine import Turbine

_SAME = 0.01
_MOST_NAMED = 3
_ROUND_TRIPS = 1, 2, 4
"""Part-load closures are tried from the openings that shut in so many round trips of a wave, and from half open."""


class Variant(NamedTuple):
    words: tuple[str, ...]
    """How it differs from the design as it stands."""
    design: Design
    case: SurgeCase
    aged: bool = False
    part_load: str = ""
    """The valve or turbine that it starts at part load."""

    @property
    def label(self) -> str:
        return ", ".join(self.words)

    @property
    def title(self) -> str:
        """With its case."""
        return ", ".join((self.case.id, *self.words))

    def changed(self, word: str, **fields: object) -> "Variant":
        return self._replace(words=(*self.words, word), **fields)  # type: ignore[arg-type]


def level_ranges(design: Design) -> dict[str, tuple[float, float]]:
    """A tank counts between the levels that start and stop its pumps, or else from just over empty to just under
    full."""
    ranges = {each.id: each.level_range for each in design.of_kind(Reservoir) if not each.pattern}
    ranges |= {each.id: (each.low_level + _SAME, each.high_level - _SAME) for each in design.of_kind(Tank)}
    for group in design.lead_lag:
        levels, (low, high) = [level for stage in group.stages for level in stage], ranges[group.tank]
        ranges[group.tank] = max(min(levels), low), min(max(levels), high)
    return {id: (low, high) for id, (low, high) in ranges.items() if high - low > _SAME and design.links_at(id)}


def _at_the_ends(variant: Variant, steady: Solution) -> list[Variant]:
    """The sources high or low together, with the rest high or low together. That of the most flow comes first."""
    design, ranges = variant.design, level_ranges(variant.design)
    zones, machines = zones_between(design, (Pump, Turbine)), [*design.pumps, *design.turbines]
    sources = frozenset().union(*(zones[each.from_node] for each in machines))
    sources = sources or frozenset(id for id in ranges if steady.nodes[id].outflow < 0)
    basins, found = [each for each in design.of_kind(Basin) if each.id in ranges], dict[str, Variant]()
    for source_high, rest_high in ((True, False), (False, True), (True, True), (False, False)):
        highs = {each.id: source_high if each.id in sources else rest_high for each in basins}
        named = highs if len(highs) <= _MOST_NAMED else {"sources": source_high, "other levels": rest_high}
        words = ", ".join(f"{name} {'high' if high else 'low'}" for name, high in named.items())
        moved = [each.replace(level=ranges[each.id][highs[each.id]]) for each in basins]
        if basins and all(design.with_elements(*moved) != each.design for each in found.values()):
            found[words] = variant.changed(words, design=design.with_elements(*moved))
    return list(found.values()) or [variant]


def _closures(variant: Variant) -> list[Opening]:
    """The strokes that only shut a valve or a turbine, where it has no other."""
    strokes = [each for each in variant.case.events if isinstance(each, Opening)]
    names = [each.element for each in strokes]
    return [
        each
        for each in strokes
        if names.count(each.element) == 1
        and isinstance(variant.design.link(each.element), Valve | Turbine)
        and each.times[-1] > each.times[0]
        and each.values[-1] < each.values[0]
        and all(after <= before for before, after in itertools.pairwise(each.values))
    ]


def _opened_to(link: Link, opening: float) -> Link:
    return (
        link.replace(opening=opening, control="opening") if isinstance(link, Turbine) else link.replace(opening=opening)
    )


def _with_strokes(variant: Variant, word: str, strokes: list[Opening], **more: object) -> Variant:
    """Each of these strokes replaces its element's, which then starts from the stroke's first opening."""
    new = {each.element: each for each in strokes}
    events = [new.get(each.element, each) if isinstance(each, Opening) else each for each in variant.case.events]
    links = [_opened_to(variant.design.link(each.element), each.values[0]) for each in strokes]
    return variant.changed(
        word, design=variant.design.with_elements(*links), case=variant.case.replace(events=tuple(events)), **more
    )


def _tail(stroke: Opening, lasting: float) -> Opening:
    """The last part of a stroke, moved to where the whole began."""
    start, end = stroke.span
    cut = max(end - lasting, start)
    points = [(cut, float(np.interp(cut, stroke.times, stroke.values)))]
    points += [point for point in zip(stroke.times, stroke.values, strict=True) if point[0] > cut]
    return stroke.replace(times=tuple(time - cut + start for time, _ in points), values=tuple(v for _, v in points))


def _at_part_load(variant: Variant, steady: Solution) -> Iterator[Variant]:
    """At one rate of closing, the rise is greatest from the opening that shuts in 2L/a (Michaud)."""
    if not (strokes := [each for each in _closures(variant) if steady.links[each.element].flow]):
        return
    lead = max(strokes, key=lambda each: abs(steady.links[each.element].flow))
    if not (check := hand_check(variant.design, steady, variant.design.link(lead.element))):
        return
    start, end = lead.span
    at_rest = end - lead.times[lead.values.index(lead.values[-1])]  # a table may go on after the stroke
    half = end - float(np.interp((lead.values[0] + lead.values[-1]) / 2, lead.values[::-1], lead.times[::-1]))
    times = [*(at_rest + count * check.round_trip for count in _ROUND_TRIPS), half]
    openings = {round(lead.values[0], 3)}
    for lasting in (each for each in times if times[0] <= each < end - start):
        tails = [_tail(each, lasting) for each in strokes]
        opening = tails[strokes.index(lead)].values[0]
        if round(opening, 3) not in openings and opening > lead.values[-1]:
            openings.add(round(opening, 3))
            yield _with_strokes(variant, f"from {100 * opening:.2g} % open", tails, part_load=lead.element)


def _at_full_load(variant: Variant) -> Variant:
    """With all duty pumps running, where all of them trip; or with the rejected units fully open, and closing at the
    same rate."""
    design, events = variant.design, variant.case.events
    tripped = {each.element for each in events if isinstance(each, PumpTrip)}
    for station in stations(design) if tripped and len(tripped) == len(events) else ():
        count = station.duty_count(design)
        if 0 < station.running_count < count and all(pump.id in tripped for pump in station.pumps):
            design = with_running(design, station, count)
    if design is not variant.design:
        return variant.changed("all duty pumps running", design=design)
    rejected, strokes = {each.element for each in events if isinstance(each, LoadRejection)}, []
    for each in (each for each in _closures(variant) if each.element in rejected and each.values[0] < 1 - _SAME):
        if (moved := each.values[0] - each.values[1]) > 0:
            longer = (each.times[1] - each.times[0]) * (1 - each.values[0]) / moved
            times = (each.times[0], *(time + longer for time in each.times[1:]))
            strokes.append(each.replace(times=times, values=(1.0, *each.values[1:])))
    return _with_strokes(variant, "from full load", strokes) if strokes else variant


def _from_rest(variant: Variant) -> Iterator[Variant]:
    """A pump that starts beside others also starts first, when the main's falling legs have drained."""
    design, events = variant.design, variant.case.events
    started = {each.element for each in events if isinstance(each, PumpSpeed) and each.values[0] == 0 < each.values[-1]}
    for station in stations(design) if started and len(started) == len(events) else ():
        others = [pump for train in station.trains if not started & {each.id for each in train} for pump in train]
        if len(others) < len(station.pumps) and any(is_running((pump,)) for pump in others):
            design = by_hand(design, station)
            design = design.with_elements(*(design.link(pump.id).replace(speed_rpm=0.0) for pump in others))
    if design is not variant.design:
        yield variant.changed("the other pumps off", design=design)


def _with_lighter_rotors(variant: Variant, steady: Solution) -> Iterator[Variant]:
    """An estimated inertia may be twice the real one, and a lighter pump stops sooner."""
    design = variant.design
    pumps = [design.link(each.element) for each in variant.case.events if isinstance(each, PumpTrip)]
    lighter = [
        pump.replace(inertia=inertia / 2)
        for pump in pumps
        if isinstance(pump, Pump) and pump.inertia is None and (inertia := estimated_inertia(pump, design))
    ]
    if any(steady.links[pump.id].flow for pump in pumps) and lighter:
        yield variant.changed("half the estimated inertia", design=design.with_elements(*lighter))


def variants_of(design: Design, case: SurgeCase) -> list[Variant]:
    """The design as it stands comes first. Part loads and lighter rotors start from the levels of most flow."""
    first = Variant((), design, case)
    found = [first]
    with contextlib.suppress(NoSolutionError):  # the first run will say why
        if case.events:
            steady = solve(design)
            ends = _at_the_ends(_at_full_load(first), steady)
            found += [each for each in ends if each.design != design]
            if design.duty.ageing and design.of_kind(Pipe):
                found += [each.changed("aged pipe", aged=True) for each in ends]
            found += [other for each in ends for other in _from_rest(each)]
            found += [*_at_part_load(ends[0], steady), *_with_lighter_rotors(ends[0], steady)]
    return found

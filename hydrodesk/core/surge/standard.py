"""The cases that a design is usually checked for, and the first form of a new event."""

from collections.abc import Collection, Iterator
from typing import Any

from hydrodesk.core.network.results import NodeResult, Solution
from hydrodesk.core.network.steady import solve
from hydrodesk.core.surge.by_hand import hand_check
from hydrodesk.core.surge.start import Start
from hydrodesk.errors import InputError
from hydrodesk.model.control_valve import ControlValve
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Element, Link
from hydrodesk.model.links import Pump, Valve
from hydrodesk.model.nodes import Junction
from hydrodesk.model.scenario import Override, Scenario
from hydrodesk.model.surge import (
    Deflector,
    DemandChange,
    Event,
    LoadRejection,
    LoadStep,
    Moment,
    Movement,
    Opening,
    PumpSpeed,
    PumpTrip,
    SurgeCase,
)

_FAILURE, _REJECTION = "Power failure", "Full rejection"
_LEAD = 1.0
"""The steady state shows for this long before anything happens."""
_PUMP_START, _DEFLECTION, _LOAD_DROP = 1.0, 2.0, 0.1
_NEEDLE_TRIPS, _VALVE_TRIPS = 10, 5
"""Strokes, in round trips of a wave."""


def _figures(value: float, figures: int = 2) -> float:
    return float(f"{value:.{figures}g}")


def steady_value(kind: type[Movement], element: Element, steady: Solution | None) -> float:
    """What a movement starts from."""
    result = steady.get(element.ref) if steady else None
    if kind is Deflector or isinstance(element, ControlValve):
        return float(kind is Opening)
    if kind is DemandChange and isinstance(result, NodeResult) and not getattr(element, "emitter", 0):
        return _figures(result.outflow, 6)
    name = {Opening: "opening", PumpSpeed: "speed_rpm", DemandChange: "demand"}[kind]
    return _figures(getattr(result, name, None) or getattr(element, name) or 0.0, 6)


def first_event(kind: type[Event], element: Element, design: Design, steady: Solution | None) -> Event:
    """A movement stops what runs, and starts what stands, in 10 s."""
    if issubclass(kind, Movement):
        before = steady_value(kind, element, steady)
        full = element.inherited("speed_rpm", design) if kind is PumpSpeed else 0.01 if kind is DemandChange else 1.0
        after = 0.0 if before else full or 0.0
        return _move(kind, element, before, after, 10.0)
    if kind is LoadStep:
        power = getattr(steady.get(element.ref) if steady else None, "generator_power", None) or 0.0
        return LoadStep(element=element.id, time=_LEAD, power=_figures((1 - _LOAD_DROP) * power, 3))
    assert issubclass(kind, Moment)
    return kind.model_validate({"element": element.id, "time": _LEAD})


def reshaped(event: Movement, stages: int) -> Movement:
    """Between its first point and its last. Of two stages, the first goes four fifths of the way in a third of the
    time."""
    (start, end), before, after = event.span, event.values[0], event.values[-1]
    end = end if end > start else start + 10
    knee = [(round(start + _figures((end - start) / 3), 6), _figures(0.2 * before + 0.8 * after, 3))] * (stages - 1)
    times, values = zip((start, before), *knee, (end, after), strict=True)
    return event.replace(times=times, values=values)


def _move(kind: type[Movement], element: Element, before: float, after: float, stroke: float) -> Movement:
    times = _LEAD, round(_LEAD + _figures(stroke), 6)
    return kind.model_validate({"element": element.id, "times": times, "values": (before, after)})


def _case(name: str, *events: Event, scenario: Scenario | None = None) -> list[Element]:
    fields: dict[str, Any] = {"id": name, "events": events, "scenario": scenario and scenario.id}
    return [*([scenario] if scenario else []), SurgeCase(**fields)]


def _stopped(link: Link, **values: Any) -> Scenario:
    overrides = (
        Override(element_type="link", element=link.id, field=name, value=each) for name, each in values.items()
    )
    return Scenario(id=f"{link.id[:90]} stopped", overrides=tuple(overrides))


def _round_trip(design: Design, steady: Solution, element: Element) -> float:
    found = hand_check(design, steady, element)
    return found.round_trip if found else 0.0


def _by_hand(pump: Pump, design: Design) -> bool:
    return not pump.pattern and all(each.link != pump.id for each in design.controls)


def _of_pumps(design: Design, steady: Solution) -> Iterator[Element]:
    running = [pump for pump in design.pumps if steady.links[pump.id].flow > 0]
    if running:
        lead = running[0]  # standbys trip too, so that the case still holds when they run
        yield from _case(_FAILURE, *(PumpTrip(element=pump.id, time=_LEAD) for pump in design.pumps))
        yield from _case("One pump trips", PumpTrip(element=lead.id, time=_LEAD)) if len(running) > 1 else ()
        start = _move(PumpSpeed, lead, 0.0, steady_value(PumpSpeed, lead, steady), _PUMP_START)
        yield from _case("Pump start", start, scenario=_stopped(lead, speed_rpm=0.0)) if _by_hand(lead, design) else ()


def _of_turbines(design: Design, steady: Solution) -> Iterator[Element]:
    running = [unit for unit in design.turbines if steady.links[unit.id].flow > 0]
    if not running:
        return
    start, lead = Start(design, SurgeCase(id="At rest")), running[0]
    events: list[Event] = []
    for unit in running:
        opening, stroke = steady_value(Opening, unit, steady), start.governor(unit).closing_time or 0.0
        events.append(LoadRejection(element=unit.id, time=_LEAD))
        if unit.type == "pelton":
            events.append(_move(Deflector, unit, 0.0, 1.0, _DEFLECTION))
            stroke = unit.governor.closing_time or max(2 * stroke, _NEEDLE_TRIPS * _round_trip(design, steady, unit))
        events.append(_move(Opening, unit, opening, 0.0, stroke * opening))
    yield from _case(_REJECTION, *events)
    opening = steady_value(Opening, lead, steady)
    rise = _move(Opening, lead, 0.0, opening, max(2 * (start.governor(lead).opening_time or 0.0), 10.0))
    yield from _case("Load acceptance", rise, scenario=_stopped(lead, control="opening", opening=0.0))
    yield from _case("Load step", first_event(LoadStep, lead, design, steady))


def _of_the_rest(design: Design, steady: Solution) -> Iterator[Element]:
    valves = [link for link in design.links if isinstance(link, Valve | ControlValve) and steady.links[link.id].flow]
    if valve := max(valves, key=lambda each: abs(steady.links[each.id].flow), default=None):
        stroke = max(_VALVE_TRIPS * _round_trip(design, steady, valve), 1.0)
        yield from _case("Valve closure", _move(Opening, valve, steady_value(Opening, valve, steady), 0.0, stroke))
    drawing = [node for node in design.nodes if isinstance(node, Junction) and node.demand > 0]
    if node := max(drawing, key=lambda each: each.demand, default=None):
        yield from _case("Demand stops", _move(DemandChange, node, steady_value(DemandChange, node, steady), 0.0, 1.0))


def _brought_up_to_date(design: Design, standard: Element) -> Element | None:
    """None where the design's own one of that name needs nothing. What the user has changed in it stays."""
    own = design.get(standard.ref) if design.has(standard.ref) else None
    if isinstance(own, SurgeCase) and isinstance(standard, SurgeCase) and own.events:
        named = {each.ref for each in own.events}
        missing = [each for each in standard.events if each.ref not in named and own.id in (_FAILURE, _REJECTION)]
        return own.replace(events=(*own.events, *missing)) if missing else None
    return None if isinstance(own, Scenario) and own.overrides else standard


def _standard(design: Design) -> list[Element]:
    steady = solve(design)
    found = [*_of_pumps(design, steady), *_of_turbines(design, steady)] or list(_of_the_rest(design, steady))
    if not found:
        raise InputError("Nothing runs that could be stopped. A surge needs a pump, a turbine, a valve or a demand.")
    return found


def differing_cases(design: Design) -> list[str]:
    """The standard cases that it has with other events than they would get now: edited, or made for other machines."""
    own = {each.id: each.events for each in design.surge_cases}
    return [
        each.id
        for each in _standard(design)
        if isinstance(each, SurgeCase) and own.get(each.id) not in (None, (), each.events)
    ]


def with_standard_cases(design: Design, afresh: Collection[str] = ()) -> Design:
    """Adds those that it does not have by name, with the scenarios that they start from. One that has lost its events
    or is among `afresh` is made again, and new machines join the cases in which all trip."""
    emptied = design.with_elements(*(each.replace(events=()) for each in design.surge_cases if each.id in afresh))
    new = [fresh for each in _standard(design) if (fresh := _brought_up_to_date(emptied, each))]
    used = {each.scenario for each in new if isinstance(each, SurgeCase)}
    if not used:
        raise InputError("The standard cases are all there already.")
    made = design.with_elements(*(each for each in new if isinstance(each, SurgeCase) or each.id in used))
    # The scenario of a machine that was deleted sets nothing any more, and its name would mislead.
    freed = {each.scenario for each in design.surge_cases} - {each.scenario for each in made.surge_cases}
    return made.replace(scenarios=tuple(each for each in made.scenarios if each.overrides or each.id not in freed))

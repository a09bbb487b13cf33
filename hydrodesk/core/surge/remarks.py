"""What happened in a run, and what was done to the design in order to run it."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from hydrodesk.core.findings import Finding, finding, listed
from hydrodesk.core.pipes.valves import throttles
from hydrodesk.core.pipes.wave_speed import is_guessed
from hydrodesk.core.surge.kernel import layout
from hydrodesk.core.surge.kernel.layout import NEVER, Record
from hydrodesk.core.surge.packing import Packed
from hydrodesk.core.surge.parts import Part
from hydrodesk.core.surge.refining import Marched, hidden_ringing
from hydrodesk.core.surge.results import Surge, is_modelled
from hydrodesk.core.surge.settling import hunts
from hydrodesk.core.surge.standard import steady_value
from hydrodesk.model import quantities as q
from hydrodesk.model.devices import SurgeTank
from hydrodesk.model.elements import Element
from hydrodesk.model.links import Pump, Valve
from hydrodesk.model.nodes import Outlet
from hydrodesk.model.surge import LoadRejection, LoadStep, Movement, PumpSpeed, PumpTrip

_MOST_NAMED = 5
_SLOWEST = 0.85
_USUAL_SPEEDS = 0.7, 1.1
_SEPARATION = (
    "from {time}, with a cavity of up to {gap}. Its collapse can burst the pipe, and the peaks after it are only "
    "indicative. Keep the pressure up with a slower stroke, a vessel, a flywheel or an air valve."
)

_MOST_ADJUSTED, _LEAST_ADJUSTED = 3, 5e-3
_SLOWED = 0.95
_SURE_TO_FIT = 5
"""Reaches. With fewer, a pipe may not fit the step."""
_HARD_SLAM = 0.1
"""Of the surge."""
_LEAST_SLAM = 1.0


def _names(pipes: Sequence[Element]) -> str:
    return listed([pipe.id for pipe in pipes], _MOST_NAMED)


def _separations(packed: Packed, run: Surge) -> Iterator[tuple[float, Finding]]:
    """Each with its cavity's volume."""
    for node, record in zip(run.design.nodes, packed.nodes[packed.place], strict=False):
        values = {"time": q.SECONDS(record["first_cavity"]), "gap": q.VOLUME(record["most_cavity"])}
        if record["most_cavity"] > 0 and isinstance(node, Outlet):
            text = "Air is drawn in at “{name}” from {time}, up to {gap}. The pipe is taken to keep its length."
            yield record["most_cavity"], finding("air_admitted", "note", node, text, **values)
        elif record["most_cavity"] > 0:
            text = "The column separates at “{name}” " + _SEPARATION
            yield record["most_cavity"], finding("column_separation", "error", node, text, **values)
    first_cavities = dict(zip(packed.gridded, packed.pipes["first_cavity"].tolist(), strict=True))
    for number, pipe in enumerate(packed.start.pipes):
        if not (along := run.links[pipe.id].envelope):
            continue
        boiling = np.flatnonzero((along.min_head - along.elevation)[1:-1] <= packed.vapour_head + 1e-9) + 1
        if first_cavities.get(number, NEVER) < NEVER:
            point = int(np.argmax(along.max_cavity_volume))
            values = {"time": q.SECONDS(first_cavities[number]), "gap": q.VOLUME(along.max_cavity_volume[point])}
            text = "The column separates in “{name}”, most of all {distance} along it, " + _SEPARATION
            values["distance"] = q.LENGTH(along.distance[point])
            yield values["gap"].value, finding("column_separation", "error", pipe, text, **values)
        elif len(boiling):
            text = (
                "The column separates {distance} along “{name}”, between the points of the run. That cavity is not "
                "followed, so the peak of its collapse is missing. Keep the pressure up there."
            )
            distance = q.LENGTH(along.distance[boiling[np.argmax(along.elevation[boiling])]])
            yield 0.0, finding("column_separation", "error", pipe, text, distance=distance)


def _of_device(part: Part, device: Record, *, open_at_start: bool) -> Iterator[Finding]:
    element, kind = part.element, part.link["kind"]
    if device["first_low"] < NEVER:
        text = "“{name}” is empty at {time}, and air enters the pipe. The results after that do not hold. Enlarge it."
        code = "tank_drained" if kind == layout.TANK else "vessel_empty"
        yield finding(code, "error", element, text, time=q.SECONDS(device["first_low"]))
    if device["first_high"] < NEVER:
        time, lost = q.SECONDS(device["first_high"]), q.VOLUME(device["lost"])
        if isinstance(element, SurgeTank):
            text = "“{name}” spills from {time}, {lost} in all." + " Raise its top, or enlarge it." * (
                not element.weir_length
            )
            yield finding(
                "tank_overflow", "note" if element.weir_length else "warning", element, text, time=time, lost=lost
            )
        elif kind == layout.RELIEF:
            yield finding(
                "relief_opened", "note", element, "“{name}” opens at {time}, and spills {lost}.", time=time, lost=lost
            )
        else:
            text = "“{name}” lets air in from {time}, up to {volume}."
            if open_at_start:
                text = "“{name}” is open at the start. The pipes below it stand empty by up to {volume}."
            yield finding("air_admitted", "note", element, text, time=time, volume=q.VOLUME(device["high"]))


def _could_cause(valve: Element, jump: float, faults: Sequence[Finding], run: Surge) -> bool:
    """Whether a pipe at the valve falls under the lowest pressure by less than the slam. A crest has little pressure
    to spare, so there a slam that is small beside the whole surge can decide the design."""
    beside = {link.ref for link in run.design.links_at(valve.id)}
    gaps = [each.gap for each in faults if each.code == "surge_low_pressure" and each.ref in beside and each.gap]
    return any(gap < run.steady.conditions.weight * jump for gap in gaps)


def air_slams(packed: Packed, run: Surge, faults: Sequence[Finding]) -> Iterator[Finding]:
    """When the last air leaves, the flow Q that was filling the pocket stops, and the head jumps by Q / Σ (g A / a).
    `faults` are the limits on pressure that the run breaks."""
    slams = []
    for part in (each for each in packed.parts if each.link.get("kind") == layout.AIR_VALVE):
        valve = packed.devices[int(part.link["device"])]
        if admittance := packed.nodes["admittance"][packed.place[int(part.link["start"])]]:
            jump = float(valve["closing_flow"] / admittance)
            decides = part.element is not None and _could_cause(part.element, jump, faults, run)
            if jump > _LEAST_SLAM and (decides or jump > _HARD_SLAM * run.size):
                slams.append((jump, part.element))
    if slams:
        jump, hardest = max(slams, key=lambda each: each[0])
        text = (
            "“{name}” slams by {gap} as its last air leaves, and that wave comes back as a dip. A smaller outflow "
            "orifice softens it."
        )
        yield finding("air_slam", "warning" if faults else "note", hardest, text, gap=q.HEAD(jump))


def _of_length_and_step(marched: Marched, run: Surge) -> Iterator[Finding]:
    case, step = marched.packed.start.case, q.SECONDS(marched.packed.grid.step)
    if marched.close_up:
        text = (
            "The first {until} were run at a step of {fine}, for the ringing of the short pipes, and the whole at "
            "{step}. The extremes are those of both, but the histories do not show that ringing."
        )
        until = q.SECONDS(marched.close_up.scales.duration)
        yield finding("pipes_lumped", "note", None, text, until=until, fine=q.SECONDS(run.time_step), step=step)
    if marched.unfinished:
        element, what = marched.unfinished
        text = f"{what} when the run ends, at {{end}}, so worse may follow. "
        if case.duration:
            text += "Lengthen the duration, or leave it automatic."
        else:
            text += "That is as far as an automatic run goes: mend the other faults, or set a longer duration."
        yield finding("run_too_short", "warning", element, text, end=q.SECONDS(run.time[-1]))
    if doubt := marched.doubt:
        text = (
            "The extremes at “{name}” moved by {gap} when the time step was cut from {coarser} to {step}, so they are "
            "no surer than that"
            + (", which leaves a limit in doubt" if doubt.breaks_limit else "")
            + ". Allow for it, or soften the collapse of cavities and air pockets."
        )
        values = {"gap": q.HEAD(doubt.head), "coarser": q.SECONDS(doubt.coarser_step)}
        yield finding(
            "step_too_coarse", "error" if doubt.breaks_limit else "warning", doubt.element, text, step=step, **values
        )
    elif case.time_step and case.events and case.time_step > (wanted := marched.packed.scales.first_step()):
        text = "The time step of {step} is too long for this case, and may miss its peaks. Set {wanted} or less."
        yield finding("step_too_coarse", "warning", None, text, step=step, wanted=q.SECONDS(wanted / 2))
    if ringing := sorted(hidden_ringing(marched), key=lambda each: (not each.breaks_limit, -each.head)):
        text = (
            "“{name}” is lumped, which hides a ringing of about {gap} in it"
            + (", enough to break a limit" if ringing[0].breaks_limit else "")
            + (". So are {names}" if ringing[1:] else "")
            + ". To follow it, set a time step of {wanted} or less."
        )
        pipe = ringing[0].pipe
        values = {
            "gap": q.HEAD(ringing[0].head),
            "wanted": q.SECONDS(pipe.length / (run.links[pipe.id].wave_speed or 1) / _SURE_TO_FIT),
        }
        names = _names([each.pipe for each in ringing[1:]])
        yield finding(
            "step_too_coarse", "error" if ringing[0].breaks_limit else "warning", pipe, text, names=names, **values
        )


def _of_grid(packed: Packed, run: Surge) -> Iterator[Finding]:
    pipes = packed.start.pipes
    speeds = [(pipe, run.links[pipe.id].wave_speed or 1.0, run.links[pipe.id].wave_speed_used or 1.0) for pipe in pipes]
    changed = sorted(((abs(used / own - 1), pipe, own, used) for pipe, own, used in speeds), key=lambda each: -each[0])
    changed = [each for each in changed if each[0] > _LEAST_ADJUSTED]
    for change, pipe, own, used in changed[:_MOST_ADJUSTED]:
        text = "The wave speed of “{name}” was changed by {change}, from {own} to {used}, to fit the time step."
        flatters = used < _SLOWED * own and pipe.length > 0.1 * sum(each.length for each in pipes)
        yield finding(
            "wave_speed_adjusted",
            "warning" if flatters else "note",
            pipe,
            f"{text} Its surge may be low by as much. Shorten the time step." if flatters else text,
            own=q.VELOCITY(own),
            used=q.VELOCITY(used),
            change=q.FRACTION(change),
        )
    if rest := changed[_MOST_ADJUSTED:]:
        text = "Other wave speeds were changed by {change} or less: {names}."
        yield finding(
            "wave_speed_adjusted",
            "note",
            None,
            text,
            change=q.FRACTION(rest[0][0]),
            names=_names([each[1] for each in rest]),
        )
    if lumped := [pipe for pipe in pipes if not run.links[pipe.id].reaches]:
        share = sum(pipe.length for pipe in lumped) / sum(pipe.length for pipe in pipes)
        text = "Lumped as too short for the time step: {names}. Their inertia counts, but not their own ringing."
        text += " That is {share} of all pipe, so waves are not followed. Shorten the time step." * (share > 0.2)
        yield finding(
            "pipes_lumped",
            "warning" if share > 0.2 else "note",
            None,
            text,
            names=_names(lumped),
            share=q.FRACTION(share),
        )
    if guessed := [pipe for pipe in pipes if is_guessed(pipe) and run.links[pipe.id].reaches]:
        text = "Wave speeds are estimated, for want of a material or a wall: {names}. Peaks go in step with them."
        yield finding("estimated_wave_speed", "note", None, text, names=_names(guessed))


def _of_events(packed: Packed, run: Surge) -> Iterator[Finding]:
    start, acting = packed.start, {part.element.ref for part in packed.parts if part.element}
    tripped = {each.ref for each in start.case.events if isinstance(each, PumpTrip | LoadRejection)}
    groups: dict[str, Sequence[Element]] = {"pumps_run_on": run.design.pumps, "units_run_on": run.design.turbines}
    for code, machines in groups.items():
        left = [each for each in machines if each.ref not in tripped and run.links[each.id].flow[0] > 0]
        if left and any(each.ref in tripped for each in machines):
            whole = re.search("power|full", start.case.id, re.I)  # by its name, it is meant for them all
            text = "These do not trip, and run on: {names}." + " “Standard cases” adds them to its own." * bool(whole)
            yield finding(code, "warning" if whole else "note", left[0], text, names=_names(left))
    if not start.case.events:
        yield finding("no_event", "warning", None, "The case has no event, so it shows only the steady state.")
    for ref in dict.fromkeys(event.ref for event in start.case.events):
        element = run.design.get(ref)
        if ref.type == "link" and ref not in acting and not (ref in tripped and tripped & acting):
            yield finding("no_event", "warning", element, "“{name}” is not running, so its event does nothing.")
        elif isinstance(element, Valve) and not throttles(element):
            text = "“{name}” has a loss K of zero, so it throttles nothing until it is shut. Give it its open K."
            yield finding("valve_without_loss", "warning", element, text)


def _jumps(packed: Packed, run: Surge) -> Iterator[Finding]:
    """A stroke that was written for another steady state."""
    firsts = {(each.ref, each.kind): each for each in sorted(packed.start.case.events, key=lambda each: -each.span[0])}
    for event in (each for each in firsts.values() if isinstance(each, Movement) and len(each.values) > 1):
        element = run.design.get(event.ref)
        steady = steady_value(type(event), element, run.steady)
        if abs(event.values[0] - steady) > 0.02 * max(abs(steady), *map(abs, event.values)):
            text = (
                "“{name}” is steady at {steady}, but its event starts from {first}, so it jumps there. Edit the case."
            )
            yield finding(
                "sudden_change",
                "warning",
                element,
                text,
                steady=event.quantity(steady),
                first=event.quantity(event.values[0]),
            )


def _of_starts(packed: Packed, run: Surge) -> Iterator[Finding]:
    """A start that was written for another pump."""
    for event in (each for each in packed.start.case.events if isinstance(each, PumpSpeed) and each.values[-1] > 0):
        pump, end = run.design.link(event.element), event.values[-1]
        rated = run.design.curve(pump.curve).speed_rpm if isinstance(pump, Pump) and pump.curve else end
        if event.values[0] == 0 and abs(end / rated - 1) > 0.01:
            odd = not _USUAL_SPEEDS[0] < end / rated < _USUAL_SPEEDS[1] or run.links[pump.id].flow.max() <= 0
            text = "“{name}” starts up to {end}, and its curve is for {rated}. If the pump has changed, edit the case."
            speeds = {"end": q.SPEED(end), "rated": q.SPEED(rated)}
            yield finding("start_speed", "warning" if odd else "note", pump, text, **speeds)


def _of_governors(packed: Packed, run: Surge) -> Iterator[Finding]:
    for id in dict.fromkeys(each.element for each in packed.start.case.events if isinstance(each, LoadStep)):
        if (rpm := run.links[id].speed_rpm) is None or not rpm[0]:
            continue
        speed, unit = rpm / rpm[0], run.design.link(id)
        if speed.min() < _SLOWEST:
            text = "“{name}” falls to {speed} of its speed, so it cannot carry that load, or not so suddenly."
            yield finding("underspeed", "warning", unit, text, speed=q.FRACTION(speed.min()))
        elif hunts(speed):
            text = "The speed of “{name}” still swings by {swing} at the end. Lower the gain, or add a flywheel."
            yield finding(
                "governor_hunts", "warning", unit, text, swing=q.FRACTION(np.ptp(np.array_split(speed, 4)[-1]))
            )


def _of_models(run: Surge) -> Iterator[Finding]:
    kinds: tuple[Sequence[Element], ...] = run.design.pumps, run.design.turbines
    texts = (
        "Off the curve, a usual radial pump's four quadrants stand in for those of {names}, as an estimate.",
        "Off rated speed, the flow and torque of {names} come from a model, so the overspeed is an estimate.",
    )
    for machines, text in zip(kinds, texts, strict=True):
        if modelled := [each for each in machines if is_modelled(run, each.id)]:
            yield finding("modelled_machine", "note", None, text, names=_names(modelled))


def remarks_on(marched: Marched, run: Surge) -> list[Finding]:
    packed = marched.packed
    separations = [each for own in (packed, marched.close_up) if own for each in _separations(own, run)]
    found = [
        *_jumps(packed, run),
        *_of_starts(packed, run),
        *(each for _, each in sorted(separations, key=lambda each: -each[0])),
        *_of_length_and_step(marched, run),
        *_of_events(packed, run),
        *_of_governors(packed, run),
    ]
    for part in packed.parts:
        found += part.findings
        if part.device is not None:
            emptied = any(leg.volume for leg in packed.air_legs if leg.valve is part.element)
            found += _of_device(part, packed.devices[int(part.link["device"])], open_at_start=emptied)
    once = {(each.code, each.ref): each for each in found[::-1]}  # a riser drains with its tank
    return [*list(once.values())[::-1], *_of_models(run), *_of_grid(packed, run)]

"""What rules a unit out, and what speaks for and against it."""

import math
from typing import NamedTuple

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.turbines.families import EXPERIENCE
from hydrodesk.core.turbines.runners import PeltonWheel, ReactionRunner
from hydrodesk.core.turbines.unit import Unit
from hydrodesk.model import quantities as q
from hydrodesk.model.quantities import Amount
from hydrodesk.model.turbine import FAMILIES

MOST_POWER = 1.05e9
_LOADS = (np.array([0.5, 0.75, 1.0]), np.array([0.2, 0.3, 0.5]))
"""Shares of the full flow, and their weights in the mean efficiency."""
_USUAL_WHEEL = 3.5
_SMALL, _LARGE = 100e3, 50e6
"""The usual heads are those of small hydro. Large units go higher."""


class Judgement(NamedTuple):
    merit: float
    """In points of efficiency. The penalties are our own, and serve only to order the list."""
    reasons_for: list[Finding]
    reasons_against: list[Finding]


def remark(text: str, **values: Amount | str) -> Finding:
    return finding("sizing", "note", None, text, **values)


def fault_of(unit: Unit) -> Finding | None:
    """Why no such machine would be built."""
    known, runner = EXPERIENCE[unit.family], unit.runner
    low, high = known.specific_speeds
    if not known.heads[0] <= unit.head <= known.heads[1]:
        return remark("its heads run from {low} to {high}", low=q.HEAD(known.heads[0]), high=q.HEAD(known.heads[1]))
    if not low <= unit.speed_per_jet <= high:
        text = "its specific speed nQE would be {own}" + " a jet" * bool(unit.jets) + ", outside {low} to {high}"
        return remark(text, own=q.NUMBER(unit.speed_per_jet), low=f"{low:g}", high=f"{high:g}")
    if not known.diameters[0] <= runner.diameter <= known.diameters[1]:
        size = "small" if runner.diameter < known.diameters[0] else "large"
        return remark("its runner would be too {size}, at {own}", size=size, own=q.DIAMETER(runner.diameter))
    if unit.shaft_power > MOST_POWER:
        return remark("{power} is more than any one unit gives", power=q.POWER(unit.shaft_power))
    if isinstance(runner, PeltonWheel):
        if runner.diameter < 2.7 * runner.bucket_width:
            return remark("its buckets would be too large for their wheel")
        if not 0.3 < runner.bucket_friction <= 1:
            return remark(
                "no bucket gives that efficiency at a speed ratio of {ratio}", ratio=q.NUMBER(runner.speed_ratio)
            )
    elif not 0 < runner.reaction < 1.05:
        return remark("at these ratios, its triangles would give a reaction of {own}", own=q.NUMBER(runner.reaction))
    return None


def judge(unit: Unit) -> Judgement:
    known, runner, name = EXPERIENCE[unit.family], unit.runner, FAMILIES[unit.family]
    good: list[Finding] = []
    bad: list[Finding] = []
    loads = unit.efficiency * unit.part_load(_LOADS[0]) / unit.part_load(1.0)
    merit = 100 * float(loads @ _LOADS[1]) + 4 * math.log(unit.speed_rpm)  # a slow generator is large and dear
    if known.minimum_flow <= 0.2:
        good.append(
            remark(
                "It keeps {half} at half flow, and runs down to {least}.",
                half=q.FRACTION(loads[0]),
                least=q.FRACTION(known.minimum_flow),
            )
        )
    else:
        bad.append(
            remark(
                "It has {half} at half flow, and stops below {least}.",
                half=q.FRACTION(loads[0]),
                least=q.FRACTION(known.minimum_flow),
            )
        )
    low, high = known.usual_heads[0], known.usual_heads[1] if unit.shaft_power < _LARGE else 0.9 * known.heads[1]
    if low <= unit.head <= high:
        good.append(remark("The head is usual for a {name} unit.", name=name))
    else:
        merit -= 5
        bad.append(
            remark(
                "The usual heads of a {name} unit of this power are {low} to {high}.",
                name=name,
                low=q.HEAD(low),
                high=q.HEAD(high),
            )
        )
    pace = unit.speed_per_jet / known.trial_speed(unit.head)
    merit -= (30 if pace > 1 else 6) * math.log(pace) ** 2
    if pace > 1.12:
        bad.append(
            remark("It is {share} faster than is usual at this head, so it wears sooner.", share=q.FRACTION(pace - 1))
        )
    elif pace < 0.8:
        bad.append(
            remark("It is {share} slower than is usual at this head, so it is large.", share=q.FRACTION(1 - pace))
        )
    else:
        good.append(remark("Its speed is near that of built units at this head."))
    if unit.max_setting is not None:
        merit -= 0.15 * max(-unit.max_setting, 0.0)
        if unit.max_setting < -1:
            bad.append(remark("It must stand {depth} below the tailwater.", depth=q.HEAD(-unit.max_setting)))
        elif unit.max_setting > 0:
            good.append(remark("It may stand up to {height} above the tailwater.", height=q.HEAD(unit.max_setting)))
    if unit.jets:
        merit -= (0.3 * (unit.jets - 1) + (unit.jets > 2)) * (
            unit.shaft_power < _LARGE
        )  # a large one is upright anyway
        if runner.diameter > _USUAL_WHEEL:
            merit -= 10 * math.log(runner.diameter / _USUAL_WHEEL)
            bad.append(remark("Few wheels are as large as its {own}.", own=q.DIAMETER(runner.diameter)))
        (bad if unit.jets > 2 else good).append(
            remark("Its jets need a vertical shaft." if unit.jets > 2 else "A horizontal shaft will do.")
        )
    if unit.family == "propeller":
        good.append(remark("Fixed blades are simple and cheap, where the flow is steady."))
    if unit.family == "bulb":
        good.append(remark("Its straight passage needs no spiral case, and little excavation."))
    if unit.shaft_power > 25e6 * (1500 / unit.speed_rpm) ** 3 or unit.poles == 2:
        merit -= 4
        bad.append(
            remark(
                "Few generators of this power stand its runaway speed, {speed}.", speed=q.SPEED(unit.runaway_speed_rpm)
            )
        )
    if unit.shaft_power < _SMALL:
        bad.append(remark("Units this small often fall short of the correlations' efficiency."))
    ratios = [("speed", runner.speed_ratio, known.speed_ratios)]
    ratios += [("flow", runner.flow_ratio, known.flow_ratios)] if isinstance(runner, ReactionRunner) else []
    for kind, ratio, (low, high) in ratios:
        if not low <= ratio <= high:
            merit -= 1
            text = "Its {kind} ratio of {ratio} is outside {usual}, so it may fall short of this efficiency."
            bad.append(remark(text, kind=kind, ratio=q.NUMBER(ratio), usual=f"{low:g} to {high:g}"))
    return Judgement(merit, good, bad)

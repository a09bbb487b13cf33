"""The design checks on intakes and pipes."""

import math
from collections.abc import Iterator

import numpy as np

from hydrodesk.core.network.air_pockets import hardest_legs
from hydrodesk.core.network.high_points import LEAST_SUCTION
from hydrodesk.core.pipes.friction import Size, area
from hydrodesk.core.station.cases import Solved
from hydrodesk.core.station.verdicts import Rule, Verdict
from hydrodesk.model import quantities as q
from hydrodesk.model.pipe import Pipe

SUBMERGENCE = Rule(
    "Intake submergence", "submergence", q.HEAD, True,
    "The intake of “{name}” is {value} under water and needs {limit} against vortices, with {case}. Lower it by {gap}, "
    "or fit a larger bell.",
    solved_limit=True,
)  # fmt: skip
SUCTION = Rule(
    "Suction velocity", "suction_velocity", q.VELOCITY, False,
    "The suction “{name}” reaches {value}, over {limit}, with {case}. Take the next size up.",
)  # fmt: skip
FAST = Rule(
    "Main velocity, most", "main_velocity", q.VELOCITY, False,
    "“{name}” reaches {value}, over {limit}, with {case}. Take the next size up.",
)  # fmt: skip
SLOW = Rule(
    "Main velocity, least", "main_velocity", q.VELOCITY, True,
    "“{name}” slows to {value}, under {limit}, with {case}. Solids may settle: take a smaller size, or flush it daily.",
)  # fmt: skip
RATING = Rule(
    "Pressure rating", "pressure_rating", q.PRESSURE, False,
    "“{name}” meets {value}, over the {limit} allowed, with {case}. Choose a stronger class.",
)  # fmt: skip

SUCTION_AT_CREST = Rule(
    "Pressure at crests", "subatmospheric", q.HEAD, True,
    "“{name}” stands {gap} above the grade line at a high point with no air valve, with {case}. The checks count on no "
    "siphon there. Add an air valve, or mark the pipe as a siphon if it is kept primed.",
)  # fmt: skip
CLEARING = Rule(
    "Air clearing velocity", "air_not_swept", q.VELOCITY, True,
    "“{name}” slows to {value}, and needs {limit} to sweep air down from a crest, with {case}. A pocket costs head "
    "that these checks leave out. Add an air valve at the crest.",
)  # fmt: skip
PRIMING = Rule(
    "Priming head", "cannot_prime", q.HEAD, True,
    "The pumps lift to {value} at most, {gap} short of the top of the siphon “{name}”, with {case}. They cannot fill "
    "it, so it needs a vacuum pump to start, and again whenever air breaks it.",
)  # fmt: skip


def submergence(flow: Size, bell: float, gravity: float) -> Size:
    """S = D (1 + 2.3 Fr), with Fr = V / √(g D) on the bell's outside diameter D, in m (ANSI/HI 9.8)."""
    return bell * (1 + 2.3 * flow / area(bell) / math.sqrt(gravity * bell))


def verdicts(solved: Solved) -> Iterator[Verdict]:
    design, station = solved.rig.design, solved.rig.station
    yield from _intakes(solved)
    main, limits = station.main(design), design.limits
    for pipe in station.pipes(design, station.suction | station.discharge):
        after = pipe.from_node in station.discharge
        speed = np.abs(solved.flow(pipe.id)) / area(pipe.diameter)
        yield (FAST if after else SUCTION).worst(
            pipe, solved, speed, limits.most_velocity if after else limits.suction_velocity
        )
        if pipe is main:
            yield SLOW.worst(pipe, solved, np.where(speed > 0, speed, np.nan), limits.least_velocity)
        yield _rating(solved, pipe, after)
    yield from _high_points(solved)


def _high_points(solved: Solved) -> Iterator[Verdict]:
    design, station = solved.rig.design, solved.rig.station
    for element, head in solved.crest_pressures():
        least = max(LEAST_SUCTION, element.diameter / 2) if isinstance(element, Pipe) else LEAST_SUCTION
        if np.nanmin(head[~solved.with_air], initial=0.0) < -least:
            yield SUCTION_AT_CREST.worst(element, solved, np.where(solved.with_air, np.nan, head), 0.0)
    own = {pipe.id for pipe in station.pipes(design, station.discharge)}
    rig, sumps = solved.rig, [sump.level_range[0] for sump in station.reservoirs(design, station.suction)]
    for pipe in (each for each in design.of_kind(Pipe) if each.siphon and each.id in own and sumps):
        top = max(z for _, z in rig.network.centre_line(rig.network.link_index[pipe.id]))
        lift = min(rig.train_head(number, 0.0) for number in range(len(station.trains)))
        yield PRIMING.judge(pipe, max(sumps) + lift, top, "the sump low", estimated=rig.estimated)
    flows = {pipe.id: float(solved.flow(pipe.id).sum()) if pipe.id in own else 0.0 for pipe in design.of_kind(Pipe)}
    for leg in hardest_legs(design, flows):
        speed = np.abs(solved.flow(leg.pipe.id)) / area(leg.pipe.diameter)
        yield CLEARING.worst(leg.pipe, solved, np.where(speed > 0, speed, np.nan), leg.clearing_velocity)


def _intakes(solved: Solved) -> Iterator[Verdict]:
    design, station = solved.rig.design, solved.rig.station
    for sump in station.reservoirs(design, station.suction):
        for link in design.links_at(sump.id):
            drawn = solved.flow(link.id) * (1 if link.from_node == sump.id else -1)
            bell = design.wet_well.bell_diameter or link.bore
            if not (drawn > 0).any() or sump.id in station.discharge:
                continue
            if sump.elevation is None or bell is None:
                yield SUBMERGENCE.skipped(
                    link, f"{sump.id} has no pipe elevation" if bell else "no bell diameter is stated"
                )
            else:
                wanted = design.limits.submergence * submergence(
                    np.where(drawn > 0, drawn, np.nan), bell, design.site.gravity
                )
                yield SUBMERGENCE.worst(link, solved, solved.head(sump.id) - sump.elevation, wanted)


def _rating(solved: Solved, pipe: Pipe, after: bool) -> Verdict:
    """The highest pressure while running; and after the pumps, that at their highest head against a shut valve."""
    rig, design = solved.rig, solved.rig.design
    if pipe.pressure_rating is None:
        return RATING.skipped(pipe, "the pipe has no pressure rating")
    allowed, weight = pipe.pressure_rating * design.limits.pressure_share, rig.network.conditions.weight
    lowest = min(z for _, z in rig.network.centre_line(rig.network.link_index[pipe.id]))
    running = RATING.worst(pipe, solved, solved.highest_pressure(pipe), allowed, errors=pipe.pressure_rating)
    sumps = [sump.level_range[1] for sump in rig.station.reservoirs(design, rig.station.suction)]
    if after and sumps and not running.finding:
        highest = max(rig.train_head(number, 0.0, filled=True) for number in range(len(rig.station.trains)))
        shut = weight * (max(sumps) + highest - lowest)
        if running.value is None or shut > running.value.value:
            return RATING.judge(pipe, shut, allowed, "the pumps against a shut valve", estimated=rig.estimated)
    return running

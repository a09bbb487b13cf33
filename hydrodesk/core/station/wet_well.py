"""The wet well's volume and switching levels."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.station.cases import Case, Rig
from hydrodesk.core.station.demand import design_flow
from hydrodesk.core.station.groups import Station
from hydrodesk.core.station.pipe_rules import submergence
from hydrodesk.core.tabular import Tabular
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.nodes import Basin, Tank
from hydrodesk.model.numerals import Estimate, marked

_FLOOR_CLEARANCE = 0.5
"""Of the bell's diameter."""
_USUAL_RANGE = 1.0


class Step(NamedTuple):
    """The first, second or later pump to start."""

    added_flow: float
    volume: float
    stop: float
    start: float


@dataclass(frozen=True)
class Well:
    sump: Basin
    area: float
    bell: float
    floor: float
    intake: float
    submergence: float
    steps: list[Step]
    alarm: float
    least_inflow: float
    retention: float
    findings: list[Finding]

    @property
    def active_volume(self) -> float:
        return marked(
            self.area * (self.steps[-1].start - self.steps[0].stop), isinstance(self.steps[0].volume, Estimate)
        )

    def table(self) -> Tabular:
        columns = [
            ("Pump", None),
            ("Adds", q.FLOW),
            ("Volume", q.VOLUME),
            ("Stop", q.ELEVATION),
            ("Start", q.ELEVATION),
        ]
        return Tabular(columns, [[f"Lag {n}" if n else "Lead", *each] for n, each in enumerate(self.steps)])


def cycle_volume(flow: float, starts_per_hour: float) -> float:
    """V = Q T / 4, in m³: a fixed-speed pump cycles fastest when the inflow is half of what it adds."""
    return 900 * flow / starts_per_hour


def _least_area(sump: Basin) -> float:
    if not isinstance(sump, Tank):
        return 0.0
    areas = [(more - less) / (upper - lower) for (lower, less), (upper, more) in itertools.pairwise(sump.volumes)]
    depths = [sump.elevation + depth for depth, _ in sump.volumes[1:]]
    used = [area for area, top in zip(areas, depths, strict=True) if top > sump.level_range[0]]
    return min(used or areas[-1:], default=sump.area)


def size_well(design: Design, station: Station) -> Well:
    """Each pump has its own stop and start, a step above the last one's. Flows are the highest that they can be.
    No credit is taken for pumps that alternate."""
    inputs, sumps = design.wet_well, station.reservoirs(design, station.suction)
    if not sumps:
        raise InputError("The pumps draw from no reservoir. Join their suction to one.")
    sump = sumps[0]
    bell = inputs.bell_diameter or max((link.bore or 0.0 for link in design.links_at(sump.id)), default=0.0)
    if sump.elevation is None or not bell:
        raise InputError(
            "Enter the bell diameter."
            if sump.elevation is not None
            else f"Give the {sump.noun.lower()} “{sump.id}” a pipe elevation, for its intakes."
        )
    rig, count = Rig(design, station), station.duty_count(design)
    easiest = rig.extreme(hardest=False)
    alone = rig.solve([Case((number,), easiest) for number in range(len(station.trains))]).train_flows.diagonal()
    # The largest leads, as the worst case.
    order = sorted(range(len(alone)), key=lambda number: -round(float(alone[number]), 9))
    solved = rig.solve([Case(tuple(order[: n + 1]), easiest) for n in range(count)])
    totals = solved.train_flows.sum(axis=1).tolist()
    if totals[0] <= 0:
        raise InputError("The pumps deliver nothing, so there is no volume to size.")
    drawn = max(float(abs(solved.flow(link.id)).max()) for link in design.links_at(sump.id))
    needed = design.limits.submergence * submergence(drawn, bell, design.site.gravity)

    added = [marked(max(after - before, 0.0), rig.estimated) for before, after in itertools.pairwise([0.0, *totals])]
    volumes = [marked(cycle_volume(flow, inputs.starts_per_hour), rig.estimated) for flow in added]
    area = inputs.area or _least_area(sump) or float(f"{max(volumes) / _USUAL_RANGE:.2g}")
    lowest = max(sump.level_range[0], sump.elevation + needed) if inputs.stop_level is None else inputs.stop_level
    steps: list[Step] = []
    for number, (flow, volume) in enumerate(zip(added, volumes, strict=True)):
        stop = lowest + number * inputs.level_step
        steps.append(
            Step(
                flow, volume, stop, max(stop + volume / area, (steps[-1].start if steps else stop) + inputs.level_step)
            )
        )
    floor = sump.elevation - _FLOOR_CLEARANCE * bell
    profile = [share for share, time in design.economics.duty_profile if share * time]
    inflow = inputs.least_inflow or min(profile) * design_flow(design, station)
    retention = area * ((steps[0].stop + steps[0].start) / 2 - floor) / inflow

    found = []
    if lowest < sump.elevation + needed - 1e-6:
        text = "The lowest stop leaves the intakes {gap} short of their submergence. Raise it, or lower them."
        found.append(finding("submergence", "warning", sump, text, gap=q.HEAD(sump.elevation + needed - lowest)))
    if isinstance(sump, Tank) and not sump.volumes and not math.isclose(sump.area, area):
        text = (
            "“{name}” is drawn with {drawn}, but sized here with {area}. “Wet well”, in the Day tab, "
            "brings it into line."
        )
        found.append(finding("well_differs", "warning", sump, text, drawn=q.AREA(sump.area), area=q.AREA(area)))
    if retention > inputs.longest_retention:
        text = "Water stays {time} at the least inflow, over {limit}. Bench the floor, or allow more starts."
        found.append(
            finding(
                "long_retention",
                "warning",
                sump,
                text,
                time=q.DURATION(retention),
                limit=q.DURATION(inputs.longest_retention),
            )
        )
    return Well(
        sump,
        area,
        bell,
        floor,
        sump.elevation,
        needed,
        steps,
        steps[-1].start + inputs.level_step,
        inflow,
        retention,
        found,
    )


def with_well_levels(design: Design, well: Well) -> Design:
    """The sump's range set from the lowest stop to the last start, and the plan area kept."""
    low, high = round(well.steps[0].stop + 4e-4, 3), round(well.steps[-1].start, 3)
    if isinstance(well.sump, Tank):
        raise InputError(
            f"“{well.sump.id}” is a tank. “Wet well”, in the Day tab, gives it this size and these levels."
        )
    sump = design.node(well.sump.id).replace(low_level=low, high_level=high, level=min(max(well.sump.level, low), high))
    return design.replace(wet_well=design.wet_well.replace(area=well.area)).with_elements(sump)

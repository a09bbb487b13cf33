"""What the network asks of each pump, for a design flow and a number running."""

from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.pump_law import eye_elevation
from hydrodesk.core.pumps.running import npsh_available
from hydrodesk.core.station.cases import Case, Rig, Setting
from hydrodesk.core.station.groups import Station, station_of
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.branches import with_branches

_ALONE_UP_TO = 3.0
_SAMPLES = 10, 46
"""Of a system curve: a smooth one, and one with a kink."""


@dataclass(frozen=True)
class Demand:
    """Flows are one pump's. The duty is at the most lift, with aged pipes and air at the crests; a pump goes
    furthest out on its curve when it runs alone, at the least lift with new pipes."""

    count: int
    installed: int
    flow: float
    head: float
    npsh: float
    alone_flows: Floats
    alone_heads: Floats
    alone_npsh: Floats
    """At the lowest suction level."""
    present_heads: Floats
    """At the present levels with new pipes: a row for each number running, each pump passing `alone_flows`."""


def design_flow(design: Design, station: Station) -> float:
    """The stated one, or else what the duty pumps deliver now."""
    if stated := station.stated_flow(design):
        return stated
    flow = float(Rig(design, station).solve([Case(tuple(range(station.duty_count(design))))]).train_flows.sum())
    if flow <= 0:
        raise InputError("The pumps deliver nothing, and no design flow is stated. Enter one.")
    return flow


def with_trains(design: Design, station: Station, installed: int) -> Design:
    return with_branches(design, [train[0] for train in station.trains], installed)


def standby_count(design: Design, station: Station) -> int:
    return len(station.trains) - station.duty_count(design)


def demand_on(design: Design, station: Station, flow: float, count: int) -> Demand:
    if any(len(train) > 1 for train in station.trains):
        raise InputError("Selection is for pumps side by side. For pumps in series, select one pump of several stages.")
    installed = count + standby_count(design, station)
    design = with_trains(design, station, installed)
    rig = Rig(design, station_of(design, [station.pumps[0].id]))
    hardest, easiest = rig.extreme(hardest=True), rig.extreme(hardest=False)
    for samples in _SAMPLES:
        alone = np.linspace(0.3, _ALONE_UP_TO, samples) * flow / count
        cases = [Case(tuple(range(count)), hardest, [flow / count] * count)]
        cases += [Case((0,), each, [own]) for each in (easiest, Setting(hardest.levels)) for own in alone.tolist()]
        cases += [Case(tuple(range(n)), Setting(), [own] * n) for n in range(1, count + 1) for own in alone.tolist()]
        solved = rig.solve(cases)
        if not solved.has_governing_crest:
            break
    heads = solved.lifts
    if not np.isfinite(heads[0, :count]).all():
        raise InputError(
            "The design flow has no open path through the pumps. Join both sides to a reservoir or an outlet."
        )
    if (head := float(heads[0, :count].max())) <= 0:
        raise InputError("The design flow runs by gravity alone, so it needs no pump.")
    pumps, conditions = rig.station.pumps[:count], rig.network.conditions
    npsh = np.column_stack(
        [solved.head(p.from_node) + npsh_available(0.0, eye_elevation(p, design), conditions) for p in pumps]
    )
    return Demand(
        count,
        installed,
        flow / count,
        head,
        float(npsh[0].min()),
        alone,
        heads[1 : 1 + samples, 0],
        npsh[1 + samples : 1 + 2 * samples, 0],
        heads[1 + 2 * samples :, 0].reshape(count, -1),
    )

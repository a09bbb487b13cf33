"""Making a station ready to run through the day."""

from typing import Any

from hydrodesk.core.station.demand import design_flow
from hydrodesk.core.station.groups import Station
from hydrodesk.core.station.wet_well import size_well
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.arranging import require_not_overridden
from hydrodesk.model.edits.naming import new_name
from hydrodesk.model.nodes import Reservoir, Tank
from hydrodesk.model.operation import LeadLag, Pattern

# A town's dry-weather sewage, hour by hour, as a typical shape of our own. Its mean is 1.
_TYPICAL_DAY = (
    0.5, 0.4, 0.35, 0.35, 0.4, 0.6, 1.0, 1.5, 1.6, 1.45, 1.3, 1.2,
    1.2, 1.15, 1.05, 1.0, 1.05, 1.2, 1.4, 1.45, 1.3, 1.1, 0.85, 0.6,
)  # fmt: skip


def with_wet_well(design: Design, station: Station) -> Design:
    """The sump becomes a tank as the Wet well tab sizes it, with lead and lag pumps and a made-up inflow whose peak is
    nine tenths of the design flow. One that is a tank already takes the new sizes, and keeps its inflow."""
    if any(len(train) > 1 for train in station.trains):
        raise InputError("Pumps in series need their own controls. Add them under Controls.")
    well = size_well(design, station)
    stages = tuple((round(step.start, 3), round(step.stop, 3)) for step in well.steps)
    tank, low, high = well.sump, round(max(stages[0][1] - 0.3, well.intake), 3), round(well.alarm + 0.5, 3)
    if isinstance(tank, Tank):
        low, high = min(low, tank.low_level), max(high, tank.high_level) if tank.volumes else high
    sizes: dict[str, Any] = {
        "area": well.area,
        "low_level": low,
        "high_level": high,
        "level": min(max(tank.level, low + 0.1), high),
    }
    if isinstance(tank, Reservoir):
        require_not_overridden(design, tank.ref, ["pattern"])
        pattern = Pattern(id=new_name(design, "pattern", "Typical inflow"), factors=_TYPICAL_DAY)
        inflow = float(f"{0.9 * design_flow(design, station) / max(_TYPICAL_DAY):.2g}")
        made = Tank(
            id=tank.id, position=tank.position, elevation=well.intake, inflow=inflow, pattern=pattern.id, **sizes
        )
        design = design.with_elements(pattern, made)
    else:
        design = design.with_elements(tank.replace(**sizes))
    design = design.replace(wet_well=design.wet_well.replace(area=well.area, stop_level=stages[0][1]))
    group = LeadLag(tank=tank.id, pumps=tuple(pump.id for pump in station.pumps), stages=stages)
    others = (each for each in design.lead_lag if set(each.pumps).isdisjoint(group.pumps))
    return design.replace(lead_lag=(*others, group))

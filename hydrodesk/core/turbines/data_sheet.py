"""A unit's figures, as rows."""

from hydrodesk.core.turbines.runners import KaplanRunner
from hydrodesk.core.turbines.unit import Unit
from hydrodesk.model import quantities as q
from hydrodesk.model.fields import declared
from hydrodesk.model.units import Units


def data_sheet(unit: Unit, units: Units, water_starting_time: float | None = None) -> list[tuple[str, str]]:
    rows = [("Type", unit.name)]
    for part in (unit, unit.runner, unit.draft_tube):
        for view in declared(type(part)) if part else ():
            value = getattr(part, view.name)
            if value is not None and view.quantity:
                rows.append((view.label, str(value) if isinstance(value, int) else units.show(value, view.quantity)))
            if view.name == "mechanical_starting_time" and water_starting_time:
                rows.append(("Water starting time Tw", units.show(water_starting_time, q.SECONDS)))
        if isinstance(part, KaplanRunner):
            for each in part.passages:
                angles = (
                    units.show(angle, q.ANGLE) for angle in (each.inlet.inlet_blade_angle, each.exit.exit_blade_angle)
                )
                rows.append((f"{each.name}: blade in, out", ", ".join(angles)))
    return rows

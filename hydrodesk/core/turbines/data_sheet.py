"""A unit's figures, as rows."""

from hydrodesk.core.tabular import Facts, worded_facts
from hydrodesk.core.turbines.machine import Machine
from hydrodesk.core.turbines.runners import KaplanRunner
from hydrodesk.core.turbines.unit import Unit
from hydrodesk.model import quantities as q
from hydrodesk.model.fields import declared
from hydrodesk.model.numerals import Given
from hydrodesk.model.quantities import Amount
from hydrodesk.model.turbine import Turbine
from hydrodesk.model.units import Units

SLUGGISH = "Tm is under 2 Tw², so it would govern poorly alone."


def figures_of(unit: Unit, water_starting_time: float | None = None) -> Facts:
    rows: list[tuple[str, Amount | str]] = [("Type", unit.name)]
    for part in (unit, unit.runner, unit.draft_tube):
        for view in declared(type(part)) if part else ():
            value = getattr(part, view.name)
            if value is not None and view.quantity:
                rows.append((view.label, view.quantity(Given(value) if isinstance(value, int) else value)))
            if view.name == "mechanical_starting_time" and water_starting_time:
                rows.append(("Water starting time Tw", q.SECONDS(water_starting_time)))
        for each in part.passages if isinstance(part, KaplanRunner) else ():
            rows.append((f"{each.name}: blade in", q.ANGLE(each.inlet.inlet_blade_angle)))
            rows.append((f"{each.name}: blade out", q.ANGLE(each.exit.exit_blade_angle)))
    return rows


def data_sheet(unit: Unit, units: Units, water_starting_time: float | None = None) -> list[tuple[str, str]]:
    return worded_facts(figures_of(unit, water_starting_time), units)


def is_sluggish(unit: Unit, water_time: float | None) -> bool:
    return unit.mechanical_starting_time < 2 * (water_time or 0.0) ** 2


def hill_source(turbine: Turbine, machine: Machine) -> str:
    scaled = ", scaled: an estimate" * machine.surface.estimated
    return f"from “{turbine.hill}”{scaled}" if turbine.hill else "modelled: an estimate"

"""A run-of-river plant's energy over its river's flows. The levels stay as drawn."""

import calendar
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.costs import HOURS_A_YEAR
from hydrodesk.core.findings import Finding, finding, worst_first
from hydrodesk.core.network.steady import solve
from hydrodesk.core.plant.dispatch import dispatch_of
from hydrodesk.core.plant.left_out import left_out
from hydrodesk.core.plant.river import MONTH_DAYS, Flows, flows_of
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.core.tabular import Facts, worded_facts
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.numerals import marked
from hydrodesk.model.quantities import Amount
from hydrodesk.model.units import Units

NO_RIVER = "The river's flows are not known yet. Import a flow record, or type a duration curve."
_POINTS = 401


class Period(NamedTuple):
    """The energy is that of the days which have a flow, scaled to the whole period."""

    number: int
    kwh: float
    coverage: float

    @property
    def telling(self) -> bool:
        """One season is no year."""
        return self.coverage >= 0.5


@dataclass(frozen=True)
class PlantEnergy:
    annual_energy_kwh: float
    capacity: float
    """The most that the generators give together."""
    capacity_factor: float
    firm_power: float
    mean_flow: float
    mean_turbined_flow: float
    standstill: float
    """The share of the time with too little water for any unit."""
    days: int | None
    missing: int
    by_month: list[Period]
    by_year: list[Period]
    durations: dict[str, Floats]
    """`river`, `turbined` and `power`, each against the share of the time `exceeded`."""
    estimated: bool
    findings: tuple[Finding, ...]

    @property
    def yearly(self) -> Amount:
        return q.ENERGY(marked(self.annual_energy_kwh, self.estimated))

    def facts(self) -> Facts:
        rows = [
            ("Energy in a mean year", self.yearly),
            ("Capacity", q.POWER(marked(self.capacity, self.estimated))),
            ("Capacity factor", q.FRACTION(marked(self.capacity_factor, self.estimated))),
            ("Firm power", q.POWER(marked(self.firm_power, self.estimated))),
            ("Mean flow, river", q.FLOW(self.mean_flow)),
            ("Mean flow, turbined", q.FLOW(self.mean_turbined_flow)),
            ("Too dry to run", q.FRACTION(self.standstill)),
        ]
        return [*rows, ("Days known, missing", f"{self.days}, {self.missing}")] if self.days else rows

    def summary(self, units: Units) -> list[tuple[str, str]]:
        return worded_facts(self.facts(), units)

    def to_dict(self) -> dict[str, Any]:
        plain = {key: value for key, value in vars(self).items() if not isinstance(value, list | tuple | dict)}
        months = [{"month": each.number, "energy_kwh": each.kwh} for each in self.by_month]
        years = [{"year": each.number, "energy_kwh": each.kwh, "coverage": each.coverage} for each in self.by_year]
        return plain | {"by_month": months, "by_year": years, "findings": [each.to_dict() for each in self.findings]}


def available_flows(plant: Plant) -> tuple[Flows, Floats]:
    """The river, and what is left of each of its flows for the units."""
    design = plant.design
    if not design.river.known:
        raise InputError(NO_RIVER)
    flows, inputs = flows_of(design.river).through_the_day(design.river.day_shape), design.hydropower
    return flows, np.maximum(flows.values * inputs.flow_scale - inputs.environmental_flow - plant.drawn_off, 0.0)


def _periods(flows: Flows, kilowatts: Floats, parts: int) -> tuple[list[Period], list[Period]]:
    if flows.days is None:
        return [], []

    def means(keys: Any) -> list[tuple[int, float, int]]:
        numbers, groups, counts = np.unique(keys, return_inverse=True, return_counts=True)
        return list(
            zip(numbers.tolist(), (np.bincount(groups, kilowatts) / counts).tolist(), counts.tolist(), strict=True)
        )

    months = [Period(month + 1, mean * 24 * MONTH_DAYS[month], 1.0) for month, mean, _ in means(flows.months)]
    lengths = ((year, mean, count, 365 + calendar.isleap(year)) for year, mean, count in means(flows.years))
    return months, [Period(year, mean * 24 * days, count / parts / days) for year, mean, count, days in lengths]


def energy(design: Design) -> PlantEnergy:
    """Every open turbine is in service, whatever its opening or set point. Raises InputError if the design has no
    river, or no unit that can run."""
    plant, inputs = Plant(design), design.hydropower
    (flows, available), dispatch = available_flows(plant), dispatch_of(plant)
    at_full = (full_load := solve(plant.design)).findings
    if flooded := next((each for each in at_full if each.code == "runner_flooded"), None):
        raise InputError(flooded.message)
    if not dispatch.modes:
        cause = next((each.message for each in at_full if each.severity != "note"), "")
        raise InputError(f"No unit can run within its hill and its limits. {cause}".strip())
    used, power = dispatch.run(available)
    river, kilowatts = flows.values * inputs.flow_scale, power * inputs.availability / 1e3
    found = [*flows.findings, *left_out(plant, full_load)]
    found += [each if each.severity == "note" else each.preceded_by("At full load: ") for each in at_full]
    if not power.any():
        found.append(
            finding(
                "no_energy",
                "warning",
                None,
                "The river never has enough water for a unit. Check the units of its flows.",
            )
        )
    exceeded = np.linspace(0, 1, _POINTS)
    durations = {
        name: flows.in_the_year(values, 1 - exceeded)
        for name, values in (("river", river), ("turbined", used), ("power", power))
    }
    by_month, by_year = _periods(flows, kilowatts, parts := len(design.river.day_shape) or 1)
    return PlantEnergy(
        annual_energy_kwh=float(kilowatts @ flows.weights) * HOURS_A_YEAR,
        capacity=dispatch.capacity,
        capacity_factor=1e3 * float(kilowatts @ flows.weights) / dispatch.capacity,
        firm_power=float(flows.in_the_year(power, 1 - inputs.firm_share)),
        mean_flow=float(river @ flows.weights),
        mean_turbined_flow=float(used @ flows.weights),
        standstill=float((power == 0) @ flows.weights),
        days=None if flows.days is None else len(river) // parts,
        missing=flows.missing,
        by_month=by_month,
        by_year=by_year,
        durations={"exceeded": exceeded, **durations},
        estimated=any(machine.surface.estimated for machine in plant.machines),
        findings=worst_first(found),
    )

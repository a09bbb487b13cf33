"""What the yearly energy leaves out, said where it could matter in the plant at hand."""

from collections.abc import Iterator

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import Solution
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.model import quantities as q
from hydrodesk.model.nodes import Basin
from hydrodesk.model.turbine import Turbine

_LOW_HEAD = 20.0
"""Under this, a metre of flood in the tailwater is 5 % of the head or more."""
_SMALL_GENERATOR = 1e6
_NOTICEABLE = 0.005


def left_out(plant: Plant, at_full_load: Solution) -> Iterator[Finding]:
    design = plant.design
    heads = [head for unit in plant.turbines if (head := getattr(at_full_load.links[unit.id], "head", None))]
    if heads and min(heads) < _LOW_HEAD:
        text = (
            "The tailwater is taken not to rise in a flood. With a head of {head}, each {rise} of rise costs about "
            "{share} of the power on those days. Draw it at its usual level in the wet season."
        )
        values = {"head": q.HEAD(min(heads)), "rise": q.HEAD(1.0), "share": q.FRACTION(min(1.5 / min(heads), 1.0))}
        yield finding("energy_overstated", "warning", None, text, **values)
    parts = ["the losses of the transformer and the line"]
    if design.hydropower.availability == 1:
        parts.append("outages, as the availability is 100 %")
    levels = [each.level for each in design.of_kind(Basin) if each.id in plant.upstream]
    outlets = [at_full_load.nodes[unit.from_node].head or 0.0 for unit in plant.turbines]
    if heads and levels and design.duty.ageing * (max(levels) - min(outlets)) > _NOTICEABLE * min(heads):
        parts.append("the waterway's ageing")
    yield finding("energy_overstated", "note", None, "The energy leaves out {parts}.", parts="; ".join(parts))
    usual = Turbine.model_fields["generator_efficiency"].default
    for unit, machine in zip(plant.turbines, plant.machines, strict=True):
        if unit.generator_efficiency == usual and machine.unit.generator_power < _SMALL_GENERATOR:
            text = "The generator of “{name}” is taken as {efficiency} efficient, which is high for {power}."
            values = {"efficiency": q.FRACTION(usual), "power": q.POWER(machine.unit.generator_power)}
            yield finding("energy_overstated", "note", unit, text, **values)
            return

"""Sizing turbines for a waterway as it is drawn, and putting them in it."""

import contextlib
import math
from collections.abc import Collection, Iterable
from typing import Literal

import numpy as np

from hydrodesk.core.conditions import conditions_of
from hydrodesk.core.plant.energy import energy
from hydrodesk.core.plant.waterway import Plant
from hydrodesk.core.turbines.machine import matched
from hydrodesk.core.turbines.sizing import Candidate, Sizing, size
from hydrodesk.errors import HydroDeskError, InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.branches import with_branches, without_branches
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.elements import Element
from hydrodesk.model.nodes import Junction
from hydrodesk.model.plant import SizingBrief
from hydrodesk.model.quantities import Amount
from hydrodesk.model.turbine import TurbineHill

_SETTING_MARGIN = 0.5
_HIGHEST_SETTING = 2.0


def pelton_clearance(flow: float) -> float:
    """An allowance, in m, from the tailwater up to the nozzles of a unit of this flow."""
    return round(1 + 0.8 * math.sqrt(flow), 1)


def _with_count(design: Design, count: int) -> Design:
    Plant(design.with_elements(*(each.replace(open=True) for each in design.turbines)))  # refuses what is no plant
    design = with_branches(without_branches(design, design.turbines[count:]), design.turbines[:count], count)
    return design.with_elements(*(each.replace(open=True) for each in design.turbines))


def _heads(design: Design, flow: float) -> tuple[float, float, float]:
    """With the units sharing a flow: their least drop, and the head at their outlets, running and at rest."""
    plant = Plant(design.with_elements(*(each.replace(type="francis") for each in design.turbines)))
    heads, index = (
        plant.node_heads(np.outer([flow / len(plant.turbines), 0.0], np.ones(len(plant.turbines)))),
        plant.network.node_index,
    )
    inlets, outlets = (
        heads[:, [index[getattr(each, end)] for each in plant.turbines]] for end in ("from_node", "to_node")
    )
    drop = float((inlets - outlets)[0].min())
    if math.isnan(drop):
        raise InputError("The flow has no open path through the units. Join both sides to a reservoir.")
    if drop < 0.1:
        cause = (
            "loses all of the head at this flow. Enlarge it"
            if (inlets - outlets)[1].min() > 0.1
            else "has no fall. Check the levels, and the way that the units are drawn"
        )
        raise InputError(f"The waterway {cause}.")
    still = float(outlets[1].min())
    return drop, float(outlets[0].max()), float(outlets[0].min()) if math.isnan(still) else still


def size_for(design: Design, brief: SizingBrief) -> Sizing:
    """At the design's site. With no head stated, it is what the waterway leaves at that flow."""
    conditions = conditions_of(design.fluid, design.site)
    if brief.head:
        return size(brief, brief.head, conditions)
    if not design.turbines:
        raise InputError("Enter the net head. No turbine is drawn to take it from.")
    drop = _heads(_with_count(design, brief.units), brief.flow)[0]
    return size(brief, min(round(drop, 2), 5000.0), conditions, pelton_clearance(brief.flow / brief.units))


def install(design: Design, brief: SizingBrief, choice: Candidate) -> Design:
    """The choice in so many branches, at a safe elevation. The junction at each inlet goes with it, and so does one
    that would be left above it at its outlet."""
    design = _with_count(design, brief.units)
    _, running, still = _heads(design, brief.flow)
    if choice.max_setting is None:
        elevation = round(running + pelton_clearance(choice.flow), 2)
    else:
        highest = (
            -choice.runner_diameter if choice.turbine.family == "bulb" else _HIGHEST_SETTING
        )  # a bulb lies drowned
        elevation = math.floor(10 * (still + min(choice.max_setting - _SETTING_MARGIN, highest))) / 10
    changed: list[Element] = []
    for old in design.turbines:
        kept = {
            name: getattr(old, name)
            for name in ("id", "from_node", "to_node", "bends", "generator_efficiency", "governor")
        }
        changed.append(choice.turbine.replace(**kept, elevation=elevation))
        if isinstance(inlet := design.node(old.from_node), Junction):
            changed.append(inlet.replace(elevation=elevation))
        if isinstance(outlet := design.node(old.to_node), Junction) and outlet.elevation > max(elevation, running):
            changed.append(outlet.replace(elevation=min(elevation, round(still - 1, 2))))
    return design.with_elements(*changed).replace(hydropower=design.hydropower.replace(frequency=brief.frequency))


def yearly_energies(design: Design, brief: SizingBrief, choices: Iterable[Candidate]) -> list[tuple[Candidate, Amount]]:
    """On the design's river, for those that can be put in and can run."""
    found = []
    for choice in choices:
        with contextlib.suppress(HydroDeskError, ValueError):
            found.append((choice, energy(install(design, brief, choice)).yearly))
    return found


def with_hill(
    design: Design, turbines: Collection[str], hill: TurbineHill, use: Literal["rate", "as_is", "stretch"]
) -> Design:
    """A different hill of the same name stays, and this one gets a number."""
    if design.has(hill.ref) and design.hill(hill.id) != hill:
        hill = hill.replace(id=free_name({each.id for each in design.turbine_hills}, hill.id))
    changed = [
        matched(each, hill, design.hydropower.frequency)
        if use == "rate"
        else each.replace(hill=hill.id, stretch_hill=use == "stretch")
        for each in design.turbines
        if each.id in turbines
    ]
    return design.with_elements(hill, *changed)

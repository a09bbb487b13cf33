"""Standard sizes of the rising main, compared by the pipe's cost plus the present value of the energy."""

import math
from dataclasses import dataclass

import numpy as np

from hydrodesk.core import costs
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.station.cases import Case, Rig, Setting
from hydrodesk.core.station.demand import design_flow
from hydrodesk.core.station.groups import Station
from hydrodesk.errors import InputError
from hydrodesk.model import catalogue
from hydrodesk.model import quantities as q
from hydrodesk.model.catalogue import PipeSize
from hydrodesk.model.design import Design
from hydrodesk.model.devices import AirValve
from hydrodesk.model.pipe import Pipe

USUAL_EFFICIENCY = 0.7
_VELOCITIES_LISTED = (0.35, 4.0)


@dataclass(frozen=True)
class SizeOption:
    size: PipeSize
    velocity: float
    head: float
    yearly_kwh: float
    price: float
    pipe_cost: float
    energy_cost: float
    objection: Finding | None

    @property
    def total(self) -> float:
        return self.pipe_cost + self.energy_cost


@dataclass(frozen=True)
class MainSizing:
    pipe: Pipe
    flow: float
    efficiency: float
    """From wire to water."""
    efficiency_assumed: bool
    options: list[SizeOption]

    @property
    def best(self) -> SizeOption | None:
        return min((each for each in self.options if not each.objection), key=lambda each: each.total, default=None)


def whole_main(design: Design, pipe: Pipe) -> list[Pipe]:
    """A pipe, with those of its material and bore from which only air valves part it."""
    pieces = [pipe]
    for piece in pieces:
        for node in (piece.from_node, piece.to_node):
            if isinstance(design.node(node), AirValve) and len(design.links_at(node)) == 2:
                pieces += [
                    each
                    for each in design.links_at(node)
                    if isinstance(each, Pipe)
                    and each not in pieces
                    and (each.material, each.diameter) == (pipe.material, pipe.diameter)
                ]
    return pieces


def with_size(design: Design, pipe: str, size: str) -> Design:
    chosen = design.link(pipe)
    assert isinstance(chosen, Pipe)
    return design.with_elements(*(each.edited("size", size) for each in whole_main(design, chosen)))


def size_main(design: Design, station: Station, pipe: Pipe) -> MainSizing:
    """The year's volume is pumped at the design flow, at the present levels, half way through the pipes' ageing, with
    no help from a chance siphon. Each size is taken to get a pump as efficient as the present one."""
    offered = catalogue.sizes(pipe.material)
    if not offered:
        raise InputError(f"Give “{pipe.id}” a material that has standard sizes: steel, ductile iron, PE or PVC.")
    series = offered[pipe.size].series if pipe.size in offered and pipe.size else next(iter(offered.values())).series
    flow, count, limits = design_flow(design, station), station.duty_count(design), design.limits
    trains, rig = tuple(range(count)), Rig(design, station)
    now = rig.solve([Case(trains)])
    weight, flows = rig.network.conditions.weight, now.train_flows[0]
    power = rig.input_power(flows.tolist())
    efficiency = weight * float(np.nansum(flows * now.lifts[0])) / power if power else math.nan
    assumed = not 0 < efficiency < 1
    efficiency = USUAL_EFFICIENCY if assumed else efficiency

    each = [flow / count] * count
    cases = [
        Case(trains, setting, each)
        for setting in (Setting(primed=False), Setting(aged=True, primed=False), rig.extreme(hardest=True))
    ]
    carried = abs(float(rig.solve(cases[:1]).flow(pipe.id)[0]))
    low, high = _VELOCITIES_LISTED
    options, pieces = [], whole_main(design, pipe)
    for size in (s for s in offered.values() if s.series == series and low <= carried / area(s.diameter) <= high):
        solved = Rig(with_size(design, pipe.id, size.name), station).solve(cases)
        head, velocity = (
            float(solved.lifts[:2, :count].mean()),
            abs(float(solved.flow(pipe.id)[0])) / area(size.diameter),
        )
        if not math.isfinite(head):
            raise InputError("The design flow has no open path through the pumps.")
        pressure = max(float(solved.highest_pressure(each)[2]) for each in pieces)
        text = ""
        if pressure > (size.pressure_rating or math.inf) * limits.pressure_share:
            text = "{pressure} is over its rating"
        elif not limits.least_velocity <= velocity <= limits.most_velocity:
            text = "Too fast" if velocity > limits.most_velocity else "Too slow"
        objection = finding("main_size", "warning", pipe, text, pressure=q.PRESSURE(pressure)) if text else None
        kwh = weight * max(head, 0.0) * costs.yearly_volume(flow, design.economics) / efficiency / 3.6e6
        price = costs.pipe_price(size.name, size.diameter, design.economics)
        options.append(
            SizeOption(
                size,
                velocity,
                head,
                kwh,
                price,
                price * sum(each.length for each in pieces),
                costs.present_value(kwh, design.economics),
                objection,
            )
        )
    if not options:
        raise InputError(
            f"No {series} size suits the flow in “{pipe.id}”. Check the design flow, or choose another material."
        )
    return MainSizing(pipe, flow, efficiency, assumed, sorted(options, key=lambda each: each.size.diameter))

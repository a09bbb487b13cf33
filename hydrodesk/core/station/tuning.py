"""The speed or the trim at which a station delivers a flow, by a root search around the ordinary solve."""

import math
from collections.abc import Callable, Iterable
from typing import Annotated, Any, Literal

from hydrodesk.core.pumps.deriving import Impellers
from hydrodesk.core.roots import root
from hydrodesk.core.station.cases import Case, Rig
from hydrodesk.core.station.groups import Station, at_speed, station_of, with_control_of, with_running
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, Options, spec
from hydrodesk.model.design import Design
from hydrodesk.model.edits.arranging import without_freed_curves
from hydrodesk.model.edits.curves import add_curves, assign
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.model.units import SI, Units

SLOWEST, FASTEST = 0.3, 1.2
TRIM_STEP = 0.0005


def delivered(design: Design, station: Station, count: int, *, hardest: bool) -> float:
    """By the first `count` trains: at the present levels, or at the most lift with aged pipes."""
    rig = Rig(design, station_of(design, [station.pumps[0].id]))
    case = Case(tuple(range(count)), rig.extreme(hardest=True)) if hardest else Case(tuple(range(count)))
    return float(rig.solve([case]).train_flows.sum())


def _search(flow_at: Callable[[float], float], low: float, high: float, flow: float, what: str, units: Units) -> float:
    found = root(flow_at, low, high, flow, 1e-6)
    if found is None:
        least, most, wanted = (units.show(each, q.FLOW) for each in (flow_at(low), flow_at(high), flow))
        raise InputError(f"No {what} gives {wanted}: the range is from {least} to {most}. Select another pump.")
    return found


def meet_by_speed(design: Design, station: Station, flow: float, units: Units = SI, *, hardest: bool = True) -> Design:
    """The duty pumps running, at the whole rpm that delivers a flow. `hardest` is as for `delivered`."""
    count, pumps = station.duty_count(design), [pump.id for pump in station.pumps]
    design = with_running(design, station, count)

    def flow_at(ratio: float) -> float:
        return delivered(at_speed(design, pumps, ratio), station, count, hardest=hardest)

    ratio = _search(flow_at, SLOWEST, FASTEST, flow, f"speed from {SLOWEST:.0%} to {FASTEST:.0%}", units)
    rated = design.curve(station.pumps[0].curve or "").speed_rpm
    return at_speed(design, pumps, math.ceil(ratio * rated - 1e-3) / rated)


def with_curve(design: Design, pumps: Iterable[str], curve: PumpCurve) -> Design:
    added, id = add_curves(design, [curve])
    return without_freed_curves(design, assign(added, list(pumps), id))


def trim_to_order(impellers: Impellers, diameter: float) -> PumpCurve:
    """Up to the next half millimetre."""
    return impellers.curve(min(round(math.ceil(diameter / TRIM_STEP - 1e-3) * TRIM_STEP, 6), impellers.largest))


def meet_by_trim(
    design: Design, station: Station, flow: float, impellers: Impellers, units: Units = SI, *, hardest: bool = True
) -> Design:
    """Every pump with the impeller at which the duty pumps, at full speed, deliver a flow. The maker's curves
    that it comes from join the design, so that it can be trimmed again without the library."""
    count, pumps = station.duty_count(design), [pump.id for pump in station.pumps]
    design = at_speed(with_running(design, station, count), pumps, 1.0)

    def flow_at(diameter: float) -> float:
        return delivered(with_curve(design, pumps, impellers.curve(diameter)), station, count, hardest=hardest)

    small, large = (units.show(each, q.DIAMETER) for each in (impellers.smallest, impellers.largest))
    diameter = _search(flow_at, impellers.smallest, impellers.largest, flow, f"impeller from {small} to {large}", units)
    if sources := [curve for curve in impellers.curves if curve.basis == "maker"]:
        design = add_curves(design, sources)[0]
    return with_curve(design, pumps, trim_to_order(impellers, diameter))


class Target(Model):
    """A flow for the duty pumps to meet."""

    flow: Annotated[float, spec("Flow", "Of the duty pumps together.", q.FLOW, ge=1e-6, le=1e3)]
    method: Annotated[Literal["speed", "trim"], spec("By", "What is changed.", editor="choice")] = "speed"
    hardest: Annotated[bool, spec("At", "The levels and the pipes' age.", editor="choice")] = True

    def options(self, name: str, design: Any) -> Options:
        if name == "method":
            return [("speed", "Changing the speed"), ("trim", "Trimming the impellers")]
        return [(True, "The most lift, aged pipe"), (False, "The present levels, new pipe")]


def meet(design: Design, station: Station, target: Target, known: Iterable[PumpCurve], units: Units = SI) -> Design:
    """`known` are curves that may be other impellers of the station's pumps."""
    if target.method == "speed":
        return with_control_of(design, meet_by_speed(design, station, target.flow, units, hardest=target.hardest))
    if len({pump.curve for pump in station.pumps}) > 1:
        raise InputError("The pumps have different curves. Trim each one with Derive in the curve editor.")
    impellers = Impellers.of(design.curve(station.pumps[0].curve or ""), [*known, *design.pump_curves])
    return with_control_of(design, meet_by_trim(design, station, target.flow, impellers, units, hardest=target.hardest))

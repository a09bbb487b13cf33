"""The turbines that suit a head and a flow, over type, synchronous speed and number of jets."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field, InstanceOf, ValidationError

from hydrodesk.core.conditions import Conditions, conditions_of
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.turbines import similarity
from hydrodesk.core.turbines.families import EXPERIENCE
from hydrodesk.core.turbines.judging import fault_of, judge, remark
from hydrodesk.core.turbines.unit import Unit, unit_of
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.environment import Site, Water
from hydrodesk.model.plant import SizingBrief
from hydrodesk.model.problems import describe
from hydrodesk.model.turbine import FAMILIES, Family, Turbine, family_fields

FASTEST = 1.25
"""Of the trial speed, where the speed is free."""
_SPEEDS_KEPT = 3
_POOREST = 0.7
TWO_POLES_UP_TO = 100e3
_Reasons = Annotated[tuple[InstanceOf[Finding], ...], Field(exclude=True)]


class Candidate(Unit):
    """One way to build the plant's units. `turbine` is the element to put in a design, once it has its ends."""

    turbine: Annotated[Turbine, Field(exclude=True)]
    reasons_for: _Reasons
    reasons_against: _Reasons
    merit: Annotated[float, Field(exclude=True)]

    def to_dict(self) -> dict[str, Any]:
        reasons = {key: [each.message for each in getattr(self, key)] for key in ("reasons_for", "reasons_against")}
        return self.model_dump(mode="json") | reasons


@dataclass(frozen=True)
class Sizing:
    """The candidates, best first. Where there is none, the findings say why, and what would fit."""

    candidates: tuple[Candidate, ...]
    findings: tuple[Finding, ...]

    def to_dict(self) -> dict[str, Any]:
        return {key: [each.to_dict() for each in getattr(self, key)] for key in ("candidates", "findings")}


def _families(brief: SizingBrief) -> list[Family]:
    wanted = [each for each in FAMILIES if brief.type in (None, each, family_fields(each)["type"])]
    if brief.jets and brief.type is None:
        return ["pelton"]
    return [each for each in wanted if each != "pelton" or brief.type or not brief.flow_ratio]


def _speeds(brief: SizingBrief, trial: float, small: bool) -> list[float]:
    """The synchronous speeds around a trial one. The nearest is always among them."""
    if brief.speed_rpm:
        return [
            similarity.synchronous_speed(brief.frequency, similarity.nearest_poles(brief.frequency, brief.speed_rpm))
        ]
    fewest = 2 if small else similarity.FEWEST_POLES
    shares = (FASTEST, 1.1, 1.0, 0.9, 0.8, 0.68)
    poles = {
        min(max(similarity.nearest_poles(brief.frequency, trial * share), fewest), similarity.MOST_POLES)
        for share in shares
    }
    poles |= {min(max(poles) + 2, similarity.MOST_POLES)} if len(poles) < 3 else set()
    speeds = [similarity.synchronous_speed(brief.frequency, count) for count in sorted(poles)]
    return [speed for speed in speeds if speed <= FASTEST * trial] or speeds[-1:]


def _tried(
    brief: SizingBrief, family: Family, head: float, conditions: Conditions
) -> Iterator[list[tuple[Turbine, Unit]]]:
    """For each number of jets, the unit at each speed."""
    flow = max(brief.flow / brief.units, 1e-5)
    trial = EXPERIENCE[family].trial_speed(head) / similarity.specific_speed_by_flow(1, flow, head, conditions.gravity)
    fields = {
        "id": "Unit",
        "from": "In",
        "to": "Out",
        "rated_head": head,
        "rated_flow": min(flow, 1e4),
        **family_fields(family),
    }
    fields |= {"speed_ratio": brief.speed_ratio, "flow_ratio": None if family == "pelton" else brief.flow_ratio}
    for jets in [None] if family != "pelton" else [brief.jets] if brief.jets else range(1, 7):
        speeds = _speeds(brief, trial * math.sqrt(jets or 1), conditions.weight * flow * head < TWO_POLES_UP_TO)
        turbines = [Turbine.model_validate({**fields, "jets": jets, "speed_rpm": speed}) for speed in speeds]
        yield [(each, unit_of(each, conditions, brief.frequency)) for each in turbines]


def _fault(brief: SizingBrief, unit: Unit) -> Finding | None:
    if brief.flow_ratio and abs(getattr(unit.runner, "flow_ratio", brief.flow_ratio) / brief.flow_ratio - 1) > 1e-6:
        return remark("no hub gives both that speed ratio and that flow ratio")
    if unit.efficiency < _POOREST and not brief.speed_ratio:
        return remark("its efficiency would be only {own}", own=q.FRACTION(unit.efficiency))
    return fault_of(unit)


def _search(
    brief: SizingBrief, head: float, conditions: Conditions, clearance: float
) -> tuple[list[Candidate], list[Finding]]:
    found: list[Candidate] = []
    reasons = []
    for family in _families(brief):
        own_head = max(head - clearance * (family == "pelton"), 0.1)
        groups = list(_tried(brief, family, own_head, conditions))
        for group in groups:
            sound = []
            for turbine, unit in (pair for pair in group if _fault(brief, pair[1]) is None):
                sound.append(Candidate(**dict(unit), turbine=turbine, **judge(unit)._asdict()))
            found += sorted(sound, key=lambda each: -each.merit)[: _SPEEDS_KEPT - (len(groups) > 1)]
        if all(each.family != family for each in found):
            trial = EXPERIENCE[family].trial_speed(own_head)
            nearest = min(
                (unit for group in groups for _, unit in group), key=lambda u: abs(math.log(u.speed_per_jet / trial))
            )
            if fault := _fault(brief, nearest):
                reasons.append(fault.within("sizing", "note", None, "No {type} unit: ", ".", type=FAMILIES[family]))
    return sorted(found, key=lambda each: -each.merit), reasons


def _way_out(brief: SizingBrief, head: float, conditions: Conditions, clearance: float) -> Finding:
    free = SizingBrief(flow=brief.flow, units=brief.units, frequency=brief.frequency)
    counts = sorted(range(1, 25), key=lambda count: abs(math.log(count / brief.units)))[1:]
    trials = [("Leave the type, speed, jets and ratios free, and {name} fits.", free)] * (
        free != brief.replace(head=None)
    )
    trials += [(f"With {n} unit{'s' * (n > 1)}, {{name}} fits.", brief.replace(units=n)) for n in counts]
    for text, other in trials:
        if found := _search(other, head, conditions, clearance)[0]:
            name = f"a {FAMILIES[found[0].family]} at {found[0].speed_rpm:.4g} rpm"
            return finding("no_turbine", "warning", None, f"No turbine fits. {text}", name=name)
    text = "No turbine fits, in any number of units. " + (
        "At so little flow or head, look at a cross-flow turbine, a screw, or a pump run as a turbine."
        if head < 1000
        else "Split the head between two plants, or check its unit."
    )
    return finding("no_turbine", "warning", None, text)


def size(brief: SizingBrief, head: float, conditions: Conditions, clearance: float = 0.0) -> Sizing:
    """A Pelton loses `clearance` of the head, for standing above the tailwater."""
    if brief.speed_rpm and similarity.poles_at(brief.frequency, brief.speed_rpm) is None:
        fewer = max(2 * math.floor(60 * brief.frequency / brief.speed_rpm), 2)
        near = " and ".join(f"{similarity.synchronous_speed(brief.frequency, n):.5g}" for n in (fewer + 2, fewer))
        raise InputError(
            f"{brief.speed_rpm:g} rpm is not a synchronous speed at {brief.frequency} Hz. The nearest are {near} rpm."
        )
    if brief.jets and brief.type not in (None, "pelton"):
        raise InputError("Only a Pelton has jets. Leave them blank, or change the type.")
    candidates, reasons = _search(brief, head, conditions, clearance)
    return Sizing(
        tuple(candidates), (*([] if candidates else [_way_out(brief, head, conditions, clearance)]), *reasons)
    )


def size_turbine(
    head: float,
    flow: float,
    *,
    type: Family | None = None,
    speed_rpm: float | None = None,
    frequency: int = 50,
    units: int = 1,
    jets: int | None = None,
    speed_ratio: float | None = None,
    flow_ratio: float | None = None,
    altitude: float = 0.0,
    temperature_c: float = 20.0,
) -> Sizing:
    """For a net head and the whole plant's flow. Raises InputError, naming the argument, for one that cannot be."""
    choices = {"type": type, "speed_rpm": speed_rpm, "jets": jets, "speed_ratio": speed_ratio, "flow_ratio": flow_ratio}
    given = {"head": head, "flow": flow, "frequency": frequency, "units": units, **choices}
    try:
        brief = SizingBrief.model_validate(given)
        conditions = conditions_of(Water(temperature_c=temperature_c), Site(altitude=altitude))
    except ValidationError as error:
        raise InputError(" ".join(describe(error, given))) from None
    if brief.head is None:
        raise InputError("head is required.")
    return size(brief, brief.head, conditions)

"""Energy over the duty profile, by throttling, by switching on and off, and by variable speed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrodesk.core import costs
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.roots import root
from hydrodesk.core.station.cases import Case, Rig, Setting
from hydrodesk.core.station.chart import side_by_side, train_curve
from hydrodesk.core.station.demand import design_flow
from hydrodesk.core.station.groups import Station, at_speed, station_of
from hydrodesk.core.station.pump_rules import minimum_flow
from hydrodesk.core.station.tuning import SLOWEST
from hydrodesk.core.tabular import Tabular
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.numerals import marked

_SLACK = 1e-4


@dataclass(frozen=True)
class Control:
    name: str
    powers: list[float]
    """Mean electrical power at each flow of the profile."""
    yearly_kwh: float
    kwh_per_m3: float
    yearly_cost: float


@dataclass(frozen=True)
class EnergyStudy:
    flows: list[float]
    controls: list[Control]
    findings: list[Finding]
    estimated: bool

    def table(self) -> Tabular:
        columns = [("Control", None), ("Energy", q.SPECIFIC_ENERGY), ("A year", q.ENERGY), ("Cost a year", q.MONEY)]
        figures = {each.name: (each.kwh_per_m3, each.yearly_kwh, each.yearly_cost) for each in self.controls}
        return Tabular(columns, [[name, *(marked(x, self.estimated) for x in own)] for name, own in figures.items()])


def _throttled(rig: Rig, count: int, flow: float) -> list[float]:
    """A valve in the main raises the head until the pumps give just this flow."""
    _, each = side_by_side([train_curve(rig, number, filled=True) for number in range(count)])
    shares = np.array([np.interp(flow, each.sum(axis=0), own) for own in each]) + 1e-12
    return [float(share) for share in flow * shares / shares.sum()]


def _slowed(rig: Rig, count: int, flow: float) -> tuple[float, Rig, list[float]] | None:
    """Power, rig and train flows, with so many pumps at the one speed that gives the flow."""
    pumps = [pump.id for pump in rig.station.pumps]

    def at(ratio: float) -> tuple[Rig, list[float]]:
        design = at_speed(rig.design, pumps, ratio)
        slowed = Rig(design, station_of(design, pumps))
        return slowed, slowed.solve([Case(tuple(range(count)))]).train_flows[0].tolist()

    fastest = max(1.0, *(pump.ratio for pump in rig.pumps.values())) * (1 + _SLACK)
    ratio = root(lambda each: sum(at(each)[1]), SLOWEST / 3, fastest, flow, 1e-5)
    if ratio is None:
        return None
    slowed, flows = at(ratio)
    power = slowed.input_power(flows)
    return (power, slowed, flows) if math.isfinite(power) and abs(sum(flows) / flow - 1) < 0.01 else None


def _starved(rig: Rig, flows: list[float]) -> bool:
    pairs = zip(rig.station.trains, flows, strict=False)
    return any(
        0 < flow < minimum_flow(rig.pumps[pump.id], rig.design.limits) for train, flow in pairs for pump in train
    )


def _against_later_years(rig: Rig, count: int, flow: float) -> Iterator[Finding]:
    """The study is for new pipes that are primed. This says what the design flow asks without that."""
    settings = Setting(), Setting(primed=False), Setting(aged=True, primed=False)
    solved = rig.solve([Case(tuple(range(count)), each, [flow / count] * count) for each in settings])
    now, with_air, aged = solved.lifts[:, :count].mean(axis=1).tolist()
    if now > 0 and with_air > 1.01 * now:
        text = "This energy counts on a siphon. With air at the crest, the design flow takes {more} more head."
        yield finding("subatmospheric", "warning", None, text, more=q.FRACTION(with_air / now - 1))
    if with_air > 0 and aged > 1.03 * with_air:
        text = "This energy is for new pipes. Once they have aged, the design flow takes {more} more head."
        yield finding("energy_understated", "note", None, text, more=q.FRACTION(aged / with_air - 1))


def compare_controls(design: Design, station: Station) -> EnergyStudy:
    """At the present levels, with new pipes. Throttling and switching use the fewest pumps that reach each flow, at
    their set speed; variable speed uses the number that takes the least power."""
    rig, most, economics = Rig(design, station), station.duty_count(design), design.economics
    wanted = design_flow(design, station)
    stages = rig.solve([Case(tuple(range(n + 1))) for n in range(most)]).train_flows
    totals, full_powers = stages.sum(axis=1).tolist(), [rig.input_power(row) for row in stages.tolist()]
    if not all(map(math.isfinite, full_powers)):
        raise InputError("A pump's curve gives no efficiency or power at its duty. Add those points to it.")
    profile = sorted((share * wanted, time) for share, time in economics.duty_profile if share * time)
    if profile[-1][0] > totals[-1] * (1 + _SLACK):
        raise InputError(
            f"The duty pumps reach only {totals[-1] / wanted:.0%} of the design flow, and the profile asks for "
            f"{profile[-1][0] / wanted:.0%}. Select a pump that meets it, or change the profile."
        )
    powers: dict[str, list[float]] = {"Throttling": [], "On and off": [], "Variable speed": []}
    found = list(_against_later_years(rig, most, wanted))
    for flow, _ in profile:
        count = next(n + 1 for n, total in enumerate(totals) if flow <= total * (1 + _SLACK))
        shared = _throttled(rig, count, flow)
        powers["Throttling"].append(rig.input_power(shared))
        powers["On and off"].append(float(np.interp(flow, [0.0, *totals], [0.0, *full_powers])))
        slowed = min(
            filter(None, (_slowed(rig, n, flow) for n in range(1, most + 1))), key=lambda each: each[0], default=None
        )
        powers["Variable speed"].append(slowed[0] / economics.drive_efficiency if slowed else math.nan)
        if not slowed:
            text = "No steady speed gives {flow}: more runs by gravity, or the curve droops there or has no efficiency."
            found.append(finding("pump_unstable", "warning", None, text, flow=q.FLOW(flow)))
        for name, starved in (
            ("Throttling", _starved(rig, shared)),
            ("Variable speed", slowed and _starved(*slowed[1:])),
        ):
            if starved:
                text = "{control} to {flow} takes a pump under its minimum flow. Switch it on and off there."
                found.append(finding("minimum_flow", "warning", None, text, control=name, flow=q.FLOW(flow)))
    volume = costs.yearly_volume(wanted, economics)
    controls = []
    for name, each in powers.items():
        kwh = sum(power * time for power, (_, time) in zip(each, profile, strict=True)) * costs.HOURS_A_YEAR / 1e3
        controls.append(Control(name, each, kwh, kwh / volume, kwh * economics.energy_price))
    estimated = any(pump.rated.estimated or pump.motor_efficiency is None for pump in rig.pumps.values())
    return EnergyStudy([flow for flow, _ in profile], controls, found, estimated)

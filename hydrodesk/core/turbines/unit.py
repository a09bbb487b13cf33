"""All that follows from a turbine's rating. It rests on correlations, so every figure is an estimate."""

import functools
import math
from typing import Annotated

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.turbines import runners, similarity, suction
from hydrodesk.core.turbines.efficiency import PartLoad, pelton_peak, reaction_peak
from hydrodesk.core.turbines.families import EXPERIENCE
from hydrodesk.core.turbines.runners import FrancisRunner, KaplanRunner, PeltonWheel, Rating
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec
from hydrodesk.model.turbine import FAMILIES, Family, Turbine

MECHANICAL_EFFICIENCY = 0.985
"""Bearings, seals, windage and leakage: shaft power over the power of Euler's equation."""
BEST_BUCKET_RATIO, RUNAWAY_BUCKET_RATIO = 0.47, 1.85 * runners.BUCKET_SPEED_RATIO
_POWER_FACTOR = 0.9
_BRISK_PELTON = 500.0


class Unit(Model):
    """One unit with all its jets, at rated head and flow."""

    type: str
    form: str
    family: Family
    jets: int | None
    head: Annotated[float, spec("Net head", "Rated.", q.HEAD)]
    flow: Annotated[float, spec("Flow", "Of one unit.", q.FLOW)]
    speed_rpm: Annotated[float, spec("Speed", "Of the shaft.", q.SPEED)]
    poles: Annotated[int | None, spec("Poles", "Of a generator on the same shaft.", q.NUMBER)]
    efficiency: Annotated[float, spec("Efficiency", "Shaft over water power.", q.FRACTION)]
    hydraulic_efficiency: Annotated[float, spec("Hydraulic efficiency", "Euler's work over gH.", q.FRACTION)]
    shaft_power: Annotated[float, spec("Shaft power", "At the coupling.", q.POWER)]
    generator_power: Annotated[float, spec("Generator power", "At the terminals.", q.POWER)]
    specific_speed: Annotated[float, spec("ns = n√P/H^1.25", "In rpm, kW and m.", q.NUMBER)]
    specific_speed_qe: Annotated[float, spec("nQE = n√Q/(gH)^0.75", "With n in rev/s.", q.NUMBER)]
    unit_speed: Annotated[float, spec("Unit speed n11", "n D / √H.", q.UNIT_SPEED)]
    unit_flow: Annotated[float, spec("Unit flow Q11", "Q / (D² √H).", q.UNIT_FLOW)]
    unit_power: Annotated[float, spec("Unit power P11", "P / (D² H^1.5), in a runner of 1 m under 1 m.", q.POWER)]
    runaway_speed_rpm: Annotated[float, spec("Runaway speed", "At rated head.", q.SPEED)]
    inertia: Annotated[float, spec("Inertia", "Of runner and generator.", q.INERTIA)]
    mechanical_starting_time: Annotated[float, spec("Starting time Tm", "J ω² / P.", q.SECONDS)]
    sigma: Annotated[float | None, spec("Thoma's σ", "Critical, by ESHA.", q.NUMBER)]
    textbook_sigma: Annotated[float | None, spec("σ by the older rule", "A second opinion.", q.NUMBER)]
    max_setting: Annotated[float | None, spec("Highest setting", "Above the tailwater, by ESHA's σ.", q.HEAD)]
    runner_diameter: float
    runner: PeltonWheel | FrancisRunner | KaplanRunner
    draft_tube: suction.DraftTube | None

    @property
    def name(self) -> str:
        return FAMILIES[self.family] + (f", {self.jets} jet{'s' * (self.jets > 1)}" if self.jets else "")

    @property
    def part_load(self) -> PartLoad:
        return PartLoad(self.family, self.speed_rpm * math.sqrt(self.flow) / self.head**0.75, self.jets or 1)

    @property
    def speed_per_jet(self) -> float:
        """nQE as `families` gives its range."""
        return self.specific_speed_qe / math.sqrt(self.jets or 1)


def normal_inertia(shaft_power: float, generator_power: float, speed_rpm: float) -> float:
    """J = 15000 (kVA / n^1.5)^1.25 + 1446 (kW / n^1.5)^1.25, in kg·m² (recalled from USBR Monograph 20)."""
    generator, runner = generator_power / _POWER_FACTOR / 1e3, shaft_power / 1e3
    return float(15000 * (generator / speed_rpm**1.5) ** 1.25 + 1446 * (runner / speed_rpm**1.5) ** 1.25)


def off_best_bucket_speed(speed_ratio: float) -> float:
    """A Pelton's efficiency over its best: a parabola that reaches zero at runaway."""
    return max(1 - ((speed_ratio - BEST_BUCKET_RATIO) / (RUNAWAY_BUCKET_RATIO - BEST_BUCKET_RATIO)) ** 2, 0.05)


def _speed_and_jets(turbine: Turbine, gravity: float, frequency: int) -> tuple[float, int]:
    """Those that are left blank: the synchronous speed nearest the trial one, and the fewest jets that suit."""
    known, per_rpm = (
        EXPERIENCE[turbine.family],
        similarity.specific_speed_by_flow(1, turbine.rated_flow, turbine.rated_head, gravity),
    )
    trial, jets = min(known.trial_speed(turbine.rated_head), 0.9 * known.specific_speeds[1]) / per_rpm, 1
    if turbine.type == "pelton":
        wanted = (
            turbine.speed_rpm / (known.specific_speeds[1] / per_rpm) if turbine.speed_rpm else _BRISK_PELTON / trial
        )
        jets = turbine.jets or min(math.ceil(wanted**2 - 1e-9) or 1, 6)
    poles = max(similarity.nearest_poles(frequency, trial * math.sqrt(jets)), similarity.FEWEST_POLES)
    return turbine.speed_rpm or similarity.synchronous_speed(frequency, poles), jets


def _runaway_ratio(family: Family, ns: float, speed_ratio: float) -> float:
    """Recalled from ESHA and de Siervo. A Kaplan's is off its cam."""
    if family == "pelton":
        return max(RUNAWAY_BUCKET_RATIO / speed_ratio, 1.05)
    return 1.52 + 0.00152 * min(ns, 400) if family == "francis" else 2.3 if family == "propeller" else 2.8


@functools.lru_cache(maxsize=2048)
def unit_of(turbine: Turbine, conditions: Conditions, frequency: int) -> Unit:
    family, head, flow, gravity = turbine.family, turbine.rated_head, turbine.rated_flow, conditions.gravity
    speed, jets = _speed_and_jets(turbine, gravity, frequency)
    rating = Rating(head, flow, speed, gravity, turbine.speed_ratio, turbine.flow_ratio)
    part_load = PartLoad(family, speed * math.sqrt(flow) / head**0.75, jets)
    if family == "pelton":
        ratio = turbine.speed_ratio or runners.BUCKET_SPEED_RATIO
        peak = pelton_peak(rating.diameter_at(ratio)) * off_best_bucket_speed(ratio)
    else:
        peak = reaction_peak(family, part_load.nq, flow)
    efficiency = turbine.rated_efficiency or peak * float(part_load(1.0))
    hydraulic = min(efficiency / MECHANICAL_EFFICIENCY, 1.0)
    work, power = hydraulic * gravity * head, efficiency * conditions.weight * flow * head
    runner: PeltonWheel | FrancisRunner | KaplanRunner
    if family == "pelton":
        runner = runners.pelton_wheel(rating, work, jets, conditions.density)
    else:
        runner = runners.francis_runner(rating, work) if family == "francis" else runners.kaplan_runner(rating, work)
    ns, electrical = similarity.specific_speed_by_power(speed, power, head), power * turbine.generator_efficiency
    unit = similarity.Duty(speed, flow, power).scaled(1 / head, 1 / runner.diameter)
    inertia = (turbine.inertia or normal_inertia(power, electrical, speed)) + turbine.flywheel
    sigma = None if family == "pelton" else suction.critical_sigma(family, rating.specific_speed)
    return Unit(
        type=turbine.type,
        form=turbine.form,
        family=family,
        jets=jets if family == "pelton" else None,
        head=head,
        flow=flow,
        speed_rpm=speed,
        poles=similarity.poles_at(frequency, speed),
        efficiency=efficiency,
        hydraulic_efficiency=hydraulic,
        shaft_power=power,
        generator_power=electrical,
        specific_speed=ns,
        specific_speed_qe=rating.specific_speed,
        unit_speed=unit.speed_rpm,
        unit_flow=unit.flow,
        unit_power=unit.power,
        runaway_speed_rpm=speed * _runaway_ratio(family, ns, runner.speed_ratio),
        inertia=inertia,
        mechanical_starting_time=inertia * (math.pi * speed / 30) ** 2 / power,
        sigma=sigma,
        textbook_sigma=sigma and suction.textbook_sigma(family, ns),
        max_setting=sigma and suction.highest_setting(sigma, head, conditions),
        runner_diameter=runner.diameter,
        runner=runner,
        draft_tube=suction.draft_tube(flow, head, runner.diameter, gravity) if sigma else None,
    )

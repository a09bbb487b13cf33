"""The lines of a hill chart, and its sections, sampled from the surface that the solver uses."""

import functools
import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.turbines.efficiency import PartLoad, reaction_peak
from hydrodesk.core.turbines.families import EXPERIENCE
from hydrodesk.core.turbines.machine import Machine
from hydrodesk.core.turbines.surfaces import Modelled
from hydrodesk.model.turbine import FAMILIES, Family

Axes = Literal["unit", "flow", "power"]
"""n11 against Q11; head against flow; head against shaft power."""
Path = tuple[Floats, Floats]
_SAMPLES = 70
_DEEPEST = 0.25
"""How far below the peak contours are drawn."""
_STEPS = ((0.007, 5), (0.035, 10), (0.08, 20), (_DEEPEST, 50))
"""Down to each depth below the peak, the step between contours in thousandths."""
_PELTON_PEAK = 0.89
_TYPICAL_NQ: dict[Family, float] = {"pelton": 10.0, "francis": 56.0, "kaplan": 170.0, "propeller": 170.0}


class Contour(NamedTuple):
    level: float
    lines: list[Path]
    areas: list[Path]
    """From this level up to the next. A hole is joined to its outline, for filling by the odd-even rule."""


@dataclass(frozen=True)
class HillChart:
    contours: list[Contour]
    openings: dict[float, Path]
    limits: Path
    best: tuple[float, float, float]
    x_range: tuple[float, float]
    y_range: tuple[float, float]


def placed(
    machine: Machine, axes: Axes, x: Floats | float, y: Floats | float, efficiency: Floats | None = None
) -> Path:
    """Where per-unit speeds and openings lie on a chart's axes."""
    unit, (x, y) = machine.unit, np.broadcast_arrays(x, y)
    if axes == "unit":
        root = math.sqrt(unit.head)
        return x * unit.speed_rpm * machine.diameter / root, y * unit.flow / (machine.diameter**2 * root)
    head, flow = unit.head / x**2, unit.flow * y / x
    if axes == "flow":
        return head, flow
    return head, machine.weight * head * flow * (machine.surface.at(x, y) if efficiency is None else efficiency)


def duty_at(machine: Machine, axes: Axes, across: float, up: float) -> tuple[float, float]:
    """The per-unit speed and the opening at a point of a chart. NaN where there is none."""
    first = float(placed(machine, "unit", 1.0, 1.0)[0])
    x = across / first if axes == "unit" else math.sqrt(machine.unit.head / across) if across > 0 else math.nan
    openings = np.linspace(*machine.surface.y_range, 200)
    heights = placed(machine, axes, x, openings)[1]
    known = np.nan_to_num(heights) > 0
    if not known.any():
        return x, math.nan
    return x, float(
        np.interp(up, np.maximum.accumulate(heights[known]), openings[known], left=math.nan, right=math.nan)
    )


def _levels(lowest: float, peak: float) -> list[float]:
    """Round ones, which lie closer together towards the peak."""
    levels = {n / 1e3 for depth, step in _STEPS for n in range(0, 1001, step) if peak - depth < n / 1e3 < peak - 0.002}
    crowded = {level for level in levels if round(level * 100) % 10 == 5 and peak - 0.09 < level < peak - 0.035}
    return sorted(level for level in levels - crowded if level > lowest)


@functools.lru_cache(maxsize=32)
def hill_chart(machine: Machine, axes: Axes) -> HillChart:
    from contourpy import contour_generator

    surface, unit = machine.surface, machine.unit
    x_range, y_range = surface.x_range, surface.y_range
    if isinstance(surface, Modelled):
        shares = np.linspace(0.05, 0.9, 18)
        useful = shares[surface.at(1.0, shares) > unit.efficiency - _DEEPEST].min(initial=0.9)
        x_range, y_range = (
            (0.82, 1.35),
            (max(min(float(useful), 0.8 * machine.minimum_flow / unit.flow) - 0.03, 0.03), y_range[1]),
        )
    x, y = np.meshgrid(
        *(np.union1d(np.linspace(*ends, _SAMPLES), np.clip([1.0], *ends)) for ends in (x_range, y_range))
    )
    efficiency = surface.at(x, y)
    across, up = placed(machine, axes, x, y, np.nan_to_num(efficiency))
    peak = float(np.nanmax(efficiency))
    top = efficiency >= peak - 2e-4  # a Pelton's or a Kaplan's is a plateau, whose middle is the best point
    lowest = float(np.nanmin(efficiency))
    levels = _levels(lowest, peak)
    generator = contour_generator(
        across, up, np.ma.masked_invalid(efficiency), line_type="Separate", fill_type="OuterOffset"
    )
    contours = []
    for level, above in zip([lowest - 1e-6, *levels], [*levels, 2.0], strict=True):
        areas = []
        for points, offsets in zip(*generator.filled(level, above), strict=True):
            joined = np.vstack([part for ring in np.split(points, offsets[1:-1]) for part in (ring, points[:1])])
            areas.append((joined[:, 0], joined[:, 1]))
        lines = [np.asarray(line).T for line in generator.lines(level)] if level > lowest else []
        contours.append(Contour(level, [(line[0], line[1]) for line in lines], areas))

    def within(x: Floats | float, y: Floats | float) -> Path:
        along, height = placed(machine, axes, x, y)
        return along, np.where(np.isfinite(surface.at(x, y)), height, np.nan)

    speeds = np.linspace(*x_range, 40)
    openings = {share: within(speeds, share) for share in (0.2, 0.4, 0.6, 0.8, 1.0) if y_range[0] < share <= y_range[1]}
    low, high = machine.head_range
    edge = np.linspace(math.sqrt(unit.head / high), math.sqrt(unit.head / low), 20)
    least = np.clip(machine.minimum_flow / unit.flow * edge, 0, 1)
    limits = within(np.r_[edge, edge[::-1], edge[0]], np.r_[least, np.ones(20), least[0]])
    known = np.isfinite(efficiency)
    ranges = [(float(each[known].min()), float(each[known].max())) for each in (across, up)]
    return HillChart(
        contours, openings, limits, (float(across[top].mean()), float(up[top].mean()), peak), ranges[0], ranges[1]
    )


def at_constant_speed(machine: Machine) -> dict[float, Path]:
    """Efficiency against flow, by head."""
    low, high = machine.head_range
    heads = (low + 0.02 * (high - low), (low + machine.unit.head) / 2, machine.unit.head, high - 0.02 * (high - low))
    flows = {head: np.linspace(0.05, 1, 96) * machine.full_flow(head) for head in heads}
    return {head: (each, machine.efficiency(head, each)) for head, each in flows.items()}


def at_constant_head(machine: Machine) -> dict[float, Path]:
    """Efficiency against speed at the rated head, by opening."""
    speeds = np.linspace(*machine.surface.x_range, 80)
    return {
        share: (speeds * machine.unit.speed_rpm, machine.surface.at(speeds, share)) for share in (0.4, 0.6, 0.8, 1.0)
    }


def types_at_part_load(machine: Machine) -> dict[str, Path]:
    """Efficiency against the share of full flow, down to each type's minimum. The others are typical of their type at
    this flow, at a head that suits them."""
    unit, shares = machine.unit, np.linspace(max(machine.minimum_flow / machine.unit.flow, 0.05), 1, 90)
    curves = {f"This {FAMILIES[unit.family]}": (shares, machine.surface.at(1.0, shares))}
    for family, nq in _TYPICAL_NQ.items():
        if family != unit.family:
            shares = np.linspace(EXPERIENCE[family].minimum_flow, 1, 90)
            peak = _PELTON_PEAK if family == "pelton" else reaction_peak(family, nq, unit.flow)
            curves[FAMILIES[family]] = shares, peak * PartLoad(family, nq, 2)(shares)
    return curves

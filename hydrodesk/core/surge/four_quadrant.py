"""A pump in all four quadrants of flow and speed, in Suter's form, meeting its own curve in the normal one."""

import functools
import math
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pumps import estimates
from hydrodesk.core.pumps.characteristic import Characteristic
from hydrodesk.core.pumps.fitting import Fit
from hydrodesk.core.surge.kernel.layout import SUTER_STEPS

ANGLES = np.linspace(0, 360, SUTER_STEPS + 1)
# Round landmarks of a radial pump of nq near 25, as the classic tests show it: turning backwards at 0°, running as a
# turbine from 30°, held against back flow at 90°, shut off at 180°, at its best at 225°, and held against flow at 270°.
_HEAD = {
    0: 0.63,
    45: 0.5,
    90: 0.69,
    135: 1.0,
    180: 1.29,
    200: 1.11,
    225: 0.5,
    246: -0.1,
    270: -0.56,
    290: -0.67,
    315: -0.47,
    335: -0.05,
    350: 0.5,
}
_TORQUE = {
    0: -0.68,
    15: -0.22,
    30: 0.0,
    60: 0.5,
    90: 0.87,
    112: 0.82,
    135: 0.52,
    157: 0.33,
    180: 0.45,
    205: 0.62,
    225: 0.5,
    251: 0.0,
    270: -0.42,
    290: -1.1,
    315: -1.72,
    340: -1.3,
}
_JOIN = 30.0
"""The angle over which the pump's own curve gives way to the table."""
_USUAL_EFFICIENCY = 0.75


class FourQuadrant(NamedTuple):
    """The rating is the best point at the curve's speed, in the test's liquid."""

    flow: float
    head: float
    power: float
    head_table: Floats
    torque_table: Floats
    power_known: bool


def _round_the_circle(landmarks: dict[int, float]) -> Floats:
    turns = [(angle + turn, value) for turn in (-360.0, 0.0, 360.0) for angle, value in landmarks.items()]
    fit = Fit([angle for angle, _ in turns], [value for _, value in turns], "through_points")
    return np.array([fit.at(angle)[0] for angle in ANGLES.tolist()])


@functools.cache
def radial_default() -> tuple[Floats, Floats]:
    """WH and WB at each of ANGLES: a shape-preserving cubic through the landmarks."""
    return _round_the_circle(_HEAD), _round_the_circle(_TORQUE)


def _joined(table: Floats, own: Floats) -> Floats:
    """`own` where it is known, which is one stretch; beyond its ends, the gap to the table fades smoothly."""
    known = np.flatnonzero(np.isfinite(own))
    if not len(known):
        return table
    nearest = known[np.clip(np.searchsorted(known, np.arange(len(own))), 0, len(known) - 1)]
    fade = 0.5 + 0.5 * np.cos(math.pi * np.minimum(np.abs(ANGLES - ANGLES[nearest]) / _JOIN, 1))
    return np.asarray(table + (own - table)[nearest] * fade)


@functools.lru_cache(maxsize=64)
def four_quadrant(rated: Characteristic, motor_efficiency: float | None, reach: float) -> FourQuadrant:
    """The pump's own head holds out to a flow of `reach`, and without a table of its own, for back flow too."""
    flow = rated.best_flow or rated.reference_flow
    head, power = rated.head(flow)[0], rated.shaft_power(flow, motor_efficiency)
    rows = np.array(rated.curve.four_quadrant).reshape(-1, 3).T
    tables = [np.interp(ANGLES, rows[0], each, period=360) for each in rows[1:]] if rows.size else radial_default()
    own = np.full((2, len(ANGLES)), np.nan)
    for number in np.flatnonzero(((180 if rows.size else 90.5) <= ANGLES) & (ANGLES < 270)).tolist():
        share = math.tan(math.radians(ANGLES[number] - 180))
        if share * flow <= reach:
            own[0, number] = rated.head(share * flow)[0] / head / (1 + share**2)
        if (
            power
            and rated.shapes_power
            and 0 <= share * flow <= rated.last_flow
            and (drawn := rated.shaft_power(share * flow, motor_efficiency))
        ):
            own[1, number] = drawn.number / power.number / (1 + share**2)
    efficiency = (
        estimates.attainable_efficiency(rated.curve.speed_rpm, flow, head / rated.curve.stages) or _USUAL_EFFICIENCY
    )
    best_power = power.number if power else rated.water_power(flow) / efficiency
    return FourQuadrant(
        flow, head, best_power, _joined(tables[0], own[0]), _joined(tables[1], own[1]), power is not None
    )


def usual_inertia(shaft_power: float, speed_rpm: float) -> float:
    """Of pump and motor, in kg·m²: 1.5e7 (P/n³)^0.9556 + 118 (P/n)^1.48, in kW and rpm (Thorley). It scatters by a
    factor of about two."""
    return float(1.5e7 * (shaft_power / 1e3 / speed_rpm**3) ** 0.9556 + 118 * (shaft_power / 1e3 / speed_rpm) ** 1.48)

"""Pump curves as EPANET reads them."""

import bisect
import functools
import math
from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pumps.characteristic import Characteristic, Value
from hydrodesk.core.pumps.estimates import STANDARD_GRAVITY
from hydrodesk.core.pumps.fitting import merged
from hydrodesk.model.pump_curve import PumpCurve

_MOST_POWERED_HEAD = 2000.0
"""Towards no flow, a constant power's head goes on in a straight line from this."""


class EpanetForm(Characteristic):
    """One point is the usual parabola. Three from no flow are H = A − B Q^C. Any others are joined by straight lines,
    level before the first and continued after the last. So is the efficiency, which is level beyond both ends."""

    shapes_power = False

    def __init__(self, curve: PumpCurve) -> None:
        self._flows, self._heads = merged(curve.head)
        self._efficiencies = merged(curve.efficiency)
        if len(self._flows) == 3 and self._flows[0] == 0 and self._heads[0] > self._heads[1] > self._heads[2]:
            (_, q1, q2), (h0, h1, h2) = self._flows, self._heads
            exponent = math.log((h0 - h2) / (h0 - h1)) / math.log(q2 / q1)
            self.power_law = (h0, (h0 - h1) / q1**exponent, exponent) if exponent <= 20 else None
        super().__init__(curve.replace(fit="through_points"))
        self.curve = curve
        if self.power_law:
            self.reference_flow = self._flows[1]

    def head(self, flow: float) -> tuple[float, float]:
        if flow < 0 or len(self._flows) == 1:
            return super().head(flow)
        if self.power_law:
            top, fall, exponent = self.power_law
            fall *= flow**exponent
            return top - fall, -exponent * fall / flow if flow else 0.0
        if flow < self._flows[0]:
            return self._heads[0], 0.0
        at = min(bisect.bisect_right(self._flows, flow), len(self._flows) - 1)
        slope = (self._heads[at] - self._heads[at - 1]) / (self._flows[at] - self._flows[at - 1])
        slope = min(slope, 0.0) if flow > self._flows[-1] else slope
        start = at if flow > self._flows[-1] else at - 1
        return self._heads[start] + slope * (flow - self._flows[start]), slope

    def shaft_power(self, flow: float, motor_efficiency: float | None = None) -> Value | None:
        flows, values = self._efficiencies
        if not flows:
            return super().shaft_power(flow, motor_efficiency)
        if flow < 0 or (water := self.water_power(flow)) < 0:
            return None
        efficiency = values[0] if min(values) == max(values) else float(np.interp(flow, flows, values))
        return Value(water / max(efficiency, 0.01), self.estimated or not self.covers(flow))

    def shaft_powers(self, flows: Floats, motor_efficiency: float | None) -> Floats:
        if not (self.power_law and self._efficiencies[0]):
            return super().shaft_powers(flows, motor_efficiency)
        top, fall, exponent = self.power_law
        water = self.curve.test_density * STANDARD_GRAVITY * flows * (top - fall * np.abs(flows) ** exponent)
        return np.where(
            (water < 0) | (flows < 0), np.nan, water / np.maximum(np.interp(flows, *self._efficiencies), 0.01)
        )

    @functools.cached_property
    def best_flow(self) -> float | None:
        flows, values = self._efficiencies
        return flows[values.index(max(values))] or None if len(set(values)) > 1 else None


class ConstantPower(EpanetForm):
    """H Q is that of the curve's last point."""

    def __init__(self, curve: PumpCurve) -> None:
        flow, head = max(curve.head, key=lambda point: (point[1] > 0, point))
        self._product = max(flow * head, 1e-12)
        super().__init__(curve.replace(head=((max(flow, 1e-9), head),)))
        self.curve, self.first_flow, self.last_flow = curve, flow / 4, 5 * flow

    def head(self, flow: float) -> tuple[float, float]:
        at = max(flow, self._product / _MOST_POWERED_HEAD)
        slope = -self._product / at**2
        return self._product / at + slope * (flow - at), slope

    def covers(self, flow: Any) -> Any:
        return flow >= self._product / _MOST_POWERED_HEAD

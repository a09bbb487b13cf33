"""Correlations that stand in for what a maker has not said. Whatever uses one labels its result as estimated."""

import math

STANDARD_GRAVITY = 9.80665


def specific_speed(speed_rpm: float, flow: float, head: float) -> float:
    """nq = n √Q / H^0.75, in rpm, m³/s and m, with the head of one stage at the best point."""
    return float(speed_rpm * math.sqrt(flow) / head**0.75)


def attainable_efficiency(speed_rpm: float, flow: float, head: float) -> float | None:
    """Best efficiency of a single-stage radial pump (Gülich, Centrifugal Pumps, table 3.9).

    η = 1 − 0.095 u^m − 0.3 (0.35 − log10(nq/23))² u^0.05, with u = 1/Q and m = 0.1 a u^0.15 (45/nq)^0.06, where
    a is 1 up to 1 m³/s and 0.5 above. None outside Q ≥ 0.005 m³/s and nq from 8 to 100.
    """
    nq = specific_speed(speed_rpm, flow, head)
    if flow < 0.005 or not 8 <= nq <= 100:
        return None
    u = 1 / flow
    m = 0.1 * (1.0 if flow <= 1 else 0.5) * u**0.15 * (45 / nq) ** 0.06
    return float(1 - 0.095 * u**m - 0.3 * (0.35 - math.log10(nq / 23)) ** 2 * u**0.05)


def motor_efficiency(rated_power: float) -> float:
    """Full-load efficiency of an enclosed four-pole motor of a power in W, by the least values of CSA C390."""
    from fluids.pump import CSA_motor_efficiency

    return float(CSA_motor_efficiency(rated_power, closed=True, poles=4))


def least_legal_efficiency(speed_rpm: float, flow: float, head: float) -> float | None:
    """The floor of EU 547/2012 at MEI 0.4 for end-suction pumps, with x = ln nq and y = ln Q in m³/h:

    η% = 88.59 x + 13.46 y − 11.48 x² − 0.85 y² − 0.38 x y − C. None outside nq from 6 to 80 and Q ≥ 6 m³/h.
    """
    nq = specific_speed(speed_rpm, flow, head)
    if flow * 3600 < 6 or not 6 <= nq <= 80:
        return None
    x, y, c = math.log(nq), math.log(flow * 3600), 130.27 if speed_rpm > 2200 else 128.07
    return (88.59 * x + 13.46 * y - 11.48 * x * x - 0.85 * y * y - 0.38 * x * y - c) / 100

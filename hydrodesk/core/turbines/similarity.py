"""Specific speeds, unit quantities, synchronous speeds, and the step from model to prototype."""

import math
from typing import NamedTuple

FEWEST_POLES, MOST_POLES = 4, 128


def specific_speed_by_flow(speed_rpm: float, flow: float, head: float, gravity: float) -> float:
    """nQE = n √Q / (g H)^0.75, with n in rev/s. It has no dimension."""
    return float(speed_rpm / 60 * math.sqrt(flow) / (gravity * head) ** 0.75)


def specific_speed_by_power(speed_rpm: float, power: float, head: float) -> float:
    """ns = n √P / H^1.25 in rpm, kW and m, for a shaft power in W."""
    return float(speed_rpm * math.sqrt(power / 1e3) / head**1.25)


def synchronous_speed(frequency: float, poles: int) -> float:
    return 120 * frequency / poles


def nearest_poles(frequency: float, speed_rpm: float) -> int:
    return max(2 * round(60 * frequency / speed_rpm), 2)


def poles_at(frequency: float, speed_rpm: float) -> int | None:
    """None where the speed is not synchronous, within the rounding of a typed one."""
    poles = nearest_poles(frequency, speed_rpm)
    return poles if abs(synchronous_speed(frequency, poles) - speed_rpm) <= max(0.5, 1e-3 * speed_rpm) else None


class Duty(NamedTuple):
    speed_rpm: float
    flow: float
    power: float

    def scaled(self, head: float, size: float = 1.0) -> "Duty":
        """The similar duty at `head` times the head, in a machine `size` times as large: n ∝ √H/D, Q ∝ D² √H and
        P ∝ D² H^1.5. Scaled to 1 m of head and a runner of 1 m, these are the unit quantities n11, Q11 and P11."""
        root = math.sqrt(head)
        return Duty(self.speed_rpm * root / size, self.flow * root * size**2, self.power * head * root * size**2)


def step_up(best_efficiency: float, head: float, size: float) -> float:
    """What a reaction turbine gains on its model, at `head` times the head and `size` times the size.

    Hutton (1954), as recalled: (1 − η) / (1 − η_model) = 0.3 + 0.7 (Re_model / Re)^0.2, with Re ∝ D √H.
    """
    return float((1 - best_efficiency) * 0.7 * (1 - (size * math.sqrt(head)) ** -0.2))

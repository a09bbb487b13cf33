"""A reaction turbine's draft tube, and how high it may stand."""

import math
from typing import Annotated

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.pipes.friction import area
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec
from hydrodesk.model.turbine import Family

WALL_ANGLE = 6.0
_SIGMA = (1.5241, 1.46), (1.2715, 1.41)
_EXIT_VELOCITY = 2.0
_CONE_LOSS = 0.2
"""Of the Borda loss (V₁ − V₂)²/2g."""


class DraftTube(Model):
    inlet_velocity: Annotated[float, spec("Draft tube, entry", "Mean velocity.", q.VELOCITY)]
    exit_velocity: Annotated[float, spec("Draft tube, exit", "Mean velocity.", q.VELOCITY)]
    exit_diameter: Annotated[float, spec("Its exit diameter", "Of a round exit.", q.DIAMETER)]
    length: Annotated[float, spec("Its length", "With walls that diverge by 6°.", q.LENGTH)]
    recovered_head: Annotated[float, spec("Head that it recovers", "Part of the turbine's efficiency.", q.HEAD)]
    efficiency: Annotated[float, spec("Its efficiency", "Recovered over entering velocity head.", q.FRACTION)]

    def inlet_pressure_head(self, setting: float, air_head: float) -> float:
        """Absolute, at an inlet that stands `setting` above the tailwater."""
        return air_head - setting - self.recovered_head


def cone(flow: float, inlet: float, exit: float, gravity: float, loss: float | None = None) -> DraftTube:
    """Between two diameters. `loss` is a head; by default that of a gentle diffuser."""
    fast, slow = flow / area(inlet), flow / area(exit)
    loss = _CONE_LOSS * (fast - slow) ** 2 / (2 * gravity) if loss is None else loss
    recovered = (fast**2 - slow**2) / (2 * gravity) - loss
    return DraftTube(
        inlet_velocity=fast,
        exit_velocity=slow,
        exit_diameter=exit,
        length=(exit - inlet) / (2 * math.tan(math.radians(WALL_ANGLE))),
        recovered_head=recovered,
        efficiency=recovered * 2 * gravity / fast**2,
    )


def draft_tube(flow: float, head: float, throat: float, gravity: float) -> DraftTube:
    """It slows the water to 2 m/s, or to 3 % of the head if that is less, within 2 to 6 times the throat's area."""
    wanted = flow / min(_EXIT_VELOCITY, math.sqrt(2 * gravity * 0.03 * head))
    return cone(flow, throat, throat * math.sqrt(min(max(wanted / area(throat), 2.0), 6.0)), gravity)


def critical_sigma(family: Family, specific_speed: float) -> float:
    """Thoma's σ against nQE (ESHA, 2004, equations 6.27 to 6.29), without the exit's velocity head, which cancels
    from the setting."""
    factor, exponent = _SIGMA[family == "francis"]
    return float(factor * specific_speed**exponent)


def sigma_rule(family: Family) -> str:
    return "{} n_QE^{}".format(*_SIGMA[family == "francis"])


def textbook_sigma(family: Family, ns: float) -> float:
    """The older rule, against ns in rpm, kW and m. It is shown as a second opinion."""
    if family == "francis":
        return 0.625 * (ns / 380.78) ** 2
    return (0.28 + (ns / 380.78) ** 3 / 7.5) * (1.0 if family == "propeller" else 1.1)


def highest_setting(sigma: float, head: float, conditions: Conditions) -> float:
    """Hs = (p_air − p_vapour) / ρg − σ H, in m above the tailwater."""
    return -conditions.vapour_head - sigma * head

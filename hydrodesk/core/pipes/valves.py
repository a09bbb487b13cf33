"""How a valve's loss grows as it closes."""

import math

from hydrodesk.core.pipes.friction import local_resistance
from hydrodesk.model.links import Valve

SHUT_BELOW = 1e-6


def _lens(offset: float) -> float:
    """What two equal circles share, of one's area, with their centres `offset` diameters apart."""
    return 2 / math.pi * (math.acos(offset) - offset * math.sqrt(1 - offset * offset))


def loss_coefficient(valve: Valve, opening: float) -> float:
    """A linear or needle valve throttles by its area a alone: K = K_open / a².

    The others add the loss of a jet that contracts and spreads again, (1 / (Cc a) − 1)² with Weisbach's
    Cc = 0.63 + 0.37 a³; a ball valve does so twice. The area follows from each one's geometry.
    """
    stroke = min(max(opening, SHUT_BELOW), 1.0)
    if valve.characteristic in ("linear", "needle"):
        return valve.loss_coefficient / (stroke if valve.characteristic == "linear" else stroke * (2 - stroke)) ** 2
    areas = {"gate": 1 - _lens(stroke), "butterfly": 1 - math.cos(math.pi / 2 * stroke), "ball": _lens(1 - stroke)}
    share = max(areas[valve.characteristic], SHUT_BELOW)
    return (
        valve.loss_coefficient
        + (1 + (valve.characteristic == "ball")) * (1 / (share * (0.63 + 0.37 * share**3)) - 1) ** 2
    )


def valve_resistance(valve: Valve, opening: float, gravity: float) -> float:
    return local_resistance(loss_coefficient(valve, opening), valve.diameter, gravity)


def throttles(valve: Valve) -> bool:
    return valve.loss_coefficient > 0 or valve.characteristic not in ("linear", "needle")

"""The speed of a pressure wave in an elastic pipe."""

import math

from hydrodesk.core.conditions import Conditions
from hydrodesk.model import catalogue
from hydrodesk.model.pipe import Pipe

_THIN_ABOVE = 25


def wave_speed(pipe: Pipe, conditions: Conditions) -> float:
    """a = √[(K/ρ) / (1 + c K D / (E e))] (Wylie and Streeter, 1993), unless the pipe states its own.

    c is 1 − μ² anchored, 1 − μ/2 anchored upstream only, and 1 with joints. Under D/e = 25 it becomes
    2 (e/D)(1 + μ) + c D / (D + e). An unknown material is taken as steel, and an unknown wall as is usual for it.
    """
    if pipe.wave_speed:
        return pipe.wave_speed
    material = catalogue.materials()[pipe.material or "steel"]
    ratio, poisson = (
        pipe.diameter / pipe.wall_thickness if pipe.wall_thickness else material.bore_over_wall,
        material.poisson,
    )
    restraint = {"anchored": 1 - poisson**2, "upstream": 1 - poisson / 2, "jointed": 1.0}[pipe.restraint]
    if ratio < _THIN_ABOVE:
        restraint = 2 / ratio * (1 + poisson) + restraint * ratio / (ratio + 1)
    stiffness = conditions.bulk_modulus
    return math.sqrt(
        stiffness / conditions.density / (1 + restraint * stiffness * ratio / (material.modulus_gpa * 1e9))
    )


def is_guessed(pipe: Pipe) -> bool:
    return not pipe.wave_speed and not (pipe.material and pipe.wall_thickness)

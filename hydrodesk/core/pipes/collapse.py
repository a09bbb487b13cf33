"""The suction that a pipe's wall bears."""

import math

from hydrodesk.model import catalogue
from hydrodesk.model.pipe import Pipe

SAFETY_FACTOR = 4.0


def allowed_suction(pipe: Pipe) -> float:
    """p = 2 E (e/D)³ / (1 − μ²), in Pa, at which a long round tube buckles, over a safety factor of 4 (AWWA M51).

    D is the mean diameter. Soil and stiffening rings are not counted. With no material or wall, there is no limit.
    """
    if not (pipe.material and pipe.wall_thickness):
        return math.inf
    material, thinness = (
        catalogue.materials()[pipe.material],
        pipe.wall_thickness / (pipe.diameter + pipe.wall_thickness),
    )
    return 2 * material.modulus_gpa * 1e9 * thinness**3 / (1 - material.poisson**2) / SAFETY_FACTOR

"""The regions of the application chart."""

import math

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.turbines import similarity
from hydrodesk.core.turbines.families import EXPERIENCE
from hydrodesk.core.turbines.judging import MOST_POWER
from hydrodesk.core.turbines.sizing import FASTEST, TWO_POLES_UP_TO
from hydrodesk.model.turbine import Family


def application_range(family: Family, frequency: int) -> tuple[Floats, Floats]:
    """Flows and heads around the region in which one unit of a family can be had, by the limits that sizing uses."""
    known = EXPERIENCE[family]
    heads = np.geomspace(*known.heads, 24)
    low = np.full(len(heads), known.specific_speeds[0])
    high = np.array([min(FASTEST * known.trial_speed(head), known.specific_speeds[1]) for head in heads.tolist()])
    high, spouting, per_root_flow = (
        high * math.sqrt(6 if family == "pelton" else 1),
        np.sqrt(19.62 * heads),
        60 * (9.81 * heads) ** 0.75,
    )

    def flow_at(speed_rpm: Floats | float, nqe: Floats) -> Floats:
        return np.square(nqe * per_root_flow / speed_rpm)

    def flow_in(diameter: float, nqe: Floats) -> Floats:
        ratio = {"pelton": 0.46 + 0 * nqe, "francis": 0.31 + 2.488 * nqe}.get(family, 0.79 + 1.602 * nqe)
        return flow_at(60 * ratio * spouting / (math.pi * diameter), nqe)

    fastest = flow_at(similarity.synchronous_speed(frequency, similarity.FEWEST_POLES), low)
    small = np.where(9810 * heads * fastest / 4 < TWO_POLES_UP_TO, fastest / 4, fastest)
    least = np.maximum(small, flow_in(known.diameters[0], low))
    slowest = flow_at(similarity.synchronous_speed(frequency, similarity.MOST_POLES), high)
    most = np.minimum.reduce([slowest, flow_in(known.diameters[1], high), MOST_POWER / (9000 * heads)])
    return np.r_[least, most[::-1]], np.r_[heads, heads[::-1]]

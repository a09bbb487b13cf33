"""The energy and hydraulic grade lines along one pipe."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from hydrodesk.model.base import Point
from hydrodesk.model.pipe import Pipe


class Station(NamedTuple):
    distance: float
    elevation: float
    energy: float
    hydraulic: float
    part_full: bool = False


def heads_inside(pipe: Pipe, heads: tuple[float, float], flow: float, velocity_head: float) -> tuple[float, float]:
    """Total head just inside each end: after the entrance's loss, and before the exit's."""
    entering, leaving = -pipe.loss_at("inlet") * velocity_head, pipe.loss_at("outlet") * velocity_head
    return (heads[0] + entering, heads[1] + leaving) if flow >= 0 else (heads[0] + leaving, heads[1] + entering)


def length_above(line: Sequence[Point], start_head: float, end_head: float) -> float:
    """How far a centre line runs from its start before it meets the straight line between two heads."""
    length = line[-1][0]
    heights = [(x, z - start_head - (end_head - start_head) * x / length) for x, z in line]
    if heights[0][1] <= 0:
        return 0.0
    for (before, over), (after, under) in itertools.pairwise(heights):
        if under <= 0:
            return before + (after - before) * over / (over - under)
    return length


def grade_line(
    pipe: Pipe,
    elevations: tuple[float, float],
    heads: tuple[float, float],
    flow: float,
    velocity_head: float,
    fall: float = 0.0,
) -> list[Station]:
    """The lines at each change of slope, which is where the pressure is least and greatest.

    `fall` is the head that is lost by running part full: from the start if it is positive, and else from the end.
    The lines are then drawn up from the other end, and follow the pipe from where they meet it.
    """
    if fall < 0:
        back = grade_line(pipe.reversed(), elevations[::-1], heads[::-1], -flow, velocity_head, -fall)
        return [at._replace(distance=pipe.length - at.distance) for at in back[::-1]]
    start, end = heads_inside(pipe, (heads[0] - fall, heads[1]), flow, velocity_head)
    line = pipe.centre_line(*elevations)
    surface = length_above(line, start, end) if fall else 0.0

    def energy(distance: float) -> float:
        return start + (end - start) * distance / pipe.length

    full = [Station(x, z, energy(x), energy(x) - velocity_head) for x, z in line if x > surface or not surface]
    if not surface:
        return full
    level = energy(surface) if full else line[-1][1]
    reach = [*(point for point in line if point[0] < surface), (surface, level)]
    return [*(Station(x, z, z, z, part_full=True) for x, z in reach), *full]

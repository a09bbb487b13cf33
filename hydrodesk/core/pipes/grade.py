"""The energy and hydraulic grade lines along one pipe."""

from typing import NamedTuple

from hydrodesk.model.pipe import Pipe


class Station(NamedTuple):
    distance: float
    elevation: float
    energy: float
    hydraulic: float


def heads_inside(pipe: Pipe, heads: tuple[float, float], flow: float, velocity_head: float) -> tuple[float, float]:
    """Total head just inside each end: after the entrance's loss, and before the exit's."""
    entering, leaving = -pipe.loss_at("inlet") * velocity_head, pipe.loss_at("outlet") * velocity_head
    return (heads[0] + entering, heads[1] + leaving) if flow >= 0 else (heads[0] + leaving, heads[1] + entering)


def grade_line(
    pipe: Pipe, elevations: tuple[float, float], heads: tuple[float, float], flow: float, velocity_head: float
) -> list[Station]:
    """The lines at each change of slope, which is where the pressure is least and greatest."""
    start, end = heads_inside(pipe, heads, flow, velocity_head)
    stations = []
    for distance, elevation in pipe.centre_line(*elevations):
        energy = start + (end - start) * distance / pipe.length
        stations.append(Station(distance, elevation, energy, energy - velocity_head))
    return stations

"""Where a route needs air valves: at crests, where a rise flattens or a fall steepens, and along long runs."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.air_pockets import least_relief, lets_air_out
from hydrodesk.core.network.routes import RoutePoint, survey_start
from hydrodesk.core.turns import turns
from hydrodesk.model.design import Design

LONGEST_RUN = 800.0
"""AWWA M51 gives a quarter to half a mile."""
_LEAST_CHANGE, _LEAST_BEND, _NEAREST = 0.02, 1.0, 200.0
"""Our own: a change of slope counts from 2 %, and from 1 m off the straight line, unless it is this near a valve or
an end."""


class Place(NamedTuple):
    distance: float
    reason: str


def _corners(distance: Floats, elevation: Floats, anchors: list[int], tolerance: float) -> list[int]:
    """The points that are left when all within a tolerance of a straight line are dropped (Douglas and Peucker)."""
    corners, spans = set(anchors), list(itertools.pairwise(anchors))
    while spans:
        first, last = spans.pop()
        if last - first > 1 and distance[last] > distance[first]:
            line = np.interp(distance[first:last], distance[[first, last]], elevation[[first, last]])
            off = np.abs(elevation[first:last] - line)
            if off.max() > tolerance and off.argmax():
                corners.add(corner := first + int(off.argmax()))
                spans += [(first, corner), (corner, last)]
    return sorted(corners)


def places_along(design: Design, points: list[RoutePoint]) -> list[Place]:
    """Of the new ones. Those that are there already, and surge tanks, count as placed."""
    distance, elevation = np.array([each[:2] for each in points], dtype=float).T
    relief = least_relief(points)
    found = turns(elevation.tolist(), relief)
    edges = [0, *(each.place for each in found), len(points) - 1]
    taken = [each.distance for each in points if lets_air_out(design, each)]
    places = []
    for before, turn, after in zip(edges, found, edges[2:], strict=False):
        top = [each for each in points[before : after + 1] if each.elevation >= elevation[turn.place] - relief]
        if turn.is_peak and not any(lets_air_out(design, each) for each in top):
            places.append(Place(float(distance[turn.place]), "Crest"))

    def near(at: float) -> bool:
        return any(
            abs(at - other) < _NEAREST for other in (0.0, distance[-1], *taken, *(each.distance for each in places))
        )

    corners = _corners(distance, elevation, edges, max(relief, _LEAST_BEND))
    slopes = np.diff(elevation[corners]) / np.maximum(np.diff(distance[corners]), 1e-3)
    for at in np.argsort(np.diff(slopes), kind="stable").tolist():  # the sharpest first
        before, after, where = slopes[at], slopes[at + 1], float(distance[corners[at + 1]])
        if before - after >= _LEAST_CHANGE and not near(where):
            places.append(Place(where, "Rise flattens" if before + after > 0 else "Fall steepens"))
    lows = [float(distance[each.place]) for each in found if not each.is_peak]
    stops = sorted(
        {0.0, survey_start(points).distance, float(distance[-1]), *taken, *lows, *(each.distance for each in places)}
    )
    for start, end in itertools.pairwise(stops):
        inside = np.linspace(start, end, math.ceil((end - start) / LONGEST_RUN - 1e-9) + 1)[1:-1]
        places += [Place(float(round(each)), "Long run") for each in inside.tolist()]
    return sorted(places)

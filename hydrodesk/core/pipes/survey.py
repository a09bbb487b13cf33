"""Distances along a surveyed route, and a dense track reduced to the points that matter."""

import itertools

import numpy as np

from hydrodesk.core.arrays import Floats, Indices

_EQUATORIAL_RADIUS, _ECCENTRICITY_SQUARED = 6378137.0, 6.69437999014e-3
"""Of the WGS 84 ellipsoid."""
MOST_POINTS = 500
_SPAN_OF_NOISE, _MOST_NOISE = 6, 2.5
"""In standard deviations, and in metres. More than that may be rough ground, whose crests are real."""
_TOLERANCES = (0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 50.0, 1e4)


def _summed(legs: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(legs)])


def along_grid(eastings: Floats, northings: Floats) -> Floats:
    """The distance in plan from the first point."""
    return _summed(np.hypot(np.diff(eastings), np.diff(northings)))


def along_globe(latitudes: Floats, longitudes: Floats) -> Floats:
    """The same from degrees, by the ellipsoid's radii of curvature at the middle of each leg:

    M = a (1 − e²) / w³ along the meridian, and N = a / w across it, where w² = 1 − e² sin² φ.

    On a leg of 55 km it is within 0.01 % of the geodesic.
    """
    middle = np.radians(latitudes[1:] + latitudes[:-1]) / 2
    w = np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(middle) ** 2)
    north = _EQUATORIAL_RADIUS * (1 - _ECCENTRICITY_SQUARED) / w**3 * np.radians(np.diff(latitudes))
    east = _EQUATORIAL_RADIUS / w * np.cos(middle) * np.radians((np.diff(longitudes) + 180) % 360 - 180)
    return _summed(np.hypot(north, east))


def along_slope(distances: Floats, levels: Floats) -> Floats:
    """Distances in plan as distances along the line itself."""
    return float(distances[0]) + along_grid(distances, levels)


def _turning_points(levels: list[float], tolerance: float) -> list[int]:
    """The crests and low points that the line leaves by more than the tolerance before it passes them again."""
    turns, highest, lowest, rising = [], 0, 0, None
    for place, level in enumerate(levels):
        highest = place if level > levels[highest] else highest
        lowest = place if level < levels[lowest] else lowest
        if rising is not False and levels[highest] - level > tolerance:
            turns.append(highest)
            rising, lowest = False, place
        elif rising is not True and level - levels[lowest] > tolerance:
            turns.append(lowest)
            rising, highest = True, place
    return [*turns, highest if rising else lowest]


def _within(distances: Floats, levels: Floats, tolerance: float) -> list[int] | None:
    """The points to keep, by Douglas and Peucker's method on heights; or None if they would be too many."""
    ends = (0, len(levels) - 1, int(levels.argmax()), int(levels.argmin()))
    kept = {*ends, *_turning_points(levels.tolist(), tolerance)}
    reaches = list(itertools.pairwise(sorted(kept)))
    while reaches and len(kept) <= MOST_POINTS:
        start, end = reaches.pop()
        chord = np.interp(distances[start:end], distances[[start, end]], levels[[start, end]])
        gaps = np.abs(levels[start:end] - chord)[1:]
        if gaps.max(initial=0) > tolerance:
            worst = start + 1 + int(gaps.argmax())
            kept.add(worst)
            reaches += [(start, worst), (worst, end)]
    return sorted(kept) if len(kept) <= MOST_POINTS else None


def _noise(levels: Floats) -> float:
    """The standard deviation of scatter from point to point. A second difference has √6 times as much, and the median
    of a normal variable's size is 0.6745 of its deviation."""
    return float(np.median(np.abs(np.diff(levels, 2))) / 0.6745 / np.sqrt(6))


def thinned(distances: Floats, levels: Floats, least: float | None = None) -> tuple[Indices, float]:
    """At most MOST_POINTS of the points, and the height within which the line through them passes all the others.
    Every crest and low point that stands out by more than that is kept as it is. Unless the `least` height is given,
    it is more than the line's noise spans, so that noise makes no crests."""
    if len(levels) > MOST_POINTS or (least and len(levels) > 2):
        of_noise = min(float(f"{_SPAN_OF_NOISE * _noise(levels):.2g}"), _MOST_NOISE)
        least = least or max(of_noise, _TOLERANCES[0])
        for tolerance in (least, *(each for each in _TOLERANCES if each > least)):
            if kept := _within(distances, levels, tolerance):
                return np.array(kept), tolerance
    return np.arange(len(levels)), 0.0

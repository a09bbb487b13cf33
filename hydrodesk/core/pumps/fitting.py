"""A curve through, or among, a maker's points."""

import bisect
import itertools
from collections.abc import Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.model.base import Point

_DENSE_ABOVE = 24
_FEWEST_TO_SMOOTH = 5
_MOST_KNOTS = 10
_RESAMPLED = 33


class Fit:
    """A shape-preserving cubic (Fritsch and Butland's PCHIP) through the points, or through a smoothing of them.

    It takes what `merged` gives, and needs two flows.
    """

    def __init__(self, flows: list[float], values: list[float], mode: str = "automatic") -> None:
        wanted = mode == "smooth" or (mode == "automatic" and _dense_or_noisy(values))
        self.smoothed = wanted and len(flows) >= _FEWEST_TO_SMOOTH
        if self.smoothed:
            flows, values = (each.tolist() for each in _smoothed(np.array(flows), np.array(values)))
        self.flows, self.values = flows, values
        self.first, self.last = self.flows[0], self.flows[-1]
        self._pieces = _pchip(self.flows, self.values)

    def piece(self, flow: float) -> int:
        return bisect.bisect_right(self.flows, flow, 1, len(self._pieces)) - 1

    def at(self, flow: float) -> tuple[float, float]:
        """Value and slope, for a flow from `first` to `last`."""
        piece = self.piece(flow)
        a, b, c, d = self._pieces[piece]
        x = flow - self.flows[piece]
        return ((a * x + b) * x + c) * x + d, (3 * a * x + 2 * b) * x + c


def _end_slope(width: float, next_width: float, chord: float, next_chord: float) -> float:
    slope = ((2 * width + next_width) * chord - width * next_chord) / (width + next_width)
    if slope * chord <= 0:
        return 0.0
    return 3 * chord if chord * next_chord <= 0 and abs(slope) > 3 * abs(chord) else slope


def _pchip(x: Sequence[float], y: Sequence[float]) -> list[tuple[float, float, float, float]]:
    """Each piece's coefficients, highest power first. The slope at a point is a weighted harmonic mean of the
    chords beside it, and zero where they differ in sign.

    SciPy has the same cubic, but takes longer to load than a project, and is slow for one flow at a time.
    """
    widths = [after - before for before, after in itertools.pairwise(x)]
    chords = [(after - before) / width for (before, after), width in zip(itertools.pairwise(y), widths, strict=True)]
    slopes = [chords[0], chords[0]]
    if len(chords) > 1:
        slopes = [_end_slope(widths[0], widths[1], chords[0], chords[1])]
        for (h0, h1), (c0, c1) in zip(itertools.pairwise(widths), itertools.pairwise(chords), strict=True):
            slopes.append(3 * (h0 + h1) / ((2 * h1 + h0) / c0 + (h1 + 2 * h0) / c1) if c0 * c1 > 0 else 0.0)
        slopes.append(_end_slope(widths[-1], widths[-2], chords[-1], chords[-2]))
    return [
        ((s0 + s1 - 2 * chord) / width**2, (3 * chord - 2 * s0 - s1) / width, s0, start)
        for start, width, chord, (s0, s1) in zip(y, widths, chords, itertools.pairwise(slopes), strict=False)
    ]


def merged(points: Sequence[Point]) -> tuple[list[float], list[float]]:
    """Rising flows and their values. Flows within a millionth of the range are one flow read twice."""
    flows = [flow for flow, _ in points]
    top = max(flows, default=1.0)
    if all(after - before > 2e-6 * top for before, after in itertools.pairwise(flows)):
        return flows, [value for _, value in points]
    groups = [list(group) for _, group in itertools.groupby(sorted(points), lambda point: round(point[0] / top, 6))]
    return [sum(x for x, _ in each) / len(each) for each in groups], [
        sum(y for _, y in each) / len(each) for each in groups
    ]


def _dense_or_noisy(values: Sequence[float]) -> bool:
    """A hump or a saddle turns once or twice; points that turn more often than that are scattered."""
    steps = [after > before for before, after in itertools.pairwise(values) if after != before]
    turns = sum(before != after for before, after in itertools.pairwise(steps))
    return len(values) > _DENSE_ABOVE or turns >= max(3, len(values) / 3)


def _smoothed(flows: Floats, values: Floats) -> tuple[Floats, Floats]:
    """A least-squares spline, resampled. Its number of knots minimises the Bayesian information criterion."""
    from scipy.interpolate import BSpline

    count = len(flows)
    grid = np.quantile(flows, np.linspace(0, 1, _RESAMPLED))  # as dense as the points, so gaps are bridged plainly
    least_error = (1e-4 * values.max()) ** 2
    best_score, best = np.inf, values
    for degree, inner in [(2, 0), *((3, inner) for inner in range(_MOST_KNOTS + 1))]:
        terms = degree + 1 + inner
        if terms > max(3, count // 2):
            break
        breaks = np.quantile(flows, np.linspace(0, 1, inner + 2))
        knots = np.r_[[breaks[0]] * degree, breaks, [breaks[-1]] * degree]
        basis = BSpline.design_matrix(flows, knots, degree).toarray()
        weights = np.linalg.lstsq(basis, values, rcond=None)[0]
        score = count * np.log(np.mean((basis @ weights - values) ** 2) + least_error) + terms * np.log(count)
        if score < best_score:
            best_score, best = score, BSpline(knots, weights, degree)(grid)
    return grid, np.maximum(best, 0.0)

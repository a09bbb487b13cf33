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

    Points may come in any order. Repeated flows are averaged. Two different flows are needed.
    """

    def __init__(self, points: Sequence[Point], mode: str = "automatic") -> None:
        from scipy.interpolate import PchipInterpolator  # loaded late: a design without pumps does not need it

        flows, values = _merged(points)
        wanted = mode == "smooth" or (mode == "automatic" and _dense_or_noisy(values))
        self.smoothed = wanted and len(flows) >= _FEWEST_TO_SMOOTH
        if self.smoothed:
            flows, values = _smoothed(flows, values)
        self.flows: list[float] = flows.tolist()
        self.values: list[float] = values.tolist()
        self.first, self.last = self.flows[0], self.flows[-1]
        # Plain floats: the solver asks for one flow at a time, where SciPy's call costs twenty times the arithmetic.
        self._pieces: list[list[float]] = PchipInterpolator(flows, values).c.T.tolist()

    def piece(self, flow: float) -> int:
        return min(max(bisect.bisect_right(self.flows, flow) - 1, 0), len(self._pieces) - 1)

    def at(self, flow: float) -> tuple[float, float]:
        """Value and slope, for a flow from `first` to `last`."""
        piece = self.piece(flow)
        a, b, c, d = self._pieces[piece]
        x = flow - self.flows[piece]
        return ((a * x + b) * x + c) * x + d, (3 * a * x + 2 * b) * x + c


def distinct_flows(points: Sequence[Point]) -> int:
    return len(_merged(points)[0]) if points else 0


def _merged(points: Sequence[Point]) -> tuple[Floats, Floats]:
    flows, values = np.array(points, dtype=float).T
    # Flows within a millionth of the range are one flow read twice.
    _, group, counts = np.unique(np.round(flows / flows.max(), 6), return_inverse=True, return_counts=True)
    return np.bincount(group, flows) / counts, np.bincount(group, values) / counts


def _dense_or_noisy(values: Floats) -> bool:
    """A hump or a saddle turns once or twice; points that turn more often than that are scattered."""
    steps = [step for step in np.sign(np.diff(values)) if step]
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

"""Efficiency as a surface over unit speed and unit flow. Both are taken per unit of their rated values, so the speed
`x` is 1/√h at the grid's speed, and the flow `y` is q/√h, which is the opening."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydrodesk.core.arrays import Floats, Mask
from hydrodesk.core.turbines.efficiency import PartLoad
from hydrodesk.core.turbines.families import Range
from hydrodesk.core.turbines.unit import BEST_BUCKET_RATIO, Unit
from hydrodesk.model.turbine import TurbineHill

_GRID = 81
_CELLS = 24
_EDGE = 0.005
"""How far outside its points, as a share of their range, a hill still counts as measured."""


class Surface:
    x_range: Range
    y_range: Range
    estimated: bool

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """NaN where the surface does not reach."""
        raise NotImplementedError


@dataclass(frozen=True)
class Modelled(Surface):
    """The part-load curve, times a parabola in speed that reaches zero at runaway. The ridge leans as measured hills
    do: the faster the runner, the more its best flow rises with speed."""

    part_load: PartLoad
    rated_efficiency: float
    best_speed: float
    reach: float
    lean: float
    x_range: Range = (0.7, 1.45)
    y_range: Range = (0.0, 1.1)
    estimated: bool = True

    @classmethod
    def of(cls, unit: Unit) -> "Modelled":
        best = BEST_BUCKET_RATIO / unit.runner.speed_ratio if unit.family == "pelton" else 1.0
        reach = max(unit.runaway_speed_rpm / unit.speed_rpm - best, 1.2 * abs(1 - best))
        lean = {"pelton": 0.0, "francis": min(unit.specific_speed_qe, 0.35)}.get(unit.family, 0.5)
        return cls(unit.part_load, unit.efficiency, best, reach / (1.6 if unit.family == "propeller" else 1), lean)

    def _shape(self, x: Floats, y: Floats) -> Floats:
        return self.part_load(y / (1 + self.lean * (x - 1))) * np.maximum(
            1 - ((x - self.best_speed) / self.reach) ** 2, 0
        )

    @functools.cached_property
    def _peak(self) -> float:
        return self.rated_efficiency / float(self._shape(np.array(1.0), np.array(1.0)))

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        inside = (x >= self.x_range[0]) & (x <= self.x_range[1]) & (y >= 0) & (y <= self.y_range[1] + 1e-9)
        # A stated efficiency may be so high that the peak would pass what any turbine has.
        highest = max(self.rated_efficiency, 0.965)
        return np.where(
            inside,
            np.minimum(self._peak * self._shape(np.where(inside, x, 1), np.where(inside, y, 1)), highest),
            np.nan,
        )


class Fitted:
    """A thin-plate spline among a maker's points, tabulated, and cut off at their convex hull.

    Its axes are n11 and Q11, or for a prototype 1/√H and Q/√H. Dense contours are thinned first.
    """

    def __init__(self, hill: TurbineHill) -> None:
        from scipy.interpolate import RBFInterpolator
        from scipy.spatial import ConvexHull

        first, second, efficiency = np.array(hill.points).T
        self.points = np.column_stack([first, second] if hill.axes == "unit" else [first**-0.5, second * first**-0.5])
        self.low, self.high = self.points.min(axis=0), self.points.max(axis=0)
        scaled = (self.points - self.low) / (self.high - self.low)
        self._edges = ConvexHull(scaled, qhull_options="QJ").equations
        cells = np.column_stack([np.floor(scaled * _CELLS), np.round(efficiency * 200)])
        kept = np.unique(cells, axis=0, return_index=True)[1]
        kept = np.union1d(kept[:: max(len(kept) // 900, 1)], [np.argmax(efficiency)])
        spline = RBFInterpolator(scaled[kept], efficiency[kept], smoothing=1e-4)
        grid = np.stack(np.meshgrid(*[np.linspace(0, 1, _GRID)] * 2, indexing="ij"), axis=-1).reshape(-1, 2)
        self.best_efficiency = float(efficiency.max())
        self._table = np.clip(spline(grid), 0, min(self.best_efficiency + 0.005, 1)).reshape(_GRID, _GRID)
        self.best = self.points[efficiency == self.best_efficiency].mean(axis=0)
        self.misfit = float(np.abs(self.at(*self.points.T) - efficiency).max())

    def _inside(self, u: Floats, v: Floats) -> Mask:
        inside = np.isfinite(u + v)
        for a, b, c in self._edges:
            inside &= a * u + b * v + c <= _EDGE
        return inside

    def at(self, first: ArrayLike, second: ArrayLike) -> Floats:
        u, v = np.broadcast_arrays(
            *(
                (np.asarray(each) - low) / (high - low)
                for each, low, high in zip((first, second), self.low, self.high, strict=True)
            )
        )
        inside = self._inside(u, v)
        u, v = (np.clip(np.where(inside, each, 0), 0, 1 - 1e-12) * (_GRID - 1) for each in (u, v))
        i, j, table = u.astype(int), v.astype(int), self._table
        u, v = u - i, v - j
        value = (1 - u) * ((1 - v) * table[i, j] + v * table[i, j + 1]) + u * (
            (1 - v) * table[i + 1, j] + v * table[i + 1, j + 1]
        )
        return np.where(inside, value, np.nan)

    @functools.cached_property
    def natural_rating(self) -> tuple[float, float]:
        """Where a unit of this hill would be rated: near its best speed but clear of the edges, at its most flow."""
        span = self.high - self.low
        speed = float(np.clip(self.best[0], self.low[0] + 0.25 * span[0], self.high[0] - 0.25 * span[0]))
        flows = np.linspace(self.low[1], self.high[1], 200)
        return speed, float(flows[np.isfinite(self.at(speed, flows))].max(initial=flows[1]) - 0.015 * span[1])


@functools.lru_cache(maxsize=16)
def fitted(hill: TurbineHill) -> Fitted:
    return Fitted(hill)


@dataclass(frozen=True)
class Measured(Surface):
    fit: Fitted
    rated: tuple[float, float]
    """The rated point, on the fit's axes."""
    step_up: float = 0.0
    estimated: bool = False

    @property
    def x_range(self) -> Range:  # type: ignore[override]
        return self.fit.low[0] / self.rated[0], self.fit.high[0] / self.rated[0]

    @property
    def y_range(self) -> Range:  # type: ignore[override]
        return self.fit.low[1] / self.rated[1], self.fit.high[1] / self.rated[1]

    def at(self, x: ArrayLike, y: ArrayLike) -> Floats:
        return np.clip(self.fit.at(np.multiply(x, self.rated[0]), np.multiply(y, self.rated[1])) + self.step_up, 0, 1)

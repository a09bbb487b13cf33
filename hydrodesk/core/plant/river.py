"""A river's flows as arrays, and what is missing from its record."""

import calendar
import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrodesk.core.arrays import Floats
from hydrodesk.core.findings import Finding, finding
from hydrodesk.model import quantities as q
from hydrodesk.model.plant import River

MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_SLICES = 4000
_UNEVEN = 0.7


@dataclass(frozen=True)
class Flows:
    """Flows that each stand for an equal time: the days that have a value, or slices of a duration curve."""

    values: Floats
    days: Any
    """The date of each, or None for a duration curve."""
    missing: int
    findings: tuple[Finding, ...]

    def exceeded(self, share: float) -> float:
        return float(np.quantile(self.values, 1 - share))

    @functools.cached_property
    def weights(self) -> Floats:
        """Each flow's share of a mean year. Each month counts for its own length, however many days it lacks."""
        if self.days is None or not (seen := np.bincount(self.months, minlength=12)).all():
            return np.full(len(self.values), 1 / len(self.values))
        return np.asarray((MONTH_DAYS / seen / sum(MONTH_DAYS))[self.months])

    def in_the_year(self, values: Floats, shares: ArrayLike) -> Floats:
        """What stands for each flow in `values` stays under these for those shares of a mean year."""
        return np.asarray(np.quantile(values, np.asarray(shares), weights=self.weights, method="inverted_cdf"))

    def through_the_day(self, shape: Sequence[float]) -> "Flows":
        if not shape or self.days is None:
            return self
        return Flows(np.outer(self.values, shape).ravel(), self.days.repeat(len(shape)), self.missing, self.findings)

    @property
    def months(self) -> Any:
        return self.days.astype("datetime64[M]").astype(int) % 12

    @property
    def are_monthly_means(self) -> bool:
        """Whether the flow changes, but in over a quarter of the months with water not from one day to the next."""
        if self.days is None or len(self.values) <= 56 or not np.ptp(self.values):
            return False
        firsts = np.flatnonzero(np.diff(self.days.astype("datetime64[M]").astype(int), prepend=-(10**6)))
        lowest, highest = np.minimum.reduceat(self.values, firsts), np.maximum.reduceat(self.values, firsts)
        level = (lowest == highest) & (np.diff(firsts, append=len(self.values)) > 27)
        return bool(level[highest > 0].mean() > 0.25)

    @property
    def years(self) -> Any:
        return self.days.astype("datetime64[Y]").astype(int) + 1970


def _sliced(river: River) -> Flows:
    shares, flows = np.array(river.duration_curve).T
    found = []
    if shares[0] > 0.1 or shares[-1] < 0.9:
        text = "The duration curve runs only from {first} to {last} of the time. Its ends are held level beyond that."
        found.append(
            finding("record_short", "warning", None, text, first=q.FRACTION(shares[0]), last=q.FRACTION(shares[-1]))
        )
    return Flows(np.interp((np.arange(_SLICES) + 0.5) / _SLICES, shares, flows), None, 0, tuple(found))


@functools.lru_cache(maxsize=8)
def flows_of(river: River) -> Flows:
    if not river.daily_flows:
        return _sliced(river)
    daily = np.array(river.daily_flows, dtype=float)
    known = np.flatnonzero(np.isfinite(daily))
    flows = Flows(daily[known], np.datetime64(river.first_day, "D") + known, len(daily) - len(known), ())
    found = []
    if flows.missing:
        text = "{missing} of the record's {total} days have no flow. They are left out, not taken as zero."
        severity: Any = "warning" if flows.missing > 0.1 * len(daily) else "note"
        found.append(
            finding("missing_days", severity, None, text, missing=f"{flows.missing:,}", total=f"{len(daily):,}")
        )
    seen = np.bincount(flows.months, minlength=12)
    if seen.min() < _UNEVEN * seen.max():
        text = "The record covers the seasons unevenly: {month} rests on {days} days. " + (
            "Each month counts for its own length." if seen.all() else "So its mean is not a year's. Use whole years."
        )
        month = calendar.month_name[int(np.argmin(seen)) + 1]
        found.append(finding("record_short", "warning", None, text, month=month, days=f"{seen.min():,}"))
    if flows.are_monthly_means:
        text = (
            "The record holds monthly means, which flatter the energy and the firm power: they hide the floods that "
            "spill and the days that are too dry to run. Use daily flows before deciding."
        )
        found.append(finding("monthly_means", "warning", None, text))
    if river.day_shape:
        text = "The flow swings within the day, from {low} to {high} of its mean. Every day is given that swing."
        low, high = q.FRACTION(min(river.day_shape)), q.FRACTION(max(river.day_shape))
        found.append(finding("days_averaged", "warning", None, text, low=low, high=high))
    return Flows(flows.values, flows.days, flows.missing, tuple(found))

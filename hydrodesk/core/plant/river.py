"""A river's flows as arrays, and what is missing from its record."""

import functools
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.findings import Finding, finding
from hydrodesk.model import quantities as q
from hydrodesk.model.plant import River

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

    @property
    def months(self) -> Any:
        return self.days.astype("datetime64[M]").astype(int) % 12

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
        text = "The record's {days} days cover the seasons unevenly, so its mean may not be a year's. Use whole years."
        found.append(finding("record_short", "warning", None, text, days=f"{len(known):,}"))
    return Flows(flows.values, flows.days, flows.missing, tuple(found))

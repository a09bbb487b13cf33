"""Efficiency against flow, by the curves of RETScreen (CANMET, 2004: Small Hydro, appendix A).

Two things differ from the source. It takes nq = n √Q / H^0.75 from the head alone, and we give it the unit's own, so
that the choice of speed shows. And its Pelton diameter is unphysical, so it gets the real pitch diameter.
"""

from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.model.turbine import Family

_MAKER = -0.0305 + 0.005 * 4.5
_NQ_RANGES = {"francis": (15.0, 120.0), "kaplan": (60.0, 520.0)}


def _within_range(family: Family, nq: float) -> float:
    low, high = _NQ_RANGES["francis" if family == "francis" else "kaplan"]
    return min(max(nq, low), high)


def pelton_peak(pitch_diameter: float) -> float:
    return float(0.864 * min(pitch_diameter, 6.5) ** 0.04)


def reaction_peak(family: Family, nq: float, flow: float) -> float:
    """A base value, less a penalty for the specific speed, plus a gain with the size of the throat."""
    throat = 0.46 * flow**0.473
    throat = min(max(throat if throat < 1.8 else max(0.41 * flow**0.473, 1.8), 0.03), 12.0)
    base, centre, width, share = (0.919, 56, 256, 0.081) if family == "francis" else (0.905, 170, 700, 0.095)
    penalty = ((_within_range(family, nq) - centre) / width) ** 2
    return float(base - penalty + (share + penalty) * (1 - 0.789 / throat**0.2) + _MAKER)


@dataclass(frozen=True)
class PartLoad:
    family: Family
    nq: float
    jets: int = 1

    @property
    def best_share(self) -> float:
        """The flow of peak efficiency, over the full flow."""
        if self.family == "francis":
            return float(0.65 * _within_range("francis", self.nq) ** 0.05)
        return {"pelton": 0.662 + 0.001 * self.jets, "propeller": 1.0}.get(self.family, 0.75)

    def __call__(self, share: Floats | float) -> Floats:
        """Efficiency over its peak, at a share of the full flow."""
        best, nq, share = self.best_share, _within_range("francis", self.nq), np.asarray(share, dtype=float)
        off = np.abs(best - share) / best
        if self.family == "francis":
            beyond = 0.0072 * nq**0.4 * ((share - best) / (1 - best)) ** 2
            loss = np.where(share < best, 1.25 * off ** (3.94 - 0.0195 * nq), beyond)
        elif self.family == "pelton":
            loss = (1.31 + 0.025 * self.jets) * off ** (5.6 + 0.4 * self.jets)
        else:
            loss = 1.25 * off**1.13 if self.family == "propeller" else 3.5 * off**6
        return np.asarray(np.maximum(1 - loss, 0.0))

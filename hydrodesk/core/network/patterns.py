"""Values that follow patterns through time."""

import math
from collections.abc import Sequence

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.model.design import Design


def factor_at(design: Design, pattern: str | None, time: float) -> float:
    if pattern is None:
        return 1.0
    factors = design.pattern(pattern).factors
    return factors[period_at(design, time) % len(factors)]


def period_at(design: Design, time: float) -> int:
    return math.floor((time + design.operation.pattern_start) / design.operation.pattern_step + 1e-9)


class Patterned:
    """Base values, each at a place and with a pattern. Those at one place add up."""

    def __init__(self, design: Design, size: int, entries: Sequence[tuple[int, float, str | None]]) -> None:
        self._design, self._size = design, size
        places, bases, patterns = zip(*entries, strict=True) if entries else ((), (), ())
        self._numbers = {name: number for number, name in enumerate(dict.fromkeys(patterns))}
        self.places, self._bases = np.array(places, dtype=np.intp), np.array(bases, dtype=float)
        self._which = np.array([self._numbers[each] for each in patterns], dtype=np.intp)

    def at(self, time: float) -> Floats:
        factors = np.array([factor_at(self._design, name, time) for name in self._numbers])
        return np.bincount(self.places, self._bases * factors[self._which], self._size).astype(float)

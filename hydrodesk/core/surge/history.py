"""What a run records as it goes. Its size is bounded, whatever the number of points and steps."""

import math
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats

_MOST_SAMPLES, _FEWEST_SAMPLES, _MOST_VALUES = 5000, 100, 4_000_000


class Recorded(NamedTuple):
    """A row for each time."""

    time: Floats
    nodes: Floats
    """Head and cavity, by turns."""
    flows: Floats
    devices: Floats
    """`value` and `other`, by turns."""
    cavities: Floats
    """Of each pipe that has points."""
    probes: Floats
    """Head and flow, by turns."""


class History:
    """Every `stride`th step is recorded. A run that outgrows the rows drops every second one, and doubles that."""

    def __init__(self, first_row: Floats, step: float, duration: float) -> None:
        self._step, self.steps = step, 0
        samples = min(max(_MOST_VALUES // len(first_row), _FEWEST_SAMPLES), _MOST_SAMPLES)
        self.stride = math.ceil(math.ceil(duration / step - 1e-9) / samples)
        self.store = np.empty((samples + 1, len(first_row)))
        self.store[0] = first_row

    def make_room(self, until: float) -> int:
        """The step at which a run that goes on to this time ends."""
        wanted = math.ceil(until / self._step - 1e-9)
        while math.ceil(wanted / self.stride) >= len(self.store):
            kept = self.rows[::2].copy()
            self.store[: len(kept)], self.stride = kept, 2 * self.stride
        return math.ceil(wanted / self.stride) * self.stride

    @property
    def rows(self) -> Floats:
        return self.store[: self.steps // self.stride + 1]

    @property
    def time(self) -> Floats:
        return np.arange(len(self.rows), dtype=np.float64) * (self.stride * self._step)

"""The water in the tanks."""

import math

import numpy as np

from hydrodesk.core.arrays import Floats, Indices
from hydrodesk.core.network.packed import BRIM, Network
from hydrodesk.core.network.patterns import Patterned
from hydrodesk.model.nodes import Tank


class Storage:
    """Arrays run over the network's tanks. Volumes count from where a tank is empty."""

    def __init__(self, network: Network) -> None:
        tanks = network.tanks
        rows = [(tank.level, tank.low_level, tank.high_level, tank.area) for tank in tanks]
        self.levels, self._low, high, self._areas = np.array(rows, dtype=float).reshape(-1, 4).T.copy()
        self._tables = {number: self._table(tank) for number, tank in enumerate(tanks) if tank.volumes}
        self.volumes, self.full = (
            np.array([self.volume(*each) for each in enumerate(levels)]) for levels in (self.levels, high)
        )
        self.inflows = Patterned(network.design, len(tanks), [(n, t.inflow, t.pattern) for n, t in enumerate(tanks)])
        self._near_full = self.full - np.array([self.volume(*each) for each in enumerate(high - BRIM)])

    @staticmethod
    def _table(tank: Tank) -> tuple[Floats, Floats]:
        """Levels and volumes. Its first and last areas go on beyond it."""
        depths, volumes = np.array(tank.volumes).T
        areas = np.diff(volumes) / np.diff(depths)
        levels = tank.elevation + np.r_[depths[0] - 1e4, depths, depths[-1] + 1e4]
        volumes = np.r_[volumes[0] - 1e4 * areas[0], volumes, volumes[-1] + 1e4 * areas[-1]]
        return levels, volumes - np.interp(tank.low_level, levels, volumes)

    def volume(self, tank: int, level: float) -> float:
        if tank in self._tables:
            return float(np.interp(level, *self._tables[tank]))
        return float((level - self._low[tank]) * self._areas[tank])

    def time_to_limit(self, rates: Floats) -> float:
        room = np.where(rates > 0, self.full - self.volumes, self.volumes)
        moving = (room > 1e-6 * self._near_full) & (rates != 0)
        return float((room[moving] / np.abs(rates[moving])).min(initial=math.inf))

    def time_to(self, tanks: Indices, levels: Floats, rates: Floats) -> float:
        """Until the first of these tanks reaches its level."""
        wanted = (levels - self._low[tanks]) * self._areas[tanks]
        for number in np.flatnonzero(np.isin(tanks, list(self._tables))).tolist() if self._tables else ():
            wanted[number] = self.volume(int(tanks[number]), levels[number])
        gaps, rates = wanted - self.volumes[tanks], rates[tanks]
        nearing = gaps * rates > 0
        return float((gaps[nearing] / rates[nearing]).min(initial=math.inf))

    def advance(self, rates: Floats, step: float) -> Floats:
        """Gives the volumes that spill."""
        volumes = self.volumes + rates * step
        self.volumes = np.clip(volumes, 0.0, self.full)
        self.levels = self._low + self.volumes / self._areas
        for number, (levels, held) in self._tables.items():
            self.levels[number] = np.interp(self.volumes[number], held, levels)
        return np.where(volumes > self.full + 1e-6 * self._near_full, volumes - self.full, 0.0)

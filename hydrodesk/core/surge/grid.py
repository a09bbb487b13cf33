"""The run's first length and time step, and how each pipe is divided."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Indices
from hydrodesk.core.pipes import friction
from hydrodesk.core.surge.resistance import resistance_of
from hydrodesk.core.surge.start import Start
from hydrodesk.errors import InputError
from hydrodesk.model.devices import AirVessel, SurgeTank
from hydrodesk.model.surge import LoadStep, Movement

MOST_POINTS, MOST_STEPS, MOST_WORK = 10_000_000, 200_000_000, 1e12
_REACHES, _MOST_REACHES = 25, 500
"""Of the longest pipe, in the first run."""
_STEPS_A_STROKE, _STEPS_A_ROTOR = 12, 50
_SMALL_MOVE = 0.05
_USUAL_POINTS, _USUAL_STEPS = 25_000, 250_000
_MOST_ADJUSTED = 0.1
_MOST_DAMPING = 0.1
"""A reach's friction over its impedance. Near 1, the scheme would be unstable."""


@dataclass(frozen=True)
class Grid:
    step: float
    reaches: Indices
    """0 for a pipe that is lumped."""


def _stroke_times(event: Movement) -> Iterator[float]:
    """The time that each leg of a stroke takes. One that moves only a little counts as if it went on at its rate."""
    whole = max(event.values) - min(event.values)
    for (start, before), (end, after) in itertools.pairwise(zip(event.times, event.values, strict=True)):
        if after != before:
            yield (end - start) * max(1.0, _SMALL_MOVE * whole / abs(after - before))


class Scales:
    """The times that a design and its case bring. `rotors` are the time constants of the machines that come off the
    grid."""

    def __init__(self, start: Start, rotors: list[float], duration: float | None = None) -> None:
        self.start, self._rotors, self.resistance = start, rotors, resistance_of(start)
        lengths = np.array([pipe.length for pipe in start.pipes])
        areas = np.array([friction.area(pipe.diameter) for pipe in start.pipes])
        self.travel = lengths / start.wave_speeds
        self.round_trip = 2 * float(np.sort(self.travel)[-30:].sum())
        self.events_end = max((each.span[1] for each in start.case.events), default=0.0)
        fastest = np.maximum(np.abs(self.resistance.steady_flow), 2 * areas)
        square, linear = np.reshape([self.resistance.at(*each) for each in enumerate(fastest.tolist())], (-1, 2)).T
        self._damping = (square * fastest + linear) * start.conditions.gravity * areas / lengths
        self.duration = duration or start.case.duration or self._first_duration()

    def _first_duration(self) -> float:
        """The events, then five round trips of a wave, and a swing and a quarter of the slowest tank or vessel."""
        start = self.start
        inertias = sorted((pipe.length / friction.area(pipe.diameter) for pipe in start.pipes), reverse=True)
        surfaces = [0.0]
        for node, head in zip(start.design.nodes, start.head.tolist(), strict=False):
            if isinstance(node, SurgeTank):
                surfaces.append(min(1.1 * max(area for _, area in node.surface_areas), 3 * node.surface_areas[0][1]))
            elif isinstance(node, AirVessel):
                surfaces.append(1.5 * node.gas_volume / (node.polytropic_exponent * max(head - node.elevation + 10, 1)))
        swing = 2 * math.pi * math.sqrt(sum(inertias[:10]) / start.conditions.gravity * max(surfaces))
        governed = any(isinstance(each, LoadStep) for each in start.case.events)
        waves = 5 * self.round_trip + min(10 * max(self._rotors, default=0.0), 300)
        return float(f"{self.events_end + max(waves, 1.25 * swing, 60.0 if governed else 1.0):.2g}")

    def first_step(self) -> float:
        """For the longest pipe, the quickest leg of any stroke and the lightest rotor. A short pipe has no say yet.
        This is the coarsest that is run: `refining` at least halves it."""
        travel, duration = self.travel, self.duration
        moves = [event for event in self.start.case.events if isinstance(event, Movement)]
        needs = [time / _STEPS_A_STROKE for event in moves for time in _stroke_times(event)]
        needs += [each / _STEPS_A_ROTOR for each in self._rotors]
        if not len(travel):
            return min(duration / 1000, max(min(needs, default=duration), duration / _USUAL_STEPS))
        longest = float(travel.max())
        needs.append(_MOST_DAMPING / max(float(self._damping[travel > 0.1 * longest].max()), 1e-30))
        wanted = min(longest / _REACHES, max(min(needs), longest / _MOST_REACHES))
        wanted = max(wanted, float(travel.sum()) / _USUAL_POINTS, min(duration / _USUAL_STEPS, longest / 4))
        return min(self.fitted(wanted), duration / 20)

    def _divided(self, step: float) -> Indices:
        reaches = np.rint(self.travel / step)
        unfit = np.abs(self.travel / step - reaches) > _MOST_ADJUSTED * reaches
        unfit |= self._damping * step > 5 * _MOST_DAMPING
        return np.where(unfit, 0, np.minimum(reaches, 2**62)).astype(np.intp)

    def fitted(self, wanted: float, needing_points: list[int] | None = None) -> float:
        """The step, a little under one that is wanted, which changes the wave speeds least."""
        travel = self.travel
        if not len(travel):
            return wanted

        def misfit(step: float) -> float:
            reaches = self._divided(step)
            change = np.abs(travel / step / np.maximum(reaches, 1) - 1) * (reaches > 0)
            lost = 0.0
            if needing_points:
                lost = float((reaches[needing_points] == 0).mean())
            mean = (change @ travel + 0.3 * travel[reaches == 0].sum()) / travel.sum()
            return float(mean + 0.1 * change.max() + lost + 0.02 * wanted / step)

        longest = float(travel.max())
        fewest = max(math.ceil(longest / wanted - 1e-9), 1)
        counts: list[int] = np.unique(np.linspace(fewest, 2 * fewest, 80).astype(int)).tolist()
        return min((longest / count for count in counts), key=misfit)

    def grid(self, step: float) -> Grid:
        """Raises InputError for a run too large."""
        pipes, duration = self.start.pipes, self.duration
        if step > duration:
            raise InputError(f"The time step of {step:g} s is longer than the duration of {duration:g} s.")
        reaches, steps = self._divided(step), math.ceil(duration / step - 1e-9)
        points = float(reaches.sum(dtype=float)) + len(pipes)
        if points > MOST_POINTS:
            most = int(np.argmax(reaches))
            raise InputError(
                f"With a time step of {step:g} s, “{pipes[most].id}” alone has {reaches[most]:,} points, and memory "
                f"allows {MOST_POINTS:,} in all. Lengthen the time step, or leave it automatic."
            )
        if steps > MOST_STEPS or steps * points > MOST_WORK:
            raise InputError(
                f"A duration of {duration:g} s at a time step of {step:g} s is {steps:,} steps of {points:,.0f} "
                "points, which would take hours. Shorten the duration, or lengthen the time step."
            )
        return Grid(step, reaches)

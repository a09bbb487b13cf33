"""The run's length and time step, and how each pipe is divided."""

import math
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.arrays import Floats, Indices
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.pipes import friction
from hydrodesk.core.surge.start import Start
from hydrodesk.errors import InputError
from hydrodesk.model.devices import AirVessel, SurgeTank
from hydrodesk.model.surge import LoadStep, Movement

MOST_POINTS, MOST_STEPS, MOST_WORK = 10_000_000, 200_000_000, 1e12
_ORDINARY_VELOCITY = 0.5
_REACHES = 50
"""Of the longest pipe, at the least."""
_USUAL_POINTS, _USUAL_STEPS = 50_000, 500_000
_MOST_ADJUSTED = 0.1
_MOST_DAMPING = 0.1
"""A reach's friction over its impedance. Near 1, the scheme would be unstable."""


@dataclass(frozen=True)
class Friction:
    """Each pipe loses (square |Q| + linear) Q + offset. That is exact at its steady flow."""

    square: Floats
    linear: Floats
    offset: Floats
    reynolds: Floats


@dataclass(frozen=True)
class Grid:
    step: float
    steps: int
    reaches: Indices
    """0 for a pipe that is lumped."""
    friction: Friction


def frozen_friction(start: Start) -> Friction:
    """The factor is that of the steady flow, or in a slow pipe that of an ordinary velocity. Laminar loss is linear."""
    network, pipes = start.network, start.pipes
    if not pipes:
        return Friction(*[np.zeros(0)] * 4)
    at, bores = [network.link_index[pipe.id] for pipe in pipes], np.array([pipe.diameter for pipe in pipes])
    flow, drop = start.flow[at], start.head[network.start[at]] - start.head[network.end[at]]
    usual = np.maximum(np.abs(flow), _ORDINARY_VELOCITY * friction.area(bores))
    loss, gradient = PipeLaw(pipes, start.design, start.conditions).loss(usual)
    reynolds = usual / friction.area(bores) * bores / start.conditions.kinematic_viscosity
    linear = np.where(reynolds < friction.LAMINAR_BELOW, np.maximum(2 * loss / usual - gradient, 0), 0.0)
    square = np.maximum(loss - linear * usual, 0) / usual**2
    return Friction(square, linear, drop - (square * np.abs(flow) + linear) * flow, reynolds)


def automatic_duration(start: Start, travel: Floats, rotors: list[float]) -> float:
    """The events, then five round trips of a wave, and a swing and a quarter of the slowest tank or vessel."""
    design, gravity = start.design, start.conditions.gravity
    inertias = sorted((pipe.length / (gravity * friction.area(pipe.diameter)) for pipe in start.pipes), reverse=True)
    surfaces = [0.0]
    for node, head in zip(design.nodes, start.head.tolist(), strict=False):
        if isinstance(node, SurgeTank):
            surfaces.append(min(1.1 * max(area for _, area in node.surface_areas), 3 * node.surface_areas[0][1]))
        elif isinstance(node, AirVessel):
            surfaces.append(1.5 * node.gas_volume / (node.polytropic_exponent * max(head - node.elevation + 10, 1)))
    swing = 2 * math.pi * math.sqrt(sum(inertias[:10]) * max(surfaces))
    governed = any(isinstance(each, LoadStep) for each in start.case.events)
    after = max(
        10 * float(np.sort(travel)[-30:].sum()) + min(10 * max(rotors, default=0.0), 300),
        1.25 * swing,
        60.0 * governed,
        1.0,
    )
    return float(f"{max((each.span[1] for each in start.case.events), default=0.0) + after:.2g}")


def _divided(travel: Floats, damping: Floats, step: float) -> Indices:
    reaches = np.rint(travel / step)
    unfit = (np.abs(travel / step - reaches) > _MOST_ADJUSTED * reaches) | (damping * step > 5 * _MOST_DAMPING)
    return np.where(unfit, 0, np.minimum(reaches, 2**62)).astype(np.intp)


def _automatic_step(start: Start, travel: Floats, damping: Floats, rotors: list[float], duration: float) -> float:
    """Fine enough for the longest pipe, the quickest movement and the lightest rotor; then the step near that which
    changes the wave speeds least. A short pipe has no say."""
    moves = [event for event in start.case.events if isinstance(event, Movement)]
    strokes = [each.times[-1] - each.times[0] for each in moves]
    if not len(travel):
        return min(
            duration / 2000, *(max(each / 50, duration / _USUAL_STEPS) for each in (*strokes, *rotors, duration))
        )
    longest = float(travel.max())
    needs = [*(each / 25 for each in strokes), *(each / 100 for each in rotors)]
    needs.append(_MOST_DAMPING / max(float(damping[travel > 0.1 * longest].max()), 1e-30))
    wanted = min(longest / _REACHES, max(min(needs), longest / 1000))
    wanted = max(wanted, float(travel.sum()) / _USUAL_POINTS, min(duration / _USUAL_STEPS, longest / 4))

    def misfit(step: float) -> float:
        reaches = _divided(travel, damping, step)
        change = np.abs(travel / step / np.maximum(reaches, 1) - 1) * (reaches > 0)
        lumped = travel[reaches == 0].sum()
        return float(((change @ travel + 0.3 * lumped) / travel.sum() + 0.1 * change.max()) + 0.002 * wanted / step)

    fewest = max(math.ceil(longest / wanted - 1e-9), 1)
    counts: list[int] = np.unique(np.linspace(fewest, 2 * fewest, 60).astype(int)).tolist()
    return min((longest / count for count in counts), key=misfit)


def lay_grid(start: Start, rotors: list[float]) -> Grid:
    """`rotors` are the time constants of the machines that come off the grid. Raises InputError for a run too large."""
    case, losses, pipes = start.case, frozen_friction(start), start.pipes
    lengths, areas = (
        np.array([pipe.length for pipe in pipes]),
        np.array([friction.area(pipe.diameter) for pipe in pipes]),
    )
    travel = lengths / start.wave_speeds
    fastest = np.maximum(np.abs(start.flow[[start.network.link_index[pipe.id] for pipe in pipes]]), 2 * areas)
    damping = (losses.square * fastest + losses.linear) * start.conditions.gravity * areas / lengths
    duration = case.duration or automatic_duration(start, travel, rotors)
    step = case.time_step or min(_automatic_step(start, travel, damping, rotors, duration), duration / 20)
    if step > duration:
        raise InputError(f"The time step of {step:g} s is longer than the duration of {duration:g} s.")
    reaches, steps = _divided(travel, damping, step), math.ceil(duration / step - 1e-9)
    points = float(reaches.sum(dtype=float)) + len(pipes)
    if points > MOST_POINTS:
        most = int(np.argmax(reaches))
        raise InputError(
            f"With a time step of {step:g} s, “{pipes[most].id}” alone has {reaches[most]:,} points, and memory allows "
            f"{MOST_POINTS:,} in all. Lengthen the time step, or leave it automatic."
        )
    if steps > MOST_STEPS or steps * points > MOST_WORK:
        raise InputError(
            f"A duration of {duration:g} s at a time step of {step:g} s is {steps:,} steps of {points:,.0f} "
            "points, which "
            "would take hours. Shorten the duration, or lengthen the time step."
        )
    return Grid(step, steps, reaches, losses)

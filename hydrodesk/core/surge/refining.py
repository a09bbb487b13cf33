"""The automatic time step: a run is repeated with a finer one until its extremes hold, and no lumped pipe hides
anything that matters."""

import contextlib
import math
from typing import NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.close_up import joined
from hydrodesk.core.surge.kernel.layout import NEVER
from hydrodesk.core.surge.limits import room_left
from hydrodesk.core.surge.marching import go_on, march
from hydrodesk.core.surge.packing import Packed
from hydrodesk.core.surge.results import Along
from hydrodesk.core.surge.settling import Unfinished, surge_of
from hydrodesk.core.surge.start import Start
from hydrodesk.core.surge.unpacking import Results, unpack
from hydrodesk.errors import InputError
from hydrodesk.model.elements import Element
from hydrodesk.model.pipe import Pipe

AGREEMENT = 0.04
"""Of the surge: between two steps, and what a lumped pipe's ringing may be."""
_LEAST_HEAD, _LEAST_DOUBT = 0.1, 0.03
_MOST_REACHES = 6
"""That a short pipe is given for its ringing."""
_MOST_HALVINGS = 3
_LITTLE_WORK, _MOST_WORK = 6e8, 6e9
"""Of one run, in points times steps: about a second's, and ten."""


class Ringing(NamedTuple):
    pipe: Pipe
    head: float
    """By how much its own waves could pass the heads that are shown."""
    breaks_limit: bool
    until: float


class Doubt(NamedTuple):
    """Where the last two steps disagree most."""

    element: Element
    head: float
    coarser_step: float
    breaks_limit: bool
    """Whether twice as much again would."""


class Marched(NamedTuple):
    packed: Packed
    results: Results
    unfinished: Unfinished | None
    doubt: Doubt | None = None
    close_up: Packed | None = None
    """The first part again, at a finer step. The `results` then hold the extremes of both."""

    @property
    def tolerance(self) -> float:
        return max(AGREEMENT * surge_of(self.packed), _LEAST_HEAD)


def marched(start: Start, step: float | None, progress: Progress) -> Marched:
    packed = Packed(start, step)
    left = march(packed, progress)
    return Marched(packed, unpack(packed), left)


def _room(run: Marched, pipe: Pipe) -> tuple[float, float]:
    start, along = run.packed.start, run.results.links[pipe.id].envelope
    return room_left(pipe, along, start.design, start.conditions) if along else (math.inf, math.inf)


def hidden_ringing(run: Marched) -> list[Ringing]:
    """A lumped pipe moves as one column, on which the head of its inertia is (L / g A) dQ/dt. Where that head jumps,
    as when a check valve shuts, the real pipe rings by as much."""
    packed, tolerance, found = run.close_up or run.packed, run.tolerance, []
    for part, (head, until) in zip(packed.parts, packed.links[["ringing", "rang_at"]].tolist(), strict=True):
        if isinstance(part.element, Pipe) and head > _LEAST_HEAD:
            breaks = head > min(_room(run, part.element))
            if head > tolerance or breaks:
                found.append(Ringing(part.element, head, breaks, until))
    return found


def _extremes(along: Along, datum: Floats | float) -> Floats:
    return np.array([(along.max_head - datum).max(), (along.min_head - datum).min()])


def _disagreement(coarse: Marched, fine: Marched) -> Doubt | None:
    """At the nodes, and in each pipe's extremes. A pipe that only the finer run gives points is bound to differ. Near
    a limit, however small a difference counts, if twice as much again would break it."""
    design, step, doubts = fine.packed.start.design, coarse.packed.grid.step, list[Doubt]()
    for node in design.nodes:
        one, other = coarse.results.nodes[node.id], fine.results.nodes[node.id]
        extremes = np.array([[one.max_head, one.min_head], [other.max_head, other.min_head]], dtype=float)
        gridded = any(coarse.results.links[link.id].reaches for link in design.links_at(node.id))
        if gridded and np.isfinite(extremes).all():
            doubts.append(Doubt(node, float(np.abs(extremes[0] - extremes[1]).max()), step, breaks_limit=False))
    for pipe in (each for each in design.of_kind(Pipe) if coarse.results.links[each.id].reaches):
        first, second = (run.results.links[pipe.id].envelope for run in (coarse, fine))
        if first and second:
            heads = np.abs(_extremes(first, 0.0) - _extremes(second, 0.0))
            pressures = np.abs(_extremes(first, first.elevation) - _extremes(second, second.elevation))
            near = (pressures > _LEAST_DOUBT) & (2 * pressures > _room(fine, pipe))
            doubts.append(
                Doubt(pipe, float(pressures[near].max() if near.any() else heads.max()), step, bool(near.any()))
            )
    tolerance = fine.tolerance
    doubts = [each for each in doubts if each.breaks_limit or each.head > tolerance]
    return max(doubts, key=lambda each: (each.breaks_limit, each.head), default=None)


def _work(packed: Packed, step: float, duration: float) -> float:
    return (packed.work_a_step + packed.points.shape[1] * (packed.grid.step / step - 1)) * duration / step


def _has_separated(packed: Packed) -> bool:
    return bool(packed.nodes["most_cavity"].any() or (packed.pipes["first_cavity"] < NEVER).any())


def _halved(run: Marched, progress: Progress) -> Marched:
    """Until two runs agree. Once a column has separated, the peaks hang on small things at any step, so one halving
    is all that is tried."""
    for _ in range(_MOST_HALVINGS):
        step = run.packed.scales.fitted(run.packed.grid.step / 2)
        if _work(run.packed, step, float(run.results.time[-1])) > _MOST_WORK:
            break
        finer = marched(run.packed.start, step, progress)
        run = finer._replace(doubt=_disagreement(run, finer))
        if run.doubt is None or _has_separated(run.packed):
            break
    return run


def _ringing_step(run: Marched, ringing: list[Ringing], duration: float, most_work: float) -> float | None:
    """With n reaches, the peak of a ringing is caught to within 1/2n of its height. A pipe gets fewer, down to two,
    where that would take too long. None where none can have even those."""
    packed, needs = run.close_up or run.packed, []
    numbers = {pipe.id: number for number, pipe in enumerate(packed.start.pipes)}
    for each in ringing:
        reaches = _MOST_REACHES if each.breaks_limit else min(math.ceil(each.head / run.tolerance), _MOST_REACHES)
        number = numbers[each.pipe.id]
        steps = (
            min(float(packed.scales.travel[number]) / count, packed.grid.step / 2)
            for count in range(max(reaches, 2), 1, -1)
        )
        if step := next((step for step in steps if _work(packed, step, duration) <= most_work), None):
            needs.append((step, number))
    return packed.scales.fitted(min(needs)[0], [number for _, number in needs]) if needs else None


def _with_ringing(run: Marched, ringing: list[Ringing], progress: Progress) -> Marched | None:
    """The whole run at a step that gives these pipes their points, if that is little work. Or else a close-up, until
    a wave's round trip after the last of them has rung. None if that too is more work than it is worth."""
    packed, end = run.packed, float(run.results.time[-1])
    until = min(max(each.until for each in ringing) + max(packed.scales.round_trip, 1.0), end)
    step = _ringing_step(run, ringing, until, _LITTLE_WORK if _has_separated(packed) else _MOST_WORK)
    if step is None:
        return None
    if until >= end or _work(packed, step, end) <= _LITTLE_WORK:
        finer = marched(packed.start, step, progress)
        return finer._replace(doubt=_disagreement(run, finer))
    until = max(until, run.close_up.scales.duration) if run.close_up else until
    close_up = Packed(packed.start, step, until)
    go_on(close_up, until, until, progress)
    return run._replace(results=joined(unpack(packed), close_up, progress), close_up=close_up)


def refined(start: Start, progress: Progress) -> Marched:
    run = marched(start, None, progress)
    if start.case.events:
        with contextlib.suppress(InputError):  # a finer run may be too large
            run = _halved(run, progress)
            for _ in range(2):  # a finer step can show that another pipe rings
                if not ((ringing := hidden_ringing(run)) and (finer := _with_ringing(run, ringing, progress))):
                    break
                run = finer
    return run

"""The smallest size, or shortest time, at which a surge keeps within its limits."""

import functools
import itertools
import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.levels import at_extreme_levels
from hydrodesk.core.surge.limits import allowed_pressure, envelopes, speed_rises
from hydrodesk.core.surge.results import Surge
from hydrodesk.core.surge.run import case_named, run_case
from hydrodesk.core.surge.sizables import Sizable
from hydrodesk.errors import InputError, NoSolutionError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import Units

_UNSAFE = (
    "column_separation",
    "surge_high_pressure",
    "surge_low_pressure",
    "tank_drained",
    "tank_overflow",
    "tank_margin",
    "vessel_empty",
    "overspeed",
    "thoma_area",
    "run_too_short",
)
_FIRST_TRIALS, _LATER_TRIALS = 14, 4
_CLOSE_ENOUGH = 1.02


@dataclass(frozen=True)
class Trial:
    """The worst of the cases that were run. A figure that does not apply is NaN."""

    value: float
    design: Design
    faults: tuple[tuple[str, Finding], ...]
    """Each with its case."""
    highest_pressure: float = math.nan
    lowest_pressure: float = math.nan
    speed_rise: float = math.nan
    highest_level: float = math.nan
    lowest_level: float = math.nan
    beyond: tuple[tuple[str, Finding], ...] = ()
    """The faults that this size does not answer for."""

    @property
    def codes(self) -> set[str]:
        return {each.code for _, each in self.faults}


@dataclass(frozen=True)
class Search:
    sizable: Sizable
    trials: list[Trial]
    """By rising value."""
    answer: Trial | None
    unlimited: list[str]
    """The pipes whose highest pressure nothing limits."""

    def worded(self, units: Units) -> str:
        def shown(trial: Trial) -> str:
            return units.show(trial.value, self.sizable.quantity)

        def why(trial: Trial) -> str:
            return f"At {shown(trial)}, in “{trial.faults[0][0]}”: {trial.faults[0][1].worded(units)}"

        if self.answer is None:
            nearest = min(self.trials[::-1], key=lambda each: len(each.codes) or math.inf)
            return f"Nothing from {shown(self.trials[0])} to {shown(self.trials[-1])} is safe. {why(nearest)}"
        value = self.answer.value
        text = f"{self.sizable.label}: {shown(self.answer)}, confirmed by a full run. "
        below = [each for each in self.trials if each.value < value and each.faults]
        text += f"Less is not safe. {why(below[-1])}" if below else "That is the least that was tried, so less may do."
        if above := [each for each in self.trials if each.value > value and each.faults]:
            text += f" More is not always safer. {why(above[0])}"
        text += " The plot's pressures are those on its own side of the machines." * (self.sizable.reach is not None)
        for case, fault in self.answer.beyond[:1]:
            text += f" It does not mend this, in “{case}”: {fault.worded(units)}"
        if self.unlimited:
            text += (
                f" No highest pressure is set for “{self.unlimited[0]}”"
                + " and others" * (len(self.unlimited) > 1)
                + "."
            )
        return text


def _figures(value: float) -> float:
    return float(f"{value:.3g}")


def _run_to_the_end(design: Design, name: str, scenario: str | None, progress: Progress) -> tuple[Design, list[Surge]]:
    """At the present levels, and at the ends of their ranges. A size that swings more slowly gets a longer case."""
    case = case_named(design, name)
    for longer in (True, True, False):
        run = run_case(in_scenario(design, case.scenario or scenario), case, progress)
        if not (longer and any(each.code == "run_too_short" for each in run.findings)):
            break
        end = max(float(run.time[-1]), *(each.span[1] for each in case.events), 0.0)
        design = design.with_elements(case := case.replace(duration=float(f"{2.5 * end:.2g}")))
    others = at_extreme_levels(in_scenario(design, case.scenario or scenario)).items()
    return design, [
        run,
        *(replace(run_case(each, case, progress), case=f"{name}, at the levels of {end}") for end, each in others),
    ]


def _try(
    design: Design, sizable: Sizable, cases: Sequence[str], scenario: str | None, progress: Progress, value: float
) -> Trial:
    runs: list[Surge] = []
    for name in cases:
        try:
            with plain_errors():
                design = design if runs else sizable.set(design, value)
            design, own_runs = _run_to_the_end(design, name, scenario, Progress(parent=progress))
        except (InputError, NoSolutionError) as error:
            return Trial(value, design, ((name, finding("no_solution", "error", None, "{cause}", cause=str(error))),))
        runs += own_runs
    faults = tuple(
        (run.case, each) for run in runs for each in run.findings if each.code in _UNSAFE and each.severity != "note"
    )
    pressures = [
        run.steady.conditions.weight * float(pick(heads - along.elevation))
        for run in runs
        for pipe, along in envelopes(run)
        if sizable.reach is None or pipe.to_node in sizable.reach
        for pick, heads in ((np.max, along.max_head), (np.min, along.min_head))
    ] or [math.nan]
    levels = [level for run in runs for level in _levels(run, sizable.tank)] or [math.nan]
    rise = max((rise for run in runs for _, rise in speed_rises(run)), default=math.nan)
    own = tuple(each for each in faults if sizable.answers_for(each[1], design))
    beyond = tuple(each for each in faults if each not in own)
    return Trial(value, design, own, max(pressures), min(pressures), rise, max(levels), min(levels), beyond)


def _levels(run: Surge, id: str | None) -> list[float]:
    own = run.nodes[id] if id else None
    return [level for level in (own.max_level, own.min_level) if level is not None] if own else []


def _gap(trials: list[Trial]) -> tuple[float, float] | None:
    """Below the first safe size; or with none, between two that fail for different reasons."""
    pairs = [(a, b) for a, b in itertools.pairwise(trials) if a.faults]
    if all(each.faults for each in trials):
        pairs = [(a, b) for a, b in pairs if not a.codes & b.codes]
    else:
        first = next(each for each in trials if not each.faults)
        pairs = [(a, b) for a, b in pairs if b is first]
    return next(((a.value, b.value) for a, b in pairs if b.value > _CLOSE_ENOUGH * a.value), None)


def search(
    design: Design,
    cases: Sequence[str],
    sizable: Sizable,
    span: tuple[float, float],
    progress: Progress,
    scenario: str | None = None,
) -> Search:
    """Tries sizes evenly on a log scale, on all cores, and then narrows the step below the first safe one to 2 %.
    `design` is the base, and `scenario` is for the cases that name none. Raises InputError for what no size would
    mend."""
    if not 0 < span[0] < span[1]:
        raise InputError("The range must rise, from above zero.")
    with plain_errors():
        sizable.set(design, span[1])
    unlimited = [
        each.id for each in design.links if isinstance(each, Pipe) and math.isinf(allowed_pressure(each, design))
    ]
    if sizable.of_one_case and len(unlimited) == sum(isinstance(each, Pipe) for each in design.links):
        raise InputError("No pipe has a pressure rating, so any closure would pass. Give the highest pressure.")
    attempt, cores = functools.partial(_try, design, sizable, cases, scenario, progress), os.cpu_count() or 1
    trials: dict[float, Trial] = {}
    values, expected = np.geomspace(*span, _FIRST_TRIALS), _FIRST_TRIALS + 2 * max(cores, _LATER_TRIALS) + 1
    with ThreadPoolExecutor(cores) as pool:
        while wanted := sorted({_figures(each) for each in values.tolist()} - set(trials)):
            for trial in pool.map(attempt, wanted):
                trials[trial.value] = trial
                progress.report(f"Trial {len(trials)}", min(len(trials) / expected, 0.95))
            gap = _gap([trials[value] for value in sorted(trials)])
            values = np.geomspace(*gap, max(cores, _LATER_TRIALS) + 2) if gap else values
    tried = [trials[value] for value in sorted(trials)]
    progress.report("Confirming", 0.97)
    confirmed = (_try(each.design, sizable, cases, scenario, progress, each.value) for each in tried if not each.faults)
    return Search(sizable, tried, next((each for each in confirmed if not each.faults), None), unlimited)

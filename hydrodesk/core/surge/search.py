"""The smallest size, or shortest time, at which a surge keeps within its limits.

One failed run shows that a size is not safe, but only all of them show that it is. So sizes are screened on the few
runs that have governed so far, and the least that passes is confirmed on every case from every state. Any run that
then fails joins those few, and the search goes on.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.limits import allowed_pressure, envelopes, speed_rises
from hydrodesk.core.surge.results import Surge
from hydrodesk.core.surge.run import (
    CORES,
    Outcome,
    broken_limits,
    case_named,
    findings_of,
    on_all_cores,
    run_variant,
    worst_of_each,
)
from hydrodesk.core.surge.sizables import Sizable
from hydrodesk.core.surge.variants import Variant, variants_of
from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import Units

_FIRST_TRIALS, _LATER_TRIALS = 14, 4
_CLOSE_ENOUGH = 1.02
_ROUNDED_UP = 1.05, 1.1, 1.2
_SLAMS = "air_slam", "check_valve_slam"


@dataclass(frozen=True)
class Trial:
    """The worst of the runs that were made. A figure that does not apply is NaN."""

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
    runs: int = 0
    slams: tuple[tuple[str, Finding], ...] = ()
    """The hardest of an air valve and of a check valve."""

    @property
    def codes(self) -> set[str]:
        return {each.code for _, each in self.faults}


@dataclass(frozen=True)
class Search:
    sizable: Sizable
    trials: list[Trial]
    """By rising value. Of those with no fault, only the answer has been shown to be safe."""
    answer: Trial | None
    unlimited: list[str]
    """The pipes whose highest pressure nothing limits."""

    def worded(self, units: Units) -> str:
        def shown(trial: Trial) -> str:
            return units.show(trial.value, self.sizable.quantity)

        def why(trial: Trial) -> str:
            return f"At {shown(trial)}, in “{trial.faults[0][0]}”: {trial.faults[0][1].worded(units)}"

        def slams(trial: Trial) -> str:
            return "".join(f" In “{case}”: {each.worded(units)}" for case, each in trial.slams)

        if self.answer is None:
            nearest = min(self.trials[::-1], key=lambda each: len(each.codes) or math.inf)
            span = f"from {shown(self.trials[0])} to {shown(self.trials[-1])}"
            return f"Nothing {span} is safe. {why(nearest)}{slams(nearest)}"
        value, runs = self.answer.value, self.answer.runs
        text = f"{self.sizable.label}: {shown(self.answer)}, confirmed by "
        text += f"{runs} full runs. " if runs > 1 else "a full run. "
        below = [each for each in self.trials if each.value < value and each.faults]
        text += (
            f"A little less is not safe. {why(below[-1])}"
            if below
            else "That is the least that was tried, so less may do."
        )
        if above := [each for each in self.trials if each.value > value and each.faults]:
            text += f" More is not always safer. {why(above[0])}"
        elif not self.sizable.case:
            text += " Sizes up to a fifth larger pass the screening; run All cases on the one that you choose."
        text += slams(self.answer)
        if self.sizable.reach is not None:
            text += " The plot's pressures are those on its own side of the machines."
        for case, fault in self.answer.beyond[:1]:
            text += f" It does not mend this, in “{case}”: {fault.worded(units)}"
        if self.unlimited:
            others = " and others" if len(self.unlimited) > 1 else ""
            text += f" No highest pressure is set for “{self.unlimited[0]}”{others}."
        return text


def _rounded_up(sizable: Sizable) -> tuple[float, ...]:
    """Hardware is bought a little larger, and near a slam a larger size can fail. A stroke is set as it is found."""
    return () if sizable.case else _ROUNDED_UP


def _figures(value: float) -> float:
    return float(f"{value:.3g}")


def _faults(outcome: Outcome) -> list[Finding]:
    """A run that is too short proves nothing, nor does one whose step leaves a limit in doubt."""
    unsure = [
        each
        for each in findings_of(outcome)
        if each.code == "run_too_short" or (each.code == "step_too_coarse" and each.severity == "error")
    ]
    return [*broken_limits(outcome), *unsure]


def _levels(run: Surge, id: str | None) -> list[float]:
    own = run.nodes[id] if id else None
    return [level for level in (own.max_level, own.min_level) if level is not None] if own else []


def _hardest_slams(made: list[tuple[Variant, Outcome, bool]]) -> tuple[tuple[str, Finding], ...]:
    found = [(variant.title, each) for variant, run, _ in made for each in findings_of(run) if each.code in _SLAMS]
    return tuple(
        {each.code: (title, each) for title, each in sorted(found, key=lambda pair: pair[1].gap or 0.0)}.values()
    )


class _Trials:
    """A run is known by its case and its place among that case's variants. Durations and time steps are automatic,
    whatever the cases set."""

    def __init__(
        self, base: Design, cases: Sequence[str], sizable: Sizable, scenario: str | None, progress: Progress
    ) -> None:
        self._base, self._cases, self._sizable, self._scenario, self._progress = (
            base,
            cases,
            sizable,
            scenario,
            progress,
        )
        self.watched: dict[tuple[str, int], bool] = {(name, 0): True for name in cases}
        """The runs that have governed, each with whether a screening run shows what it has to show."""

    def _variants(self, design: Design) -> dict[tuple[str, int], Variant]:
        found: dict[tuple[str, int], Variant] = {}
        for case in (case_named(design, name).replace(duration=None, time_step=None) for name in self._cases):
            own = variants_of(in_scenario(design, case.scenario or self._scenario), case)
            found |= {(case.id, number): each for number, each in enumerate(own)}
        return found

    def _own_faults(self, outcome: Outcome, design: Design, screening: bool) -> list[Finding]:
        faults = [each for each in _faults(outcome) if not (screening and each.code == "step_too_coarse")]
        return [each for each in faults if self._sizable.answers_for(each, design)]

    def _trial(self, value: float, design: Design, made: list[tuple[Variant, Outcome, bool]]) -> Trial:
        sizable, runs = self._sizable, [run for _, run, _ in made if isinstance(run, Surge)]
        faults = [
            (variant.title, each) for variant, run, rough in made for each in self._own_faults(run, design, rough)
        ]
        beyond = [
            (variant.title, each)
            for variant, run, _ in made
            for each in broken_limits(run)
            if not sizable.answers_for(each, design)
        ]
        pressures = [
            run.steady.conditions.weight * float(pick(heads - along.elevation))
            for run in runs
            for pipe, along in envelopes(run)
            if sizable.reach is None or pipe.to_node in sizable.reach
            for pick, heads in ((np.max, along.max_head), (np.min, along.min_head))
        ] or [math.nan]
        levels = [level for run in runs for level in _levels(run, sizable.tank)] or [math.nan]
        rise = max((rise for run in runs for _, rise in speed_rises(run)), default=math.nan)
        extremes = max(pressures), min(pressures), rise, max(levels), min(levels)
        return Trial(value, design, tuple(faults), *extremes, tuple(beyond), len(made), _hardest_slams(made))

    def screened(self, value: float) -> Trial:
        try:
            with plain_errors():
                design = self._sizable.set(self._base, value)
                variants = self._variants(design)
        except InputError as error:
            fault = finding("no_solution", "error", None, "{cause}", cause=str(error))
            return Trial(value, self._base, ((self._cases[0], fault),))
        chosen = [(variants[key], rough) for key, rough in self.watched.items() if key in variants]
        return self._trial(
            value, design, [(each, run_variant(each, self._progress, screening=rough), rough) for each, rough in chosen]
        )

    def through_all(self, trial: Trial, *, rough: bool) -> Trial:
        """Every run, screened if `rough` and else in full. Of those that fail, the worst for each fault is watched."""
        design, variants = trial.design, self._variants(trial.design)
        outcomes = on_all_cores(
            lambda each: run_variant(each, self._progress, screening=rough),
            list(variants.values()),
            self._progress,
            "Screening, run" if rough else "Confirming, run",
        )
        faults = [
            (key, each)
            for key, run in zip(variants, outcomes, strict=True)
            for each in self._own_faults(run, design, rough)
        ]
        for key, _ in worst_of_each(faults):
            self.watched[key] = rough and self.watched.get(key, True)
        made = [(each, run, rough) for each, run in zip(variants.values(), outcomes, strict=True)]
        return self._trial(trial.value, design if rough else self._with_cases_that_show_it(design, made), made)

    def confirming(self, trial: Trial) -> Iterator[Trial]:
        """The size through every screening run, then those a little larger, and last the size itself in full."""
        yield self.through_all(trial, rough=True)
        for share in _rounded_up(self._sizable):
            larger = self.screened(_figures(share * trial.value))
            yield larger if larger.faults else self.through_all(larger, rough=True)
        yield self.through_all(trial, rough=False)

    def _with_cases_that_show_it(self, design: Design, made: list[tuple[Variant, Outcome, bool]]) -> Design:
        """A duration that is set, and is shorter than the run that was needed, becomes automatic."""
        needed = {
            each.case.id: float(run.time[-1]) for each, run, _ in made if not each.words and isinstance(run, Surge)
        }
        short = [each for each in design.surge_cases if (each.duration or math.inf) < needed.get(each.id, 0.0)]
        return design.with_elements(*(each.replace(duration=None) for each in short))


def _passing(trials: list[Trial], margin: float) -> list[Trial]:
    """Those with no fault, where none up to `margin` times as large has one."""
    failed = [each.value for each in trials if each.faults]
    return [each for each in trials if not any(each.value <= own <= _figures(margin * each.value) for own in failed)]


def _gap(trials: list[Trial], passing: list[Trial]) -> tuple[float, float] | None:
    """Below the first size that passes; or with none, between two that fail for different reasons."""
    pairs = [(a, b) for a, b in itertools.pairwise(trials) if a.faults]
    if passing:
        pairs = [(a, b) for a, b in pairs if b is passing[0]]
    else:
        pairs = [(a, b) for a, b in pairs if b.faults and not a.codes & b.codes]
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
    unlimited = [each.id for each in design.of_kind(Pipe) if math.isinf(allowed_pressure(each, design))]
    if sizable.case and len(unlimited) == len(design.of_kind(Pipe)):
        raise InputError("No pipe has a pressure rating, so any stroke would pass. Give the highest pressure.")
    runner, trials = _Trials(design, cases, sizable, scenario, progress), dict[float, Trial]()
    stale: set[float] = set()
    """The sizes that passed before the last runs were watched."""
    wanted = sorted({_figures(each) for each in np.geomspace(*span, _FIRST_TRIALS).tolist()})
    while True:
        trials |= {each.value: each for each in on_all_cores(runner.screened, wanted, progress, "Trying size")}
        stale -= set(wanted)
        tried = [trials[value] for value in sorted(trials)]
        passing = _passing(tried, max(_rounded_up(sizable), default=1.0))
        if passing and passing[0].value in stale:
            wanted = [each.value for each in passing if each.value in stale][:CORES]
            continue
        inside = np.geomspace(*gap, max(CORES, _LATER_TRIALS) + 2).tolist() if (gap := _gap(tried, passing)) else []
        if wanted := sorted({_figures(each) for each in inside} - set(trials)):
            continue
        if not passing:
            return Search(sizable, tried, None, unlimited)
        for trial in runner.confirming(passing[0]):
            trials[trial.value] = trial
            if trial.faults:
                break
        else:
            return Search(sizable, [trials[value] for value in sorted(trials)], trial, unlimited)
        stale = {each.value for each in trials.values() if not each.faults}

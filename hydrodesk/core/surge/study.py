"""Every case from every state that it may start from, as one envelope."""

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats, Indices
from hydrodesk.core.findings import Finding, listed, worst_first
from hydrodesk.core.network.profile import profile_along
from hydrodesk.core.network.routes import Chainage, Path
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.limits import allowed_pressure
from hydrodesk.core.surge.results import Along, Surge
from hydrodesk.core.surge.run import (
    case_named,
    findings_of,
    named_for,
    on_all_cores,
    run_variant,
    worse_at_part_load,
    worst_of_each,
)
from hydrodesk.core.surge.traces import Section, path_of, section_of
from hydrodesk.core.surge.variants import Variant, variants_of
from hydrodesk.core.tabular import Cell, Tabular
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.numerals import marked
from hydrodesk.model.pipe import Pipe
from hydrodesk.model.units import Units

_MOST_OF_A_KIND, _MOST_NAMED = 3, 12
_TIE = 0.02
"""Within this head of the extreme, the earlier run is named."""
_OF_ONE_RUN = ("wave_speed_adjusted", "pipes_lumped", "air_admitted", "pumps_run_on", "units_run_on")


class Governed(NamedTuple):
    """A pipe's envelope, with the number of the run that gives each point's highest and lowest head."""

    along: Along
    highest: Indices
    lowest: Indices


class WorstSection(NamedTuple):
    """The envelope along a path, with the variant that governs each of its points."""

    section: Section
    nodes: list[tuple[str, float, float]]
    highest: Indices
    lowest: Indices
    variants: Sequence[Variant]


class Extreme(NamedTuple):
    pipe: str
    distance: float
    pressure: float
    run: int


@dataclass(frozen=True)
class SurgeStudy:
    variants: Sequence[Variant]
    runs: Sequence[Surge]
    """One for each variant. The first is the first case, of the design as it stands."""
    findings: tuple[Finding, ...]

    @property
    def scope(self) -> str:
        cases = len({each.case.id for each in self.variants})
        text = f"{cases} case{'s' if cases > 1 else ''}, in {len(self.runs)} run{'s' if len(self.runs) > 1 else ''}"
        return f"{text}, over the levels, pipe ages and loads." if len(self.runs) > cases else f"{text}."

    @functools.cached_property
    def pipes(self) -> dict[str, Governed]:
        found = {pipe.id: self._over_all(pipe) for pipe in self.runs[0].design.of_kind(Pipe)}
        return {id: each for id, each in found.items() if each}

    def _over_all(self, pipe: Pipe) -> Governed | None:
        """At the points of the finest run, and at those where any run has an extreme."""
        own = {n: along for n, run in enumerate(self.runs) if (along := run.links[pipe.id].envelope)}
        if not own:
            return None
        numbers, first = np.array(list(own)), next(iter(own.values()))
        finest = max(own.values(), key=lambda each: len(each.distance))
        peaks = [
            each.distance[[np.argmax(each.max_head - each.elevation), np.argmin(each.min_head - each.elevation)]]
            for each in own.values()
        ]
        distance = np.sort(np.r_[finest.distance, np.setdiff1d(np.concatenate(peaks), finest.distance)])
        high, low, cavity = (
            np.array([np.interp(distance, each.distance, getattr(each, name)) for each in own.values()])
            for name in ("max_head", "min_head", "max_cavity_volume")
        )
        elevation = np.interp(distance, first.distance, first.elevation)
        along = Along(
            distance, elevation, high.max(0), low.min(0), cavity.max(0), first.probes, first.heads, first.flows
        )
        highest, lowest = (high >= along.max_head - _TIE).argmax(0), (low <= along.min_head + _TIE).argmax(0)
        return Governed(along, numbers[highest], numbers[lowest])

    def extremes(self, id: str) -> tuple[Extreme, Extreme]:
        """A pipe's highest pressure and its lowest."""
        highs, lows = [], []
        for number, run in enumerate(self.runs):
            if along := run.links[id].envelope:
                weight = run.steady.conditions.weight
                high, low = weight * (along.max_head - along.elevation), weight * (along.min_head - along.elevation)
                separated = any(each.code == "column_separation" for each in run.findings)
                highs.append(
                    Extreme(id, float(along.distance[high.argmax()]), marked(float(high.max()), separated), number)
                )
                lows.append(Extreme(id, float(along.distance[low.argmin()]), float(low.min()), number))
        return max(highs, key=lambda each: round(each.pressure, -1)), min(
            lows, key=lambda each: round(each.pressure, -1)
        )

    def worst(self) -> tuple[Extreme, Extreme] | None:
        """The highest pressure and the lowest, of all pipes."""
        own = [self.extremes(id) for id in self.pipes]
        if not own:
            return None
        return max((high for high, _ in own), key=lambda e: e.pressure), min(
            (low for _, low in own), key=lambda e: e.pressure
        )

    def worded(self, units: Units) -> str:
        said = [
            f"{word} {units.show(each.pressure, q.PRESSURE)} in “{each.pipe}”: {self.variants[each.run].title}."
            for word, each in zip(("Highest", "Lowest"), self.worst() or (), strict=False)
        ]
        return " ".join([self.scope, *said])

    def section(self, path: Path) -> WorstSection | None:
        section = section_of({id: each.along for id, each in self.pipes.items()}, self.runs[0], path)
        if section is None:
            return None
        own = [(self.pipes[link.id], 1 if forward else -1) for link, forward in path if link.id in self.pipes]
        highest = np.concatenate([each.highest[::order] for each, order in own])
        lowest = np.concatenate([each.lowest[::order] for each, order in own])
        nodes = profile_along(self.runs[0].design, self.runs[0].steady, path).nodes
        return WorstSection(section, nodes, highest, lowest, self.variants)

    def tables(self) -> dict[str, Tabular]:
        design, highs, lows = self.runs[0].design, list[list[Cell]](), list[list[Cell]]()
        route = Chainage(design, path_of(self.runs[0]))

        def row(extreme: Extreme, limit: float) -> list[Cell]:
            pipe, along, pressure, run = extreme
            shown = limit if math.isfinite(limit) else None
            return [pipe, along, route.at(pipe, along), pressure, shown, self.variants[run].title]

        for pipe in (each for each in design.of_kind(Pipe) if each.id in self.pipes):
            high, low = self.extremes(pipe.id)
            highs.append(row(high, allowed_pressure(pipe, design)))
            lows.append(row(low, design.surge_limits.min_pressure))
        columns = [
            ("Pipe", None),
            ("Along it", q.LENGTH),
            ("Chainage", q.LENGTH),
            ("Pressure", q.PRESSURE),
            ("Limit", q.PRESSURE),
            ("Governing case", None),
        ]
        return {"Highest pressures": Tabular(columns, highs), "Lowest pressures": Tabular(columns, lows)}

    def to_dict(self) -> dict[str, Any]:
        """What `hydrodesk surge --all --json` prints."""
        titles = np.array([each.title for each in self.variants])

        def envelope(own: Governed) -> dict[str, Any]:
            lines: dict[str, Floats] = {
                name: getattr(own.along, name) for name in ("distance", "elevation", "max_head", "min_head")
            }
            cases = {"max_case": titles[own.highest], "min_case": titles[own.lowest]}
            return {"envelope": {name: values.tolist() for name, values in (lines | cases).items()}}

        return {
            "runs": titles.tolist(),
            "links": {id: envelope(each) for id, each in self.pipes.items()},
            "findings": [each.to_dict() for each in self.findings],
        }


def _grouped(findings: list[Finding]) -> Iterator[Finding]:
    """Of each kind and severity, the worst few. The last of them names the rest. One doubt about the time step
    stands for all."""
    kinds: dict[tuple[str, str], list[Finding]] = {}
    for each in sorted(findings, key=lambda each: -(each.gap or 0.0)):
        kinds.setdefault((each.code, each.severity), []).append(each)
    for (code, _), own in kinds.items():
        if code == "step_too_coarse":
            count, also = 1, " The step also leaves doubt at {others}."
        else:
            count, also = _MOST_OF_A_KIND, " So too for {others}."
        shown, rest = own[:count], [each.element for each in own[count:] if each.element]
        if rest:
            shown[-1] = shown[-1].followed_by(also, others=listed(rest, _MOST_NAMED))
        yield from shown


def study(base: Design, scenario: str | None, progress: Progress, *, histories: bool = False) -> SurgeStudy:
    """`scenario` is for the cases that name none. `histories` keeps those of the design as it stands. Raises InputError
    if no case can be run."""
    case_named(base, None)
    variants = [
        variant
        for case in base.surge_cases
        for variant in variants_of(in_scenario(base, case.scenario or scenario), case)
    ]
    outcomes = on_all_cores(
        lambda each: run_variant(each, progress, histories=histories and not each.words), variants, progress, "Run"
    )
    pairs = list(zip(variants, outcomes, strict=True))
    ran = [(variant, run) for variant, run in pairs if isinstance(run, Surge)]
    if not ran:
        raise InputError(findings_of(outcomes[0])[0].message)
    said = [
        (variant, each)
        for variant, outcome in pairs
        for each in findings_of(outcome)
        if each.severity != "note" or not (variant.words or each.code in _OF_ONE_RUN)
    ]
    design = ran[0][1].design
    findings = [
        each if each.severity == "note" else named_for(each, variant.title, design)
        for variant, each in worst_of_each(said)
    ]
    findings = list(_grouped(findings))
    for case in base.surge_cases:
        own = [pair for pair in pairs if pair[0].case.id == case.id]
        findings += [named_for(each, case.id, design) for each in worse_at_part_load(own)]
    return SurgeStudy([variant for variant, _ in ran], [run for _, run in ran], worst_first(findings))

"""Running a surge case."""

import dataclasses
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from hydrodesk.core.findings import Finding, finding, is_worse, worst_first
from hydrodesk.core.plant.stability import check_stability
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.by_hand import hand_check
from hydrodesk.core.surge.limits import check_limits, envelopes
from hydrodesk.core.surge.refining import marched, refined
from hydrodesk.core.surge.remarks import air_slams, remarks_on
from hydrodesk.core.surge.results import Surge
from hydrodesk.core.surge.start import Start
from hydrodesk.core.surge.unmodelled import left_out
from hydrodesk.core.surge.variants import Variant, level_ranges, variants_of
from hydrodesk.errors import InputError, NoSolutionError
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.edits.protecting import with_separate_check_valves
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.surge import SurgeCase

T = TypeVar("T")
R = TypeVar("R")
CORES = os.cpu_count() or 1
_PRESSURES = "column_separation", "surge_high_pressure", "surge_low_pressure", "pipe_collapse"
LIMITS = (
    *_PRESSURES,
    "tank_drained",
    "tank_overflow",
    "tank_margin",
    "vessel_empty",
    "overspeed",
    "thoma_area",
    "subatmospheric",
    "no_solution",
)
"""The findings that say that a limit is broken, unless they are notes."""
_MARKEDLY = 0.1
"""Of the surge from full load."""

Outcome = Surge | Finding
"""A variant's run, or why it has none."""


def case_named(design: Design, name: str | None) -> SurgeCase:
    if not design.surge_cases:
        raise InputError("the design has no surge case. Add one in the window's Surge tab, or under surge_cases.")
    found = next((each for each in design.surge_cases if name in (None, each.id)), None)
    if found is None:
        raise InputError(
            f"there is no surge case “{name}”. The design has {', '.join(f'“{c.id}”' for c in design.surge_cases)}."
        )
    return found


def run_once(
    design: Design, case: SurgeCase, progress: Progress, *, aged: bool = False, screening: bool = False
) -> Surge:
    """From one state. A `screening` run is no finer than the coarsest automatic step, and is not refined."""
    design = with_separate_check_valves(design)
    start = Start(design, case, design.duty.ageing if aged else 0.0)
    if screening:
        done = marched(start, None, progress)
    elif case.time_step:
        done = marched(start, case.time_step, progress)
    else:
        done = refined(start, progress)
    packed, found, steady = done.packed, done.results, start.solution
    finest = done.close_up or packed
    run = Surge(
        case.id, found.time, finest.grid.step, finest.points.shape[1] - 1, found.nodes, found.links, (), design, steady
    )
    findings = [*remarks_on(done, run), *left_out(packed, run), *check_stability(design)]
    broken = {each.ref for each in findings if each.code == "column_separation"}
    findings += [each for each in check_limits(run) if each.code != "surge_low_pressure" or each.ref not in broken]
    findings += [
        each.preceded_by("At the start: ")
        for each in steady.findings
        if each.severity == "error" or each.code == "subatmospheric"
    ]
    findings += air_slams(packed, run, [each for each in findings if each.code in _PRESSURES])
    unique = {(each.code, each.ref, each.message): each for each in findings}
    by_hand = hand_check(design, steady, design.get(case.events[0].ref)) if case.events else None
    return dataclasses.replace(run, findings=worst_first(unique.values()), by_hand=by_hand)


def run_variant(variant: Variant, progress: Progress, *, screening: bool = False, histories: bool = False) -> Outcome:
    """Mostly without its histories, as many are kept at once."""
    try:
        with plain_errors():
            run = run_once(
                variant.design, variant.case, Progress(parent=progress), aged=variant.aged, screening=screening
            )
    except (InputError, NoSolutionError) as error:
        return finding("no_solution", "error", None, "{cause}", cause=str(error))
    return run if histories else run.without_histories()


def findings_of(outcome: Outcome) -> tuple[Finding, ...]:
    return outcome.findings if isinstance(outcome, Surge) else (outcome,)


def broken_limits(outcome: Outcome) -> list[Finding]:
    return [each for each in findings_of(outcome) if each.code in LIMITS and each.severity != "note"]


def on_all_cores(work: Callable[[T], R], items: Sequence[T], progress: Progress, doing: str) -> list[R]:
    """The time loop runs without the interpreter's lock, so threads do."""
    done: list[R] = []
    with ThreadPoolExecutor(CORES) as pool:
        for result in pool.map(work, items):
            done.append(result)
            progress.report(f"{doing} {len(done)} of {len(items)}", len(done) / len(items))
    return done


def named_for(each: Finding, words: str, design: Design) -> Finding:
    element = design.get(each.ref) if each.ref and design.has(each.ref) else None
    return each.within(each.code, each.severity, element, "{run}: ", "", run=words)


def _excess(run: Surge, over: Sequence[Surge]) -> float:
    """The most by which a pipe's highest or lowest head lies beyond those of other runs."""
    beyond = [0.0]
    for pipe, own in envelopes(run):
        if others := [along for each in over if (along := each.links[pipe.id].envelope)]:
            beyond.append(own.max_head.max() - max(each.max_head.max() for each in others))
            beyond.append(min(each.min_head.min() for each in others) - own.min_head.min())
    return float(max(beyond))


def worse_at_part_load(outcomes: Sequence[tuple[Variant, Outcome]]) -> Iterator[Finding]:
    """Of one case's variants."""
    others = [run for variant, run in outcomes if not variant.part_load and isinstance(run, Surge)]
    known = {(each.code, each.ref) for run in others for each in broken_limits(run)}
    parts = [
        (_excess(run, others), variant, run)
        for variant, run in outcomes
        if variant.part_load and isinstance(run, Surge)
    ]
    parts.sort(key=lambda each: -each[0])
    for _, variant, run in parts:
        for fault in (each for each in broken_limits(run) if (each.code, each.ref) not in known):
            before = "The same closing rate of “{valve}” is worse {variant}: "
            element = variant.design.link(variant.part_load)
            values = {"valve": element.id, "variant": ", with ".join(variant.words[::-1]), "name": fault.element or ""}
            yield fault.within("part_load_worse", fault.severity, element, before, "", **values)
            return
    if parts and others and parts[0][0] > max(_MARKEDLY * others[0].size, 0.5):
        excess, variant, run = parts[0]
        text = "The same closing rate of “{name}” gives {gap} more surge {variant}. Slow the last of its stroke."
        checked = not any(each.code == "not_checked" for each in run.findings)
        element, words = variant.design.link(variant.part_load), ", with ".join(variant.words[::-1])
        yield finding(
            "part_load_worse", "note" if checked else "warning", element, text, gap=q.HEAD(excess), variant=words
        )


def _from_other_states(
    first: Variant, run: Surge, screenings: list[tuple[Variant, Future[Outcome]]], progress: Progress
) -> Iterator[Finding]:
    """The limits that only they break. One that fails its screening is run again in full."""
    known = {(each.code, each.ref) for each in broken_limits(run)}

    def confirmed(screening: tuple[Variant, Future[Outcome]]) -> tuple[Variant, Outcome]:
        variant, outcome = screening[0], screening[1].result()
        if {(each.code, each.ref) for each in broken_limits(outcome)} - known:
            outcome = run_variant(variant._replace(case=variant.case.replace(time_step=None)), progress)
        return variant, outcome

    outcomes = on_all_cores(confirmed, screenings, progress, "Other state")
    yield from worse_at_part_load([(first, run), *outcomes])
    faults = [(variant, each) for variant, own in outcomes if not variant.part_load for each in broken_limits(own)]
    for variant, each in worst_of_each(faults):
        if (each.code, each.ref) not in known:
            yield named_for(each, f"With {variant.label}", run.design)
    if level_ranges(run.design) and outcomes:
        text = "These heads are for the present levels. The ends of their ranges were tried too, against the limits."
        yield finding("present_levels", "note", None, text)


def worst_of_each(findings: Sequence[tuple[T, Finding]]) -> list[tuple[T, Finding]]:
    """For each code and element."""
    worst: dict[object, tuple[T, Finding]] = {}
    for pair in findings:
        key = pair[1].code, pair[1].ref
        if key not in worst or is_worse(pair[1], worst[key][1]):
            worst[key] = pair
    return list(worst.values())


def run_case(design: Design, case: SurgeCase, progress: Progress | None = None) -> Surge:
    """`design` is already in the case's scenario. The results are for it as it stands, and the findings also hold
    what goes wrong from its other states."""
    progress = progress or Progress()
    first, *variants = variants_of(design, case)
    with ThreadPoolExecutor(CORES) as pool:  # they are screened while the case itself runs
        screenings = [(each, pool.submit(run_variant, each, progress, screening=True)) for each in variants]
        try:
            run = run_once(design, case, progress)
            others = list(_from_other_states(first, run, screenings, progress))
        finally:
            pool.shutdown(cancel_futures=True)
    return dataclasses.replace(run, findings=worst_first([*run.findings, *others]))


def surge(design: Design, case_name: str | None = None) -> Surge:
    """Runs the named case, or the first. Raises InputError if it cannot start, and NoSolutionError if it goes wrong."""
    case = case_named(design, case_name)
    return run_case(in_scenario(design, case.scenario), case)

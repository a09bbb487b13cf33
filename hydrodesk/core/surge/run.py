"""Running a surge case."""

import dataclasses
from collections.abc import Callable

import numpy as np

from hydrodesk.core.findings import worst_first
from hydrodesk.core.plant.stability import check_stability
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.by_hand import hand_check
from hydrodesk.core.surge.kernel import layout
from hydrodesk.core.surge.limits import check_limits
from hydrodesk.core.surge.packing import Packed
from hydrodesk.core.surge.remarks import remarks_on
from hydrodesk.core.surge.results import Surge
from hydrodesk.core.surge.start import Start
from hydrodesk.core.surge.unpacking import Unpacked
from hydrodesk.errors import InputError, NoSolutionError
from hydrodesk.model.design import Design
from hydrodesk.model.edits.protecting import with_separate_check_valves
from hydrodesk.model.edits.scenarios import in_scenario
from hydrodesk.model.surge import SurgeCase

COMPILING = "Compiling, once after installing"
_ARRAYS = "pipes nodes links devices clusters points flows tables work probes history"
_WORK_AT_A_TIME = 2e7
"""Points times steps between two looks at the progress."""


def case_named(design: Design, name: str | None) -> SurgeCase:
    if not design.surge_cases:
        raise InputError("the design has no surge case. Add one in the window's Surge tab, or under surge_cases.")
    found = next((each for each in design.surge_cases if name in (None, each.id)), None)
    if found is None:
        raise InputError(
            f"there is no surge case “{name}”. The design has {', '.join(f'“{c.id}”' for c in design.surge_cases)}."
        )
    return found


def _fail(packed: Packed, status: int, step: int, node: int) -> NoSolutionError:
    nodes = packed.start.design.nodes
    name, time = nodes[min(packed.order[node], len(nodes) - 1)].id, step * packed.grid.step
    if status == layout.UNSETTLED:
        cause = f"the flows around “{name}” do not settle. Try a shorter time step, and check the sizes there"
    else:
        cause = (
            f"the head at “{name}” grows without bound. Look for an inflow with nowhere to go, or shorten the time step"
        )
    return NoSolutionError(f"The run stopped at {time:.4g} s, and has no result: {cause}.")


def step_through(packed: Packed, progress: Progress) -> None:
    from hydrodesk.core.surge.kernel.jit import cache_folder  # loaded late: they bring numba
    from hydrodesk.core.surge.kernel.stepping import advance

    progress.report("Starting" if any(cache_folder().rglob("*.nbc")) else COMPILING, None)
    loop: Callable[..., tuple[int, int, int]] = advance
    arrays = [getattr(packed, name) for name in _ARRAYS.split()]
    steps = (len(packed.history) - 1) * packed.stride
    batch = max(int(_WORK_AT_A_TIME / (packed.points.shape[1] + 200 * len(packed.links) + 20 * len(packed.nodes))), 1)
    for first in range(1, steps + 1, batch):
        status, reached, node = loop(*arrays, packed.grid.step, packed.stride, first, min(first + batch - 1, steps))
        if status != layout.GOING:
            raise _fail(packed, status, reached, node)
        progress.report("Running", reached / steps)
    if not (np.isfinite(packed.history).all() and np.isfinite(packed.points).all()):
        raise NoSolutionError("The run went numerically wrong, and has no result. Try a shorter time step.")


def run_case(design: Design, case: SurgeCase, progress: Progress | None = None) -> Surge:
    """`design` is already in the case's scenario. An automatic duration that proves too short is lengthened once."""
    run = _run_once(design, case, progress)
    if case.duration is None and any(each.code == "run_too_short" for each in run.findings):
        return _run_once(design, case.replace(duration=float(f"{4 * run.time[-1]:.2g}")), progress)
    return run


def _run_once(design: Design, case: SurgeCase, progress: Progress | None) -> Surge:
    design = with_separate_check_valves(design)
    packed = Packed(Start(design, case))
    step_through(packed, progress or Progress())
    found, steady = Unpacked(packed), packed.start.solution
    run = Surge(
        case.id, found.time, packed.grid.step, packed.points.shape[1] - 1, found.nodes, found.links, (), design, steady
    )
    findings = [*remarks_on(packed, run), *check_stability(design)]
    broken = {each.ref for each in findings if each.code == "column_separation"}
    findings += [each for each in check_limits(run) if each.code != "surge_low_pressure" or each.ref not in broken]
    findings += [
        each.within(each.code, each.severity, design.get(each.ref) if each.ref else None, "At the start: ", "")
        for each in steady.findings
        if each.severity == "error"
    ]
    unique = {(each.code, each.ref, each.message): each for each in findings}
    by_hand = hand_check(design, steady, design.get(case.events[0].ref)) if case.events else None
    return dataclasses.replace(run, findings=worst_first(unique.values()), by_hand=by_hand)


def surge(design: Design, case_name: str | None = None) -> Surge:
    """Runs the named case, or the first. Raises InputError if it cannot start, and NoSolutionError if it goes wrong."""
    case = case_named(design, case_name)
    return run_case(in_scenario(design, case.scenario), case)

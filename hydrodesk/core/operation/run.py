"""Stepping through time. Each step is a steady state, and ends at the next event."""

import dataclasses
import math

import numpy as np

from hydrodesk.core.findings import finding, worst_first
from hydrodesk.core.network.operation_checks import check_inputs
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.patterns import period_at
from hydrodesk.core.network.tracking import Tracker
from hydrodesk.core.operation.lead_lag import Rota
from hydrodesk.core.operation.results import Simulation, Step
from hydrodesk.core.operation.storage import Storage
from hydrodesk.core.operation.totals import Ledger
from hydrodesk.core.progress import Progress
from hydrodesk.errors import InputError, NoSolutionError
from hydrodesk.model.design import Design

MOST_STEPS, MOST_VALUES = 200_000, 100_000_000
_LARGE = 500
_TOLERANCES = 1e-6, 1e-3
"""On the last change of flow, as a share of the largest: up to _LARGE links, and above. The second is EPANET's
usual."""
_SHORTEST_STEP = 1e-6


def _most_steps(design: Design) -> int:
    inputs, most = design.operation, min(MOST_STEPS, MOST_VALUES // (len(design.nodes) + len(design.links)))
    step = min(inputs.time_step, inputs.report_step, inputs.pattern_step if design.patterns else math.inf)
    if inputs.duration / step > most:
        raise InputError(
            f"A duration of {inputs.duration / 3600:g} h in steps of {step:g} s is "
            f"{inputs.duration / step:,.0f} steps, "
            f"and memory allows {most:,} for this design. Shorten the duration, or lengthen the steps."
        )
    return most


def _next_on_the_clock(design: Design, time: float) -> float:
    inputs = design.operation
    report = (math.floor(time / inputs.report_step + 1e-9) + 1) * inputs.report_step
    period = (period_at(design, time) + 1) * inputs.pattern_step - inputs.pattern_start
    return min(inputs.duration, report, period if design.patterns else math.inf)


def run_through(design: Design, progress: Progress) -> Simulation:
    if not design.links:
        raise InputError("There is nothing to run yet. Lay a pipe.")
    network, inputs, most = Network(design), design.operation, _most_steps(design)
    tracker = Tracker(network, _TOLERANCES[large := len(design.links) > _LARGE], skeleton=large)
    controller = tracker.controller
    storage, ledger, rotas = Storage(network), Ledger(network), [Rota(each, controller) for each in design.lead_lag]
    time, period, steps, first_volumes = 0.0, -1, list[Step](), storage.volumes
    inflows = storage.inflows.at(time)
    while not steps or steps[-1].time < inputs.duration:
        progress.report("Running", time / (inputs.duration or 1))
        if len(steps) > most:
            raise InputError(
                f"By {time / 3600:.3g} h the run has taken {most:,} steps, which is all that memory allows. "
                "Look for levels that are set very close together, or shorten the duration."
            )
        if period != (period := period_at(design, time)):
            network.set_time(time)
            inflows = storage.inflows.at(time)
        for rota in rotas:
            rota.act(float(storage.levels[rota.tank]))
        try:
            state = tracker.balance(time, storage.levels)
        except NoSolutionError as error:
            raise NoSolutionError(f"At {time / 3600:.4g} h: {error}") from None
        leaving = network.outflow(state.flow)
        if len(network.spilling):  # a nozzle's water goes on from where it lands
            np.add.at(leaving, network.end[network.spilling], state.flow[network.spilling])
            np.subtract.at(leaving, network.landing, state.flow[network.spilling])
        rates = inflows - leaving[network.tank_nodes]
        awaited = [controller.levels_awaited(), *(each.levels_awaited() for each in rotas)]
        waits = (storage.time_to(*each, rates) for each in awaited)
        wait = max(min(inputs.time_step, storage.time_to_limit(rates), *waits), _SHORTEST_STEP)
        fixed = min(_next_on_the_clock(design, time), controller.next_time(time))
        end = fixed if time + wait > fixed - _SHORTEST_STEP else time + wait
        steps.append(Step(time, state._replace(part=state.part[:0]), controller.changed))
        ledger.enter(steps[-1], end - time, leaving, inflows, storage.advance(rates, end - time))
        time = float(end)
    (pumps, of_pumps), (tanks, of_tanks) = ledger.pump_totals(steps), ledger.tank_totals(steps)
    findings = [*check_inputs(design), *of_tanks, *ledger.of_nodes(), *of_pumps]
    if not design.moves:
        findings.append(
            finding("no_event", "note", None, "Nothing changes with time. Add a tank, a pattern or a control.")
        )
    volumes = ledger.volumes(float((storage.volumes - first_volumes).sum()))
    run = Simulation(np.array([each.time for each in steps]), pumps, tanks, volumes, (), design, steps, network)
    return dataclasses.replace(run, findings=worst_first([*findings, *(() if large else run.siphons())]))


def simulate(design: Design) -> Simulation:
    """Runs the design for the duration of its `operation`. Raises InputError for a run that is too long, and
    NoSolutionError where a step has no steady state."""
    return run_through(design, Progress())

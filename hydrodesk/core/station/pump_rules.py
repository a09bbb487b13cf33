"""The design checks on pumps."""

from collections.abc import Iterator

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.network.pump_law import eye_elevation
from hydrodesk.core.pumps.running import RunningPump, npsh_available
from hydrodesk.core.station.cases import Solved
from hydrodesk.core.station.groups import train_name
from hydrodesk.core.station.verdicts import Rule, Verdict
from hydrodesk.model import quantities as q
from hydrodesk.model.links import Pump
from hydrodesk.model.station import Limits

_NOTICEABLE_DROOP = 1.005
_NO_EFFICIENCY = "the curve has no efficiency or power"

LEFT = Rule(
    "Preferred region, left", "preferred_region", q.FRACTION, True,
    "“{name}” falls to {value} of its best flow, under {limit}, with {case}. Choose a smaller pump, or cut the losses.",
)  # fmt: skip
RIGHT = Rule(
    "Preferred region, right", "preferred_region", q.FRACTION, False,
    "“{name}” reaches {value} of its best flow, over {limit}, with {case}. Choose a larger pump, or slow it there.",
)  # fmt: skip
MINIMUM = Rule(
    "Minimum flow", "minimum_flow", q.FLOW, True,
    "“{name}” passes {value}, under its minimum of {limit}, with {case}. Give it more head, or a bypass.",
)  # fmt: skip
RUN_OUT = Rule(
    "Run-out", "run_out", q.FLOW, False,
    "“{name}” runs out to {value}, past {limit}, with {case}. Slow or throttle it there, or choose a longer curve.",
)  # fmt: skip
NPSH = Rule(
    "NPSH margin", "npsh_margin", q.HEAD, True,
    "“{name}” has {value} of NPSH and wants {limit}, with {case}. Lower it by {gap}, or choose a slower pump.",
    solved_limit=True,
)  # fmt: skip
MOTOR = Rule(
    "Motor overload", "motor_overload", q.POWER, True,
    "The motor of “{name}” is rated {value}, but needs {limit} with margin, {case}. Fit the next size.",
    solved_limit=True,
)  # fmt: skip
DROOP = Rule(
    "Drooping in parallel", "drooping_in_parallel", q.FRACTION, True,
    "“{name}” has a drooping curve, and its head rises {value} to shut-off where {limit} is wanted, with {case}. "
    "It may not open its check valve against the others. Choose a curve that rises all the way.",
)  # fmt: skip
FIRM = Rule(
    "Firm capacity", "firm_capacity", q.FLOW, True,
    "The station delivers {value}, {gap} short of its design flow, with {case}. Add a standby pump, or more head.",
)  # fmt: skip


def minimum_flow(pump: RunningPump, limits: Limits) -> float:
    stated = pump.rated.curve.minimum_flow
    if stated:
        return stated * pump.ratio
    return limits.minimum_flow * (pump.best_flow or pump.rated.reference_flow * pump.ratio)


def droops(pump: RunningPump) -> bool:
    return pump.rated.peak_head > _NOTICEABLE_DROOP * pump.rated.shut_off_head


def verdicts(solved: Solved) -> Iterator[Verdict]:
    for number, train in enumerate(solved.rig.station.trains):
        on = np.array([number in case.running for case in solved.cases])
        for pump in train:
            yield from _of_pump(solved, pump, np.where(on, solved.flow(pump.id), np.nan))


def _of_pump(solved: Solved, pump: Pump, flows: Floats) -> Iterator[Verdict]:
    rig = solved.rig
    running, limits = rig.pumps[pump.id], rig.design.limits
    yield MINIMUM.worst(pump, solved, flows, minimum_flow(running, limits), errors=0.0)
    on, flows = ~np.isnan(flows), np.where(flows > 0, flows, np.nan)
    yield RUN_OUT.worst(pump, solved, flows, limits.run_out * running.last_flow)
    for rule, limit in ((LEFT, limits.preferred_from), (RIGHT, limits.preferred_to)):
        best = running.best_flow
        yield rule.worst(pump, solved, flows / best, limit) if best else rule.skipped(pump, _NO_EFFICIENCY)

    if running.rated.curve.npsh_required:
        found = [running.npsh_required(flow) if flow > 0 else None for flow in flows.tolist()]
        required, guessed = (
            [each.number if each else np.nan for each in found],
            [bool(each and each.estimated) for each in found],
        )
        available = solved.head(pump.from_node) + npsh_available(
            0.0, eye_elevation(pump, rig.design), rig.network.conditions
        )
        wanted = np.array([limits.npsh_wanted(each) for each in required])
        yield NPSH.worst(pump, solved, available, wanted, errors=np.array(required), guessed=guessed)
    else:
        yield NPSH.skipped(pump, "the curve has no NPSH")

    power = running.motor_needed()
    if power and pump.motor_power:
        wanted_power = power * (1 + limits.motor_margin)
        yield MOTOR.judge(
            pump,
            pump.motor_power,
            wanted_power,
            "anywhere on the curve" + ", as torque at the curve's speed" * (running.ratio < 1),
            "error" if power > pump.motor_power else "warning",
            estimated=running.rated.estimated,
        )
    else:
        yield MOTOR.skipped(pump, "the pump has no motor rating" if power else _NO_EFFICIENCY)

    shared = np.array([len(case.running) > 1 for case in solved.cases])
    if shared.any() and droops(running):
        lift = solved.head(pump.to_node) - solved.head(pump.from_node)
        rise = running.shut_off_head / np.where(shared & on & (lift > 0), lift, np.nan) - 1
        yield DROOP.worst(pump, solved, rise, limits.rise_to_shut_off)
    elif shared.any():
        yield Verdict(DROOP.check, pump, case="the curve rises to shut-off", passed=True)


def firm_capacity(solved: Solved) -> Verdict:
    """The most that the others deliver with each train out in turn, at the worst levels and age."""
    rig = solved.rig
    wanted, trains = rig.design.duty.design_flow, rig.station.trains
    if wanted is None:
        return FIRM.skipped(None, "no design flow is stated")
    least: dict[tuple[int, ...], tuple[float, int]] = {}
    for row, (case, total) in enumerate(zip(solved.cases, solved.train_flows.sum(axis=1).tolist(), strict=True)):
        least[case.running] = min(least.get(case.running, (total, row)), (total, row))
    options = [
        (max((found for running, found in least.items() if out not in running), default=(0.0, -1)), out)
        for out in range(len(trains))
    ]
    (flow, row), out = min(options)
    words = f"“{train_name(trains[out])}” out of service" + (
        f" and {rig.describe(solved.cases[row])}" if row >= 0 else ""
    )
    return FIRM.judge(None, flow, wanted, words, estimated=rig.estimated)

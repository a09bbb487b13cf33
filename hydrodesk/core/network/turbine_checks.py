"""What is wrong with a turbine, or with where it runs."""

from collections.abc import Iterator

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import TurbineResult
from hydrodesk.core.turbines.judging import fault_of
from hydrodesk.core.turbines.machine import Machine
from hydrodesk.model import quantities as q
from hydrodesk.model.turbine import FAMILIES, Turbine

_SLACK = FLOODED_BELOW = 1e-3


def check_turbine(turbine: Turbine, machine: Machine, result: TurbineResult) -> Iterator[Finding]:
    if fault := fault_of(machine.unit):
        before, after = "“{name}” is no usual {type} unit: ", ". Its estimates do not hold, so size it again."
        yield fault.within("outside_range", "warning", turbine, before, after, type=FAMILIES[turbine.family])
    elif machine.unit.poles is None:
        text = "“{name}” is not synchronous at {speed}. The loss of its gearbox or converter is not counted."
        yield finding("not_synchronous", "note", turbine, text, speed=q.SPEED(machine.unit.speed_rpm))
    if machine.surface.estimated:
        how = "the maker's hill, scaled to it" if turbine.hill else "a modelled hill, so its efficiency is an estimate"
        yield finding("estimated_hill", "note", turbine, f"“{{name}}” has {how}.")
    yield from _setting(turbine, result)
    if result.max_setting is None and (result.setting or 0.0) < -FLOODED_BELOW and result.flow > 0:
        return
    if result.flow > 0 and result.head is not None:
        yield from _duty(turbine, machine, result, result.head)
    elif result.opening > 1e-6:
        text = "“{name}” is open, but no water passes. " + (
            "The head at its inlet is {head} too low. If it is drawn backwards, reverse it."
            if result.head is not None and result.head < -_SLACK
            else "Join it to a higher reservoir and a lower one, and open the way."
        )
        yield finding("turbine_no_head", "error", turbine, text, head=q.HEAD(-(result.head or 0.0)))


def _setting(turbine: Turbine, result: TurbineResult) -> Iterator[Finding]:
    setting, allowed = result.setting, result.max_setting
    if setting is None or (result.head or 0.0) <= 0:
        return
    if allowed is None and setting < -_SLACK:
        text = "“{name}” stands {depth} under its tailwater, where a Pelton wheel cannot turn. Raise its elevation."
        yield finding("runner_flooded", "error", turbine, text, depth=q.HEAD(-setting))
    elif allowed is not None and setting > allowed + _SLACK:
        text = (
            "“{name}” stands at {setting} above its tailwater, and cavitates above about {allowed}. Lower it by "
            "{gap}, or choose a slower unit."
        )
        heights = {"setting": q.HEAD(setting), "allowed": q.HEAD(allowed), "gap": q.HEAD(setting - allowed)}
        yield finding("turbine_too_high", "warning", turbine, text, **heights)


def _duty(turbine: Turbine, machine: Machine, result: TurbineResult, head: float) -> Iterator[Finding]:
    low, high = machine.head_range
    values = {"head": q.HEAD(head), "flow": q.FLOW(result.flow), "low": q.HEAD(low), "high": q.HEAD(high)}
    if result.efficiency is None:
        text = "“{name}” runs outside its hill, at {flow} and {head}, so its power is not known. " + (
            "Change its opening." if low <= head <= high else "It is for {low} to {high}: size it again."
        )
        yield finding("outside_hill", "error", turbine, text, **values)
    elif not low <= head <= high:
        text = "“{name}” has {head} of head, outside the {low} to {high} that its type allows. Size it again."
        yield finding("turbine_off_head", "warning", turbine, text, **values)
    if result.flow < machine.minimum_flow * (1 - _SLACK):
        text = "“{name}” passes {flow}, under its minimum of {least}. Open it further, or run fewer units."
        yield finding("minimum_flow", "warning", turbine, text, least=q.FLOW(machine.minimum_flow), **values)
    wanted, has, quantity = turbine.set_flow, result.flow, q.FLOW
    if turbine.control == "power":
        wanted, has, quantity = turbine.set_power, result.generator_power or 0.0, q.POWER
    if turbine.control != "opening" and wanted and abs(has / wanted - 1) > _SLACK:
        text = (
            "“{name}” is set to {wanted}, but the nearest that it can give is {has}. Change the setting, or its size."
        )
        yield finding("turbine_cannot_meet", "warning", turbine, text, wanted=quantity(wanted), has=quantity(has))

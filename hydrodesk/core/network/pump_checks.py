"""What is wrong with a pump's duty point."""

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.law import LinkState
from hydrodesk.core.network.results import PumpResult
from hydrodesk.core.pumps.running import RunningPump
from hydrodesk.core.pumps.viscosity import VISCOUS_ABOVE
from hydrodesk.model import quantities as q
from hydrodesk.model.links import Pump
from hydrodesk.model.station import Limits


def check_stopped(pump: Pump, state: LinkState) -> list[Finding]:
    if pump.curve is None:
        text = "“{name}” has no curve, so it is taken as shut. Choose a curve, or enter one duty point."
        return [finding("pump_without_curve", "error", pump, text)]
    drive = state.head_loss or 0.0
    if pump.open and (drive > 0.01 or (drive < -0.01 and not pump.check_valve)):
        text = (
            "“{name}” is off and taken as shut, but {drive} of head would drive water {way} through it. Valve it off."
        )
        way = "forwards" if drive > 0 else "backwards"
        return [finding("pump_passes_flow", "warning", pump, text, drive=q.HEAD(abs(drive)), way=way)]
    return []


def check_pump(
    pump: Pump, running: RunningPump, state: LinkState, result: PumpResult, conditions: Conditions, limits: Limits
) -> list[Finding]:
    if state.flow <= 0:
        return [_no_delivery(pump, running, state)]
    found = [*_place_on_curve(pump, running, result), *_suction(pump, result, limits)]
    if not running.scales_well:
        text = "“{name}” runs at {ratio} of its curve's speed, so its results are estimates. Ask the maker for a curve."
        found.append(finding("outside_range", "warning", pump, text, ratio=q.FRACTION(running.ratio)))
    return found + check_viscosity(pump, running, conditions)


def check_viscosity(pump: Pump, running: RunningPump, conditions: Conditions) -> list[Finding]:
    if conditions.kinematic_viscosity > VISCOUS_ABOVE and not running.derated:
        text = "“{name}” is solved on its curve as given, but at {nu} a water curve gives less and draws more. " + (
            "It cannot be derated: that needs efficiency points, and a parameter B under 40. Ask the maker."
            if pump.correct_for_viscosity
            else "Tick Viscous derating, unless the curve is for this liquid."
        )
        return [finding("pump_viscous", "warning", pump, text, nu=q.VISCOSITY(conditions.kinematic_viscosity))]
    return []


def _no_delivery(pump: Pump, running: RunningPump, state: LinkState) -> Finding:
    shut_off, lift = running.shut_off_head, -(state.head_loss or 0.0)
    if state.start is not None and running.rated.curve.fit == "constant_power":
        text = "“{name}” is given only by its power, and its discharge leads nowhere, so its head is not known."
    elif state.head_loss is None:
        text = "“{name}” is running, but no water reaches its inlet. " + (
            "Join it to a reservoir, or open the suction side."
            if state.end is None
            else "If it is drawn backwards, reverse it. If not, join it to a reservoir, or open the suction side."
        )
    elif state.flow < 0:
        text = (
            "“{name}” makes {shut_off} at no flow and has no check valve, so about {back} runs back through it. "
            "Fit a check valve, and raise the speed or choose a pump of higher head."
        )
    elif lift > shut_off + 1e-6:
        text = "“{name}” makes {shut_off} at no flow, but must lift {lift}. Raise its speed, or choose a higher head."
    else:
        text = (
            "“{name}” runs at its shut-off head of {shut_off} and delivers nothing: its discharge is shut, leads "
            "nowhere, or is held by a higher head. Open or join the discharge, raise the speed, or stop the pump."
        )
    values = {"shut_off": q.HEAD(shut_off), "lift": q.HEAD(lift), "back": q.FLOW(-state.flow)}
    return finding("pump_cannot_deliver", "error", pump, text, **values)


def _place_on_curve(pump: Pump, running: RunningPump, result: PumpResult) -> list[Finding]:
    found = []
    head, slope = running.head(result.flow)
    values = {"flow": q.FLOW(result.flow), "head": q.HEAD(head), "shut_off": q.HEAD(running.shut_off_head)}
    if head <= 0:
        text = (
            "“{name}” adds no head: the levels push {flow} through it, far past its curve. If it should lift the "
            "other way, it is drawn backwards; reverse it."
        )
        found.append(finding("pump_beyond_curve", "error", pump, text, **values))
    elif not running.rated.covers(result.flow / running.ratio):
        if result.flow > running.last_flow:
            end, text = (
                running.last_flow,
                "past the end of its curve at {end}. Slow it, throttle it or choose a lower head.",
            )
        else:
            end, text = running.first_flow, "short of its curve's first point at {end}. Speed it up or add points."
        text = "“{name}” runs at an extrapolated {flow}, " + text
        found.append(finding("pump_beyond_curve", "warning", pump, text, end=q.FLOW(end), **values))
    if head > running.shut_off_head * (1 + 1e-6):
        text = (
            "“{name}” runs at {head}, above its shut-off head of {shut_off}, where its drooping curve gives two flows "
            "for one head. The stable duty is shown, but it may fail to start or may hunt. Choose a curve that "
            "rises to shut-off, or more speed."
        )
        found.append(finding("pump_unstable", "warning", pump, text, **values))
    elif slope * result.flow > 0.01 * abs(head):
        text = "“{name}” runs at {flow}, where its head rises with flow, so it may hunt. Move the duty to the right."
        found.append(finding("pump_unstable", "warning", pump, text, **values))
    return found


def _suction(pump: Pump, result: PumpResult, limits: Limits) -> list[Finding]:
    available, required = result.npsh_available, result.npsh_required
    if available is None:
        return []
    wanted = limits.npsh_wanted(required or 0.0)
    if available >= wanted:
        return []
    text = "“{name}” has {available} of NPSH, " + (
        "which is too little for any pump. Lower it, raise the sump's level or enlarge the suction."
        if required is None
        else "and needs {required}, or {wanted} with margin. Lower it by {gap}, or enlarge the suction."
    )
    amounts = {"available": available, "required": required or 0.0, "wanted": wanted, "gap": wanted - available}
    values = {name: q.HEAD(amount) for name, amount in amounts.items()}
    return [finding("npsh_margin", "error" if available < (required or 0.0) else "warning", pump, text, **values)]

"""Whether a pipe's inputs agree with each other, and its friction law with the flow."""

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.network.results import PipeResult
from hydrodesk.core.pipes import friction
from hydrodesk.model import catalogue
from hydrodesk.model import friction as laws
from hydrodesk.model import quantities as q
from hydrodesk.model.design import Design
from hydrodesk.model.pipe import Pipe

NEGLIGIBLE_LOSS = 0.01
_MOST_VISCOUS_WATER = 2e-6
FASTEST_BELIEVABLE = 15.0
ROUGHEST_C = 20
NARROWEST_USUAL = 0.004


def is_viscous(conditions: Conditions) -> bool:
    return conditions.kinematic_viscosity > _MOST_VISCOUS_WATER


def check_pipe(pipe: Pipe, result: PipeResult, design: Design, conditions: Conditions) -> list[Finding]:
    found = []
    start, end = design.node(pipe.from_node), design.node(pipe.to_node)
    rise = abs(start.pipe_elevation - end.pipe_elevation)
    if rise > pipe.length * 1.001:
        text = (
            "“{name}” is {length} long, but its ends are {rise} apart in height. Check its length and their elevations."
        )
        found.append(finding("pipe_too_short", "warning", pipe, text, length=q.LENGTH(pipe.length), rise=q.HEAD(rise)))
    if pipe.size:
        size = catalogue.sizes(pipe.material).get(pipe.size)
        if size is None or abs(size.diameter / pipe.diameter - 1) > 1e-3:
            text = (
                "“{name}” is solved with its diameter of {bore}, which is not that of a size “{size}” of its material."
            )
            found.append(
                finding("size_mismatch", "warning", pipe, text, bore=q.DIAMETER(pipe.diameter), size=pipe.size)
            )
    if pipe.diameter < NARROWEST_USUAL:
        text = "“{name}” has a bore of only {bore}. If {meant} was meant, its unit has slipped."
        meant = q.DIAMETER(1000 * pipe.diameter)
        found.append(finding("bore_tiny", "warning", pipe, text, bore=q.DIAMETER(pipe.diameter), meant=meant))
    if abs(result.velocity) > FASTEST_BELIEVABLE:
        text = "“{name}” runs at {velocity}, which few pipes survive. Check its diameter and the units of the flow."
        found.append(finding("velocity_extreme", "warning", pipe, text, velocity=q.VELOCITY(abs(result.velocity))))
    # In a nearly still pipe no law is in its range, and none matters.
    factor = result.friction_factor or 0.0
    laminar_factor = 64 / result.reynolds if result.reynolds else 0.0
    loss = max(factor, laminar_factor) * pipe.length / pipe.diameter * conditions.velocity_head(result.velocity)
    if loss > NEGLIGIBLE_LOSS and (fault := _out_of_range(pipe, result.reynolds, conditions)):
        text = "The loss in “{name}” is only an estimate, at a Reynolds number of {reynolds}: {fault}."
        found.append(finding("outside_range", "warning", pipe, text, reynolds=q.NUMBER(result.reynolds), fault=fault))
    return found


def _out_of_range(pipe: Pipe, reynolds: float, conditions: Conditions) -> str | None:
    law = pipe.friction
    if isinstance(law, laws.HazenWilliams) and law.c < ROUGHEST_C:
        return "no pipe has so low a Hazen-Williams C, so check that it is not a roughness"
    if isinstance(law, laws.HazenWilliams | laws.Manning | laws.Chezy):
        if reynolds < friction.TURBULENT_ABOVE or is_viscous(conditions):
            return f"{law.noun} holds only for water in turbulent flow, so use Colebrook-White"
    elif isinstance(law, laws.Colebrook | laws.Blasius):
        if friction.LAMINAR_BELOW < reynolds < friction.TURBULENT_ABOVE:
            return "the flow is between laminar and turbulent, where no law holds well"
        if isinstance(law, laws.Blasius) and reynolds > friction.BLASIUS_UP_TO:
            return "Blasius reads low above 100 000, so use Colebrook-White"
        if isinstance(law, laws.Colebrook) and law.roughness > friction.MOODY_ROUGHEST * pipe.diameter:
            return "the roughness is over 5 % of the diameter, beyond the Moody chart"
    return None

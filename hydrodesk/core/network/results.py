"""The steady state, element by element. Fields are declared as the model's are, so views derive from them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec
from hydrodesk.model.elements import Ref


class Result(Model):
    estimated: tuple[str, ...] = ()
    """The fields that rest on an estimate or an extrapolation."""


class NodeResult(Result):
    head: Annotated[float | None, spec("Total head", "Elevation, pressure head and velocity head.", q.HEAD)]
    pressure: Annotated[float | None, spec("Pressure", "Gauge: ρ g (total head − elevation).", q.PRESSURE)]


class LinkResult(Result):
    flow: Annotated[float, spec("Flow", "Positive in the direction drawn.", q.FLOW)]
    head_loss: Annotated[float | None, spec("Head loss", "Head at the start less head at the end.", q.HEAD)]


class ValveResult(LinkResult):
    velocity: Annotated[float, spec("Velocity", "Mean, in the full bore.", q.VELOCITY)]


class PipeResult(ValveResult):
    reynolds: Annotated[float, spec("Reynolds number", "V D / ν.", q.NUMBER)]
    friction_factor: Annotated[float | None, spec("Friction factor", "Darcy's, of the wall alone.", q.NUMBER)]
    start_pressure: Annotated[float | None, spec("Start pressure", "Static, gauge.", q.PRESSURE)]
    end_pressure: Annotated[float | None, spec("End pressure", "Static, gauge.", q.PRESSURE)]
    wave_speed: Annotated[float, spec("Wave speed in use", "For surge.", q.VELOCITY)]


class PumpResult(LinkResult):
    head_loss: Annotated[float | None, spec("Head loss", "Negative across a pump.", q.HEAD, editor="hidden")]
    head: Annotated[float | None, spec("Head", "Total head that the pump adds.", q.HEAD)]
    efficiency: Annotated[float | None, spec("Efficiency", "Water power over shaft power.", q.FRACTION)] = None
    shaft_power: Annotated[float | None, spec("Shaft power", "At the coupling.", q.POWER)] = None
    input_power: Annotated[float | None, spec("Electrical power", "At the motor's terminals.", q.POWER)] = None
    npsh_available: Annotated[float | None, spec("NPSH available", "Inlet head above vapour pressure.", q.HEAD)]
    npsh_required: Annotated[float | None, spec("NPSH required", "From the curve.", q.HEAD)] = None
    speed_rpm: float = 0.0


class TurbineResult(LinkResult):
    head_loss: Annotated[float | None, spec("Head loss", "Between its nodes.", q.HEAD, editor="hidden")]
    head: Annotated[float | None, spec("Net head", "A Pelton's is to its nozzle; any other's to its outlet.", q.HEAD)]
    opening: Annotated[float, spec("Opening", "The share of rated flow that would pass at rated head.", q.FRACTION)]
    water_power: Annotated[float, spec("Water power", "ρ g Q H.", q.POWER)] = 0.0
    efficiency: Annotated[float | None, spec("Efficiency", "From the hill.", q.FRACTION)] = None
    shaft_power: Annotated[float | None, spec("Shaft power", "At the coupling.", q.POWER)] = 0.0
    generator_power: Annotated[float | None, spec("Generator power", "At the terminals.", q.POWER)] = 0.0
    speed_rpm: Annotated[float, spec("Speed", "While it is on the grid.", q.SPEED)]
    setting: Annotated[float | None, spec("Setting", "Its height above the head at its outlet.", q.HEAD)] = None
    max_setting: Annotated[float | None, spec("Highest setting", "Against cavitation.", q.HEAD)] = None


@dataclass(frozen=True)
class Solution:
    """Results by id, in SI units. A value that does not exist, such as the head of an isolated node, is None."""

    nodes: Mapping[str, NodeResult]
    links: Mapping[str, LinkResult]
    findings: tuple[Finding, ...]
    conditions: Conditions

    def get(self, ref: Ref) -> Result | None:
        by_type: dict[str, Mapping[str, Result]] = {"node": self.nodes, "link": self.links}
        return by_type.get(ref.type, {}).get(ref.id)

    def to_dict(self) -> dict[str, Any]:
        """What `hydrodesk solve --json` prints."""
        return {
            "nodes": {id: result.model_dump(mode="json") for id, result in self.nodes.items()},
            "links": {id: result.model_dump(mode="json") for id, result in self.links.items()},
            "findings": [each.to_dict() for each in self.findings],
        }

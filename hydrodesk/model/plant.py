"""A hydropower plant's river, its prices and its penstock's steel."""

import datetime
import itertools
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, Options, Point, Points, level_spec, spec
from hydrodesk.model.turbine import FAMILIES, Family, FlowRatio, Jets, SpeedRatio

MOST_DAYS = 110_000
Grid = Annotated[Literal[50, 60], spec("Grid", "Sets the synchronous speeds.", editor="choice")]
UnitCount = Annotated[int, spec("Units", "Equal ones, which share the flow.", q.NUMBER, ge=1, le=24)]
AnyFamily = Annotated[Family | None, spec("Type", "Kaplan takes in propeller and bulb.", blank="Any", editor="choice")]


class _WithChoices(Model):
    def options(self, name: str, design: Any) -> Options:
        return [(50, "50 Hz"), (60, "60 Hz")] if name == "frequency" else list(FAMILIES.items())


class River(Model):
    """Either a record of daily flows, in which a missing day is None, or a flow-duration curve."""

    name: Annotated[str, Field(max_length=500)] = ""
    first_day: datetime.date | None = None
    daily_flows: Annotated[
        tuple[Annotated[float, Field(strict=True, ge=0, le=1e6)] | None, ...], Field(max_length=MOST_DAYS)
    ] = ()
    day_shape: Annotated[tuple[Annotated[float, Field(strict=True, ge=0, le=100)], ...], Field(max_length=96)] = ()
    """Where the flow swings within the day: its share of the day's mean, in equal parts of the day."""
    duration_curve: Points = ()
    """The share of the time that each flow is exceeded, and the flow."""

    @field_validator("duration_curve")
    @classmethod
    def _falling(cls, points: tuple[Point, ...]) -> tuple[Point, ...]:
        if len(points) == 1 or any(not 0 <= share <= 1 or not 0 <= flow <= 1e6 for share, flow in points):
            raise ValueError("the curve needs at least two rows, with times from 0 to 100 % and no negative flow")
        for (share, flow), (later, less) in itertools.pairwise(points):
            if later <= share or less > flow:
                raise ValueError(f"the flow must fall as the time exceeded rises, which it does not at {later:.0%}")
        return points

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.daily_flows and (self.first_day is None or self.duration_curve):
            raise ValueError("daily flows need their first_day, and exclude a duration curve")
        if self.daily_flows and all(flow is None for flow in self.daily_flows):
            raise ValueError("no day has a flow")
        return self

    @property
    def known(self) -> bool:
        return bool(self.daily_flows or self.duration_curve)


class Hydropower(_WithChoices):
    """The prices only stand in until the user gives hers."""

    frequency: Grid = 50
    flow_scale: Annotated[
        float,
        spec("Flow at intake", "Of the record's, as by the ratio of their catchments.", q.FRACTION, gt=0, le=1000),
    ] = 1.0
    environmental_flow: Annotated[float, spec("Left in river", "The environmental flow.", q.FLOW, ge=0, le=1e6)] = 0.0
    availability: Annotated[
        float, spec("Availability", "The share of the time in service.", q.FRACTION, gt=0, le=1)
    ] = 1.0
    firm_share: Annotated[
        float, spec("Firm for", "The share of the time that firm power is had.", q.FRACTION, ge=0.5, le=1)
    ] = 0.95
    energy_price: Annotated[float, spec("Sale, a kWh", "What the energy earns.", q.NUMBER, ge=0, le=1e9)] = 0.08
    plant_price: Annotated[
        float,
        spec(
            "Plant, a kW",
            "All that grows with capacity, for units of 1 MW. A unit's price goes with its power to the 0.8.",
            q.NUMBER,
            ge=0,
            le=1e12,
        ),
    ] = 3000.0

    @property
    def prices_are_examples(self) -> bool:
        return self.energy_price == Hydropower().energy_price


class PenstockSteel(Model):
    price: Annotated[float, spec("Steel, a kg", "Made and erected.", q.NUMBER, ge=0, le=1e9)] = 5.0
    allowable_stress: Annotated[float, spec("Allowed stress", "Hoop stress, with surge.", q.STRESS, ge=1e6, le=2e9)] = (
        140e6
    )
    weld_factor: Annotated[
        float, spec("Weld factor", "The seam's strength, of the plate's.", q.FRACTION, ge=0.3, le=1)
    ] = 0.9
    corrosion: Annotated[float, spec("Corrosion", "Added to the wall.", q.DIAMETER, ge=0, le=0.05)] = 0.002
    surge_allowance: Annotated[
        float,
        spec("Surge rise", "At the units, of their static head. It is assumed, not computed.", q.FRACTION, ge=0, le=5),
    ] = 0.3


class SizingBrief(_WithChoices):
    """What turbines are sized for. A choice that is left blank is free."""

    head: Annotated[float | None, spec("Net head", "At full flow.", q.HEAD, blank="as drawn", ge=0.1, le=5000)] = None
    flow: Annotated[float, spec("Flow", "Of the whole plant.", q.FLOW, ge=1e-5, le=1e5)]
    units: UnitCount = 1
    frequency: Grid = 50
    type: AnyFamily = None
    speed_rpm: Annotated[float | None, spec("Speed", "A synchronous one.", q.SPEED, blank="any", ge=1, le=2e4)] = None
    jets: Jets = None
    speed_ratio: SpeedRatio = None
    flow_ratio: FlowRatio = None


class PlantBrief(_WithChoices):
    """The answers that a new plant is drawn from."""

    title: Annotated[str, spec("Title", "The project's name.", max_length=500)] = "Hydropower plant"
    flow: Annotated[float, spec("Design flow", "Of all units together.", q.FLOW, ge=5e-3, le=5000)] = 10.0
    headwater: Annotated[float, level_spec("Headwater", "The level at the intake.")] = 305.0
    tailwater: Annotated[float, level_spec("Tailwater", "Above sea level: it sets the air pressure too.")] = 200.0
    tunnel_length: Annotated[float, spec("Tunnel", "Its length, or 0 for none.", q.LENGTH, ge=0, le=1e5)] = 1500.0
    penstock_length: Annotated[float, spec("Penstock", "Its length.", q.LENGTH, ge=1, le=1e5)] = 300.0
    units: Annotated[int, spec("Units", "Equal ones, which share the flow.", q.NUMBER, ge=1, le=8)] = 2
    type: AnyFamily = None
    frequency: Grid = 50

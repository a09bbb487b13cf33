"""A maker's pump curve, as points."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Name, Options, Point, Points, spec
from hydrodesk.model.elements import Element, ElementType

TEST_DENSITY = 998.2
"""Water at 20 °C, which makers' curves are drawn for."""
SERIES: dict[str, tuple[str, q.Quantity]] = {
    "head": ("Head", q.HEAD),
    "efficiency": ("Efficiency", q.FRACTION),
    "power": ("Shaft power", q.POWER),
    "input_power": ("Electrical power", q.POWER),
    "npsh_required": ("NPSH required", q.HEAD),
}
"""The lists of [flow, value] that a curve may have, with their labels and quantities."""
BASES = {
    "maker": "The maker's points",
    "generic": "Generic",
    "interpolated": "Interpolated impeller",
    "trimmed": "Trim law",
    "scaled": "Similarity laws",
}


class PumpCurve(Element):
    """A pump's performance at one speed. One head point stands for an estimated curve through that duty."""

    noun: ClassVar[str] = "Pump curve"
    element_type: ClassVar[ElementType] = "curve"
    speed_rpm: Annotated[float, spec("Speed", "The speed that the points were measured at.", q.SPEED, ge=1, le=1e5)]
    impeller_diameter: Annotated[
        float | None,
        spec("Impeller", "The diameter that the points belong to.", q.DIAMETER, blank="not stated", gt=0, le=30),
    ] = None
    stages: Annotated[int, spec("Stages", "How many stages the points already include.", q.NUMBER, ge=1, le=500)] = 1
    family: Annotated[
        Name | None, spec("Family", "Curves of one pump with different impellers share it.", blank="none")
    ] = None
    minimum_flow: Annotated[
        float | None, spec("Minimum flow", "The least that the maker allows.", q.FLOW, blank="not stated", gt=0, le=1e3)
    ] = None
    price: Annotated[
        float | None,
        spec("Price", "Of pump and motor, for life-cycle cost.", q.NUMBER, blank="by the kW", ge=0, le=1e15),
    ] = None
    basis: Annotated[
        Literal["maker", "generic", "interpolated", "trimmed", "scaled"],
        spec("Basis", "Results from anything but the maker's points are marked as estimates.", editor="choice"),
    ] = "maker"
    full_diameter: Annotated[float | None, Field(strict=True, gt=0, le=30)] = None
    """The impeller before it was trimmed by a trim law."""
    test_density: Annotated[
        float, spec("Test density", "Power is scaled from this to the design's liquid.", q.DENSITY, ge=50, le=25_000)
    ] = TEST_DENSITY
    fit: Annotated[
        Literal["automatic", "through_points", "smooth"],
        spec("Fit", "Automatic smooths only dense or noisy points.", editor="choice"),
    ] = "automatic"
    head: Points
    efficiency: Points = ()
    power: Points = ()
    input_power: Points = ()
    npsh_required: Points = ()

    @field_validator(*SERIES)
    @classmethod
    def _physical(cls, points: tuple[Point, ...], info: ValidationInfo) -> tuple[Point, ...]:
        label = SERIES[str(info.field_name)][0]
        for number, (flow, value) in enumerate(points, 1):
            if flow < 0 or value < 0:
                raise ValueError(f"point {number} has a negative {'flow' if flow < 0 else label.lower()}")
            if info.field_name == "efficiency" and value > 1:
                raise ValueError(f"point {number} has an efficiency of {value:.0%}; files give it as a fraction")
        if points and (max(flow for flow, _ in points) < 1e-9 or max(value for _, value in points) < 1e-6):
            raise ValueError(f"{label} needs a point with a flow and a value above zero")
        return points

    @model_validator(mode="after")
    def _has_head(self) -> Self:
        if not self.head:
            raise ValueError("the curve needs at least one point of flow and head")
        return self

    @property
    def is_placeholder(self) -> bool:
        """Whether it only stands in for a real pump's, or can be made again, and so need not outlive its use."""
        return self.basis in ("generic", "interpolated", "trimmed") or len({flow for flow, _ in self.head}) == 1

    def series(self, name: str) -> tuple[Point, ...]:
        points: tuple[Point, ...] = getattr(self, name)
        return points

    def options(self, name: str, design: Any) -> Options:
        if name == "basis":
            return list(BASES.items())
        return [("automatic", "Automatic"), ("through_points", "Through the points"), ("smooth", "Smoothed")]

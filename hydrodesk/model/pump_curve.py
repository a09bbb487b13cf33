"""A maker's pump curve, as points."""

import itertools
from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Coordinate, Name, Options, Point, Points, TableColumn, spec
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
        Literal["automatic", "through_points", "smooth", "epanet", "constant_power"],
        spec("Fit", "Automatic smooths only dense or noisy points.", editor="choice"),
    ] = "automatic"
    head: Points
    efficiency: Points = ()
    power: Points = ()
    input_power: Points = ()
    npsh_required: Points = ()
    four_quadrant: Annotated[
        tuple[tuple[Coordinate, Coordinate, Coordinate], ...],
        spec(
            "Four quadrants",
            "For surge, per unit of the best point: x = 180° + atan2(v, α), WH = h / (α² + v²) and "
            "WB = torque / (α² + v²). With none, a radial pump's stand in.",
            editor="table",
            max_length=2000,
        ),
    ] = ()

    @field_validator("four_quadrant")
    @classmethod
    def _all_round(cls, rows: tuple[tuple[float, float, float], ...]) -> tuple[tuple[float, float, float], ...]:
        if not rows:
            return rows
        angles = [0.0, *(angle for angle, _, _ in rows), 360.0]
        if not all(0 <= after - before <= 30 for before, after in itertools.pairwise(angles)):
            raise ValueError("the angles must rise from 0 to 360°, in steps of at most 30°")
        at_best = [float(np.interp(225, angles[1:-1], [row[n] for row in rows])) for n in (1, 2)]
        if any(abs(value - 0.5) > 0.1 for value in at_best):
            raise ValueError("WH and WB must be 0.5 at the best point, 225°, where x = 180° + atan2(v, α)")
        return rows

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

    def table_columns(self, name: str) -> Sequence[TableColumn]:
        angle = TableColumn("Angle x", q.ANGLE, "deg degrees angle x theta")
        return angle, TableColumn("WH", q.NUMBER, "wh head"), TableColumn("WB", q.NUMBER, "wb wt wm torque")

    def series(self, name: str) -> tuple[Point, ...]:
        points: tuple[Point, ...] = getattr(self, name)
        return points

    def options(self, name: str, design: Any) -> Options:
        if name == "basis":
            return list(BASES.items())
        return [
            ("automatic", "Automatic"),
            ("through_points", "Through the points"),
            ("smooth", "Smoothed"),
            ("epanet", "As EPANET does"),
            ("constant_power", "Constant power"),
        ]

"""The worksheet of plane potential flow."""

import math
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.figure import Figure, Role, arc
from hydrodesk.core.roots import root
from hydrodesk.core.turbines.triangles import blade_speed
from hydrodesk.core.worksheets.sheet import Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Point

Potential = Callable[[Any], Any]


def _flow_net(potential: Potential, half_width: float, half_height: float, step: float, body: list[Point]) -> Figure:
    """Streamlines and equipotentials at equal steps. Each half is traced alone, as the logarithms jump on the axis."""
    import contourpy

    figure, x = Figure(), np.linspace(-half_width, half_width, 160)
    for side in (1, -1):
        y = side * np.linspace(1e-6, 1, 70) * half_height
        values = potential(x + 1j * y[:, None])
        roles: tuple[tuple[Role, Floats], ...] = (("axis", values.real), ("stream", values.imag))
        for role, heights in roles:
            tracer = contourpy.contour_generator(x, y, heights)
            first, last = np.percentile(heights, [0.5, 99.5]) / step
            for level in (np.arange(math.ceil(first), last)[:80] * step).tolist():
                for line in tracer.lines(level):
                    figure.add(role, [(a, b) for a, b in np.asarray(line).tolist()])
    figure.add("metal", body)
    return figure


class PotentialFlow(Sheet):
    """A half body, a Rankine oval and a spinning cylinder in a stream, each with its flow net."""

    noun: ClassVar[str] = "Plane potential flow"
    topic: ClassVar[str] = "Fundamentals"
    body: str = choice("Body", half="Half body", oval="Rankine oval", cylinder="Spinning cylinder")
    velocity: float = given("U", "Stream", q.VELOCITY, 2)
    strength: float = given("m", "Source", q.PLANE_FLOW, 8, when="half oval")
    spacing: float = given("s", "Source to sink", q.LENGTH, 5, when="oval")
    diameter: float = given("D", "Diameter", q.DIAMETER, 0.2, when="cylinder")
    speed_rpm: float = given("n", "Speed", q.SPEED, 150, when="cylinder", ge=0)
    fluid_density: float = density(1.189, "cylinder")

    def work(self, w: Working) -> None:
        speed, spread = self.velocity, self.strength / (2 * math.pi)
        if self.body == "half":
            width, nose = w.step("Width", "b = m / U", q.LENGTH), w.step("Nose ahead", "a = m / (2 π U)", q.LENGTH)
            turns = np.linspace(0.3, 2 * math.pi - 0.3, 120)
            points = nose * (math.pi - turns) / np.sin(turns) * np.exp(1j * turns)
            body = [(min(z.real, 1.3 * width), z.imag) for z in points.tolist()]
            w.picture = _flow_net(lambda z: speed * z + spread * np.log(z), 1.3 * width, width, self.strength / 6, body)
        elif self.body == "oval":
            half = self.spacing / 2
            length = w.step("Length", "L = s √(1 + 2 m / (π U s))", q.LENGTH)

            def potential(z: Any) -> Any:
                return speed * z + spread * (np.log(z + half) - np.log(z - half))

            def height(x: float) -> float:
                return (
                    root(
                        lambda y: float(potential(complex(x, y)).imag) / y,
                        1e-9 * length,
                        self.strength / speed + length,
                        tolerance=1e-13,
                    )
                    or 0.0
                )

            width = w.step("Width", "b = m / U × atan(s / b) / 90", q.LENGTH, 2 * height(0))
            top = [(x, height(x)) for x in (length / 2 * np.cos(np.linspace(0, math.pi, 60))).tolist()]
            reach = max(width, 0.3 * length)
            w.picture = _flow_net(
                potential, 0.75 * length, reach, speed * reach / 6, top + [(x, -y) for x, y in top[::-1]]
            )
        else:
            radius = self.diameter / 2
            w.step("Surface speed", "u = π D n / 60", q.VELOCITY, blade_speed(self.diameter, self.speed_rpm))
            swirl = w.step("Circulation", "Γ = π D u", q.PLANE_FLOW) / (2 * math.pi)
            w.step("Lift", "F = ρ U Γ", q.LINE_FORCE)
            w.step("Lowest pressure", "p = ρ (U² − (2 U + u)²) / 2", q.PRESSURE)

            def around(z: Any) -> Any:
                z = np.where(np.abs(z) < 0.9 * radius, z / np.abs(z) * 0.9 * radius, z)
                return speed * (z + radius**2 / z) + 1j * swirl * np.log(z / radius)

            w.picture = _flow_net(
                around, 4 * radius, 2.6 * radius, 0.5 * (speed * radius + swirl / 3), arc((0, 0), (radius, radius))
            )

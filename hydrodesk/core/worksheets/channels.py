"""Worksheets of open channels."""

import math
from collections.abc import Callable
from typing import ClassVar

import numpy as np

from hydrodesk.core.figure import Arrow, Dimension, Figure, Label, box
from hydrodesk.core.pipes.friction import area, power_law
from hydrodesk.core.roots import root
from hydrodesk.core.worksheets.equations import work_out
from hydrodesk.core.worksheets.sheet import GRAVITY, Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Point

_SECTIONS = {
    "trapezoid": ("(b + m y) y", "b + 2 y √(1 + m²)", "b + 2 m y"),
    "rectangle": ("b y", "b + 2 y", "b"),
    "triangle": ("m y²", "2 y √(1 + m²)", "2 m y"),
    "circle": (
        "D² / 4 × (π / 180 × acos(1 − 2 y / D) − (1 − 2 y / D) √(4 y / D × (1 − y / D)))",
        "D π / 180 × acos(1 − 2 y / D)",
        "2 √(y (D − y))",
    ),
    "parabola": ("2 / 3 × B √y × y", "√(B² y / 4 + 4 y²) + B² / 8 × ln(4 √y / B + √(1 + 16 y / B²))", "B √y"),
}
"""Area, wetted perimeter and top width, at a depth y."""
_FULLEST = 0.938
"""The share of a circle's depth at which it carries the most."""


class Channel(Sheet):
    """Uniform flow by Manning or Chezy in five shapes, with normal and critical depth, and the class of the slope."""

    noun: ClassVar[str] = "Open channel"
    topic: ClassVar[str] = "Channels"
    for_plant: ClassVar[bool] = True
    find: str = choice("Find", depth="Normal depth", discharge="Flow", coefficient="Roughness")
    shape: str = choice(
        "Shape", trapezoid="Trapezoid", rectangle="Rectangle", triangle="Triangle", circle="Circle", parabola="Parabola"
    )
    law: str = choice("Law", when="depth discharge", manning="Manning", chezy="Chezy")
    bed_width: float = given("b", "Bed width", q.LENGTH, 2, when="trapezoid rectangle")
    side_slope: float = given("m", "Side slope, H:V", q.NUMBER, 2, when="trapezoid triangle")
    diameter: float = given("D", "Diameter", q.DIAMETER, 2.5, when="circle")
    spread: float = given("B", "Width 1 m up", q.LENGTH, 5, when="parabola")
    slope: float = given("S", "Bed slope", q.NUMBER, 1 / 530, le=1)
    flow: float = given("Q", "Flow", q.FLOW, 7.2, when="depth coefficient", of="flow")
    water_depth: float = given("y", "Depth", q.LENGTH, 1.33, when="discharge coefficient")
    manning: float = given("n", "Manning", q.NUMBER, 0.014, when="manning", le=1)
    chezy: float = given("C", "Chezy", q.CHEZY, 60, when="chezy")

    def _at(self, w: Working, depth: float) -> list[float]:
        return [work_out(each, w.values | {"y": depth})[0] for each in _SECTIONS[self.shape]]

    def _carried(self, w: Working, depth: float) -> float:
        wetted, perimeter, _ = self._at(w, depth)
        slope, _ = power_law(
            self.law, self.manning if self.law == "manning" else self.chezy, bore := 4 * wetted / perimeter, GRAVITY
        )
        return wetted * math.sqrt(self.slope / slope) / area(bore)

    def _depth(self, measure: Callable[[float], float], flow: float, deepest: float) -> float | None:
        found = root(
            lambda x: math.log(measure(math.exp(x)) / flow),
            math.log(1e-7 * deepest),
            math.log(deepest),
            tolerance=1e-13,
        )
        return None if found is None else math.exp(found)

    def work(self, w: Working) -> None:
        round_, depth = self.shape == "circle", self.water_depth
        if self.find == "depth":
            found = self._depth(lambda y: self._carried(w, y), self.flow, _FULLEST * self.diameter if round_ else 1e3)
            if found is None and round_ and self.flow > (most := self._carried(w, _FULLEST * self.diameter)):
                self.require(
                    False, "flow", f"be less: at this slope the pipe carries at most {most / self.flow:.0%} of it"
                )
            self.require(found is not None, "flow", "be one that this section can carry at this slope")
            depth = w.step("Normal depth", "y: by trial, until the flow below is met", q.LENGTH, found)
        self.require(not round_ or depth < self.diameter, "water_depth", "be less than the diameter")
        for label, symbol, quantity, equation in zip(
            ("Area", "Wetted perimeter", "Top width"),
            "APT",
            (q.AREA, q.LENGTH, q.LENGTH),
            _SECTIONS[self.shape],
            strict=True,
        ):
            w.step(label, f"{symbol} = {equation}", quantity)
        w.step("Hydraulic radius", "R = A / P", q.LENGTH)
        if self.find == "coefficient":
            w.step("Chezy coefficient", "C = Q / (A √(R S))", q.CHEZY)
            w.step("Manning n", "n = R^(1 / 6) / C")
        else:
            w.step(
                "Flow",
                "Q = A R^(2 / 3) √S / n" if self.law == "manning" else "Q = A C √(R S)",
                q.FLOW,
                self._carried(w, depth),
            )
        w.step("Velocity", "V = Q / A", q.VELOCITY)
        froude = w.step("Froude number", "Fr = V / √(g A / T)")

        def critical_flow(y: float) -> float:
            wetted, _, top = self._at(w, y)
            return math.sqrt(GRAVITY * wetted**3 / top)

        critical = w.step(
            "Critical depth",
            "y_c: by trial, until Fr is 1",
            q.LENGTH,
            self._depth(critical_flow, w["Q"], (1 - 1e-12) * self.diameter if round_ else 1e3),
        )
        w.say(
            "Slope class",
            "Critical" if abs(froude - 1) < 0.005 else "Steep" if froude > 1 else "Mild",
            "Steep where the normal depth is under the critical",
        )
        w.warn(0.86 < froude < 1.13, "So near critical flow, the surface is unsteady. Change the slope.")
        w.warn(round_ and depth > 0.82 * self.diameter, "Over 82 % full, a pipe may suddenly run full.")
        w.picture = self._sketch(w, depth, critical, self.diameter if round_ else 1.25 * max(depth, critical))

    def _sketch(self, w: Working, depth: float, critical: float, top: float) -> Figure:
        def outline(height: float) -> list[Point]:
            side = [
                (self._at(w, y)[2] / 2, y)
                for y in (height * (1 - np.cos(np.linspace(1e-3, math.pi - 1e-3, 30))) / 2).tolist()
            ]
            return [(-x, y) for x, y in side[::-1]] + side

        figure, widest = Figure(), max(x for x, _ in outline(top))
        figure.add("water", outline(depth))
        figure.add("wall", outline(top))
        figure.add("axis", [(-widest, critical), (widest, critical)])
        figure.labels.append(Label((-widest, critical), ("critical ", q.LENGTH(critical)), (1.05, 0.5)))
        figure.dimensions.append(
            Dimension((0, 0), (w["T"] / 2, depth), 1.15 * widest, (q.LENGTH(depth),), upright=True)
        )
        return figure


class Settling(Sheet):
    """The speed at which a round grain sinks, or the largest that a current lifts, and the basin that catches it."""

    noun: ClassVar[str] = "Settling speed and basin"
    topic: ClassVar[str] = "Channels"
    for_plant: ClassVar[bool] = True
    find: str = choice("Find", speed="Speed of a grain", grain="Grain for a speed")
    diameter: float = given("d", "Grain", q.DIAMETER, 0.0003, when="speed")
    sinking: float = given("w", "Sinks at", q.VELOCITY, 0.04, when="grain")
    grain_density: float = given("ρ_s", "Grain's density", q.DENSITY, 2650)
    liquid_density: float = density(998)
    viscosity: float = given("μ", "Viscosity", q.DYNAMIC_VISCOSITY, 0.001, of="dynamic_viscosity")
    drag: float | None = given("C_D", "Drag", q.NUMBER, None, blank="by White")
    flow: float = given("Q", "Basin's flow", q.FLOW, 2, of="flow")
    velocity: float = given("V", "Through it at", q.VELOCITY, 0.25)
    length: float = given("L", "Its length", q.LENGTH, 20)

    def work(self, w: Working) -> None:
        self.require(self.grain_density > self.liquid_density, "grain_density", "exceed the liquid's")
        white = "24 / Re + 6 / (1 + √Re) + 0.4"
        pull = 4 * GRAVITY * (self.grain_density / self.liquid_density - 1) / 3

        def excess(log: float) -> float:
            size, speed = (self.diameter, math.exp(log)) if self.find == "speed" else (math.exp(log), self.sinking)
            drag = self.drag or work_out(white, {"Re": self.liquid_density * speed * size / self.viscosity})[0]
            return math.log(drag * speed**2 / (pull * size))

        found = root(excess, -40, 15, tolerance=1e-13)
        label, symbol, quantity = (
            ("Settling speed", "w", q.VELOCITY) if self.find == "speed" else ("Grain diameter", "d", q.DIAMETER)
        )
        w.step(
            label,
            f"{symbol}: by trial, until the drag bears the weight",
            quantity,
            None if found is None else math.exp(found),
        )
        w.warn(
            w.step("Reynolds number", "Re = ρ w d / μ") > 2e5, "Past a Reynolds number of 200,000, the drag falls away."
        )
        if not self.drag:
            w.step("Drag coefficient", f"C_D = {white}")
        w.step("Drag", "F = C_D π d² / 4 × ρ w² / 2", q.FORCE)
        w.step("Weight in water", "W = (ρ_s − ρ) g π d³ / 6", q.FORCE)
        depth = w.step("Greatest depth", "h = w L / V", q.LENGTH)
        w.step("Width", "b = Q / (V h)", q.LENGTH)
        w.say("Assumed", "No turbulence, for which a real basin is made longer")
        w.picture = figure = Figure()
        figure.add("water", box(0, -depth, self.length, 0))
        figure.arrows.append(Arrow((0, 0), (self.length, -depth), "", 1))
        figure.dimensions += [
            Dimension((0, 0), (self.length, 0), 0.04 * self.length, (q.LENGTH(self.length),)),
            Dimension((self.length, 0), (self.length, -depth), 1.04 * self.length, (q.LENGTH(depth),), upright=True),
        ]

"""Worksheets of the forces of still water."""

import math
from typing import ClassVar

from hydrodesk.core.figure import Arrow, Dimension, Figure, Label, arc, box
from hydrodesk.core.worksheets.sheet import Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q


class Gate(Sheet):
    """The hydrostatic force and the centre of pressure on a plane or a quarter-circle gate."""

    noun: ClassVar[str] = "Force on a gate"
    topic: ClassVar[str] = "Forces"
    shape: str = choice("Shape", rectangle="Rectangle", circle="Circle", quadrant="Quarter circle, water above")
    width: float = given("b", "Width", q.LENGTH, 2, when="rectangle quadrant")
    height: float = given("a", "Height", q.LENGTH, 3, when="rectangle")
    radius: float = given("R", "Radius", q.LENGTH, 2, when="circle quadrant")
    depth: float = given("h", "Centre's depth", q.LENGTH, 4, when="rectangle circle")
    slope_deg: float = given("θ", "From level", q.ANGLE, 90, when="rectangle circle", le=90)
    top_depth: float = given("t", "Top's depth", q.LENGTH, 0, when="quadrant", ge=0)
    liquid_density: float = density()

    def work(self, w: Working) -> None:
        w.picture = figure = Figure()
        if self.shape == "quadrant":
            across = w.step("Force across", "F_h = ρ g (t + R / 2) R b", q.FORCE)
            down = w.step("Force down", "F_v = ρ g b (π R² / 4 + R t)", q.FORCE)
            force, size = w.step("Force", "F = √(F_h² + F_v²)", q.FORCE), self.radius
            below = w.step("Direction", "α = atan(F_v / F_h)", q.ANGLE)
            gate, direction = arc((0, -self.top_depth), (size, size), -90, 0), (across / force, -down / force)
            at = arc((0, -self.top_depth), (size, size), -below, -below, 1)[0]
        else:
            size, slope = self.height if self.shape == "rectangle" else 2 * self.radius, math.radians(self.slope_deg)
            self.require(
                self.depth >= size / 2 * math.sin(slope) * (1 - 1e-9), "depth", "put all of the gate under water"
            )
            w.step("Area", "A = a b" if self.shape == "rectangle" else "A = π R²", q.AREA)
            force = w.step("Force", "F = ρ g h A", q.FORCE)
            centre = w.step(
                "Depth of the force",
                f"h_p = h + {'a² / 12' if self.shape == 'rectangle' else 'R² / 4'} × sin(θ)² / h",
                q.LENGTH,
            )
            gate = [(end * math.cos(slope), end * math.sin(slope) - self.depth) for end in (-size / 2, size / 2)]
            at, direction = ((self.depth - centre) / math.tan(slope), -centre), (math.sin(slope), -math.cos(slope))
        left = gate[0][0] - 1.2 * size
        figure.add("water", [(left, 0), (left, gate[0][1]), *gate, (gate[-1][0], 0)])
        figure.add("wall", gate)
        start = at[0] - 0.6 * size * direction[0], at[1] - 0.6 * size * direction[1]
        figure.arrows.append(Arrow(start, at, "F", 1))
        figure.dimensions.append(
            Dimension((gate[-1][0], 0), at, gate[-1][0] + 0.3 * size, (q.LENGTH(-at[1]),), upright=True)
        )


class FloatingBox(Sheet):
    """The buoyancy and the stability in roll of a floating box, such as a pontoon or a caisson."""

    noun: ClassVar[str] = "Buoyancy and metacentre"
    topic: ClassVar[str] = "Forces"
    length: float = given("L", "Length", q.LENGTH, 10)
    beam: float = given("B", "Beam", q.LENGTH, 4)
    draught: float = given("T", "Draught", q.LENGTH, 1.5)
    gravity_height: float = given("KG", "Centre above keel", q.LENGTH, 1.6, ge=0)
    liquid_density: float = density()

    def work(self, w: Working) -> None:
        w.step("Buoyancy", "F = ρ g L B T", q.FORCE)
        w.step("Centre of buoyancy", "KB = T / 2", q.LENGTH)
        w.step("Metacentric radius", "BM = min(B, L)² / (12 T)", q.LENGTH)
        height = w.step("Metacentric height", "GM = KB + BM − KG", q.LENGTH)
        w.say(
            "Stability",
            "Stable" if height > 0 else "It capsizes",
            "The metacentre must stand above the centre of gravity",
        )
        w.picture = figure = Figure()
        half, top = min(self.beam, self.length) / 2, max(1.5 * self.draught, 1.2 * self.gravity_height)
        figure.add("water", box(-1.6 * half, -0.3 * self.draught, 1.6 * half, self.draught))
        figure.add("metal", box(-half, 0, half, top))
        for name, level, side in (
            ("B", w["KB"], -0.6),
            ("G", self.gravity_height, 1.6),
            ("M", w["KB"] + w["BM"], -0.6),
        ):
            figure.add("moving", arc((0, level), (0.025 * half,) * 2))
            figure.labels.append(Label((0, level), (name,), (side, 0.5)))

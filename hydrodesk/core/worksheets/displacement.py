"""Worksheets of piston pumps and other hydraulic devices."""

import math
from typing import ClassVar

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.diagram import Diagram, Trace
from hydrodesk.core.pipes.friction import area
from hydrodesk.core.worksheets.sheet import Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q


class ReciprocatingPump(Sheet):
    """Slip, acceleration and friction heads, air vessels, separation speed, power and the indicator diagram."""

    noun: ClassVar[str] = "Reciprocating pump"
    topic: ClassVar[str] = "Pumps"
    acting: str = choice("Acting", single="Single", double="Double, with no rod")
    air_vessels: str = choice(
        "Air vessels", none="None", suction="On the suction", delivery="On the delivery", both="On both"
    )
    bore: float = given("D", "Bore", q.DIAMETER, 0.2)
    stroke: float = given("s", "Stroke", q.DIAMETER, 0.4)
    speed_rpm: float = given("n", "Speed", q.SPEED, 50)
    delivered: float | None = given("Q_a", "Measured flow", q.FLOW, None, blank="not known")
    suction_lift: float = given("h_s", "Suction lift", q.HEAD, 3, ge=-1000)
    suction_length: float = given("L_s", "Suction length", q.LENGTH, 6)
    suction_diameter: float = given("d_s", "Suction bore", q.DIAMETER, 0.2)
    delivery_lift: float = given("h_d", "Delivery lift", q.HEAD, 20, ge=0)
    delivery_length: float = given("L_d", "Delivery length", q.LENGTH, 25)
    delivery_diameter: float = given("d_d", "Delivery bore", q.DIAMETER, 0.2)
    friction_factor: float = given("f", "Darcy factor", q.NUMBER, 0.02, ge=0, le=10)
    air_head: float = given("H_a", "Air, as head", q.HEAD, 10.3)
    separation_head: float = given("H_v", "Separates at", q.HEAD, 2.5, ge=0)
    liquid_density: float = density()

    def _side(self, w: Working, name: str, s: str) -> None:
        if self.air_vessels in (name.lower(), "both"):
            w.step(f"{name} acceleration head", f"a_{s}: none, with a vessel at the cylinder", q.HEAD, 0)
            w.step(f"{name} friction head", f"f_{s} = f L_{s} / d_{s} × (4 Q / (π d_{s}²))² / (2 g)", q.HEAD)
        else:
            w.step(f"{name} acceleration head", f"a_{s} = L_{s} / g × (D / d_{s})² ω² s / 2", q.HEAD)
            w.step(f"{name} friction head", f"f_{s} = f L_{s} / d_{s} × ((D / d_{s})² ω s / 2)² / (2 g)", q.HEAD)

    def _heads(self, w: Working, name: str, along: Floats) -> Floats:
        """Of acceleration and friction together, from the start of a stroke at −1 to its end at 1."""
        steady = self.air_vessels in (name, "both")
        return -along * w[f"a_{name[0]}"] + w[f"f_{name[0]}"] * (1 - along**2 * (not steady))

    def work(self, w: Working) -> None:
        w.step("Swept flow", f"Q = {'2 ' * (self.acting == 'double')}π D² / 4 × s n / 60", q.FLOW)
        if self.delivered:
            w.warn(w.step("Slip", "S = 1 − Q_a / Q", q.FRACTION) < 0, "The slip is negative. Check the measured flow.")
        w.step("Angular speed", "ω = π n / 30")
        self._side(w, "Suction", "s")
        self._side(w, "Delivery", "d")
        w.step("Power for the lift", "P₀ = ρ g Q (h_s + h_d)", q.POWER)
        means = (
            f"f_{side[0]}" if self.air_vessels in (side, "both") else f"2 / 3 × f_{side[0]}"
            for side in ("suction", "delivery")
        )
        w.step("Power with friction", f"P = P₀ + ρ g Q ({' + '.join(means)})", q.POWER)
        along = np.linspace(-1, 1, 201)
        sucked, driven = self._heads(w, "suction", along), self._heads(w, "delivery", along)
        lowest = w.step(
            "Lowest cylinder head",
            "H_m: absolute, from the diagram",
            q.HEAD,
            min(
                (self.air_head - self.suction_lift - sucked).min(), (self.air_head + self.delivery_lift + driven).min()
            ),
        )
        w.say("Separation", "It separates" if lowest < self.separation_head else "None")
        w.warn(
            lowest < self.separation_head, "The water separates from the piston. Slow the pump, or fit an air vessel."
        )
        self.require(
            self.air_head - self.suction_lift > self.separation_head, "suction_lift", "be less than the air can lift"
        )
        speeds = [
            self.speed_rpm * math.sqrt(room / worst)
            for room, worst in (
                (self.air_head - self.suction_lift - self.separation_head, np.max(sucked)),
                (self.air_head + self.delivery_lift - self.separation_head, -np.min(driven)),
            )
            if worst > 0
        ]
        if speeds:
            w.step("Separation speed", "n_m: both heads go with n², until they use up the margin", q.SPEED, min(speeds))
        travel = self.stroke * (along + 1) / 2
        loop = np.r_[self.air_head - self.suction_lift - sucked, self.air_head + self.delivery_lift + driven]
        lines = [Trace("Cylinder", np.r_[travel, travel[::-1], 0], np.r_[loop, loop[0]])]
        lines += [
            Trace(name, [0, self.stroke], [head] * 2)
            for name, head in (("Air", self.air_head), ("Separation", self.separation_head))
        ]
        w.picture = Diagram(("Travel", q.DIAMETER), ("Absolute head", q.HEAD), lines)


class HydraulicRam(Sheet):
    """The efficiencies of a ram pump, with heads above the ram."""

    noun: ClassVar[str] = "Hydraulic ram"
    topic: ClassVar[str] = "Pumps"
    supply: float = given("Q", "Flow taken in", q.FLOW, 0.01)
    supply_head: float = given("h", "Supply head", q.HEAD, 3)
    delivered: float = given("q", "Flow delivered", q.FLOW, 0.001)
    delivery_head: float = given("H", "Delivery head", q.HEAD, 18)

    def work(self, w: Working) -> None:
        self.require(self.delivery_head > self.supply_head, "delivery_head", "be above the supply head")
        self.require(
            self.delivered * self.delivery_head <= self.supply * self.supply_head,
            "delivered",
            "take less energy than the supply has",
        )
        w.step("D'Aubuisson's efficiency", "η_D = q H / (Q h)", q.FRACTION)
        w.step("Rankine's efficiency", "η_R = q (H − h) / ((Q − q) h)", q.FRACTION)


class HydraulicLift(Sheet):
    """The load that a ram lifts, and the flow and power that it takes."""

    noun: ClassVar[str] = "Hydraulic lift"
    topic: ClassVar[str] = "Pumps"
    diameter: float = given("D", "Ram", q.DIAMETER, 0.2)
    pressure: float = given("p", "Pressure", q.PRESSURE, 4e6)
    friction: float = given("μ", "Lost to friction", q.FRACTION, 0.05, ge=0, lt=1)
    velocity: float = given("V", "Lifting speed", q.VELOCITY, 0.3)

    def work(self, w: Working) -> None:
        w.step("Area", "A = π D² / 4", q.AREA, area(self.diameter))
        w.step("Load", "F = (1 − μ) p A", q.FORCE)
        w.step("Flow", "Q = A V", q.FLOW)
        w.step("Power taken", "P = p Q", q.POWER)


class DiscCoupling(Sheet):
    """The torque and slip of two discs with oil between them."""

    noun: ClassVar[str] = "Viscous disc coupling"
    topic: ClassVar[str] = "Pumps"
    diameter: float = given("D", "Disc", q.DIAMETER, 0.3)
    gap: float = given("t", "Gap", q.DIAMETER, 0.0012)
    viscosity: float = given("μ", "Viscosity", q.DYNAMIC_VISCOSITY, 0.5)
    power: float = given("P", "Power in", q.POWER, 500)
    speed_rpm: float = given("n₁", "Speed in", q.SPEED, 900)

    def work(self, w: Working) -> None:
        w.step("Torque", "T = P / (π n₁ / 30)", q.TORQUE)
        slip = w.step("Slip", "Δn = 32 T t / (π μ D⁴) × 30 / π", q.SPEED)
        self.require(slip <= self.speed_rpm, "power", "be less: the coupling cannot carry its torque, even stalled")
        w.step("Speed out", "n₂ = n₁ − Δn", q.SPEED)
        w.step("Efficiency", "η = n₂ / n₁", q.FRACTION)

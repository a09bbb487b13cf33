"""Worksheets of fluids and their simplest flows."""

from typing import ClassVar

import numpy as np

from hydrodesk.core.conditions import air_pressure, water
from hydrodesk.core.diagram import Diagram, Trace
from hydrodesk.core.pipes.friction import LAMINAR_BELOW
from hydrodesk.core.worksheets.equations import work_out
from hydrodesk.core.worksheets.sheet import Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q


class FluidProperties(Sheet):
    """Water by temperature, air pressure by altitude, and the pressure that compresses a liquid."""

    noun: ClassVar[str] = "Properties of water, and compression"
    topic: ClassVar[str] = "Fundamentals"
    temperature_c: float = given("t", "Temperature", q.TEMPERATURE, 20, ge=0, le=200)
    altitude: float = given("z", "Altitude", q.ELEVATION, 0, ge=-600, le=9000)
    compression: float = given("e", "Compressed by", q.FRACTION, 0.006, ge=0, le=0.1)
    bulk_modulus: float | None = given("K", "Bulk modulus", q.MODULUS, None, blank="the water's")

    def work(self, w: Working) -> None:
        liquid = water(self.temperature_c)
        w.step("Density", "ρ: by IAPWS-95", q.DENSITY, liquid.density)
        w.step("Kinematic viscosity", "ν: by IAPWS 2008", q.VISCOSITY, liquid.kinematic_viscosity)
        w.step("Dynamic viscosity", "μ = ρ ν", q.DYNAMIC_VISCOSITY)
        w.step("Vapour pressure", "p_v: by IAPWS-95", q.PRESSURE, liquid.vapour_pressure)
        w.step("Air pressure", "p_a: by the standard atmosphere", q.PRESSURE, air_pressure(self.altitude))
        w.step("Head above vapour", "h = (p_a − p_v) / (ρ g)", q.HEAD)
        if not self.bulk_modulus:
            w.step("Bulk modulus", "K: by IAPWS-95", q.MODULUS, liquid.bulk_modulus)
        w.step("Speed of sound", "a = √(K / ρ)", q.VELOCITY)
        w.step("Pressure to compress", "Δp = K e", q.PRESSURE)


class Capillarity(Sheet):
    """The rise in a narrow tube, and the pressure inside a drop or a bubble."""

    noun: ClassVar[str] = "Capillarity, drops and bubbles"
    topic: ClassVar[str] = "Fundamentals"
    case: str = choice("Of", tube="A tube", drop="A drop, or air in water", film="A soap bubble")
    diameter: float = given("d", "Diameter", q.DIAMETER, 0.002)
    tension: float = given("σ", "Surface tension", q.LINE_FORCE, 0.073)
    contact_deg: float = given("θ", "Contact angle", q.ANGLE, 0, when="tube", ge=0, le=180)
    liquid_density: float = density(when="tube")

    def work(self, w: Working) -> None:
        if self.case == "tube":
            rise = w.step("Rise", "h = 4 σ cos(θ) / (ρ g d)", q.DIAMETER)
            w.warn(
                0 < abs(rise) < self.diameter / 2,
                "In so wide a tube the meniscus is no sphere, and this is only rough.",
            )
        else:
            w.step("Pressure inside", f"Δp = {8 if self.case == 'film' else 4} σ / d", q.PRESSURE)


class LaminarFlow(Sheet):
    """Viscous flow in a pipe, in an annulus, in films, between discs, and of a power-law liquid."""

    noun: ClassVar[str] = "Laminar flow"
    topic: ClassVar[str] = "Fundamentals"
    case: str = choice(
        "In",
        pipe="A pipe",
        annulus="An annulus",
        film="A film on a slope",
        rod="A film down a pipe",
        discs="Between discs",
        power="A pipe, by a power law",
    )
    diameter: float = given("D", "Outer diameter", q.DIAMETER, 0.3, when="pipe annulus rod discs power", of="diameter")
    inner_diameter: float = given("d", "Inner diameter", q.DIAMETER, 0.2, when="annulus discs")
    length: float = given("L", "Length", q.LENGTH, 5, when="pipe", of="length")
    thickness: float = given("t", "Film or gap", q.DIAMETER, 0.005, when="film rod discs")
    slope_deg: float = given("θ", "Slope", q.ANGLE, 40, when="film", le=90)
    velocity: float = given("V", "Mean velocity", q.VELOCITY, 0.3, when="pipe")
    flow: float = given("Q", "Flow", q.FLOW, 0.01, when="annulus discs", of="flow")
    gradient: float = given("G", "Pressure falls", q.GRADIENT, 2000, when="power")
    viscosity: float = given(
        "μ", "Viscosity", q.DYNAMIC_VISCOSITY, 1.2, when="pipe annulus film rod discs", of="dynamic_viscosity"
    )
    consistency: float = given("K", "In Pa·sⁿ,", q.NUMBER, 5, when="power")
    index: float = given("n", "Index", q.NUMBER, 1.5, when="power", ge=0.05, le=10)
    liquid_density: float = density(900)

    def _profile(self, w: Working, symbol: str, ends: tuple[float, float], equation: str) -> None:
        places = np.linspace(*ends, 61)
        speeds = [work_out(equation, w.values | {symbol: each})[0] for each in places.tolist()]
        w.picture = Diagram(
            ("Radius" if symbol == "r" else "From the wall", q.DIAMETER),
            ("Velocity", q.VELOCITY),
            [Trace("Velocity", places, speeds)],
        )

    def _pipe(self, w: Working) -> None:
        w.step("Head loss", "h = 32 μ V L / (ρ g D²)", q.HEAD)
        w.step("Centre velocity", "u_m = 2 V", q.VELOCITY)
        w.step("Wall shear", "τ = 8 μ V / D", q.PRESSURE)
        w.step("Reynolds number", "Re = ρ V D / μ")
        self._profile(w, "r", (-self.diameter / 2, self.diameter / 2), "u_m (1 − (2 r / D)²)")

    def _annulus(self, w: Working) -> None:
        w.step("Friction gradient", "G = 128 μ Q / (π (D⁴ − d⁴ − (D² − d²)² / ln(D / d)))", q.GRADIENT)
        w.step("Radius of the fastest", "r_m = √((D² − d²) / (8 ln(D / d)))", q.DIAMETER)
        w.step("Reynolds number", "Re = 4 ρ Q / (π μ (D + d))")
        self._profile(
            w, "r", (self.inner_diameter / 2, self.diameter / 2), "G / (4 μ) × (D² / 4 − r² + 2 r_m² ln(2 r / D))"
        )

    def _film(self, w: Working) -> None:
        w.step("Flow over the width", "q = ρ g sin(θ) t³ / (3 μ)", q.PLANE_FLOW)
        w.step("Surface velocity", "u_m = 1.5 q / t", q.VELOCITY)
        w.step("Reynolds number", "Re = 4 ρ q / μ")
        self._profile(w, "y", (0, self.thickness), "u_m (2 y / t − (y / t)²)")

    def _rod(self, w: Working) -> None:
        w.step("Radius of the pipe", "a = D / 2", q.DIAMETER)
        w.step("Radius of the surface", "b = a + t", q.DIAMETER)
        w.step("Flow", "Q = π ρ g / (8 μ) × (4 b⁴ ln(b / a) − 3 b⁴ + 4 a² b² − a⁴)", q.FLOW)
        w.step("Reynolds number", "Re = 4 ρ Q / (π D μ)")
        self._profile(w, "r", (w["a"], w["b"]), "ρ g / (4 μ) × (a² − r² + 2 b² ln(r / a))")

    def _discs(self, w: Working) -> None:
        w.step("Fall of pressure", "Δp = 6 μ Q ln(D / d) / (π t³)", q.PRESSURE)
        w.step("Reynolds number", "Re = 2 ρ Q / (π d μ)")
        w.warn(
            w["Re"] * self.thickness > 4 * self.inner_diameter, "Inertia, which this leaves out, counts near the inlet."
        )

    def _power(self, w: Working) -> None:
        w.step("Wall shear", "τ = G D / 4", q.PRESSURE)
        w.step("Flow", "Q = π n / (3 n + 1) × (D / 2)³ (τ / K)^(1 / n)", q.FLOW)
        w.step("Mean velocity", "V = 4 Q / (π D²)", q.VELOCITY)
        w.step("Reynolds number", "Re = 8 ρ V² / τ")
        self._profile(
            w, "r", (-self.diameter / 2, self.diameter / 2), "V (3 n + 1) / (n + 1) × (1 − abs(2 r / D)^(1 + 1 / n))"
        )

    def work(self, w: Working) -> None:
        self.require(
            not self.applies("inner_diameter") or self.inner_diameter < self.diameter,
            "inner_diameter",
            "be less than the outer",
        )
        getattr(self, f"_{self.case}")(w)
        w.warn(
            w["Re"] > LAMINAR_BELOW,
            "Above a Reynolds number of about 2,000 the flow is turbulent, and this does not hold.",
        )


_PROFILES = {"sine": ("π / 2", "2 / π − 1 / 2"), "parabolic": ("2", "2 / 15"), "cubic": ("3 / 2", "39 / 280")}


class BoundaryLayer(Sheet):
    """Thickness and drag by von Kármán's momentum integral, for three laminar profiles and the seventh-power law."""

    noun: ClassVar[str] = "Boundary layer on a plate"
    topic: ClassVar[str] = "Fundamentals"
    profile: str = choice(
        "Profile", sine="Laminar, sine", parabolic="Laminar, parabolic", cubic="Laminar, cubic", turbulent="Turbulent"
    )
    distance: float = given("x", "From the edge", q.LENGTH, 2.5)
    velocity: float = given("U", "Stream", q.VELOCITY, 5)
    viscosity: float = given("ν", "Viscosity", q.VISCOSITY, 1e-4, of="viscosity")
    liquid_density: float = density()

    def work(self, w: Working) -> None:
        reynolds, laminar = w.step("Reynolds number", "Re = U x / ν"), self.profile in _PROFILES
        if laminar:
            w.step("Slope at the wall", f"s = {_PROFILES[self.profile][0]}")
            w.step("Momentum ratio", f"m = {_PROFILES[self.profile][1]}")
            w.step("Coefficient", "c = √(2 s / m)")
        else:
            w.step("Momentum ratio", "m = 7 / 72")
        thickness = w.step("Thickness", "δ = c x / √Re" if laminar else "δ = 0.37 x / Re^0.2", q.DIAMETER)
        w.step("Drag on one side", "F = ρ U² m δ", q.LINE_FORCE)
        w.warn(laminar and reynolds > 5e5, "Past a Reynolds number of 500,000, the layer is likely to be turbulent.")
        w.warn(
            not laminar and not 5e5 <= reynolds <= 1e7,
            "The seventh-power law holds for Reynolds numbers from 500,000 to 10 million.",
        )
        shares = np.linspace(0, 1, 100)
        w.picture = Diagram(
            ("From the edge", q.LENGTH),
            ("Thickness", q.DIAMETER),
            [Trace("δ", shares * self.distance, thickness * shares ** (0.5 if laminar else 0.8))],
        )


class GasNozzle(Sheet):
    """The isentropic flow of a perfect gas through a converging nozzle, choked or not. Pressures are absolute."""

    noun: ClassVar[str] = "Gas nozzle"
    topic: ClassVar[str] = "Fundamentals"
    diameter: float = given("d", "Throat", q.DIAMETER, 0.035)
    pressure: float = given("p₀", "From", q.PRESSURE, 500e3)
    temperature_c: float = given("t₀", "At", q.TEMPERATURE, 19.85, gt=-273.15)
    back_pressure: float = given("p_b", "Into", q.PRESSURE, 300e3, ge=0)
    gas_constant: float = given("R", "In J/kg·K,", q.NUMBER, 287)
    heat_ratio: float = given("γ", "Heat ratio", q.NUMBER, 1.4, gt=1, le=2)

    def work(self, w: Working) -> None:
        self.require(self.back_pressure <= self.pressure, "back_pressure", "not exceed the pressure that it comes from")
        critical = w.step("Critical ratio", "r_c = (2 / (γ + 1))^(γ / (γ − 1))")
        ratio = w.step("Ratio at the throat", "r = max(p_b / p₀, r_c)")
        w.say("Regime", "Choked" if ratio <= critical else "Not choked")
        flow = "π d² / 4 × p₀ √(2 γ / ((γ − 1) R (t₀ + 273.15)) × (r^(2 / γ) − r^((γ + 1) / γ)))"
        mass = w.step("Mass flow", f"m = {flow}", q.MASS_FLOW)
        w.step("Mach number", "M = √(2 / (γ − 1) × (r^((1 − γ) / γ) − 1))")
        ratios = np.linspace(0, 1, 101)
        line = Trace(
            "Mass flow",
            ratios * self.pressure,
            [work_out(flow, w.values | {"r": max(each, critical)})[0] for each in ratios.tolist()],
        )
        w.picture = Diagram(
            ("Back pressure", q.PRESSURE),
            ("Mass flow", q.MASS_FLOW),
            [line],
            [Trace("Here", [self.back_pressure], [mass])],
        )

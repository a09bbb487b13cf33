"""Worksheets of dimensions and models."""

import re
from fractions import Fraction
from typing import Annotated, ClassVar

import numpy as np

from hydrodesk.core.worksheets.sheet import Sheet, choice, density, given
from hydrodesk.core.worksheets.working import Working
from hydrodesk.model import quantities as q
from hydrodesk.model.base import spec

_KNOWN = {
    "L": "L D d H h y b ε",
    "L2": "A",
    "T": "t",
    "T-1": "N n ω f",
    "L T-1": "V U u c a",
    "L T-2": "g",
    "L2 T-2": "gH",
    "L3 T-1": "Q",
    "L2 T-1": "ν nu",
    "M": "m",
    "M L-3": "ρ rho",
    "M L-1 T-1": "μ mu",
    "M L-1 T-2": "p Δp dp K E τ",
    "M T-2": "σ sigma",
    "M L T-2": "F W",
    "M L2 T-2": "T",
    "M L2 T-3": "P",
}
_DIMENSIONS = {symbol: dimensions for dimensions, symbols in _KNOWN.items() for symbol in symbols.split()}
_RAISED = str.maketrans("0123456789/", "⁰¹²³⁴⁵⁶⁷⁸⁹ᐟ")
_BASES = "MLTΘ"


class ModelScale(Sheet):
    """The Reynolds, Froude, Weber and Mach numbers of a flow, and its scales in a model of the same liquid."""

    noun: ClassVar[str] = "Dimensionless numbers and model scales"
    topic: ClassVar[str] = "Fundamentals"
    law: str = choice("Keep", froude="Froude's number", reynolds="Reynolds' number")
    scale: float = given("λ", "Scale, 1 to", q.NUMBER, 40)
    velocity: float = given("V", "Full-size speed", q.VELOCITY, 8.333, of="velocity")
    length: float = given("L", "Full-size length", q.LENGTH, 100, of="diameter")
    viscosity: float = given("ν", "Viscosity", q.VISCOSITY, 1e-6, of="viscosity")
    liquid_density: float = density()
    tension: float = given("σ", "Surface tension", q.LINE_FORCE, 0.073)
    sound_speed: float = given("a", "Speed of sound", q.VELOCITY, 1480)

    def work(self, w: Working) -> None:
        for label, equation in {
            "Reynolds": "Re = V L / ν",
            "Froude": "Fr = V / √(g L)",
            "Weber": "We = ρ V² L / σ",
            "Mach": "M = V / a",
        }.items():
            w.step(f"{label} number", equation)
        w.step("Velocity scale", "r = √λ" if self.law == "froude" else "r = 1 / λ")
        w.step("Model velocity", "V_m = V / r", q.VELOCITY)
        for label, equation in {
            "Time": "r_t = λ / r",
            "Flow": "r_Q = λ² r",
            "Force": "r_F = λ² r²",
            "Power": "r_P = λ² r³",
        }.items():
            w.step(f"{label} scale", equation)
        model = w.step("Model Reynolds number", "Re_m = V_m L / (λ ν)")
        w.warn(model < 4000 < w["Re"], "The model would not be turbulent, as the full size is. Make it larger.")


class PiGroups(Sheet):
    """Dimensionless groups. Usual symbols are known; give any other with its dimensions, as in X = M L2 T-3."""

    noun: ClassVar[str] = "Buckingham's groups"
    topic: ClassVar[str] = "Fundamentals"
    variables: Annotated[str, spec("Variables", "Parted by commas.", max_length=500)] = "gH, Q, P, μ"
    repeating: Annotated[str, spec("Repeating", "One for each dimension that appears.", max_length=500)] = "ρ, N, D"

    def _read(self, name: str) -> dict[str, list[int]]:
        found = {}
        for entry in filter(str.strip, re.split("[,;]", getattr(self, name))):
            symbol, _, stated = (part.strip() for part in entry.partition("="))
            text = stated.replace("−", "-").replace("^", "") or _DIMENSIONS.get(symbol, "")
            self.require(
                bool(re.fullmatch(r"1|(?:[MLTΘ](?:-?\d)? *)+", text)),
                name,
                f"give the dimensions of “{symbol}”, as in {symbol} = M L2 T-3",
            )
            powers = re.findall(r"([MLTΘ])(-?\d)?", text)
            found[symbol] = [sum(int(power or 1) for own, power in powers if own == base) for base in _BASES]
        self.require(bool(found), name, "name at least one")
        return found

    def work(self, w: Working) -> None:
        variables, repeating = self._read("variables"), self._read("repeating")
        basis = np.array(list(repeating.values()), dtype=float).T
        self.require(
            np.linalg.matrix_rank(basis) == len(repeating),
            "repeating",
            "not make a dimensionless group among themselves",
        )
        for number, (symbol, powers) in enumerate((each for each in variables.items() if each[0] not in repeating), 1):
            exponents = np.linalg.lstsq(basis, np.array(powers, dtype=float))[0]
            self.require(
                np.allclose(basis @ exponents, powers), "repeating", f"have every dimension of “{symbol}” among them"
            )
            shares = {
                name: Fraction(each).limit_denominator(100)
                for name, each in zip(repeating, exponents.tolist(), strict=True)
            }
            above, below = (
                [
                    name + str(abs(power)).translate(_RAISED) * (abs(power) != 1)
                    for name, power in shares.items()
                    if power * sign > 0
                ]
                for sign in (-1, 1)
            )
            group = " ".join([symbol, *above]) + (
                f" / ({' '.join(below)})" if len(below) > 1 else f" / {below[0]}" if below else ""
            )
            dimensions = " ".join(
                f"{base}{power if power != 1 else ''}" for base, power in zip(_BASES, powers, strict=True) if power
            )
            w.say(f"Group {number}", group, f"{symbol} has the dimensions {dimensions or 'of a number'}")

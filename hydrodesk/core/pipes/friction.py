"""Wall friction in full pipes. Every law is expressed as a Darcy factor f, in h = f (L/D) V²/2g."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from hydrodesk.core.arrays import Floats

Size = TypeVar("Size", float, Floats)
TurbulentLaw = Callable[[Floats, Floats], tuple[Floats, Floats]]

LAMINAR_BELOW = 2000.0
TURBULENT_ABOVE = 4000.0
BLASIUS_UP_TO = 1e5
MOODY_ROUGHEST = 0.05
_TWO_OVER_LN10 = 2 / math.log(10)


def area(diameter: Size) -> Size:
    return math.pi / 4 * diameter * diameter


def local_resistance(loss_coefficient: Size, diameter: Size, gravity: float) -> Size:
    """k in h = k Q², in s²/m⁵, for a loss of K velocity heads: k = K / (2 g A²)."""
    return loss_coefficient / (2 * gravity * area(diameter) ** 2)


def colebrook(reynolds: Floats, relative_roughness: Floats) -> tuple[Floats, Floats]:
    """f and d ln f / d ln Re from 1/√f = −2 log10(ε/3.7D + 2.51/(Re √f)) (Colebrook, 1939), for Re ≥ 4000.

    Two Newton steps from Haaland's formula leave a relative error under 1e-10.
    """
    rough, smooth = relative_roughness / 3.7, 2.51 / reynolds
    x = -1.8 * np.log10(rough**1.11 + 6.9 / reynolds)
    for _ in range(2):
        inner = rough + smooth * x
        x -= (x + _TWO_OVER_LN10 * np.log(inner)) / (1 + _TWO_OVER_LN10 * smooth / inner)
    share = _TWO_OVER_LN10 * smooth / (rough + smooth * x)
    return 1 / (x * x), -2 * share / (1 + share)


def swamee_jain(reynolds: Floats, relative_roughness: Floats) -> tuple[Floats, Floats]:
    """f = 0.25 / log10(ε/3.7D + 5.74/Re^0.9)² and its logarithmic slope (Swamee and Jain, 1976): within about 2 % of
    Colebrook's."""
    smooth = 5.74 * reynolds**-0.9
    inner = relative_roughness / 3.7 + smooth
    return 0.25 / np.log10(inner) ** 2, 1.8 * smooth / (inner * np.log(inner))


def blasius(reynolds: Floats, relative_roughness: Floats) -> tuple[Floats, Floats]:
    """f = 0.3164 / Re^0.25 and its logarithmic slope (Blasius, 1913): smooth pipes, Re from 4000 to 1e5."""
    return 0.3164 * reynolds**-0.25, np.full_like(reynolds, -0.25)


class AnyRegime:
    """A turbulent law continued down to rest: 64/Re below Re 2000, and up to 4000 the cubic that joins the two
    in value and slope."""

    def __init__(self, law: TurbulentLaw, relative_roughness: Floats) -> None:
        self._law, self._roughness = law, relative_roughness
        span = TURBULENT_ABOVE - LAMINAR_BELOW
        low = 64 / LAMINAR_BELOW
        low_slope = -low * span / LAMINAR_BELOW
        high, log_slope = law(np.full_like(relative_roughness, TURBULENT_ABOVE), relative_roughness)
        high_slope = high * log_slope * span / TURBULENT_ABOVE
        rise = high - low
        self._cubic = (low, low_slope, 3 * rise - 2 * low_slope - high_slope, low_slope + high_slope - 2 * rise)

    def __call__(self, reynolds: Floats) -> tuple[Floats, Floats]:
        """f·Re, which stays finite at rest, and d ln f / d ln Re."""
        factor, log_slope = self._law(np.maximum(reynolds, TURBULENT_ABOVE), self._roughness)
        product = factor * reynolds
        if reynolds.min() >= TURBULENT_ABOVE:
            return product, log_slope
        laminar = reynolds <= LAMINAR_BELOW
        product[laminar], log_slope[laminar] = 64.0, -1.0
        between = ~laminar & (reynolds < TURBULENT_ABOVE)
        if between.any():
            span, number = TURBULENT_ABOVE - LAMINAR_BELOW, reynolds[between]
            t = (number - LAMINAR_BELOW) / span
            pipes = np.nonzero(between)[-1]
            a, b, c, d = self._cubic[0], self._cubic[1], self._cubic[2][pipes], self._cubic[3][pipes]
            joined = a + t * (b + t * (c + t * d))
            product[between] = joined * number
            log_slope[between] = (b + t * (2 * c + 3 * d * t)) * number / (span * joined)
        return product, log_slope


TURBULENT: dict[str, TurbulentLaw] = {"colebrook": colebrook, "swamee_jain": swamee_jain, "blasius": blasius}
"""The laws whose f depends on the Reynolds number."""


def power_law(law: str, coefficient: Size, diameter: Size, gravity: float) -> tuple[Size, float]:
    """r and n in the friction slope S = r Qⁿ (SI), for the laws that ignore viscosity; r = 0 for the others.

    Darcy: S = f V² / (2 g D); Fanning's factor is a quarter of Darcy's. Chezy: V = C √(R S), with R = D/4.
    Manning: V = R^(2/3) √S / n, or in EPANET S = 10.2366 n² Q² / D^5.333.
    Hazen-Williams: S = 10.667 Q^1.852 / (C^1.852 D^4.871), for turbulent cool water.
    """
    radius, squared_area = diameter / 4, area(diameter) ** 2
    match law:
        case "darcy" | "fanning":
            return local_resistance((4 if law == "fanning" else 1) * coefficient / diameter, diameter, gravity), 2.0
        case "chezy":
            return 1 / (coefficient**2 * radius * squared_area), 2.0
        case "manning":
            return coefficient**2 / (radius ** (4 / 3) * squared_area), 2.0
        case "chezy_manning":
            return 10.2366 * coefficient**2 / diameter**5.333, 2.0
        case "hazen_williams":
            return 10.66683 / (coefficient**1.852 * diameter**4.871), 1.852
    return 0 * diameter, 2.0

"""Conversion between stored values and the units that the user reads and types."""

import functools
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from hydrodesk.errors import InputError
from hydrodesk.model.numerals import Estimate, Given, exact, read_number, rounded
from hydrodesk.model.quantities import ANGLE, FRACTION, MONEY, NUMBER, SIZES, ZEROS, Quantity

_DEFINITIONS = (
    "gpm = gallon / minute",
    "Igpm = imperial_gallon / minute",
    "cfs = foot ** 3 / second",
    "MGD = 1e6 * gallon / day",
    "PS = metric_horsepower",
    "rev = revolution",
)
# Spellings met on data sheets, in the form that `_fold` gives.
_SPELLINGS = {
    "L/s": "lps l/sec ls-1 litre/s litres/s liter/s liters/s dm3/s",
    "L/min": "lpm",
    "m³/h": "m3/hr m3h cmh m3h-1 cum/h cum/hr m3/hour mc/h",
    "m³/s": "m3s cms cumec cumecs m3/sec m3s-1",
    "m³/d": "cmd m3/day",
    "ML/d": "mld ml/day",
    "gpm": "usgpm gal/min usgal/min gpmus",
    "Igpm": "ukgpm impgpm",
    "cfs": "ft3/s cusec cusecs",
    "m": "metre metres meter meters mwc mh2o mca mce mws mlc masl",
    "ft": "feet foot ' fth2o",
    "in": 'inch inches " ”',
    "µm": "um μm micron microns",
    "°C": "c degc ºc celsius",
    "°F": "f degf ºf fahrenheit",
    "rpm": "1/min min-1 r/min rev/min u/min tr/min",
    "hp": "bhp",
    "PS": "cv",
    "psi": "psig psid",
    "bar": "barg",
    "cSt": "mm2/s",
    "cP": "mpas",
    "°": "deg degree degrees º",
    "%": "percent pct",
}
_SYMBOLS = {spelling: symbol for symbol, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_SMALL_PREFIXES = ("mPa", "mW", "mL/d")
_PLAIN_DIGITS = str.maketrans("¹²³⁵⁻", "1235-", " ^*·.")
_UNIT_TEXT = re.compile(r"[^\W\d]+\d?(?:[/*][^\W\d]+\d?){0,3}")


@functools.cache
def _registry() -> Any:
    import pint  # loaded late, and only for a unit that is not offered: it takes longer than the whole window

    registry: Any = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def scale_by_pint(unit: str, stored: str) -> tuple[float, float]:
    source, target = (re.sub(r"√(\w+)", r"\1**0.5", text) for text in (unit, stored))
    zero, one = (float(_registry().Quantity(value, source).to(target).magnitude) for value in (0.0, 1.0))
    return one - zero, zero


@functools.lru_cache(maxsize=512)
def _scale(unit: str, stored: str) -> tuple[float, float]:
    """The factor and offset that take a value in `unit` to `stored`."""
    if unit == stored:
        return 1.0, 0.0
    if unit in SIZES.get(stored, ()):
        return SIZES[stored][unit], ZEROS.get(unit, 0.0)
    return scale_by_pint(unit, stored)


def _fold(text: str) -> str:
    return text.translate(_PLAIN_DIGITS).lower()


def known_unit(text: str, quantity: Quantity) -> str | None:
    """The offered unit that a text spells, in any letter case, or None."""
    if text in _SMALL_PREFIXES:
        return None
    folded = _fold(text)
    return next((unit for unit in quantity.units if folded == _fold(unit) or _SYMBOLS.get(folded) == unit), None)


def find_unit(text: str, quantity: Quantity) -> str:
    """Any unit of the right dimension, offered or not."""
    if unit := known_unit(text, quantity):
        return unit
    if quantity is NUMBER:
        raise InputError(f"This is a plain number, so “{text}” does not belong.")
    compact = text.translate(_PLAIN_DIGITS)
    # Hertz is left out because pint reads it as radians a second, and a user means the supply frequency.
    if quantity is not FRACTION and _UNIT_TEXT.fullmatch(compact) and "hz" not in compact.lower():
        unit = re.sub(r"(\d)", r"**\1", _SYMBOLS.get(compact.lower(), compact))
        try:
            _scale(unit, quantity.stored)
        except Exception:  # pint's parser raises many unrelated types
            pass
        else:
            return unit
    raise InputError(f"“{text}” is not a unit of {quantity.label.lower()}. Try {', '.join(quantity.units)}.")


def to_stored(value: float, unit: str, quantity: Quantity) -> float:
    factor, offset = _scale(unit, quantity.stored)
    # Fifteen figures drop the product's rounding noise, so that 350 mm is stored as 0.35.
    return float(f"{value * factor + offset:.15g}") if not offset else round(value * factor + offset, 10)


@dataclass(frozen=True)
class Units:
    """A set of display units: SI or US, with any quantity overridden."""

    system: Literal["SI", "US"] = "SI"
    overrides: Mapping[str, str] = field(default_factory=dict)
    for_plant: bool = False
    """Rivers and turbines are spoken of in larger units than pumps are."""

    def unit(self, quantity: Quantity) -> str:
        usual = quantity.in_plants if self.for_plant and quantity.in_plants else (quantity.si, quantity.us)
        return self.overrides.get(quantity.key) or usual[self.system == "US"]

    def convert(self, value: Any, quantity: Quantity) -> Any:
        """A stored number or array in the display unit."""
        factor, offset = _scale(self.unit(quantity), quantity.stored)
        return (value - offset) / factor

    def figure(self, value: float | None, quantity: Quantity) -> str:
        """A result, rounded for reading, without its unit."""
        if value is None or not math.isfinite(value):
            return "–"
        if isinstance(value, Estimate):
            return f"≈ {self.figure(float(value), quantity)}"
        if isinstance(value, Given):
            converted = self.convert(float(value), quantity)
            if exact(converted, 10) == exact(converted):  # or else it was typed in another unit
                return exact(converted)
            return (
                exact(round(converted, quantity.decimals)) if quantity.decimals else exact(float(rounded(converted, 4)))
            )
        shown = self.convert(value if abs(value) >= quantity.negligible else 0.0, quantity)
        if quantity is MONEY and abs(shown) >= 1e3:
            return f"{float(f'{shown:.4g}'):,.0f}".replace(",", "\u202f")
        if quantity.decimals is None or abs(shown) >= 1e9:
            return rounded(shown)
        return f"{round(shown, quantity.decimals) + 0.0:.{quantity.decimals}f}"

    def show(self, value: float | None, quantity: Quantity) -> str:
        """A result, rounded for reading, with its unit."""
        figure = self.figure(value, quantity)
        return (
            figure
            if figure == "–"
            else f"{figure} {self.unit(quantity)}".rstrip().removesuffix(" °") + "°" * (quantity is ANGLE)
        )

    def entry(self, value: float, quantity: Quantity) -> str:
        """An input as a field shows it, without its unit."""
        return exact(self.convert(value, quantity))

    def rounded(self, value: float, quantity: Quantity, figures: int) -> float:
        """The stored value that is round in the display unit."""
        return to_stored(float(f"{self.convert(value, quantity):.{figures}g}"), self.unit(quantity), quantity)

    def heading(self, label: str, quantity: Quantity | None) -> str:
        unit = self.unit(quantity) if quantity else ""
        return f"{label} ({unit})" if unit else label

    def read(self, text: str, quantity: Quantity) -> float:
        """The stored value of a typed text such as `12 in`, `350 gpm` or `12,5`."""
        value, rest = read_number(text)
        return to_stored(value, find_unit(rest, quantity) if rest else self.unit(quantity), quantity)


SI = Units()
PLANT_SI = Units(for_plant=True)

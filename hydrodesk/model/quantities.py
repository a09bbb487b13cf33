"""The kinds of physical quantity, the unit that each is stored in, and the units offered for it."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True, eq=False)
class Quantity:
    key: str
    label: str
    stored: str
    si: str
    us: str
    others: tuple[str, ...] = ()
    decimals: int | None = None
    """Levels are read against a datum, so they show fixed decimals in place of significant figures."""
    negligible: float = 0.0
    """A stored size below which a result is only the solver's rounding, and shows as zero."""

    @property
    def units(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((self.si, self.us, *self.others)))

    def __call__(self, value: float) -> "Amount":
        return Amount(float(value), self)


class Amount(NamedTuple):
    """A stored value that knows its quantity, so that a message can show it in the reader's units."""

    value: float
    quantity: Quantity


NUMBER = Quantity("number", "Number", "", "", "")
FRACTION = Quantity("fraction", "Share", "", "%", "%")
FLOW = Quantity("flow", "Flow", "m³/s", "L/s", "gpm", ("m³/h", "m³/s", "L/min", "m³/d", "ML/d", "cfs", "MGD", "Igpm"))
HEAD = Quantity("head", "Head", "m", "m", "ft", decimals=2)
ELEVATION = Quantity("elevation", "Level and elevation", "m", "m", "ft", decimals=2)
LENGTH = Quantity("length", "Length", "m", "m", "ft", ("km", "mi"))
DIAMETER = Quantity("diameter", "Diameter and wall", "m", "mm", "in", ("m", "ft"))
ROUGHNESS = Quantity("roughness", "Roughness", "m", "mm", "in", ("µm", "ft"))
PRESSURE = Quantity("pressure", "Pressure", "Pa", "kPa", "psi", ("bar", "Pa", "MPa"), negligible=0.05)
VELOCITY = Quantity("velocity", "Velocity", "m/s", "m/s", "ft/s")
POWER = Quantity("power", "Power", "W", "kW", "hp", ("W", "MW", "PS"))
SPEED = Quantity("speed", "Rotational speed", "rpm", "rpm", "rpm", ("rad/s", "rev/s"))
TEMPERATURE = Quantity("temperature", "Temperature", "°C", "°C", "°F", ("K",))
DENSITY = Quantity("density", "Density", "kg/m³", "kg/m³", "lb/ft³")
VISCOSITY = Quantity("viscosity", "Kinematic viscosity", "m²/s", "cSt", "cSt", ("m²/s", "ft²/s"))
MODULUS = Quantity("modulus", "Modulus", "Pa", "GPa", "ksi", ("MPa",))
ACCELERATION = Quantity("acceleration", "Acceleration", "m/s²", "m/s²", "ft/s²")
RESISTANCE = Quantity("resistance", "Resistance", "s²/m⁵", "s²/m⁵", "s²/ft⁵")
CHEZY = Quantity("chezy", "Chezy coefficient", "√m/s", "√m/s", "√ft/s")
INERTIA = Quantity("inertia", "Moment of inertia", "kg·m²", "kg·m²", "lb·ft²")

QUANTITIES = {value.key: value for value in list(globals().values()) if isinstance(value, Quantity)}

"""EPANET's units and constants."""

from dataclasses import dataclass

from hydrodesk.model.quantities import SIZES

FOOT = SIZES["m"]["ft"]
GRAVITY = 32.2 * FOOT
WATER_VISCOSITY = 1.1e-5 * FOOT**2
_PSI_A_FOOT = 0.4333
WATER_DENSITY = _PSI_A_FOOT * SIZES["Pa"]["psi"] / FOOT / GRAVITY
"""That at which a pressure reads the same here as in EPANET."""
_FLOWS = SIZES["m³/s"]
US_FLOWS = {
    "CFS": _FLOWS["cfs"],
    "GPM": _FLOWS["gpm"],
    "MGD": _FLOWS["MGD"],
    "IMGD": FOOT**3 / 0.5382,
    "AFD": FOOT**3 / 1.9837,
}
FLOWS = US_FLOWS | {
    "LPS": 1e-3,
    "LPM": _FLOWS["L/min"],
    "MLD": _FLOWS["ML/d"],
    "CMH": _FLOWS["m³/h"],
    "CMD": _FLOWS["m³/d"],
    "CMS": 1.0,
}
PRESSURES = ("PSI", "KPA", "METERS", "BAR", "FEET")
FRICTION_LAWS = {"H-W": "hazen_williams", "D-W": "swamee_jain", "C-M": "chezy_manning"}


@dataclass(frozen=True)
class Scales:
    """What one of the file's units is in SI."""

    flow_unit: str
    pressure_unit: str
    specific_gravity: float

    @property
    def is_us(self) -> bool:
        return self.flow_unit in US_FLOWS

    @property
    def flow(self) -> float:
        return FLOWS[self.flow_unit]

    @property
    def length(self) -> float:
        return FOOT if self.is_us else 1.0

    @property
    def diameter(self) -> float:
        return FOOT / 12 if self.is_us else 1e-3

    @property
    def roughness(self) -> float:
        return self.length / 1e3

    @property
    def pressure(self) -> float:
        """As a head, in m."""
        psi = FOOT / (_PSI_A_FOOT * self.specific_gravity)
        return {"PSI": psi, "KPA": psi / 6.895, "BAR": psi / 0.068948, "METERS": 1.0, "FEET": FOOT}[self.pressure_unit]

    @property
    def emitter_pressure(self) -> float:
        return FOOT / (_PSI_A_FOOT * self.specific_gravity) if self.is_us else 1.0

    @property
    def power(self) -> float:
        """As head times flow, whatever the liquid."""
        return 8.814 * FOOT**4 / (1.0 if self.is_us else 0.7457)

    def setting(self, field: str | None, weight: float) -> float:
        """For the field that sets a control valve."""
        return {"pressure": self.pressure * weight, "set_flow": self.flow, "opening": 0.01}.get(field or "", 1.0)


def tidy(value: float) -> float:
    """Without the last digits that a change of unit leaves."""
    return float(f"{value:.13g}")

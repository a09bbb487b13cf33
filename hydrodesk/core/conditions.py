"""The liquid's properties and the site's air pressure, as numbers."""

import functools
from typing import Annotated

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec
from hydrodesk.model.environment import CustomLiquid, Site, Water

_SEA_LEVEL_PRESSURE = 101_325.0


class Conditions(Model):
    density: Annotated[float, spec("Density", "Of the liquid.", q.DENSITY)]
    kinematic_viscosity: Annotated[float, spec("Viscosity", "Kinematic.", q.VISCOSITY)]
    vapour_pressure: Annotated[float, spec("Vapour pressure", "Absolute.", q.PRESSURE)]
    bulk_modulus: float
    atmospheric_pressure: Annotated[float, spec("Air pressure", "Absolute.", q.PRESSURE)]
    gravity: float

    @property
    def weight(self) -> float:
        """ρ g, in N/m³: the pressure of a metre of head."""
        return self.density * self.gravity

    @property
    def vapour_head(self) -> float:
        """The gauge pressure head at which the liquid boils, in m. For cold water it is about −10."""
        return (self.vapour_pressure - self.atmospheric_pressure) / self.weight

    def velocity_head(self, velocity: float) -> float:
        return velocity * velocity / (2 * self.gravity)


def water(temperature_c: float) -> CustomLiquid:
    """Liquid water by IAPWS-95, with viscosity by IAPWS 2008: at 1 atm, or just above saturation when hotter."""
    from chemicals.iapws import iapws95_properties, iapws95_Psat
    from chemicals.viscosity import mu_IAPWS

    kelvin = temperature_c + 273.15
    vapour_pressure = iapws95_Psat(kelvin)
    properties = iapws95_properties(kelvin, max(_SEA_LEVEL_PRESSURE, 1.01 * vapour_pressure))
    density, sound_speed = properties[0], properties[6]
    return CustomLiquid(
        density=density,
        kinematic_viscosity=mu_IAPWS(kelvin, density) / density,
        vapour_pressure=vapour_pressure,
        bulk_modulus=density * sound_speed**2,
    )


def air_pressure(altitude: float) -> float:
    """Absolute pressure in Pa at an altitude in m, by the US Standard Atmosphere of 1976."""
    from fluids.atmosphere import ATMOSPHERE_1976

    return float(ATMOSPHERE_1976(altitude).P)


@functools.lru_cache(maxsize=32)
def conditions_of(fluid: Water | CustomLiquid, site: Site) -> Conditions:
    liquid = water(fluid.temperature_c) if isinstance(fluid, Water) else fluid
    return Conditions(
        **liquid.model_dump(exclude={"kind"}),
        atmospheric_pressure=site.atmospheric_pressure or air_pressure(site.altitude),
        gravity=site.gravity,
    )

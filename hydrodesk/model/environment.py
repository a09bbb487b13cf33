"""The liquid and the site."""

from typing import Annotated, ClassVar, Literal

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec


class Water(Model):
    noun: ClassVar[str] = "Water"
    kind: Literal["water"] = "water"
    temperature_c: Annotated[
        float, spec("Temperature", "Sets density, viscosity and vapour pressure.", q.TEMPERATURE, ge=0, le=200)
    ] = 20.0


class CustomLiquid(Model):
    noun: ClassVar[str] = "Custom liquid"
    kind: Literal["custom"] = "custom"
    density: Annotated[float, spec("Density", "Mass of a unit volume.", q.DENSITY, ge=50, le=25_000)]
    kinematic_viscosity: Annotated[
        float, spec("Viscosity", "Kinematic: dynamic viscosity over density.", q.VISCOSITY, ge=1e-9, le=10)
    ]
    vapour_pressure: Annotated[
        float, spec("Vapour pressure", "Absolute, at the working temperature.", q.PRESSURE, ge=0, le=1e8)
    ]
    bulk_modulus: Annotated[float, spec("Bulk modulus", "The liquid's stiffness.", q.MODULUS, gt=0, le=1e12)] = 2.19e9


class Site(Model):
    altitude: Annotated[
        float, spec("Altitude", "Above sea level. Sets the air pressure.", q.ELEVATION, ge=-600, le=9000)
    ] = 0.0
    atmospheric_pressure: Annotated[
        float | None,
        spec("Air pressure", "Absolute. Overrides the altitude.", q.PRESSURE, blank="from altitude", ge=1e3, le=1e7),
    ] = None
    gravity: Annotated[float, spec("Gravity", "Acceleration of free fall.", q.ACCELERATION, ge=1, le=30)] = 9.80665

"""The shipped tables of pipe materials, standard sizes and fittings."""

import functools
import tomllib
from dataclasses import dataclass
from typing import Any, Literal

from hydrodesk.locations import resource

_MM = 1e-3


@dataclass(frozen=True)
class Material:
    label: str
    roughness_mm: float
    hazen_williams: float
    manning: float
    modulus_gpa: float
    poisson: float
    bore_over_wall: float


@dataclass(frozen=True)
class PipeSize:
    name: str
    series: str
    diameter: float
    wall_thickness: float
    pressure_rating: float | None


@dataclass(frozen=True)
class FittingType:
    label: str
    k: float
    place: Literal["inlet", "outlet", "along"] = "along"


@functools.cache
def _table(name: str) -> dict[str, Any]:
    return tomllib.loads(resource(name).read_text(encoding="utf-8"))


@functools.cache
def materials() -> dict[str, Material]:
    return {key: Material(**row) for key, row in _table("materials.toml").items()}


@functools.cache
def fitting_types() -> dict[str, FittingType]:
    return {key: FittingType(**row) for key, row in _table("fittings.toml").items()}


@functools.cache
def sizes(material: str | None) -> dict[str, PipeSize]:
    """A material's standard sizes by name, series by series, smallest first."""
    found = {}
    for series in _table("pipe_sizes.toml")["series"]:
        if material in series["materials"]:
            rating = series["rating_bar"] * 1e5 if "rating_bar" in series else None
            for nominal, bore, wall in _rows(series):
                name = f"{nominal} {series['name']}"
                found[name] = PipeSize(
                    name, series.get("range", series["name"]), round(bore * _MM, 7), round(wall * _MM, 7), rating
                )
    return found


def _rows(series: dict[str, Any]) -> list[tuple[str, float, float]]:
    """Nominal size, bore and wall, in millimetres."""
    if "schedule" in series:
        from fluids.piping import schedule_lookup

        inches, bores, _, walls = schedule_lookup[series["schedule"]]
        return [(f"{nominal:g} in", bore, wall) for nominal, bore, wall in zip(inches, bores, walls, strict=True)]
    return [
        (f"{series['prefix']} {nominal}", outside - 2 * (wall + lining), wall)
        for nominal, outside, wall, lining in series["sizes"]
    ]

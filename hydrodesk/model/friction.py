"""The friction laws that a pipe may follow, with their coefficients."""

import typing
from typing import Annotated, ClassVar, Literal

from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, spec
from hydrodesk.model.catalogue import Material


class Colebrook(Model):
    noun: ClassVar[str] = "Colebrook-White"
    law: Literal["colebrook"] = "colebrook"
    roughness: Annotated[float, spec("Roughness", "Equivalent sand grain size.", q.ROUGHNESS, ge=0)]


class Darcy(Model):
    noun: ClassVar[str] = "Darcy factor"
    law: Literal["darcy"] = "darcy"
    factor: Annotated[float, spec("Darcy f", "Fixed f in h = f (L/D) V²/2g.", q.NUMBER, ge=0, le=1000)]


class Fanning(Model):
    noun: ClassVar[str] = "Fanning factor"
    law: Literal["fanning"] = "fanning"
    factor: Annotated[float, spec("Fanning f", "Fixed f in h = 4 f (L/D) V²/2g.", q.NUMBER, ge=0, le=250)]


class Blasius(Model):
    noun: ClassVar[str] = "Blasius (smooth)"
    law: Literal["blasius"] = "blasius"


class HazenWilliams(Model):
    noun: ClassVar[str] = "Hazen-Williams"
    law: Literal["hazen_williams"] = "hazen_williams"
    c: Annotated[
        float, spec("Hazen-Williams C", "About 150 for new plastic, 100 for old iron.", q.NUMBER, ge=0.01, le=1e6)
    ]


class Chezy(Model):
    noun: ClassVar[str] = "Chezy"
    law: Literal["chezy"] = "chezy"
    c: Annotated[float, spec("Chezy C", "C in V = C √(R S).", q.CHEZY, ge=1, le=1e6)]


class Manning(Model):
    noun: ClassVar[str] = "Manning"
    law: Literal["manning"] = "manning"
    n: Annotated[float, spec("Manning n", "The same number in SI and US units.", q.NUMBER, ge=0, le=1)]


class SwameeJain(Colebrook):
    noun: ClassVar[str] = "Swamee-Jain (EPANET)"
    law: Literal["swamee_jain"] = "swamee_jain"  # type: ignore[assignment]


class ChezyManning(Manning):
    """Manning's law with EPANET's rounded constants, which lose about 0.6 % less."""

    noun: ClassVar[str] = "Manning (EPANET)"
    law: Literal["chezy_manning"] = "chezy_manning"  # type: ignore[assignment]


Friction = Colebrook | Darcy | Fanning | Blasius | HazenWilliams | Chezy | Manning | SwameeJain | ChezyManning


def of_material(law: type[Model], material: Material) -> Friction | None:
    """The material's coefficient under a law, or None where the law's is not a property of the wall alone."""
    tabled: dict[type[Model], Friction] = {
        Colebrook: Colebrook(roughness=round(material.roughness_mm * 1e-3, 12)),
        SwameeJain: SwameeJain(roughness=round(material.roughness_mm * 1e-3, 12)),
        ChezyManning: ChezyManning(n=material.manning),
        HazenWilliams: HazenWilliams(c=material.hazen_williams),
        Manning: Manning(n=material.manning),
    }
    return tabled.get(law)


def typical(law: type[Model], material: Material) -> Friction:
    """A starting value for a law that the user has just chosen."""
    usual: tuple[Friction, ...] = (Darcy(factor=0.02), Fanning(factor=0.005), Blasius(), Chezy(c=60))
    return of_material(law, material) or next(friction for friction in usual if type(friction) is law)


_COEFFICIENTS = {each.model_fields["law"].default: [*each.model_fields][-1] for each in typing.get_args(Friction)} | {
    "blasius": ""
}


def coefficient_of(friction: Friction) -> float:
    """The one number that a law has, if any."""
    return getattr(friction, _COEFFICIENTS[friction.law], 0.0)

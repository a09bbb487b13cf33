"""How a worksheet is declared. Its form, its search, its command and its place in a report all follow from that."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from hydrodesk.core.worksheets.working import Working
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Model, Options, spec
from hydrodesk.model.quantities import Quantity

GRAVITY = 9.81


def given(
    symbol: str,
    label: str,
    quantity: Quantity,
    example: float | None,
    *,
    when: str = "",
    of: str = "",
    blank: str = "",
    **limits: float,
) -> Any:
    """An input, which is above zero unless `limits` say otherwise. `when` lists the choices that it is needed for, `of`
    names the fact about an element that fills it, and `blank` is what leaving it empty means."""
    bounds: dict[str, Any] = (
        ({} if {"ge", "gt"} & set(limits) else {"gt": 0})
        | ({} if {"le", "lt"} & set(limits) else {"le": 1e15})
        | limits
    )
    info = spec(
        f"{label} {symbol}".replace("_", ""),
        label,
        quantity,
        blank=blank,
        default=example if example is None else float(example),
        **bounds,
    )
    info.json_schema_extra |= {"symbol": symbol, "when": when.split(), "of": of}
    return info


def choice(label: str, *, when: str = "", of: str = "", **options: str) -> Any:
    info = spec(label, "", editor="choice", default=next(iter(options)))
    info.json_schema_extra |= {"options": options, "when": when.split(), "of": of}
    return info


def density(example: float = 1000, when: str = "") -> Any:
    return given("ρ", "Density", q.DENSITY, example, of="density", when=when)


def angle(symbol: str, label: str, example: float, when: str = "") -> Any:
    return given(symbol, label, q.ANGLE, example, when=when, lt=180)


def share(symbol: str, label: str, example: float, when: str = "", of: str = "") -> Any:
    return given(symbol, label, q.FRACTION, example, when=when, of=of, le=1)


class Sheet(Model):
    """Its fields are the inputs, with an example as their defaults. Its docstring says what it is for."""

    topic: ClassVar[str]
    for_plant: ClassVar[bool] = False
    """Whether its flows are of a river's size."""
    families: ClassVar[tuple[str, ...]] = ()
    """The turbines that it can be filled from, where it is not for all."""

    @classmethod
    def name(cls) -> str:
        return re.sub(r"(?<!^)(?=[A-Z])", "-", cls.__name__).lower()

    @classmethod
    def about(cls) -> str:
        return " ".join((cls.__doc__ or "").split())

    @classmethod
    def declaration(cls, name: str) -> dict[str, Any]:
        extra = cls.model_fields[name].json_schema_extra
        return extra if isinstance(extra, dict) else {}

    @model_validator(mode="after")
    def _chosen(self) -> Self:
        for name, value in self:
            if (options := self.declaration(name).get("options")) and value not in options:
                raise ValueError(f"{name} is “{value}”, and must be one of {', '.join(options)}")
        return self

    def options(self, name: str, design: Any) -> Options:
        return list(self.declaration(name)["options"].items())

    def applies(self, name: str) -> bool:
        when = set(self.declaration(name).get("when", ()))
        return all(
            value in when and self.applies(other)
            for other, value in self
            if when & set(self.declaration(other).get("options", ()))
        )

    def _fillable(self) -> dict[str, str]:
        return {name: of for name, _ in self if self.applies(name) and (of := self.declaration(name).get("of"))}

    @property
    def wants_surge(self) -> bool:
        return "highest_pressure" in self._fillable().values()

    def filled(self, facts: Mapping[str, Any]) -> tuple[Self, list[str]]:
        """With the labels of the inputs that the facts have set. Raises InputError for facts that do not suit it."""
        if self.families and facts.get("family") not in self.families:
            raise InputError(f"This sheet is for a {' or '.join(map(str.capitalize, self.families))} turbine.")
        if facts.get("flow") == 0 and not self.wants_surge:
            raise InputError("Nothing flows there. Choose a scenario in which it does.")
        names = {name: facts[of] for name, of in self._fillable().items() if of in facts}
        return self.replace(**names), [self._label(name) for name in names]

    def examples_left(self) -> list[str]:
        """The labels of the numbers that still have the example's value."""
        fields = type(self).model_fields
        return [
            self._label(name)
            for name, value in self
            if self.applies(name) and isinstance(value, float) and value and value == fields[name].default
        ]

    def _label(self, name: str) -> str:
        return str(type(self).model_fields[name].title)

    def require(self, condition: bool, name: str, demand: str) -> None:
        if not condition:
            raise InputError(f"{self._label(name)} must {demand}.")

    def work(self, w: Working) -> None:
        raise NotImplementedError

    def working(self) -> Working:
        """Raises InputError, which names the inputs at fault."""
        symbols = {
            symbol: name
            for name, value in self
            if self.applies(name) and value is not None and (symbol := self.declaration(name).get("symbol"))
        }
        w = Working(
            self.noun,
            {symbol: self._label(name) for symbol, name in symbols.items()},
            **{"g": GRAVITY} | {symbol: getattr(self, name) for symbol, name in symbols.items()},
        )
        try:
            with np.errstate(all="raise", under="ignore"):
                self.work(w)
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise InputError(
                "These inputs have no answer. Check the sizes and units of "
                f"{', '.join(map(self._label, symbols.values()))}."
            ) from None
        return w

"""The working of a calculation, step by step."""

import contextlib
import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from hydrodesk.core.diagram import Diagram
from hydrodesk.core.figure import Figure
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.worksheets.equations import symbols_in, work_out
from hydrodesk.errors import InputError
from hydrodesk.model import quantities as q
from hydrodesk.model.numerals import rounded
from hydrodesk.model.quantities import Amount, Quantity
from hydrodesk.model.units import Units

_ENDINGS = {q.ANGLE: "_deg", q.SPEED: "_rpm", q.TEMPERATURE: "_c"}


class WorkedStep(NamedTuple):
    label: str
    equation: str
    numbers: str
    """The right side with its numbers put in, in stored units. Empty where the result is found by trial, or given."""
    result: Amount | str
    by_equation: float | None = None
    """What the equation as shown gives. The result may come from the solver's own function."""

    @property
    def key(self) -> str:
        ending = _ENDINGS.get(self.result.quantity, "") if isinstance(self.result, Amount) else ""
        return "_".join(re.findall(r"[a-z0-9]+", self.label.lower().replace("'", ""))) + ending

    def shown(self, units: Units) -> str:
        """To four figures, so that a checker can carry it on."""
        if isinstance(self.result, str):
            return self.result
        value, quantity = self.result
        if quantity is q.FORCE and abs(value) < 100 and units.unit(quantity) == "kN":
            return f"{rounded(value, 4)} N"
        shown = units.convert(value, quantity)
        if quantity is q.NUMBER and value.is_integer():
            return str(round(value))
        figure = units.figure(value, quantity) if quantity.decimals and abs(shown) >= 100 else rounded(shown, 4)
        return f"{figure}{' ' * (quantity is not q.ANGLE)}{units.unit(quantity)}".rstrip()


class Working:
    def __init__(self, title: str, labels: Mapping[str, str] | None = None, **values: float) -> None:
        """`labels` names the inputs, by their symbols."""
        self.title, self.values = title, dict(values)
        self.steps: list[WorkedStep] = []
        self.findings: list[Finding] = []
        self.picture: Figure | Diagram | None = None
        self._inputs = {symbol: [label] for symbol, label in (labels or {}).items()}

    def __getitem__(self, symbol: str) -> float:
        return self.values[symbol]

    def step(self, label: str, equation: str, quantity: Quantity = q.NUMBER, value: float | None = None) -> float:
        """`equation` is `symbol = expression`, which is worked out unless a solver's function has given the `value`.
        Or it is `symbol: words`, with a `value`."""
        symbol, sign, rest = re.split(r"( = |: )", equation, maxsplit=1)
        used, own, numbers = symbols_in(rest) if sign == " = " else [], None, ""
        self._inputs[symbol] = list(dict.fromkeys(name for each in used for name in self._inputs.get(each, ())))
        with contextlib.suppress(ArithmeticError, ValueError):
            if sign == " = ":
                own, numbers = work_out(
                    rest, self.values | ({} if value is None or symbol in self.values else {symbol: value})
                )
        if (value := own if value is None else value) is None or not math.isfinite(value):
            raise InputError(
                f"{label} has no value with these inputs. Check {', '.join(self._inputs[symbol]) or 'them'}."
            )
        self.values[symbol] = value = float(value)
        self.steps.append(WorkedStep(label, equation, numbers, quantity(value), own))
        return value

    def say(self, label: str, words: str, reason: str = "") -> None:
        self.steps.append(WorkedStep(label, reason, "", words))

    def warn(self, condition: bool, text: str, **values: Amount | str) -> None:
        if condition:
            self.findings.append(finding("outside_range", "warning", None, text, **values))

    @property
    def results(self) -> dict[str, float | str]:
        return {each.key: each.result if isinstance(each.result, str) else each.result.value for each in self.steps}

"""The outcome of one design check on one element."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.findings import Finding, Severity, finding
from hydrodesk.core.station.cases import Solved
from hydrodesk.model.elements import Element
from hydrodesk.model.numerals import marked
from hydrodesk.model.quantities import Amount, Quantity
from hydrodesk.model.units import Units

HEADINGS = ("Result", "Check", "Element", "Worst", "Limit", "Case")
RESULTS = {False: "Fails", None: "Not checked", True: "Passes"}
_SLACK = 1e-6


@dataclass(frozen=True)
class Verdict:
    check: str
    element: Element | None
    value: Amount | None = None
    limit: Amount | None = None
    at_least: bool = True
    case: str = ""
    finding: Finding | None = None
    passed: bool | None = None
    """None where the check could not be made; `case` then says what is missing."""

    def worded(self, units: Units) -> list[str]:
        """Its result, check, element, worst value, limit and case."""
        value = units.show(*self.value) if self.value else ""
        limit = f"{'≥' if self.at_least else '≤'} {units.show(*self.limit)}" if self.limit else ""
        return [
            RESULTS[self.passed],
            self.check,
            self.element.id if self.element else "Station",
            value,
            limit,
            self.case,
        ]

    def to_dict(self) -> dict[str, Any]:
        numbers = {"value": self.value and self.value.value, "limit": self.limit and self.limit.value}
        element = self.element.id if self.element else None
        return {"check": self.check, "element": element, "passed": self.passed, **numbers, "case": self.case}


class Rule(NamedTuple):
    """`text` may use {name}, {value}, {limit}, {gap} and {case}."""

    check: str
    code: str
    quantity: Quantity
    at_least: bool
    text: str
    solved_limit: bool = False
    """Whether it is the limit, and not the value, that rests on the pump's curve."""

    def skipped(self, element: Element | None, why: str) -> Verdict:
        return Verdict(self.check, element, case=why)

    def judge(
        self,
        element: Element | None,
        value: float,
        limit: float,
        case: str,
        severity: Severity = "warning",
        *,
        estimated: bool,
    ) -> Verdict:
        short = (limit - value) if self.at_least else (value - limit)
        value, limit = (
            marked(value, estimated and not self.solved_limit),
            marked(limit, estimated and self.solved_limit),
        )
        amounts = {"value": self.quantity(value), "limit": self.quantity(limit), "gap": self.quantity(abs(short))}
        failed = short > _SLACK * max(abs(limit), 1e-9)
        found = finding(self.code, severity, element, self.text, case=case, **amounts) if failed else None
        return Verdict(self.check, element, amounts["value"], amounts["limit"], self.at_least, case, found, not failed)

    def worst(
        self,
        element: Element,
        solved: Solved,
        values: Floats,
        limits: Floats | float,
        errors: Floats | float | None = None,
        guessed: Sequence[bool] = (),
    ) -> Verdict:
        """The case with the least to spare. Cases that do not apply are NaN. Past `errors`, a warning is an error."""
        sign = 1 if self.at_least else -1
        limits = np.broadcast_to(limits, values.shape)
        if np.isnan(spare := sign * (values - limits)).all():
            return self.skipped(element, "nothing flows there")
        row = int(np.nanargmin(np.round(spare, 9)))
        grave = errors is not None and (sign * (values - errors) <= 0).any()
        case = solved.rig.describe(solved.cases[row])
        estimated = solved.rig.estimated or (bool(guessed) and guessed[row])
        return self.judge(
            element, float(values[row]), float(limits[row]), case, "error" if grave else "warning", estimated=estimated
        )

"""What an analysis has to say about a design."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from hydrodesk.model.elements import Element, ElementType, Ref
from hydrodesk.model.quantities import FLOW, Amount
from hydrodesk.model.units import PLANT_SI, SI, Units

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
_SLIPS = ("pump_runs_downhill", "bore_tiny", "sudden_change", "start_speed")


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Severity
    element: str | None
    element_type: ElementType | None
    _template: str = field(repr=False)
    _values: Mapping[str, Amount | str] = field(repr=False, hash=False)

    @property
    def message(self) -> str:
        """What is wrong, by how much and what would mend it, in SI units."""
        flows = [each.value for each in self._values.values() if isinstance(each, Amount) and each.quantity is FLOW]
        return self.worded(PLANT_SI if max(map(abs, flows), default=0) >= 1 else SI)

    @property
    def ref(self) -> Ref | None:
        return Ref(self.element_type, self.element) if self.element_type and self.element else None

    @property
    def gap(self) -> float | None:
        """By how much it is wrong, where it says so."""
        return gap.value if isinstance(gap := self._values.get("gap"), Amount) else None

    def worded(self, units: Units) -> str:
        shown = {key: units.show(*value) if isinstance(value, Amount) else value for key, value in self._values.items()}
        return self._template.format(**shown)

    def within(
        self, code: str, severity: Severity, element: Element | None, before: str, after: str, **values: Amount | str
    ) -> "Finding":
        """A finding that has this one's words in the middle."""
        return finding(code, severity, element, before + self._template + after, **{**self._values, **values})

    def preceded_by(self, template: str, **values: Amount | str) -> "Finding":
        return replace(self, _template=template + self._template, _values={**self._values, **values})

    def followed_by(self, template: str, **values: Amount | str) -> "Finding":
        return replace(self, _template=self._template + template, _values={**self._values, **values})

    def to_dict(self) -> dict[str, str | None]:
        return {key: getattr(self, key) for key in ("code", "severity", "element", "element_type", "message")}


def finding(code: str, severity: Severity, element: Element | None, template: str, **values: Amount | str) -> Finding:
    """`template` is ours alone: users' text goes in `values`. The element's id is there as `{name}`."""
    if element is None:
        return Finding(code, severity, None, None, template, values)
    return Finding(code, severity, element.id, element.element_type, template, {"name": element.id, **values})


def listed(names: Sequence[str], most: int) -> str:
    """Such as `“A”, “B” and 3 more`."""
    shown = ", ".join(f"“{name}”" for name in names[:most])
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def worst_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Slips that would explain the other findings come before them all. A doubt about the time step comes after the
    design's own faults of its severity."""

    def rank(each: Finding) -> tuple[bool, int, bool]:
        is_slip = each.code in _SLIPS and each.severity != "note"
        return not is_slip, SEVERITIES.index(each.severity), each.code == "step_too_coarse"

    return tuple(sorted(findings, key=rank))


def is_worse(one: Finding, other: Finding) -> bool:
    """Of two findings of one code: by severity, and then by the `gap` that each states."""
    if one.severity != other.severity:
        return SEVERITIES.index(one.severity) < SEVERITIES.index(other.severity)
    return one.gap is not None and other.gap is not None and one.gap > 1.02 * other.gap


def tally(findings: Iterable[Finding]) -> str:
    """Such as `1 error, 2 warnings`."""
    severities = [each.severity for each in findings]
    counts = [(severities.count(severity), severity) for severity in SEVERITIES]
    return ", ".join(f"{count} {severity}{'s' * (count > 1)}" for count, severity in counts if count)

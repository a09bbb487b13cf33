"""A river's daily flows from an understood table."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.plant.river import flows_of
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.columns import MissingError
from hydrodesk.exchange.tables.flow_columns import FlowTable
from hydrodesk.model import quantities as q
from hydrodesk.model.plant import MOST_DAYS, River
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.units import Units, find_unit, to_stored

_SHARES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)


_OUTLIER = 20
_PARTS_OF_A_DAY, _WIDE_SWING = 12, 1.25


class ReadFlows(NamedTuple):
    river: River
    findings: list[Finding]

    def summary(self, units: Units) -> str:
        flows = flows_of(self.river)
        mean, most = (units.show(float(each), q.FLOW) for each in (flows.values.mean(), flows.values.max()))
        days = f"{len(flows.values):,} days with a flow and {flows.missing:,} missing"
        return f"{days}, from {flows.days[0]} to {flows.days[-1]}. The mean is {mean}, and the highest {most}."

    def to_dict(self) -> dict[str, Any]:
        flows = flows_of(self.river)
        return {
            "days": len(flows.values),
            "missing": flows.missing,
            "mean_flow": float(flows.values.mean()),
            "first_day": str(self.river.first_day),
            "duration_curve": [[share, flows.exceeded(share)] for share in _SHARES],
            "findings": [each.to_dict() for each in self.findings],
        }


def _without_codes(values: Any, findings: list[Finding]) -> Any:
    """Negative values, and a row of nines that stands far above every real flow, mean that there is none."""
    real = np.unique(values[values >= 0])
    nines = [each for each in real[-5:].tolist() if re.fullmatch(r"9{3,}(\.9+)?", f"{each:.10g}")]
    highest = real[~np.isin(real, nines)].max(initial=0.0)
    coded = (values < 0) | np.isin(values, [each for each in nines if each > 5 * highest > 0])
    if len(left := np.unique(values[~coded & (values > 0)])) > 1 and left[-1] > _OUTLIER * left[-2]:
        text = "One flow, {highest}, is far above the next, {next}. If it is a slip or a code, blank it."
        findings.append(
            finding("points_left_out", "warning", None, text, highest=f"{left[-1]:g}", next=f"{left[-2]:g}")
        )
    if coded.any():
        text = "Values such as {mark} were taken as codes for a missing flow: {count} in all."
        findings.append(
            finding("missing_days", "note", None, text, count=f"{coded.sum():,}", mark=f"{values[coded][0]:g}")
        )
    return np.where(coded, np.nan, values)


def _spans(table: FlowTable) -> Any:
    """The hours that each reading holds for: until the next, and the last of a day until the day's first comes
    round."""
    if not table.hours:
        return np.ones(len(table.days))
    days, hours = np.array(table.days), np.array(table.hours)
    order = np.lexsort((hours, days))
    days, hours, spans = days[order], hours[order], np.empty(len(days))
    last = np.r_[days[1:] != days[:-1], True]
    spans[order] = np.where(last, hours[np.searchsorted(days, days)] + 24, np.roll(hours, -1)) - hours
    return np.maximum(spans, 1e-6)


def _day_shape(table: FlowTable, values: Any, means: Any) -> tuple[float, ...]:
    """The duration curve of the readings over their days' means, where it is far from level."""
    of_day = means[np.array(table.days) - min(table.days)]
    known = np.isfinite(values) & (of_day > 0)
    if len(set(table.days)) > len(table.days) / 2 or not known.any():
        return ()
    shares = (np.arange(100 * _PARTS_OF_A_DAY) + 0.5) / (100 * _PARTS_OF_A_DAY)
    ratios = np.quantile(values[known] / of_day[known], shares, weights=_spans(table)[known], method="inverted_cdf")
    shape = ratios.reshape(_PARTS_OF_A_DAY, -1).mean(axis=1) / max(ratios.mean(), 1e-9)
    return tuple(np.round(shape, 6).tolist()) if shape.max() > _WIDE_SWING else ()


def _daily(table: FlowTable, values: Any, findings: list[Finding]) -> Any:
    days, known = np.array(table.days) - min(table.days), np.isfinite(values)
    if days.max() >= MOST_DAYS:
        raise InputError(f"the dates span more than the limit of {MOST_DAYS // 366} years. Look for a mistyped year.")
    if len(steps := np.diff(np.unique(days))) > 1 and (step := np.median(steps)) > 1.5:
        raise InputError(
            f"the readings are {step:.0f} days apart, not daily or finer. Type a duration curve from them."
        )
    spans = _spans(table)[known]
    counts, hours, sums = (
        np.bincount(days[known], each, days.max() + 1) for each in (None, spans, spans * values[known])
    )
    means = np.divide(sums, hours, out=np.full(len(sums), np.nan), where=counts > 0)
    if (usual := np.median(counts[counts > 0])) > 1 and (table.timed or usual > 3):
        text = "Readings within a day were averaged. {few} days have under half of the usual {usual}."
        few = ((counts > 0) & (counts < usual / 2)).sum()
        findings.append(finding("days_averaged", "note", None, text, few=f"{few:,}", usual=f"{usual:.0f}"))
    elif not table.timed and (differing := known & ~np.isclose(values, means[days])).any():
        day = datetime.date.fromordinal(table.days[int(np.argmax(differing))])
        raise InputError(
            f"{day} is given more than once, with different flows. Keep one station and one quantity in the table."
        )
    return means


def build_river(table: FlowTable) -> ReadFlows:
    """Raises MissingError for what the user must still say."""
    chosen = [each for each in table.columns if each.role == "flow"]
    if not table.columns:
        raise InputError("no column of numbers was found beside the dates.")
    if len(chosen) != 1:
        headings = ", ".join(f"“{each.heading}”" for each in table.columns[:8])
        raise MissingError(f"it is not clear which one column holds the flow, among {headings}.", "columns")
    column = chosen[0]
    column.require_sound()
    if column.unit is None:
        raise column.without_unit(table.roles)
    findings: list[Finding] = []
    values = _without_codes(np.array(column.numbers.values, dtype=float), findings)
    if not np.isfinite(values).any():
        raise InputError(f"no day has a flow in column “{column.heading}”.")
    if table.undated:
        text = "{count} rows were left out, as their dates cannot be read. The first is row {row}."
        findings.append(
            finding("points_left_out", "warning", None, text, count=str(len(table.undated)), row=str(table.undated[0]))
        )
    means = _daily(table, values, findings)
    daily = means * to_stored(1.0, find_unit(column.unit, q.FLOW), q.FLOW)
    with plain_errors(q.FLOW):
        flows = tuple(float(f"{flow:.9g}") if flow == flow else None for flow in daily.tolist())
        river = River(
            name=table.name,
            first_day=datetime.date.fromordinal(min(table.days)),
            daily_flows=flows,
            day_shape=_day_shape(table, values, means),
        )
    return ReadFlows(river, [*flows_of(river).findings, *findings])

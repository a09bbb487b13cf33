"""A hill from an understood table."""

import contextlib
import math
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from hydrodesk.core.arrays import Floats
from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.pumps.estimates import STANDARD_GRAVITY
from hydrodesk.core.turbines.surfaces import fitted
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.columns import Column, MissingError
from hydrodesk.exchange.tables.hill_columns import ROLES, HillTable
from hydrodesk.model import quantities as q
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.pump_curve import TEST_DENSITY
from hydrodesk.model.turbine import TurbineHill
from hydrodesk.model.units import Units, find_unit, to_stored

_WEIGHT, _ROOT_G = TEST_DENSITY * STANDARD_GRAVITY, math.sqrt(STANDARD_GRAVITY)
_FACTORS = {"speed_factor": 60 * _ROOT_G, "flow_factor": _ROOT_G}
"""From the factors of IEC 60193, with n in rev/s, to unit quantities."""
_AXES = {
    "unit": (("unit_speed", "speed_factor"), ("unit_flow", "flow_factor"), "unit_power"),
    "prototype": (("head",), ("flow",), "power"),
}
_IMBALANCE, _MISFIT = 0.05, 0.02
_MOST_DROPPED = 8


class ReadHill(NamedTuple):
    hill: TurbineHill
    findings: list[Finding]

    def summary(self, units: Units) -> str:
        hill, (first, second, efficiency) = self.hill, np.array(self.hill.points).T
        axes = ((first, "n11", q.UNIT_SPEED), (second, "Q11", q.UNIT_FLOW))
        axes = axes if hill.axes == "unit" else ((first, "head", q.HEAD), (second, "flow", q.FLOW))
        spans = [
            f"{name} {units.figure(values.min(), kind)} to {units.show(values.max(), kind)}"
            for values, name, kind in (*axes, (efficiency, "efficiency", q.FRACTION))
        ]
        return f"{len(hill.points):,} points: {', '.join(spans)}."

    def to_dict(self) -> dict[str, Any]:
        plain = self.hill.model_dump(mode="json", exclude_none=True)
        best = max(self.hill.points, key=lambda point: point[2])
        return {
            "turbine_hills": [plain],
            "points": len(self.hill.points),
            "best_point": best,
            "findings": [each.to_dict() for each in self.findings],
        }


def _stored(column: Column) -> Floats:
    column.require_sound()
    values: Floats = np.array(column.numbers.values, dtype=float)
    if not (quantities := ROLES[column.role][1]):
        return values * _FACTORS.get(column.role, 1.0)
    if column.unit is None:
        raise column.without_unit(ROLES)
    return values * to_stored(1.0, find_unit(column.unit, quantities[0]), quantities[0])


def _part(columns: list[Column], findings: list[Finding]) -> tuple[str, Floats]:
    """The axes and the points of one contour, or of one block of scattered points."""
    by_role = {each.role: each for each in columns[::-1]}
    for axes, (firsts, flows, power) in _AXES.items():
        first, flow = (next((by_role[role] for role in roles if role in by_role), None) for roles in (firsts, flows))
        if first is None or not (flow or power in by_role) or not ("efficiency" in by_role or first.group):
            continue
        along = _stored(first)
        efficiency = (
            _stored(by_role["efficiency"]) if "efficiency" in by_role else np.full(len(along), float(first.group))
        )
        efficiency = efficiency / (100 if np.nanmax(efficiency, initial=0) > 1 else 1)
        implied = None
        if power in by_role and (by_role[power].unit or not flow):
            water = _WEIGHT * (along if axes == "prototype" else 1) * efficiency
            implied = np.divide(_stored(by_role[power]), water, out=np.full(len(along), np.nan), where=water > 0)
        if flow is None or (implied is not None and flow.unit is None and ROLES[flow.role][1]):
            return axes, np.column_stack([along, implied, efficiency])  # type: ignore[list-item]
        given = _stored(flow)
        if implied is not None and (both := (given > 0) & (implied > 0)).any():
            ratio = float(np.median(implied[both] / given[both]))
            if abs(ratio - 1) > _IMBALANCE and not findings:
                text = "The power is {ratio} of what head, flow and efficiency give. The flow is used; check the units."
                findings.append(finding("curve_unbalanced", "warning", None, text, ratio=q.FRACTION(ratio)))
        return axes, np.column_stack([along, given, efficiency])
    headings = ", ".join(f"“{each.heading}”" for each in columns[:6])
    raise MissingError(
        f"it is not clear what {headings} hold. A hill needs efficiency by head and flow or power, or by n11 and Q11.",
        "pairs" if columns[0].group else "columns",
    )


def _unfolded(hill: TurbineHill, findings: list[Finding]) -> TurbineHill:
    """Flow that is found from power can fall as the power rises, along the lowest contours. No turbine does that, and
    one flow would then have two efficiencies."""
    levels = sorted({efficiency for _, _, efficiency in hill.points})
    for level in levels[: min(len(levels) // 3, _MOST_DROPPED)] if fitted(hill).misfit > _MISFIT else ():
        with contextlib.suppress(ValidationError):
            higher = hill.replace(points=[point for point in hill.points if point[2] > level])
            if fitted(higher).misfit <= _MISFIT:
                text = "The contours up to {level} were left out: by their powers, flow would fall as the power rises."
                findings.append(finding("points_left_out", "warning", None, text, level=q.FRACTION(level)))
                return higher
    return hill


def build_hill(table: HillTable) -> ReadHill:
    """Raises MissingError for what the user must still say."""
    groups: dict[tuple[int, str], list[Column]] = {}
    for each in table.columns:
        groups.setdefault((each.block, each.group), []).append(each)
    findings: list[Finding] = []
    used = [group for group in groups.values() if group[0].group or any(each.role != "ignore" for each in group)]
    parts = [_part(group, findings) for group in used or groups.values()]
    if len({axes for axes, _ in parts}) > 1:
        raise InputError("some of the points are in unit quantities, and some are a prototype's. Keep one kind.")
    rows = np.vstack([points for _, points in parts])
    rows = rows[np.isfinite(rows[:, :2]).any(axis=1)]
    sound = np.isfinite(rows).all(axis=1) & (rows > 0).all(axis=1)
    if not sound.all():
        text = "{count} points were left out, for a value that is missing or not above zero."
        findings.append(finding("points_left_out", "warning", None, text, count=str((~sound).sum())))
    if sound.sum() < 6:
        raise InputError(f"a hill needs at least 6 points, and this has {sound.sum()}.")
    points = sorted({(float(f"{x:.7g}"), float(f"{y:.7g}"), round(z, 6)) for x, y, z in rows[sound].tolist()})
    with plain_errors():
        axes, name = parts[0][0], table.name or "Hill"
        speed = table.speed_rpm if axes == "prototype" else None
        hill = TurbineHill.model_validate({"id": name, "axes": axes, "points": points, "speed_rpm": speed})
    if not any(each.role in ("flow", "unit_flow", "flow_factor") for each in table.columns):
        hill = _unfolded(hill, findings)
    if (misfit := fitted(hill).misfit) > _MISFIT:
        text = "One point lies {gap} in efficiency from the surface through the others. Look for a slip in the table."
        findings.append(finding("curve_scatter", "warning", None, text, gap=q.FRACTION(misfit)))
    return ReadHill(hill, findings)

"""Pump curves from an understood table."""

import re
from typing import NamedTuple

from hydrodesk.core.findings import Finding, finding
from hydrodesk.core.pumps.curve_checks import check_curve
from hydrodesk.core.pumps.estimates import STANDARD_GRAVITY
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.columns import Column, MissingError
from hydrodesk.exchange.tables.headings import words_of
from hydrodesk.exchange.tables.pump_columns import ROLES, PumpTable, named_roles
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Point
from hydrodesk.model.problems import plain_errors
from hydrodesk.model.pump_curve import SERIES, TEST_DENSITY, PumpCurve
from hydrodesk.model.units import find_unit, to_stored

_SHAFT = {"shaft", "p2", "bhp", "bkw", "brake"}
_SMALLEST_MM = 60
"""A bare impeller size from this up is in millimetres: as inches it would be beyond any catalogue."""


class ReadCurves(NamedTuple):
    curves: list[PumpCurve]
    findings: list[Finding]


def _stored(column: Column, table: PumpTable) -> list[float | None]:
    values, unit = column.numbers.values, column.unit
    column.require_sound()
    if column.role == "efficiency":  # no pump's best is under 1 %, so the size tells percent from fraction
        unit = "%" if max(value or 0 for value in values) > 1 else ""
    elif column.role == "speed":
        unit = unit or "rpm"
    elif column.role == "npsh_required" and unit is None:  # a sheet gives both heads in one unit
        unit = next((each.unit for each in table.columns if each.role == "head" and each.unit in q.HEAD.units), None)
    if unit is None:
        raise column.without_unit(ROLES)
    quantity, scale = ROLES[column.role][1][0], 1.0
    try:
        unit = unit and find_unit(unit, quantity)
    except InputError:
        if q.PRESSURE not in ROLES[column.role][1]:
            raise
        quantity, scale = q.PRESSURE, 1 / (TEST_DENSITY * STANDARD_GRAVITY)
    return [None if value is None else to_stored(value * scale, unit, quantity) for value in values]


def _flow_of(column: Column, table: PumpTable) -> Column:
    """The flow column that names this one's quantity and impeller, or else the nearest on its left."""
    same_block = [each for each in table.columns if each.block == column.block]
    at = next(index for index, each in enumerate(same_block) if each is column)
    flows = [each for each in (*same_block[:at][::-1], *same_block[at:]) if each.role == "flow"]
    if not flows:
        raise MissingError(f"no column of flow was found for “{column.heading}”.", "columns")
    role = column.role.removeprefix("input_")
    return max(flows, key=lambda flow: (flow.group in ("", column.group), role in named_roles(flow.heading)))


def _row_groups(column: Column, table: PumpTable) -> list[str]:
    """Each row's impeller: the column's own, or what a column of impellers or speeds says."""
    labels = [column.group or _flow_of(column, table).group] * len(column.numbers.values)
    for other in table.columns:
        if other.block == column.block and other.role in ("impeller", "speed"):
            speed = other.role == "speed"
            carried = ""
            for row, value in enumerate(other.numbers.values):
                carried = carried if value is None else f"{value:g} {other.unit or 'rpm' * speed}".strip()
                labels[row] = f"{labels[row]} {carried}".strip()
    return labels


def _series(table: PumpTable, findings: list[Finding]) -> dict[str, dict[str, list[Point]]]:
    groups: dict[str, dict[str, list[Point]]] = {}
    taken: dict[tuple[int, str, str], str] = {}
    for column in (each for each in table.columns if each.role in SERIES):
        flow = _flow_of(column, table)
        rows = list(zip(_row_groups(column, table), _stored(flow, table), _stored(column, table), strict=True))
        key = (column.block, column.group or flow.group, column.role)
        if key in taken:
            text = "“{heading}” was left out, because “{first}” gives the same quantity."
            findings.append(finding("column_left_out", "warning", None, text, heading=column.heading, first=taken[key]))
            continue
        taken[key] = column.heading
        points = [(group, x, y) for group, x, y in rows if x is not None and y is not None]
        # Reading a chart puts shut-off a hair to either side of the axis.
        slack = 0.01 * max((x for _, x, _ in points), default=0.0)
        sound = [(group, max(x, 0.0), y) for group, x, y in points if x >= -slack and y >= 0]
        if lost := sum(y is not None for _, _, y in rows) - len(sound):
            text = "{lost} of “{heading}” were left out, for a negative value or a missing flow."
            findings.append(
                finding("points_left_out", "warning", None, text, lost=f"{lost} points", heading=column.heading)
            )
        for group, x, y in sound:
            groups.setdefault(group, {}).setdefault(column.role, []).append((x, y))
    return groups


def _impeller(group: str) -> float | None:
    for number, unit in re.findall(r'(\d+(?:[.,]\d+)?) ?(mm|m\b|in\b|"|rpm|stages)?', group):
        value = float(number.replace(",", "."))
        if unit not in ("rpm", "stages") and (unit or value >= _SMALLEST_MM):
            return to_stored(value, find_unit(unit or "mm", q.DIAMETER), q.DIAMETER)
    return None


def build_curves(table: PumpTable) -> ReadCurves:
    """One curve for each impeller. Raises MissingError for what the user must still say."""
    findings: list[Finding] = []
    if not any(column.role == "head" for column in table.columns):
        headings = ", ".join(f"“{column.heading}”" for column in table.columns[:8])
        raise MissingError(f"no column of head or pressure was found among {headings}.", "columns")
    groups = _series(table, findings)
    powers = [
        each.heading for each in table.columns if each.role == "power" and not _SHAFT & set(words_of(each.heading))
    ]
    if powers and all(each.role != "efficiency" for each in table.columns):  # so no balance can show which it is
        text = "“{heading}” is read as shaft power. If it is what the motor draws, mark it as electrical power."
        findings.append(finding("power_at_shaft", "note", None, text, heading=powers[0]))
    headed = {group: series for group, series in groups.items() if "head" in series}
    if not headed:
        raise InputError("no row has both a flow and a head.")
    for group in groups.keys() - headed.keys() - {""}:
        findings.append(
            finding("column_left_out", "warning", None, "“{group}” was left out: it has no head.", group=group)
        )
    curves = []
    for group, series in headed.items():
        own_speed, stages = re.search(r"(\d+(?:\.\d+)?) rpm", group), re.search(r"(\d+) stages", group)
        speed = float(own_speed[1]) if own_speed else table.speed_rpm
        if speed is None:
            raise MissingError("the speed that the curve was measured at is not given.", "speed")
        name = table.name or "Curve"
        with plain_errors():
            curve = PumpCurve.model_validate(
                {
                    "id": f"{name} {group}"[:100] if len(headed) > 1 and group else name,
                    "family": name if len(headed) > 1 else None,
                    "speed_rpm": speed,
                    "stages": int(stages[1]) if stages else 1,
                    "impeller_diameter": _impeller(group) or (table.impeller_diameter if len(headed) == 1 else None),
                    **{role: sorted(set(points)) for role, points in (groups.get("", {}) | series).items()},
                }
            )
        curves.append(curve)
        findings += check_curve(curve)
    return ReadCurves(curves, findings)

"""The ground and the pipe's centre line, from an understood survey."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.pipes.survey import along_globe, along_grid, along_slope, thinned
from hydrodesk.errors import InputError
from hydrodesk.exchange.tables.answers import Question
from hydrodesk.exchange.tables.blocks import Block
from hydrodesk.exchange.tables.cell_kinds import ANGLE, Kind, kind_of
from hydrodesk.exchange.tables.reader import Reader
from hydrodesk.exchange.tables.surveys.columns import stations_in, understand
from hydrodesk.exchange.tables.surveys.vocabulary import PIPE_LEVELS, ROLES
from hydrodesk.exchange.tables.table import Column, Table
from hydrodesk.exchange.tables.values import NUMBER, plain_values, stated, stored_values
from hydrodesk.model import quantities as q
from hydrodesk.model.base import Point
from hydrodesk.model.units import Units, to_stored

STEEP = 1.01
"""A route that is longer than its plan by more than this is pointed out."""
_LOWEST, _HIGHEST = -3000.0, 9000.0
_BORE = rf"(?:diameter|bore|\bID\b)\D{{0,8}}{NUMBER} *(?P<unit>mm|in\b|\")"


class Survey(NamedTuple):
    """Distance in plan and elevation."""

    ground: tuple[Point, ...]
    profile: tuple[Point, ...]

    @property
    def span(self) -> tuple[float, float]:
        distances = [x for x, _ in (*self.ground, *self.profile)]
        return min(distances), max(distances)

    @property
    def slope_ratio(self) -> float:
        distances, levels = np.array(self.profile if len(self.profile) > 1 else self.ground or self.profile).T
        return float(np.ptp(along_slope(distances, levels)) / np.ptp(distances)) if np.ptp(distances) else 1.0

    def _moved(self, was: Any, now: Any) -> "Survey":
        lines = ([(round(float(np.interp(x, was, now)), 6), z) for x, z in line] for line in self)
        return Survey(*(tuple(line if now[-1] >= now[0] else line[::-1]) for line in lines))

    def from_zero(self) -> "Survey":
        return self._moved(self.span, (0.0, self.span[1] - self.span[0]))

    def reversed(self) -> "Survey":
        return self._moved(self.span, self.span[::-1])

    def along_the_slope(self) -> "Survey":
        distances, levels = np.array(self.profile if len(self.profile) > 1 else self.ground or self.profile).T
        every = np.unique([*self.span, *distances])
        return self._moved(every, along_slope(every, np.interp(every, distances, levels)))

    def summary(self, units: Units) -> str:
        parts = []
        for name, line in (("Ground", self.ground), ("Pipe centre line", self.profile)):
            if line:
                (low_at, low), (high_at, high) = (pick(line, key=lambda point: point[1]) for pick in (min, max))
                places = [units.show(each, q.LENGTH) for each in (line[0][0], line[-1][0], high_at, low_at)]
                parts.append(
                    f"{name}: {len(line):,} points from {places[0]} to {places[1]}. "
                    f"Highest {units.show(high, q.ELEVATION)} at {places[2]}, "
                    f"lowest {units.show(low, q.ELEVATION)} at {places[3]}."
                )
        return "\n".join(parts)

    def to_dict(self) -> dict[str, Any]:
        return {"ground": self.ground, "profile": self.profile}


def _distances(table: Table, column: Column) -> Floats:
    """Where some stations count in thousands, 1+50 is a careless 1+050."""
    if not (stations := stations_in(column)):
        return stored_values(table, column)
    in_hundreds = all(each.in_hundreds for each in stations if each)
    if "estaca" in column.heading.lower():
        raise InputError(f"column “{column.name}” may count in stakes of 20 m. Give the distances in metres.")
    values = column.numbers.likely.copy()
    for place, station in enumerate(stations):
        if station:
            values[place] = station._replace(in_hundreds=in_hundreds).distance
        elif np.isnan(values[place]) and kind_of(column.text(place)) != Kind.BLANK:
            raise column.fault(place, "is not a station")
    if column.unit in ("km", "mi"):  # the heading names the part before the sign
        column.unit = "m" if column.unit == "km" else "ft"
    return np.array([to_stored(value, column.unit or "m", q.LENGTH) for value in values.tolist()])


def _degrees(table: Table, column: Column) -> Floats:
    if column.kind != Kind.MEASURE:
        values = plain_values(table, column)
    else:
        values = np.full(len(column.block.rows), np.nan)
        for place in range(len(values)):
            text = column.text(place)
            if match := ANGLE.fullmatch(text) or ANGLE.fullmatch(
                text.rstrip(" NSEW") + "°" + text[-1:].strip("0123456789")
            ):
                parts = (
                    float((part or "0").replace(",", ".")) / 60**power for power, part in enumerate(match.groups()[1:4])
                )
                values[place] = sum(parts) * (-1 if (match[1] or match[5]) in ("S", "W", "-") else 1)
            elif text:
                raise column.fault(place, "is not an angle")
    if (wrong := np.flatnonzero(np.abs(values) > ROLES[column.role].most)).size:
        raise column.fault(wrong[0], f"is no {column.role} in degrees")
    column.unit = "degrees"
    return values


def _places(table: Table, by_role: dict[str, Column], before: Floats | None) -> tuple[Floats, Floats | None]:
    """Each row's distance. A track that goes on from the block before starts at that one's last distance and
    coordinates, which are `before`, and gives its own."""
    if "distance" in by_role:
        return _distances(table, by_role["distance"]), None
    if "step" in by_role:
        steps = np.nan_to_num(stored_values(table, by_role["step"]))
        if steps[0] and not steps[-1] and before is None:  # each row has the length to the next point
            steps = np.roll(steps, 1)
        distances = np.cumsum(steps) + (0 if before is None else before[0])
        return distances, distances[-1:]
    if "easting" in by_role:
        plan, along = np.array([stored_values(table, by_role[role]) for role in ("easting", "northing")]), along_grid
    else:
        plan, along = np.array([_degrees(table, by_role[role]) for role in ("latitude", "longitude")]), along_globe  # type: ignore[assignment]
    known = np.isfinite(plan).all(axis=0)
    distances = np.full(len(known), np.nan)
    if not known.any():
        return distances, before
    start = np.r_[0.0, plan[:, known][:, 0]] if before is None else before
    track = np.column_stack([start[1:], plan[:, known]])
    distances[known] = start[0] + along(*track)[1:]
    return np.round(distances, 3), np.r_[distances[known][-1], track[:, -1]]


def _centre_line(table: Table, by_role: dict[str, Column], ground: Floats | None) -> Floats | None:
    column = next((by_role[role] for role in PIPE_LEVELS if role in by_role), None)
    if column is None or (column.role in ("cover", "depth") and ground is None):
        return None
    if column.role in ("cover", "depth") and ground is not None:
        levels = ground - plain_values(table, column) * to_stored(1.0, column.unit or "m", q.DIAMETER)
    else:
        levels = stored_values(table, column)
    if column.role == "profile":
        if "design line" in column.heading.lower():
            text = "“{name}” is taken as the centre line, by its tangents. If it is the invert, mark it so."
            table.say("columns_assumed", "warning", text, name=column.name)
        return levels
    side, sign = ("invert", 1) if column.role in ("invert", "depth") else ("crown", -1)
    bore = table.answers.diameter or stated(table.all_notes(), [_BORE], q.DIAMETER)
    if bore:
        text = "The centre line is taken half the bore, {half}, from the {side}."
        table.say("columns_assumed", "note", text, half=q.DIAMETER(bore / 2), side=side)
    else:
        text = (
            "The pipe's diameter is not given, so its {side} stands for its centre line, which is half a bore {where}."
        )
        table.say("diameter_needed", "warning", text, side=side, where="higher" if sign > 0 else "lower")
    return np.round(levels + sign * (bore or 0) / 2, 9)


def _in_order(table: Table, block: Block, distances: Floats) -> None:
    known = np.flatnonzero(np.isfinite(distances))
    steps = np.diff(distances[known])
    against = np.flatnonzero(steps * np.sign(np.median(steps)) < 0) if len(steps) else steps
    if len(against) > max(len(steps) / 4, 1):
        raise Question(
            f"the distances go up and down, first at {block.named_row(known[against[0] + 1])}. "
            "If they are from each point to the next, mark them so. If they are several routes, keep one.",
            "columns",
            "step",
        )
    if len(against):
        text = "The distance goes back at {row}. The points are put in order: check that it is no slip."
        table.say("points_out_of_order", "warning", text, row=block.named_row(known[against[0] + 1]))


def _lines(table: Table) -> dict[str, list[tuple[Block, Floats]]]:
    """The points of the ground and of the pipe, block by block."""
    lines: dict[str, list[tuple[Block, Floats]]] = {"ground": [], "profile": []}
    end = None
    for block, columns in table.by_block().items():
        by_role = {each.role: each for each in columns if each in table.used()}
        if not by_role:
            continue
        distances, end = _places(table, by_role, end if block.goes_on else None)
        _in_order(table, block, distances)
        ground = stored_values(table, by_role["ground"]) if "ground" in by_role else None
        used = np.zeros(len(distances), bool)
        for name, levels in (("ground", ground), ("profile", _centre_line(table, by_role, ground))):
            if levels is not None:
                if (
                    wrong := np.flatnonzero((levels < _LOWEST) | (levels > _HIGHEST) | np.isin(levels, (-999, -999.9)))
                ).size:
                    raise InputError(
                        f"{block.named_row(wrong[0])}: {levels[wrong[0]]:g} m is no level on land. Is it a code?"
                    )
                known = np.isfinite(distances) & np.isfinite(levels)
                lines[name] += [(block, np.column_stack([distances, levels])[known])] if known.any() else []
                used |= known
        table.leave_rows(block, np.flatnonzero(~used), "a distance or a level is missing there", warn=True)
    return lines


def _joined(table: Table, name: str, parts: list[tuple[Block, Floats]]) -> tuple[Point, ...]:
    parts = sorted(parts, key=lambda part: part[1][:, 0].min())
    for (one, first), (other, second) in itertools.pairwise(parts):
        if second[:, 0].min() < first[:, 0].max():
            if one.sheet is not other.sheet:
                raise Question(
                    f"“{one.sheet.name}” and “{other.sheet.name}” are two routes. Say which to read.",
                    "sheet",
                )
            raise Question(
                f"the tables at {one.named_row(0)} and {other.named_row(0)} both give the {name} over the same "
                "distances. Leave one of them out.",
                "columns",
                "ignore",
            )
    if not parts:
        return ()
    points = np.vstack([own if own[0, 0] <= own[-1, 0] else own[::-1] for _, own in parts])
    points = points[np.argsort(points[:, 0], kind="stable")]
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    kept, tolerance = thinned(*points.T)
    if tolerance:
        text = "The {name}'s {count} points are thinned to {kept}, within {gap}. Its crests and low points are kept."
        table.say(
            "points_thinned",
            "warning" if tolerance > 0.5 else "note",
            text,
            count=f"{len(points):,}",
            name=name,
            kept=str(len(kept)),
            gap=q.ELEVATION(tolerance),
        )
    return tuple((x, z) for x, z in points[kept].tolist())


def _check(table: Table, survey: Survey) -> None:
    if max(len(survey.ground), len(survey.profile)) < 2 or survey.span[0] == survey.span[1]:
        raise InputError("a survey needs levels at two distances at least.")
    if any("GPS" in each.heading for each in table.used("ground")):
        if not any(z for _, z in survey.ground):
            raise InputError("every elevation of the track is zero. It was drawn on a map, without heights.")
        table.say(
            "gps_levels",
            "warning",
            "Elevations by GPS are often metres out. Have the crests and the ends levelled before ordering.",
        )
    if survey.slope_ratio > STEEP:
        text = "Along its slopes the route is {more} longer than in plan."
        table.say(
            "steep_route",
            "warning" if survey.slope_ratio > 1.3 else "note",
            text + (" Check the units." if survey.slope_ratio > 1.3 else ""),
            more=q.FRACTION(survey.slope_ratio - 1),
        )
    if survey.ground and survey.profile:
        distances, levels = np.array(survey.profile).T
        if np.mean(levels > np.interp(distances, *np.array(survey.ground).T)) > 0.5:
            table.say(
                "pipe_above_ground",
                "warning",
                "The pipe lies above the ground at most points. Check that the columns are not swapped.",
            )


def build(table: Table) -> Survey:
    lines = _lines(table)
    survey = Survey(_joined(table, "ground", lines["ground"]), _joined(table, "pipe", lines["profile"]))
    _check(table, survey)
    return survey


SURVEYS = Reader(ROLES, understand, build)

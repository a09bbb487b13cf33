"""A unit's dimensioned sketch and its velocity triangles. What has no dimension on it is only indicative."""

import math
from collections.abc import Sequence

from hydrodesk.core.figure import Arrow, Dimension, Figure, Label, Words, arc, box, turned
from hydrodesk.core.turbines.runners import FrancisRunner, KaplanRunner, PeltonWheel
from hydrodesk.core.turbines.suction import WALL_ANGLE
from hydrodesk.core.turbines.triangles import Passage, Triangle
from hydrodesk.core.turbines.unit import Unit
from hydrodesk.model import quantities as q

_BELOW = (0.5, -0.1)
_FLARE = math.tan(math.radians(WALL_ANGLE))


def _across(diameter: float, y: float, at: float, name: str) -> Dimension:
    return Dimension((-diameter / 2, y), (diameter / 2, y), at, (f"{name} Ø ", q.DIAMETER(diameter)))


def _pelton(wheel: PeltonWheel, jets: int) -> Figure:
    figure, radius, jet, length = Figure(), wheel.diameter / 2, wheel.jet_diameter, wheel.bucket_length
    thick = min(wheel.bucket_depth, 0.7 * math.pi * wheel.diameter / wheel.buckets)
    mouth = -max(0.75 * radius, math.sqrt((radius + length / 2) ** 2 - radius**2) + jet)
    nozzle = [(mouth, 0.6 * jet), (mouth - 1.5 * jet, 1.4 * jet), (mouth - 4 * jet, 1.4 * jet)]
    nozzle += [(x, -y) for x, y in nozzle[::-1]]
    for number in range(jets):
        angle = -number * (80 if jets == 2 else 360 / jets)
        figure.add("water", turned(box(mouth, -radius - jet / 2, 0, -radius + jet / 2), angle))
        figure.add("metal", turned([(x, y - radius) for x, y in nozzle], angle))
    figure.add("metal", arc((0, 0), (radius - length / 2,) * 2))
    for number in range(wheel.buckets):
        figure.add("moving", turned(arc((0, -radius), (thick, length / 2), -90, 90, 10), 360 * number / wheel.buckets))
    figure.add("moving", arc((0, 0), (0.12 * radius,) * 2))
    figure.add("axis", arc((0, 0), (radius, radius), steps=90))
    reach = (
        max(abs(value) for shape in figure.shapes for point in shape.points for value in point)
        if jets > 2
        else radius + length
    )
    figure.dimensions.append(_across(wheel.diameter, 0, -reach - 0.15 * radius, "Pitch"))
    x, half = reach + 0.5 * radius + wheel.bucket_width / 2, wheel.bucket_width / 2
    for side in (-1, 1):
        figure.add("moving", arc((x + side * half / 2, 0), (half / 2, length / 2)))
    figure.add("water", arc((x, 0), (jet / 2, jet / 2)))
    figure.dimensions += [
        Dimension((x - half, 0), (x + half, 0), length / 2 + 0.2 * radius, (q.DIAMETER(2 * half),)),
        Dimension((x, -length / 2), (x, length / 2), x + half + 0.15 * radius, (q.DIAMETER(length),), True),
    ]
    figure.labels.append(Label((x, -length / 2 - 0.1 * radius), (f"{wheel.buckets} buckets\nJet Ø ", q.DIAMETER(jet))))
    return figure


def _francis(runner: FrancisRunner) -> Figure:
    figure, throat, half = Figure(), runner.diameter / 2, runner.width / 2
    crown, band, tube = runner.crown_diameter / 2, runner.band_diameter / 2, runner.spiral_inlet / 2
    ring, inlet = runner.spiral_offset - tube, max(crown, band)
    bottom = -half - 0.45 * throat
    end = min(bottom - 0.7 * throat, -tube - 0.2 * throat)
    flare = throat + (bottom - end) * _FLARE
    hood = arc((crown, bottom + 0.1 * throat), (crown - 0.15 * throat, half - bottom - 0.1 * throat), 90, 180, 12)
    skirt = arc((band, bottom), (band - throat, -half - bottom), 90, 180, 8)
    figure.add(
        "water",
        [(0, half), (ring + 0.2 * tube, half), (ring + 0.2 * tube, -half), *skirt, (flare, end), (0, end)],
        mirrored=True,
    )
    for centre, size in ((runner.spiral_offset, tube), (-ring - 0.7 * tube, 0.7 * tube)):
        gap = math.degrees(math.asin(min(half / size, 0.95)))
        start = 180 * (centre > 0)
        outline = arc((centre, 0), (size, size), start + gap, start + 360 - gap)
        figure.add("water", outline)
        sign = math.copysign(1, centre)
        figure.add("wall", [(sign * inlet, outline[0][1]), *outline, (sign * inlet, outline[-1][1])])
    top = max(half + 0.5 * throat, tube)
    figure.add(
        "metal",
        [
            (0, top),
            (0.14 * throat, top),
            (0.14 * throat, half + 0.1 * throat),
            (crown, half + 0.1 * throat),
            *hood,
            (0, hood[-1][1]),
        ],
        mirrored=True,
    )
    figure.add("moving", [*hood[:10][::-1], *skirt], mirrored=True)
    figure.add("metal", box(inlet + 0.2 * (ring - inlet), -half, inlet + 0.8 * (ring - inlet), half), mirrored=True)
    figure.add("wall", [(inlet, -half), *skirt, (flare, end)], mirrored=True)
    figure.add("axis", [(0, top), (0, end)])
    far = runner.spiral_offset + tube
    figure.dimensions += [
        _across(runner.crown_diameter, half, top + 0.2 * throat, "Inlet"),
        _across(runner.diameter, bottom, end - 0.3 * throat, "Throat"),
        Dimension(
            (runner.spiral_offset, -tube),
            (runner.spiral_offset, tube),
            far + 0.2 * throat,
            ("Spiral\n", q.DIAMETER(2 * tube)),
            True,
        ),
        Dimension(
            (-inlet, -half),
            (-inlet, half),
            -ring - 1.4 * tube - 0.2 * throat,
            ("Width\n", q.DIAMETER(runner.width)),
            True,
        ),
    ]
    return figure


def _kaplan(runner: KaplanRunner) -> Figure:
    figure, tip, hub = Figure(), runner.diameter / 2, runner.hub_diameter / 2
    low, high, end, far = 0.4 * tip, 1.15 * tip, -1.1 * tip, 1.9 * tip
    outer = [(far, low), *arc((1.25 * tip, 0.15 * tip), (0.25 * tip, 0.25 * tip), 90, 180, 8), (tip, -0.25 * tip)]
    outer.append((tip + 0.85 * tip * _FLARE, end))
    inner = [(far, high), *arc((1.1 * tip, 0.3 * tip), (1.1 * tip - hub, 0.85 * tip), 90, 180, 12)]
    figure.add("water", [*outer, (0, end), (0, high), (far, high)], mirrored=True)
    nose = arc((0, -0.15 * tip), (hub, 0.7 * tip), 0, -90, 10)
    figure.add("metal", [(0, high), *inner[1:], *nose], mirrored=True)
    figure.add("metal", box(1.25 * tip, low, 1.5 * tip, high), mirrored=True)
    figure.add(
        "moving",
        [(hub, 0.16 * tip), (0.99 * tip, 0.07 * tip), (0.99 * tip, -0.07 * tip), (hub, -0.16 * tip)],
        mirrored=True,
    )
    for wall in (outer, inner):
        figure.add("wall", wall, mirrored=True)
    figure.add("axis", [(0, high), (0, end)])
    figure.dimensions += [
        _across(runner.diameter, 0, end - 0.25 * tip, "Tip"),
        _across(runner.hub_diameter, 0, high + 0.2 * tip, "Hub"),
    ]
    figure.labels.append(Label((1.12 * tip, 0), (f"{runner.blades} blades",), (0.0, 0.5)))
    return figure


def _bulb(runner: KaplanRunner) -> Figure:
    """The axis is level, with the flow to the right."""
    figure, tip, hub = Figure(), runner.diameter / 2, runner.hub_diameter / 2
    wall = [
        (-4 * tip, 1.7 * tip),
        (-1.6 * tip, 1.7 * tip),
        (-0.4 * tip, tip),
        (0.3 * tip, tip),
        (1.8 * tip, tip * (1 + 1.5 * _FLARE)),
    ]
    body = [
        *arc((-3 * tip, 0), (0.7 * tip, tip), 180, 90, 10),
        (-1.7 * tip, tip),
        (-0.5 * tip, hub),
        *arc((0.2 * tip, 0), (0.7 * tip, hub), 90, 0, 10),
    ]
    blade = [(-0.16 * tip, hub), (-0.07 * tip, 0.99 * tip), (0.07 * tip, 0.99 * tip), (0.16 * tip, hub)]
    figure.add("water", [*wall, *((x, -y) for x, y in wall[::-1])])
    figure.add("metal", [*body, *((x, -y) for x, y in body[::-1])])
    for side in (1, -1):
        figure.add("moving", [(x, side * y) for x, y in blade])
        figure.add("wall", [(x, side * y) for x, y in wall])
    figure.add("axis", [(-4 * tip, 0), (1.8 * tip, 0)])
    figure.dimensions.append(Dimension((0, -tip), (0, tip), 2.1 * tip, ("Tip Ø\n", q.DIAMETER(2 * tip)), True))
    figure.dimensions.append(Dimension((0, -hub), (0, hub), -4.3 * tip, ("Hub Ø\n", q.DIAMETER(2 * hub)), True))
    figure.labels.append(Label((0.3 * tip, 1.3 * tip), (f"{runner.blades} blades",), (0.5, 1.0)))
    return figure


def sketch(unit: Unit) -> Figure:
    runner = unit.runner
    if isinstance(runner, PeltonWheel):
        return _pelton(runner, unit.jets or 1)
    if isinstance(runner, FrancisRunner):
        return _francis(runner)
    return _bulb(runner) if unit.family == "bulb" else _kaplan(runner)


def _draw_triangle(
    figure: Figure, each: Triangle, x: float, number: str, drop: float = 0.0, *, crossed: bool = False
) -> None:
    """`drop` sets apart a jet's arrows, which lie on one line. `crossed` leaves room for an exit's."""
    apex = (x + each.whirl, each.through + drop)
    figure.arrows += [
        Arrow((x, drop), apex, f"c{number}", 0, *((-1, 0.3) if crossed else (1, 0.55))),
        Arrow((x + each.blade, 0), (apex[0], each.through), f"w{number}", 1, -1),
        Arrow((x, 0), (x + each.blade, 0), "u", 2, -1),
    ]


def _values(title: str, each: Triangle, angle: float) -> Words:
    speeds = "\nu ", q.VELOCITY(each.blade), "\nc ", q.VELOCITY(each.absolute), "\nw ", q.VELOCITY(each.relative)
    return (title, *speeds, *(("\nblade ", q.ANGLE(angle)) if each.through else ()))


def triangles(unit: Unit) -> Figure:
    return triangles_of(unit.runner.passages)


def triangles_of(passages: Sequence[Passage], inlet_angle: float | None = None) -> Figure:
    """All to one scale. u is the blade's velocity, c the water's, and w the water's as the blade meets it."""
    figure, x = Figure(), 0.0
    gap = 0.16 * max(max(each.inlet.blade, each.inlet.absolute) for each in passages)
    if len(passages) > 1:
        for each in passages:
            _draw_triangle(figure, each.inlet, x, "₁", crossed=True)
            figure.arrows += [
                Arrow((x, 0), (x, each.exit.through), "c₂", 0),
                Arrow(
                    (x + each.exit.blade, 0),
                    (x, each.exit.through),
                    "w₂",
                    1,
                    *((-1, 0.85) if each is passages[0] else (1, 0.5)),
                ),
            ]
            angles = (
                "\nblade in ",
                q.ANGLE(each.inlet.inlet_blade_angle),
                "\nblade out ",
                q.ANGLE(each.exit.exit_blade_angle),
            )
            speeds = "\nu ", q.VELOCITY(each.inlet.blade), "\nc₁ ", q.VELOCITY(each.inlet.absolute)
            width = max(each.inlet.blade, each.inlet.whirl)
            figure.labels.append(Label((x + width / 2, 0), (f"\n{each.name}", *speeds, *angles), _BELOW))
            x += max(width, 4 * gap) + gap
        return figure
    inlet, leaving = passages[0].inlet, passages[0].exit
    for title, number, side, angle in (
        ("Inlet", "₁", inlet, inlet.inlet_blade_angle if inlet_angle is None else inlet_angle),
        ("Exit", "₂", leaving, leaving.exit_blade_angle),
    ):
        x -= min(side.whirl, 0.0)
        width = max(side.blade, side.whirl)
        _draw_triangle(figure, side, x, number, 0.0 if side.through else 0.5 * gap)
        figure.labels.append(Label((x + width / 2, 0), _values(f"\n{title}", side, angle), _BELOW))
        x += width + gap
    return figure

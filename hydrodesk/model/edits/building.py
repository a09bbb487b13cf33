"""Adding elements, with defaults that let a first sketch solve."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from hydrodesk.errors import InputError
from hydrodesk.model.base import Point
from hydrodesk.model.design import Design
from hydrodesk.model.edits.naming import free_name, new_name
from hydrodesk.model.elements import Element, Link, Node, Note, Ref
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Basin, Junction, Reservoir, Tank
from hydrodesk.model.pump_curve import PumpCurve
from hydrodesk.model.turbine import Turbine

_FIRST_BORE = 0.2
_FIRST_VELOCITY = 1.6
_FIRST_LIFT = 20.0
_NEAR, _ASIDE = 8.0, 60.0


class Edited(NamedTuple):
    """A design after an edit, and what the edit made or touched, for the editor to select."""

    design: Design
    refs: tuple[Ref, ...]


def added(design: Design, element: Element) -> Edited:
    return Edited(design.with_elements(element), (element.ref,))


def add_node(design: Design, kind: type[Node], position: Point | None, **fields: Any) -> Edited:
    name = free_name({node.id for node in design.nodes}, kind.first_name or f"{kind.noun} 1")
    return added(design, kind(id=name, position=position, **kind.defaults(design.nodes) | fields))


def add_note(design: Design, position: Point, text: str = "Note") -> Edited:
    return added(design, Note(id=new_name(design, "note", Note.noun), text=text, position=position))


def _level_range(design: Design) -> tuple[float, float]:
    levels = [node.level for node in design.nodes if isinstance(node, Basin)]
    return (min(levels), max(levels)) if len(levels) > 1 else (0.0, _FIRST_LIFT)


def _like_the_last(links: Sequence[Link]) -> dict[str, Any]:
    return links[-1].model_dump(exclude={*Link.model_fields}) if links else {}


def _way_round(design: Design, start: str, end: str) -> tuple[Point, ...]:
    """Two bends, where a straight link would run through another node and look joined to it."""
    one, other = design.node(start).position, design.node(end).position
    if not (one and other) or one == other:
        return ()
    first, span = complex(*one), complex(*other) - complex(*one)
    along = span / abs(span)
    places = ((complex(*node.position) - first) / along for node in design.nodes if node.position)
    if not any(_NEAR < each.real < abs(span) - _NEAR and abs(each.imag) < _NEAR for each in places):
        return ()
    aside = _ASIDE * along * (1j if along.real >= 0 else -1j)
    corners = first + aside + along * _ASIDE / 2, first + span + aside - along * _ASIDE / 2
    return tuple((round(each.real, -1), round(each.imag, -1)) for each in corners)


def add_link(design: Design, kind: type[Link], start: str, end: str, bends: Sequence[Point] = ()) -> Edited:
    """A link between two nodes, sized like its neighbours."""
    nearby = [*design.links_at(start), *design.links_at(end), *design.links[::-1]]
    bore = next((link.bore for link in nearby if link.bore), _FIRST_BORE)
    fields = kind.defaults(bore, design.node(end).pipe_elevation - design.node(start).pipe_elevation)
    if kind is Pump:
        design, fields["curve"] = curve_for_new_pump(design, bore)
    elif kind is Turbine:
        fields = _like_the_last(design.turbines) or Turbine.rating_for(bore, _level_range(design))
    name = new_name(design, "link", kind.noun)
    return added(
        design,
        kind(id=name, from_node=start, to_node=end, bends=tuple(bends) or _way_round(design, start, end), **fields),
    )


def add_loose_link(design: Design, kind: type[Link], start: Point, end: Point) -> Edited:
    """A link with a new junction at each end."""
    design, (first,) = add_node(design, Junction, start)
    design, (second,) = add_node(design, Junction, end)
    return add_link(design, kind, first.id, second.id)


def curve_for_new_pump(design: Design, bore: float = _FIRST_BORE) -> tuple[Design, str]:
    """The last pump's curve, as a station's pumps are usually alike; or else a duty that suits the sketch."""
    if curves := [pump.curve for pump in design.pumps if pump.curve]:
        return design, curves[-1]
    low, high = _level_range(design)
    duty = (float(f"{_FIRST_VELOCITY * 0.785 * bore**2:.2g}"), float(f"{1.1 * (high - low) + 1:.2g}"))
    curve = PumpCurve(id=new_name(design, "curve", "Curve"), speed_rpm=1450, head=(duty,))
    return design.with_elements(curve), curve.id


def reservoir_to_tank(design: Design, id: str) -> Edited:
    old = design.node(id)
    if not isinstance(old, Reservoir):
        raise InputError(f"“{id}” is already there. Drop the tank on an empty spot, or on a reservoir.")
    return added(
        design, Tank(id=id, position=old.position, **Tank.like(old.level, old.pipe_elevation, old.level_range[1]))
    )

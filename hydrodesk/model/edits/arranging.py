"""Moving, reconnecting, reversing and deleting."""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from hydrodesk.errors import InputError
from hydrodesk.model.base import Point
from hydrodesk.model.design import COLLECTIONS, Design
from hydrodesk.model.elements import SHARED_DATA, Element, Link, Ref
from hydrodesk.model.nodes import Junction
from hydrodesk.model.operation import LeadLag
from hydrodesk.model.scenario import Scenario
from hydrodesk.model.surge import SurgeCase

E = TypeVar("E", bound=Element)


def shifted(element: E, by: Point) -> E:
    """A node or note at a new position, or a link with its bends moved."""
    if isinstance(element, Link):
        return element.replace(bends=tuple((x + by[0], y + by[1]) for x, y in element.bends))
    if position := getattr(element, "position", None):
        return element.replace(position=(position[0] + by[0], position[1] + by[1]))
    return element


def movable(design: Design, refs: Collection[Ref]) -> list[Ref]:
    """The nodes and notes that dragging a selection moves: a link brings the junctions at its ends."""
    ends = [end for ref in refs if ref.type == "link" for end in design.link(ref.id).references().values()]
    joints = [end for end in ends if isinstance(design.get(end), Junction)]
    return list(dict.fromkeys([*(ref for ref in refs if ref.type != "link"), *joints]))


def move(design: Design, refs: Collection[Ref], by: Point) -> Design:
    """Bends go along when both ends of their link do."""
    moving = {ref.id for ref in refs if ref.type == "node"}
    carried = [link for link in design.links if link.bends and link.from_node in moving and link.to_node in moving]
    placed = [design.get(ref) for ref in refs if ref.type != "link"]
    return design.with_elements(*(shifted(element, by) for element in (*placed, *carried)))


def reconnect(design: Design, link_id: str, node_id: str, *, start: bool) -> Design:
    return design.with_elements(design.link(link_id).replace(**{"from_node" if start else "to_node": node_id}))


def merge_nodes(design: Design, node_id: str, into: str) -> Design:
    """Hands a node's links to another node, and removes it."""
    gone = Ref("node", node_id)
    if getattr(design.get(gone), "draws", False):
        raise InputError(f"“{node_id}” has a demand, which joining it to “{into}” would lose. Set it to zero first.")
    links = tuple(link.following(gone, into) for link in design.links)
    return delete(design.replace(links=links), [gone])


def require_not_overridden(design: Design, ref: Ref, fields: Collection[str]) -> None:
    """For edits that would leave a scenario's value of these fields meaning something else."""
    for scenario in design.scenarios:
        for each in scenario.overrides:
            if each.ref == ref and each.field in fields:
                field = each.field.replace("_", " ")
                raise InputError(f"Scenario “{scenario.id}” sets the {field} of “{ref.id}”. Revert that first.")


def reverse(design: Design, refs: Collection[Ref]) -> Design:
    for ref in refs:
        require_not_overridden(design, ref, ("profile", "ground"))
    return design.with_elements(*(design.link(ref.id).reversed() for ref in refs if ref.type == "link"))


def delete(design: Design, refs: Collection[Ref]) -> Design:
    """A node takes its links with it. A maker's curve stays when its last pump goes; an estimated one does not."""
    gone = set(refs)
    for user in design.drawn() if any(ref.type in SHARED_DATA for ref in gone) else ():
        for ref in user.references().values():
            if ref.type in SHARED_DATA and ref in gone and user.ref not in gone:
                raise InputError(f"“{user.id}” uses “{ref.id}”. Give it another {ref.type} first.")
    for case in design.surge_cases:
        if Ref("scenario", case.scenario or "") in gone and case.ref not in gone:
            raise InputError(f"Surge case “{case.id}” starts from “{case.scenario}”. Change or delete that case first.")
    gone |= {link.ref for ref in refs if ref.type == "node" and design.has(ref) for link in design.links_at(ref.id)}
    left = design.replace(
        **{name: tuple(i for i in design.collection(each) if i.ref not in gone) for each, name in COLLECTIONS.items()}
        | {"scenarios": tuple(_without(each, gone) for each in design.scenarios if each.ref not in gone)}
        | {"surge_cases": tuple(_without_events(each, gone) for each in design.surge_cases if each.ref not in gone)}
        | {"controls": tuple(each for each in design.controls if gone.isdisjoint(each.refs))}
        | {"lead_lag": tuple(_without_pumps(design.lead_lag, gone))}
    )
    return without_freed_curves(design, left)


def _without_pumps(groups: Sequence[LeadLag], gone: Collection[Ref]) -> Iterator[LeadLag]:
    for group in groups:
        pumps = tuple(ref.id for ref in group.refs[1:] if ref not in gone)
        if pumps and group.refs[0] not in gone:
            yield group.replace(pumps=pumps, stages=group.stages[: len(pumps)])


def _without_events(case: SurgeCase, gone: Collection[Ref]) -> SurgeCase:
    return case.replace(events=tuple(each for each in case.events if each.ref not in gone))


def _without(scenario: Scenario, gone: Collection[Ref]) -> Scenario:
    return scenario.replace(overrides=tuple(each for each in scenario.overrides if each.ref not in gone))


def without_freed_curves(before: Design, after: Design) -> Design:
    """Drops the placeholder curves that an edit has left without a pump."""
    used = {pump.curve for pump in after.pumps}
    used |= {str(each.value) for scenario in after.scenarios for each in scenario.overrides if each.field == "curve"}
    freed = {pump.curve for pump in before.pumps} - used
    return after.replace(pump_curves=tuple(c for c in after.pump_curves if not (c.is_placeholder and c.id in freed)))

"""Putting surge protection into a design, and taking it out."""

from hydrodesk.errors import InputError
from hydrodesk.model.design import Design
from hydrodesk.model.devices import Device
from hydrodesk.model.edits.building import Edited
from hydrodesk.model.edits.naming import new_name, rename
from hydrodesk.model.elements import Ref
from hydrodesk.model.nodes import Junction, Reservoir


def junction_to_device(design: Design, id: str, kind: type[Device], head: float | None) -> Edited:
    """Sized for the pipes there, and for the steady `head` where that is known."""
    junction = design.node(id)
    if not isinstance(junction, Junction):
        raise InputError(f"“{id}” is already there. Drop it on a pipe, or on a junction.")
    named = any(each.ref == junction.ref for case in design.surge_cases for each in case.events)
    if (
        junction.demand
        or named
        or any(o.ref == junction.ref and o.field == "demand" for s in design.scenarios for o in s.overrides)
    ):
        raise InputError(f"“{id}” has a demand, which that would lose. Drop it on a pipe beside it.")
    bore = max((link.bore or 0.0 for link in design.links_at(id)), default=0.0) or 0.2
    highest = max(
        (node.level_range[1] for node in design.nodes if isinstance(node, Reservoir)), default=junction.elevation
    )
    fields = kind.sized(junction.elevation, highest if head is None else head, bore, highest)
    name = new_name(design, "node", kind.noun)
    design = rename(design.with_elements(kind(id=id, position=junction.position, **fields)), junction.ref, name)
    return Edited(design, (Ref("node", name),))


def unprotected(design: Design) -> Design:
    """With junctions for its devices, and no flywheels."""
    nodes = [
        Junction(id=n.id, position=n.position, elevation=n.elevation) for n in design.nodes if isinstance(n, Device)
    ]
    links = [link.replace(flywheel=0.0) for link in design.links if getattr(link, "flywheel", 0)]
    return design.with_elements(*nodes, *links) if nodes or links else design

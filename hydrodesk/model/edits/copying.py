"""Copy and paste. What is copied is itself a small design."""

from collections.abc import Collection

from hydrodesk.model.base import Point
from hydrodesk.model.design import COLLECTIONS, Design
from hydrodesk.model.edits.arranging import shifted
from hydrodesk.model.edits.building import Edited
from hydrodesk.model.edits.naming import free_name
from hydrodesk.model.elements import SHARED_DATA, Element, Ref


def extract(design: Design, refs: Collection[Ref]) -> Design:
    """The chosen elements, with the nodes and curves that their links need."""
    wanted = set(refs)
    wanted |= {ref for link in design.links if link.ref in wanted for ref in link.references().values()}
    wanted |= {ref for node in design.nodes if node.ref in wanted for ref in node.references().values()}
    return Design.model_validate(
        {name: tuple(i for i in design.collection(each) if i.ref in wanted) for each, name in COLLECTIONS.items()}
    )


def paste(design: Design, copied: Design, by: Point) -> Edited:
    """Names that are taken get a number. A curve that the design already has is shared, not doubled."""
    names: dict[Ref, str] = {}
    for element_type in COLLECTIONS:
        taken = {item.id for item in design.collection(element_type)}
        for item in copied.collection(element_type):
            shared = element_type in SHARED_DATA and item.id in taken and design.get(item.ref) == item
            names[item.ref] = item.id if shared or item.id not in taken else free_name(taken, item.id)
            taken.add(names[item.ref])

    def pasted(item: Element) -> Element:
        return shifted(item, by).renamed(names).replace(id=names[item.ref])

    drawn = [pasted(item) for item in copied.drawn()]
    data = map(pasted, (*copied.pump_curves, *copied.turbine_hills, *copied.patterns))
    return Edited(design.with_elements(*data, *drawn), tuple(item.ref for item in drawn))

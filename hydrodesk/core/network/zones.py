"""The parts that a network falls into without its machines."""

from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link


def zones_between(design: Design, kind: type[Link] | tuple[type[Link], ...]) -> dict[str, frozenset[str]]:
    """For each node, the nodes that it is joined to without passing a link of a kind."""
    zones: dict[str, frozenset[str]] = {}
    for node in design.nodes:
        if node.id not in zones:
            members, waiting = {node.id}, [node.id]
            while waiting:
                for link in design.links_at(waiting.pop()):
                    if not isinstance(link, kind):
                        waiting += (new := {link.from_node, link.to_node} - members)
                        members |= new
            zones |= dict.fromkeys(members, frozenset(members))
    return zones

"""The parts that a network falls into without its machines."""

from collections.abc import Iterable, Iterator

from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link

Zones = dict[str, frozenset[str]]


def zones_between(design: Design, kind: type[Link] | tuple[type[Link], ...]) -> Zones:
    """For each node, the nodes that it is joined to without passing a link of a kind.

    A bypass or a drain does not join a machine's two sides. Of the links on such a way round, it is taken to be a
    closed one, or else the narrowest that is not in a machine's own branch.
    """
    machines = [link for link in design.links if isinstance(link, kind)]
    zones = _joined(design, kind, set())
    if bypassed := [each for each in machines if each.to_node in zones[each.from_node]]:
        return _joined(design, kind, set(_bypasses(design, kind, bypassed)))
    return zones


def _joined(design: Design, kind: type[Link] | tuple[type[Link], ...], cut: set[str]) -> Zones:
    zones: Zones = {}
    for node in design.nodes:
        if node.id not in zones:
            members, waiting = {node.id}, [node.id]
            while waiting:
                for link in design.links_at(waiting.pop()):
                    if not isinstance(link, kind) and link.id not in cut:
                        waiting += (new := {link.from_node, link.to_node} - members)
                        members |= new
            zones |= dict.fromkeys(members, frozenset(members))
    return zones


def _in_line(design: Design, machine: Link, node: str) -> Iterator[str]:
    """The links from one end of a machine to the first fork or reservoir."""
    last = machine
    while len(links := design.links_at(node)) == 2 and design.node(node).kind == "junction":
        if (last := links[links[0] is last]) is machine:
            return
        yield last.id
        node = last.to_node if last.from_node == node else last.from_node


def _bypasses(design: Design, kind: type[Link] | tuple[type[Link], ...], machines: Iterable[Link]) -> Iterator[str]:
    """Nodes are united link by link, the surest first. A link that would unite a machine's ends is left out."""
    own: dict[str, int] = {}
    inlets: dict[str, set[str]] = {}
    outlets: dict[str, set[str]] = {}
    for machine in machines:
        for side, (ends, node) in enumerate(((inlets, machine.from_node), (outlets, machine.to_node))):
            ends.setdefault(node, set()).add(machine.id)
            for id in _in_line(design, machine, node):
                own.setdefault(id, side)
    parents = {node.id: node.id for node in design.nodes}

    def root(node: str) -> str:
        while parents[node] != node:
            parents[node] = node = parents[parents[node]]
        return node

    def doubt(link: Link) -> tuple[int, bool, float]:
        return own.get(link.id, 2), not link.open, -(link.bore or 0.0)

    for link in sorted((each for each in design.links if not isinstance(each, kind)), key=doubt):
        one, other = root(link.from_node), root(link.to_node)
        if any(inlets.get(a, set()) & outlets.get(b, set()) for a, b in ((one, other), (other, one))):
            yield link.id
        elif one != other:
            parents[other] = one
            for ends in (inlets, outlets):
                if other in ends:
                    ends.setdefault(one, set()).update(ends.pop(other))

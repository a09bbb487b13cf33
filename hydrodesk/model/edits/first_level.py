"""The first real level of a newly drawn reservoir.

A change of level does not move the pipes. But a sketch starts at a made-up datum, and a sump that is then given its
level of 100 m must not be left with its pump 102 m under water.
"""

from collections.abc import Collection

from hydrodesk.model.design import Design
from hydrodesk.model.elements import Node
from hydrodesk.model.nodes import Basin, Reservoir

Heights = tuple[float, float | None]
"""A reservoir's level and pipe elevation."""

_ORDINARY_RISE = 5.0


def _reservoirs(design: Design) -> list[Reservoir]:
    return design.of_kind(Reservoir)


def made_up_heights(before: Design, after: Design) -> set[Heights]:
    """Those of the reservoirs that an edit has added with their defaults."""
    if len(after.nodes) <= len(before.nodes):
        return set()
    defaults = Reservoir.defaults(before.nodes)
    added = {(node.level, node.elevation) for node in _reservoirs(after) if not before.has(node.ref)}
    return added & {(defaults["level"], defaults["elevation"])}


def _level_with(design: Design, reservoir: Reservoir) -> list[Node]:
    """The reservoir, and the other nodes that are joined to it without leaving its pipe elevation."""
    found: list[Node] = [reservoir]
    for node in found:
        for link in design.links_at(node.id):
            for other in map(design.node, (link.from_node, link.to_node)):
                level = other.pipe_elevation == reservoir.pipe_elevation
                if level and not isinstance(other, Basin) and other not in found:
                    found.append(other)
    return found


def with_pipes_following(before: Design, after: Design, made_up: Collection[Heights]) -> tuple[Design, list[Node]]:
    """Where a made-up level has been replaced by a very different one. Also gives the nodes that moved."""
    moved: list[Node] = []
    for old in (node for node in _reservoirs(before) if (node.level, node.elevation) in made_up):
        new = after.get(old.ref) if after.has(old.ref) else None
        if not isinstance(new, Reservoir) or new.elevation != old.elevation:
            continue
        if not old.pipe_elevation < new.level <= old.level + _ORDINARY_RISE:
            elevation = round(old.pipe_elevation + new.level - old.level, 6)
            moved += [node.replace(elevation=elevation) for node in _level_with(after, new)]
    return after.with_elements(*moved) if moved else after, moved

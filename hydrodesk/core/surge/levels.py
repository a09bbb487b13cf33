"""The ends of the water levels' ranges, which a surge may start from."""

from hydrodesk.core.network.zones import zones_between
from hydrodesk.model.design import Design
from hydrodesk.model.links import Pump
from hydrodesk.model.nodes import Basin, Reservoir
from hydrodesk.model.turbine import Turbine

_SAME = 0.01


def at_extreme_levels(design: Design) -> dict[str, Design]:
    """The design with its sources high and the rest low, and the other way about, where that is not how it stands.
    A tank counts only between the levels that start and stop its pumps."""
    ranges = {each.id: each.level_range for each in design.of_kind(Reservoir) if not each.pattern}
    for group in design.lead_lag:
        tank, levels = design.node(group.tank), [level for stage in group.stages for level in stage]
        assert isinstance(tank, Basin)
        ranges[tank.id] = max(min(levels), tank.level_range[0]), min(max(levels), tank.level_range[1])
    ranges = {id: (low, high) for id, (low, high) in ranges.items() if high - low > _SAME}
    if not ranges:
        return {}
    zones = zones_between(design, (Pump, Turbine))
    sources = frozenset().union(*(zones[each.from_node] for each in (*design.pumps, *design.turbines)))
    basins, found = [each for each in design.of_kind(Basin) if each.id in ranges], {}
    for name, most in (("most flow", True), ("least flow", False)):
        moved = [each.replace(level=ranges[each.id][(each.id in sources) == most]) for each in basins]
        if any(abs(new.level - old.level) > _SAME for new, old in zip(moved, basins, strict=True)):
            found[name] = design.with_elements(*moved)
    return found

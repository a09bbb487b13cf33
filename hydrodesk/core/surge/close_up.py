"""The extremes of a long run, joined with those of its first part run again at a finer step."""

from dataclasses import replace

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.kernel.layout import NEVER
from hydrodesk.core.surge.marching import go_on
from hydrodesk.core.surge.packing import Packed
from hydrodesk.core.surge.results import Along, LinkSurge, NodeSurge
from hydrodesk.core.surge.unpacking import Results, unpack
from hydrodesk.model.pipe import Pipe


def _node(whole: NodeSurge, close: NodeSurge, later: Floats, ringing: float) -> NodeSurge:
    """A node that still rings when the close-up ends is taken to go on so, on top of its `later` heads."""
    if whole.max_head is None or whole.min_head is None or close.max_head is None or close.min_head is None:
        return whole
    highest = max(whole.max_head, close.max_head, float(later.max()) + ringing)
    lowest = min(whole.min_head, close.min_head, float(later.min()) - ringing)
    cavity = max(whole.max_cavity_volume, close.max_cavity_volume)
    return replace(whole, max_head=highest, min_head=lowest, max_cavity_volume=cavity)


def _along(whole: Along, close: Along, ends: tuple[NodeSurge, NodeSurge], floor: float) -> Along:
    """At the close-up's points. What the nodes have gained over both runs is spread along the pipe."""
    distance = close.distance
    high = np.maximum(np.interp(distance, whole.distance, whole.max_head), close.max_head)
    low = np.minimum(np.interp(distance, whole.distance, whole.min_head), close.min_head)
    share = distance / distance[-1]
    for heads, name in ((high, "max_head"), (low, "min_head")):
        heads += (getattr(ends[0], name) - heads[0]) * (1 - share) + (getattr(ends[1], name) - heads[-1]) * share
    low[1:-1] = np.maximum(low, close.elevation + floor)[1:-1]
    cavity = np.maximum(np.interp(distance, whole.distance, whole.max_cavity_volume), close.max_cavity_volume)
    return replace(
        whole, distance=distance, elevation=close.elevation, max_head=high, min_head=low, max_cavity_volume=cavity
    )


def _last_ringing(close_up: Packed, period: float, progress: Progress) -> dict[str, float]:
    """Half of each node's range through one more period. The run's own extremes are used up."""
    nodes, end = close_up.nodes, float(close_up.history.time[-1]) + period
    nodes["high"], nodes["low"] = -NEVER, NEVER
    go_on(close_up, end, end, progress)
    heights = np.maximum(nodes["high"] - nodes["low"], 0.0)[close_up.place] / 2
    return {node.id: float(height) for node, height in zip(close_up.start.design.nodes, heights, strict=False)}


def joined(whole: Results, close_up: Packed, progress: Progress) -> Results:
    """The histories stay those of the whole run."""
    close, design, vapour_head = unpack(close_up), close_up.start.design, close_up.vapour_head
    given_points = {id for id, each in close.links.items() if each.reaches and not whole.links[id].reaches}
    period = 4 * close_up.grid.step * max((close.links[id].reaches or 0 for id in given_points), default=1)
    ringing, later, nodes = (
        _last_ringing(close_up, period, progress),
        whole.time >= min(close.time[-1], whole.time[-1]),
        {},
    )
    for id, each in whole.nodes.items():
        pipes = {link.id for link in design.links_at(id) if isinstance(link, Pipe)}
        nodes[id] = _node(each, close.nodes[id], each.head[later], ringing[id] if pipes <= given_points else 0.0)
    links: dict[str, LinkSurge] = dict(whole.links)
    for pipe in design.of_kind(Pipe):
        own, fine = whole.links[pipe.id], close.links[pipe.id]
        if own.envelope and fine.envelope:
            along = _along(own.envelope, fine.envelope, (nodes[pipe.from_node], nodes[pipe.to_node]), vapour_head)
            links[pipe.id] = replace(fine if pipe.id in given_points else own, flow=own.flow, envelope=along)
    return Results(whole.time, nodes, links)

"""The links that run part full below an open air valve, read from a solved state."""

from collections.abc import Mapping

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.packed import Network
from hydrodesk.core.network.results import NodeResult, PipeResult
from hydrodesk.core.pipes.grade import Station, grade_line
from hydrodesk.model.design import Design
from hydrodesk.model.pipe import Pipe

_AT_ITS_LEVEL = 1e-6
_LEAST_FALL = 1e-4


def falls_of(network: Network, state: State) -> Floats:
    """For each link, the head that it loses beyond its loss when full: positive where it falls from its start."""
    falls = np.zeros(len(network.start))
    if network.vented.any():
        open_to_air = ~network.fixed & (np.abs(state.head - network.pipe_level) < _AT_ITS_LEVEL)
        if open_to_air.any():
            gap = state.head[network.start] - state.head[network.end] - network.loss(state.flow, exact=True)[0]
            from_air = np.where(gap > 0, open_to_air[network.start], open_to_air[network.end])
            free = network.passable & ~state.shut & ~state.throttled & ~(network.one_way & (gap * network.sense < 0))
            falls = np.where(from_air & free & (np.abs(gap) > _LEAST_FALL), gap, 0.0)
    return falls


def stations_of(
    pipe: Pipe, result: PipeResult, design: Design, nodes: Mapping[str, NodeResult], conditions: Conditions
) -> list[Station]:
    """In the direction drawn. Empty for a pipe that is cut off, or at rest between different heads and so shut."""
    start, end, fall = nodes[pipe.from_node].head, nodes[pipe.to_node].head, result.part_full_loss or 0.0
    if not pipe.open or start is None or end is None or (not result.flow and abs(start - end - fall) > 1e-3):
        return []
    elevations = design.node(pipe.from_node).pipe_elevation, design.node(pipe.to_node).pipe_elevation
    return grade_line(pipe, elevations, (start, end), result.flow, conditions.velocity_head(result.velocity), fall)

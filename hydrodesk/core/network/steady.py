"""The steady state of a design: pack, solve, unpack and check."""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from hydrodesk.core.arrays import Floats
from hydrodesk.core.conditions import Conditions
from hydrodesk.core.findings import Finding, worst_first
from hydrodesk.core.network.air_pockets import check_air_pockets
from hydrodesk.core.network.device_checks import check_devices
from hydrodesk.core.network.equilibrium import State
from hydrodesk.core.network.high_points import Suction, check_high_points, suction_at_high_points
from hydrodesk.core.network.law import LinkState
from hydrodesk.core.network.network_checks import check_connections, check_pressures
from hydrodesk.core.network.newton import NO_FLOW
from hydrodesk.core.network.operation_checks import check_operation
from hydrodesk.core.network.packed import Network, network_of
from hydrodesk.core.network.part_full import falls_of, stations_of
from hydrodesk.core.network.pipe_checks import check_pipe
from hydrodesk.core.network.pipe_law import PipeLaw
from hydrodesk.core.network.results import LinkResult, NodeResult, PipeResult, Results, Solution
from hydrodesk.core.network.tracking import Tracker
from hydrodesk.core.pipes.grade import Station, grade_line
from hydrodesk.core.pipes.wave_speed import is_guessed, wave_speed
from hydrodesk.core.pumps.curve_checks import check_curve
from hydrodesk.model.design import Design
from hydrodesk.model.elements import Link
from hydrodesk.model.pipe import Pipe


def solve(design: Design) -> Solution:
    """Heads, flows and findings, at time zero of its patterns and controls. Raises NoSolutionError when there is no
    steady state."""
    network = network_of(design)
    return unpack(network, settle(network))


def settle(network: Network) -> State:
    return Tracker(network).balance(0.0, network.fixed_head[network.tank_nodes])


def _pipe_result(pipes: Sequence[Link], conditions: Conditions, place: int, row: dict[str, Any]) -> LinkResult:
    pipe = pipes[place]
    assert isinstance(pipe, Pipe)
    return PipeResult(**row, wave_speed=wave_speed(pipe, conditions), estimated=("wave_speed",) * is_guessed(pipe))


def results_of(network: Network, state: State) -> tuple[Results[NodeResult], Results[LinkResult], list[Finding]]:
    """With the findings of the links, other than the pipes."""
    design, conditions, count = network.design, network.conditions, len(network.links)
    head, flow, own = state.head[: len(design.nodes)].copy(), state.flow[:count], np.zeros(len(state.flow))
    for jet, leaving in zip(network.jets, state.flow[count:].tolist(), strict=False):
        if not leaving:
            head[network.node_index[jet.id]] = jet.pipe_elevation  # a dry outlet is open to the air
    start, end, own[:count] = network.start[:count], network.end[:count].copy(), flow
    end[network.spilling] = network.landing
    drawn = np.bincount(network.landing, flow[network.spilling], len(network.fixed)) - network.outflow(own)
    drawn = np.where(np.abs(drawn) < 1e-7 * np.abs(flow).max(initial=0.0) + NO_FLOW, 0.0, drawn)[: len(head)]
    columns = {"head": head, "pressure": conditions.weight * (head - network.elevations), "outflow": drawn}
    nodes = Results([node.id for node in design.nodes], network.node_index, columns, lambda _, row: NodeResult(**row))

    columns = {"flow": flow, "head_loss": head[start] - head[end]}
    make = functools.partial(_pipe_result, list(network.links), conditions)
    links, findings = Results([link.id for link in design.links], network.link_index, columns, make), list[Finding]()
    for law, part in network.laws:
        heads = head[start[part]], head[end[part]]
        if isinstance(law, PipeLaw):
            for name, values in law.columns(
                flow[part], heads, (network.elevations[start[part]], network.elevations[end[part]])
            ).items():
                columns.setdefault(name, np.full(count, np.nan))[part] = values
            continue
        known = ([None if math.isnan(value) else value for value in each.tolist()] for each in heads)
        for place, (result, found) in enumerate(
            law.report(list(map(LinkState, flow[part].tolist(), *known))), part.start
        ):
            links.give(place, result)
            findings += found
    if network.vented.any():
        columns |= _part_full_columns(network, state, columns)
    return nodes, links, findings


def _part_full_columns(network: Network, state: State, columns: dict[str, Floats]) -> dict[str, Floats]:
    """The pipes' results that change where they run part full."""
    falls, count = falls_of(network, state), len(network.links)
    changed: dict[str, Floats] = {
        name: columns[name].copy() for name in ("start_pressure", "end_pressure") if name in columns
    }
    changed |= {name: np.full(count, np.nan) for name in ("part_full_length", "part_full_loss")}
    for number in np.flatnonzero(falls[:count]).tolist():
        pipe, ends = network.links[number], [network.start[number], network.end[number]]
        if isinstance(pipe, Pipe):
            elevations, heads = (tuple(each[ends].tolist()) for each in (network.pipe_level, state.head))
            velocity_head = network.conditions.velocity_head(columns["velocity"][number])
            line = grade_line(pipe, elevations, heads, state.flow[number], velocity_head, falls[number])
            reach = [at.distance for at in line if at.part_full] or [0.0]
            changed["part_full_length"][number], changed["part_full_loss"][number] = reach[-1] - reach[0], falls[number]
            for name, at in (("start_pressure", line[0]), ("end_pressure", line[-1])):
                if at.part_full:
                    changed[name][number] = 0.0
    return changed


def _check_pipes(network: Network, links: Results[LinkResult]) -> Iterator[Finding]:
    for law, part in network.laws:
        if isinstance(law, PipeLaw):
            columns = {name: links.column(name)[part] for name in ("velocity", "reynolds", "friction_factor")}
            rise = np.abs(network.elevations[network.start[part]] - network.elevations[network.end[part]])
            for pipe in law.suspects(columns, rise):
                result = links[pipe.id]
                assert isinstance(result, PipeResult)
                yield from check_pipe(pipe, result, network.design, network.conditions)


def _surveyed_lines(
    network: Network, nodes: Results[NodeResult], links: Results[LinkResult]
) -> dict[str, list[Station]]:
    """The grade lines of the pipes that have a profile and hold water."""
    design, lines = network.design, {}
    dry = {jet.id for jet in network.jets if not links[design.links_at(jet.id)[0].id].flow}
    for pipe in (each for each in design.of_kind(Pipe) if each.profile or each.ground):
        result = links[pipe.id]
        assert isinstance(result, PipeResult)
        if not dry & {pipe.from_node, pipe.to_node}:
            lines[pipe.id] = stations_of(pipe, result, design, nodes, network.conditions)
    return lines


def high_points_under_suction(design: Design) -> tuple[dict[str, float], dict[str, Suction]]:
    """By node, and by pipe: the places of the `subatmospheric` findings."""
    network = network_of(design)
    nodes, links, _ = results_of(network, settle(network))
    return suction_at_high_points(network, nodes, links, _surveyed_lines(network, nodes, links))


def siphons_in(network: Network, state: State) -> list[Finding]:
    nodes, links, _ = results_of(network, state)
    found = check_high_points(network, nodes, links, _surveyed_lines(network, nodes, links))
    return [each for each in found if each.code == "subatmospheric"]


def unpack(network: Network, state: State) -> Solution:
    design, (nodes, links, of_links) = network.design, results_of(network, state)
    findings = [*check_connections(network, state), *_check_pipes(network, links), *of_links]
    lines = _surveyed_lines(network, nodes, links)
    findings += [*check_pressures(network, nodes, links, lines), *check_high_points(network, nodes, links, lines)]
    findings += check_air_pockets(design, dict(zip(network.link_index, state.flow.tolist(), strict=False)))
    findings += [*check_devices(network, state), *check_operation(network)]
    for curve in dict.fromkeys(pump.curve for pump in design.pumps if pump.curve):
        findings += check_curve(design.curve(curve))
    return Solution(nodes, links, worst_first(findings), network.conditions)

"""The time loop itself."""

from hydrodesk.core.arrays import Floats, Indices
from hydrodesk.core.surge.kernel import pipes as waves
from hydrodesk.core.surge.kernel.clusters import solve_cluster
from hydrodesk.core.surge.kernel.jit import inlined, kept, part
from hydrodesk.core.surge.kernel.layout import (
    BACKWARD,
    FIXED,
    FORWARD,
    GOING,
    PLAIN,
    RUNAWAY,
    UNSETTLED,
    Record,
    Records,
)
from hydrodesk.core.surge.kernel.tables import piecewise

_WILDEST_HEAD = 2e5


@inlined
def _solve_plain(node: Record, step: float) -> None:
    head = (node.arriving - node.demand - node.cavity / step) / node.admittance
    node.head, node.cavity = max(head, node.floor), max(node.floor - head, 0.0) * node.admittance * step


@inlined
def _watch(node: Record, time: float) -> None:
    node.high, node.low = max(node.high, node.head), min(node.low, node.head)
    if node.cavity > node.most_cavity:
        node.most_cavity, node.first_cavity = node.cavity, min(node.first_cavity, time)


@part
def _record(
    pipes: Records,
    nodes: Records,
    links: Records,
    devices: Records,
    points: Floats,
    old: int,
    probes: Indices,
    row: Floats,
) -> None:
    """Node heads and cavities, link flows, two values for each device, and the head and flow at each probe."""
    at = 0
    for n in range(len(nodes)):
        row[at], row[at + 1] = nodes[n].head, nodes[n].cavity
        at += 2
    for n in range(len(links)):
        row[at] = links[n].flow
        at += 1
    for n in range(len(devices)):
        row[at], row[at + 1] = devices[n].value, devices[n].other
        at += 2
    for n in range(len(probes)):
        pipe, point = pipes[probes[n, 0]], probes[n, 1]
        if point == pipe.first:
            row[at], row[at + 1] = nodes[pipe.start].head, pipe.start_flow
        elif point == pipe.last:
            row[at], row[at + 1] = nodes[pipe.end].head, pipe.end_flow
        else:
            row[at], row[at + 1] = waves.inner_state(pipe, points, old, point)
        at += 2


@kept
def advance(
    pipes: Records,
    nodes: Records,
    links: Records,
    devices: Records,
    clusters: Records,
    points: Floats,
    flows: Floats,
    tables: Floats,
    work: Floats,
    probes: Indices,
    history: Floats,
    step: float,
    stride: int,
    first: int,
    last: int,
) -> tuple[int, int, int]:
    """Takes steps `first` to `last`, and records each `stride`th. Gives how it ended, at which step, and where."""
    for number in range(first, last + 1):
        time, old = number * step, (number + 1) % 2
        for n in range(len(pipes)):
            pipe = pipes[n]
            if pipe.cavities or waves.sweep_full(pipe, points, old):
                waves.sweep_with_cavities(pipe, points, old, step, time)
            nodes[pipe.start].arriving += points[BACKWARD + old, pipe.first + 1] / pipe.impedance
            nodes[pipe.end].arriving += points[FORWARD + old, pipe.last - 1] / pipe.impedance
        for n in range(len(nodes)):
            node = nodes[n]
            node.old = node.head
            if node.schedule_end:
                node.demand = piecewise(tables, node.schedule, node.schedule_end, time)
            if node.kind == PLAIN:
                _solve_plain(node, step)
        for n in range(len(clusters)):
            if not solve_cluster(clusters[n], nodes, links, devices, tables, work, time, step):
                return UNSETTLED, number, links[clusters[n].first_link].start
        for n in range(len(nodes)):
            node = nodes[n]
            node.arriving = 0.0
            if node.kind != FIXED:
                if not abs(node.head) < _WILDEST_HEAD:
                    return RUNAWAY, number, n
                _watch(node, time)
        for n in range(len(pipes)):
            pipe = pipes[n]
            waves.close_ends(pipe, points, old, nodes[pipe.start].head, nodes[pipe.end].head)
            if pipe.unsteady:
                waves.add_unsteady_friction(pipe, points, old, flows)
        if number % stride == 0:
            _record(pipes, nodes, links, devices, points, old, probes, history[number // stride])
    return GOING, last, 0

"""The steady state of a design: pack, solve, unpack and check."""

import math

from hydrodesk.core.findings import Finding, worst_first
from hydrodesk.core.network.device_checks import check_devices
from hydrodesk.core.network.equilibrium import Equilibrium, State
from hydrodesk.core.network.law import LinkState
from hydrodesk.core.network.network_checks import check_connections, check_pressures
from hydrodesk.core.network.packed import Network, network_of
from hydrodesk.core.network.results import LinkResult, NodeResult, Solution
from hydrodesk.core.pumps.curve_checks import check_curve
from hydrodesk.errors import NoSolutionError
from hydrodesk.model.design import Design

_MOST_TUNINGS = 300


def solve(design: Design) -> Solution:
    """Heads, flows and findings. Raises NoSolutionError when there is no steady state."""
    network = network_of(design)
    return unpack(network, settle(network))


def settle(network: Network) -> State:
    """The state in which every set point is met as nearly as it can be."""
    state = Equilibrium(network).solve()
    for _ in range(_MOST_TUNINGS):
        if not network.retune(state.head):
            return state
        state = Equilibrium(network).solve(state.flow)
    raise NoSolutionError(
        "The turbines' openings do not settle. Lower their set flow or power, or set them by opening."
    )


def unpack(network: Network, state: State) -> Solution:
    design, conditions = network.design, network.conditions
    heads = {
        node.id: None if math.isnan(head) else head
        for node, head in zip(design.nodes, state.head.tolist(), strict=False)
    }
    findings: list[Finding] = check_connections(network, state)
    flows = state.flow.tolist()
    for jet, flow in zip(network.jets, flows[len(network.links) :], strict=True):
        if not flow:
            heads[jet.id] = jet.pipe_elevation  # a dry outlet is open to the air

    links: dict[str, LinkResult] = {}
    for law in network.laws:
        states = [LinkState(flows[network.link_index[k.id]], heads[k.from_node], heads[k.to_node]) for k in law.links]
        for link, (result, found) in zip(law.links, law.report(states), strict=True):
            links[link.id] = result
            findings += found
    nodes = {}
    for node in design.nodes:
        head = heads[node.id]
        pressure = None if head is None else conditions.weight * (head - node.pipe_elevation)
        nodes[node.id] = NodeResult(head=head, pressure=pressure)

    findings += [*check_pressures(network, nodes, links), *check_devices(design, nodes)]
    for curve in dict.fromkeys(pump.curve for pump in design.pumps if pump.curve):
        findings += check_curve(design.curve(curve))
    return Solution(nodes, {link.id: links[link.id] for link in design.links}, worst_first(findings), conditions)

"""What must hold on any network, tried on seeded random ones."""

import json
import math

import numpy as np
import pytest

from hydrodesk import CheckValve, Junction, Outlet, Pipe, Pump, Resistance, Valve, solve
from hydrodesk.core.network.packed import Network
from hydrodesk.model.fields import fields_of
from hydrodesk.model.units import Units
from tests.rigs import G, random_design

SEEDS = range(300)


def expected_loss(link, result):
    """Recomputed from the definitions, for the links whose loss is a multiple of the velocity head."""
    flow = result.flow
    if isinstance(link, Resistance):
        return link.k * flow * abs(flow)
    velocity = flow / (math.pi / 4 * link.diameter**2)
    if isinstance(link, Pipe):
        k = (result.friction_factor or 0) * link.length / link.diameter + link.total_minor_loss
    else:
        k = link.loss_coefficient / getattr(link, "opening", 1) ** 2
    return k * velocity * abs(velocity) / (2 * G)


def assert_balanced(design):
    solution = solve(design)
    json.dumps(solution.to_dict(), allow_nan=False)
    scale = max((abs(link.flow) for link in solution.links.values()), default=0)
    for node in design.nodes:
        inflow = sum(solution.links[k.id].flow * (1 if k.to_node == node.id else -1) for k in design.links_at(node.id))
        if isinstance(node, Junction):
            supplied = solution.nodes[node.id].head is not None
            assert inflow == pytest.approx(node.demand * supplied, abs=1e-7 * scale + 1e-9)
        elif isinstance(node, Outlet):
            assert inflow >= -1e-9
    for link in design.links:
        result = solution.links[link.id]
        ends = [design.node(link.from_node), design.node(link.to_node)]
        stopped = not link.open or getattr(link, "opening", 1) == 0 or getattr(link, "speed_rpm", 1) == 0
        if stopped or result.head_loss is None:
            assert result.flow == 0
        elif result.flow == 0 and any(isinstance(node, Outlet) for node in ends):
            continue
        elif result.flow == 0 and isinstance(link, CheckValve):
            assert result.head_loss < 1e-5
        elif isinstance(link, Pump):
            assert result.flow >= 0 or not link.check_valve
            if result.flow == 0:
                assert -result.head_loss > result.head - 1e-5
            else:
                assert -result.head_loss == pytest.approx(result.head, rel=1e-5, abs=1e-4)
        else:
            assert result.flow >= 0 or not isinstance(link, CheckValve)
            assert result.head_loss == pytest.approx(expected_loss(link, result), rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("first", SEEDS[::50])
def test_mass_and_energy_balance(first):
    for seed in range(first, first + 50):
        assert_balanced(random_design(seed))


def assert_same_state(first, second, reversed_ids=(), rel=1e-5):
    scale = max(abs(link.flow) for link in first.links.values())
    for id, link in first.links.items():
        sign = -1 if id in reversed_ids else 1
        assert sign * second.links[id].flow == pytest.approx(link.flow, abs=rel * scale + 1e-8)
    for id, node in first.nodes.items():
        assert second.nodes[id].head == (None if node.head is None else pytest.approx(node.head, rel=rel, abs=1e-3))


def test_a_link_drawn_backwards_gives_the_same_answer():
    for seed in SEEDS[:120]:
        design = random_design(seed)
        turned = [link.reversed() for link in design.links[::2] if isinstance(link, Pipe | Valve | Resistance)]
        first, second = solve(design), solve(design.with_elements(*turned))
        assert_same_state(first, second, {link.id for link in turned})
        assert {(f.code, f.element) for f in first.findings} == {(f.code, f.element) for f in second.findings}


def test_a_design_typed_in_us_units_gives_the_same_answer():
    us = Units("US")

    def retyped(element):
        for field in fields_of(element):
            if field.quantity and (value := field.value(element)) is not None:
                text = f"{us.convert(value, field.quantity):.13g} {us.unit(field.quantity)}"
                element = field.set(element, Units().read(text, field.quantity))
        return element

    for seed in SEEDS[:40]:
        design = random_design(seed)
        assert_same_state(solve(design), solve(design.with_elements(*map(retyped, design.drawn()))))


@pytest.mark.parametrize("exact", [False, True])
def test_gradients_match_finite_differences(exact):
    rng = np.random.default_rng(1)
    for seed in SEEDS[:60]:
        network = Network(random_design(seed))
        flow = rng.choice([-1, 1], len(network.start)) * 10 ** rng.uniform(-5, -0.5, len(network.start))
        step = 1e-5 * np.abs(flow)
        slope = (network.loss(flow + step, exact=exact)[0] - network.loss(flow - step, exact=exact)[0]) / (2 * step)
        # Where a pump's curve is flat, the gradient is floored on purpose.
        flat = np.array([isinstance(link, Pump) for link in network.links] + [False] * len(network.jets)) & (
            abs(slope) < 1
        )
        use = network.passable & ~flat
        assert network.loss(flow, exact=exact)[1][use] == pytest.approx(slope[use], rel=1e-4, abs=1e-6)

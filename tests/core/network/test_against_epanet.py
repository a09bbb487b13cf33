"""Seeded looped networks with a pump and check valves, solved here and by EPANET."""

import random

import pytest
from epanet import toolkit

from hydrodesk import HazenWilliams, solve
from tests.rigs import PARABOLA, design, joint, pipe, pump, tank


def looped(seed):
    rng = random.Random(seed)
    joints = [joint(f"J{n}", rng.uniform(0, 5), rng.uniform(0, 0.004)) for n in range(25)]
    pairs = [(f"J{rng.randrange(n)}", f"J{n}") for n in range(1, 25)] + [("J24", "Top")]
    pairs += [tuple(each.id for each in rng.sample(joints, 2)) for _ in range(10)]
    pipes = [
        pipe(f"P{n}", *ends, rng.uniform(50, 900), rng.choice([0.1, 0.15, 0.3]), HazenWilliams(c=rng.uniform(90, 150)))
        for n, ends in enumerate(pairs)
    ]
    pumps = [pump("A", "Sump", "J0"), pump("B", "Sump", "J7", speed_rpm=rng.uniform(900, 1500))]
    return design(PARABOLA, tank("Sump", 0), tank("Top", rng.uniform(15, 30)), *joints, *pipes, *pumps)


def by_epanet(network, folder):
    rows = ["[OPTIONS]", "UNITS CMS", "ACCURACY 1e-5", "[CURVES]", "C 0.1 30", "[JUNCTIONS]"]
    rows += [f"{n.id} {n.elevation} {n.demand}" for n in network.nodes if n.kind == "junction"]
    rows += ["[RESERVOIRS]", *(f"{n.id} {n.level}" for n in network.nodes if n.kind == "reservoir"), "[PIPES]"]
    rows += [
        f"{k.id} {k.from_node} {k.to_node} {k.length} {k.diameter * 1e3} {k.friction.c}"
        for k in network.links
        if k.kind == "pipe"
    ]
    rows += [
        "[PUMPS]",
        *(f"{k.id} {k.from_node} {k.to_node} HEAD C SPEED {(k.speed_rpm or 1500) / 1500}" for k in network.pumps),
    ]
    (folder / "net.inp").write_text("\n".join([*rows, "[END]"]))
    project = toolkit.createproject()
    toolkit.open(project, str(folder / "net.inp"), str(folder / "net.rpt"), "")
    toolkit.openH(project)
    toolkit.initH(project, 0)
    toolkit.runH(project)
    heads = {
        n.id: toolkit.getnodevalue(project, toolkit.getnodeindex(project, n.id), toolkit.HEAD) for n in network.nodes
    }
    flows = {
        k.id: toolkit.getlinkvalue(project, toolkit.getlinkindex(project, k.id), toolkit.FLOW) for k in network.links
    }
    toolkit.deleteproject(project)
    return heads, flows


@pytest.mark.filterwarnings("ignore:WARNING")
@pytest.mark.parametrize("seed", range(10))
def test_heads_and_flows_agree(seed, tmp_path):
    network = looped(seed)
    heads, flows = by_epanet(network, tmp_path)
    solution = solve(network)
    assert {id: node.head for id, node in solution.nodes.items()} == pytest.approx(heads, abs=0.005)
    assert {id: link.flow for id, link in solution.links.items()} == pytest.approx(flows, abs=2e-5)

"""Import, time zero, whole runs and export, each beside EPANET."""

from pathlib import Path

import pytest

from hydrodesk import load, save, simulate, solve
from hydrodesk.model.nodes import Junction
from tests.networks import PER_CFS, random_network
from tests.peer import Epanet
from tests.rigs import random_design, shared

NAMES = [
    "Anytown_multipointcurves",
    "Net1",
    "Net2",
    "Net3",
    "Net6",
    "Tnet1",
    "Tnet3",
    "emitter-lpm",
    "io",
    "ky10",
    "ky4",
    "latin1",
    "valves",
]
EXAMPLES = sorted((Path(__file__).parents[3] / "projects").glob("*.json"))


def agree(peer, solution):
    head, flow = peer.gaps(solution)
    assert head < 0.05
    assert flow < 0.005


@pytest.mark.parametrize("name", NAMES)
def test_time_zero_agrees_before_and_after_saving_and_export(name, tmp_path):
    """ky10 has two answers: EPANET runs its Pump-11, as we do, only with damping. It solves io.inp by demands."""
    path, damping = shared(f"data/networks/{name}.inp"), 0.1 * (name == "ky10")
    design, original = load(path), Epanet(path, damping=damping)
    agree(original, solve(design))
    save(design, tmp_path / "net.hydro")
    assert (reopened := load(tmp_path / "net.hydro")) == design
    assert save(reopened, tmp_path / "net.inp") == []
    exported = Epanet(tmp_path / "net.inp", damping=damping)
    assert exported.heads == pytest.approx(original.heads, abs=1e-4)
    assert exported.flows == pytest.approx(original.flows, abs=1e-6)


@pytest.mark.parametrize("name", ["Net1", "Net2", "Net3", "Anytown_multipointcurves", "Net6"])
def test_tank_levels_agree_through_the_run(name):
    path = shared(f"data/networks/{name}.inp")
    run = simulate(load(path))
    assert max(each.max() for each in Epanet(path, whole_run=True).level_gaps(run).values()) < 0.05
    volumes = run.volumes
    assert volumes.drawn + volumes.overflow + volumes.stored == pytest.approx(volumes.supplied, rel=1e-6)


@pytest.mark.parametrize("formula", ["H-W", "D-W", "C-M"])
@pytest.mark.parametrize("unit", PER_CFS)
def test_random_networks_agree_and_export_alike(unit, formula, tmp_path):
    for seed in range(2):
        (path := tmp_path / "random.inp").write_text(random_network(seed, unit, formula))
        design, peer = load(path), Epanet(path, whole_run=True)
        agree(peer, solve(design))
        assert peer.level_gaps(simulate(design))["T"].max() < 0.05
        save(design, path)
        assert Epanet(path, whole_run=True).levels["T"] == pytest.approx(peer.levels["T"], abs=1e-3)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_exports_to_the_same_answer(path, tmp_path):
    design = load(path).replace(lead_lag=())
    assert {each.code for each in save(design, tmp_path / "out.inp")} == {"approximated"}
    agree(Epanet(tmp_path / "out.inp"), solve(design))
    assert len(load(tmp_path / "out.inp").links) >= len(design.links)


def test_random_drawings_export_to_the_same_answer(tmp_path):
    """EPANET has no back flow through a pump, no drooping curve, and no answer for a node that is cut off or shut
    in."""
    compared = 0
    for seed in range(90):
        design = random_design(seed)
        save(design, tmp_path / "out.inp")
        solution = solve(design)
        odd = {each.code for each in solution.findings} & {
            "isolated",
            "pump_cannot_deliver",
            "pump_unstable",
            "pump_beyond_curve",
            "outlet_dry",
            "unconnected",
        }
        if (
            not odd
            and all(solution.links[each.id].flow >= 0 for each in design.pumps)
            and len(design.of_kind(Junction))
        ):
            agree(Epanet(tmp_path / "out.inp"), solution)
            compared += 1
    assert compared > 15

"""Rising mains over hills, for tests: a fixed one, and seeded random ones."""

import itertools
import math
import random

import numpy as np

import hydrodesk as hd
from hydrodesk.core.progress import Progress
from hydrodesk.core.station.guided import new_station
from hydrodesk.core.surge.run import run_once
from hydrodesk.model.station import StationBrief
from tests.rigs import design, joint, pipe, pump, random_design, tank

FOOT, GPM = 0.3048, 3.785411784e-3 / 60
UNSURE = {"run_too_short", "step_too_coarse"}
"""The findings by which a run says that its extremes may not hold."""


def air_valve(id, elevation, inflow=0.08, outflow=0.01):
    return hd.AirValve(id=id, elevation=elevation, inflow_diameter=inflow, outflow_diameter=outflow)


def lift_station(vented=False):
    """3,200 ft of 6.134 in bore at C = 120, from a well at 98 ft over a crest of 166 ft to a manhole at 138 ft."""
    curve = hd.PumpCurve(id="C", speed_rpm=1750, head=[(430 * GPM, 102 * FOOT)], efficiency=[(430 * GPM, 0.7)])
    wall = {"diameter": 6.134 * 0.0254, "friction": hd.HazenWilliams(c=120), "wave_speed": 420}
    if vented:
        main = [
            air_valve("Crest", 166 * FOOT, 0.05),
            pipe("Force main", "Header", "Crest", 2000 * FOOT, **wall),
            pipe("Falling leg", "Crest", "Manhole", 1200 * FOOT, **wall),
        ]
    else:
        main = [pipe("Force main", "Header", "Manhole", 3200 * FOOT, **wall, profile=[(2000 * FOOT, 166 * FOOT)])]
    nodes = tank("Well", 98 * FOOT, 95 * FOOT), joint("Header", 96 * FOOT), tank("Manhole", 138 * FOOT, 137 * FOOT)
    pumps = pump("Pump 1", "Well", "Header"), pump("Pump 2", "Well", "Header", speed_rpm=0)
    return design(curve, *nodes, *pumps, *main).replace(duty=hd.Duty(design_flow=410 * GPM, duty_pumps=1, ageing=0))


def vented_network(seed):
    """Any topology, with air valves at random heights in place of most plain junctions."""
    base, rng = random_design(seed), random.Random(seed)
    plain = [each for each in base.of_kind(hd.Junction) if not each.demand]
    return base.with_elements(*(air_valve(each.id, rng.uniform(10, 50)) for each in plain if rng.random() < 0.7))


def random_station(seed):
    """One or two pumps, an undulating main with an air valve on each crest, sometimes a vessel, and a power failure."""
    rng = random.Random(seed)
    between = rng.uniform
    bore, lift, count = rng.choice([0.15, 0.2, 0.3, 0.45]), between(15, 70), rng.randint(1, 3)
    wall = {"diameter": bore, "friction": hd.Colebrook(roughness=between(2e-5, 5e-4)), "pressure_rating": 16e5}
    wall["wave_speed"] = rng.choice([350, 450, 1000, 1150])
    flow, pumps = between(0.8, 1.8) * math.pi / 4 * bore**2, rng.randint(1, 2)
    crests = [lift * between(0.4, 1.25) * (n + 1) / count for n in range(count)]
    nodes = [
        air_valve(f"AV{n}", z, bore * between(0.15, 0.35), bore * between(0.02, 0.12)) for n, z in enumerate(crests)
    ]
    nodes = [joint("Header"), *nodes, tank("Top", lift, lift - 2)]
    pipes = []
    for number, (start, end) in enumerate(itertools.pairwise(nodes)):
        length, low = between(200, 1200), min(start.pipe_elevation, end.pipe_elevation)
        dip = [(length * between(0.2, 0.8), low - between(2, 15) if number else between(0, 0.4) * end.pipe_elevation)]
        pipes.append(pipe(f"Main {number}", start.id, end.id, length, **wall, profile=dip))
    head = max(lift, *crests) + 0.02 * sum(each.length for each in pipes) / bore * (flow / bore**2) ** 2 / 12.1
    curve = hd.PumpCurve(id="C", speed_rpm=1480, head=[(flow / pumps, head)], efficiency=[(flow / pumps, 0.78)])
    parts = [curve, tank("Sump", 1, -2), *nodes, *pipes]
    with_pipework = rng.random() < 0.5
    for n in range(pumps):
        inertia = 9810 * flow / pumps * head / 0.78 / 155**2 * between(0.2, 1.5)
        parts.append(pump(f"P{n}", f"In{n}" if with_pipework else "Sump", "Header", inertia=inertia))
        if with_pipework:
            parts += [joint(f"In{n}", -2), pipe(f"Suction {n}", "Sump", f"In{n}", between(3, 9), bore, wave_speed=1100)]
    if rng.random() < 0.5:
        volume = flow * between(15, 80)
        sizes = {"volume": volume, "gas_volume": 0.35 * volume, "area": 0.6 * volume ** (2 / 3)}
        parts.append(hd.AirVessel(id="Header", elevation=0, **sizes, inflow_k=rng.choice([0, 10 / flow**2])))
    failure = hd.SurgeCase(id="Power failure", events=[hd.PumpTrip(element=f"P{n}", time=1) for n in range(pumps)])
    return design(*parts, failure)


def extremes_of(run):
    """Highest and lowest heads: at each node, and in each pipe."""
    nodes = [(each.max_head, each.min_head) for each in run.nodes.values()]
    pipes = [(own.max_head.max(), own.min_head.min()) for each in run.links.values() if (own := each.envelope)]
    return np.array(nodes + pipes)


def departures(station):
    """Of the automatic run from one six times as long and from one at a quarter of the step, as shares of the surge.
    With the automatic run."""
    case = station.surge_cases[0]
    run = run_once(station, case, Progress())
    end = float(run.time[-1])
    others = (
        case.replace(duration=6 * end, time_step=run.time_step),
        case.replace(duration=end, time_step=run.time_step / 4),
    )
    gaps = [
        np.abs(extremes_of(run_once(station, each, Progress())) - extremes_of(run)).max() / run.size for each in others
    ]
    return gaps, run


def surveyed_ground():
    """9 km by GPS, with three summits and a river crossing, up to 85 m."""
    distance = np.arange(0, 9001, 30.0)
    corners = {0: 1, 900: 12, 2100: 42, 3000: 22, 3900: 21, 4500: 14, 4600: 6, 4700: 6, 4800: 15, 6200: 63, 7000: 41}
    corners |= {8200: 88, 8700: 80, 9000: 85}
    ground = np.interp(distance, list(corners), list(corners.values())) + np.random.default_rng(1).normal(0, 0.08, 301)
    return list(zip(distance.tolist(), ground.round(2).tolist(), strict=True))


def transfer_main():
    station = new_station(StationBrief(flow=0.25, delivery_level=85, length=9000))
    return station.with_elements(station.link("Rising main").replace(ground=surveyed_ground()))

"""Small designs for tests, and seeded random ones."""

import random
from pathlib import Path

import pytest

from hydrodesk import (
    Blasius,
    CheckValve,
    Chezy,
    Colebrook,
    CustomLiquid,
    Darcy,
    Design,
    Duty,
    Fanning,
    Fitting,
    HazenWilliams,
    Junction,
    Manning,
    Outlet,
    Pipe,
    Pump,
    PumpCurve,
    Reservoir,
    Resistance,
    Site,
    Turbine,
    Valve,
)

G = 9.81
BOOK_WATER = CustomLiquid(density=1000, kinematic_viscosity=1e-6, vapour_pressure=2339)
BOOK_SITE = Site(gravity=G, atmospheric_pressure=101325)
SHARED = Path(__file__).resolve().parents[2] / "shared"

CATALOGUE = PumpCurve(
    id="C",
    speed_rpm=3000,
    head=[(0, 43.8), (0.0083333, 42.5), (0.0166667, 38.8), (0.025, 33), (0.0333333, 25.2), (0.0416667, 16.3)],
    efficiency=[(0, 0), (0.0083333, 0.38), (0.0166667, 0.61), (0.025, 0.71), (0.0333333, 0.71), (0.0416667, 0.54)],
    npsh_required=[(0.01, 2), (0.025, 3), (0.04, 6)],
)
DROOPING = PumpCurve(
    id="C", speed_rpm=1432, head=[(0, 43.9), (0.0076, 46.1), (0.0151, 43.9), (0.0226, 34.2), (0.0302, 14.6)]
)
PARABOLA = PumpCurve(id="C", speed_rpm=1500, head=[(0.1, 30)], efficiency=[(0.1, 0.8)])
"""H = 40 − 1000 Q²."""


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip(f"{name} is other people's data, which is kept beside the project and is not here")
    return SHARED / name


def design(*elements, fluid=BOOK_WATER, site=BOOK_SITE):
    return Design(fluid=fluid, site=site).with_elements(*elements)


def tank(id, level, elevation=None):
    return Reservoir(id=id, level=level, elevation=elevation)


def joint(id, elevation=0, demand=0):
    return Junction(id=id, elevation=elevation, demand=demand)


def pipe(id, start, end, length=100, diameter=0.2, friction=None, **more):
    friction = friction or Darcy(factor=0.02)
    return Pipe(id=id, from_node=start, to_node=end, length=length, diameter=diameter, friction=friction, **more)


def loss(id, start, end, k):
    return Resistance(id=id, from_node=start, to_node=end, k=k)


def pump(id, start, end, curve="C", **more):
    return Pump(id=id, from_node=start, to_node=end, curve=curve, **more)


def check_valve(id, start, end):
    return CheckValve(id=id, from_node=start, to_node=end, diameter=0.2, loss_coefficient=0)


def station(curve=PARABOLA, lift=20, k=1000, **pump_fields):
    """Sump, pump, a resistance and a tank."""
    return design(
        curve,
        tank("Sump", 0, -1),
        joint("Out"),
        tank("Top", lift),
        pump("A", "Sump", "Out", **pump_fields),
        loss("Main", "Out", "Top", k),
    )


def codes(solution):
    return {(each.code, each.element) for each in solution.findings}


def random_design(seed, most_nodes=14):
    """Any topology, every kind of element and law, with shut links, dead ends and pumps that fight."""
    rng = random.Random(seed)
    pick, between = rng.choice, rng.uniform
    count = rng.randint(2, most_nodes)
    nodes = [tank("N0", between(0, 40), -5)]
    for number in range(1, count):
        if rng.random() < 0.2:
            nodes.append(tank(f"N{number}", between(0, 60), -5))
        else:
            nodes.append(joint(f"N{number}", between(-5, 15), pick([0, 0, between(-0.005, 0.02)])))
    pairs = [(f"N{rng.randrange(number)}", f"N{number}") for number in range(1, count)]
    pairs += [tuple(node.id for node in rng.sample(nodes, 2)) for _ in range(rng.randint(0, count))]
    for number in range(rng.randint(0, 2)):
        pairs.append((f"N{rng.randrange(count)}", f"O{number}"))
        nodes.append(Outlet(id=f"O{number}", elevation=between(0, 45)))
    curves = [CATALOGUE.replace(id="C0"), DROOPING.replace(id="C1"), PARABOLA.replace(id="C2")]
    curves.append(PumpCurve(id="C3", speed_rpm=1000, head=[(0.01, 25), (0.03, 25), (0.05, 25), (0.07, 18)]))
    links = []
    for number, ends in enumerate(pairs):
        start, end = ends if rng.random() < 0.7 else ends[::-1]
        common = {"id": f"L{number}", "from_node": start, "to_node": end, "open": rng.random() > 0.05}
        bore, kind = 10 ** between(-1.4, -0.2), rng.random()
        if kind < 0.55:
            laws = [Colebrook(roughness=between(0, 1e-3)), Blasius(), Darcy(factor=0.02), Fanning(factor=0.006)]
            law = pick([*laws, HazenWilliams(c=120), Chezy(c=60), Manning(n=0.012)])
            length = 10 ** between(0, 3.5)
            more = {"minor_loss": pick([0, 3]), "ground": pick([(), [(0, 3), (length / 3, 9), (length, 2)]])}
            fittings = pick([(), [Fitting(name="entrance_square"), Fitting(name="elbow_90", count=2)]])
            links.append(Pipe(**common, length=length, diameter=bore, friction=law, fittings=fittings, **more))
        elif kind < 0.72:
            curve = pick(curves)
            speed = pick([None, None, 0, between(0.6, 1.2) * curve.speed_rpm])
            links.append(Pump(**common, curve=curve.id, speed_rpm=speed, check_valve=rng.random() < 0.8))
        elif kind < 0.84:
            links.append(CheckValve(**common, diameter=bore, loss_coefficient=2))
        elif kind < 0.93:
            links.append(Valve(**common, diameter=bore, loss_coefficient=0.3, opening=pick([0, 1, between(0.01, 1)])))
        else:
            links.append(Resistance(**common, k=10 ** between(0, 5)))
    viscosity = pick([1e-6, 1e-6, 1e-4])
    return design(*curves, *nodes, *links, fluid=BOOK_WATER.replace(kinematic_viscosity=viscosity))


FLOWS = (0, 0.04, 0.08, 0.1, 0.12, 0.15)
DUTY_CURVE = PumpCurve(
    id="C",
    speed_rpm=1500,
    head=[(x, 40 - 1000 * x * x) for x in FLOWS],
    efficiency=[(x, 8 * x * (2 - 10 * x)) for x in FLOWS],
    npsh_required=[(0.04, 3), (0.15, 5)],
)
SMOOTH = Darcy(factor=0)


def sound_station():
    """Two duty pumps and a standby. Their pipes lose nothing, so n pumps give Q = √(12 / (1000 + 100 n²)) each."""
    parts = [
        DUTY_CURVE,
        tank("Sump", 0, -2),
        joint("H", -2),
        joint("M", -2),
        tank("Top", 28, 27),
        loss("K", "H", "M", 100),
    ]
    for n in "123":
        suction = pipe(f"Suction {n}", "Sump", f"S{n}", 5, 0.3, SMOOTH)
        parts += [
            joint(f"S{n}", -2),
            suction,
            pump(n, f"S{n}", "H", motor_power=55e3, speed_rpm=0 if n == "3" else None),
        ]
    main = pipe("Main", "M", "Top", 1000, 0.35, SMOOTH, pressure_rating=1e6)
    return design(*parts, main).replace(duty=Duty(design_flow=0.18, duty_pumps=2))


def turbine(id="T", start="In", end="Tail", type="francis", head=100, flow=10, **more):
    return Turbine(id=id, from_node=start, to_node=end, type=type, rated_head=head, rated_flow=flow, **more)


def plant(*units, gross=100, k=0):
    """A lake, a resistance and the units."""
    return design(tank("Lake", gross), joint("In", -5), tank("Tail", 0, -5), loss("Penstock", "Lake", "In", k), *units)
